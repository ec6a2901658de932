"""Habits for working with a DuckDB connection."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import duckdb
import pyarrow as pa

from sketchdb.errors import StoreError

Connection = duckdb.DuckDBPyConnection


@contextmanager
def explained(subject: str) -> Iterator[None]:
    """Turn DuckDB's errors into ours, on one line that starts with `subject`."""
    try:
        yield
    except duckdb.InterruptException:
        raise KeyboardInterrupt from None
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
