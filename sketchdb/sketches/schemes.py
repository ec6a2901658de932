"""What a method keeps of a set of hashes: its buckets, and the few ways to depart from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from sketchdb.arrays import Hashes
from sketchdb.sketches.buckets import MAX_HASH, Buckets, Gaps
from sketchdb.sketches.sketch import Sketch

# What a stored row is. docs/file-format.md has the encodings.
Form = Literal["hashes", "ranks", "fingerprints", "registers", "filter"]

RANK_LIMIT = 32  # A rank is exponential with mean 1, so one in 10^14 is larger.
MIXERS = np.uint64(0xFF51AFD7ED558CCD), np.uint64(0xC4CEB9FE1A85EC53)  # Murmur's.

_POWERS_OF_TWO = np.uint64(1) << np.arange(64, dtype=np.uint64)


class Sieve(NamedTuple):
    """Turns a hash into its depth, how far it lies from being kept: multiply, then rotate left.

    With `geometric`, the depth is instead the distance to the top of its power of two.
    """

    multiplier: int = 1
    rotation: int = 0
    geometric: bool = False

    def depths(self, hashes: Hashes) -> Hashes:
        if self.geometric:
            tops = np.append(np.uint64(0), 2 * (_POWERS_OF_TWO - np.uint64(1)) + np.uint64(1))
            return np.asarray(tops[tops.searchsorted(hashes)] - hashes)
        product, left = hashes * np.uint64(self.multiplier), np.uint64(self.rotation)
        return np.asarray(product << left | product >> (np.uint64(64) - left))


@dataclass(frozen=True)
class Scheme:
    buckets: Buckets
    slots: int = 0  # The number of buckets, if they are equal and keep one hash each.
    rehashes: bool = False  # Whether each k-mer has a rank of its own in every slot.
    bits: int = 0  # How many stand for a slot's minimum, if not all; or the size of a filter.
    registers: bool = False  # Whether a slot keeps only its minimum's leading zeros.
    probes: int = 0  # The bits that a k-mer sets in a Bloom filter.
    divisor: int = 1  # Only its multiples are kept.
    weighted: bool = False  # Whether a count of c stretches the last bucket c times.
    alpha: float = 0  # The share of an affirmative sample whose records make it grow.
    hip: bool = False
    scaled: int = 0  # n, if one hash in n is sampled whatever the genome.

    @property
    def form(self) -> Form:
        if self.probes:
            return "filter"
        if self.registers:
            return "registers"
        if self.bits:
            return "fingerprints"
        return "ranks" if self.rehashes else "hashes"

    @property
    def has_windows(self) -> bool:
        """Whether it can be compared with other methods."""
        return self.form == "hashes" and self.divisor == 1

    @property
    def has_counts(self) -> bool:
        return self.form in ("hashes", "ranks")

    @property
    def ordered(self) -> bool:
        return self.hip or self.buckets.elastic

    @property
    def density(self) -> int:
        """How many points a k-mer would scatter over all hashes."""
        return RANK_LIMIT * self.slots if self.rehashes else 1

    @property
    def unmergeable(self) -> str | None:
        """Why two sketches do not give that of the union."""
        if self.ordered:
            return "it depends on the order of the input"
        if self.weighted:
            return "it has lost the counts of the k-mers that it did not keep"
        if self.form == "fingerprints":
            return "its few bits do not tell which of two minima is the smaller"
        return None

    @property
    def sieve(self) -> Sieve:
        if self.buckets.elastic:
            return Sieve(MAX_HASH)  # Negates.
        if self.divisor > 1:
            # Dividing by the odd part and then by the twos leaves only multiples small.
            twos = (self.divisor & -self.divisor).bit_length() - 1
            return Sieve(pow(self.divisor >> twos, -1, 2**64), -twos % 64)
        if self.slots and not self.rehashes:
            return Sieve(self.slots)  # The overflow is the slot, and the rest the place in it.
        return Sieve(geometric=self.buckets.keeps_largest)

    def reach(self, hashes: Hashes) -> int:
        """The greatest depth at which a new hash could still change a sketch that has these."""
        if self.weighted or self.probes:
            return MAX_HASH
        if self.slots:
            depth = (self.buckets.reach(hashes) + 2) * self.slots * self.density
            return min(depth + (depth >> 40), MAX_HASH)  # Ranks are rounded in floating point.
        return self.buckets.reach(hashes) // self.divisor

    def likely_reach(self, distinct: float) -> int:
        """A `reach` that about so many distinct random hashes are very unlikely to exceed."""
        if self.slots:
            needed = 1.15 * self.slots * (math.log(self.slots) + 8)
            return min(int(needed * 2.0**64 / max(distinct, 1)), MAX_HASH)
        return self.buckets.likely_reach(distinct) if self.buckets.limited else MAX_HASH

    def likely_size(self, distinct: float) -> float:
        """About how many rows so many distinct k-mers give."""
        if self.probes:
            return self.bits / 64
        if self.slots:
            return self.slots * (1 if self.rehashes else -math.expm1(-distinct / self.slots))
        return self.buckets.likely_size(distinct) / self.divisor

    def cut(self, sketch: Sketch) -> Sketch:
        """What stays of hashes, or of ranks, with all their bits."""
        if self.divisor > 1:
            return sketch.take(np.flatnonzero(sketch.hashes % np.uint64(self.divisor) == 0))
        if self.weighted:
            least = sketch.hashes // sketch.counts.astype(np.uint64)
            return sketch.take(np.flatnonzero(least <= self.buckets.high[-1]))
        return sketch.take(self.buckets.keep(sketch.hashes))

    def shrink(self, sketch: Sketch) -> Sketch:
        """A finished sketch in the form in which it is stored."""
        if self.form not in ("fingerprints", "registers"):
            return sketch
        slots = self.buckets.high.searchsorted(sketch.hashes).astype(np.uint64)
        ones = np.ones(len(sketch), np.int64)
        if self.registers:
            lengths = _POWERS_OF_TWO.searchsorted(sketch.hashes * np.uint64(self.slots), "right")
            values = np.minimum(65 - lengths, 63).astype(np.uint64)
            return Sketch(slots << np.uint64(6) | values, ones, counted=False)
        mixed = (sketch.hashes ^ sketch.hashes >> np.uint64(33)) * MIXERS[0]
        rows = slots << np.uint64(self.bits) | mixed >> np.uint64(64 - self.bits)
        return Sketch(rows, ones, counted=False, share=self.buckets.gaps(sketch.hashes).rest)

    def merge(self, sketches: Sequence[Sketch]) -> Sketch:
        """Stored sketches to that of their union, unless `unmergeable` says otherwise."""
        if self.probes:
            return Sketch.union(sketches, np.bitwise_or)
        merged = Sketch.union(sketches)
        if not self.registers:
            return self.cut(merged)
        slots = merged.hashes >> np.uint64(6)
        largest = merged.take(np.flatnonzero(np.diff(slots, append=np.uint64(self.slots))))
        return replace(largest, counts=np.ones(len(largest), np.int64))

    def inside(self, sketch: Sketch) -> Sketch:
        """Without the hashes that only their counts keep, which lie outside the windows."""
        return sketch.take(self.buckets.keep(sketch.hashes)) if self.weighted else sketch

    def gaps(self, sketch: Sketch) -> Gaps:
        return self.buckets.gaps(sketch.hashes) if self.has_counts else Gaps.none()

    def share(self, sketch: Sketch, gaps: Gaps) -> float:
        """Of all hashes, the share inside the windows; of a filter's bits, the share set."""
        if self.probes:
            return int(np.bitwise_count(sketch.counts.view(np.uint64)).sum()) / self.bits
        if self.registers:
            depths = 0.5 ** (sketch.hashes & np.uint64(63))
            return float(depths.sum() + (self.slots - len(sketch))) / self.slots
        return gaps.rest if sketch.share is None else sketch.share

    def fault(self, sketch: Sketch) -> str | None:
        """Why no set could give this sketch, whose hashes are sorted."""
        hashes = sketch.hashes
        if (hashes[1:] == hashes[:-1]).any():
            return "a hash occurs twice"
        if self.form != "filter" and (sketch.counts < 1).any():
            return "a count is below 1"
        if self.has_counts:
            return None if self.cut(sketch) is sketch else "it has hashes that its method drops"
        if self.form == "fingerprints" and sketch.share is None:
            return "it lacks its share"
        places = hashes >> np.uint64({"filter": 0, "registers": 6}.get(self.form, self.bits))
        outside = (places >= (self.slots or -(-self.bits // 64))).any()
        return "its rows do not fit its size" if outside or (np.diff(places) == 0).any() else None

    def can_be_cut_from(self, other: "Scheme") -> bool:
        """Whether `other` keeps everything that this scheme keeps, for any set."""
        if self.form != "hashes" or other.form != "hashes" or self.ordered or other.buckets.elastic:
            return False
        if self.divisor % other.divisor:
            return False
        if self.weighted and not other.weighted:
            return other.scaled == 1
        return self.buckets.can_be_cut_from(other.buckets)
