"""Sets that are not genomes: any strings, or the lines or word shingles of a text."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import islice

import numpy as np

from sketchdb.errors import UsageError
from sketchdb.sequences.chunk import Items
from sketchdb.sequences.streams import HEAD_SIZE, read_blocks, read_lines

_BATCH = 100_000


def item_chunks(items: Iterable[object]) -> Iterator[Items]:
    remaining = iter(items)
    while batch := list(map(_encoded, islice(remaining, _BATCH))):
        ends = np.fromiter(map(len, batch), np.int64, len(batch)).cumsum()
        yield Items(np.frombuffer(b"".join(batch), np.uint8), ends)


def text_items(path: str, words: int, advance: Callable[[int], None]) -> Iterator[bytes]:
    """Each run of so many words, joined by spaces; or with 0, each line that is not blank."""
    recent: deque[bytes] = deque(maxlen=words)
    with closing(read_blocks(path, HEAD_SIZE, advance)) as blocks:
        for line in read_lines(blocks):
            if not words and line.strip():
                yield line
            for word in line.split() if words else ():
                recent.append(word)
                if len(recent) == words:
                    yield b" ".join(recent)


def _encoded(item: object) -> bytes:
    if isinstance(item, bytes):
        return item
    if isinstance(item, str | int | np.integer):
        return str(item).encode(errors="surrogatepass")
    raise UsageError(f"an item must be text, bytes or a whole number, not {item!r}")
