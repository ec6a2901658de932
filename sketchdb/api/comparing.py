"""The methods of `Database` that compare its genomes."""

import time
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING

import pyarrow as pa

from sketchdb.api.base import Base, K, Names, Paths, listed
from sketchdb.compare.matrix import Matrix
from sketchdb.compare.measures import ESTIMATORS, find_distance, find_measure
from sketchdb.compare.pairs import PairOptions, compute_pairs
from sketchdb.compare.selection import Selection, select
from sketchdb.compare.where import narrowed
from sketchdb.engine import explained
from sketchdb.errors import UsageError, check_choice
from sketchdb.sequences.inputs import find_inputs
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Request
from sketchdb.trees.auto import AutoTree, Goal, Search, largest_stored
from sketchdb.trees.building import build_tree, check_outgroup, distance_matrix
from sketchdb.trees.pilot import choose_stored_k
from sketchdb.trees.support import TreeOptions, supported_tree

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode


class Comparing(Base):
    def matrix(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: K = None,
        estimator: str = "threshold",
        where: str | None = None,
        against: "Comparing | None" = None,
    ) -> Matrix:
        """Any measure between all genomes, or between these (rows) and another database's."""
        found = find_measure(measure)
        return self._comparer.matrix(self._select(method, k, estimator, where, against), found)

    def distances(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: K = None,
        estimator: str = "threshold",
        where: str | None = None,
    ) -> "DistanceMatrix":
        """A distance between all genomes, as scikit-bio takes it."""
        find_distance(measure)
        check_symmetric(estimator)
        matrix = self.matrix(measure, method=method, k=k, estimator=estimator, where=where)
        return distance_matrix(matrix)

    def pairs(
        self,
        measures: Names = "mash",
        *,
        method: str | None = None,
        k: K = None,
        estimator: str = "threshold",
        where: str | None = None,
        against: "Comparing | None" = None,
        max_distance: float | None = None,
        nearest: int | None = None,
        confidence: float | None = None,
    ) -> pa.RecordBatchReader:
        """A stream of pairs with their counts and measures. `.read_all()` makes it a table."""
        options = PairOptions.check(listed(measures), max_distance, nearest, confidence)
        selection = self._select(method, k, estimator, where, against)

        def tables() -> Iterator[pa.Table]:
            with self._comparer.workspace(selection, options.measures) as workspace:
                yield from compute_pairs(workspace, options)

        stream = tables()
        first = next(stream)
        batches = (batch for table in chain([first], stream) for batch in table.to_batches())
        return pa.RecordBatchReader.from_batches(first.schema, batches)

    def tree(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: K = None,
        estimator: str = "threshold",
        where: str | None = None,
        algorithm: str = "nj",
        outgroup: Names | None = None,
        support: int = 0,
    ) -> "TreeNode":
        """A tree of all genomes. With `support` replicates, inner nodes get a `.support`."""
        options = TreeOptions(find_distance(measure), algorithm, listed(outgroup), support)
        check_symmetric(estimator)
        if support and estimator != "threshold":
            raise UsageError("support needs the threshold estimator")
        selection = self._select(method, k, estimator, where, None)
        check_outgroup(options.outgroup, selection.sides[0].names)
        if support:
            return supported_tree(self._comparer, selection.sides[0], options).tree
        matrix = self._comparer.matrix(selection, options.measure, algorithm)
        self._observer.progress("building the tree", 0, 1)
        tree = build_tree(matrix, algorithm, options.outgroup)
        self._observer.progress("building the tree", 1, 1)
        return tree

    def auto_tree(
        self,
        inputs: Paths | None = None,
        *,
        measure: str = "mash",
        method: str | None = None,
        k: K = None,
        where: str | None = None,
        algorithm: str = "nj",
        outgroup: Names | None = None,
        support: int | None = None,
        confidence: float = 0.95,
        budget: int | None = None,
        per_record: bool = False,
        name_parts: int = 1,
    ) -> AutoTree:
        """The tree from the smallest sketches that make each branch certain.

        It uses what is stored, or sketches `inputs` into this empty database as large as needed.
        """
        import_module("skbio.tree")  # Before the clock starts: an exact tree needs it too.
        goal = Goal(confidence, budget)
        replicates = support or goal.replicates
        options = TreeOptions(find_distance(measure), algorithm, listed(outgroup), replicates)
        if inputs is None:
            began, store = time.monotonic(), narrowed(self._store, where)
            with explained(store.label):
                request = largest_stored(store, self._request(method, k))
                ceiling = method_to_compare(request, store.methods(), store.label)
                return Search(store, self._comparer, options, goal, ceiling, None).run(began, 0)
        self._check_writable()
        if self.names() or where is not None:
            raise UsageError("--auto takes files only into an empty database, and without --where")
        request = Request.parse(method, None if k == "auto" else k)
        alphabet = request.complete().hashing.alphabet
        found = find_inputs(listed(inputs), None, self._observer, name_parts, alphabet)

        from sketchdb.api.automatic import auto_tree_of_files  # Imports numba.

        return auto_tree_of_files(
            self._store, self._comparer, found, per_record, request, options, goal
        )

    def choose_k(
        self, inputs: Paths | None = None, *, method: str | None = None, per_record: bool = False
    ) -> int:
        """The k that suits these files, which are not stored; or else the best of those stored."""
        if inputs is None:
            with explained(self._store.label):
                return choose_stored_k(self._comparer, self._store)
        like = Request.parse(method).complete().hashing
        # Whole paths as names, since here nothing but their being distinct matters.
        found = find_inputs(listed(inputs), None, self._observer, 1000, like.alphabet)
        return self._k_for(found, per_record, like)

    def _request(self, method: str | None, k: K) -> Request:
        return Request.parse(method, self.choose_k() if k == "auto" else k)

    def _select(
        self,
        method: str | None,
        k: K,
        estimator: str,
        where: str | None,
        against: "Comparing | None",
    ) -> Selection:
        check_choice("estimator", estimator, ESTIMATORS)
        if not isinstance(against, Comparing | None):
            raise UsageError("`against` takes a database from sketchdb.connect()")
        stores = [narrowed(self._store, where), *([against._store] if against else [])]
        with explained(self._store.label):
            return select(stores, self._request(method, k), estimator, self._observer)


def check_symmetric(estimator: str) -> None:
    if estimator == "bloom":
        raise UsageError("the bloom estimator gives a pair two values, and this needs one")
