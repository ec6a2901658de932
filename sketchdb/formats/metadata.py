"""A table of facts about genomes, as a spreadsheet saves it."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from functools import cache

from sketchdb.errors import InputError
from sketchdb.observer import Observer
from sketchdb.sequences.inputs import genome_name
from sketchdb.sequences.streams import read_text
from sketchdb.wording import count, some

Metadata = dict[str, dict[str, str]]  # Genome, key, value. An empty value is no value.


def read_metadata(path: str, names: Sequence[str], observer: Observer) -> Metadata:
    """The genomes are in whichever column matches most of them, by name or by file name."""

    def western(data: bytes) -> str:
        observer.warning(f"{path} is not UTF-8, and was read as Windows-1252; check its accents")
        return data.decode("cp1252", "backslashreplace")

    text, known = read_text(path, western).rstrip("\x1a"), set(names)

    @cache
    def genome(cell: str) -> str | None:
        by_file = genome_name(cell.replace("\\", "/"))
        return next((name for name in (cell, by_file) if name in known), None)

    def matches(rows: list[tuple[int, list[str]]]) -> Counter[int]:
        return Counter(n for _, row in rows for n, cell in enumerate(row) if genome(cell))

    tables = {separator: _rows(path, text, separator) for separator in "\t,;"}
    separator = max(tables, key=lambda each: max(matches(tables[each]).values(), default=0))
    rows = tables[separator]
    _check_quotes(path, text, separator)
    if not (found := matches(rows)):
        raise InputError(path, f"no column names genomes, which are named like {some(names, 2)}")
    column = min(found, key=lambda number: (-found[number], number))
    first = next(n for n, (_, row) in enumerate(rows) if column < len(row) and genome(row[column]))
    # Titles and notes above the header fill fewer cells than it does.
    if (top := max(range(first), key=lambda n: sum(map(bool, rows[n][1])), default=None)) is None:
        raise InputError(path, "the table needs a header above its first genome", rows[0][0])
    line, keys = rows[top]
    if twice := [key for key, uses in Counter(map(str.lower, keys)).items() if key and uses > 1]:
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


def _check_quotes(path: str, text: str, separator: str) -> None:
    """A quote that is never closed would swallow the rows below it."""
    *_, last = csv.reader(io.StringIO(f"{text}\nend"), delimiter=separator, skipinitialspace=True)
    if last != ["end"]:
        raise InputError(path, "this is not a table: a quotation mark is never closed")


def _rows(path: str, text: str, separator: str) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, trimmed, with their line numbers."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(path, f"this is not a table: {error}", reader.line_num) from None
    return [(line, row) for line, row in rows if any(row)]
