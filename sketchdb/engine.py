"""Habits for working with a DuckDB connection."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from weakref import WeakSet

import duckdb
import pyarrow as pa

from sketchdb.errors import StoreError

Connection = duckdb.DuckDBPyConnection

_connections: WeakSet[Connection] = WeakSet()


def connect(path: str, read_only: bool = False, **settings: str) -> Connection:
    # Otherwise a query that names an unknown function makes DuckDB download an extension.
    config: dict[str, Any] = {"autoinstall_known_extensions": False, **settings}
    connection = duckdb.connect(path, read_only, config)
    _connections.add(connection)
    connection.execute("SET enable_progress_bar = false")
    return connection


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


def insert(connection: Connection, table: str, rows: pa.Table) -> None:
    with registered(connection, "_new_rows", rows):
        connection.execute(f"INSERT INTO {table} BY NAME FROM _new_rows")


def one_row(connection: Connection, query: str, parameters: object = None) -> tuple[Any, ...]:
    return connection.execute(query, parameters).fetchall()[0]
