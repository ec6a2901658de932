"""An empty database. Making its macros takes most of a second, so one is kept in a cache."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import duckdb
from xxhash import xxh3_64_hexdigest

from sketchdb.engine import Connection, connect
from sketchdb.statements import statement

FORMAT_VERSION = 1
STORAGE_VERSION = "v1.2.0"  # DuckDB 2 would otherwise write a file that 1.4 refuses.


def write_tables(connection: Connection) -> None:
    """All that sketchdb itself needs."""
    connection.execute(statement("schema"))
    connection.execute("INSERT INTO _format VALUES ('sketchdb', ?)", [FORMAT_VERSION])


def write_queries(connection: Connection) -> None:
    """The views and macros that only users need."""
    connection.execute(_queries())


def write_empty(path: str) -> None:
    recipe = f"{duckdb.__version__} {FORMAT_VERSION} {statement('schema')} {_queries()}"
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "sketchdb")
    cached = folder / f"empty-{xxh3_64_hexdigest(recipe.encode())}"
    with suppress(OSError):
        digest, _, content = cached.read_bytes().partition(b"\n")
        if digest == xxh3_64_hexdigest(content).encode():
            with open(path, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            return
    with suppress(FileNotFoundError):
        os.remove(path)
    with connect(path, storage_compatibility_version=STORAGE_VERSION) as connection:
        connection.begin()
        write_tables(connection)
        write_queries(connection)
        connection.commit()
        connection.execute("CHECKPOINT")
    with suppress(OSError):  # Without a cache it is only slower.
        folder.mkdir(parents=True, exist_ok=True)
        content = Path(path).read_bytes()
        with tempfile.TemporaryDirectory(dir=folder) as drafts:
            draft = Path(drafts, "empty")
            draft.write_bytes(xxh3_64_hexdigest(content).encode() + b"\n" + content)
            shutil.move(draft, cached)


def _queries() -> str:
    return statement("stored/all", counts="_counts", pairs="_all_pairs", parts="1")
