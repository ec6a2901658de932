"""How many hashes a wanted error in the Jaccard index takes."""

import math
from statistics import NormalDist

import numpy as np
import pyarrow as pa

from sketchdb.arrays import arrow_table
from sketchdb.errors import UsageError, check_share
from sketchdb.sketches.algorithms import ALGORITHMS
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sizing import BYTES_PER_HASH, resized

_SMALLEST_ERROR = 1e-4


def plan(
    error: float = 0.01, confidence: float = 0.95, *, genome_size: int = 5_000_000, genomes: int = 1
) -> pa.Table:
    """For each bound and method, the sketch that keeps any Jaccard estimate within `error`."""
    check_share("the error", error)
    check_share("the confidence", confidence)
    if error < _SMALLEST_ERROR:
        raise UsageError(f"for an error below {_SMALLEST_ERROR}, use the method exact")
    if not (1 <= genome_size <= 10**12 and 1 <= genomes <= 10**9):
        raise UsageError("the genome size and the number of genomes must be at least 1")
    log_odds = math.log(2 / (1 - confidence))
    bounds = {
        "binomial": binomial_size(error, confidence),
        "hoeffding": math.ceil(log_odds / (2 * error**2)),
        "chernoff": math.ceil(2 * log_odds / error**2),
    }
    rows = [
        (bound, needed, resized(Method.parse(name), needed, genome_size))
        for bound, needed in bounds.items()
        for name, algorithm in ALGORITHMS.items()
        if algorithm.at_step
        and ("size" not in algorithm.parameters or algorithm.parameters["size"].accepts(needed))
    ]
    kept = np.array([round(method.scheme.likely_size(genome_size)) for _, _, method in rows])
    return arrow_table(
        bound=[bound for bound, _, _ in rows],
        needed=np.array([needed for _, needed, _ in rows]),
        method=[str(method).removesuffix(",k=21") for _, _, method in rows],
        hashes=kept,
        bytes=kept * BYTES_PER_HASH * genomes,
    )


def binomial_size(error: float, confidence: float) -> int:
    """The least n for which P(|X/n - J| < error) >= confidence, for X binomial and every J.

    The probability is lowest where an end of the interval just misses a count, near J = 1/2.
    """
    from scipy.special import bdtr

    normal = (NormalDist().inv_cdf((1 + confidence) / 2) / (2 * error)) ** 2
    first = max(1, math.floor(normal - 2 / error))
    while True:
        n = np.arange(first, first + 1024)[:, None]
        missed = np.floor(n * (0.5 - error)).astype(int) + np.arange(-8, 9)
        missed = missed.clip(0, np.floor(n * (1 - error)).astype(int))
        jaccard = (missed / n + error).clip(0, 1)
        last = np.minimum(n, missed + np.ceil((2 * error * n).round(9)).astype(int) - 1)
        enough = (bdtr(last, n, jaccard) - bdtr(missed, n, jaccard)).min(axis=1) >= confidence
        if enough.any():
            return first + int(enough.argmax())
        first += 1024
