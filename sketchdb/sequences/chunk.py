"""The unit in which bases travel from the parser to the hash kernel."""

from dataclasses import dataclass, field

from xxhash import xxh3_128

from sketchdb.arrays import Bytes

MAX_K = 256
SPARE = 64  # Vector loads may reach this far outside the bytes that matter.
RECORD_START = ord(">")


@dataclass(frozen=True)
class Chunk:
    """`buffer[start:stop]`: A, C, G, T, N for any other letter, and `>` where a record starts.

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


@dataclass
class Content:
    """What a genome's chunks add up to, whatever their sizes and the file's format."""

    length: int = 0
    records: int = 0
    _hasher: xxh3_128 = field(default_factory=xxh3_128)

    def add(self, chunk: Chunk) -> None:
        records = chunk.titles.count(b"\n")
        self.records += records
        self.length += chunk.stop - chunk.start - records
        self._hasher.update(chunk.bases.data)

    @property
    def digest(self) -> str:
        return self._hasher.hexdigest()
