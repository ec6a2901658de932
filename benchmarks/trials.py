"""Random sets through the product's own kernels and SQL, without files in between."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

import sketchdb
from sketchdb.arrays import Bytes, Floats
from sketchdb.sequences.chunk import MAX_K, RECORD_START, SPARE, Chunk, Items
from sketchdb.sketches.jobs import Job
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.records import Entry, Genome
from sketchdb.store.writer import Writer

Sketches = dict[Method, Sketch]

_PIECE = 1 << 22


class Silent(sketchdb.Observer):
    def warning(self, message: str) -> None:
        pass


def padded(bases: Bytes) -> Bytes:
    """Bases from 0 to 3 as the letters that `kmers` takes."""
    margin = np.full(MAX_K + SPARE, RECORD_START, np.uint8)
    return np.concatenate([margin, np.frombuffer(b"ACGT", np.uint8)[bases], margin])


def kmers(letters: Bytes, start: int, number: int) -> Iterator[Chunk]:
    """So many 31-mers in a row. In a random sequence, they are all distinct."""
    first = MAX_K + SPARE + 30 + start
    for at in range(first, first + number, _PIECE):
        yield Chunk(letters, at, min(at + _PIECE, first + number), b"")


def strings(rows: Bytes) -> Iterator[Items]:
    yield Items(rows.ravel(), np.arange(1, len(rows) + 1) * rows.shape[1])


def sketch(chunks: Iterator[Chunk | Items], methods: Sequence[Method], seed: int) -> Sketches:
    """The sketches under another seed, filed under the methods given, so one store holds all."""
    seeded = [replace(method, hashing=method.hashing._replace(seed=seed)) for method in methods]
    job = Job(chunks, seeded)
    job.work(threading.Event())
    return dict(zip(methods, job.sketches().values(), strict=True))


@contextmanager
def database(sets: Mapping[str, Sketches], path: str | None = None) -> Iterator[sketchdb.Database]:
    with sketchdb.connect(path, observer=Silent()) as db:
        writer = Writer(db._store.connection)
        for name, sketches in sets.items():
            writer.add(Entry(Genome(name, "simulated"), sketches))
        writer.commit()
        yield db


def jaccard(pairs: Sequence[tuple[Sketches, Sketches]], method: Method, estimator: str) -> Floats:
    """The estimate for each pair."""
    values = np.zeros(len(pairs))
    step = max(1, min(250, 2_000_000 // max(1, len(pairs[0][0][method]))))
    for first in range(0, len(pairs), step):
        sets = {
            f"{number} {side}": {method: sketches[method]}
            for number, pair in enumerate(pairs[first : first + step], first)
            for side, sketches in enumerate(pair)
        }
        with database(sets) as db:
            found = db.pairs("jaccard", estimator=estimator, max_distance=0.999).read_all()
        for row in found.select(["a", "b", "jaccard"]).to_pylist():
            if (number := row["a"].split()[0]) == row["b"].split()[0]:
                values[int(number)] = row["jaccard"]
    return values
