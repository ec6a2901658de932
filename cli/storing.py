"""What the commands that store genomes have in common."""

import os
from collections.abc import Iterator, Sized
from contextlib import contextmanager, suppress
from typing import Any

from typer import Exit

import sketchdb
from sketchdb.wording import count

from .terminal import Terminal, say


@contextmanager
def writing(database: str, terminal: Terminal, **settings: Any) -> Iterator["sketchdb.Database"]:
    """A database that was created here does not stay if nothing went into it."""
    from sketchdb.sequences.inputs import has_sequence_suffix

    is_new = not os.path.lexists(database)
    if is_new and has_sequence_suffix(database):
        raise sketchdb.UsageError(
            f"the database comes first, and {database} is named like a genome"
        )
    if os.path.isdir(database):
        raise sketchdb.UsageError(f"the database comes first, and {database} is a folder")
    with sketchdb.connect(database, observer=terminal, **settings) as db:
        try:
            yield db
        finally:
            with suppress(sketchdb.StoreError, FileNotFoundError):
                if is_new and not db.info().genomes:
                    os.remove(database)


def report_stored(
    result: "sketchdb.AddResult", database: str, total: int, terminal: Terminal
) -> None:
    for failure in result.failures:
        say(f"error: {failure}")
    others: dict[str, Sized] = {
        "replaced": result.replaced,
        "appended to": result.appended,
        "given more methods": result.extended,
        "already stored": result.skipped,
        "failed": result.failures,
    }
    rest = "".join(f", {len(names):,} {outcome}" for outcome, names in others.items() if names)
    terminal.note(f"{count(len(result.added), 'genome')} added{rest}; {database} holds {total:,}")
    if result.failures:
        raise Exit(1)
