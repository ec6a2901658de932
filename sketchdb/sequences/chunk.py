"""The units in which input travels from the parsers to the hash kernels."""

from dataclasses import dataclass, field

from xxhash import xxh3_128

from sketchdb.arrays import Bytes, Integers

MAX_K = 256
SPARE = 64  # Vector loads may reach this far outside the bytes that matter.
RECORD_START = ord(">")


@dataclass(frozen=True)
class Chunk:
    """`buffer[start:stop]`: A, C, G, T, N for any other letter, and `>` where a record starts.

    A protein keeps its letters, in upper case.
    The MAX_K bytes before `start` are the ones that came before in the file, and SPARE more can
    be read on either side. A k-mer belongs to the chunk in which it ends, so chunks can be hashed
    in any order.
    """

    buffer: Bytes
    start: int
    stop: int
    titles: bytes  # The header of each record that starts here, each ended by a newline.

    @property
    def bases(self) -> Bytes:
        return self.buffer[self.start : self.stop]


@dataclass(frozen=True)
class Items:
    """Strings that are hashed whole, one after the other."""

    text: Bytes
    ends: Integers


@dataclass
class Content:
    """What a genome's chunks add up to, whatever their sizes and the file's format."""

    length: int = 0
    records: int = 0
    _hasher: xxh3_128 = field(default_factory=xxh3_128)

    def add(self, chunk: Chunk | Items) -> None:
        if isinstance(chunk, Items):
            self.length, self.records = self.length + len(chunk.ends), 1
            self._hasher.update(chunk.ends.data)
            self._hasher.update(chunk.text.data)
            return
        records = chunk.titles.count(b"\n")
        self.records += records
        self.length += chunk.stop - chunk.start - records
        self._hasher.update(chunk.bases.data)

    @property
    def digest(self) -> str:
        return self._hasher.hexdigest()
