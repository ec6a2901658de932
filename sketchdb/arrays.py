"""Array types, and Arrow tables made without `pyarrow.array`, which imports pandas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Hashes = NDArray[np.uint64]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def arrow_table(**columns: NDArray[Any] | Sequence[str]) -> pa.Table:
    """A table of numpy arrays and lists of text."""
    return pa.Table.from_arrays([_column(values) for values in columns.values()], list(columns))


def _column(values: NDArray[Any] | Sequence[str]) -> pa.Array:
    if isinstance(values, np.ndarray):
        kind = pa.from_numpy_dtype(values.dtype)
        data = np.packbits(values, bitorder="little") if values.dtype == bool else values
        buffers = [np.ascontiguousarray(data)]
    else:
        kind = pa.large_string()
        encoded = [text.encode() for text in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
        buffers = [offsets, np.frombuffer(b"".join(encoded), np.uint8)]
    return pa.Array.from_buffers(kind, len(values), [None, *map(pa.py_buffer, buffers)])
