"""A table of facts about genomes, as a spreadsheet saves it."""

import csv
import io
from collections import Counter
from collections.abc import Sequence

from sketchdb.errors import InputError
from sketchdb.observer import Observer
from sketchdb.sequences.inputs import genome_name
from sketchdb.sequences.streams import read_text
from sketchdb.wording import count, some

Metadata = dict[str, dict[str, str]]  # Genome, key, value. An empty value is no value.


def read_metadata(path: str, names: Sequence[str], observer: Observer) -> Metadata:
    """The genomes are in whichever column matches most of them, by name or by file name."""
    text, known = read_text(path).rstrip("\x1a"), set(names)

    def genome(cell: str) -> str | None:
        return next((name for name in (cell, genome_name(cell)) if name in known), None)

    def matches(rows: list[tuple[int, list[str]]]) -> Counter[int]:
        return Counter(n for _, row in rows for n, cell in enumerate(row) if genome(cell))

    tables = [_rows(path, text, separator) for separator in "\t,;"]
    rows = max(tables, key=lambda rows: max(matches(rows).values(), default=0))
    if not (found := matches(rows)):
        raise InputError(path, f"no column names genomes, which are named like {some(names, 2)}")
    column = min(found, key=lambda number: (-found[number], number))
    first = next(n for n, (_, row) in enumerate(rows) if column < len(row) and genome(row[column]))
    # Titles and notes above the header fill fewer cells than it does.
    if (top := max(range(first), key=lambda n: sum(map(bool, rows[n][1])), default=None)) is None:
        raise InputError(path, "the table needs a header above its first genome", rows[0][0])
    line, keys = rows[top]
    if twice := [key for key, uses in Counter(keys).items() if key and uses > 1]:
        raise InputError(path, f"two columns are named {twice[0]!r}", line)
    metadata: Metadata = {}
    unknown = []
    for line, row in rows[top + 1 :]:
        row = row + [""] * (max(len(keys), column + 1) - len(row))
        if any(cell and not "".join(keys[n : n + 1]) for n, cell in enumerate(row) if n != column):
            raise InputError(path, "this row has a value in a column without a header", line)
        if (name := genome(row[column])) is None:
            unknown.append(row[column])
        elif name in metadata:
            raise InputError(path, f"a second row describes {name!r}", line)
        else:
            metadata[name] = {key: row[n] for n, key in enumerate(keys) if key and n != column}
    if unknown:
        observer.warning(f"{path}: no genome matches {count(len(unknown), 'row')}: {some(unknown)}")
    if lacking := [name for name in names if name not in metadata]:
        observer.note(f"{path}: no row for {count(len(lacking), 'genome')}: {some(lacking)}")
    return metadata


def _rows(path: str, text: str, separator: str) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, trimmed, with their line numbers."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(path, f"this is not a table: {error}", reader.line_num) from None
    return [(line, row) for line, row in rows if any(row)]
