"""Chunks of one genome to its sketches. Any number of threads may feed it, in any order."""

import threading
from collections.abc import Sequence

import numpy as np

from sketchdb.arrays import Hashes
from sketchdb.native.lanes import LANES
from sketchdb.sequences.chunk import Chunk
from sketchdb.sketches.buckets import MAX_HASH
from sketchdb.sketches.hash_kernel import sift_hashes
from sketchdb.sketches.methods import Hashing, Method
from sketchdb.sketches.sketch import Sketch

_per_thread = threading.local()


class Sketcher:
    """Builds the sketches of all the methods that share one way of hashing, from one pass."""

    def __init__(self, hashing: Hashing, methods: Sequence[Method]) -> None:
        self.hashing = hashing
        self.has_kmers = False
        self._growing = [_Growing(method) for method in methods]
        self._distinct_share = 1.0

    def absorb(self, chunk: Chunk) -> None:
        """Sketch a chunk, and merge the result with those of the others.

        Sorting costs far more than hashing, so the kernel passes on only the hashes within a
        reach. The reach of what was merged so far is always safe. A smaller one is guessed from
        the chunk's length and checked afterwards; where repeats or Ns made the guess too small,
        the chunk is hashed again. The result never depends on the guess.
        """
        waiting = self._growing
        while waiting and chunk.start < chunk.stop:
            distinct = (chunk.stop - chunk.start) * self._distinct_share
            safe = [growing.reach for growing in waiting]
            likely = [growing.buckets.likely_reach(distinct) for growing in waiting]
            reaches = list(map(min, safe, likely))
            candidates = Sketch.of(self._sift(chunk, waiting, reaches))
            failed = []
            for growing, reach, safe_reach in zip(waiting, reaches, safe, strict=True):
                part = candidates.cut(growing.buckets)
                if reach == safe_reach or growing.buckets.reach(part.hashes) <= reach:
                    growing.add(part)
                else:
                    failed.append(growing)
            if waiting := failed:
                self._distinct_share /= 4

    def finish(self) -> dict[Method, Sketch]:
        return {growing.method: growing.merge() for growing in self._growing}

    def _sift(self, chunk: Chunk, sketches: list["_Growing"], reaches: list[int]) -> Hashes:
        widest = [0, 0]
        for growing, reach in zip(sketches, reaches, strict=True):
            end = growing.buckets.keeps_largest
            widest[end] = max(widest[end], reach, 1)  # The kernel takes 0 for "not wanted".
        k, seed, canonical, _ = self.hashing
        low, high = map(np.uint64, widest)
        kept = _scratch(chunk.stop - chunk.start + LANES)
        start = chunk.start - (k - 1)
        found, kmers = sift_hashes(
            chunk.buffer, start, chunk.stop, k, seed, canonical, low, high, kept
        )
        if kmers:
            self.has_kmers = True
        return kept[:found]


class _Growing:
    """One method's sketch so far."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self.buckets = method.buckets
        self.reach = MAX_HASH
        self._parts: list[Sketch] = []
        self._unmerged = 0
        self._lock = threading.RLock()

    def add(self, part: Sketch) -> None:
        with self._lock:
            self._parts.append(part)
            self._unmerged += len(part)
            # Waiting until the parts outweigh the sketch keeps the cost of a large one n log n.
            if self._unmerged >= len(self._parts[0]):
                self.merge()

    def merge(self) -> Sketch:
        with self._lock:
            merged = Sketch.union(self._parts or [Sketch.of(np.empty(0, np.uint64))])
            merged = merged.cut(self.buckets)
            self._parts, self._unmerged = [merged], 0
            self.reach = self.buckets.reach(merged.hashes)
            return merged


def _scratch(size: int) -> Hashes:
    """This thread's buffer for the kernel's output. Only the pages that it writes cost memory."""
    if len(getattr(_per_thread, "buffer", ())) < size:
        _per_thread.buffer = np.empty(size, np.uint64)
    buffer: Hashes = _per_thread.buffer
    return buffer
