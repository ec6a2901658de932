"""Commands that build a tree."""

import shutil
import sys
from contextlib import ExitStack
from typing import Annotated

from typer import Option

import sketchdb
from sketchdb.wording import count

from . import options
from .terminal import Terminal, say

_MOST_TIPS_DRAWN = 40
_MOST_TIPS_RESAMPLED = 500  # Unasked.

Distance = Annotated[str, Option(metavar="NAME", help="mash, jaccard-distance or mutation-rate.")]
Algorithm = Annotated[str, Option(metavar="NAME", help="nj (neighbour joining) or upgma.")]
Outgroup = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Root the tree at this genome. Repeat it for a clade."),
]
Support = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Say, from N replicates, how surely the full k-mer sets give each branch too.",
    ),
]
Auto = Annotated[bool, Option("--auto", help="Grow the sketches until every branch is certain.")]
Confidence = Annotated[
    float, Option(metavar="C", help="The support that counts as certain, as a share.")
]
Budget = Annotated[
    int | None,
    Option(
        metavar="HASHES", help="The most for each genome with --auto. Default: up to a million."
    ),
]


def tree(
    source: options.Source,
    method: options.Method = None,
    k: options.K = None,
    measure: Distance = "mash",
    estimator: options.Estimator = "threshold",
    where: options.Where = None,
    algorithm: Algorithm = "nj",
    outgroup: Outgroup = None,
    support: Support = None,
    auto: Auto = False,
    confidence: Confidence = 0.95,
    budget: Budget = None,
    reference: Annotated[
        str | None,
        Option(metavar="TREE", help="Report how the tree differs from this Newick file."),
    ] = None,
    plot: options.Plot = None,
    per_record: options.PerRecord = False,
    name_parts: options.NameParts = 1,
    output: options.Output = None,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Write a tree of genomes in Newick format."""
    from sketchdb.api.sources import Sources
    from sketchdb.formats.drawing import draw_tree
    from sketchdb.formats.newick import read_newick
    from sketchdb.formats.output import open_output
    from sketchdb.report.plots import plot_kind, plot_tree
    from sketchdb.trees.summary import describe_difference

    from .tree_request import TreeRequest

    request = TreeRequest(
        method, k, measure, estimator, where, algorithm, outgroup, support, auto, confidence, budget
    )
    kind = plot_kind(plot) if plot else ""
    inputs = [*source, *filter(None, [reference])]
    with Terminal(quiet) as terminal, ExitStack() as stack:
        known = read_newick(reference) if reference else None
        file = stack.enter_context(open_output(output, "Newick", inputs))
        picture = stack.enter_context(open_output(plot, kind, inputs)) if plot else None
        with request.build(
            Sources(source, (), per_record, name_parts), threads, memory, terminal
        ) as built:
            result = built.tree
        if terminal.interactive and result.count(tips=True) <= _MOST_TIPS_DRAWN:
            print(draw_tree(result, shutil.get_terminal_size().columns), "\n", file=sys.stderr)
        if picture:
            plot_tree(result, measure, confidence, kind, picture, terminal)
        file.write(f"{sketchdb.to_newick(result)}\n".encode())
    if known is not None:
        for line in describe_difference(sketchdb.compare_trees(result, known)):
            say(line)


def report(
    source: options.Source,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = "report.html",
    method: options.Method = None,
    k: options.K = None,
    measure: Distance = "mash",
    estimator: options.Estimator = "threshold",
    where: options.Where = None,
    algorithm: Algorithm = "nj",
    outgroup: Outgroup = None,
    support: Support = None,
    auto: Auto = False,
    confidence: Confidence = 0.95,
    budget: Budget = None,
    metadata: options.Metadata = None,
    color_by: Annotated[
        str | None, Option(metavar="KEY", help="The metadata column that first colours the leaves.")
    ] = None,
    per_record: options.PerRecord = False,
    name_parts: options.NameParts = 1,
    threads: options.Threads = None,
    memory: options.Memory = None,
    quiet: options.Quiet = False,
) -> None:
    """Write one HTML page with the tree, a heat map and each genome's closest relatives."""
    from sketchdb.api.sources import Sources
    from sketchdb.errors import check_choice
    from sketchdb.formats.metadata import read_metadata
    from sketchdb.formats.output import open_output
    from sketchdb.report.page import Report, render
    from sketchdb.sequences.inputs import printable
    from sketchdb.trees.summary import describe_auto

    from .tree_request import TreeRequest

    request = TreeRequest(
        method, k, measure, estimator, where, algorithm, outgroup, support, auto, confidence, budget
    )
    inputs = [*source, *filter(None, [metadata])]
    with (
        Terminal(quiet) as terminal,
        open_output(output, "HTML", inputs) as file,
        request.build(
            Sources(source, (), per_record, name_parts),
            threads,
            memory,
            terminal,
            _MOST_TIPS_RESAMPLED,
        ) as built,
    ):
        matrix = built.matrix()
        facts: dict[str, dict[str, str]] = {name: {} for name in matrix.rows}
        for row in built.database.sql("FROM metadata ORDER BY key").to_pylist():
            facts.get(row["genome"], {})[row["key"]] = row["value"]
        for name, given in (
            read_metadata(metadata, matrix.rows, terminal) if metadata else {}
        ).items():
            facts[name] = {key: value for key, value in (facts[name] | given).items() if value}
        if color_by is not None:
            keys = sorted({key for known in facts.values() for key in known})
            check_choice("metadata column", color_by, keys or ["none: give --metadata"])
        page = Report(
            title=printable(source[0]) + (f" and {len(source) - 1:,} more" if source[1:] else ""),
            facts=[
                count(len(matrix.rows), "genome"),
                matrix.method,
                f"{measure} distance",
                "neighbour joining" if algorithm == "nj" else "UPGMA",
                f"sketchdb {sketchdb.__version__}",
            ],
            tree=built.tree,
            matrix=matrix,
            confidence=confidence,
            auto=built.auto,
            summary=list(describe_auto(built.auto)) if built.auto else [],
            warnings=list(terminal.warnings),
            metadata=facts,
            color_by=color_by,
        )
        file.write(render(page).encode())
    terminal.note(f"the report is in {output}")
