"""Commands that hold files against a database."""

from typing import Annotated

from typer import Argument, Option

from . import options
from .tables import answering

Samples = Annotated[
    list[str],
    Argument(
        metavar="SAMPLE...", help="Reads or contigs: files, folders, or - for standard input."
    ),
]
MinContainment = Annotated[
    float, Option(metavar="SHARE", help="Only genomes with this genome_containment or more.")
]


def search(
    database: options.DatabasePath,
    queries: Annotated[
        list[str],
        Argument(metavar="QUERY...", help="Sequence files, folders, or - for standard input."),
    ],
    method: options.Method = None,
    k: options.StoredK = None,
    measure: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Any of `dist`, genome_containment or query_containment. Repeat it for more "
            "columns; the first sorts. Default: mash, jaccard and ani.",
        ),
    ] = None,
    estimator: options.Estimator = "threshold",
    where: options.Where = None,
    nearest: Annotated[int | None, Option(metavar="N", help="Only each query's N closest.")] = None,
    max_distance: options.MaxDistance = None,
    min_similarity: Annotated[
        float | None,
        Option(metavar="S", help="The least value of the first similarity among the measures."),
    ] = None,
    min_containment: MinContainment = 0,
    name: options.Name = None,
    name_parts: options.NameParts = 1,
    table_format: options.TableFormat = None,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """List the stored genomes that are closest to each query."""
    with answering(database, queries, table_format, output, threads, memory, quiet) as (db, write):
        write(
            db.search(
                queries,
                measure,
                method=method,
                k=k,
                estimator=estimator,
                where=where,
                nearest=nearest,
                max_distance=max_distance,
                min_similarity=min_similarity,
                min_containment=min_containment,
                name=name,
                name_parts=name_parts,
            )
        )


def screen(
    database: options.DatabasePath,
    samples: Samples,
    method: options.Method = None,
    k: options.StoredK = None,
    where: options.Where = None,
    winner_takes_all: Annotated[
        bool,
        Option(
            "--winner-takes-all", "-w", help="Count a hash only for the best genome that has it."
        ),
    ] = False,
    min_identity: Annotated[float, Option(metavar="I", help="Only this identity or more.")] = 0,
    min_containment: MinContainment = 0,
    max_p_value: Annotated[float, Option(metavar="P", help="Only this p-value or less.")] = 1,
    name: options.Name = None,
    name_parts: options.NameParts = 1,
    table_format: options.TableFormat = None,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Show how much of each stored genome is in a sample."""
    with answering(database, samples, table_format, output, threads, memory, quiet) as (db, write):
        write(
            db.screen(
                samples,
                method=method,
                k=k,
                where=where,
                winner_takes_all=winner_takes_all,
                min_identity=min_identity,
                min_containment=min_containment,
                max_p_value=max_p_value,
                name=name,
                name_parts=name_parts,
            )
        )


def gather(
    database: options.DatabasePath,
    samples: Samples,
    method: options.Method = None,
    k: options.StoredK = None,
    where: options.Where = None,
    min_shared: Annotated[
        int, Option(metavar="HASHES", help="Stop when no genome would add this many.")
    ] = 50,
    name: options.Name = None,
    name_parts: options.NameParts = 1,
    table_format: options.TableFormat = None,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Find a small set of stored genomes that explains a sample. It needs frac sketches."""
    with answering(database, samples, table_format, output, threads, memory, quiet) as (db, write):
        write(
            db.gather(
                samples,
                method=method,
                k=k,
                where=where,
                min_shared=min_shared,
                name=name,
                name_parts=name_parts,
            )
        )
