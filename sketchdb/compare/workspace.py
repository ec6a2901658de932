"""A scratch DuckDB that holds the sketches of one comparison and counts them tile by tile.

Working apart from the stores lets two databases meet, leaves read-only files alone, and always
runs this version's SQL, whichever version wrote the file.
"""

from collections.abc import Iterator

import numpy as np

from sketchdb.arrays import arrow_table
from sketchdb.compare.measures import ENOUGH_EVIDENCE
from sketchdb.compare.selection import Side
from sketchdb.engine import Connection, insert, one_row
from sketchdb.observer import Observer
from sketchdb.sketches.buckets import Gaps
from sketchdb.statements import statement

TILE_ROWS = 254  # So that a row takes 8 bits of the array in which DuckDB sums the join.
TILE_CELLS = 4_000_000  # The most pairs in a tile, times the parts that each is counted in.

BY_BLOCK = (
    "blocks"  # The threshold estimator, which also keeps its counts for each block of hashes.
)
BLOCKS = 64

_EVERY_PAIR = 2**62  # More evidence than any sketch has.


class Workspace:
    """Items are numbered from 0: the rows, and then the columns if those are other genomes."""

    def __init__(
        self, connection: Connection, sides: list[Side], estimator: str, observer: Observer
    ) -> None:
        self.connection = connection
        self.observer = observer
        self.square = len(sides) == 1
        self.rows, self.columns = sides[0].names, sides[-1].names
        self.first_column = 0 if self.square else len(self.rows)
        self.method = sides[0].items[0].method
        self.sides = sides
        self.sizes: list[int] = []  # These two are filled as the items are loaded.
        self.shares: list[float] = []
        self._buckets = self.method.buckets
        self._by_block = estimator == BY_BLOCK
        # Where no hash can push out another, the two estimators are the same.
        any_hashes = any(item.stored.size for side in sides for item in side.items)
        self.by_union = estimator == "union" and self._buckets.limited and any_hashes

    @property
    def pairs(self) -> int:
        return self._pairs_in_first(len(self.rows))

    def name(self, item: int) -> str:
        return self.rows[item] if item < len(self.rows) else self.columns[item - self.first_column]

    def create(self, table: str, name: str, parameters: object = None) -> None:
        query = f"CREATE OR REPLACE TABLE {table} AS {statement(name)}"
        self.connection.execute(query, parameters)

    def tiles(self, every_pair: bool) -> Iterator[None]:
        """Fill `_counts(i, j, shared, size_a, size_b)` for one tile after another, with i < j.

        Unless `every_pair` is set, a pair may be missing if it shares no hash and has enough
        evidence of that.
        """
        self.observer.progress("comparing", 0, self.pairs + 1)
        self._load()
        parts = self._prepare_union() if self.by_union else self._prepare_threshold(every_pair)
        step = max(1, min(TILE_ROWS, TILE_CELLS // (len(self.columns) * parts)))
        for first in range(0, len(self.rows), step):
            stop = min(first + step, len(self.rows))
            self.connection.execute("SET VARIABLE first_row = ?", [first])
            self.connection.execute("SET VARIABLE last_row = ?", [stop - 1])
            self.connection.execute(statement("estimators/tile"))
            if self.by_union:
                self.create("_counts", "estimators/union/counts")
            elif self._by_block:
                self.create("_pairs", "estimators/blocks/pairs")
                self.create("_counts", "estimators/blocks/counts")
                self.connection.execute(
                    "CREATE TABLE IF NOT EXISTS _blocks AS FROM _counts LIMIT 0"
                )
                self.connection.execute("INSERT INTO _blocks FROM _counts")
            else:
                self.create("_pairs", "estimators/threshold/pairs")
                self.create("_counts", "estimators/threshold/counts")
            yield
            self.observer.progress("comparing", self._pairs_in_first(stop) + 1, self.pairs + 1)

    def _pairs_in_first(self, rows: int) -> int:
        return rows * len(self.columns) - (rows * (rows + 1) // 2 if self.square else 0)

    def _load(self) -> None:
        for side, first in zip(self.sides, (0, self.first_column), strict=False):
            numbered = {
                item.stored.sketch_id: (n, item) for n, item in enumerate(side.items, first)
            }
            for batch in side.store.read([item.stored for item in side.items]):
                numbers = np.array([numbered[key][0] for key in batch], np.int32)
                items = [numbered[key][1] for key in batch]
                hashes, gaps = [], []
                for item, sketch in zip(items, batch.values(), strict=True):
                    buckets = item.method.buckets
                    hashes.append(sketch.cut(buckets).hashes)
                    gaps.append(buckets.gaps(hashes[-1]))
                sizes = np.array([len(kept) for kept in hashes])
                shares = np.array([1 - each.share for each in gaps])
                self.sizes += sizes.tolist()
                self.shares += shares.tolist()
                described = arrow_table(
                    item=numbers,
                    name=[item.stored.genome for item in items],
                    size=sizes,
                    share=shares,
                    k=np.array([item.method.hashing.k for item in items]),
                    scaled=np.array([item.method.scaled for item in items]),
                    is_row=numbers < len(self.rows),
                    is_column=numbers >= self.first_column,
                )
                insert(self.connection, "_items", described)
                insert(self.connection, "_item_gaps", Gaps.table("item", numbers, gaps))
                rows = arrow_table(item=numbers.repeat(sizes), hash=np.concatenate(hashes))
                insert(self.connection, "_item_hashes", rows)

    def _prepare_threshold(self, every_pair: bool) -> int:
        if self._by_block:
            self.connection.execute(
                f"CREATE VIEW _sample AS {statement('estimators/blocks/sample')}"
            )
            self.create("_block_sizes", "estimators/blocks/sizes")
        else:
            self.connection.execute("CREATE VIEW _sample AS SELECT *, 0 AS part FROM _item_hashes")
        self.create("_words", "estimators/words")
        self.create("_lanes", "estimators/threshold/lanes")
        self.create("_tails", "estimators/threshold/tails")
        evidence = _EVERY_PAIR if every_pair else ENOUGH_EVIDENCE
        self.create("_doubtful", "estimators/threshold/doubtful", {"evidence": evidence})
        (lanes,) = one_row(self.connection, "SELECT count(DISTINCT lane) FROM _lanes")
        return max(1, int(lanes)) * (BLOCKS if self._by_block else 1)

    def _prepare_union(self) -> int:
        buckets = self._buckets
        rows = arrow_table(
            bucket=np.arange(len(buckets.low)),
            low=buckets.low,
            high=buckets.high,
            capacity=buckets.capacity,
            keeps_largest=np.full(len(buckets.low), buckets.keeps_largest),
        )
        insert(self.connection, "_buckets", rows)
        self.create("_sample", "estimators/union/sample")
        self.create("_words", "estimators/words")
        self.create("_pieces", "estimators/union/pieces")
        return int(one_row(self.connection, "SELECT count(DISTINCT part) FROM _pieces")[0])
