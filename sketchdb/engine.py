"""Habits for working with a DuckDB connection."""

import re
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from weakref import WeakSet

import duckdb
import pyarrow as pa

from sketchdb.errors import StoreError

Connection = duckdb.DuckDBPyConnection

_NOT_IN_ARROW = re.compile(r"\b(UHUGEINT|BIGNUM|BIT|TIME WITH TIME ZONE)\b")
_connections: WeakSet[Connection] = WeakSet()


def connect(path: str, read_only: bool = False, **settings: str) -> Connection:
    # Otherwise a query that names an unknown function makes DuckDB download an extension.
    config: dict[str, Any] = {"autoinstall_known_extensions": False, **settings}
    return _adopted(duckdb.connect(path, read_only, config))


def second_connection(connection: Connection) -> Connection:
    """To the same database, with transactions and a current database of its own."""
    return _adopted(connection.cursor())


def _adopted(connection: Connection) -> Connection:
    _connections.add(connection)
    connection.execute("SET enable_progress_bar = false")
    return connection


def attach(connection: Connection, path: str, name: str, options: str) -> None:
    quoted = path.replace("'", "''")  # ATTACH takes no bound value.
    connection.execute(f"ATTACH '{quoted}' AS {name} ({options})")


@contextmanager
def scratch(subject: str) -> Iterator[tuple[Connection, str]]:
    """A database in memory, and the temporary folder that it spills to."""
    with (
        tempfile.TemporaryDirectory(prefix="sketchdb-") as folder,
        explained(subject),
        connect(":memory:", temp_directory=folder) as connection,
    ):
        yield connection, folder


def interrupt_queries() -> None:
    """Stop every running query. Any thread may call this."""
    for connection in list(_connections):
        with suppress(duckdb.Error):
            connection.interrupt()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the end, so that what was committed is also known to be."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    arrived = []
    signal.signal(signal.SIGINT, lambda *how: arrived.append(how))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if arrived:
            handler(*arrived[0])


@contextmanager
def explained(subject: str) -> Iterator[None]:
    """Turn DuckDB's errors into ours, on one line that starts with `subject`."""
    try:
        yield
    except duckdb.InterruptException:
        raise KeyboardInterrupt from None
    except RuntimeError as error:
        if str(error) == "Query interrupted":  # How DuckDB answers Ctrl-C.
            raise KeyboardInterrupt from None
        raise
    except duckdb.OutOfMemoryException as error:
        raise StoreError(f"{subject}: out of memory; allow more with --memory") from error
    except duckdb.Error as error:
        cause = " ".join(str(error).split("\n\n")[0].split())
        if "read-only mode" in cause:
            cause += " `sketchdb sql` changes a database only with --write"
        raise StoreError(f"{subject}: {cause}") from error


@contextmanager
def registered(connection: Connection, name: str, table: pa.Table) -> Iterator[None]:
    connection.register(name, table)
    try:
        yield
    finally:
        # After an error this fails too, until the transaction is rolled back.
        with suppress(duckdb.Error):
            connection.unregister(name)


def insert(connection: Connection, table: str, rows: pa.Table, columns: str = "*") -> None:
    with registered(connection, "_new_rows", rows):
        connection.execute(f"INSERT INTO {table} BY NAME SELECT {columns} FROM _new_rows")


def to_arrow(result: duckdb.DuckDBPyRelation) -> pa.Table:
    """Values that Arrow has no type for, and would garble, become text."""
    odd = [bool(_NOT_IN_ARROW.search(str(kind))) for kind in result.types]
    if not any(odd):
        return result.to_arrow_table()
    columns = (f"#{n}{'::VARCHAR' * as_text} AS c{n}" for n, as_text in enumerate(odd, 1))
    return result.project(", ".join(columns)).to_arrow_table().rename_columns(result.columns)


def one_row(connection: Connection, query: str, parameters: object = None) -> tuple[Any, ...]:
    return connection.execute(query, parameters).fetchall()[0]
