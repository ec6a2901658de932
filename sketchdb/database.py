"""The Python API. Each method checks its options and hands the work to one part of the library."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

import pyarrow as pa

from sketchdb.compare.matrix import Matrix, compute_matrix
from sketchdb.compare.measures import ESTIMATORS, find_distance, find_measure
from sketchdb.compare.pairs import PairOptions, compute_pairs
from sketchdb.compare.selection import Side, select
from sketchdb.compare.workspace import open_workspace
from sketchdb.engine import explained
from sketchdb.errors import SketchdbError, StoreError, UsageError, check_choice
from sketchdb.observer import Observer
from sketchdb.resources import Resources
from sketchdb.sequences.inputs import PathLike, find_inputs
from sketchdb.sketches.choosing import methods_to_add
from sketchdb.sketches.methods import Request
from sketchdb.store.file import open_file, open_temporary
from sketchdb.store.reader import Info, Store
from sketchdb.store.result import AddResult
from sketchdb.store.writer import remove_genomes
from sketchdb.trees.building import ALGORITHMS, build_tree, check_outgroup, distance_matrix
from sketchdb.wording import no_genome

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode

_Item = TypeVar("_Item", str, PathLike)


def connect(
    path: PathLike | None = None,
    *,
    read_only: bool = False,
    create: bool = True,
    threads: int | None = None,
    memory: str | None = None,
    observer: Observer | None = None,
) -> "Database":
    """Open a database, or a temporary one if there is no path.

    A missing file is created, unless `read_only` is set or `create` is not. Any number of
    processes can read a database at once; one that may write has it alone.
    """
    resources = Resources.choose(threads, memory)
    observer = observer or Observer()
    with ExitStack() as stack:
        if path is None:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="sketchdb-"))
            store = Store(open_temporary(folder), "the temporary database")
        else:
            path, create = os.fspath(path), create and not read_only
            connection = open_file(path, read_only=read_only, create=create, observer=observer)
            store = Store(connection, path)
        stack.callback(store.connection.close)
        with explained(store.label):
            resources.apply(store.connection)
        return Database(store, read_only, resources, observer, stack.pop_all())


class Database:
    """Sketches of genomes. Get one from `connect`, and use it from one thread at a time."""

    def __init__(
        self,
        store: Store,
        read_only: bool,
        resources: Resources,
        observer: Observer,
        cleanup: ExitStack,
    ) -> None:
        self._store = store
        self._read_only = read_only
        self._resources = resources
        self._observer = observer
        self._cleanup = cleanup

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with explained(self._store.label):
            self._cleanup.close()

    def add(
        self,
        inputs: PathLike | Iterable[PathLike],
        methods: str | Iterable[str] | None = None,
        *,
        k: int | None = None,
        name: str | None = None,
        per_record: bool = False,
        replace: bool = False,
        keep_going: bool = False,
    ) -> AddResult:
        """Sketch and store what is new in some FASTA or FASTQ files, or folders of them."""
        self._check_writable()
        if name is not None and per_record:
            raise UsageError("--name makes one genome and --per-record makes many; choose one")
        with explained(self._store.label):
            chosen = methods_to_add(_listed(methods), k, self._store.methods())
        found = find_inputs(_listed(inputs), name, self._observer)

        from sketchdb.store.adding import Addition, AddOptions  # Imports numba.

        options = AddOptions(chosen, per_record, replace, keep_going, self._resources.threads)
        return Addition(self._store, found, options, self._observer).run()

    def remove(self, names: str | Iterable[str]) -> None:
        """Remove genomes with their sketches and metadata: all, or none if a name is unknown."""
        self._check_writable()
        names = _listed(names)
        with explained(self._store.label):
            found = self._store.genomes(names)
            for name in names:
                if name not in found:
                    cause = no_genome(name, self.names())
                    raise SketchdbError(f"{self._store.label}: {cause}; nothing was removed")
            remove_genomes(self._store.connection, [each.genome_id for each in found.values()])

    def names(self) -> list[str]:
        """The genomes' names, sorted as in every result."""
        with explained(self._store.label):
            return self._store.names()

    def info(self) -> Info:
        with explained(self._store.label):
            return self._store.info()

    def sql(
        self, query: str, parameters: Sequence[object] | Mapping[str, object] | None = None
    ) -> pa.Table:
        """Run SQL. A statement that has no result gives a table without columns."""
        with explained(self._store.label):
            result = self._store.connection.sql(query, params=parameters)
            return pa.Table.from_arrays([], []) if result is None else result.to_arrow_table()

    def matrix(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: int | None = None,
        estimator: str = "threshold",
        against: "Database | None" = None,
    ) -> Matrix:
        """Any measure between all genomes, or between these (rows) and another database's."""
        find_measure(measure)
        return self._matrix(self._select(method, k, estimator, against), measure, estimator)

    def distances(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: int | None = None,
        estimator: str = "threshold",
    ) -> "DistanceMatrix":
        """A distance between all genomes, as scikit-bio takes it."""
        find_distance(measure)
        return distance_matrix(self.matrix(measure, method=method, k=k, estimator=estimator))

    def pairs(
        self,
        measures: str | Iterable[str] = "mash",
        *,
        method: str | None = None,
        k: int | None = None,
        estimator: str = "threshold",
        against: "Database | None" = None,
        max_distance: float | None = None,
        nearest: int | None = None,
    ) -> pa.RecordBatchReader:
        """A stream of pairs with their counts and measures. `.read_all()` makes it a table."""
        options = PairOptions.check(_listed(measures), max_distance, nearest)
        sides = self._select(method, k, estimator, against)

        def tables() -> Iterator[pa.Table]:
            with open_workspace(sides, estimator, self._resources, self._observer) as workspace:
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
        k: int | None = None,
        estimator: str = "threshold",
        algorithm: str = "nj",
        outgroup: str | Iterable[str] | None = None,
    ) -> "TreeNode":
        """A tree of all genomes, by neighbour joining (`nj`) or `upgma`."""
        find_distance(measure)
        check_choice("algorithm", algorithm, ALGORITHMS)
        sides = self._select(method, k, estimator, None)
        outgroup = _listed(outgroup)
        check_outgroup(outgroup, sides[0].names)
        matrix = self._matrix(sides, measure, estimator)
        self._observer.progress("building the tree", 0, 1)
        tree = build_tree(matrix, algorithm, outgroup)
        self._observer.progress("building the tree", 1, 1)
        return tree

    def _select(
        self, method: str | None, k: int | None, estimator: str, against: "Database | None"
    ) -> list[Side]:
        check_choice("estimator", estimator, ESTIMATORS)
        if not isinstance(against, Database | None):
            raise UsageError("`against` takes a database from sketchdb.connect()")
        stores = [self._store] if against is None else [self._store, against._store]
        with explained(self._store.label):
            return select(stores, Request.parse(method, k), estimator, self._observer)

    def _matrix(self, sides: list[Side], measure: str, estimator: str) -> Matrix:
        with open_workspace(sides, estimator, self._resources, self._observer) as workspace:
            return compute_matrix(workspace, find_measure(measure), self._resources.memory_bound)

    def _check_writable(self) -> None:
        if self._read_only:
            raise StoreError(f"{self._store.label} was opened read-only")


def _listed(given: _Item | Iterable[_Item] | None) -> list[_Item]:
    if given is None:
        return []
    return [given] if isinstance(given, str | os.PathLike) else list(given)
