"""What kind of file a text is, and where its first record starts."""

import re

from sketchdb.errors import InputError
from sketchdb.sequences.streams import HEAD_SIZE

_HEADER = re.compile(rb"(?:^|[\r\n])[ \t]*([>@])")
_BASES = re.compile(rb"(?im)^[ \t]*[ACGTUN]{10,}\s*$")
_OTHER_KINDS = [
    (re.compile(rb"\A\s*<"), "an HTML or XML page, perhaps from a failed download"),
    (re.compile(rb'\A\s*[\[{]\s*["{]'), "JSON; `sketchdb import` reads other tools' sketches"),
    (re.compile(rb"\A@(HD|SQ)\t"), "a SAM file"),
    (re.compile(rb"\A(\x1f\x8b|\x28\xb5\x2f\xfd|\xfd7zXZ)"), "an archive inside an archive"),
    (re.compile(rb"\APK\x03\x04"), "a zip archive; `sketchdb import` reads sourmash's"),
    (re.compile(rb"(?s)\A.{257}ustar[\0 ]"), "a tar archive"),
    (re.compile(rb"(?s)\A.{8}DUCK"), "a database"),
    (re.compile(rb"\A[^\0]{0,64}\0"), "a binary file, or UTF-16 without its byte-order mark"),
]


def foreign_kind(head: bytes) -> str | None:
    return next((kind for pattern, kind in _OTHER_KINDS if pattern.match(head)), None)


def first_record(source: str, head: bytes) -> int:
    """The position of the first `>` or `@`. Titles and comments above it are passed over."""
    head = head[:HEAD_SIZE]
    if kind := foreign_kind(head):
        raise InputError(source, f"this is not FASTA or FASTQ but {kind}")
    header = _HEADER.search(head)
    if _BASES.search(head[: header.start() if header else None].replace(b"\r", b"\n")):
        raise InputError(source, "there is sequence before any '>' header line")
    if header:
        return header.start(1)
    if not head.strip():
        raise InputError(source, "the file is empty")
    raise InputError(source, "this is not FASTA or FASTQ: no line starts with '>' or '@'")
