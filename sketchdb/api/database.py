"""Opening a database, and reading what it holds."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property, partial

import pyarrow as pa

from sketchdb.api.base import Opened
from sketchdb.api.comparing import Comparing
from sketchdb.api.editing import Editing
from sketchdb.api.querying import Querying
from sketchdb.compare.comparer import Comparer
from sketchdb.compare.where import narrowed
from sketchdb.engine import Connection, explained, second_connection, to_arrow
from sketchdb.observer import Observer
from sketchdb.resources import Resources
from sketchdb.sequences.inputs import PathLike
from sketchdb.sketches.methods import Request
from sketchdb.store.checking import find_faults
from sketchdb.store.file import open_file, open_temporary
from sketchdb.store.reader import Info, Store
from sketchdb.store.template import write_queries


def connect(
    path: PathLike | None = None,
    *,
    read_only: bool = False,
    create: bool = True,
    threads: int | None = None,
    memory: str | None = None,
    scheduler: str | None = None,
    shards: PathLike = ".",
    observer: Observer | None = None,
) -> "Database":
    """Open a database, or a temporary one if there is no path.

    A missing file is created, unless `read_only` is set or `create` is not. Any number of
    processes can read a database at once; one that may write has it alone.
    """
    resources = Resources.choose(threads, memory)
    observer = observer or Observer()
    comparer, cluster = Comparer(resources, observer), None
    if scheduler is not None:
        from sketchdb.cluster.counting import count_on
        from sketchdb.cluster.session import Cluster

        cluster = Cluster(scheduler, os.fspath(shards), observer)
        comparer = replace(comparer, counting=partial(count_on, cluster, resources.memory))
    with ExitStack() as stack:
        temporary = path is None or path == ":memory:"
        if path is None or temporary:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="sketchdb-"))
            store = Store(open_temporary(folder), "the temporary database")
        else:
            path, create = os.fspath(path), create and not read_only
            connection = open_file(path, read_only=read_only, create=create, observer=observer)
            store = Store(connection, path)
        stack.callback(store.connection.close)
        with explained(store.label):
            resources.apply(store.connection)
        return Database(Opened(store, comparer, cluster, read_only, temporary, stack.pop_all()))


class Database(Editing, Comparing, Querying):
    """Sketches of genomes. Get one from `connect`, and use it from one thread at a time."""

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with explained(self._store.label):
            self._opened.cleanup.close()

    def info(self) -> Info:
        with explained(self._store.label):
            return self._store.info()

    def check(self) -> list[str]:
        """Read everything, and say what is damaged."""
        return find_faults(self._store, self._observer)

    def sql(
        self, query: str, parameters: Sequence[object] | Mapping[str, object] | None = None
    ) -> pa.Table:
        """Run SQL. A statement that has no result gives a table without columns."""
        if isinstance(parameters, str):
            parameters = [parameters]
        with explained(self._store.label):
            result = self._for_queries.sql(query, params=parameters)
            return pa.Table.from_arrays([], []) if result is None else to_arrow(result)

    def export(
        self,
        path: PathLike,
        format: str | None = None,
        *,
        method: str | None = None,
        k: int | None = None,
        where: str | None = None,
    ) -> int:
        """Write sketches for another tool, or all as Parquet. Returns the number of genomes."""
        from sketchdb.exchange.exporting import export

        store, request = narrowed(self._store, where), Request.parse(method, k)
        with explained(store.label):
            return export(store, os.fspath(path), format, request, self._observer)

    @cached_property
    def _for_queries(self) -> Connection:
        """A user's USE or BEGIN must not redirect what the other methods write."""
        if self._opened.temporary:
            write_queries(self._store.connection)
        return second_connection(self._store.connection)
