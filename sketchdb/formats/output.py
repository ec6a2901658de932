"""Where results go: standard output, or a file that appears whole or not at all."""

import gzip
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import BinaryIO, cast

from sketchdb.errors import SketchdbError, UsageError
from sketchdb.sequences.inputs import has_sequence_suffix
from sketchdb.store.file import is_database

# Other programs take these suffixes at their word.
_OTHER_KINDS = ("bz2", "json", "parquet", "pdf", "png", "svg", "xls", "xlsx", "xz", "zip", "zst")


@contextmanager
def open_output(path: str | None, kind: str, inputs: Sequence[str] = ()) -> Iterator[BinaryIO]:
    """No path, or `-`, is standard output. Inputs and databases are never overwritten."""
    if path is None or path in ("-", "/dev/stdout"):
        if kind == "parquet" and sys.stdout.isatty():
            raise UsageError("Parquet is not text; name a file with -o")
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if (suffix := _suffix(path)[1:]) in _OTHER_KINDS and suffix != kind:
        raise UsageError(f"{path} would hold {kind}, not {suffix}; give it another name")
    with _whole_file(path, inputs) as file:
        if not path.lower().endswith(".gz"):
            yield file
            return
        with gzip.GzipFile("", "wb", 1, file, mtime=0) as compressed:
            yield cast(BinaryIO, compressed)


@contextmanager
def _whole_file(path: str, inputs: Sequence[str]) -> Iterator[BinaryIO]:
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
        raise UsageError(f"{path} is an input or holds sequences, and -o would overwrite it")


def format_by_suffix(path: str | None, suffixes: dict[str, str]) -> str | None:
    return suffixes.get(_suffix(path or ""))


def _suffix(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]
