"""Ways to make inputs and to read results."""

import csv
import io
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sketchdb
from sketchdb.sketches.collectors import Candidates, collector_for
from sketchdb.sketches.methods import Method
from sketchdb.store.records import Entry, Genome
from sketchdb.store.writer import Writer

ROOT = Path(__file__).parent.parent
EXAMPLE = ROOT / "data" / "genomes"
SKETCHDB = str(Path(sys.executable).with_name("sketchdb"))
AWKWARD_NAMES = [
    "two words",
    "under_score",
    "it's",
    "'quoted'",
    'say "hi"',
    "(a,b):1;",
    "[comment]",
    "Bäckerhefe 酵母",
    "007",
    "=1+1",
    "tab\there",
    "x'); DROP TABLE _genomes; --",
]


def heed_ctrl_c():
    """A shell's background job ignores the signal, and so would every process that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def require(present, what):
    """Skip without something that the tests need from outside, but never in CI."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def output_of(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


class Recorder(sketchdb.Observer):
    def __init__(self):
        self.notes, self.warnings, self.steps = [], [], []

    def note(self, message):
        self.notes.append(message)

    def warning(self, message):
        self.warnings.append(message)

    def progress(self, stage, done, total):
        self.steps.append((stage, done, total))


def random_dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def write_fasta(path, *sequences):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f">r{n} of a test\n{text}\n" for n, text in enumerate(sequences)))
    return path


def stored(db, algorithm=""):
    """{genome: {hash: count}} by the one method whose spec starts with `algorithm`."""
    query = "SELECT genome, hash, abundance FROM hashes WHERE starts_with(method, ?)"
    sketches = {}
    for genome, value, count in zip(*db.sql(query, [algorithm]).to_pydict().values(), strict=True):
        assert value not in sketches.setdefault(genome, {})
        sketches[genome][value] = count
    return sketches


def sketch_of(method, values, min_count=1):
    collector = collector_for(method, min_count)
    collector.take(Candidates(np.fromiter(values, np.uint64)), None)
    return collector.finish()


def store_sets(db, sets, spec):
    """Store sketches of {name: hashes}, for tests that need to choose the hashes."""
    method, writer = Method.parse(spec), Writer(db._store.connection)
    for name, values in sets.items():
        writer.add(Entry(Genome(name, "a test"), {method: sketch_of(method, values)}))
    writer.commit()


def counts(table):
    return {(r["a"], r["b"]): (r["shared"], r["size_a"], r["size_b"]) for r in table.to_pylist()}


def read_rows(text, separator="\t"):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def read_matrix(text, separator="\t"):
    (corner, *columns), *rows = read_rows(text, separator)
    assert corner == ""
    return {
        (name, column): float(cell) if cell else None
        for name, *cells in rows
        for column, cell in zip(columns, cells, strict=True)
    }
