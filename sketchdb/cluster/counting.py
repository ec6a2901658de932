"""`dist`: workers count one shard of rows against one of columns, each in its own DuckDB."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import pyarrow as pa
import pyarrow.parquet as pq

from sketchdb.cluster.session import Cluster
from sketchdb.compare.counting import Counter, Plan, create
from sketchdb.compare.loading import load
from sketchdb.compare.selection import Selection
from sketchdb.engine import Connection, insert, registered, scratch
from sketchdb.resources import Resources
from sketchdb.statements import statement


@dataclass(frozen=True)
class _Shard:
    """A range of items, with a file for each of the workspace's tables."""

    files: dict[str, str]
    stop: int
    is_row: bool
    is_column: bool


def count_on(
    cluster: Cluster, memory: int | None, connection: Connection, selection: Selection, plan: Plan
) -> Iterator[int]:
    """As `count_here`, with a shard of rows as a tile."""
    with cluster.session() as session:
        shards = list(_write_shards(session.folder, connection, selection, plan))
        create(connection, "_items", "estimators/items")
        bands = [
            (rows, [each for each in shards[number:] if each.is_column])
            for number, rows in enumerate(shards)
            if rows.is_row
        ]
        calls = ((rows, columns, plan, memory) for rows, band in bands for columns in band)
        results = session.run_all(_count_tile, calls, lambda: None)
        for rows, band in bands:
            with registered(connection, "_band", pa.concat_tables(islice(results, len(band)))):
                connection.execute("CREATE OR REPLACE TABLE _tallies AS FROM _band")
            yield rows.stop


def _write_shards(
    folder: str, connection: Connection, selection: Selection, plan: Plan
) -> Iterator[_Shard]:
    # The sums of counts are added to the results here, so only a Bloom filter's words travel.
    kept_here = ["_loaded", *(["_weights", "_item_gaps"] if plan.weighted else [])]
    for number, tables in enumerate(load(selection, plan, in_order=True)):
        files = {}
        for name, rows in tables.items():
            if name in kept_here:
                insert(connection, name, rows)
            if name != "_weights" or not plan.weighted:
                files[name] = os.path.join(folder, f"{number}{name}.parquet")
                pq.write_table(rows, files[name], use_dictionary=False)
        items = tables["_loaded"].select(["item", "is_row", "is_column"]).to_pydict()
        yield _Shard(files, max(items["item"]) + 1, items["is_row"][0], items["is_column"][0])


def _count_tile(rows: _Shard, columns: _Shard, plan: Plan, memory: int | None) -> pa.Table:
    with scratch("comparing on a worker") as (connection, _):
        Resources(1, memory).apply(connection)
        connection.execute(statement("estimators/workspace"))
        for shard in [rows] if rows == columns else [rows, columns]:
            for name, path in shard.files.items():
                insert(connection, name, pq.read_table(path))
        connection.execute(
            "UPDATE _loaded SET is_row = item < $stop, is_column = $same OR item >= $stop",
            {"stop": rows.stop, "same": rows == columns},
        )
        create(connection, "_items", "estimators/items")
        tiles = Counter(connection, plan).tiles()
        return pa.concat_tables([connection.table("_tallies").to_arrow_table() for _ in tiles])
