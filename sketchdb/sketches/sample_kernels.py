"""The kernels that take hashes one at a time."""

import numpy as np

from sketchdb.arrays import Bytes, Floats, Hashes, Integers
from sketchdb.native.jit import inline, kernel
from sketchdb.sketches.schemes import MIXERS, RANK_LIMIT

_F1, _F2 = MIXERS
_C1, _C2 = np.uint64(0x87C37B91114253D5), np.uint64(0x4CF5AD432745937F)
_STEP = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.uint64(1)
_UNIT = 2.0**-64


@inline
def _mix(x: np.uint64) -> np.uint64:
    x = (x ^ (x >> np.uint64(33))) * _F1
    x = (x ^ (x >> np.uint64(33))) * _F2
    return x ^ (x >> np.uint64(33))


@inline
def _rotate(x: np.uint64, bits: int) -> np.uint64:
    return (x << np.uint64(bits)) | (x >> np.uint64(64 - bits))


@inline
def _word(text: Bytes, start: int, stop: int) -> np.uint64:
    word = np.uint64(0)
    for at in range(start, min(start + 8, stop)):
        word |= np.uint64(text[at]) << np.uint64(8 * (at - start))
    return word


@kernel
def hash_items(text: Bytes, ends: Integers, seed: int, hashes: Hashes) -> None:
    """MurmurHash3_x64_128 of each item, as hash_kernel.py has it for k-mers."""
    start = 0
    for item in range(len(ends)):
        stop = ends[item]
        h1 = h2 = np.uint64(seed)
        for at in range(start, stop, 16):
            h1 ^= _rotate(_word(text, at, stop) * _C1, 31) * _C2
            if at + 16 <= stop:
                h1 = (_rotate(h1, 27) + h2) * np.uint64(5) + np.uint64(0x52DCE729)
            h2 ^= _rotate(_word(text, at + 8, stop) * _C2, 33) * _C1
            if at + 16 <= stop:
                h2 = (_rotate(h2, 31) + h1) * np.uint64(5) + np.uint64(0x38495AB5)
        h2 ^= np.uint64(stop - start)
        h1 = (h1 ^ np.uint64(stop - start)) + h2
        hashes[item] = _mix(h1) + _mix(h2 + h1)
        start = stop


@inline
def _exponential(bits: np.uint64) -> float:
    """-ln(1 - bits / 2^64), by arithmetic alone, since logarithms differ between machines."""
    halvings = 0
    while bits >> np.uint64(63):
        bits, halvings = bits << _ONE, halvings + 1
    z = bits * _UNIT / (2 - bits * _UNIT)
    series = 0.0
    for odd in range(35, 0, -2):
        series = series * z * z + 1 / odd
    return float(2 * z * series + halvings * 0.6931471805599453)


@kernel
def least_ranks(hashes: Hashes, counts: Integers, ranks: Integers, owners: Integers) -> None:
    """Lower each slot's rank to the least of any hash, and note the count of that hash.

    A hash has an independent exponential rank in every slot. They are drawn in rising order, as
    a Poisson process whose points fall into slots at random (Ertl's ProbMinHash), and so nearly
    every hash is finished after its first. `ranks` starts as the width of a slot, its unit.
    """
    size, limit = len(ranks), ranks[0]
    scale = limit / (RANK_LIMIT * size)
    for item in range(len(hashes)):
        state = hashes[item]
        time = _exponential(state)
        while time * scale < limit + 1:
            rank, state = int(time * scale), state + _STEP
            slot = int(_mix(state) % np.uint64(size))
            if rank < ranks[slot]:
                was_last = ranks[slot] == limit
                ranks[slot], owners[slot] = rank, counts[item]
                if was_last:
                    limit = _largest(ranks, slot, limit)
            elif rank == ranks[slot]:
                owners[slot] += counts[item]
            state += _STEP
            time += _exponential(_mix(state))


@inline
def _largest(ranks: Integers, start: int, bound: int) -> int:
    """It stops at `bound`, which is soon while many slots are empty."""
    largest = 0
    for step in range(len(ranks)):
        largest = max(largest, ranks[(start + step) % len(ranks)])
        if largest == bound:
            break
    return largest


@kernel
def sample_in_order(
    stream: Hashes,
    sample: Hashes,
    counts: Integers,
    size: int,
    least: int,
    alpha: float,
    grows: bool,
    hip: Floats,
) -> tuple[int, int]:
    """Keep the smallest of a stream, sorted; return the sample's size and how much was read.

    After the first `least`, a new value pushes out the largest. If the sample `grows`, one that
    is among the `least` smallest, or the smallest share `alpha`, pushes out none: Affirmative
    Sampling. `hip[0]` gains the inverse of each new value's chance. It stops when out of room.
    """
    for read in range(len(stream)):
        value = stream[read]
        if size >= least and value > sample[size - 1]:
            continue
        if size == len(sample):
            return size, read
        at, above = 0, size
        while at < above:
            middle = (at + above) >> 1
            at, above = (middle + 1, above) if sample[middle] < value else (at, middle)
        if at < size and sample[at] == value:
            counts[at] += 1
            continue
        hip[0] += 1.0 if size < least else 1 / (sample[size - 1] * _UNIT)
        if size < least or (grows and at < max(least, alpha * size)):
            size += 1
        for place in range(size - 1, at, -1):
            sample[place], counts[place] = sample[place - 1], counts[place - 1]
        sample[at], counts[at] = value, 1
    return size, len(stream)


@kernel
def set_bits(hashes: Hashes, words: Hashes, size: int, probes: int) -> None:
    """Put hashes into a Bloom filter, at the places that sql/estimators/bloom.sql looks at."""
    for item in range(len(hashes)):
        for probe in range(probes):
            bit = _mix(hashes[item] + np.uint64(probe) * _STEP) % np.uint64(size)
            words[bit >> np.uint64(6)] |= _ONE << (bit & np.uint64(63))


@kernel
def count_known(stream: Hashes, known: Hashes, table: Integers, counts: Integers) -> None:
    """Count how often each of `known` is in a stream. `table` is from `index_known`."""
    for item in range(len(stream)):
        at = _place(stream[item], known, table)
        if table[at] >= 0:
            counts[table[at]] += 1


@kernel
def index_known(known: Hashes, table: Integers) -> None:
    """Fill a table of -1, a power of two longer than `known`, with the positions in it."""
    for item in range(len(known)):
        table[_place(known[item], known, table)] = item


@inline
def _place(value: np.uint64, known: Hashes, table: Integers) -> int:
    at = int((value * _STEP) >> np.uint64(24)) & (len(table) - 1)
    while table[at] >= 0 and known[table[at]] != value:
        at = (at + 1) & (len(table) - 1)
    return at
