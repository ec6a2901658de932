import os
import random
import sys
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sketchdb
from sketchdb.sequences.reader import read_chunks
from sketchdb.sketches.jobs import Job, Pool
from sketchdb.sketches.methods import Method
from tests import twins
from tests.helpers import ROOT, output_of, random_dna, stored, write_fasta

SPECS = [
    "bottomk:size=50",
    "frac:scaled=7",
    "mgh:b=4",
    "amgh:alpha=0.3,gamma=1.5",
    "exact",
    "kpartition:size=13",
    "mod:m=12",
    "mod:m=7",
    "mod:m=8",
    "weighted:scaled=20",
]


def sketch(path, specs, threads=1, buffer_size=1 << 22):
    methods = [Method.parse(spec) for spec in specs]
    with Pool(threads, lambda: None) as pool:
        job = pool.run(Job(read_chunks(str(path), buffer_size), methods))
    assert job.error is None
    made = job.sketches()
    return [
        dict(zip(made[m].hashes.tolist(), made[m].counts.tolist(), strict=True)) for m in methods
    ]


def expected(sequences, spec):
    method = Method.parse(spec)
    every = twins.hashes(sequences, *method.hashing[:3])
    return {value: every[value] for value in twins.keep(method, every)}


@pytest.mark.parametrize("k", [*range(1, 67), 127, 128, 255, 256])
def test_hashes_equal_mmh3_for_every_k(tmp_path, k):
    half = random_dna(140, seed=k)
    # Around a palindrome, the strands tie for up to half of a k-mer.
    palindromes = [
        half + middle + twins.reverse_complement(half) for middle in ("", "A", "GG", "CAT")
    ]
    sequences = [random_dna(600, seed=0), "A" * 300 + "N" + "T" * 270, *palindromes]
    specs = [f"exact:k={k}", f"exact:k={k},canonical=false", f"exact:k={k},seed=4294967295"]
    path = write_fasta(tmp_path / "g.fa", *sequences)
    assert sketch(path, specs, buffer_size=100) == [expected(sequences, spec) for spec in specs]


pieces = st.one_of(
    st.builds(random_dna, st.integers(0, 1500), st.integers(0, 3)),
    st.builds(lambda unit, times: unit * times, st.text("ACGTN", max_size=30), st.integers(0, 300)),
)


@given(
    st.lists(st.lists(pieces, max_size=4).map("".join), min_size=1, max_size=4),
    st.lists(st.sampled_from(SPECS), min_size=1, unique=True),
    st.sampled_from([17, 500, 4000, 1 << 20]),
)
def test_every_method_equals_its_twin(tmp_path, sequences, specs, buffer_size):
    path = write_fasta(tmp_path / "g.fa", *sequences)
    assert sketch(path, specs, 2, buffer_size) == [expected(sequences, spec) for spec in specs]


@pytest.mark.parametrize("spec", SPECS)
def test_repeats_defeat_the_guessed_reach_but_not_the_result(tmp_path, spec):
    sequences = [random_dna(400, seed=1) * 200, "N" * 50_000, random_dna(3000, seed=2)]
    path = write_fasta(tmp_path / "g.fa", *sequences)
    assert sketch(path, [spec], buffer_size=40_000) == [expected(sequences, spec)]


def test_threads_buffers_order_and_strand_change_nothing(tmp_path):
    sequences = [random_dna(40_000, seed % 5) for seed in range(7)]
    specs = [*SPECS, "mgh:b=30,k=31"]
    path = write_fasta(tmp_path / "g.fa", *sequences)
    first = sketch(path, specs)
    assert first == [expected(sequences, spec) for spec in specs]
    for threads, buffer_size in [(1, 999), (2, 4096), (3, 50_001), (8, 333)]:
        assert sketch(path, specs, threads, buffer_size) == first
    random.Random(1).shuffle(sequences)
    assert sketch(write_fasta(path, *sequences), specs) == first
    assert sketch(write_fasta(path, *map(twins.reverse_complement, sequences)), specs) == first


def test_add_stores_the_same_on_any_number_of_threads(tmp_path, monkeypatch):
    monkeypatch.setattr("sketchdb.store.tasks.read_chunks", partial(read_chunks, buffer_size=999))
    monkeypatch.setattr("sketchdb.sketches.jobs._JOBS_AHEAD", 2)
    genomes = {f"g{n}": random_dna(30_000 if n % 4 else 500, n) for n in range(12)}
    for name, text in genomes.items():
        write_fasta(tmp_path / f"{name}.fa", text)
    wanted = {name: expected([text], "mgh:b=9") for name, text in genomes.items()}
    for threads in (1, 2, 5):
        with sketchdb.connect(threads=threads) as db:
            db.add(tmp_path, "mgh:b=9")
            assert stored(db) == wanted


def test_kernels_stay_in_bounds_and_need_no_special_processor(tmp_path):
    environment = os.environ | {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    tests = ["tests/test_parsers.py", "tests/test_sketching.py", "-k", "twin or every_k"]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests]
    assert " passed" in output_of(*command, env=environment, cwd=ROOT)
