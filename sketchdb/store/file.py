"""The database file: telling it from others, creating it whole, and opening it."""

import os
import re
import tempfile
import time
from contextlib import suppress

import duckdb

from sketchdb.engine import Connection, connect, explained
from sketchdb.errors import StoreError
from sketchdb.observer import Observer
from sketchdb.store.template import FORMAT_VERSION, write_empty, write_tables

LOCK_WAIT_SECONDS = 30


def is_database(path: str) -> bool:
    """Whether this is a DuckDB file. A pipe is not, and is left unread."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(12)[8:] == b"DUCK"


def open_temporary(folder: str) -> Connection:
    """A database in memory, which spills to `folder`. It lacks what `write_queries` adds."""
    with explained(folder):
        connection = connect(":memory:", temp_directory=folder)
        write_tables(connection)
    return connection


def open_file(path: str, *, read_only: bool, create: bool, observer: Observer) -> Connection:
    try:
        with explained(path):
            connection = _connect_when_free(path, read_only, create, observer)
            try:
                _check_format(connection, path)
            except BaseException:
                connection.close()
                raise
            return connection
    except OSError as error:
        raise StoreError(f"{path}: {error.strerror}") from error


def _connect_when_free(path: str, read_only: bool, create: bool, observer: Observer) -> Connection:
    deadline = None
    while True:
        _ensure_file(path, create)
        before = os.stat(path)
        try:
            # DuckDB gives some relative paths a meaning of their own, such as `md:name`.
            connection = connect(os.path.realpath(path), read_only)
            if os.path.exists(path) and os.path.samestat(before, os.stat(path)):
                return connection
            connection.close()  # `compact` has just put another file in its place.
        except duckdb.IOException as error:
            if "lock" not in str(error).lower().split():
                raise
            process = re.search(r"PID \d+", str(error))
            held = f"{path} is in use by another process" + (f" ({process[0]})" if process else "")
            if deadline is None:
                deadline = time.monotonic() + LOCK_WAIT_SECONDS
                observer.note(f"{held}; waiting up to {LOCK_WAIT_SECONDS} s")
            if time.monotonic() >= deadline:
                raise StoreError(held) from error
            time.sleep(0.1)


def _ensure_file(path: str, create: bool) -> None:
    if create and not os.path.lexists(path):
        _create(path)
    if not os.path.exists(path):
        raise StoreError(f"{path}: no such database")
    if not is_database(path):
        raise StoreError(f"{path}: this is not a sketchdb database")


def _create(path: str) -> None:
    """Build the file under another name, so that nobody ever finds half a schema."""
    if os.path.exists(log := f"{path}.wal"):
        raise StoreError(f"{log} is left from another database of this name; delete it first")
    parent = os.path.dirname(os.path.abspath(path))
    with tempfile.TemporaryDirectory(prefix=".sketchdb-", dir=parent) as folder:
        draft = os.path.join(folder, "draft.duckdb")
        write_empty(draft)
        try:
            with suppress(FileExistsError):  # Another process was first.
                os.link(draft, path)
        except OSError:  # The file system has no hard links.
            os.rename(draft, path)


def _check_format(connection: Connection, path: str) -> None:
    try:
        rows = connection.execute(
            "SELECT version FROM _format WHERE application = 'sketchdb'"
        ).fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        rows = []
    if not rows:
        raise StoreError(f"{path}: this is a DuckDB file, but not a sketchdb database")
    if (version := rows[0][0]) > FORMAT_VERSION:
        raise StoreError(
            f"{path}: its format is version {version}, and this sketchdb reads up to "
            f"{FORMAT_VERSION}; upgrade sketchdb"
        )
