"""The table of sketch algorithms and of the parameters that they take."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sketchdb.sequences.chunk import MAX_K
from sketchdb.sketches.buckets import MAX_HASH, UNLIMITED, Buckets

Value = int | float | bool | str
MAX_STEP = 10**9


@dataclass(frozen=True)
class Parameter:
    default: Value
    allowed: str
    accepts: Callable[[Any], bool]


@dataclass(frozen=True)
class Algorithm:
    parameters: dict[str, Parameter]
    buckets: Callable[..., Buckets]
    # The parameters of ever larger sketches, for the steps from 1 to MAX_STEP.
    at_step: Callable[[int], dict[str, Value]] | None = None


def _whole(default: int, least: int, most: int) -> Parameter:
    allowed = f"a whole number from {least} to {most:,}"
    return Parameter(default, allowed, lambda value: least <= value <= most)


def _frac(scaled: int) -> Buckets:
    # The division is in floating point, as in sourmash.
    return Buckets.single(min(int(2.0**64 / scaled), MAX_HASH), UNLIMITED)


def _amgh(alpha: float, gamma: float) -> Buckets:
    # In the authors' order of operations, so that a capacity near a whole number rounds as theirs.
    beta = alpha / (1 - alpha)
    sizes = (gamma * 2.0 ** min(beta * bucket, 128) for bucket in range(1, 66))
    return Buckets.geometric([min(math.ceil(size), UNLIMITED) for size in sizes])


ALGORITHMS = {
    "bottomk": Algorithm(
        {"size": _whole(10_000, 1, 10**9)},
        lambda size: Buckets.single(MAX_HASH, size),
        lambda step: {"size": step},
    ),
    "frac": Algorithm(
        {"scaled": _whole(1000, 1, 10**9)}, _frac, lambda step: {"scaled": MAX_STEP // step}
    ),
    "mgh": Algorithm(
        {"b": _whole(90, 1, 10**9)}, lambda b: Buckets.geometric([b] * 65), lambda step: {"b": step}
    ),
    "amgh": Algorithm(
        {
            "alpha": Parameter(0.45, "a number between 0 and 1", lambda value: 0 < value < 1),
            "gamma": Parameter(1.0, "a number above 0, up to 1e9", lambda value: 0 < value <= 1e9),
        },
        _amgh,
        lambda step: {"gamma": step / 100},
    ),
    "exact": Algorithm({}, lambda: Buckets.single(MAX_HASH, UNLIMITED)),
}

# These decide a k-mer's hash. Sketches that differ in one of them are never compared.
HASHING = {
    "k": _whole(21, 1, MAX_K),
    "seed": _whole(42, 0, 2**32 - 1),
    "canonical": Parameter(True, "true or false", lambda _: True),
    "alphabet": Parameter("dna", "dna", lambda value: value == "dna"),
}
