"""What the readers of other tools' sketches have in common."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from sketchdb.errors import InputError, UsageError
from sketchdb.sequences.inputs import genome_name, has_sequence_suffix, printable
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch


@contextmanager
def understood(path: str, kind: str) -> Iterator[None]:
    """Whatever a malformed file trips over becomes one error that names it."""
    try:
        yield
    except KeyError as error:
        raise InputError(path, f"this {kind} lacks the field {error}") from None
    except UsageError as error:
        raise InputError(path, f"this {kind} has a method that cannot be stored: {error}") from None
    except (
        ValueError,
        TypeError,
        AttributeError,
        OverflowError,
        IndexError,
        ZeroDivisionError,
    ) as error:
        raise InputError(path, f"this {kind} is damaged or cut short ({error})") from None


def sketch_of(method: Method, hashes: Sequence[int], counts: Sequence[int] | None) -> Sketch:
    """Raises ValueError if the method could not have given it."""
    if not {*map(type, hashes), *map(type, counts or [])} <= {int}:
        raise ValueError("a hash or count is not a whole number")
    if counts is not None and len(counts) != len(hashes):
        raise ValueError("the numbers of hashes and counts differ")
    values = np.array(hashes, np.uint64)
    times = np.ones(len(values), np.int64) if counts is None else np.array(counts, np.int64)
    order = values.argsort(kind="stable")
    sketch = Sketch(values[order], times[order], counted=counts is not None)
    if fault := method.scheme.fault(sketch):
        raise ValueError(fault)
    return sketch


def name_of(label: str, parts: int) -> str:
    """A tool's name for a sketch, or ours for the file if that is what it names."""
    if not label.strip():
        raise ValueError("a sketch has no name")
    return genome_name(label, parts) if has_sequence_suffix(label) else printable(label)


def scaled_for(ceiling: int) -> int:
    scaled = round(2**64 / ceiling)
    if abs(ceiling / (2.0**64 / scaled) - 1) > 1e-9:
        raise ValueError(f"it keeps one hash in {2**64 / ceiling:g}, which is no whole number")
    return scaled
