"""Runs comparisons with given resources."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from sketchdb.compare.counting import Plan
from sketchdb.compare.matrix import Matrix, compute_matrix
from sketchdb.compare.measures import Measure
from sketchdb.compare.selection import Selection
from sketchdb.compare.workspace import Counting, Workspace, count_here, load_items
from sketchdb.engine import Connection, scratch
from sketchdb.observer import Observer
from sketchdb.resources import Resources
from sketchdb.statements import statement


@dataclass(frozen=True)
class Comparer:
    resources: Resources
    observer: Observer
    counting: Counting = count_here

    @contextmanager
    def workspace(
        self, selection: Selection, measures: Sequence[Measure], by_block: bool = False
    ) -> Iterator[Workspace]:
        with self._scratch() as connection:
            counting = count_here if by_block else self.counting
            yield Workspace(connection, selection, measures, self.observer, counting, by_block)

    @contextmanager
    def loaded(self, selection: Selection) -> Iterator[Connection]:
        """A scratch database with `_items` and `_item_hashes`, for questions that are no pairs."""
        with self._scratch() as connection:
            load_items(
                connection,
                selection,
                Plan("windows", "threshold", selection.methods[0].scheme.buckets),
            )
            yield connection

    def matrix(self, selection: Selection, measure: Measure, algorithm: str = "") -> Matrix:
        with self.workspace(selection, [measure]) as workspace:
            return compute_matrix(workspace, measure, self.resources.memory_bound, algorithm)

    @contextmanager
    def _scratch(self) -> Iterator[Connection]:
        with scratch("comparing") as (connection, _):
            self.resources.apply(connection)
            connection.execute(statement("estimators/workspace"))
            yield connection
