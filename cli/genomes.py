"""Commands that change which genomes a database holds."""

import os
from collections.abc import Sized
from typing import Annotated

from typer import Argument, Exit, Option

import sketchdb
from sketchdb.wording import count

from . import options
from .terminal import Terminal, say


def add(
    database: options.DatabasePath,
    inputs: Annotated[
        list[str] | None,
        Argument(
            metavar="INPUT...", help="FASTA or FASTQ files, folders, or - for standard input."
        ),
    ] = None,
    method: Annotated[
        list[str] | None,
        Option(
            "--method",
            "-m",
            metavar="METHOD",
            help="bottomk:size=10000, frac:scaled=1000, mgh:b=90, amgh:alpha=0.45 or exact. "
            "Repeat it for several. Default: the database's methods, or bottomk.",
        ),
    ] = None,
    k: options.K = None,
    list_file: Annotated[
        str | None, Option("--list", metavar="FILE", help="A file of inputs, one on each line.")
    ] = None,
    per_record: options.PerRecord = False,
    name: Annotated[
        str | None,
        Option("--name", metavar="NAME", help="Pool all inputs into one genome of this name."),
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="Replace a stored genome whose content has changed.")
    ] = False,
    keep_going: Annotated[
        bool, Option("--keep-going", help="Store the rest when a file cannot be read.")
    ] = False,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Sketch genomes into a database, which is created if need be."""
    from sketchdb.sequences.inputs import has_sequence_suffix, read_list

    is_new = not os.path.lexists(database)
    if is_new and has_sequence_suffix(database):
        raise sketchdb.UsageError(
            f"the database comes first, and {database} is named like a genome"
        )
    if os.path.isdir(database):
        raise sketchdb.UsageError(f"the database comes first, and {database} is a folder")
    paths = (inputs or []) + (read_list(list_file) if list_file else [])
    with (
        Terminal(quiet) as terminal,
        sketchdb.connect(database, threads=threads, memory=memory, observer=terminal) as db,
    ):
        try:
            result = db.add(
                paths,
                method,
                k=options.parse_k(k),
                name=name,
                per_record=per_record,
                replace=replace,
                keep_going=keep_going,
            )
        finally:
            if is_new and not db.names():
                os.remove(database)
        total = len(db.names())
    for failure in result.failures:
        say(f"error: {failure}")
    others: dict[str, Sized] = {
        "replaced": result.replaced,
        "given more methods": result.extended,
        "already stored": result.skipped,
        "failed": result.failures,
    }
    rest = "".join(f", {len(names):,} {outcome}" for outcome, names in others.items() if names)
    terminal.note(f"{count(len(result.added), 'genome')} added{rest}; {database} holds {total:,}")
    if result.failures:
        raise Exit(1)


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
        total = len(db.names())
    terminal.note(f"{count(len(set(names)), 'genome')} removed; {database} holds {total:,}")
