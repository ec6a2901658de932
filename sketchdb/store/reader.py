"""What a database holds, as Python objects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sketchdb.engine import Connection, explained, one_row
from sketchdb.errors import StoreError
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.statements import statement

_BATCH_HASHES = 4_000_000


@dataclass(frozen=True)
class StoredGenome:
    name: str
    genome_id: int
    source: str
    digest: str
    stamp: str
    methods: list[Method]


@dataclass(frozen=True)
class StoredSketch:
    genome: str
    sketch_id: int
    method: Method
    size: int


@dataclass(frozen=True)
class MethodInfo:
    """A stored method by its full spec, how many genomes have it, and their hashes in all."""

    method: str
    genomes: int
    hashes: int


@dataclass(frozen=True)
class Info:
    format_version: int
    genomes: int
    bases: int
    methods: list[MethodInfo]


@dataclass(frozen=True)
class Store:
    connection: Connection
    label: str  # What messages call it.

    def info(self) -> Info:
        (version,) = one_row(self.connection, "SELECT version FROM _format")
        genomes, bases = one_row(self.connection, "SELECT count(*), sum(length) FROM _genomes")
        methods = self.connection.execute(statement("store/summary")).fetchall()
        return Info(version, genomes, bases or 0, [MethodInfo(*row) for row in methods])

    def methods(self) -> list[Method]:
        """From the first on."""
        rows = self.connection.execute("SELECT spec FROM _methods ORDER BY method_id").fetchall()
        return [Method.parse(spec) for (spec,) in rows]

    def names(self) -> list[str]:
        rows = self.connection.execute("SELECT name FROM _genomes ORDER BY name").fetchall()
        return [name for (name,) in rows]

    def genomes(self, names: Sequence[str] | None = None) -> dict[str, StoredGenome]:
        """Those of `names` that are stored, or all."""
        methods = {method.spec: method for method in self.methods()}
        query = statement("store/find_genomes")
        rows = self.connection.execute(query, {"names": names}).fetchall()
        return {
            name: StoredGenome(name, key, source, digest, stamp, [methods[spec] for spec in specs])
            for name, key, source, digest, stamp, specs in rows
        }

    def sketches(self) -> list[StoredSketch]:
        """By genome, and then from the first method on."""
        methods = {method.spec: method for method in self.methods()}
        rows = self.connection.execute(statement("store/list_sketches")).fetchall()
        return [StoredSketch(name, key, methods[spec], size) for name, key, spec, size in rows]

    def cardinalities(self, wanted: Sequence[StoredSketch], any_k: bool = False) -> list[float]:
        """The distinct k-mers that each sketch stands for, or with `any_k` would for a larger k."""
        with explained(self.label):
            rows = self.connection.execute(statement("store/cardinalities")).fetchall()
        known = {(genome, spec): numbers[any_k] for genome, spec, *numbers in rows}
        return [known[stored.genome, stored.method.spec] for stored in wanted]

    def read(self, wanted: Sequence[StoredSketch]) -> Iterator[dict[int, Sketch]]:
        """The sketches by their keys, a few million hashes at a time."""
        batch: list[StoredSketch] = []
        hashes = 0
        for stored in sorted(wanted, key=lambda stored: stored.sketch_id):
            batch.append(stored)
            if (hashes := hashes + stored.size) >= _BATCH_HASHES:
                yield self._read_batch(batch)
                batch, hashes = [], 0
        if batch:
            yield self._read_batch(batch)

    def _read_batch(self, batch: list[StoredSketch]) -> dict[int, Sketch]:
        ids = [stored.sketch_id for stored in batch]
        bounds = {"ids": ids, "first": ids[0], "last": ids[-1]}
        with explained(self.label):
            rows = self.connection.execute(statement("store/read_hashes"), bounds).fetchnumpy()
        keys, hashes, counts = (np.asarray(column) for column in rows.values())
        # Rows come back nearly as they were written, so this is much cheaper than ORDER BY.
        order = keys.argsort(kind="stable")
        ends = keys[order].searchsorted(np.array(ids, keys.dtype), "right")
        sketches = {}
        for stored, part in zip(batch, np.split(order, ends[:-1]), strict=True):
            if len(part) != stored.size:
                raise StoreError(f"{self.label}: the sketch of {stored.genome!r} is damaged")
            rising = part[hashes[part].argsort(kind="stable")]
            sketches[stored.sketch_id] = Sketch(hashes[rising], counts[rising])
        return sketches
