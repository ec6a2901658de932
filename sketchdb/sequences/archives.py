"""Compressed bytes to plain ones."""

import bz2
import io
import lzma
import sys
from collections.abc import Callable
from typing import Any, cast

from isal import igzip, isal_zlib

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

DAMAGE = (OSError, lzma.LZMAError, zstd.ZstdError, cast(type[Exception], isal_zlib.error))

_READ_SIZE = 1 << 17


class _Streams(io.RawIOBase):
    """Every stream of a file. The standard readers stop in silence at a later one that is bad."""

    def __init__(self, file: Any, new_decompressor: Callable[[], Any]) -> None:
        self._file = file
        self._new = new_decompressor
        self._decompressor = new_decompressor()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            data = b""
            if self._decompressor.eof:
                data = self._decompressor.unused_data
                while not (data := data.lstrip(b"\0")):  # Streams may be padded.
                    if not (data := self._file.read(_READ_SIZE)):
                        return 0
                self._decompressor = self._new()
            elif self._decompressor.needs_input and not (data := self._file.read(_READ_SIZE)):
                raise EOFError
            if plain := self._decompressor.decompress(data, len(buffer)):
                buffer[: len(plain)] = plain
                return len(plain)


def _streams(new_decompressor: Callable[[], Any]) -> Callable[[Any], Any]:
    return lambda file: io.BufferedReader(_Streams(file, new_decompressor))


def _zstd() -> Any:
    # The largest window, which `zstd --long` may have used.
    return zstd.ZstdDecompressor(options={zstd.DecompressionParameter.window_log_max: 31})


# By the bytes that a file starts with: the format's name, and what opens it.
ARCHIVES: dict[bytes, tuple[str, Callable[[Any], Any]]] = {
    b"\x1f\x8b": ("gzip", igzip.open),
    b"BZh": ("bzip2", _streams(bz2.BZ2Decompressor)),
    b"\xfd7zXZ\x00": ("xz", _streams(lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))),
    b"\x28\xb5\x2f\xfd": ("zstd", _streams(_zstd)),
    b"\x50\x2a\x4d\x18": ("zstd", _streams(_zstd)),  # pzstd starts with a frame to skip.
}
