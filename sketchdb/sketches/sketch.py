"""A sketch in memory, and how sketches combine."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sketchdb.arrays import Hashes, Integers
from sketchdb.sketches.buckets import Buckets


@dataclass(frozen=True)
class Sketch:
    """Distinct hashes in rising order, and how often each was seen."""

    hashes: Hashes
    counts: Integers

    @classmethod
    def of(cls, hashes: Hashes) -> "Sketch":
        """Every hash of a stream."""
        ordered = np.sort(hashes)
        bounds = _run_bounds(ordered)
        return cls(ordered[bounds[:-1]], bounds[1:] - bounds[:-1])

    @classmethod
    def union(cls, sketches: Sequence["Sketch"]) -> "Sketch":
        if len(sketches) == 1:
            return sketches[0]
        hashes = np.concatenate([sketch.hashes for sketch in sketches])
        counts = np.concatenate([sketch.counts for sketch in sketches])
        order = hashes.argsort(kind="stable")  # Merges runs that are sorted already.
        hashes, counts = hashes[order], counts[order]
        starts = _run_bounds(hashes)[:-1]
        return cls(hashes[starts], np.add.reduceat(counts, starts))

    def cut(self, buckets: Buckets) -> "Sketch":
        kept = buckets.keep(self.hashes)
        hashes = self.hashes[kept]
        if len(hashes) == len(self):
            return self
        return Sketch(hashes.copy(), self.counts[kept].copy())  # A view would hold on to the rest.

    def __len__(self) -> int:
        return len(self.hashes)


def _run_bounds(ordered: Hashes) -> Integers:
    """Where each run of equal values starts, and where the last ends."""
    changes = np.ones(len(ordered) + 1, bool)
    np.not_equal(ordered[1:], ordered[:-1], out=changes[1:-1])
    return changes.nonzero()[0]
