"""A matrix as aligned text, TSV, CSV, PHYLIP or Mash's lower triangle."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

import numpy as np

from sketchdb.arrays import Floats
from sketchdb.compare.matrix import Matrix
from sketchdb.formats.delimited import SEPARATORS, Cells
from sketchdb.observer import Observer
from sketchdb.wording import count, visible

# Readers split at white space, and copy names into Newick unquoted.
_NOT_IN_PHYLIP = re.compile(r"""[\s\x00-\x1f()\[\]:;,'"]""")
_PHYLIP_BYTES = 90  # quicktree reads 100, and a name may need a number to stay unique.
_BAND_CELLS = 1_000_000


def _lines(rows: Sequence[Floats], show: Callable[[float], str], separator: str) -> Iterator[bytes]:
    """Each row's numbers with a separator before each, and nothing for NaN.

    Estimates are ratios of small counts, so few are distinct, and each is spelled once.
    """
    step = max(1, _BAND_CELLS // max(1, len(rows[-1])))
    for first in range(0, len(rows), step):
        band = rows[first : first + step]
        # By their bits, since NaN is not equal to itself.
        bits = np.concatenate(band).view(np.int64)
        distinct, places = np.unique(bits, return_inverse=True)
        texts = ("" if math.isnan(x) else show(x) for x in distinct.view(np.float64).tolist())
        cells = np.array([separator + text for text in texts], np.bytes_)[places]
        for row in np.split(cells, np.cumsum([len(row) for row in band[:-1]], dtype=int)):
            yield row.tobytes().translate(None, b"\0") + b"\n"


def write_matrix(matrix: Matrix, kind: str, file: BinaryIO, observer: Observer) -> None:
    if kind in SEPARATORS:
        _write_table(matrix, Cells(kind), file, observer)
        return
    if kind == "table":
        _write_aligned(matrix, file)
        return
    matrix.check_complete()
    names = _phylip_names(matrix.rows, observer)
    file.write((b"\t%d\n" if kind == "triangle" else b"%d\n") % len(names))
    rows = list(matrix.values)
    if kind == "triangle":
        rows = [row[:number] for number, row in enumerate(rows)]
    else:  # The padding lets strict readers take names of up to ten characters.
        names = [name.ljust(10) for name in names]
    # Six digits, as Mash prints them.
    lines = _lines(rows, "{:g}".format, "\t" if kind == "triangle" else " ")
    for name, line in zip(names, lines, strict=True):
        file.write(name.encode() + line)


def _write_table(matrix: Matrix, cells: Cells, file: BinaryIO, observer: Observer) -> None:
    file.write(cells.line(["", *matrix.columns]))
    lines = _lines(list(matrix.values), repr, cells.separator)
    for name, line in zip(matrix.rows, lines, strict=True):
        file.write(cells.cell(name).encode() + line)
    cells.report(observer)


def _write_aligned(matrix: Matrix, file: BinaryIO) -> None:
    """Columns are headed by numbers, since names would make them too wide to read."""
    numbered = matrix.rows == matrix.columns
    labels = [f"{n:>3} " * numbered + visible(name) for n, name in enumerate(matrix.rows, 1)]
    width = max(map(len, labels))
    lines = [" " * width + "".join(f"{n + 1:>10}" for n in range(len(matrix.columns)))]
    for label, values in zip(labels, matrix.values.tolist(), strict=True):
        cells = ("NULL" if math.isnan(value) else f"{value:.4g}" for value in values)
        lines.append(label.ljust(width) + "".join(f" {cell:>9}" for cell in cells))
    if not numbered:
        lines += ["", *(f"{n:>3} {visible(name)}" for n, name in enumerate(matrix.columns, 1))]
    file.write("".join(f"{line}\n" for line in lines).encode())


def _phylip_names(names: Sequence[str], observer: Observer) -> list[str]:
    taken, changed = set(names), {}
    for name in names:
        stem = _NOT_IN_PHYLIP.sub("_", name).encode()[:_PHYLIP_BYTES].decode(errors="ignore")
        if stem != name:
            new, number = stem, 1
            while new in taken:
                number += 1
                new = f"{stem}_{number}"
            taken.add(new)
            changed[name] = new
    if changed:
        changes = ", ".join(f"{old!r} is {new}" for old, new in changed.items())
        observer.warning(f"PHYLIP cannot hold {count(len(changed), 'name')}: {changes}")
    return [changed.get(name, name) for name in names]
