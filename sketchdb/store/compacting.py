"""Gives back the space of removed genomes, by copying the database to a new file."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager

from sketchdb.engine import attach, connect, explained
from sketchdb.errors import StoreError
from sketchdb.observer import Observer
from sketchdb.sequences.inputs import PathLike
from sketchdb.store.file import open_file
from sketchdb.store.template import STORAGE_VERSION


def compact(path: PathLike, *, observer: Observer | None = None) -> None:
    """Rewrite a database that this process has not opened. It needs the space for one copy."""
    path, observer = os.fspath(path), observer or Observer()
    target = os.path.realpath(path)
    observer.progress("compacting", 0, 1)
    open_file(path, read_only=False, create=False, observer=observer).close()  # Empties its log.
    # A reader shuts writers out too, and when it closes it does not touch the new file's log.
    with (
        _drafts(path, target) as draft,
        explained(path),
        closing(open_file(path, read_only=True, create=False, observer=observer)) as connection,
    ):
        if os.path.exists(f"{target}.wal"):
            raise StoreError(f"{path}: a writer has just left work unfinished; try again")
        connect(draft, storage_compatibility_version=STORAGE_VERSION).close()
        ((name,),) = connection.execute("SELECT current_database()").fetchall()
        attach(connection, draft, "_compacted", "READ_WRITE")
        quoted_name = name.replace('"', '""')  # COPY takes no bound value.
        connection.execute(f'COPY FROM DATABASE "{quoted_name}" TO _compacted')
        connection.execute("CHECKPOINT _compacted; DETACH _compacted")
        shutil.copymode(target, draft)
        os.replace(draft, target)
    observer.progress("compacting", 1, 1)


@contextmanager
def _drafts(path: str, target: str) -> Iterator[str]:
    """A path in a folder that one process has at a time. What a killed one left is deleted."""
    folder = os.path.join(os.path.dirname(target), f".{os.path.basename(target)}.compacting")
    os.makedirs(folder, exist_ok=True)
    lock = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StoreError(f"{path} is being compacted by another process") from None
        try:
            for name in os.listdir(folder):
                os.remove(os.path.join(folder, name))
            yield os.path.join(folder, "draft.duckdb")
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    finally:
        os.close(lock)
