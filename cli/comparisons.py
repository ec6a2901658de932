"""Commands that compare genomes."""

import shutil
import sys
from functools import partial
from typing import Annotated

from typer import Option

import sketchdb
from sketchdb.errors import UsageError, check_choice

from . import options
from .terminal import Terminal

_MATRICES = ("tsv", "csv", "phylip", "triangle")
_SUFFIXES = {
    ".csv": "csv",
    ".pairs": "pairs",
    ".parquet": "parquet",
    ".phy": "phylip",
    ".phylip": "phylip",
    ".tri": "triangle",
    ".triangle": "triangle",
}
_MOST_TIPS_DRAWN = 40


def dist(
    source: options.Source,
    method: options.Method = None,
    k: options.K = None,
    measure: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="mash (the default), jaccard, jaccard-distance, ani, mutation-rate, containment, "
            "overlap, cosine, dice, kulczynski1, kulczynski2 or correlation. Repeat it for pairs.",
        ),
    ] = None,
    estimator: options.Estimator = "threshold",
    against: Annotated[
        list[str] | None,
        Option(metavar="SOURCE", help="Compare with these genomes, as the columns. Repeatable."),
    ] = None,
    output_format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="FORMAT",
            help="A matrix as tsv, csv, phylip or triangle; one row a pair as pairs or parquet. "
            "Default: by the suffix of -o, or tsv.",
        ),
    ] = None,
    max_distance: Annotated[
        float | None, Option(metavar="D", help="Only the pairs at this distance or less.")
    ] = None,
    nearest: Annotated[
        int | None, Option(metavar="N", help="Only each genome's N closest relatives.")
    ] = None,
    per_record: options.PerRecord = False,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Write the distances or similarities between genomes."""
    from sketchdb.compare.measures import ESTIMATORS
    from sketchdb.compare.pairs import PairOptions
    from sketchdb.formats.matrices import write_matrix
    from sketchdb.formats.output import check_binary, open_output
    from sketchdb.formats.tables import write_rows
    from sketchdb.sketches.methods import Request
    from sketchdb.sources import open_sources

    measures, against = measure or ["mash"], against or []
    PairOptions.check(measures, max_distance, nearest)
    check_choice("estimator", estimator, ESTIMATORS)
    by_pair = len(measures) > 1 or max_distance is not None or nearest is not None
    kind, is_matrix = _choose_format(output_format, output, by_pair)
    check_binary(kind, output)
    if kind in ("phylip", "triangle") and (against or "containment" in measures):
        raise UsageError(f"{kind} holds a symmetric matrix: not containment, and not --against")
    request = Request.parse(method, k)
    with Terminal(quiet) as terminal, open_output(output, source + against) as file:
        connect = partial(sketchdb.connect, threads=threads, memory=memory, observer=terminal)
        with open_sources(source, against, request, per_record, connect) as (db, other):
            if is_matrix:
                matrix = db.matrix(
                    measures[0], method=method, k=k, estimator=estimator, against=other
                )
                write_matrix(matrix, kind, file, terminal)
            else:
                terminal.interactive &= not file.isatty()  # A bar would cut into the rows.
                pairs = db.pairs(
                    measures,
                    method=method,
                    k=k,
                    estimator=estimator,
                    against=other,
                    max_distance=max_distance,
                    nearest=nearest,
                )
                write_rows(pairs, kind, file, terminal)


def _choose_format(given: str | None, output: str | None, by_pair: bool) -> tuple[str, bool]:
    """The kind of file, and whether it holds a matrix or pairs."""
    from sketchdb.formats.output import format_by_suffix

    kind = given or format_by_suffix(output, _SUFFIXES) or "tsv"
    check_choice("format", kind, (*_MATRICES, "pairs", "parquet"))
    if by_pair and kind in _MATRICES and (given or kind not in ("tsv", "csv")):
        raise UsageError("several measures, --max-distance and --nearest need --format pairs")
    return ("tsv" if kind == "pairs" else kind), kind in _MATRICES and not by_pair


def tree(
    source: options.Source,
    method: options.Method = None,
    k: options.K = None,
    measure: Annotated[
        str, Option(metavar="NAME", help="mash, jaccard-distance or mutation-rate.")
    ] = "mash",
    estimator: options.Estimator = "threshold",
    algorithm: Annotated[
        str, Option(metavar="NAME", help="nj (neighbour joining) or upgma.")
    ] = "nj",
    outgroup: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Root the tree at this genome. Repeat it for a clade."),
    ] = None,
    per_record: options.PerRecord = False,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Write a tree of genomes in Newick format."""
    from sketchdb.compare.measures import ESTIMATORS, find_distance
    from sketchdb.formats.drawing import draw_tree
    from sketchdb.formats.output import open_output
    from sketchdb.sketches.methods import Request
    from sketchdb.sources import open_sources
    from sketchdb.trees.building import ALGORITHMS

    find_distance(measure)
    check_choice("estimator", estimator, ESTIMATORS)
    check_choice("algorithm", algorithm, ALGORITHMS)
    request = Request.parse(method, k)
    with Terminal(quiet) as terminal, open_output(output, source) as file:
        connect = partial(sketchdb.connect, threads=threads, memory=memory, observer=terminal)
        with open_sources(source, [], request, per_record, connect) as (db, _):
            result = db.tree(
                measure,
                method=method,
                k=k,
                estimator=estimator,
                algorithm=algorithm,
                outgroup=outgroup,
            )
        if terminal.interactive and result.count(tips=True) <= _MOST_TIPS_DRAWN:
            print(
                draw_tree(result, shutil.get_terminal_size().columns), end="\n\n", file=sys.stderr
            )
        file.write(f"{sketchdb.to_newick(result)}\n".encode())
