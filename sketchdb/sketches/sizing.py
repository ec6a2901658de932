"""From a wanted number of hashes to a method's parameters, and from a genome's size to k."""

import math
from bisect import bisect_left

from sketchdb.sketches.algorithms import ALGORITHMS, MAX_STEP
from sketchdb.sketches.methods import Hashing, Method, Request

BYTES_PER_HASH = 8
CHANCE_LIMIT = 0.01
LARGEST_CHOSEN_K = 31

# The variance of a distance d from m hashes is (e^(kd) - 1) / (m k²), and least where kd is this.
_BEST_KD = 1.5936
_LETTERS = {"dna": 4.0, "protein": 20.0}


def resized(method: Method, hashes: float, kmers: float, at_most: bool = False) -> Method:
    """The smallest method of this kind that keeps so many of `kmers` k-mers, or all of them.

    With `at_most`, it is one step smaller if it would keep more. A kind that has no size
    to choose becomes `bottomk`.
    """
    algorithm = method.algorithm if ALGORITHMS[method.algorithm].at_step else "bottomk"
    at_step = ALGORITHMS[algorithm].at_step
    assert at_step

    def variant(step: int) -> Method:
        return Request(algorithm, at_step(step)).complete(method)

    def size(step: int) -> float:
        return round(variant(step).scheme.likely_size(kmers), 3)

    if "size" in at_step(1):
        return variant(min(MAX_STEP, math.ceil(hashes)))
    step = bisect_left(range(MAX_STEP), min(hashes, math.floor(kmers)), lo=1, key=size)
    return variant(step - 1 if at_most and step > 1 and size(step) > hashes else step)


def chance(kmers: float, hashing: Hashing) -> float:
    """How likely it is that a genome of so many k-mers holds a given k-mer by chance."""
    return -math.expm1(-kmers * (1 + hashing.canonical) * _LETTERS[hashing.alphabet] ** -hashing.k)


def smallest_safe_k(kmers: float, like: Hashing, distance: float = 0) -> int:
    """The least k at which chance explains at most 1% of the k-mers shared at this distance."""
    for k in range(1, LARGEST_CHOSEN_K):
        if chance(kmers, like._replace(k=k)) <= CHANCE_LIMIT * math.exp(-k * distance):
            return k
    return LARGEST_CHOSEN_K


def best_k(kmers: float, like: Hashing, distance: float) -> int:
    """The k that measures this distance most precisely, among those that are safe from chance."""
    precise = round(min(LARGEST_CHOSEN_K, _BEST_KD / distance if distance else math.inf))
    return max(precise, smallest_safe_k(kmers, like, distance))


def chance_warning(hashing: Hashing, length: float) -> str | None:
    """`length` is that of the largest genome."""
    likelihood = chance(length, hashing)
    if likelihood <= CHANCE_LIMIT:
        return None
    better = smallest_safe_k(length, hashing)
    return (
        f"at k={hashing.k}, the largest genome holds {likelihood:.0%} of all k-mers by chance, "
        f"which makes distances too small; use -k {better} or more"
    )
