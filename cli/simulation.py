"""The command that makes test data."""

from typing import Annotated

from typer import Argument, Option

import sketchdb

from . import options
from .terminal import Terminal


def simulate(
    folder: Annotated[str, Argument(metavar="FOLDER", help="A new or empty folder.")],
    genomes: Annotated[int, Option(metavar="N", help="The tips of the random tree.")] = 12,
    length: Annotated[int, Option(metavar="BASES", help="The length of the ancestor.")] = 100_000,
    branch_length: Annotated[
        float, Option(metavar="D", help="The random tree's mean, in substitutions per site.")
    ] = 0.005,
    indels: Annotated[
        float, Option(metavar="SHARE", help="Insertions and deletions for each substitution.")
    ] = 0.1,
    tree: Annotated[
        str | None, Option(metavar="FILE", help="A Newick tree to use instead of a random one.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same files.")] = 1,
    quiet: options.Quiet = False,
) -> None:
    """Evolve genomes along a tree, and write them with the true tree."""
    with Terminal(quiet) as terminal:
        true_tree = sketchdb.simulate(
            folder,
            genomes=genomes,
            length=length,
            branch_length=branch_length,
            indels=indels,
            tree=tree,
            seed=seed,
            observer=terminal,
        )
    terminal.note(f"{true_tree.count(tips=True):,} genomes and their tree.nwk are in {folder}")
