"""A matrix as aligned text, TSV, CSV, PHYLIP or Mash's lower triangle."""

import math
import re
from collections.abc import Callable, Sequence
from typing import BinaryIO

from sketchdb.arrays import Floats
from sketchdb.compare.matrix import Matrix
from sketchdb.formats.delimited import SEPARATORS, Cells
from sketchdb.observer import Observer
from sketchdb.wording import count, visible

# Readers split at white space, and copy names into Newick unquoted.
_NOT_IN_PHYLIP = re.compile(r"""[\s\x00-\x1f()\[\]:;,'"]""")
_PHYLIP_BYTES = 90  # quicktree reads 100, and a name may need a number to stay unique.


class _Texts(dict[float, str]):
    """Numbers as text. Estimates are ratios of small counts, so the same ones keep coming back."""

    def __init__(self, show: Callable[[float], str]) -> None:
        self._show = show

    def __missing__(self, value: float) -> str:
        if math.isnan(value):
            return ""
        if len(self) > 1_000_000:
            self.clear()
        self[value] = text = self._show(value)
        return text

    def line(self, start: str, values: Floats, separator: str) -> bytes:
        return (separator.join([start, *map(self.__getitem__, values.tolist())]) + "\n").encode()


def write_matrix(matrix: Matrix, kind: str, file: BinaryIO, observer: Observer) -> None:
    if kind in SEPARATORS:
        _write_table(matrix, Cells(kind), file, observer)
        return
    if kind == "table":
        _write_aligned(matrix, file)
        return
    matrix.check_complete()
    names = _phylip_names(matrix.rows, observer)
    texts = _Texts("{:g}".format)  # Six digits, as Mash prints them.
    file.write((b"\t%d\n" if kind == "triangle" else b"%d\n") % len(names))
    for row, (name, values) in enumerate(zip(names, matrix.values, strict=True)):
        if kind == "triangle":
            file.write(texts.line(name, values[:row], "\t"))
        else:  # The padding lets strict readers take names of up to ten characters.
            file.write(texts.line(name.ljust(10), values, " "))


def _write_table(matrix: Matrix, cells: Cells, file: BinaryIO, observer: Observer) -> None:
    texts = _Texts(repr)
    file.write(cells.line(["", *matrix.columns]))
    for name, values in zip(matrix.rows, matrix.values, strict=True):
        file.write(texts.line(cells.cell(name), values, cells.separator))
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
