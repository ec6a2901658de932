"""Rows as aligned text, TSV, CSV, JSON or Parquet."""

import os
import shutil
from itertools import chain
from typing import BinaryIO

import pyarrow as pa

from sketchdb.engine import Connection, one_row, scratch
from sketchdb.formats.delimited import FORMULA_START, Cells
from sketchdb.observer import Observer
from sketchdb.wording import visible

FORMATS = ("table", "tsv", "csv", "json", "parquet")
SUFFIXES = {".tsv": "tsv", ".csv": "csv", ".json": "json", ".parquet": "parquet"}


def write_rows(rows: pa.RecordBatchReader, kind: str, file: BinaryIO, observer: Observer) -> None:
    """TSV, CSV and Parquet are written batch by batch."""
    if kind == "parquet":
        from pyarrow.parquet import ParquetWriter

        with ParquetWriter(file, rows.schema, compression="zstd") as writer:
            for batch in rows:
                writer.write_batch(batch)
        return
    # DuckDB writes the text, since it knows how to spell every type that a query can give.
    with scratch(f"writing {kind}") as (connection, folder):
        path = os.path.join(folder, "rows")
        if kind == "table":
            _write_aligned(connection, rows.read_all(), file)
        elif kind == "json":
            connection.register("rows", rows.read_all())
            connection.execute("COPY rows TO ? (FORMAT json, ARRAY true)", [path])
            _append(path, file)
        else:
            cells = Cells(kind)
            _write_delimited(connection, rows, cells, path, file)
            cells.report(observer)


def _write_delimited(
    connection: Connection, rows: pa.RecordBatchReader, cells: Cells, path: str, file: BinaryIO
) -> None:
    file.write(cells.line(rows.schema.names))
    names = [f"c{number}" for number in range(len(rows.schema))]
    for batch in rows:
        connection.register("rows", pa.Table.from_batches([batch]).rename_columns(names))
        columns = names.copy()
        for number, kind in enumerate(connection.sql("FROM rows").types):
            if cells.guards_formulas and kind == "VARCHAR":
                name = names[number]
                columns[number] = rf"regexp_replace({name}, '{FORMULA_START}', '''\1')"
                query = f"SELECT count(*) > 0 FROM rows WHERE {columns[number]} <> {name}"
                cells.has_guarded |= one_row(connection, query)[0]
        connection.execute(
            f"COPY (SELECT {', '.join(columns)} FROM rows) TO $path "
            "(FORMAT csv, HEADER false, DELIMITER $separator)",
            {"path": path, "separator": cells.separator},
        )
        _append(path, file)


def _write_aligned(connection: Connection, table: pa.Table, file: BinaryIO) -> None:
    connection.register("rows", table)
    texts = connection.execute("SELECT coalesce(COLUMNS(*)::VARCHAR, 'NULL') FROM rows").fetchall()
    lines = [list(map(visible, row)) for row in chain([table.column_names], texts)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    aligners = [str.rjust if _is_number(kind) else str.ljust for kind in table.schema.types]
    for line in lines:
        cells = (
            align(text, width) for align, text, width in zip(aligners, line, widths, strict=True)
        )
        file.write(("  ".join(cells).rstrip() + "\n").encode())


def _is_number(kind: pa.DataType) -> bool:
    return any(
        is_(kind) for is_ in (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    )


def _append(path: str, file: BinaryIO) -> None:
    with open(path, "rb") as part:
        shutil.copyfileobj(part, file)
