"""Commands that look after what is stored."""

import os
from typing import Annotated

from typer import Argument, Exit

import sketchdb
from sketchdb.wording import byte_size, count, visible

from . import options
from .terminal import Terminal, say


def annotate(
    database: options.DatabasePath,
    table: Annotated[
        str,
        Argument(metavar="TABLE", help="A CSV or TSV file with a header and a column of genomes."),
    ],
    quiet: options.Quiet = False,
) -> None:
    """Store facts about genomes, such as their species, as metadata."""
    terminal = Terminal(quiet)
    with sketchdb.connect(database, create=False, observer=terminal) as db:
        terminal.note(f"{count(db.annotate(table), 'genome')} annotated")


def remove(
    database: options.DatabasePath,
    names: Annotated[list[str], Argument(metavar="NAME...", help="The genomes to remove.")],
    quiet: options.Quiet = False,
) -> None:
    """Remove genomes from a database."""
    terminal = Terminal(quiet)
    with sketchdb.connect(database, create=False, observer=terminal) as db:
        db.remove(names)
        total = db.info().genomes
    terminal.note(f"{count(len(set(names)), 'genome')} removed; {database} holds {total:,}")


def rename(
    database: options.DatabasePath,
    old: Annotated[str, Argument(metavar="OLD", help="The genome's name.")],
    new: Annotated[str, Argument(metavar="NEW", help="Its new name.")],
    quiet: options.Quiet = False,
) -> None:
    """Give a genome another name. Its sketches and metadata stay with it."""
    with sketchdb.connect(database, create=False, observer=Terminal(quiet)) as db:
        db.rename(old, new)


def check(
    database: options.DatabasePath,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Read a whole database, and list any damage."""
    with (
        Terminal(quiet) as terminal,
        sketchdb.connect(
            database, read_only=True, threads=threads, memory=memory, observer=terminal
        ) as db,
    ):
        faults = db.check()
    for fault in faults:
        print(visible(fault))
    if faults:
        say(f"error: {database} has {count(len(faults), 'fault')}")
        raise Exit(1)
    terminal.note(f"{database} is sound")


def compact(database: options.DatabasePath, quiet: options.Quiet = False) -> None:
    """Give back the space of removed and replaced genomes."""
    before = os.path.getsize(database) if os.path.exists(database) else 0
    with Terminal(quiet) as terminal:
        sketchdb.compact(database, observer=terminal)
    terminal.note(
        f"{database} went from {byte_size(before)} to {byte_size(os.path.getsize(database))}"
    )
