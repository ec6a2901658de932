"""What the user named (files, folders, standard input) to genomes with names."""

import os
import re
import stat
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from sketchdb.errors import InputError, SketchdbError, UsageError
from sketchdb.observer import Observer
from sketchdb.sequences.streams import STDIN, label, read_text
from sketchdb.wording import count, some

PathLike: TypeAlias = str | os.PathLike[str]

_COMPRESSION = re.compile(r"(?i)(?<=.)\.(gz|bgz|bz2|xz|zst)$")
_SEQUENCE = re.compile(r"(?i)(?<=.)\.(fasta|fa|fna|fas|fsa|ffn|frn|mfa|seq|fastq|fq)$")
# File systems keep times in steps of up to two seconds.
_SETTLED_NS = 2 * 10**9


@dataclass(frozen=True)
class Input:
    """The files of one genome."""

    name: str
    paths: tuple[str, ...]
    size: int  # In bytes on disk; 0 where that is unknown.
    stamp: str  # Changes whenever the files do. Empty where that cannot be promised.

    @property
    def source(self) -> str:
        return ", ".join(printable(label(path)) for path in self.paths)


def find_inputs(paths: Iterable[PathLike], name: str | None, observer: Observer) -> list[Input]:
    """One input for each distinct file, or one for all of them if `name` is given."""
    files = list(dict(_distinct(_expand([os.fspath(path) for path in paths], observer))).values())
    if not files:
        raise UsageError("no input files were given")
    if name is not None:
        if not name.strip():
            raise UsageError("a genome's name cannot be empty")
        return [_describe(printable(name), files)]
    return [_describe(genome_name(path), [path]) for path in files]


def read_list(path: str) -> list[str]:
    """The paths in a file, one on each line. Blank lines and `#` comments are passed over."""
    lines = [line.strip() for line in read_text(path).strip("\x1a").split("\n")]
    paths = [line for line in lines if line and not line.startswith("#")]
    if not paths:
        raise InputError(label(path), "the list names no files")
    if paths[0].startswith(">"):
        raise InputError(label(path), "this is a FASTA file, not a list of files")
    return paths


def check_names(inputs: list[Input]) -> None:
    """Refuse inputs that their file names do not tell apart."""
    seen: dict[str, Input] = {}
    for item in inputs:
        if item.paths == (STDIN,) and item.name == STDIN:
            raise UsageError(
                "standard input has no name; store it first, with `add DB - --name NAME`"
            )
        if (first := seen.setdefault(item.name, item)) is not item:
            raise SketchdbError(
                f"{first.source} and {item.source} would both be named {item.name!r}; "
                "rename one, or add it on its own with --name"
            )


def genome_name(path: str) -> str:
    """The file's name, less its compression and sequence suffixes."""
    return printable(_SEQUENCE.sub("", _COMPRESSION.sub("", os.path.basename(path))))


def has_sequence_suffix(path: str) -> bool:
    return bool(_SEQUENCE.search(_COMPRESSION.sub("", path)))


def printable(text: str) -> str:
    """Text from the operating system, with any bytes that are not UTF-8 spelled out."""
    return os.fsencode(text).decode(errors="backslashreplace")


def _expand(paths: Iterable[str], observer: Observer) -> Iterator[str]:
    for path in paths:
        if path == STDIN or not os.path.isdir(path):
            yield path
            continue
        found, others = _search(path)
        if not found:
            raise InputError(path, "the folder holds no .fasta, .fa, .fna, .fastq or .fq files")
        if others:
            observer.note(f"{path}: passed over {count(len(others), 'other file')}: {some(others)}")
        yield from found


def _search(folder: str) -> tuple[list[str], list[str]]:
    """The paths of the sequence files below a folder, and the names of the other files."""

    def refuse(error: OSError) -> None:
        raise InputError(error.filename, error.strerror or str(error))

    found, others, visited = [], [], set()
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(name for name in files if not name.startswith(".")):
            if has_sequence_suffix(name):
                found.append(os.path.join(parent, name))
            else:
                others.append(name)
    return found, others


def _distinct(paths: Iterable[str]) -> Iterator[tuple[tuple[str, str], str]]:
    """Each path under a key that it shares with other paths to that file by that name."""
    for path in paths:
        yield (os.path.realpath(path), genome_name(path)), path


def _describe(name: str, paths: list[str]) -> Input:
    size, stamps = 0, []
    for path in paths:
        try:
            status = None if path == STDIN else os.stat(path)
        except OSError:  # Reading the file reports it, in its turn.
            status = None
        if status is None or not stat.S_ISREG(status.st_mode):
            stamps.append("")
            continue
        size += status.st_size
        settled = time.time_ns() - status.st_ctime_ns > _SETTLED_NS
        marks = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        stamps.append(":".join(map(str, marks)) if settled else "")
    return Input(name, tuple(paths), size, " ".join(stamps) if all(stamps) else "")
