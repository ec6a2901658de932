"""A whole database as one Parquet file, with a row for each sketch. docs/exchange.md has it."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from sketchdb.errors import InputError
from sketchdb.exchange.foreign import understood
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.reader import batches
from sketchdb.store.records import Entry, Genome

VERSION = 1

_GENOME = {
    "name": pa.string(),
    "source": pa.string(),
    "length": pa.int64(),
    "records": pa.int64(),
    "digest": pa.string(),
    "min_count": pa.int32(),
}
_SCHEMA = pa.schema(
    _GENOME
    | {
        "metadata": pa.map_(pa.string(), pa.string()),
        "method": pa.string(),
        "share": pa.float64(),
        "hip": pa.float64(),
        "hashes": pa.large_list(pa.uint64()),
        "abundances": pa.large_list(pa.int64()),
    },
    metadata={"sketchdb": str(VERSION)},
)
_LISTS = ["hashes", "abundances"]


def write_parquet(entries: Iterable[Entry], file: BinaryIO | str) -> None:
    plain = [name for name in _SCHEMA.names if name not in _LISTS]
    with pq.ParquetWriter(
        file, _SCHEMA, compression="zstd", use_dictionary=plain, write_page_checksum=True
    ) as writer:
        for batch in batches(entries, lambda entry: sum(map(len, entry.sketches.values()))):
            rows = [_row(entry, *each) for entry in batch for each in entry.sketches.items()]
            writer.write_table(pa.Table.from_pylist(rows, _SCHEMA))


def read_parquet(path: str) -> Iterator[Entry]:
    try:
        with (
            understood(path, "Parquet file"),
            pq.ParquetFile(path, page_checksum_verification=True) as file,
        ):
            if int((file.schema_arrow.metadata or {}).get(b"sketchdb", VERSION)) > VERSION:
                raise InputError(path, "a later sketchdb wrote this file; upgrade sketchdb")
            rows = (
                row
                for group in range(file.num_row_groups)
                for row in _rows(file.read_row_group(group))
            )
            for _, own in groupby(rows, lambda row: row["name"]):
                yield _entry(list(own))
    except OSError as error:
        raise InputError(path, f"this Parquet file is damaged ({error})") from None


def _row(entry: Entry, method: Method, sketch: Sketch) -> dict[str, object]:
    has_values = sketch.counted or method.scheme.form == "filter"
    return asdict(entry.genome) | {
        "metadata": list(entry.metadata.items()),
        "method": method.spec,
        "share": sketch.share,
        "hip": sketch.hip,
        "hashes": sketch.hashes,
        "abundances": sketch.counts if has_values else None,
    }


def _rows(table: pa.Table) -> Iterator[dict[str, Any]]:
    table = table.select(_SCHEMA.names).cast(_SCHEMA)
    for number, row in enumerate(table.drop_columns(_LISTS).to_pylist()):
        for name in _LISTS:
            cell = table[name][number]
            row[name] = cell.values.to_numpy() if cell.is_valid else None
        yield row


def _entry(rows: list[dict[str, Any]]) -> Entry:
    if not rows[0]["name"] or any(rows[0][name] is None for name in _GENOME):
        raise ValueError("a genome's column is empty")
    sketches = {}
    for row in rows:
        method, hashes, counts = Method.parse(row["method"]), row["hashes"], row["abundances"]
        counted = counts is not None and method.scheme.form != "filter"
        counts = np.ones(len(hashes), np.int64) if counts is None else counts
        if len(counts) != len(hashes) or (hashes[1:] < hashes[:-1]).any() or method in sketches:
            raise ValueError(f"the hashes of {row['name']!r} are out of order, or lack counts")
        sketches[method] = Sketch(hashes, counts, counted, row["share"], row["hip"])
        if fault := method.scheme.fault(sketches[method]):
            raise ValueError(f"{row['name']!r}: {fault}")
    genome = Genome(**{name: rows[0][name] for name in _GENOME})
    return Entry(genome, sketches, dict(rows[0]["metadata"] or []))
