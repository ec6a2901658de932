"""GenBank, EMBL and GFF3 to FASTA, line for line, so that errors name the right line."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from sketchdb.errors import InputError
from sketchdb.sequences.detect import foreign_kind
from sketchdb.sequences.streams import HEAD_SIZE, read_lines

_FLAT_FILE = re.compile(rb"(?:^|[\r\n])(?:LOCUS|ID) {3}")
_HEADER = re.compile(rb"(?:^|[\r\n])[ \t]*[>@]")
_GFF = re.compile(rb"\s*##gff")
_NO_SEQUENCE = "holds annotation but no sequence; give the FASTA file that goes with it"


def as_fasta(source: str, head: bytes, rest: Iterator[bytes]) -> Iterator[bytes] | None:
    """The blocks of an annotated file as FASTA, or None if it is of another kind."""
    start = head[:HEAD_SIZE]
    if start[:1] in b">@" or foreign_kind(start):
        return None
    if _GFF.match(start):
        return _blocks(_gff(source, read_lines(chain([head], rest))))
    if (found := _FLAT_FILE.search(start)) and not _HEADER.search(start[: found.start()]):
        return _blocks(_flat_file(source, read_lines(chain([head], rest))))
    return None


def _blocks(lines: Iterator[bytes]) -> Iterator[bytes]:
    while batch := list(islice(lines, 50_000)):
        yield b"\n".join(batch) + b"\n"


def _gff(source: str, lines: Iterator[bytes]) -> Iterator[bytes]:
    for line in lines:
        if line.startswith(b">"):
            yield line
            yield from lines
            return
        yield b""
    raise InputError(source, f"this GFF file {_NO_SEQUENCE}")


def _flat_file(source: str, lines: Iterator[bytes]) -> Iterator[bytes]:
    """A record is named by its versioned accession where GenBank gives one."""
    name, began, in_sequence = b"", 0, False
    for number, line in enumerate(lines, 1):
        converted = b""
        if line.startswith((b"LOCUS ", b"ID   ")):
            if began:
                raise InputError(source, "this record has no '//' at its end", began)
            name, began = b"".join(line.split()[1:2]).rstrip(b";"), number
        elif line.startswith(b"//"):
            if began and not in_sequence:
                raise InputError(source, f"this record {_NO_SEQUENCE}", began)
            began, in_sequence = 0, False
        elif in_sequence:
            converted = line
        elif line.startswith(b"VERSION "):
            name = b"".join(line.split()[1:2]) or name
        elif line.startswith((b"ORIGIN", b"SQ  ")):
            converted, in_sequence, began = b">" + name, True, began or number
        elif line.startswith(b">"):
            raise InputError(source, "a FASTA record follows GenBank or EMBL records", number)
        yield converted
    if began:
        raise InputError(source, "the file ends inside this record", began)
