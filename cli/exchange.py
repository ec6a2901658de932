"""Commands that exchange sketches with other tools."""

from typing import Annotated

from typer import Argument, Option

import sketchdb
from sketchdb.wording import count

from . import options
from .storing import report_stored, writing
from .terminal import Terminal


def import_sketches(
    database: options.DatabasePath,
    files: Annotated[
        list[str],
        Argument(
            metavar="FILE...",
            help="sourmash's .sig, .sig.gz or .zip; the JSON of `mash info -d`; kmer-sketch's "
            "text; Parquet from `export`; or folders of them.",
        ),
    ],
    canonical: Annotated[
        bool | None,
        Option(
            "--canonical/--no-canonical",
            help="Whether kmer-sketch's k-mers were canonical, which its files do not say.",
        ),
    ] = None,
    name_parts: options.NameParts = 1,
    replace: options.Replace = False,
    keep_going: options.KeepGoing = False,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Store other tools' sketches in a database, which is created if need be."""
    with (
        Terminal(quiet) as terminal,
        writing(database, terminal, threads=threads, memory=memory) as db,
    ):
        result = db.import_sketches(
            files,
            canonical=canonical,
            name_parts=name_parts,
            replace=replace,
            keep_going=keep_going,
        )
        total = db.info().genomes
    report_stored(result, database, total, terminal)


def export(
    database: options.DatabasePath,
    output: Annotated[
        str,
        Option("--output", "-o", metavar="FILE", help="Such as x.sig, x.zip, x.json or x.parquet."),
    ],
    file_format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="FORMAT",
            help="sourmash, mash-json, kmer-sketch or parquet. Default: by the suffix of -o.",
        ),
    ] = None,
    method: Annotated[
        str | None,
        Option("--method", "-m", metavar="METHOD", help="Default: all that the format can hold."),
    ] = None,
    k: options.StoredK = None,
    where: options.Where = None,
    quiet: options.Quiet = False,
) -> None:
    """Write sketches for another tool, or the whole database as Parquet."""
    with (
        Terminal(quiet) as terminal,
        sketchdb.connect(database, read_only=True, observer=terminal) as db,
    ):
        genomes = db.export(output, file_format, method=method, k=k, where=where)
    terminal.note(f"{count(genomes, 'genome')} written to {output}")
