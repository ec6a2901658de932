"""Sketches and methods as the rows of the tables in sql/schema.sql."""

import math
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from sketchdb.arrays import arrow_table
from sketchdb.sketches.buckets import Gaps
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch

# What follows from a method's spec, and is stored so that SQL can use it.
SCHEME_COLUMNS = ("form", "scaled", "slots", "bits", "probes", "density")


def method_row(method: Method) -> list[object]:
    scheme = method.scheme
    facts = (getattr(scheme, column) for column in (*SCHEME_COLUMNS, "weighted"))
    return [method.spec, method.algorithm, *method.hashing, *facts, int(scheme.buckets.high[-1])]


def describe(
    keys: NDArray[np.int32], methods: Sequence[Method], sketches: Sequence[Sketch]
) -> tuple[pa.Table, pa.Table]:
    """The columns of `_sketches` that the hashes decide, with -1 or NaN for NULL; and `_gaps`."""
    facts, all_gaps = [], []
    for method, sketch in zip(methods, sketches, strict=True):
        scheme = method.scheme
        inside, gaps = scheme.inside(sketch), scheme.gaps(sketch)
        all_gaps.append(Gaps.none() if scheme.slots else gaps)
        total = inside.counts.sum() if sketch.counted else -1
        checksum = np.bitwise_xor.reduce(sketch.hashes ^ sketch.counts.view(np.uint64))
        hip = math.nan if sketch.hip is None else sketch.hip
        facts.append((len(sketch), len(inside), total, scheme.share(sketch, gaps), hip, checksum))
    names = ("size", "inside", "total", "share", "hip", "checksum")
    columns = {name: np.array(values) for name, *values in zip(names, *facts, strict=True)}
    return arrow_table(sketch_id=keys, **columns), Gaps.table("sketch_id", keys, all_gaps)
