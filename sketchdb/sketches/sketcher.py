"""Chunks of one genome to hashes, for the collectors that can share one pass of the kernel."""

import threading
from collections.abc import Sequence

import numpy as np

from sketchdb.arrays import Hashes
from sketchdb.native.lanes import LANES
from sketchdb.sequences.chunk import Chunk, Items
from sketchdb.sketches.collectors import Candidates, Collector
from sketchdb.sketches.hash_kernel import sift_hashes
from sketchdb.sketches.methods import Hashing
from sketchdb.sketches.sample_kernels import hash_items

_per_thread = threading.local()


class Sketcher:
    def __init__(self, hashing: Hashing, collectors: Sequence[Collector]) -> None:
        self.hashing = hashing
        self.has_kmers = False
        self.ordered = collectors[0].ordered
        self._collectors = collectors
        self._sieves = {collector: collector.scheme.sieve for collector in collectors}
        self._distinct_share = 1.0

    @classmethod
    def group(cls, collectors: Sequence[tuple[Hashing, Collector]]) -> list["Sketcher"]:
        groups: dict[tuple[Hashing, object], list[Collector]] = {}
        for hashing, collector in collectors:
            alike = type(collector), collector.scheme.sieve[:2]
            groups.setdefault((hashing, alike), []).append(collector)
        return [cls(hashing, members) for (hashing, _), members in groups.items()]

    def absorb(self, chunk: Chunk | Items) -> None:
        """Sorting costs far more than hashing, so the kernel passes on only the hashes in reach.

        A collector's own reach is always safe. A smaller one is guessed from the chunk's length
        and checked afterwards; where repeats or Ns made the guess too small, the chunk is hashed
        again. The result never depends on the guess.
        """
        waiting = self._collectors
        if isinstance(chunk, Items):
            candidates = Candidates(np.empty(len(chunk.ends), np.uint64))
            hash_items(chunk.text, chunk.ends, self.hashing.seed, candidates.stream)
            self.has_kmers = True
            for collector in waiting:
                collector.take(candidates, None)
            return
        while waiting and chunk.start < chunk.stop:
            distinct = (chunk.stop - chunk.start) * self._distinct_share
            safe = [collector.reach for collector in waiting]
            reaches = list(map(min, safe, (each.likely_reach(distinct) for each in waiting)))
            candidates = Candidates(self._sift(chunk, waiting, reaches))
            waiting = [
                collector
                for collector, reach, bound in zip(waiting, reaches, safe, strict=True)
                if not collector.take(candidates, None if reach == bound else reach)
            ]
            if waiting:
                self._distinct_share /= 4

    def _sift(self, chunk: Chunk, collectors: Sequence[Collector], reaches: list[int]) -> Hashes:
        widest = [0, 0]
        for collector, reach in zip(collectors, reaches, strict=True):
            multiplier, rotation, end = self._sieves[collector]
            widest[end] = max(widest[end], reach, 1)  # The kernel takes 0 for "not wanted".
        k, seed, canonical, alphabet = self.hashing
        kept = _scratch(chunk.stop - chunk.start + LANES)
        found, kmers = sift_hashes(
            chunk.buffer,
            chunk.start - (k - 1),
            chunk.stop,
            (k, seed, canonical, alphabet == "protein"),
            (np.uint64(multiplier), rotation, np.uint64(widest[0]), np.uint64(widest[1])),
            kept,
        )
        if kmers:
            self.has_kmers = True
        return kept[:found]


def _scratch(size: int) -> Hashes:
    """This thread's buffer for the kernel's output. Only the pages that it writes cost memory."""
    if len(getattr(_per_thread, "buffer", ())) < size:
        _per_thread.buffer = np.empty(size, np.uint64)
    buffer: Hashes = _per_thread.buffer
    return buffer
