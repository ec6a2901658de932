"""A path to plain bytes. Compression and encoding are known by content, never by suffix."""

import codecs
import io
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import Any, BinaryIO

from sketchdb.errors import InputError
from sketchdb.sequences.archives import ARCHIVES, DAMAGE

STDIN = "-"
HEAD_SIZE = 1 << 16


def label(path: str) -> str:
    return "standard input" if path == STDIN else path


def read_blocks(path: str, size: int, advance: Callable[[int], None]) -> Generator[bytes]:
    """The file's text, `size` bytes at a time, but at least HEAD_SIZE the first time.

    `advance` hears of each number of bytes taken from the file itself. A damaged archive gives
    nonsense before its checksum fails, so an `InputError` thrown in here first looks for that.
    """
    kind = "text"
    try:
        with ExitStack() as stack:
            file = sys.stdin.buffer if path == STDIN else stack.enter_context(open(path, "rb"))
            raw = _Peeked(file, advance)
            stream: Any = io.BufferedReader(raw)
            for magic, (name, decompress) in ARCHIVES.items():
                if raw.head.startswith(magic):
                    kind, stream = name, stack.enter_context(decompress(stream))
                    break
            try:
                yield from _as_bytes(stream.read(max(size, HEAD_SIZE)), partial(stream.read, size))
            except (InputError, UnicodeDecodeError):
                while kind != "text" and stream.read(HEAD_SIZE):
                    pass
                raise
    except EOFError:
        raise InputError(label(path), f"the {kind} file is cut short") from None
    except UnicodeDecodeError:
        raise InputError(label(path), "the UTF-16 text is damaged or cut short") from None
    except DAMAGE as error:
        cause = getattr(error, "strerror", None) or f"the {kind} file is damaged ({error})"
        raise InputError(label(path), cause) from None


def read_text(path: str, otherwise: Callable[[bytes], str] | None = None) -> str:
    """A small file, whole, with its lines ended by LF. `otherwise` decodes what is not UTF-8."""
    data = b"".join(read_blocks(path, HEAD_SIZE, lambda _: None))
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        if not otherwise:
            line = len(data[: error.end].splitlines())
            raise InputError(label(path), "the text is not UTF-8; save it as that", line) from None
        text = otherwise(data)
    if "\0" in text:
        raise InputError(label(path), "the text is not UTF-8; save it as that")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """The lines without their ends, which may be LF, CR LF or CR."""
    pieces: list[bytes] = []
    after_cr = False
    for block in filter(None, blocks):
        text, after_cr = block.removeprefix(b"\n" * after_cr), block.endswith(b"\r")
        if whole := max(text.rfind(b"\n"), text.rfind(b"\r")) + 1:
            yield from b"".join([*pieces, text[:whole]]).splitlines()
            pieces.clear()
        pieces.append(text[whole:])
    if last := b"".join(pieces):
        yield last


def _as_bytes(first: bytes, read: Callable[[], bytes]) -> Iterator[bytes]:
    """The blocks without a byte-order mark, and in UTF-8 if the mark says UTF-16."""
    blocks = chain([first.removeprefix(codecs.BOM_UTF8)], iter(read, b""))
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return map(str.encode, codecs.iterdecode(blocks, "utf-16"))
    return blocks


class _Peeked(io.RawIOBase):
    """A file whose first bytes can be seen before they are read, even if it is a pipe."""

    def __init__(self, file: BinaryIO, advance: Callable[[int], None]) -> None:
        self.head = self._unread = file.read(8)
        self._file: Any = file
        self._advance = advance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._unread:
            size = min(len(buffer), len(self._unread))
            buffer[:size], self._unread = self._unread[:size], self._unread[size:]
        else:
            size = self._file.readinto(buffer)
        self._advance(size)
        return size
