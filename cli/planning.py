"""The command that sizes a sketch beforehand."""

from typing import Annotated

from typer import Option

import sketchdb

from . import options
from .tables import table_output
from .terminal import Terminal


def plan(
    error: Annotated[
        float, Option(metavar="E", help="How far a Jaccard estimate may be off, either way.")
    ] = 0.01,
    confidence: Annotated[
        float, Option(metavar="C", help="How sure to be of that, for each pair.")
    ] = 0.95,
    genome_size: Annotated[
        int,
        Option(metavar="BASES", help="The distinct k-mers of a genome, which is about its length."),
    ] = 5_000_000,
    genomes: Annotated[int, Option(metavar="N", help="How many genomes to count storage for.")] = 1,
    table_format: options.TableFormat = None,
    output: options.Output = None,
) -> None:
    """Show the sketch size and storage that a wanted error takes.

    The binomial bound is exact; Hoeffding's and Chernoff's are the textbook ones, and larger.
    """
    with table_output(table_format, output, [], Terminal(quiet=False)) as write:
        write(sketchdb.plan(error, confidence, genome_size=genome_size, genomes=genomes))
