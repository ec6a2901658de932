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
StoredK = Annotated[
    int | None, Option("-k", metavar="K", help="Choose among the stored k-mer lengths.")
]
Where = Annotated[
    str | None,
    Option(metavar="SQL", help="Only the genomes for which this holds. Metadata keys are columns."),
]
MaxDistance = Annotated[
    float | None, Option(metavar="D", help="Only the pairs at this distance or less.")
]
Name = Annotated[
    str | None, Option("--name", metavar="NAME", help="Pool all inputs into one of this name.")
]
NameParts = Annotated[
    int, Option(metavar="N", help="Name a file by the last N parts of its path, such as a/contigs.")
]
Metadata = Annotated[
    str | None, Option(metavar="TABLE", help="A CSV or TSV file of facts about the genomes.")
]
Replace = Annotated[
    bool, Option("--replace", help="Replace a stored genome whose content is another.")
]
KeepGoing = Annotated[
    bool, Option("--keep-going", help="Store the rest when a file cannot be read.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Do the work on the Dask cluster at this address.")
]
Shards = Annotated[
    str, Option(metavar="FOLDER", help="With --scheduler: a folder that its workers can write to.")
]
Plot = Annotated[
    str | None, Option(metavar="FILE", help="Also draw the result, as .svg, .png or .pdf.")
]
Estimator = Annotated[
    str,
    Option(
        metavar="NAME",
        help="threshold (the lowest error), union (Mash's numbers), containment (for sets of "
        "very different size), inclusion-exclusion, or bloom.",
    ),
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
