"""`search`: the closest stored genomes to each query."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.measures import MEASURES, Measure, find_measure
from sketchdb.compare.pairs import PairOptions
from sketchdb.compare.selection import Selection, Side, compatible, need_hashes, side_by
from sketchdb.compare.workspace import count_here
from sketchdb.errors import UsageError
from sketchdb.search.streaming import load_seen, seen_by_any, store_of, stream
from sketchdb.sequences.inputs import Input
from sketchdb.statements import statement

_CONTAINMENTS = ("genome_containment", "query_containment")  # Columns of every result.


@dataclass(frozen=True)
class SearchOptions:
    pairs: PairOptions
    order: str
    similarity: str
    min_similarity: float | None
    min_containment: float | None

    @classmethod
    def check(
        cls,
        measures: Sequence[str],
        nearest: int | None,
        max_distance: float | None,
        min_similarity: float | None,
        min_containment: float | None,
    ) -> "SearchOptions":
        for least in (min_similarity, min_containment):
            if least is not None and not 0 <= least <= 1:
                raise UsageError(f"a least similarity must be from 0 to 1, not {least}")
        measures = measures or ["mash", "jaccard", "ani"]
        own = [name for name in measures if name not in _CONTAINMENTS]
        pairs = PairOptions.check(own or ["mash"], max_distance, nearest, None)
        asked = [
            Measure(n, n, "size_a") if n in _CONTAINMENTS else find_measure(n) for n in measures
        ]
        similarity = next((each for each in asked if not each.is_distance), MEASURES["jaccard"])
        return cls(pairs, asked[0].order, similarity.formula, min_similarity, min_containment)


def search(
    inputs: Sequence[Input],
    genomes: Side,
    estimator: str,
    options: SearchOptions,
    comparer: Comparer,
) -> Iterator[pa.Table]:
    need_hashes(genomes, "search")
    comparer = replace(comparer, counting=count_here)  # The matches need the hashes at hand.
    method, pairs = genomes.methods[0], options.pairs
    limits = {
        "nearest": pairs.nearest,
        "max_distance": pairs.max_distance,
        "min_similarity": options.min_similarity,
        "min_containment": options.min_containment,
    }
    for queries in stream(inputs, genomes, method, comparer):
        with store_of(queries) as store:
            sides = [
                side_by(store, method, True, comparer.observer),
                genomes.holding(seen_by_any(queries)),
            ]
            selection = compatible(Selection(sides, estimator), comparer.observer)
            with comparer.workspace(selection, pairs.measures) as workspace:
                load_seen(workspace.connection, queries)
                query = statement(
                    "search/matches",
                    counts=workspace.with_weights("_counts"),
                    formulas=", ".join(pairs.columns(workspace)),
                    distance=pairs.distance.formula,
                    similarity=options.similarity,
                    order=options.order,
                )
                for _ in workspace.tiles(every_pair=True):
                    yield workspace.connection.sql(query, params=limits).to_arrow_table()
