"""`--where`: genomes chosen by a condition in SQL, in which metadata keys are columns."""

import re
from dataclasses import replace
from decimal import Decimal

from sketchdb.arrays import arrow_table
from sketchdb.engine import explained, scratch
from sketchdb.errors import SketchdbError, StoreError, UsageError
from sketchdb.store.reader import Store

# Only what reads back the same: 007 is an identifier.
_TYPES = {
    "BIGINT": re.compile(r"-?(0|[1-9]\d{0,17})"),
    "DOUBLE": re.compile(r"-?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]?\d+)?"),
}


def narrowed(store: Store, where: str | None) -> Store:
    if where is None:
        return store
    with explained(store.label):
        genomes = [stored.genome for stored in store.genomes().values()]
        metadata = store.metadata()
    columns = {
        key: [str(getattr(genome, key) or "") for genome in genomes]
        for key in ("source", "length", "records")
    }
    facts = [{k.lower(): v for k, v in metadata.get(each.name, {}).items()} for each in genomes]
    for key in sorted({key for known in facts for key in known}):
        columns[key] = [known.get(key, "") for known in facts]
    columns["name"] = [genome.name for genome in genomes]
    typed = (_column(number, key, values) for number, (key, values) in enumerate(columns.items()))
    texts = arrow_table(**{f"c{number}": values for number, values in enumerate(columns.values())})
    try:
        with scratch("--where") as (connection, _):
            table = connection.from_arrow(texts).project(", ".join(typed)).set_alias("genomes")
            names = [name for (name,) in table.filter(where).project("name").fetchall()]
    except StoreError as error:
        raise UsageError(
            f"{error} (the columns are {', '.join(sorted(columns))}; text goes in 'single quotes')"
        ) from None
    if not names:
        raise SketchdbError(f"no genome of {store.label} meets the condition {where}")
    return replace(store, only=names)


def _column(number: int, key: str, values: list[str]) -> str:
    given = [value for value in values if value]
    kinds = [
        kind for kind, form in _TYPES.items() if key != "name" and all(map(form.fullmatch, given))
    ]
    if kinds and len(set(map(Decimal, given))) < len(set(given)):  # Such as 4.1 and 4.10.
        kinds = []
    quoted = key.replace('"', '""')
    return f"""nullif(c{number}, '')::{kinds[0] if kinds and given else "VARCHAR"} AS "{quoted}\""""
