"""What the user named (files, folders, standard input) to genomes with names."""

import os
import re
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import TypeAlias

from sketchdb.errors import InputError, SketchdbError, UsageError
from sketchdb.observer import Observer
from sketchdb.sequences.streams import HEAD_SIZE, STDIN, label, read_blocks, read_lines, read_text
from sketchdb.wording import count, some

PathLike: TypeAlias = str | os.PathLike[str]

_COMPRESSION = re.compile(r"(?i)(?<=.)\.(gz|bgz|bz2|xz|zst)$")
_EITHER = ("fasta", "fa", "fas", "fsa", "mfa", "seq")
_DNA = (*_EITHER, "fna", "ffn", "frn", "fastq", "fq")
_PROTEIN = (*_EITHER, "faa")
_ANNOTATED = ("gbff", "gbk", "gb", "genbank", "embl", "gff3", "gff")
_SEQUENCE = re.compile(rf"(?i)(?<=.)\.({'|'.join(_DNA + _PROTEIN + _ANNOTATED)})$")
# File systems keep times in steps of up to two seconds.
_SETTLED_NS = 2 * 10**9


@dataclass(frozen=True)
class Input:
    """The files of one genome."""

    name: str
    paths: tuple[str, ...]
    size: int  # In bytes on disk; 0 where that is unknown.
    stamp: str  # Changes whenever the files do. Empty where that cannot be promised.
    items: Iterable[object] | None = None  # In place of files.

    @property
    def source(self) -> str:
        return ", ".join(printable(label(path)) for path in self.paths) or "items"


def find_inputs(
    paths: Iterable[PathLike],
    name: str | None,
    observer: Observer,
    name_parts: int = 1,
    holding: str = "dna",
) -> list[Input]:
    """One input for each distinct file, or one for all of them if `name` is given.

    Of a folder, it takes the files that seem to be `holding` "dna" or "protein", or all for "text".
    """
    if name_parts < 1:
        raise UsageError(f"a name takes at least one part of its path, not {name_parts}")
    expanded = _expand([os.fspath(path) for path in paths], holding, observer)
    files = list(dict(_distinct(expanded, name_parts)).values())
    if not files:
        raise UsageError("no input files were given")
    if name is not None:
        return [_describe(checked_name(name), files)]
    return [_describe(genome_name(path, name_parts), [path]) for path in files]


def checked_name(name: str) -> str:
    if not name.strip():
        raise UsageError("a genome's name cannot be empty")
    return printable(name)


def read_list(path: str) -> list[str]:
    """The paths in a file, one on each line. Blank lines and `#` comments are passed over."""
    lines = [line.strip() for line in read_text(path).strip("\x1a").split("\n")]
    paths = [os.fsdecode(line.encode()) for line in lines if line and not line.startswith("#")]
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
            way = "rename one, or add it on its own with --name"
            for parts in range(8, 1, -1):
                if len({genome_name(each.paths[0], parts) for each in inputs}) == len(inputs):
                    way = f"use --name-parts {parts} to put their folders into the names"
            raise SketchdbError(
                f"{first.source} and {item.source} would both be named {item.name!r}; {way}"
            )


def check_rereadable(inputs: Iterable[Input], why: str) -> None:
    for path in (path for item in inputs for path in item.paths):
        if path == STDIN or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(label(path), f"a pipe can be read only once, and {why}")


def genome_name(path: str, parts: int = 1) -> str:
    """The last parts of a path, less its compression and sequence suffixes."""
    name = _SEQUENCE.sub("", _COMPRESSION.sub("", os.path.basename(path)))
    if parts > 1 and path != STDIN:
        folders = os.path.dirname(os.path.abspath(path)).split(os.sep)
        name = "/".join([*filter(None, folders[1 - parts :]), name])
    return printable(name)


def has_sequence_suffix(path: str) -> bool:
    return bool(_SEQUENCE.search(_COMPRESSION.sub("", path)))


def printable(text: str) -> str:
    """Text from the operating system, with any bytes that are not UTF-8 spelled out."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _expand(paths: Iterable[str], holding: str, observer: Observer) -> Iterator[str]:
    for path in paths:
        if path == STDIN or not os.path.isdir(path):
            yield path
            continue
        found, others = _search(path, holding)
        if not found:
            cause = "the folder holds no sequence files, such as .fasta, .fna, .fastq or .gbk"
            if holding == "dna" and any(_suffix(name) == "faa" for name in others):
                cause += "; for its proteins, use -m bottomk:alphabet=protein,k=9"
            raise InputError(path, "the folder holds no files" if holding == "text" else cause)
        if others:
            observer.note(f"{path}: passed over {count(len(others), 'other file')}: {some(others)}")
        yield from found


def _search(folder: str, holding: str) -> tuple[list[str], list[str]]:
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
        files = sorted(name for name in files if not name.startswith("."))
        wanted = set(files) if holding == "text" else _sequence_files(parent, files, holding)
        found += [os.path.join(parent, name) for name in files if name in wanted]
        others += [name for name in files if name not in wanted]
    return found, others


def _sequence_files(folder: str, files: list[str], holding: str) -> set[str]:
    """An annotated file counts if no plainer one has its name; a GFF only with sequence."""
    suffixes = {name: _suffix(name) for name in files}
    wanted = {name for name in files if suffixes[name] in (_DNA if holding == "dna" else _PROTEIN)}
    annotated = [name for name in files if holding == "dna" and suffixes[name] in _ANNOTATED]
    taken = set(map(genome_name, wanted)) if annotated else set()
    for name in sorted(annotated, key=lambda name: _ANNOTATED.index(suffixes[name])):
        usable = not suffixes[name].startswith("gff") or _has_sequence(os.path.join(folder, name))
        if genome_name(name) not in taken and usable:
            wanted.add(name)
            taken.add(genome_name(name))
    return wanted


def _suffix(name: str) -> str:
    return os.path.splitext(_COMPRESSION.sub("", name))[1][1:].lower()


def _has_sequence(gff: str) -> bool:
    with closing(read_blocks(gff, HEAD_SIZE, lambda _: None)) as blocks:
        try:
            return any(line.startswith(b">") for line in read_lines(blocks))
        except InputError:  # Reading the file reports it, in its turn.
            return True


def _distinct(paths: Iterable[str], name_parts: int) -> Iterator[tuple[tuple[str, str], str]]:
    """Each path under a key that it shares with other paths to that file by that name."""
    for path in paths:
        yield (os.path.realpath(path), genome_name(path, name_parts)), path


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
