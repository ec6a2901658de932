"""Warns of pairs whose estimates say little."""

from collections.abc import Sequence

from sketchdb.compare.measures import ENOUGH_EVIDENCE, Measure
from sketchdb.compare.workspace import Workspace
from sketchdb.engine import one_row
from sketchdb.sketches.sizing import chance_warning, smallest_safe_k
from sketchdb.statements import statement
from sketchdb.wording import count

_FEW = 10  # Shared hashes. With fewer, a distance is off by 0.3 / k or more.


class Evidence:
    def __init__(self, workspace: Workspace, measures: Sequence[Measure], mirrored: bool) -> None:
        """`mirrored` says that each pair is also reported the other way round."""
        bases = [measure.basis for measure in measures]
        if mirrored and not all(measure.symmetric for measure in measures):
            bases.append("size_b")
        self._query = statement("results/evidence", basis=f"least({', '.join(bases)})")
        self._workspace = workspace
        self._void = self._related = self._close = self._thin = 0
        self._example: list[int] = []

    def add_tile(self) -> None:
        void, related, close, thin, example = one_row(
            self._workspace.connection, self._query, {"evidence": ENOUGH_EVIDENCE, "few": _FEW}
        )
        self._void += void
        self._related += related
        self._close += close
        self._thin += thin
        self._example = self._example or example

    def report(self) -> None:
        workspace = self._workspace
        in_all = workspace.pairs + workspace.omitted * len(workspace.rows)
        pairs = count(in_all, "pair")
        hashing = workspace.method.hashing
        largest = max(side.largest_genome() for side in workspace.selection.sides)
        if message := chance_warning(hashing, largest):
            workspace.observer.warning(message)
        if unrelated := in_all - self._related - self._void:
            k = smallest_safe_k(largest, hashing)
            advice = f"-k {k} or a larger sketch" if k < hashing.k else "a larger sketch"
            found = "no shared hash"
            if workspace.plan.estimator == "inclusion-exclusion":
                found = "no overlap beyond the error of inclusion-exclusion"
                advice = "bottomk with the threshold estimator"
            workspace.observer.warning(
                f"{found} in {unrelated:,} of {pairs}: their Jaccard index is 0 and their "
                f"distance 1. If they are related, {advice} may show it"
            )
        if self._thin:
            a, b = map(workspace.name, self._example)
            (whole,) = one_row(workspace.connection, "SELECT min(sampled) = 1 FROM _items")
            advice = "the sets are that small" if whole else "use a larger sketch"
            workspace.observer.warning(
                f"the estimate rests on fewer than {ENOUGH_EVIDENCE} hashes in {self._thin:,} of "
                f"{pairs}, such as {a!r} and {b!r}; {advice}"
            )

    def report_for_neighbour_joining(self) -> None:
        pairs = self._workspace.pairs
        if 0 < self._close < pairs:
            self._workspace.observer.warning(
                f"{pairs - self._close:,} of {count(pairs, 'pair')} share fewer than {_FEW} "
                "hashes. Their rough distances can mislead neighbour joining even among close "
                "relatives: use a larger sketch, --algorithm upgma, or one tree for each group"
            )
