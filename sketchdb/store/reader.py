"""What a database holds, as Python objects."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sketchdb.arrays import Hashes, arrow_table
from sketchdb.engine import Connection, explained, one_row, registered
from sketchdb.errors import SketchdbError, StoreError
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.statements import statement
from sketchdb.store.records import Entry, Genome
from sketchdb.wording import no_genome

_BATCH_HASHES = 4_000_000

_T = TypeVar("_T")


@dataclass(frozen=True)
class StoredGenome:
    genome: Genome
    genome_id: int
    methods: list[Method]


@dataclass(frozen=True)
class StoredSketch:
    method: Method
    genome: str
    sketch_id: int
    size: int
    counted: bool
    share: float
    hip: float | None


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
    only: Sequence[str] | None = None  # The genomes whose sketches it shows, if not all.

    def info(self) -> Info:
        (version,) = one_row(self.connection, "SELECT version FROM _format")
        genomes, bases = one_row(self.connection, "SELECT count(*), sum(length) FROM _genomes")
        methods = self.connection.execute(statement("store/summary")).fetchall()
        return Info(version, genomes, bases or 0, [MethodInfo(*row) for row in methods])

    def methods(self) -> list[Method]:
        """From the first on."""
        query = "SELECT spec FROM _methods ORDER BY method_id"
        rows = (
            self.connection.execute(query).fetchall()
            if self.only is None
            else self._about("store/list_methods", self.only)
        )
        return [Method.parse(spec) for (spec,) in rows]

    def names(self) -> list[str]:
        rows = self.connection.execute("SELECT name FROM _genomes ORDER BY name").fetchall()
        return [name for (name,) in rows]

    def genomes(self, names: Sequence[str] | None = None) -> dict[str, StoredGenome]:
        """Those of `names` that are stored, or all."""
        found = (
            StoredGenome(Genome(*facts), key, list(map(Method.parse, specs)))
            for key, specs, *facts in self._about("store/find_genomes", names)
        )
        return {stored.genome.name: stored for stored in found}

    def named(self, names: Sequence[str]) -> list[StoredGenome]:
        """Each once, in the order given. An unknown name is an error."""
        found = self.genomes(names)
        for name in names:
            if name not in found:
                cause = no_genome(name, self.names())
                raise SketchdbError(f"{self.label}: {cause}; nothing was changed")
        return [found[name] for name in dict.fromkeys(names)]

    def sketches(self, names: Sequence[str] | None = None) -> list[StoredSketch]:
        """By genome, and then from the first method on."""
        rows = self._about("store/list_sketches", self.only if names is None else names)
        return [StoredSketch(Method.parse(spec), *facts) for spec, *facts in rows]

    def metadata(self, names: Sequence[str] | None = None) -> dict[str, dict[str, str]]:
        facts: dict[str, dict[str, str]] = {}
        for name, key, value in self._about("store/list_metadata", names):
            facts.setdefault(name, {})[key] = value
        return facts

    def cardinalities(self, wanted: Sequence[StoredSketch], any_k: bool = False) -> list[float]:
        """The distinct k-mers that each sketch stands for, or with `any_k` would for a larger k."""
        with explained(self.label):
            rows = self.connection.execute(statement("store/cardinalities")).fetchall()
        known = {key: numbers[any_k] for key, *numbers in rows}
        return [known[stored.sketch_id] for stored in wanted]

    def entries(self, wanted: Sequence[StoredSketch]) -> Iterator[Entry]:
        """These sketches with all else about their genomes. Those of the first method lead."""
        by_genome: dict[str, list[StoredSketch]] = {}
        for stored in wanted:
            by_genome.setdefault(stored.genome, []).append(stored)
        with explained(self.label):
            genomes, facts = self.genomes(list(by_genome)), self.metadata(list(by_genome))
            rank = {method: number for number, method in enumerate(self.methods())}
        groups = sorted(by_genome.values(), key=lambda own: (rank[own[0].method], own[0].sketch_id))
        for batch in batches(groups, lambda own: sum(stored.size for stored in own)):
            read = self.read([stored for own in batch for stored in own])
            for own in batch:
                name = own[0].genome
                sketches = {stored.method: read[stored.sketch_id] for stored in own}
                yield Entry(genomes[name].genome, sketches, facts.get(name, {}))

    def read(
        self, wanted: Sequence[StoredSketch], strict: bool = True, counts: bool = True
    ) -> dict[int, Sketch]:
        """The sketches by their keys. If `strict`, one that has lost or gained rows is an error.

        Without `counts`, each is given as 1.
        """
        wanted = sorted(wanted, key=lambda stored: stored.sketch_id)
        keys, hashes, *rest = self._rows("sketch_id, hash" + ", abundance" * counts, wanted)
        seen = rest[0] if counts else np.broadcast_to(np.int64(1), len(keys))
        # Rows come back nearly as they were written, so this is much cheaper than ORDER BY.
        if (keys[1:] < keys[:-1]).any():
            order = keys.argsort(kind="stable")
            keys, hashes, seen = keys[order], hashes[order], seen[order] if counts else seen
        ends = keys.searchsorted(np.array([each.sketch_id for each in wanted], keys.dtype), "right")
        sketches, start = {}, 0
        for stored, end in zip(wanted, ends.tolist(), strict=True):
            if strict and end - start != stored.size:
                raise StoreError(f"{self.label}: the sketch of {stored.genome!r} is damaged")
            own, times, start = hashes[start:end], seen[start:end], end
            if (own[1:] < own[:-1]).any():
                own, times = np.sort(own), times[own.argsort()]
            share = stored.share if stored.method.scheme.form == "fingerprints" else None
            sketches[stored.sketch_id] = Sketch(own, times, stored.counted, share, stored.hip)
        return sketches

    def hashes(self, wanted: Sequence[StoredSketch]) -> Hashes:
        """Those that any of these sketches holds, sorted."""
        parts = (self._rows("hash", batch)[0] for batch in in_batches(wanted))
        return _distinct(np.concatenate([_distinct(part) for part in parts]))

    def holders(self, hashes: Hashes) -> set[int]:
        """The keys of the sketches that hold any of these."""
        with (
            explained(self.label),
            registered(self.connection, "_sought", arrow_table(hash=hashes)),
        ):
            return {
                key for (key,) in self.connection.execute(statement("store/holders")).fetchall()
            }

    def _rows(self, columns: str, wanted: Sequence[StoredSketch]) -> list[NDArray[Any]]:
        ids = np.array([stored.sketch_id for stored in wanted], np.int32)
        bounds = {"first": int(ids.min()), "last": int(ids.max())}
        with (
            explained(self.label),
            registered(self.connection, "_keys", arrow_table(sketch_id=ids)),
        ):
            query = statement("store/read_hashes", columns=columns)
            rows = self.connection.execute(query, bounds).fetchnumpy()
        return [np.asarray(column) for column in rows.values()]

    def _about(self, query: str, names: Sequence[str] | None) -> list[tuple[Any, ...]]:
        with registered(self.connection, "_names", arrow_table(name=list(names or []))):
            return self.connection.execute(statement(query), {"all": names is None}).fetchall()


def in_batches(wanted: Iterable[StoredSketch]) -> Iterator[list[StoredSketch]]:
    """In the order in which they lie in the file."""
    return batches(sorted(wanted, key=lambda stored: stored.sketch_id), lambda stored: stored.size)


def batches(things: Iterable[_T], hashes_of: Callable[[_T], int]) -> Iterator[list[_T]]:
    """Lists of a few million hashes."""
    batch: list[_T] = []
    hashes = 0
    for thing in things:
        batch.append(thing)
        if (hashes := hashes + hashes_of(thing)) >= _BATCH_HASHES:
            yield batch
            batch, hashes = [], 0
    if batch:
        yield batch


def _distinct(hashes: Hashes) -> Hashes:
    hashes = np.sort(hashes)
    return np.asarray(hashes[np.append(True, hashes[1:] != hashes[:-1])[: len(hashes)]])
