"""Counts and measures pair by pair, streamed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import pyarrow as pa

from sketchdb.compare.counting import create
from sketchdb.compare.evidence import Evidence
from sketchdb.compare.measures import MEASURES, Measure, find_measure
from sketchdb.compare.workspace import Workspace
from sketchdb.errors import UsageError, check_share
from sketchdb.statements import statement

_SAMPLING = ("threshold", "union")


@dataclass(frozen=True)
class PairOptions:
    measures: list[Measure]
    max_distance: float | None
    nearest: int | None
    confidence: float | None

    @classmethod
    def check(
        cls,
        measures: Sequence[str],
        max_distance: float | None,
        nearest: int | None,
        confidence: float | None,
    ) -> "PairOptions":
        if not measures:
            raise UsageError("give at least one measure")
        if max_distance is not None and not max_distance >= 0:
            raise UsageError(f"the largest distance cannot be {max_distance}")
        if nearest is not None and not 1 <= nearest < 2**31:
            raise UsageError(f"the number of nearest genomes cannot be {nearest}")
        if confidence is not None:
            check_share("the confidence", confidence)
        found = [find_measure(name) for name in dict.fromkeys(measures)]
        return cls(
            found, max_distance and float(max_distance), nearest and int(nearest), confidence
        )

    @property
    def distance(self) -> Measure:
        """The one that `max_distance` limits."""
        return next((each for each in self.measures if each.is_distance), MEASURES["mash"])

    def columns(self, workspace: Workspace) -> Iterator[str]:
        estimator, method = workspace.plan.estimator, workspace.method
        if self.confidence and (estimator not in _SAMPLING or not method.scheme.has_counts):
            raise UsageError(f"the {estimator} estimator gives no interval for {method}")
        for measure in self.measures:
            yield f'{measure.formula} AS "{measure.name}"'
            if self.confidence:
                # The union estimator's sample does not fill the windows.
                z = NormalDist().inv_cdf((1 + self.confidence) / 2)
                low, high = measure.bounds(z, "0" if workspace.plan.path == "union" else "sampled")
                yield f'{low} AS "{measure.name}_low"'
                yield f'{high} AS "{measure.name}_high"'


def compute_pairs(workspace: Workspace, options: PairOptions) -> Iterator[pa.Table]:
    """At least one table. Their rows are in the order of `a`, and then of `b` or of closeness."""
    measures, limit, connection = options.measures, options.max_distance, workspace.connection
    if limit is not None and options.distance not in measures:
        workspace.observer.note(f"keeping the pairs at a mash distance of {limit:g} or less")
    query = statement(
        "results/pairs",
        counts=workspace.with_weights("_nearest" if options.nearest else "_counts"),
        formulas=", ".join(options.columns(workspace)),
        distance=options.distance.formula,
        order=measures[0].order if options.nearest else "j",
    )

    def rows() -> pa.Table:
        return connection.sql(query, params={"limit": limit}).to_arrow_table()

    # Pairs that share nothing are at distance 1, and nobody's nearest.
    every_pair = not options.nearest and (limit is None or limit >= 1)
    if not every_pair:
        workspace.omit_unrelated_columns()
    evidence = Evidence(workspace, measures, mirrored=workspace.square and bool(options.nearest))
    both = f"(FROM _nearest UNION ALL ({statement('results/mirrored')}))"
    closest = {"counts": workspace.with_weights(both), "order": measures[0].order}
    for _ in workspace.tiles(every_pair):
        evidence.add_tile()
        if options.nearest:
            connection.execute("CREATE TABLE IF NOT EXISTS _nearest AS FROM _counts LIMIT 0")
            create(
                connection, "_nearest", "results/nearest", {"nearest": options.nearest}, **closest
            )
        else:
            yield rows()
    if options.nearest:
        yield rows()
    evidence.report()
