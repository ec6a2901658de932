"""A sketch in memory, and how sketches combine."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sketchdb.arrays import Hashes, Integers


@dataclass(frozen=True)
class Sketch:
    """Distinct hashes in rising order, and how often each was seen."""

    hashes: Hashes
    counts: Integers
    counted: bool = True  # Whether the counts mean that. Other tools' sketches may have none.
    share: float | None = None  # Of all hashes, in its windows, where its rows no longer tell.
    hip: float | None = None  # The running estimate of the number of k-mers, if one was kept.

    @classmethod
    def of(cls, hashes: Hashes) -> "Sketch":
        """Every hash of a stream."""
        ordered = np.sort(hashes)
        bounds = _run_bounds(ordered)
        return cls(ordered[bounds[:-1]], bounds[1:] - bounds[:-1])

    @classmethod
    def union(cls, sketches: Sequence["Sketch"], combine: np.ufunc = np.add) -> "Sketch":
        if len(sketches) < 2:
            return sketches[0] if sketches else cls.of(np.empty(0, np.uint64))
        hashes = np.concatenate([sketch.hashes for sketch in sketches])
        counts = np.concatenate([sketch.counts for sketch in sketches])
        order = hashes.argsort(kind="stable")  # Merges runs that are sorted already.
        hashes, counts = hashes[order], counts[order]
        starts = _run_bounds(hashes)[:-1]
        counted = all(sketch.counted for sketch in sketches)
        return cls(hashes[starts], combine.reduceat(counts, starts), counted)

    def take(self, kept: slice | Integers) -> "Sketch":
        hashes = self.hashes[kept]
        if len(hashes) == len(self):
            return self
        # A view would hold on to the rest.
        return Sketch(hashes.copy(), self.counts[kept].copy(), self.counted)

    def __len__(self) -> int:
        return len(self.hashes)


def _run_bounds(ordered: Hashes) -> Integers:
    """Where each run of equal values starts, and where the last ends."""
    changes = np.ones(len(ordered) + 1, bool)
    np.not_equal(ordered[1:], ordered[:-1], out=changes[1:-1])
    return changes.nonzero()[0]
