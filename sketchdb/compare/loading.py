"""Stored sketches as the tables of sql/estimators/workspace.sql."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from sketchdb.arrays import arrow_table
from sketchdb.compare.counting import Plan
from sketchdb.compare.selection import Item, Selection, Side
from sketchdb.sketches.buckets import Gaps
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.reader import batches, in_batches
from sketchdb.store.rows import SCHEME_COLUMNS

Tables = dict[str, pa.Table]


def load(selection: Selection, plan: Plan, in_order: bool = False) -> Iterator[Tables]:
    """Batch by batch. Items are numbered from 0: the rows, and then the columns if those differ.

    With `in_order`, each batch is a range of the rows or of the columns.
    """
    first = 0
    for number, side in enumerate(selection.sides):
        numbers = {item.stored.sketch_id: n for n, item in enumerate(side.items, first)}
        given = _given_cardinalities(side) if plan.estimator in ("containment", "bloom") else {}
        sketches = side.sketches
        counts = plan.weighted or any(m.scheme.weighted or m.scheme.probes for m in side.methods)
        groups = (
            batches(sketches, lambda each: each.size + 2000) if in_order else in_batches(sketches)
        )
        for batch in groups:
            read = side.store.read(batch, counts=counts)
            keys = np.array([numbers[key] for key in read], np.int32)
            items = [side.items[key - first] for key in keys.tolist()]
            described = arrow_table(
                item=keys,
                name=[item.stored.genome for item in items],
                is_row=np.full(len(keys), number == 0),
                is_column=np.full(len(keys), number == len(selection.sides) - 1),
                estimated_by=[plan.estimator] * len(keys),
                given=[given.get(item.stored.genome, "") for item in items],
            )
            yield _tables(described, items, list(read.values()), plan)
        first += len(side.items)


def _given_cardinalities(side: Side) -> dict[str, str]:
    query = "SELECT genome, value FROM metadata WHERE key = 'cardinality'"
    return dict(side.store.connection.execute(query).fetchall())


def _tables(described: pa.Table, items: Sequence[Item], stored: list[Sketch], plan: Plan) -> Tables:
    keys = np.frombuffer(described["item"].chunk(0).buffers()[1], np.int32)
    schemes = [item.method.scheme for item in items]
    whole = [
        sketch if item.method == item.stored.method else item.method.scheme.cut(sketch)
        for item, sketch in zip(items, stored, strict=True)
    ]
    inside = [scheme.inside(sketch) for scheme, sketch in zip(schemes, whole, strict=True)]
    gaps = [scheme.gaps(sketch) for scheme, sketch in zip(schemes, inside, strict=True)]
    sizes = np.array([len(sketch) for sketch in inside])
    more = arrow_table(
        size=sizes,
        share=np.array([s.share(*pair) for s, *pair in zip(schemes, inside, gaps, strict=True)]),  # type: ignore[arg-type]
        k=np.array([item.method.hashing.k for item in items]),
        form=[scheme.form for scheme in schemes],
        **{
            name: np.array([getattr(each, name) for each in schemes]) for name in SCHEME_COLUMNS[1:]
        },
    )
    for name in more.column_names:
        described = described.append_column(name, more[name])
    tables = {"_loaded": described}
    is_filter = schemes[0].form == "filter"
    if not is_filter:
        hashes = np.concatenate([sketch.hashes for sketch in inside])
        tables["_item_hashes"] = arrow_table(item=keys.repeat(sizes), hash=hashes)
    if plan.path in ("windows", "union") or plan.weighted:
        tables["_item_gaps"] = Gaps.table("item", keys, gaps)
    if is_filter or plan.weighted:
        # A k-mer that is kept with a chance of count / scaled stands for a count of `scaled`.
        weights = [
            np.maximum(sketch.counts, scheme.scaled) if scheme.weighted else sketch.counts
            for scheme, sketch in zip(schemes, whole, strict=True)
        ]
        tables["_weights"] = arrow_table(
            item=keys.repeat([len(sketch) for sketch in whole]),
            hash=np.concatenate([sketch.hashes for sketch in whole]),
            weight=np.concatenate(weights),
            inside=np.concatenate(
                [np.arange(len(s)) < n for s, n in zip(whole, sizes, strict=True)]
            ),
        )
    return tables
