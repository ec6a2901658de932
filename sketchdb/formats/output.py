"""Where results go: standard output, or a file that appears whole or not at all."""

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import BinaryIO

from sketchdb.errors import SketchdbError, UsageError
from sketchdb.sequences.inputs import has_sequence_suffix
from sketchdb.store.file import is_database


@contextmanager
def open_output(path: str | None, inputs: Sequence[str] = ()) -> Iterator[BinaryIO]:
    """No path, or `-`, is standard output. Inputs and databases are never overwritten."""
    if path is None or path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if os.path.exists(path) and (path.startswith("/dev/") or not os.path.isfile(path)):
        with open(path, "ab") as device:
            yield device
        return
    _check_expendable(path, inputs)
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".sketchdb-{os.urandom(6).hex()}")
    try:
        with open(draft, "xb") as file:
            yield file
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.filename not in (None, draft):
            raise
        raise SketchdbError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            os.remove(draft)


def _check_expendable(path: str, inputs: Sequence[str]) -> None:
    if not os.path.exists(path):
        return
    if is_database(path):
        raise UsageError(f"{path} is a database, and -o would overwrite it")
    is_input = any(os.path.exists(given) and os.path.samefile(given, path) for given in inputs)
    if is_input or has_sequence_suffix(path):
        raise UsageError(f"{path} holds sequences, and -o would overwrite it")


def format_by_suffix(path: str | None, suffixes: dict[str, str]) -> str | None:
    return suffixes.get(os.path.splitext(path or "")[1].lower())


def check_binary(kind: str, path: str | None) -> None:
    if kind == "parquet" and path is None and sys.stdout.isatty():
        raise UsageError("Parquet is not text; name a file with -o")
