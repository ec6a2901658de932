"""Exact counts of more hashes than fit in memory."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from sketchdb.arrays import Hashes
from sketchdb.sketches.sketch import Sketch

HELD_HASHES = 2_000_000

_PAGE = 1024  # Hashes.


@dataclass(frozen=True)
class _Run:
    """A sorted sketch on disk: its hashes, and then its counts."""

    offset: int
    size: int
    fences: Hashes  # The first hash of each page.


class Spill:
    """Sorted runs in a temporary file, which come back merged."""

    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self._cleanup = ExitStack()
        self._file: BinaryIO | None = None

    def __del__(self) -> None:
        self._cleanup.close()

    def write(self, sketch: Sketch) -> None:
        self._file = self._file or self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._runs.append(_Run(self._file.tell(), len(sketch), sketch.hashes[::_PAGE].copy()))
        self._file.write(sketch.hashes.data)
        self._file.write(sketch.counts.data)

    def merged_with(self, last: Sketch) -> Iterator[Sketch]:
        """Every hash once with its whole count, in rising order, about HELD_HASHES at a time."""
        if not self._runs:
            yield last
            return
        self.write(last)
        fences = np.sort(np.concatenate([run.fences for run in self._runs]))
        step = max(1, HELD_HASHES // _PAGE)
        with self._cleanup:
            for low, stop in pairwise([0, *np.unique(fences[step::step]).tolist(), 2**64]):
                if low < stop:
                    bounds = np.uint64(low), np.uint64(stop - 1)
                    yield Sketch.union([self._read(run, *bounds) for run in self._runs])

    def _read(self, run: _Run, low: np.uint64, high: np.uint64) -> Sketch:
        assert self._file
        start = max(0, int(run.fences.searchsorted(low)) - 1) * _PAGE
        stop = min(run.size, int(run.fences.searchsorted(high, "right")) * _PAGE)
        columns = []
        for skipped in (0, run.size):
            self._file.seek(run.offset + 8 * (skipped + start))
            columns.append(self._file.read(8 * max(0, stop - start)))
        hashes, counts = np.frombuffer(columns[0], np.uint64), np.frombuffer(columns[1], np.int64)
        inside = slice(hashes.searchsorted(low), hashes.searchsorted(high, "right"))
        return Sketch(hashes[inside], counts[inside])
