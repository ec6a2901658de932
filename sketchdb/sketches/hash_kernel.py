"""MurmurHash3_x64_128 of sixteen neighbouring k-mers at a time, for any k.

The kernel stands for this:

    for kmer in every k bases in a row:
        h = murmur3(min(kmer, reverse_complement(kmer)), seed)
        depth = rotate_left(h * multiplier, rotation)
        if depth <= low_reach or next_power_of_two_above(h) - 1 - h <= high_reach:
            keep(h)

No k-mer is built. Murmur reads its text as 8-byte words, and those are loaded straight from the
bases: forwards for one strand, backwards and complemented for the other.
"""

import numpy as np

from sketchdb.arrays import Bytes, Hashes
from sketchdb.native.jit import inline, kernel
from sketchdb.native.lanes import (
    LANES,
    Lanes,
    any_lane,
    complemented_words_at,
    lane_numbers,
    leading_zeros,
    other_strand_at,
    reversed_words_at,
    spread,
    store_where,
    where,
    words_at,
)
from sketchdb.native.scans import SPAN, count_bases
from sketchdb.sequences.chunk import RECORD_START

_ALL = np.uint64(2**64 - 1)
_C1, _C2 = np.uint64(0x87C37B91114253D5), np.uint64(0x4CF5AD432745937F)
_F1, _F2 = np.uint64(0xFF51AFD7ED558CCD), np.uint64(0xC4CEB9FE1A85EC53)


@inline
def _rotate(x: Lanes, bits: int) -> Lanes:
    return (x << bits) | (x >> (64 - bits))


@inline
def _finalise(x: Lanes) -> Lanes:
    x = (x ^ (x >> 33)) * _F1
    x = (x ^ (x >> 33)) * _F2
    return x ^ (x >> 33)


@inline
def _first_bytes(number: int) -> np.uint64:
    return _ALL if number >= 8 else ~(_ALL << np.uint64(8 * max(number, 0)))


@inline
def _reverse_sorts_first(bases: Bytes, at: int, k: int) -> Lanes:
    """The first half of a k-mer decides, and nearly always its first word."""
    wanted = ~_first_bytes(8 - k)
    forward = reversed_words_at(bases, at) & wanted
    reverse = complemented_words_at(bases, at + k - 8) & wanted
    flip, tied = reverse < forward, reverse == forward
    offset = 8
    while any_lane(tied) and 2 * offset < k:
        forward = reversed_words_at(bases, at + offset)
        reverse = complemented_words_at(bases, at + k - 8 - offset)
        flip, tied = flip | (tied & (reverse < forward)), tied & (reverse == forward)
        offset += 8
    return flip


@inline
def _word(bases: Bytes, at: int, k: int, offset: int, flip: Lanes) -> Lanes:
    reverse = other_strand_at(bases, at + k - 8 - offset)
    return where(flip, reverse, words_at(bases, at + offset))


@inline
def _murmur(bases: Bytes, at: int, k: int, seed: int, flip: Lanes) -> Lanes:
    h1 = h2 = spread(seed)
    offset = 0
    while offset + 16 <= k:
        h1 = h1 ^ (_rotate(_word(bases, at, k, offset, flip) * _C1, 31) * _C2)
        h1 = (_rotate(h1, 27) + h2) * 5 + 0x52DCE729
        h2 = h2 ^ (_rotate(_word(bases, at, k, offset + 8, flip) * _C2, 33) * _C1)
        h2 = (_rotate(h2, 31) + h1) * 5 + 0x38495AB5
        offset += 16
    tail = _word(bases, at, k, offset, flip) & _first_bytes(k - offset)
    h1 = h1 ^ (_rotate(tail * _C1, 31) * _C2) ^ k
    if offset + 8 < k:
        tail = _word(bases, at, k, offset + 8, flip) & _first_bytes(k - offset - 8)
        h2 = h2 ^ (_rotate(tail * _C2, 33) * _C1)
    h2 = h2 ^ k
    h1 = h1 + h2
    return _finalise(h1) + _finalise(h2 + h1)


@kernel
def sift_hashes(
    bases: Bytes,
    start: int,
    stop: int,
    hashing: tuple[int, int, bool, bool],
    sieve: tuple[np.uint64, int, np.uint64, np.uint64],
    kept: Hashes,
) -> tuple[int, int]:
    """Hash the k-mers of `bases[start:stop]`; return how many were kept and how many there were.

    `bases` needs SPAN spare bytes on both sides of that range, and `kept` a place for every
    k-mer and LANES more.
    """
    k, seed, canonical, protein = hashing
    multiplier, rotation, low_reach, high_reach = sieve
    scrambles = multiplier != 1 or rotation != 0
    found = kmers = 0
    while start + k <= stop:
        end = start
        while protein and end < stop and bases[end] != RECORD_START:
            end += 1
        run = 0 if protein else SPAN
        while run == SPAN and end < stop:
            run = count_bases(bases, end)
            end += run
        last = min(end, stop) - k
        kmers += max(0, last + 1 - start)
        for at in range(start, last + 1, LANES):
            flip = _reverse_sorts_first(bases, at, k) if canonical else spread(0)
            hashes = _murmur(bases, at, k, seed, flip)
            depths = hashes
            if scrambles:
                depths = hashes * multiplier
                depths = (depths << rotation) | (depths >> (-rotation & 63))
            keep = depths <= low_reach
            if high_reach:
                top = spread(_ALL) >> leading_zeros(hashes | 1)
                keep = keep | ((top ^ hashes) <= high_reach)
            if any_lane(keep):
                found += store_where(kept, found, hashes, keep & (lane_numbers() <= last - at))
        start = end + 1
    return found, kmers
