"""The command that writes distances."""

import sys
from contextlib import ExitStack
from functools import partial
from typing import Annotated, Any

from typer import Option

import sketchdb
from sketchdb.errors import UsageError, check_choice

from . import options
from .terminal import Terminal

_MATRICES = ("table", "tsv", "csv", "phylip", "triangle")
_SUFFIXES = {
    ".csv": "csv",
    ".json": "json",
    ".pairs": "pairs",
    ".parquet": "parquet",
    ".phy": "phylip",
    ".phylip": "phylip",
    ".tri": "triangle",
    ".triangle": "triangle",
}


def dist(
    source: options.Source,
    method: options.Method = None,
    k: options.K = None,
    measure: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="mash (the default), jaccard, jaccard-distance, ani, mutation-rate, containment, "
            "overlap, cosine, dice, kulczynski1, kulczynski2, correlation or weighted-jaccard. "
            "Repeat it for pairs.",
        ),
    ] = None,
    estimator: options.Estimator = "threshold",
    where: options.Where = None,
    against: Annotated[
        list[str] | None,
        Option(metavar="SOURCE", help="Compare with these genomes, as the columns. Repeatable."),
    ] = None,
    output_format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="FORMAT",
            help="A matrix as table, tsv, csv, phylip or triangle; one row a pair as pairs, json "
            "or parquet. Default: by the suffix of -o; table on a terminal; otherwise tsv.",
        ),
    ] = None,
    max_distance: options.MaxDistance = None,
    nearest: Annotated[
        int | None, Option(metavar="N", help="Only each genome's N closest relatives.")
    ] = None,
    confidence: Annotated[
        float | None,
        Option(metavar="C", help="Give each pair's measures an interval, such as at 0.95."),
    ] = None,
    plot: options.Plot = None,
    per_record: options.PerRecord = False,
    name_parts: options.NameParts = 1,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    scheduler: options.Scheduler = None,
    shards: options.Shards = ".",
    quiet: options.Quiet = False,
) -> None:
    """Write the distances or similarities between genomes."""
    from sketchdb.api.sources import Sources
    from sketchdb.compare.measures import ESTIMATORS
    from sketchdb.compare.pairs import PairOptions
    from sketchdb.formats.matrices import write_matrix
    from sketchdb.formats.output import open_output
    from sketchdb.formats.tables import write_rows
    from sketchdb.report.plots import plot_heat_map, plot_kind

    measures, against = measure or ["mash"], against or []
    PairOptions.check(measures, max_distance, nearest, confidence)
    check_choice("estimator", estimator, ESTIMATORS)
    by_pair = len(measures) > 1 or (max_distance, nearest, confidence) != (None, None, None)
    kind, is_matrix = _choose_format(output_format, output, by_pair)
    if kind in ("phylip", "triangle") and (
        against or "containment" in measures or estimator == "bloom"
    ):
        raise UsageError(f"{kind} holds a symmetric matrix: not containment, bloom or --against")
    picture_kind = plot_kind(plot) if plot else ""
    with Terminal(quiet) as terminal, ExitStack() as stack:
        file = stack.enter_context(open_output(output, kind, source + against))
        picture = (
            stack.enter_context(open_output(plot, picture_kind, source + against)) if plot else None
        )
        connect = partial(
            sketchdb.connect,
            threads=threads,
            memory=memory,
            scheduler=scheduler,
            shards=shards,
            observer=terminal,
        )
        db, other, chosen_k = stack.enter_context(
            Sources(source, against, per_record, name_parts).open(
                method, options.parse_k(k), estimator, connect
            )
        )
        choice: dict[str, Any] = {
            "method": method,
            "k": chosen_k,
            "estimator": estimator,
            "where": where,
            "against": other,
        }
        if is_matrix or picture:
            matrix = db.matrix(measures[0], **choice)
        if picture:
            plot_heat_map(matrix, picture_kind, picture, terminal)
        if is_matrix:
            write_matrix(matrix, kind, file, terminal)
        else:
            terminal.interactive &= not file.isatty()  # A bar would cut into the rows.
            pairs = db.pairs(
                measures,
                **choice,
                max_distance=max_distance,
                nearest=nearest,
                confidence=confidence,
            )
            write_rows(pairs, kind, file, terminal)


def _choose_format(given: str | None, output: str | None, by_pair: bool) -> tuple[str, bool]:
    """The kind of file, and whether it holds a matrix or pairs."""
    from sketchdb.formats.output import format_by_suffix

    by_suffix = format_by_suffix(output, _SUFFIXES)
    kind = given or by_suffix or ("table" if output is None and sys.stdout.isatty() else "tsv")
    check_choice("format", kind, (*_MATRICES, "pairs", "json", "parquet"))
    if kind == "pairs":
        return (by_suffix if by_suffix in ("csv", "json", "parquet") else "tsv"), False
    if by_pair and (kind in ("phylip", "triangle") or given in ("tsv", "csv")):
        raise UsageError(
            "several measures, --max-distance, --nearest and --confidence need --format pairs"
        )
    return kind, kind in _MATRICES and not by_pair
