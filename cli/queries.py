"""Commands that show what a database holds."""

import os
import sys
from typing import Annotated

from typer import Argument, Option

import sketchdb
from sketchdb.wording import count, visible

from . import options
from .tables import answering
from .terminal import Terminal


def info(database: options.DatabasePath) -> None:
    """Show a database's size and methods."""
    with sketchdb.connect(database, read_only=True, observer=Terminal(quiet=False)) as db:
        facts = db.info()
    lines = [
        ("database", visible(database)),
        ("format", facts.format_version),
        ("size", f"{os.path.getsize(database) / 1e6:,.1f} MB"),
        ("genomes", f"{facts.genomes:,}"),
        ("bases", f"{facts.bases:,}"),
    ]
    for each in facts.methods:
        lines.append(
            ("method", f"{each.method} ({count(each.genomes, 'genome')}, {each.hashes:,} hashes)")
        )
    for label, value in lines:
        print(f"{label:<10}{value}")


def list_genomes(
    database: options.DatabasePath,
    where: options.Where = None,
    table_format: options.TableFormat = None,
    output: options.Output = None,
) -> None:
    """List the genomes in a database."""
    with answering(database, [], table_format, output, None, None, False) as (db, write):
        query = "SELECT name, length, records, source FROM genomes WHERE name IN (SELECT unnest(?))"
        write(db.sql(query, [db.names(where)]))


def sql(
    database: options.DatabasePath,
    query: Annotated[
        str,
        Argument(metavar="QUERY", help="Such as \"FROM neighbors('E_coli')\", or - to read it."),
    ],
    table_format: options.TableFormat = None,
    output: options.Output = None,
    write: Annotated[
        bool, Option("--write", help="Let the query change the database, as CREATE TABLE does.")
    ] = False,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Run SQL on a database.

    Views: genomes, methods, sketches, hashes, metadata, registers, pairs.
    Macros: compare(a, b), neighbors(genome, n := 10), pairwise(), cardinalities(),
    union_size(names), intersection_size(names), and more in docs/sql.md.
    """
    with answering(database, [], table_format, output, threads, memory, quiet, write) as (
        db,
        write_table,
    ):
        result = db.sql(sys.stdin.read() if query == "-" else query)
        if result.num_columns:
            write_table(result)
