"""The one model behind every method: hash ranges that each keep a number of hashes from one end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from sketchdb.arrays import Flags, Floats, Hashes, Integers, arrow_table

MAX_HASH = 2**64 - 1
UNLIMITED = 2**62


@dataclass(frozen=True)
class Gaps:
    """The ranges outside a sketch's windows. Each starts at a bucket's bound, `low` or `high`."""

    low: Hashes
    high: Hashes
    from_low: Flags

    @classmethod
    def none(cls) -> "Gaps":
        return cls(np.empty(0, np.uint64), np.empty(0, np.uint64), np.empty(0, bool))

    @property
    def rest(self) -> float:
        """The share of all hashes that lie outside them."""
        return (2**64 - int((self.high - self.low).sum()) - len(self.low)) / 2**64

    @staticmethod
    def table(key: str, keys: ArrayLike, gaps: Sequence["Gaps"]) -> pa.Table:
        """The gaps of several sketches, with each sketch's key in a column of the name `key`."""
        return arrow_table(
            **{key: np.repeat(keys, [len(some.low) for some in gaps])},
            low=np.concatenate([some.low for some in gaps]),
            high=np.concatenate([some.high for some in gaps]),
            from_low=np.concatenate([some.from_low for some in gaps]),
        )


@dataclass(frozen=True)
class Buckets:
    """Adjacent ranges from hash 0 upwards, bounds included. Hashes above the last are not kept.

    The methods take hashes that are sorted and distinct.
    """

    low: Hashes
    high: Hashes
    capacity: Integers
    keeps_largest: bool
    elastic: bool = False  # Whether a full bucket may hold more than its capacity.

    @classmethod
    def single(cls, high: int, capacity: int) -> "Buckets":
        return cls(np.zeros(1, np.uint64), np.array([high], np.uint64), np.array([capacity]), False)

    @classmethod
    def growing(cls, least: int) -> "Buckets":
        return replace(cls.single(MAX_HASH, least), keeps_largest=True, elastic=True)

    @classmethod
    def equal(cls, number: int) -> "Buckets":
        """A hash h lies in bucket floor(h * number / 2^64), which keeps its smallest."""
        (width, spare), slots = divmod(2**64, number), np.arange(number, dtype=np.uint64)
        low = slots * np.uint64(width % 2**64) + (slots * spare + (number - 1)) // number
        return cls(low, np.roll(low, -1) - np.uint64(1), np.ones(number, np.int64), False)

    @classmethod
    def geometric(cls, capacities: list[int]) -> "Buckets":
        """`capacities[i - 1]` is that of the hashes with i - 1 leading zero bits, up to 64."""
        low = np.array([0] + [1 << bit for bit in range(64)], np.uint64)
        high = np.array([(1 << bit) - 1 for bit in range(65)], np.uint64)
        return cls(low, high, np.array(capacities[::-1]), True)

    @cached_property
    def limited(self) -> bool:
        """Whether each keeps a set number of hashes, so that one can push out another."""
        return bool(self.capacity.min() < UNLIMITED) and not self.elastic

    def table(self, **constants: int) -> pa.Table:
        number = len(self.low)
        return arrow_table(
            **{name: np.full(number, value) for name, value in constants.items()},
            bucket=np.arange(number),
            low=self.low,
            high=self.high,
            capacity=self.capacity,
            keeps_largest=np.full(number, self.keeps_largest),
        )

    def keep(self, hashes: Hashes) -> slice | Integers:
        """An index to the hashes that stay."""
        starts, stops = self._kept(hashes)
        if len(starts) == 1:
            return slice(starts[0], stops[0])
        sizes = stops - starts
        return np.asarray(np.repeat(stops - sizes.cumsum(), sizes) + np.arange(sizes.sum()))

    def gaps(self, hashes: Hashes) -> Gaps:
        depths = self._depths(hashes)
        cut = depths < self.high - self.low
        low, high, past = self.low[cut], self.high[cut], depths[cut] + 1
        low, high = (low, high - past) if self.keeps_largest else (low + past, high)
        from_low = np.full(len(low), self.keeps_largest)
        if self.high[-1] < MAX_HASH:
            low, high = np.append(low, self.high[-1] + 1), np.append(high, np.uint64(MAX_HASH))
            from_low = np.append(from_low, False)
        return Gaps(low, high, from_low)

    def reach(self, hashes: Hashes) -> int:
        """How far from its bucket's kept end a new hash may lie, at most, and still be kept."""
        return int(self._depths(hashes).max())

    def likely_reach(self, distinct: float) -> int:
        """A `reach` that about so many distinct random hashes are very unlikely to exceed."""
        reaches = np.minimum(self._ample * (2.0**64 / max(distinct, 1)), self._widths)
        return min(int(reaches.max()), MAX_HASH)

    def likely_size(self, distinct: float) -> float:
        """About how many of so many distinct random hashes stay."""
        return float(np.minimum(self._widths * (distinct / 2.0**64), self.capacity).sum())

    def can_be_cut_from(self, other: "Buckets") -> bool:
        """Whether `other` keeps every hash that these buckets keep, for any set."""
        if not other.limited:
            return bool(self.high[-1] <= other.high[-1])
        if self.keeps_largest != other.keeps_largest:
            return False
        if (self.capacity == 1).all() and not self.keeps_largest:  # A range's least is a part's.
            return bool(np.isin(self.high, other.high).all())
        return np.array_equal(self.high, other.high) and bool(
            (self.capacity <= other.capacity).all()
        )

    @cached_property
    def _widths(self) -> Floats:
        return np.nextafter((self.high - self.low).astype(np.float64), np.inf)

    @cached_property
    def _ample(self) -> Floats:
        """The capacity, six standard deviations more, and a share for repeated k-mers."""
        return np.asarray(1.15 * (self.capacity + 6 * np.sqrt(self.capacity) + 6))

    def _kept(self, hashes: Hashes) -> tuple[Integers, Integers]:
        starts, stops = hashes.searchsorted(self.low), hashes.searchsorted(self.high, "right")
        if self.elastic:
            return starts, stops
        if self.keeps_largest:
            return np.maximum(starts, stops - self.capacity), stops
        return starts, np.minimum(stops, starts + self.capacity)

    def _depths(self, hashes: Hashes) -> Hashes:
        """How far each bucket's window goes from the end that it keeps."""
        starts, stops = self._kept(hashes)
        full = stops - starts >= self.capacity
        depths = self.high - self.low
        if self.keeps_largest:
            depths[full] = self.high[full] - hashes[starts[full]]
        else:
            depths[full] = hashes[stops[full] - 1] - self.low[full]
        return depths
