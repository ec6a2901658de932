"""How commands write a table."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import sketchdb
from sketchdb.errors import check_choice

from .terminal import Terminal

if TYPE_CHECKING:
    import pyarrow as pa


@contextmanager
def table_output(
    table_format: str | None, output: str | None, inputs: list[str], terminal: Terminal
) -> Iterator[Callable[["pa.Table"], None]]:
    from sketchdb.formats.output import format_by_suffix, open_output
    from sketchdb.formats.tables import FORMATS, SUFFIXES, write_rows

    for_people = output is None and sys.stdout.isatty()
    kind = table_format or format_by_suffix(output, SUFFIXES) or ("table" if for_people else "tsv")
    check_choice("format", kind, FORMATS)
    with open_output(output, kind, inputs) as file:
        yield lambda table: write_rows(table.to_reader(), kind, file, terminal)


@contextmanager
def answering(
    database: str,
    inputs: list[str],
    table_format: str | None,
    output: str | None,
    threads: int | None,
    memory: str | None,
    quiet: bool,
    writable: bool = False,
) -> Iterator[tuple["sketchdb.Database", Callable[["pa.Table"], None]]]:
    """A database to ask, and what writes the answer."""
    with (
        Terminal(quiet) as terminal,
        table_output(table_format, output, [database, *inputs], terminal) as write,
        sketchdb.connect(
            database,
            read_only=not writable,
            create=False,
            threads=threads,
            memory=memory,
            observer=terminal,
        ) as db,
    ):
        yield db, write
