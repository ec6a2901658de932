"""The methods that are more than buckets, exact counting, items, and sketches of unions."""

import random
from collections import Counter
from pathlib import Path

import mmh3
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sketchdb
from sketchdb.sequences.reader import read_chunks
from sketchdb.sketches.jobs import Job, Pool
from sketchdb.sketches.methods import Method
from tests import twins
from tests.helpers import EXAMPLE, random_dna, sketch_of, stored, write_fasta
from tests.test_sketching import SPECS, sketch

MERGEABLE = [*SPECS[:-1], "kmins:size=20", "kmins:size=3", "hll:size=16", "bloom:size=9000"]
UNMERGEABLE = {
    "affirmative": "order",
    "affirmative:alpha=0.4": "order",
    "bottomk:hip=true": "order",
    "kmins:bits=2": "few bits",
    "kpartition:bits=8": "few bits",
    "weighted:scaled=9": "counts",
}
DNA = random_dna(6000, 1) + random_dna(2000, 1)


def stream_of(text):
    kmers = (text[at : at + 21] for at in range(len(text) - 20))
    return [mmh3.hash64(min(x, twins.reverse_complement(x)), 42, signed=False)[0] for x in kmers]


def rows(sketch):
    return dict(zip(sketch.hashes.tolist(), sketch.counts.tolist(), strict=True))


@pytest.mark.parametrize("size", [1, 3, 4, 5, 40])
@pytest.mark.parametrize("length", [21, 30, 1500])
def test_kmins_holds_the_least_rank_under_each_hash_function(tmp_path, size, length):
    sequences = [DNA[:length], DNA[: length // 2]]
    ranked = [(twins.ranks_of(value, size), n) for value, n in twins.hashes(sequences).items()]
    wanted = [min((ranks[slot], n) for ranks, n in ranked) for slot in range(size)]
    (found,) = sketch(write_fasta(tmp_path / "g.fa", *sequences), [f"kmins:size={size}"], 2, 700)
    assert [value * size >> 64 for value in found] == list(range(size))
    ranks = [32 * (value * size % 2**64) / 2**64 for value in found]
    assert ranks == pytest.approx([rank for rank, _ in wanted], rel=1e-8)
    assert list(found.values()) == [times for _, times in wanted]


@pytest.mark.parametrize("buffer_size", [100, 1 << 20])
def test_samples_in_order_equal_their_twins(tmp_path, buffer_size):
    path, stream = write_fasta(tmp_path / "g.fa", DNA), stream_of(DNA)
    specs = ["affirmative:b=9", "affirmative:alpha=0.4", "affirmative:b=1500"]
    assert sketch(path, specs, 3, buffer_size) == [
        twins.affirmative(stream, b=9),
        twins.affirmative(stream, alpha=0.4),
        twins.affirmative(stream, b=1500),
    ]
    method = Method.parse("bottomk:size=30,hip=true")
    with Pool(3, lambda: None) as pool:
        found = pool.run(Job(read_chunks(str(path), buffer_size), [method])).sketches()[method]
    assert found.hip == pytest.approx(twins.hip(stream, 30))
    assert [rows(found)] == sketch(path, ["bottomk:size=30"])


def test_registers_and_filters_equal_their_twins(db, tmp_path):
    values = twins.hashes([DNA])
    db.add(write_fasta(tmp_path / "g.fa", DNA), ["hll:size=3000", "kpartition:size=3000"])
    for name in ("hll", "kpartition"):
        table = db.sql("SELECT register, value FROM registers WHERE method ^@ ?", [name])
        assert dict(zip(*table.to_pydict().values(), strict=True)) == twins.registers(values, 3000)
    (words,) = sketch(tmp_path / "g.fa", ["bloom:size=30001,probes=2"], 2, 999)
    bits = {64 * at + bit for at, word in words.items() for bit in range(64) if word >> bit & 1}
    assert bits == twins.bloom_bits(values, 30001, 2)


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.integers(0, 300), max_size=200), min_size=2, max_size=4),
    st.sampled_from(MERGEABLE),
    st.randoms(),
)
def test_merged_sketches_equal_that_of_the_whole_in_any_order(parts, spec, shuffler):
    method, parts = Method.parse(spec), [list(map(twins.mix, part)) for part in parts]
    whole = [value for part in parts for value in part]
    shuffler.shuffle(whole)
    merged = method.scheme.merge([sketch_of(method, part) for part in parts])
    assert rows(merged) == rows(sketch_of(method, whole))
    assert method.scheme.fault(merged) is None


def test_threads_buffers_and_order_change_none_of_them(tmp_path):
    specs = [*MERGEABLE[-4:], "kmins:bits=3", "kpartition:bits=1", "kmins:size=500"]
    sequences = [random_dna(30_000, seed % 3) for seed in range(5)]
    first = sketch(write_fasta(tmp_path / "g.fa", *sequences), specs)
    assert sketch(write_fasta(tmp_path / "g.fa", *sequences[::-1]), specs, 3, 7000) == first


def contents(db, name):
    tables = ["hashes WHERE genome = ?", "sketches WHERE genome = ?"]
    found = [db.sql(f"SELECT * EXCLUDE (genome) FROM {t} ORDER BY ALL", [name]) for t in tables]
    return [*found, db.sql("SELECT length, records FROM genomes WHERE name = ?", [name])]


def test_append_and_union_equal_sketching_the_joined_input(db):
    paths = sorted(EXAMPLE.iterdir())[:3]
    db.add(paths, MERGEABLE, name="joined")
    db.add(paths)
    outcomes = [db.add(path, name="grown", append=True) for path in [*paths, paths[1]]]
    assert [(each.added, each.appended, each.skipped) for each in outcomes] == [
        (["grown"], [], []),
        ([], ["grown"], []),
        ([], ["grown"], []),
        ([], [], ["grown"]),
    ]
    assert db.union("united", [path.stem for path in paths]).added == ["united"]
    assert db.union("united", where="name LIKE 'genome%'").skipped == ["united"]
    assert contents(db, "grown") == contents(db, "united") == contents(db, "joined")
    assert db.check() == []


@pytest.mark.parametrize(("spec", "why"), [*UNMERGEABLE.items(), ("frac", "--min-count")])
def test_what_cannot_be_merged_says_why_and_changes_nothing(cli, spec, why):
    first, second = sorted(EXAMPLE.iterdir())[:2]
    cli("add", "db", first, second, "-m", "mgh", "-m", spec, "--min-count", 1 + (spec == "frac"))
    before = cli("sql", "db", "FROM hashes ORDER BY ALL").stdout
    assert why in cli("add", "db", second, "--name", "genome01", "--append", status=1).stderr
    assert why in cli("union", "db", "both", "genome01", "genome02", status=1).stderr
    assert cli("sql", "db", "FROM hashes ORDER BY ALL").stdout == before


@pytest.mark.parametrize("held", [300, 10**6])
@pytest.mark.parametrize("min_count", [1, 2, 4])
def test_min_count_is_exact_however_little_is_held_in_memory(
    tmp_path, monkeypatch, held, min_count
):
    monkeypatch.setattr("sketchdb.sketches.tally.HELD_HASHES", held)
    monkeypatch.setattr("sketchdb.sketches.tally._PAGE", 16)
    starts = random.Random(1).choices(range(5900), k=200)
    reads = [DNA[at : at + 100] for at in starts] + [random_dna(3000, 9)]
    frequent = Counter({v: n for v, n in twins.hashes(reads).items() if n >= min_count})
    methods = [Method.parse(spec) for spec in [*MERGEABLE, SPECS[-1], "kmins:bits=4"]]
    chunks = read_chunks(str(write_fasta(tmp_path / "reads.fa", *reads)), 1500)
    with Pool(2, lambda: None) as pool:
        made = pool.run(Job(chunks, methods, min_count=min_count)).sketches()
    for method in methods:
        assert rows(made[method]) == rows(sketch_of(method, frequent.elements())), method


def test_a_read_set_gets_its_genome_size_and_coverage(cli):
    """3000 reads of 100 bases hold 80 k-mers each, of which 0.995^21 have no error."""
    rng, genome = np.random.default_rng(1), np.array(list(random_dna(10_000, 5)))
    for name in ("1.fa", "2.fa"):
        reads = np.array([np.roll(genome, -at)[:100] for at in rng.integers(10_000, size=1500)])
        wrong = rng.random(reads.shape) < 0.005
        reads[wrong] = np.char.translate(reads[wrong], str.maketrans("ACGT", "CGTA"))
        write_fasta(Path(name), *map("".join, reads))
    said = cli(
        "add", "db", "1.fa", "2.fa", "--name", "x", "--min-count", 4, "-m", "bottomk:size=2000"
    )
    assert "x: a genome of about" in said.stderr
    with sketchdb.connect("db") as db:
        (row,) = db.sql("FROM sketches").to_pylist()
    assert row["cardinality"] == pytest.approx(10_000, rel=4 / 2000**0.5)
    assert row["coverage"] == pytest.approx(24 * 0.995**21, rel=0.03)
    assert "--min-count 4" in cli("add", "db", "1.fa", "2.fa", "--name", "x", status=1).stderr


def test_items_hash_alike_in_the_kernel_in_sql_and_in_mmh3(db):
    items = ["é漢" * 9, *(random_dna(length, length) for length in range(50))]
    wanted = {mmh3.hash64(item, 7, signed=False)[0]: 1 for item in items}
    db.add_items("set", iter(items), "exact:seed=7")
    assert stored(db) == {"set": wanted}
    in_sql = db.sql("SELECT item_hash(x, seed := 7) FROM unnest(?) t(x)", [items])
    assert in_sql.column(0).to_pylist() == list(wanted)
    kmers = db.sql(
        "SELECT kmer_hash('ttgu'), kmer_hash('TTGT', canonical := false), kmer_hash('AN')"
    )
    assert [column[0].as_py() for column in kmers.columns] == [
        *twins.hashes(["TTGT"], 4),
        *twins.hashes(["TTGT"], 4, canonical=False),
        None,
    ]


def test_items_live_beside_genomes(db):
    db.add(EXAMPLE, "mgh")
    db.add_items("monday", ["any", "strings", 7])
    db.add_items("tuesday", [b"any"])
    db.add_items("tuesday", ["7", "more"], append=True)
    assert db.distances("jaccard-distance")["monday", "tuesday"] == 0.5
    for bad, error in [([], "no item"), ("text", "as a list"), ([0.5], "whole number")]:
        with pytest.raises(sketchdb.SketchdbError, match=error):
            db.add_items("bad", bad)


@pytest.mark.parametrize(
    ("option", "items"),
    [
        (["--lines"], ["to be", "or  not to be"]),
        (["--shingles", 2], ["to be", "be or", "or not", "not to", "to be"]),
    ],
)
def test_text_is_sketched_by_lines_or_shingles(cli, option, items):
    Path("texts").mkdir()
    Path("texts/a.txt").write_bytes(b"to be\r\n\r\nor  not to be")
    cli("add", "db", "texts", *option, "-m", "exact")
    with sketchdb.connect("db") as db:
        assert stored(db) == {"a.txt": Counter(mmh3.hash64(x, 42, signed=False)[0] for x in items)}
