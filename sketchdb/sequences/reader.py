"""A sequence file to chunks of bases, in memory that does not depend on the file."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain, groupby, pairwise
from operator import itemgetter

import numpy as np

from sketchdb.arrays import Integers
from sketchdb.errors import InputError
from sketchdb.sequences import parse_kernels as kernels
from sketchdb.sequences.annotated import as_fasta
from sketchdb.sequences.chunk import MAX_K, RECORD_START, SPARE, Chunk
from sketchdb.sequences.detect import first_record
from sketchdb.sequences.streams import label, read_blocks

BUFFER_SIZE = 1 << 22

_START = SPARE + MAX_K
_MAX_TITLE = 1 << 24
# E, F, I, L, P and Q are no nucleotide codes, and make up about a third of a protein.
_PROTEIN_SHARE = 0.1

_FAULTS = {
    kernels.BAD_BASE: "{byte} cannot be part of a sequence",
    kernels.BAD_SCORE: "the quality scores hold a space or a character outside '!' to '~'",
    kernels.NO_TITLE: "a FASTQ record should start here with '@', not with {byte}",
    kernels.NO_PLUS: "a FASTQ record starts before the last one had its '+' line",
    kernels.OTHER_TITLE: "the '+' line of this FASTQ record has another title than its '@' line",
    kernels.WRONG_LENGTH: "the sequence and the quality of this FASTQ record differ in length",
}


def read_chunks(
    path: str,
    buffer_size: int = BUFFER_SIZE,
    advance: Callable[[int], None] = lambda _: None,
    protein: bool = False,
) -> Generator[Chunk]:
    """Every base of a sequence file. A fault may be raised after some chunks were given."""
    with closing(read_blocks(path, buffer_size, advance)) as blocks:
        try:
            yield from _parse(label(path), blocks, buffer_size, protein)
        except InputError as error:
            blocks.throw(error)


def _parse(
    source: str, blocks: Iterator[bytes], buffer_size: int, protein: bool
) -> Iterator[Chunk]:
    head = next(blocks, b"")
    skipped = 0
    if converted := as_fasta(source, head, blocks):
        blocks, head = converted, b""
        while not head.strip():
            skipped, head = skipped + len(head), next(blocks, b">")
        start = head.index(b">")
    else:
        start = first_record(source, head)
    parser = _Parser(source, head[start] == ord("@"), protein)
    parser.state[kernels.LINES] = skipped + len((head[:start] + b">").splitlines()) - 1
    for block in chain([memoryview(head)[start:]], map(memoryview, blocks)):
        for offset in range(0, len(block), buffer_size):
            yield parser.parse(block[offset : offset + buffer_size])
    if parser.state[kernels.LAST_BYTE] not in tuple(b"\r\n"):
        yield parser.parse(memoryview(b"\n"))
    parser.finish()


def split_records(chunks: Iterator[Chunk]) -> Iterator[tuple[str, Iterator[Chunk]]]:
    """Each record's identifier and chunks. The chunks are gone once the next record is taken."""

    def pieces() -> Iterator[tuple[tuple[int, bytes], Chunk]]:
        number, title = 0, b""
        for chunk in chunks:
            starts = (np.flatnonzero(chunk.bases == RECORD_START) + chunk.start).tolist()
            bounds = pairwise([chunk.start, *starts, chunk.stop])
            titles = [b"", *chunk.titles.splitlines(keepends=True)]
            for (start, stop), new_title in zip(bounds, titles, strict=True):
                if new_title:
                    number, title = number + 1, new_title
                if start < stop:
                    yield (number, title), Chunk(chunk.buffer, start, stop, new_title)

    for (_, title), group in groupby(pieces(), itemgetter(0)):
        identifier = next(iter(title.split()), b"")
        yield identifier.decode(errors="backslashreplace"), map(itemgetter(1), group)


class _Parser:
    def __init__(self, source: str, fastq: bool, protein: bool) -> None:
        self.state: Integers = np.zeros(kernels.STATE_SIZE, np.int64)
        self._source = source
        self._fastq, self._protein = fastq, protein
        self._recent = np.full(MAX_K, RECORD_START, np.uint8)
        self._open_title = b""
        self._letters = 0

    def parse(self, block: memoryview) -> Chunk:
        data = np.frombuffer(block, np.uint8)
        buffer = np.empty(_START + len(data) + SPARE, np.uint8)
        buffer[SPARE:_START] = self._recent
        text = np.empty(len(data), np.uint8)
        kernel = kernels.parse_fastq if self._fastq else kernels.parse_fasta
        meanings = kernels.PROTEIN if self._protein else kernels.DNA
        fault, at, stop, text_end = kernel(data, meanings, self.state, buffer, _START, text)
        if fault:
            raise self._error(fault, block[at])
        self._recent = buffer[stop - MAX_K : stop].copy()
        self._letters += stop - _START
        titles = self._open_title + text[:text_end].tobytes()
        whole = titles.rfind(b"\n") + 1
        self._open_title = titles[whole:]
        if len(self._open_title) > _MAX_TITLE:
            line = int(self.state[kernels.LINES]) + 1
            raise InputError(self._source, "the header line is longer than 16 MB", line)
        return Chunk(buffer, _START, stop, titles[:whole])

    def finish(self) -> None:
        if self._fastq and self.state[kernels.MODE] != kernels.BETWEEN:
            line = int(self.state[kernels.RECORD_LINE])
            raise InputError(self._source, "the file ends inside this FASTQ record", line)
        share = self.state[kernels.AMINO_ACIDS] / max(1, self._letters)
        if not self._protein and share > _PROTEIN_SHARE:
            cause = "the sequences look like protein, not DNA; use -m bottomk:alphabet=protein,k=9"
            raise InputError(self._source, cause)
        if self._protein and self._letters > 200 and share < _PROTEIN_SHARE / 10:
            raise InputError(
                self._source, "the sequences look like DNA, but alphabet=protein is set"
            )

    def _error(self, fault: int, byte: int) -> InputError:
        whole_record = fault in (kernels.OTHER_TITLE, kernels.WRONG_LENGTH)
        line = self.state[kernels.RECORD_LINE] if whole_record else self.state[kernels.LINES] + 1
        shown = repr(chr(byte)) if 32 < byte < 127 else f"the byte 0x{byte:02X}"
        return InputError(self._source, _FAULTS[fault].format(byte=shown), int(line))
