"""Every change to a database. A genome's rows are always committed together."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import duckdb
import numpy as np

from sketchdb.arrays import arrow_table
from sketchdb.engine import Connection, insert, one_row, registered
from sketchdb.sketches.methods import Method
from sketchdb.statements import statement
from sketchdb.store.records import Entry
from sketchdb.store.rows import describe, method_row

_BATCH_HASHES = 1_000_000
_BATCH_SECONDS = 10


@dataclass(frozen=True)
class _Change:
    entry: Entry
    genome_id: int | None  # The key of the stored genome of this name, if there is one.
    replaces: bool  # Whether that genome's sketches go, or stay beside these.


class Writer:
    """Gathers entries, since DuckDB takes large batches far faster than small ones."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._waiting: list[_Change] = []
        self._hashes = 0
        self._since = time.monotonic()
        self._in_transaction = False

    @property
    def due(self) -> bool:
        """Whether enough is waiting, or has waited long enough, to be written."""
        return self._hashes >= _BATCH_HASHES or time.monotonic() - self._since >= _BATCH_SECONDS

    def add(self, entry: Entry, genome_id: int | None = None, replaces: bool = False) -> None:
        self._waiting.append(_Change(entry, genome_id, replaces))
        self._hashes += sum(map(len, entry.sketches.values()))

    def flush(self) -> None:
        """Write what is waiting, without committing it."""
        changes = self._take()
        if not changes:
            return
        if not self._in_transaction:
            self._in_transaction = True
            self._connection.begin()
        entries = [change.entry for change in changes]
        self._write_sketches(entries, self._write_genomes(changes))
        if metadata := {entry.genome.name: entry.metadata for entry in entries if entry.metadata}:
            _annotate(self._connection, metadata)
        if any(change.replaces for change in changes):
            self._connection.execute(statement("store/drop_unused"))

    def commit(self) -> None:
        self.flush()
        if self._in_transaction:
            self._connection.commit()
            self._in_transaction = False

    def rollback(self) -> None:
        self._take()
        if self._in_transaction:
            self._in_transaction = False
            with suppress(duckdb.Error):  # A failed commit has rolled back already.
                self._connection.rollback()

    def _take(self) -> list[_Change]:
        changes, self._waiting = self._waiting, []
        self._hashes, self._since = 0, time.monotonic()
        return changes

    def _next_key(self, table: str, column: str) -> int:
        query = f"SELECT coalesce(max({column}), 0) + 1 FROM {table}"
        return int(one_row(self._connection, query)[0])

    def _write_genomes(self, changes: list[_Change]) -> list[int]:
        first = self._next_key("_genomes", "genome_id")
        keys = [change.genome_id or first + number for number, change in enumerate(changes)]
        keyed = list(zip(keys, changes, strict=True))
        if replaced := [key for key, change in keyed if change.replaces]:
            _drop_genomes(self._connection, replaced)
        if new := {key: c.entry.genome for key, c in keyed if c.replaces or not c.genome_id}:
            texts = ("name", "source", "digest", "stamp")
            numbers = ("length", "records", "min_count")
            rows = arrow_table(
                genome_id=np.array(list(new)),
                **{name: [getattr(each, name) for each in new.values()] for name in texts},
                **{name: np.array([getattr(g, name) for g in new.values()]) for name in numbers},
            )
            insert(self._connection, "_genomes", rows)
        return keys

    def _write_sketches(self, entries: list[Entry], genome_ids: list[int]) -> None:
        methods = [method for entry in entries for method in entry.sketches]
        sketches = [sketch for entry in entries for sketch in entry.sketches.values()]
        if not sketches:
            return
        method_ids = {method: self._method_id(method) for method in dict.fromkeys(methods)}
        keys = np.arange(len(sketches), dtype=np.int32) + self._next_key("_sketches", "sketch_id")
        described, gaps = describe(keys, methods, sketches)
        owners = arrow_table(
            genome_id=np.repeat(genome_ids, [len(entry.sketches) for entry in entries]),
            method_id=np.array([method_ids[method] for method in methods]),
        )
        for name in owners.column_names:
            described = described.append_column(name, owners[name])
        nulls = "* REPLACE (nullif(total, -1) AS total, nullif(hip, 'NaN') AS hip)"
        insert(self._connection, "_sketches", described, nulls)
        rows = arrow_table(
            sketch_id=keys.repeat([len(sketch) for sketch in sketches]),
            hash=np.concatenate([sketch.hashes for sketch in sketches]),
            abundance=np.concatenate([sketch.counts for sketch in sketches]),
        )
        insert(self._connection, "_hashes", rows)
        insert(self._connection, "_gaps", gaps)

    def _method_id(self, method: Method) -> int:
        query = "SELECT min(method_id) FROM _methods WHERE spec = ?"
        (key,) = one_row(self._connection, query, [method.spec])
        if key is None:
            key = self._next_key("_methods", "method_id")
            row = [key, *method_row(method)]
            self._connection.execute(
                f"INSERT INTO _methods VALUES ({', '.join('?' * len(row))})", row
            )
            if (buckets := method.scheme.buckets).limited and not method.scheme.slots:
                insert(self._connection, "_method_buckets", buckets.table(method_id=key))
        return int(key)


def remove_genomes(connection: Connection, genome_ids: Sequence[int]) -> None:
    with _transaction(connection):
        _drop_genomes(connection, genome_ids)
        connection.execute(statement("store/drop_unused"))


def rename_genome(connection: Connection, genome_id: int, name: str) -> None:
    connection.execute("UPDATE _genomes SET name = ? WHERE genome_id = ?", [name, genome_id])


def write_metadata(connection: Connection, metadata: Mapping[str, Mapping[str, str]]) -> None:
    with _transaction(connection):
        _annotate(connection, metadata)


def _annotate(connection: Connection, metadata: Mapping[str, Mapping[str, str]]) -> None:
    facts = [(name, *fact) for name, known in metadata.items() for fact in known.items()]
    names, keys, values = ([fact[column] for fact in facts] for column in range(3))
    with registered(connection, "_facts", arrow_table(name=names, key=keys, value=values)):
        connection.execute(statement("store/annotate"))


def _drop_genomes(connection: Connection, genome_ids: Sequence[int]) -> None:
    with registered(connection, "_dropped", arrow_table(genome_id=np.array(genome_ids, np.int32))):
        connection.execute(statement("store/drop_genomes"))


@contextmanager
def _transaction(connection: Connection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        connection.rollback()
        raise
    connection.commit()
