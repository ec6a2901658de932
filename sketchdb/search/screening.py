"""`screen`: how much of each stored genome is in a sample."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pyarrow as pa

from sketchdb.arrays import arrow_table
from sketchdb.compare.comparer import Comparer
from sketchdb.compare.selection import Selection, Side, need_hashes, side_by
from sketchdb.engine import registered
from sketchdb.errors import UsageError
from sketchdb.search.streaming import load_seen, seen_by_any, store_of, stream
from sketchdb.sequences.inputs import Input
from sketchdb.sketches.methods import Request
from sketchdb.sketches.sizing import chance
from sketchdb.statements import statement


@dataclass(frozen=True)
class ScreenOptions:
    winner_takes_all: bool
    min_identity: float
    min_containment: float
    max_p_value: float

    def __post_init__(self) -> None:
        for name, limit in asdict(self).items():
            if not 0 <= limit <= 1:
                raise UsageError(f"--{name.replace('_', '-')} must be from 0 to 1, not {limit}")


def screen(
    inputs: Sequence[Input], genomes: Side, options: ScreenOptions, comparer: Comparer
) -> Iterator[pa.Table]:
    need_hashes(genomes, "screen")
    # A small sketch of each sample tells how many k-mers it has, for the p-value.
    counter = Request("bottomk", {"size": 1000}).complete(genomes.methods[0])
    for queries in stream(inputs, genomes, counter, comparer):
        with store_of(queries) as store:
            kmers = store.cardinalities(side_by(store, counter, True, comparer.observer).sketches)
        samples = arrow_table(
            query=np.arange(len(queries)),
            name=[query.name for query in queries],
            chance=np.clip([chance(n, counter.hashing) for n in kmers], 1e-300, 1 - 1e-15),
        )
        with (
            comparer.loaded(Selection([genomes.holding(seen_by_any(queries))])) as connection,
            registered(connection, "_samples", samples),
        ):
            load_seen(connection, queries)
            yield connection.sql(
                statement("search/screen"), params=asdict(options)
            ).to_arrow_table()
