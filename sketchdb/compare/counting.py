"""Counts the pairs of loaded sketches tile by tile, on this machine or on a cluster's worker."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from sketchdb.compare.measures import ENOUGH_EVIDENCE
from sketchdb.engine import Connection, attach, insert, one_row
from sketchdb.sketches.buckets import Buckets
from sketchdb.statements import statement

TILE_ROWS = 254  # So that a row takes 8 bits of the array in which DuckDB sums the join.
TILE_CELLS = 4_000_000  # The most pairs in a tile, times the parts that each is counted in.
BLOCKS = 64

_FEW_PAIRS = 20_000
_USUAL_ROW_GROUP = 122_880
_EVERY_PAIR = 2**62  # More evidence than any sketch has.


@dataclass(frozen=True)
class Plan:
    path: Literal["windows", "union", "slots", "bloom"]
    estimator: str
    buckets: Buckets
    weighted: bool = False
    by_block: bool = False  # Whether `_blocks` also gets the counts for each block of hashes.
    # Otherwise a pair may be missing if it shares no hash and has enough evidence of that.
    every_pair: bool = True


def create(
    connection: Connection, table: str, name: str, parameters: object = None, **fragments: str
) -> None:
    query = statement(name, **fragments)
    connection.execute(f"CREATE OR REPLACE TABLE {table} AS {query}", parameters)


class Counter:
    def __init__(self, connection: Connection, plan: Plan) -> None:
        self._connection, self._plan = connection, plan
        self._column_words = "_column_words"

    def tiles(self) -> Iterator[int]:
        """Fill `_tallies(i, j, shared, size_a, size_b, cover)`, with i < j, for one range of rows
        after another, and yield the end of that range."""
        connection = self._connection
        query = "SELECT min(item), max(item) FILTER (is_row) + 1, count_if(is_column) FROM _items"
        start, end, columns = one_row(connection, query)
        pairs = max(1, TILE_CELLS // self._prepare())
        step = max(1, min(TILE_ROWS, pairs // columns))
        stops = [*range(start + step, end, step), end]
        if self._is_dense(columns * (end - start)):
            connection.execute("SET perfect_ht_threshold = 20")
            if self._plan.path in ("windows", "union"):
                self._spread_join()
        elif len(stops) > 1 and self._skips_pairs:
            found = connection.execute(statement("estimators/sparse_tiles"), {"pairs": pairs})
            stops = [stop for (stop,) in found.fetchall()]
        for first, stop in pairwise([start, *stops]):
            connection.execute("SET VARIABLE first_row = ?", [first])
            connection.execute("SET VARIABLE last_row = ?", [stop - 1])
            connection.execute(statement("estimators/tile"))
            self._count()
            yield stop

    def _prepare(self) -> int:
        """Returns the number of parts that a pair is counted in."""
        plan, connection = self._plan, self._connection
        blocks = BLOCKS if plan.by_block else 1
        if plan.path in ("slots", "bloom"):
            if plan.path == "slots":
                self._create("_sample", "slots/sample", parts=str(blocks))
                self._create("_block_sizes", "blocks/sizes", parts=str(blocks))
            return blocks
        if plan.path == "union":
            insert(connection, "_buckets", plan.buckets.table())
            self._create("_sample", "union/sample")
            self._create("_words", "words")
            self._create("_pieces", "union/pieces")
            self._create("_doubtful", "union/doubtful", self._evidence)
            return max(1, int(one_row(connection, "SELECT count(DISTINCT part) FROM _pieces")[0]))
        plain = "SELECT *, 0 AS part, 1 AS weight FROM _item_hashes"
        sample = statement("estimators/blocks/sample") if plan.by_block else plain
        connection.execute(f"CREATE VIEW _sample AS {sample}")
        if plan.by_block:
            self._create("_block_sizes", "blocks/sizes", parts=str(blocks))
        self._create("_words", "words")
        self._create("_lanes", "threshold/lanes")
        self._create("_tails", "threshold/tails")
        self._create("_doubtful", "threshold/doubtful", self._evidence)
        (lanes,) = one_row(connection, "SELECT count(DISTINCT lane) FROM _lanes")
        return max(1, int(lanes)) * blocks

    def _is_dense(self, pairs: int) -> bool:
        """Whether a tile's joins give enough rows to be worth summing in an array of all pairs."""
        if self._plan.path in ("slots", "bloom"):
            return pairs > _FEW_PAIRS
        query = "SELECT sum(n * n) FROM (SELECT count(*) AS n FROM _words GROUP BY word)"
        return pairs > _FEW_PAIRS and (one_row(self._connection, query)[0] or 0) > 4 * pairs

    def _spread_join(self) -> None:
        """Give every thread a share of a join whose input is short but whose output is long.

        DuckDB hands out work by row group, and only a database in a file can have small ones.
        """
        connection = self._connection
        threads, folder = one_row(
            connection, "SELECT current_setting('threads'), current_setting('temp_directory')"
        )
        (words,) = one_row(connection, "SELECT count(*) FROM _words")
        if threads > 1 and words < 2 * threads * _USUAL_ROW_GROUP:
            options = "ROW_GROUP_SIZE 4096, RECOVERY_MODE no_wal_writes"
            attach(connection, os.path.join(folder, "words.duckdb"), "_spread", options)
            connection.execute("SET search_path = 'memory.main,_spread.main'")
            self._column_words = "_spread._column_words"

    def _count(self) -> None:
        plan = self._plan
        if plan.path in ("windows", "union"):
            self._connection.execute(
                statement("estimators/tile_words", column_words=self._column_words)
            )
        needs_shared = plan.path == "windows" and not plan.by_block
        if not (needs_shared or self._skips_pairs):
            self._create("_pairs", "every_pair")
        elif one_row(self._connection, "SELECT count(*) FROM _doubtful")[0]:
            self._create("_pairs", "threshold/pairs")
        else:
            self._create("_pairs", "threshold/shared")
        if plan.path == "bloom":
            self._create("_tallies", "bloom_tallies")
        elif plan.path == "union":
            self._create("_tallies", "union/counts")
        elif plan.path == "slots":
            self._create("_cells", "slots/cells")
            self._create("_tallies", "slots/counts")
        elif plan.by_block:
            self._create("_cells", "blocks/cells")
            self._create("_tallies", "blocks/counts")
        else:
            self._create("_tallies", "threshold/counts")
        if plan.by_block:
            lists = statement("estimators/blocks/lists")
            self._connection.execute(f"CREATE TABLE IF NOT EXISTS _blocks AS {lists} LIMIT 0")
            self._connection.execute(f"INSERT INTO _blocks {lists}")

    @property
    def _skips_pairs(self) -> bool:
        return self._plan.path in ("windows", "union") and not self._plan.every_pair

    @property
    def _evidence(self) -> dict[str, int]:
        return {"evidence": _EVERY_PAIR if self._plan.every_pair else ENOUGH_EVIDENCE}

    def _create(self, table: str, name: str, parameters: object = None, **fragments: str) -> None:
        create(self._connection, table, f"estimators/{name}", parameters, **fragments)
