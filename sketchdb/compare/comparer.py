"""Runs comparisons with given resources."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sketchdb.compare.matrix import Matrix, compute_matrix
from sketchdb.compare.measures import Measure
from sketchdb.compare.selection import Side
from sketchdb.compare.workspace import Workspace
from sketchdb.engine import scratch
from sketchdb.observer import Observer
from sketchdb.resources import Resources
from sketchdb.statements import statement


@dataclass(frozen=True)
class Comparer:
    resources: Resources
    observer: Observer

    @contextmanager
    def workspace(self, sides: list[Side], estimator: str) -> Iterator[Workspace]:
        with scratch("comparing") as (connection, _):
            self.resources.apply(connection)
            connection.execute(statement("estimators/workspace"))
            yield Workspace(connection, sides, estimator, self.observer)

    def matrix(
        self, sides: list[Side], measure: Measure, estimator: str = "threshold", algorithm: str = ""
    ) -> Matrix:
        with self.workspace(sides, estimator) as workspace:
            return compute_matrix(workspace, measure, self.resources.memory_bound, algorithm)
