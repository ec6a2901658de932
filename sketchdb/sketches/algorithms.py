"""The table of sketch algorithms and of the parameters that they take."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sketchdb.errors import UsageError
from sketchdb.sequences.chunk import MAX_K
from sketchdb.sketches.buckets import MAX_HASH, UNLIMITED, Buckets
from sketchdb.sketches.schemes import Scheme

Value = int | float | bool | str
MAX_STEP = 10**9

_MAX_SLOTS = 10**6
_MAX_STREAMED = 100_000  # These samples are kept in order one hash at a time.


@dataclass(frozen=True)
class Parameter:
    default: Value
    allowed: str
    accepts: Callable[[Any], bool]
    optional: bool = False  # Whether its default switches it off, and is left out of the spec.


@dataclass(frozen=True)
class Algorithm:
    parameters: dict[str, Parameter]
    scheme: Callable[..., Scheme]
    # The parameters of ever larger sketches, for the steps from 1 to MAX_STEP.
    at_step: Callable[[int], dict[str, Value]] | None = None
    nested: bool = False  # Whether each of those can be cut from the next.


def _whole(default: int, least: int, most: int, optional: bool = False) -> Parameter:
    allowed = f"a whole number from {least} to {most:,}"
    return Parameter(default, allowed, lambda value: least <= value <= most, optional)


def _bottomk(size: int, hip: bool) -> Scheme:
    if hip and size > _MAX_STREAMED:
        raise UsageError(f"hip=true takes a size of up to {_MAX_STREAMED:,}")
    return Scheme(Buckets.single(MAX_HASH, size), hip=hip)


def _frac(scaled: int, weighted: bool = False) -> Scheme:
    # The division is in floating point, as in sourmash.
    buckets = Buckets.single(min(int(2.0**64 / scaled), MAX_HASH), UNLIMITED)
    return Scheme(buckets, scaled=scaled, weighted=weighted)


def _amgh(alpha: float, gamma: float) -> Scheme:
    # In the authors' order of operations, so that a capacity near a whole number rounds as theirs.
    beta = alpha / (1 - alpha)
    sizes = (gamma * 2.0 ** min(beta * bucket, 128) for bucket in range(1, 66))
    return Scheme(Buckets.geometric([min(math.ceil(size), UNLIMITED) for size in sizes]))


def _slots(size: int, bits: int = 0, **kind: Any) -> Scheme:
    return Scheme(Buckets.equal(size), slots=size, bits=bits, **kind)


def _affirmative(b: int, alpha: float) -> Scheme:
    if b and alpha:
        raise UsageError("affirmative takes b or alpha, not both")
    return Scheme(Buckets.growing(b or 1), alpha=alpha)


def _by_size(step: int) -> dict[str, Value]:
    return {"size": step}


_BITS = _whole(0, 1, 32, optional=True)
_SCALED = _whole(1000, 1, 10**9)
_EVERYTHING = Buckets.single(MAX_HASH, UNLIMITED)

ALGORITHMS = {
    "bottomk": Algorithm(
        {
            "size": _whole(10_000, 1, 10**9),
            "hip": Parameter(False, "true or false", lambda _: True, optional=True),
        },
        _bottomk,
        _by_size,
        nested=True,
    ),
    "frac": Algorithm(
        {"scaled": _SCALED}, _frac, lambda step: {"scaled": MAX_STEP // step}, nested=True
    ),
    "mgh": Algorithm(
        {"b": _whole(90, 1, 10**9)},
        lambda b: Scheme(Buckets.geometric([b] * 65)),
        lambda step: {"b": step},
        nested=True,
    ),
    "amgh": Algorithm(
        {
            "alpha": Parameter(0.45, "a number between 0 and 1", lambda value: 0 < value < 1),
            "gamma": Parameter(1.0, "a number above 0, up to 1e9", lambda value: 0 < value <= 1e9),
        },
        _amgh,
        lambda step: {"gamma": step / 100},
        nested=True,
    ),
    "exact": Algorithm({}, lambda: Scheme(_EVERYTHING, scaled=1)),
    "kpartition": Algorithm({"size": _whole(1024, 1, _MAX_SLOTS), "bits": _BITS}, _slots, _by_size),
    "kmins": Algorithm(
        {"size": _whole(1000, 1, 100_000), "bits": _BITS},
        lambda size, bits: _slots(size, bits, rehashes=True),
        _by_size,
    ),
    "mod": Algorithm(
        {"m": _SCALED},
        lambda m: Scheme(_EVERYTHING, divisor=m, scaled=m),
        lambda step: {"m": MAX_STEP // step},
    ),
    "affirmative": Algorithm(
        {
            "b": _whole(0, 1, _MAX_STREAMED // 10, optional=True),
            "alpha": Parameter(
                0.0, "a number above 0, up to 0.7", lambda value: 0 < value <= 0.7, optional=True
            ),
        },
        _affirmative,
    ),
    "weighted": Algorithm({"scaled": _SCALED}, lambda scaled: _frac(scaled, weighted=True)),
    "hll": Algorithm(
        {"size": _whole(4096, 16, _MAX_SLOTS)}, lambda size: _slots(size, registers=True)
    ),
    "bloom": Algorithm(
        {"size": _whole(2**26, 64, 2**35), "probes": _whole(3, 1, 16)},
        lambda size, probes: Scheme(_EVERYTHING, bits=size, probes=probes),
    ),
}

# These decide a k-mer's hash. Sketches that differ in one of them are never compared.
HASHING = {
    "k": _whole(21, 1, MAX_K),
    "seed": _whole(42, 0, 2**32 - 1),
    "canonical": Parameter(True, "true or false", lambda _: True),
    "alphabet": Parameter("dna", "dna or protein", lambda value: value in ("dna", "protein")),
}


def implied(algorithm: str, values: dict[str, Value]) -> dict[str, Value]:
    """The values that follow from others."""
    more: dict[str, Value] = {}
    if algorithm == "affirmative" and not values.get("alpha") and not values.get("b"):
        more["b"] = 70
    if values.get("alphabet") == "protein":  # It has no other strand.
        more["canonical"] = False
    return more
