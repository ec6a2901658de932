"""A sketch while it is being made. Any number of threads may feed one that is not `ordered`."""

import threading
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from sketchdb.arrays import Hashes
from sketchdb.errors import UsageError
from sketchdb.sketches import sample_kernels as kernels
from sketchdb.sketches import tally
from sketchdb.sketches.buckets import MAX_HASH
from sketchdb.sketches.methods import Method
from sketchdb.sketches.schemes import Scheme
from sketchdb.sketches.sketch import Sketch


class Candidates:
    """Hashes in the order of the input. They are sorted once, if any collector wants that."""

    def __init__(self, stream: Hashes) -> None:
        self.stream = stream

    @cached_property
    def sketch(self) -> Sketch:
        return Sketch.of(self.stream)


class Collector(ABC):
    """It is given at least the hashes that its scheme's sieve lets through at its `reach`."""

    ordered = False
    weight = 0  # The memory that it takes beyond its sketch, in hashes.

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self.reach = scheme.reach(np.empty(0, np.uint64))
        self._lock = threading.RLock()

    def likely_reach(self, distinct: float) -> int:
        """A smaller reach to try first, on about so many distinct hashes."""
        return MAX_HASH

    @abstractmethod
    def take(self, candidates: Candidates, guess: int | None) -> bool:
        """False if the candidates were sieved at a `guess` that turns out too small."""

    @abstractmethod
    def finish(self) -> Sketch: ...


def collector_for(method: Method, min_count: int = 1) -> Collector:
    scheme = method.scheme
    if scheme.ordered:
        if min_count > 1:
            raise UsageError(f"{method} follows the order of the input, which --min-count loses")
        return _InOrder(scheme)
    inner = _Filter(scheme) if scheme.probes else _Merging(scheme)
    return _Counting(inner, min_count) if min_count > 1 or scheme.weighted else inner


class _Merging(Collector):
    """Sketches each chunk on its own, and merges the results."""

    def __init__(self, scheme: Scheme) -> None:
        super().__init__(scheme)
        self._parts: list[Sketch] = []
        self._unmerged = 0

    def likely_reach(self, distinct: float) -> int:
        return self.scheme.likely_reach(distinct)

    def take(self, candidates: Candidates, guess: int | None) -> bool:
        part = _select(self.scheme, candidates.sketch)
        if guess is not None and self.scheme.reach(part.hashes) > guess:
            return False
        with self._lock:
            self._parts.append(part)
            self._unmerged += len(part)
            # Waiting until the parts outweigh the sketch keeps the cost of a large one n log n.
            if self._unmerged >= len(self._parts[0]):
                self._merge()
        return True

    def finish(self) -> Sketch:
        return self.scheme.shrink(self._merge())

    def _merge(self) -> Sketch:
        if len(self._parts) != 1:
            self._parts = [self.scheme.cut(Sketch.union(self._parts))]
        if self._unmerged:
            self.reach, self._unmerged = self.scheme.reach(self._parts[0].hashes), 0
        return self._parts[0]


def _select(scheme: Scheme, sketch: Sketch) -> Sketch:
    """What the scheme keeps of some k-mers' hashes."""
    if not scheme.rehashes:
        return scheme.cut(sketch)
    stretch = 4 if scheme.slots <= 4 else 1  # The kernel's ranks are signed.
    width = 2**64 // scheme.slots // stretch - 1
    ranks, counts = np.full(scheme.slots, width), np.zeros(scheme.slots, np.int64)
    kernels.least_ranks(sketch.hashes, sketch.counts, ranks, counts)
    rows = scheme.buckets.low + ranks.astype(np.uint64) * np.uint64(stretch)
    return Sketch(rows[counts > 0], counts[counts > 0])


class _Filter(Collector):
    def __init__(self, scheme: Scheme) -> None:
        super().__init__(scheme)
        self._words = np.zeros(-(-scheme.bits // 64), np.uint64)

    def take(self, candidates: Candidates, guess: int | None) -> bool:
        with self._lock:
            kernels.set_bits(candidates.stream, self._words, self.scheme.bits, self.scheme.probes)
        return True

    def finish(self) -> Sketch:
        used = np.flatnonzero(self._words)
        return Sketch(used.astype(np.uint64), self._words[used].view(np.int64), counted=False)


class _InOrder(Collector):
    """The kernel keeps the smallest values, so an affirmative sample's are inverted."""

    ordered = True

    def __init__(self, scheme: Scheme) -> None:
        super().__init__(scheme)
        self._invert = np.uint64(MAX_HASH * scheme.buckets.elastic)
        self._least = int(scheme.buckets.capacity[0])
        self._sample, self._counts = np.empty(1024, np.uint64), np.empty(1024, np.int64)
        self._size, self._hip = 0, np.zeros(1)

    def take(self, candidates: Candidates, guess: int | None) -> bool:
        stream, scheme = candidates.stream ^ self._invert, self.scheme
        while len(stream):
            if self._size == len(self._sample):
                self._sample, self._counts = np.tile(self._sample, 2), np.tile(self._counts, 2)
            state = self._sample, self._counts, self._size, self._least
            self._size, read = kernels.sample_in_order(
                stream, *state, float(scheme.alpha), scheme.buckets.elastic, self._hip
            )
            stream = stream[read:]
        if self._size >= self._least:
            self.reach = min(int(self._sample[self._size - 1]) + 1, MAX_HASH)
        return True

    def finish(self) -> Sketch:
        hashes = self._sample[: self._size] ^ self._invert
        order = hashes.argsort()
        return Sketch(hashes[order], self._counts[order], hip=float(self._hip[0]))


class _Counting(Collector):
    """Counts every hash that could be kept, and passes them on when the counts are final."""

    def __init__(self, inner: Collector, min_count: int) -> None:
        super().__init__(inner.scheme)
        self._inner, self._min_count = inner, min_count
        self._parts: list[Sketch] = []
        self._spill = tally.Spill()

    def take(self, candidates: Candidates, guess: int | None) -> bool:
        part = candidates.sketch
        with self._lock:
            self._parts.append(part)
            if sum(map(len, self._parts[1:])) >= len(self._parts[0]) / 2:
                self._merge()
        return True

    def finish(self) -> Sketch:
        for part in self._spill.merged_with(Sketch.union(self._parts)):
            frequent = self._frequent(part)
            candidates = Candidates(frequent.hashes)
            candidates.sketch = frequent
            self._inner.take(candidates, None)
        return self._inner.finish()

    def _merge(self) -> None:
        counted = Sketch.union(self._parts)
        if self.scheme.buckets.limited:
            # Counts only grow, so these hashes stay frequent, and bound which others matter.
            kept = _select(self.scheme, self._frequent(counted))
            self.reach = min(self.reach, self.scheme.reach(kept.hashes))
        if self.reach < MAX_HASH:
            counted = counted.take(
                np.flatnonzero(self.scheme.sieve.depths(counted.hashes) <= self.reach)
            )
        self._parts = [counted]
        if len(counted) > tally.HELD_HASHES:
            self._spill.write(self._parts.pop())

    def _frequent(self, sketch: Sketch) -> Sketch:
        return sketch.take(np.flatnonzero(sketch.counts >= self._min_count))


class Lookout(Collector):
    """Counts given hashes, such as a database's, and ignores all others."""

    def __init__(self, known: "KnownHashes") -> None:
        super().__init__(known.scheme)
        self.reach, self._known = known.reach, known
        self._counts = np.zeros(len(known.hashes), np.int64)
        self.weight = len(known.hashes)

    def take(self, candidates: Candidates, guess: int | None) -> bool:
        with self._lock:
            known = self._known
            kernels.count_known(candidates.stream, known.hashes, known.table, self._counts)
        return True

    def finish(self) -> Sketch:
        seen = np.flatnonzero(self._counts)
        return Sketch(self._known.hashes[seen], self._counts[seen])


class KnownHashes:
    """Distinct, sorted hashes in a hash table, and a reach that takes in all of them."""

    def __init__(self, hashes: Hashes, scheme: Scheme) -> None:
        self.hashes, self.scheme = hashes, scheme
        self.reach = int(scheme.sieve.depths(hashes).max(initial=0))
        self.table = np.full(2 << len(hashes).bit_length(), -1)
        kernels.index_known(hashes, self.table)
