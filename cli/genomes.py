"""Commands that store new genomes."""

from typing import Annotated

from typer import Argument, Option

from . import options
from .storing import report_stored, writing
from .terminal import Terminal


def add(
    database: options.DatabasePath,
    inputs: Annotated[
        list[str] | None,
        Argument(metavar="INPUT...", help="Sequence files, folders, or - for standard input."),
    ] = None,
    method: Annotated[
        list[str] | None,
        Option(
            "--method",
            "-m",
            metavar="METHOD",
            help="bottomk:size=10000, frac:scaled=1000, mgh:b=90, amgh, exact, kmins, kpartition, "
            "mod, affirmative, weighted, hll or bloom. Repeat it for several. "
            "Default: the database's methods, or bottomk.",
        ),
    ] = None,
    k: options.K = None,
    list_file: Annotated[
        str | None, Option("--list", metavar="FILE", help="A file of inputs, one on each line.")
    ] = None,
    per_record: options.PerRecord = False,
    name: options.Name = None,
    name_parts: options.NameParts = 1,
    replace: options.Replace = False,
    append: Annotated[
        bool, Option("--append", help="Add the input's k-mers to the stored genome of its name.")
    ] = False,
    min_count: Annotated[
        int, Option(metavar="N", help="Drop k-mers seen fewer times, such as errors in reads.")
    ] = 1,
    lines: Annotated[
        bool, Option("--lines", help="The inputs are text, and each line is an item.")
    ] = False,
    shingles: Annotated[
        int | None, Option(metavar="N", help="The inputs are text, and N words in a row an item.")
    ] = None,
    metadata: options.Metadata = None,
    keep_going: options.KeepGoing = False,
    threads: options.Threads = None,
    memory: options.Memory = None,
    scheduler: options.Scheduler = None,
    shards: options.Shards = ".",
    quiet: options.Quiet = False,
) -> None:
    """Sketch genomes into a database, which is created if need be."""
    from sketchdb.sequences.inputs import read_list

    paths = (inputs or []) + (read_list(list_file) if list_file else [])
    where = {"threads": threads, "memory": memory, "scheduler": scheduler, "shards": shards}
    with Terminal(quiet) as terminal, writing(database, terminal, **where) as db:
        result = db.add(
            paths,
            method,
            k=options.parse_k(k),
            name=name,
            name_parts=name_parts,
            per_record=per_record,
            replace=replace,
            append=append,
            keep_going=keep_going,
            min_count=min_count,
            lines=lines,
            shingles=shingles,
            metadata=metadata,
        )
        total = db.info().genomes
    report_stored(result, database, total, terminal)


def union(
    database: options.DatabasePath,
    name: Annotated[str, Argument(metavar="NEW", help="The name of the union.")],
    genomes: Annotated[
        list[str] | None, Argument(metavar="NAME...", help="The genomes to unite.")
    ] = None,
    method: Annotated[
        list[str] | None,
        Option(
            "--method", "-m", metavar="METHOD", help="Default: every method that they all have."
        ),
    ] = None,
    where: options.Where = None,
    replace: options.Replace = False,
    quiet: options.Quiet = False,
) -> None:
    """Store the union of some genomes as a new genome, without their sequences."""
    with Terminal(quiet) as terminal, writing(database, terminal, create=False) as db:
        result = db.union(name, genomes, method, where=where, replace=replace)
        total = db.info().genomes
    report_stored(result, database, total, terminal)


def merge(
    database: options.DatabasePath,
    others: Annotated[list[str], Argument(metavar="OTHER...", help="The databases to copy from.")],
    replace: options.Replace = False,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Copy other databases into one, which is created if need be."""
    with (
        Terminal(quiet) as terminal,
        writing(database, terminal, threads=threads, memory=memory) as db,
    ):
        result = db.merge(others, replace=replace)
        total = db.info().genomes
    report_stored(result, database, total, terminal)
