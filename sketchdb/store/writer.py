"""Every change to a database. A genome's rows are always committed together."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import duckdb
import numpy as np

from sketchdb.arrays import arrow_table
from sketchdb.engine import Connection, insert, one_row, registered
from sketchdb.sequences.chunk import Content
from sketchdb.sketches.buckets import Gaps
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.statements import statement

_BATCH_HASHES = 1_000_000
_BATCH_SECONDS = 10


@dataclass(frozen=True)
class Entry:
    """Sketches to store, and the genome that they come from."""

    name: str
    source: str
    stamp: str
    content: Content
    sketches: dict[Method, Sketch]
    genome_id: int | None = None  # The key of the stored genome of this name, if there is one.
    replaces: bool = False  # Whether that genome's sketches go, or stay beside these.


class Writer:
    """Gathers entries, since DuckDB takes large batches far faster than small ones."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._waiting: list[Entry] = []
        self._hashes = 0
        self._since = time.monotonic()
        self._in_transaction = False

    @property
    def due(self) -> bool:
        """Whether enough is waiting, or has waited long enough, to be written."""
        return self._hashes >= _BATCH_HASHES or time.monotonic() - self._since >= _BATCH_SECONDS

    def add(self, entry: Entry) -> None:
        self._waiting.append(entry)
        self._hashes += sum(map(len, entry.sketches.values()))

    def flush(self) -> None:
        """Write what is waiting, without committing it."""
        entries = self._take()
        if not entries:
            return
        if not self._in_transaction:
            self._in_transaction = True
            self._connection.begin()
        genome_ids = self._write_genomes(entries)
        self._write_sketches(entries, genome_ids)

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

    def _take(self) -> list[Entry]:
        entries, self._waiting = self._waiting, []
        self._hashes, self._since = 0, time.monotonic()
        return entries

    def _next_key(self, table: str, column: str) -> int:
        query = f"SELECT coalesce(max({column}), 0) + 1 FROM {table}"
        return int(one_row(self._connection, query)[0])

    def _write_genomes(self, entries: list[Entry]) -> list[int]:
        first = self._next_key("_genomes", "genome_id")
        keys = [entry.genome_id or first + number for number, entry in enumerate(entries)]
        keyed = list(zip(keys, entries, strict=True))
        if replaced := [key for key, entry in keyed if entry.replaces]:
            _drop_genomes(self._connection, replaced)
        if new := [(key, entry) for key, entry in keyed if entry.replaces or not entry.genome_id]:
            rows = arrow_table(
                genome_id=np.array([key for key, _ in new]),
                name=[entry.name for _, entry in new],
                source=[entry.source for _, entry in new],
                length=np.array([entry.content.length for _, entry in new]),
                records=np.array([entry.content.records for _, entry in new]),
                digest=[entry.content.digest for _, entry in new],
                stamp=[entry.stamp for _, entry in new],
            )
            insert(self._connection, "_genomes", rows)
        return keys

    def _write_sketches(self, entries: list[Entry], genome_ids: list[int]) -> None:
        owners = np.repeat(genome_ids, [len(entry.sketches) for entry in entries])
        methods = [method for entry in entries for method in entry.sketches]
        sketches = [sketch for entry in entries for sketch in entry.sketches.values()]
        method_ids = {method: self._method_id(method) for method in dict.fromkeys(methods)}
        keys = np.arange(len(sketches), dtype=np.int32) + self._next_key("_sketches", "sketch_id")
        sizes = np.array([len(sketch) for sketch in sketches])
        gaps = [m.buckets.gaps(s.hashes) for m, s in zip(methods, sketches, strict=True)]
        tables = {
            "_sketches": arrow_table(
                sketch_id=keys,
                genome_id=owners,
                method_id=np.array([method_ids[method] for method in methods]),
                size=sizes,
            ),
            "_hashes": arrow_table(
                sketch_id=keys.repeat(sizes),
                hash=np.concatenate([sketch.hashes for sketch in sketches]),
                abundance=np.concatenate([sketch.counts for sketch in sketches]),
            ),
            "_gaps": Gaps.table("sketch_id", keys, gaps),
        }
        for name, rows in tables.items():
            insert(self._connection, name, rows)

    def _method_id(self, method: Method) -> int:
        query = "SELECT min(method_id) FROM _methods WHERE spec = ?"
        (key,) = one_row(self._connection, query, [method.spec])
        if key is None:
            key = self._next_key("_methods", "method_id")
            row = [key, method.spec, method.algorithm, *method.hashing, method.scaled]
            self._connection.execute("INSERT INTO _methods VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
        return int(key)


def remove_genomes(connection: Connection, genome_ids: Sequence[int]) -> None:
    with _transaction(connection):
        _drop_genomes(connection, genome_ids)
        connection.execute(statement("store/drop_unused"))


def write_metadata(connection: Connection, metadata: Mapping[str, Mapping[str, str]]) -> None:
    facts = [(name, *fact) for name, known in metadata.items() for fact in known.items()]
    names, keys, values = ([fact[column] for fact in facts] for column in range(3))
    table = arrow_table(name=names, key=keys, value=values)
    with _transaction(connection), registered(connection, "_facts", table):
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
