import itertools
import math
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sketchdb
from sketchdb.compare.measures import MEASURES
from sketchdb.sketches.methods import Method
from tests import twins
from tests.helpers import EXAMPLE, Recorder, counts, store_sets

SPECS = [
    "bottomk:size=1",
    "bottomk:size=40",
    "bottomk:size=90",
    "frac:scaled=3",
    "frac:scaled=8",
    "mgh:b=1",
    "mgh:b=12",
    "amgh:alpha=0.4",
    "exact",
    "kpartition:size=7",
    "kpartition:size=64",
]
UNWEIGHTED = [name for name, measure in MEASURES.items() if not measure.weighted]
# The first and last hashes of buckets, where an error of one would show.
EDGES = [0, 1, 2, 3, 2**62 - 1, 2**62, 2**63 - 1, 2**63, int(2.0**64 / 3), twins.TOP - 1, twins.TOP]


@st.composite
def families(draw):
    """Sets that overlap in every way: empty, equal, nested, apart."""
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    pool = rng.integers(0, 2**64, 400, np.uint64).tolist()
    sets = {}
    for number in range(draw(st.integers(2, 6))):
        start, size = draw(st.sampled_from([0, 100, 300])), draw(st.sampled_from([0, 3, 100, 300]))
        share = draw(st.sampled_from([1, 0.9, 0.5]))
        sets[f"g{number}"] = {v for v in pool[start : start + size] if rng.random() < share}
        sets[f"g{number}"] |= draw(st.sets(st.sampled_from(EDGES), max_size=4))
    return sets


def sketches(sets, spec):
    return {name: twins.keep(Method.parse(spec), values) for name, values in sets.items()}


def twin_counts(estimator, method, sets, pairs):
    kept = sketches(sets, method.spec)
    if estimator == "union":
        return {(a, b): twins.union_counts(method, kept[a], kept[b]) for a, b in pairs}
    return {(a, b): twins.threshold_counts(method, kept[a], method, kept[b]) for a, b in pairs}


@contextmanager
def database(sets, spec):
    """In a file, where the macros come ready made."""
    with (
        TemporaryDirectory() as folder,
        sketchdb.connect(f"{folder}/db", observer=Recorder()) as db,
    ):
        store_sets(db, sets, spec)
        yield db


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr("sketchdb.compare.counting.TILE_ROWS", 3)
    monkeypatch.setattr("sketchdb.store.reader._BATCH_HASHES", 150)


@settings(max_examples=30)
@given(families(), st.sampled_from(SPECS))
def test_all_pairs_equal_their_twins(sets, spec):
    method, pairs = Method.parse(spec), list(itertools.combinations(sets, 2))
    threshold = twin_counts("threshold", method, sets, pairs)
    union = twin_counts("union", method, sets, pairs)
    with database(sets, spec) as db:
        assert counts(db.pairs().read_all()) == threshold
        assert counts(db.sql("FROM pairwise()")) == threshold
        assert counts(db.pairs(estimator="union").read_all()) == union
        assert counts(db.sql("FROM pairwise(estimator := 'union')")) == union


@settings(max_examples=30)
@given(families(), st.sampled_from(SPECS), st.sampled_from(SPECS))
def test_different_methods_compare_where_their_windows_overlap(sets, left, right):
    rows, columns = sketches(sets, left), sketches(sets, right)
    wanted = {
        (a, b): twins.threshold_counts(Method.parse(left), rows[a], Method.parse(right), columns[b])
        for a, b in itertools.product(sets, repeat=2)
    }
    with database(sets, left) as db, database(sets, right) as other:
        assert counts(db.pairs(against=other).read_all()) == wanted


@settings(max_examples=30)
@given(families(), st.sampled_from(SPECS), st.sampled_from(UNWEIGHTED), st.booleans())
def test_matrices_equal_their_twins(sets, spec, name, against):
    method, kept = Method.parse(spec), sketches(sets, spec)
    scaled = method.values.get("scaled", 0)
    wanted = [
        twins.measure(name, *twins.threshold_counts(method, a, method, b), scaled=scaled)
        for a, b in itertools.product(kept.values(), repeat=2)
    ]
    with database(sets, spec) as db:
        values = db.matrix(name, against=db if against else None).values
    np.testing.assert_allclose(values.ravel(), np.array(wanted, float), atol=1e-12)


@pytest.mark.parametrize("spec", ["frac:scaled=3", "exact"])
def test_every_measure_of_every_kind_of_pair(spec):
    sets = {"all": range(40), "same": range(40), "part": range(2), "cross": range(30, 90)}
    sets |= {"none": [], "nothing": [], "apart": range(100, 101)}
    with database(sets, spec) as db:
        rows = db.pairs(UNWEIGHTED, against=db).read_all().to_pylist()
    assert len(rows) == 49
    scaled = Method.parse(spec).values.get("scaled", 0)
    for row, name in itertools.product(rows, UNWEIGHTED):
        a, b = set(sets[row["a"]]), set(sets[row["b"]])
        wanted = twins.measure(name, len(a & b), len(a), len(b), scaled=scaled)
        assert row[name] == (wanted if wanted is None else pytest.approx(wanted)), (row, name)


def test_exact_equals_python_sets(example_db):
    sets = {
        path.stem: set(twins.kmers([text for _, text in twins.parse_fasta(path.read_text())], 21))
        for path in sorted(EXAMPLE.iterdir())
    }
    wanted = {
        (a, b): (len(sets[a] & sets[b]), len(sets[a]), len(sets[b]))
        for a, b in itertools.combinations(sets, 2)
    }
    with sketchdb.connect(example_db, read_only=True) as db:
        assert counts(db.pairs(method="exact").read_all()) == wanted
        sizes = db.sql("SELECT cardinality FROM sketches WHERE method LIKE 'exact%'")
        assert sizes.column(0).to_pylist() == [len(kmers) for kmers in sets.values()]


@pytest.mark.parametrize("estimator", ["threshold", "union"])
@pytest.mark.parametrize("spec", ["bottomk:size=200", "frac:scaled=90", "mgh:b=20"])
def test_a_cut_sketch_answers_as_one_made_at_that_size(example_db, db, spec, estimator):
    db.add(EXAMPLE, spec)
    with sketchdb.connect(example_db, read_only=True, observer=Recorder()) as larger:
        cut = larger.pairs(method=spec, estimator=estimator).read_all()
    assert cut == db.pairs(estimator=estimator).read_all()


def test_union_of_two_sizes_uses_the_smaller():
    sets = {"a": range(0, 300, 2), "b": range(0, 300, 3)}
    with database(sets, "bottomk:size=90") as large, database(sets, "bottomk:size=40") as small:
        mixed = counts(large.pairs(estimator="union", against=small).read_all())
        assert mixed["a", "b"] == counts(small.pairs(estimator="union").read_all())["a", "b"]
        with (
            database(sets, "mgh") as other,
            pytest.raises(sketchdb.SketchdbError, match="one method"),
        ):
            large.matrix(estimator="union", against=other)


@pytest.mark.parametrize("spec", ["bottomk:size=300", "frac:scaled=20", "mgh:b=40", "amgh:gamma=2"])
def test_jaccard_and_cardinality_are_unbiased(spec):
    """Over independent pairs, the mean lies within four standard errors of a binomial sample."""
    rng, trials, size, jaccard = np.random.default_rng(7), 60, 6000, 0.5
    sets = {}
    for trial in range(trials):
        pool = rng.integers(0, 2**64, 8000, np.uint64)
        sets |= {f"{trial:02}a": pool[:size], f"{trial:02}b": pool[-size:]}
    with database(sets, spec) as db:
        rows = db.sql("FROM pairwise() WHERE a[:2] = b[:2]").to_pylist()
        sizes = db.sql("SELECT avg(cardinality), min(size) FROM sketches WHERE genome LIKE '%a'")
    mean, smallest = (column[0].as_py() for column in sizes.columns)
    assert len(rows) == trials
    error = np.mean([row["jaccard"] for row in rows]) - jaccard
    assert abs(error) < 4 * math.sqrt(jaccard * (1 - jaccard) / smallest / trials)
    assert abs(mean / size - 1) < 4 / math.sqrt(smallest * trials)


def test_nearest_and_max_distance_select_from_all_pairs(example_db):
    with sketchdb.connect(example_db, read_only=True) as db:
        both_ways = [
            row for row in db.pairs(against=db).read_all().to_pylist() if row["a"] != row["b"]
        ]
        nearest = db.pairs(nearest=2).read_all().to_pylist()
        close = db.pairs(max_distance=0.04).read_all().to_pylist()
    both_ways.sort(key=lambda row: (row["a"], row["mash"]))
    assert nearest == [row for number, row in enumerate(both_ways) if number % 9 < 2]
    wanted = [row for row in both_ways if row["a"] < row["b"] and row["mash"] <= 0.04]
    assert 0 < len(wanted) < 45
    assert close == sorted(wanted, key=lambda row: (row["a"], row["b"]))


def test_warnings_count_the_unrelated_and_the_thin(db, heard):
    sets = {"a": range(100), "b": range(50, 150), "far": range(900, 1000), "x": [1], "y": [2]}
    store_sets(db, sets, "exact")
    db.matrix()
    unrelated, thin = heard.warnings
    assert "no shared hash in 7 of 10 pairs" in unrelated
    assert "fewer than 20 hashes in 1 of 10 pairs, such as 'x' and 'y'" in thin


def test_tree_refuses_a_null_and_names_the_pair(db):
    store_sets(db, {"a": range(50), "empty": [], "void": []}, "frac")
    with pytest.raises(sketchdb.SketchdbError, match="NULL for 'empty' and 'void'"):
        db.tree()


@pytest.mark.parametrize("setting", ["k=31", "seed=1", "canonical=false"])
def test_different_hashing_is_never_compared(setting):
    with database({"a": [1]}, "exact") as db, database({"b": [1]}, f"exact:{setting}") as other:
        with pytest.raises(sketchdb.SketchdbError, match=f"{setting} against"):
            db.matrix(against=other)
        store_sets(db, {"b": [1]}, f"exact:{setting}")
        with pytest.raises(sketchdb.SketchdbError, match=f"'b'.*{setting} against"):
            db.matrix()
        assert db.sql("FROM pairs").num_rows == 0


def test_a_genome_is_never_left_out_in_silence(db, heard):
    store_sets(db, {"a": range(50), "b": range(60)}, "mgh")
    store_sets(db, {"c": range(70)}, "bottomk")
    assert db.matrix().rows == ["a", "b", "c"]
    assert db.matrix(method="mgh").rows == ["a", "b"]
    assert heard.warnings == ["left out 1 genome with no mgh:b=90,k=21 sketch: 'c'"]


@pytest.mark.parametrize("estimator", ["threshold", "union"])
def test_threads_share_the_join_of_close_relatives(monkeypatch, tmp_path, estimator):
    folder, files = tmp_path / "user's space", set()
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    monkeypatch.setattr("sketchdb.compare.counting.TILE_ROWS", 70)
    monkeypatch.setattr("sketchdb.store.reader._BATCH_HASHES", 10**6)

    class Watcher(Recorder):
        def progress(self, *step):
            files.update(path.name for path in folder.glob("*/*"))

    rng, method = np.random.default_rng(2), Method.parse("bottomk:size=400")
    pool = rng.integers(0, 2**64, 4000, np.uint64)
    sets = {f"g{n:03}": pool[rng.random(len(pool)) < 0.15].tolist() for n in range(150)}
    wanted = twin_counts(estimator, method, sets, itertools.combinations(sets, 2))
    with sketchdb.connect(tmp_path / "db", threads=2, observer=Watcher()) as db:
        store_sets(db, sets, method.spec)
        assert counts(db.pairs(estimator=estimator).read_all()) == wanted
    assert "words.duckdb" in files
    assert not list(folder.iterdir())


@pytest.mark.parametrize("estimator", ["threshold", "union"])
def test_tiles_follow_the_related_pairs(monkeypatch, db, heard, estimator):
    cells, families = 6000, 300
    monkeypatch.setattr("sketchdb.compare.counting.TILE_CELLS", cells)
    monkeypatch.setattr("sketchdb.store.reader._BATCH_HASHES", 10**6)
    rng, method = np.random.default_rng(1), Method.parse("bottomk:size=60")
    pools = np.tile(rng.integers(0, 2**64, (families, 100), np.uint64), (2, 1))
    names = [f"g{number:03}" for number in range(len(pools))]
    sets = {name: pool[rng.random(100) < 0.9] for name, pool in zip(names, pools, strict=True)}
    sets["g041"] = np.sort(sets["g341"])[:3]
    sets = {name: values.tolist() for name, values in sets.items()}
    related = zip(names[:families], names[families:], strict=True)
    wanted = twin_counts(estimator, method, sets, related)
    store_sets(db, sets, method.spec)
    assert counts(db.pairs(estimator=estimator, max_distance=0.9).read_all()) == wanted
    tiles = sum(stage == "comparing" and done > 0 for stage, done, _ in heard.steps)
    assert 1 < tiles < len(names) ** 2 / cells
