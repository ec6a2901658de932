"""The Python API. Each method checks its options and hands the work to one part of the library."""

import os
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar

import pyarrow as pa

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.matrix import Matrix
from sketchdb.compare.measures import ESTIMATORS, find_distance, find_measure
from sketchdb.compare.pairs import PairOptions, compute_pairs
from sketchdb.compare.selection import Side, select
from sketchdb.engine import Connection, explained, second_connection, to_arrow
from sketchdb.errors import SketchdbError, StoreError, UsageError, check_choice
from sketchdb.formats.metadata import read_metadata
from sketchdb.observer import Observer
from sketchdb.resources import Resources
from sketchdb.sequences.inputs import Input, PathLike, find_inputs
from sketchdb.sketches.choosing import method_to_compare, methods_to_add
from sketchdb.sketches.methods import Request
from sketchdb.store.file import open_file, open_temporary
from sketchdb.store.reader import Info, Store
from sketchdb.store.result import AddResult
from sketchdb.store.writer import remove_genomes, write_metadata
from sketchdb.trees.auto import AutoTree, Goal, Search, largest_stored
from sketchdb.trees.building import build_tree, check_outgroup, distance_matrix
from sketchdb.trees.pilot import choose_stored_k
from sketchdb.trees.support import TreeOptions, supported_tree
from sketchdb.wording import no_genome

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode

K: TypeAlias = int | Literal["auto"] | None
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
        if path is None or path == ":memory:":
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
        self._comparer = Comparer(resources, observer)
        self._observer = observer
        self._cleanup = cleanup
        self._for_queries: Connection | None = None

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
        k: K = None,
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
            stored = self._store.methods()
        chosen = methods_to_add(_listed(methods), None if k == "auto" else k, stored)
        found = find_inputs(_listed(inputs), name, self._observer)
        if k == "auto":
            # New genomes must stay comparable with those that are there.
            k = stored[0].hashing.k if stored else self._k_for(found, per_record)
            chosen = methods_to_add(_listed(methods), k, stored)

        from sketchdb.store.adding import Addition, AddOptions  # Imports numba.

        options = AddOptions(
            chosen, per_record, replace, keep_going, self._comparer.resources.threads
        )
        return Addition(self._store, found, options, self._observer).run()

    def annotate(self, table: PathLike) -> int:
        """Store the columns of a CSV or TSV file as metadata. Returns how many genomes it has."""
        self._check_writable()
        metadata = read_metadata(os.fspath(table), self.names(), self._observer)
        with explained(self._store.label):
            write_metadata(self._store.connection, metadata)
        return len(metadata)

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
        if isinstance(parameters, str):
            parameters = [parameters]
        with explained(self._store.label):
            # A user's USE or BEGIN must not redirect what the other methods write.
            self._for_queries = self._for_queries or second_connection(self._store.connection)
            result = self._for_queries.sql(query, params=parameters)
            return pa.Table.from_arrays([], []) if result is None else to_arrow(result)

    def matrix(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: K = None,
        estimator: str = "threshold",
        against: "Database | None" = None,
    ) -> Matrix:
        """Any measure between all genomes, or between these (rows) and another database's."""
        found = find_measure(measure)
        return self._comparer.matrix(self._select(method, k, estimator, against), found, estimator)

    def distances(
        self,
        measure: str = "mash",
        *,
        method: str | None = None,
        k: K = None,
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
        k: K = None,
        estimator: str = "threshold",
        against: "Database | None" = None,
        max_distance: float | None = None,
        nearest: int | None = None,
        confidence: float | None = None,
    ) -> pa.RecordBatchReader:
        """A stream of pairs with their counts and measures. `.read_all()` makes it a table."""
        options = PairOptions.check(_listed(measures), max_distance, nearest, confidence)
        sides = self._select(method, k, estimator, against)

        def tables() -> Iterator[pa.Table]:
            with self._comparer.workspace(sides, estimator) as workspace:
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
        algorithm: str = "nj",
        outgroup: str | Iterable[str] | None = None,
        support: int = 0,
    ) -> "TreeNode":
        """A tree of all genomes. With `support` replicates, inner nodes get a `.support`."""
        options = TreeOptions(find_distance(measure), algorithm, _listed(outgroup), support)
        if support and estimator != "threshold":
            raise UsageError("support needs the threshold estimator")
        (side,) = self._select(method, k, estimator, None)
        check_outgroup(options.outgroup, side.names)
        if support:
            return supported_tree(self._comparer, side, options).tree
        matrix = self._comparer.matrix([side], options.measure, estimator, options.algorithm)
        self._observer.progress("building the tree", 0, 1)
        tree = build_tree(matrix, algorithm, options.outgroup)
        self._observer.progress("building the tree", 1, 1)
        return tree

    def auto_tree(
        self,
        inputs: PathLike | Iterable[PathLike] | None = None,
        *,
        measure: str = "mash",
        method: str | None = None,
        k: K = None,
        algorithm: str = "nj",
        outgroup: str | Iterable[str] | None = None,
        support: int | None = None,
        confidence: float = 0.95,
        budget: int | None = None,
        per_record: bool = False,
    ) -> AutoTree:
        """The tree from the smallest sketches that make each branch certain.

        It uses what is stored, or sketches `inputs` into this empty database as large as needed.
        """
        import_module("skbio.tree")  # Before the clock starts: an exact tree needs it too.
        goal = Goal(confidence, budget)
        replicates = support or goal.replicates
        options = TreeOptions(find_distance(measure), algorithm, _listed(outgroup), replicates)
        if inputs is None:
            began = time.monotonic()
            with explained(self._store.label):
                request = largest_stored(self._store, self._request(method, k))
                ceiling = method_to_compare(request, self._store.methods(), self._store.label)
                return Search(self._store, self._comparer, options, goal, ceiling, None).run(
                    began, 0
                )
        self._check_writable()
        if self.names():
            raise UsageError("auto_tree sketches inputs only into an empty database")
        request = Request.parse(method, None if k == "auto" else k)
        found = find_inputs(_listed(inputs), None, self._observer)

        from sketchdb.automatic import auto_tree_of_files  # Imports numba.

        return auto_tree_of_files(
            self._store, self._comparer, found, per_record, request, options, goal
        )

    def choose_k(
        self, inputs: PathLike | Iterable[PathLike] | None = None, *, per_record: bool = False
    ) -> int:
        """The k that suits these files, which are not stored; or else the best of those stored."""
        if inputs is not None:
            return self._k_for(find_inputs(_listed(inputs), None, self._observer), per_record)
        with explained(self._store.label):
            return choose_stored_k(self._comparer, self._store)

    def _k_for(self, inputs: list[Input], per_record: bool) -> int:
        from sketchdb.automatic import k_for_files  # Imports numba.

        return k_for_files(inputs, per_record, self._comparer)

    def _request(self, method: str | None, k: K) -> Request:
        return Request.parse(method, self.choose_k() if k == "auto" else k)

    def _select(
        self, method: str | None, k: K, estimator: str, against: "Database | None"
    ) -> list[Side]:
        check_choice("estimator", estimator, ESTIMATORS)
        if not isinstance(against, Database | None):
            raise UsageError("`against` takes a database from sketchdb.connect()")
        stores = [self._store] if against is None else [self._store, against._store]
        with explained(self._store.label):
            return select(stores, self._request(method, k), estimator, self._observer)

    def _check_writable(self) -> None:
        if self._read_only:
            raise StoreError(f"{self._store.label} was opened read-only")


def _listed(given: _Item | Iterable[_Item] | None) -> list[_Item]:
    if given is None:
        return []
    return [given] if isinstance(given, str | os.PathLike) else list(given)
