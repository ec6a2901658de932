"""Arguments and options that several commands share."""

from typing import Annotated, Literal

from typer import Argument, Option

from sketchdb import UsageError

DatabasePath = Annotated[str, Argument(metavar="DB", help="The database file.")]
Source = Annotated[
    list[str],
    Argument(metavar="SOURCE...", help="A database, or sequence files and folders of them."),
]
Method = Annotated[
    str | None,
    Option(
        "--method",
        "-m",
        metavar="METHOD",
        help="Such as mgh, or bottomk:size=1000. Default: the database's first; bottomk for files.",
    ),
]
K = Annotated[
    str | None,
    Option("-k", metavar="K", help="The k-mer length, or auto. Default: the database's, or 21."),
]
Plot = Annotated[
    str | None, Option(metavar="FILE", help="Also draw the result, as .svg, .png or .pdf.")
]
Estimator = Annotated[
    str, Option(metavar="NAME", help="threshold (the lower error), or union (Mash's numbers).")
]
PerRecord = Annotated[
    bool, Option("--per-record", help="Make each record a genome, named by its identifier.")
]
Output = Annotated[
    str | None,
    Option("--output", "-o", metavar="FILE", help="Write here instead of to standard output."),
]
TableFormat = Annotated[
    str | None,
    Option(
        "--format",
        metavar="FORMAT",
        help="table, tsv, csv, json or parquet. Default: by the suffix of -o; "
        "table on a terminal; otherwise tsv.",
    ),
]
Threads = Annotated[int | None, Option(metavar="N", help="Default: one for each core.")]
Memory = Annotated[str | None, Option(metavar="AMOUNT", help="DuckDB's memory limit, such as 4GB.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print only results, warnings and errors.")]


def parse_k(text: str | None) -> int | Literal["auto"] | None:
    if text is None:
        return None
    if text == "auto":
        return "auto"
    try:
        return int(text)
    except ValueError:
        raise UsageError(f"k must be a whole number or auto, not {text!r}") from None
