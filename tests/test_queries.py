"""The estimators, sets and graphs of the stored macros, against `dist` and against plain Python."""

import itertools
import json
from collections import Counter
from pathlib import Path

import mmh3
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

import sketchdb
from sketchdb.sketches.methods import Method
from tests import twins
from tests.helpers import EXAMPLE, Recorder, read_matrix, read_rows, store_sets
from tests.test_estimators import SPECS, database, families, sketches

METHODS = [
    "bottomk:size=300",
    "mgh:b=20",
    "frac:scaled=50",
    "kpartition:size=100",
    "kmins:size=100",
    "kmins:size=100,bits=2",
    "kpartition:size=100,bits=4",
    "mod:m=50",
    "affirmative:b=30",
    "weighted:scaled=50",
    "hll:size=256",
]
MEASURES = ["jaccard", "containment", "ani", "mash"]


@pytest.fixture(scope="module")
def every_method(tmp_path_factory):
    path = tmp_path_factory.mktemp("methods") / "methods.duckdb"
    with sketchdb.connect(path) as db:
        genomes = sorted(EXAMPLE.iterdir())[:5]
        db.add(
            genomes,
            [*METHODS, "bloom:size=100000"],
            metadata=EXAMPLE.parent / "metadata.csv",
            keep_going=True,
        )
        db.add(genomes[:3], name="pool")
    return path


pytestmark = pytest.mark.filterwarnings("ignore::sketchdb.SketchdbWarning")


@pytest.mark.parametrize("estimator", ["threshold", "union", "inclusion-exclusion", "containment"])
def test_macros_agree_with_dist_for_every_method(client, every_method, estimator):
    specs = [m for m in METHODS if "bits" not in m or estimator != "inclusion-exclusion"]
    queries = (f"FROM pairwise(method := '{m}', estimator := '{estimator}')" for m in specs)
    with sketchdb.connect(every_method, read_only=True) as db:
        for spec, rows in zip(specs, client(every_method, *queries), strict=True):
            wanted = db.pairs(MEASURES, method=spec, estimator=estimator).read_all().to_pylist()
            assert len(wanted) == 15
            assert rows == [pytest.approx(list(row.values())) for row in wanted], spec


def test_the_other_macros_run_in_any_client(client, every_method):
    queries = [
        "FROM cardinalities()",
        "SELECT * FROM pairs ORDER BY ALL",
        "FROM weighted_jaccard('pool', 'genome02', method := 'kmins:size=100')",
        "FROM bloom_containment('genome04')",
        "FROM kmer_sample(['pool', 'genome05'], method := 'mgh') ORDER BY hash",
        "SELECT kmer_count(genomes_with('Host', 'human'), absent_from := ['genome05'])",
        "SELECT union_size(['pool']), intersection_size(['pool', 'genome04'])",
        "SELECT kmer_hash('ACGTTGCATGTCGCATGATGC'), item_hash('a longer item than sixteen bytes')",
        "FROM all_distances_sketches(0.06, sketch_size := 2)",
        "FROM neighborhood_sizes(0.06, 0.1)",
    ]
    with sketchdb.connect(every_method, read_only=True) as db:
        for query, rows in zip(queries, client(every_method, *queries), strict=True):
            wanted = zip(*(column.to_pylist() for column in db.sql(query).columns), strict=True)
            assert rounded(rows) == rounded(list(wanted)) != [], query


def rounded(rows):
    return json.loads(json.dumps(rows), parse_float=lambda text: f"{float(text):.9g}")


def test_the_bloom_macro_and_estimator_agree(cli, every_method):
    text = cli("dist", every_method, "--estimator", "bloom", "--measure", "containment").stdout
    matrix = read_matrix(text)
    assert matrix["genome02", "pool"] == 1
    with sketchdb.connect(every_method, read_only=True) as db:
        for row in db.sql("FROM bloom_containment('genome04')").to_pylist():
            assert row["containment"] == pytest.approx(matrix["genome04", row["b"]])
    files = sorted(EXAMPLE.iterdir())
    words = [
        "dist",
        files[0],
        "--against",
        files[0],
        "--estimator",
        "bloom",
        "--measure",
        "containment",
    ]
    assert read_matrix(cli(*words).stdout) == {("genome01", "genome01"): 1}
    cli("tree", every_method, "--estimator", "bloom", status=2)
    assert "--estimator bloom" in cli("dist", every_method, "-m", "bloom", status=1).stderr


@pytest.mark.parametrize("spec", METHODS[3:-1])
def test_support_leaves_each_methods_tree_as_it_is(every_method, spec):
    with sketchdb.connect(every_method, read_only=True) as db:
        plain, supported = db.tree(method=spec), db.tree(method=spec, support=20)
    assert plain.compare_wrfd(supported) == pytest.approx(0, abs=1e-12)
    assert all(0 <= node.support <= 100 for node in supported.non_tips())


@pytest.mark.parametrize("other", ["kmins:size=9", "mod:m=7", "hll", "kpartition:bits=2"])
def test_methods_without_windows_compare_only_with_their_own_kind(other):
    with (
        database({"a": range(99)}, "bottomk") as db,
        database({"b": range(99)}, other) as second,
        pytest.raises(sketchdb.SketchdbError, match="its own kind"),
    ):
        db.matrix(against=second)


@settings(max_examples=30)
@given(families(), st.sampled_from(SPECS))
def test_weighted_jaccard_equals_its_twin(sets, spec):
    method, kept = Method.parse(spec), sketches(sets, spec)
    times = {name: {v: 1 + hash((v, n)) % 4 for v in sets[name]} for n, name in enumerate(sets)}
    wanted = []
    for a, b in itertools.product(sets, repeat=2):
        tests = [twins.in_windows(method, kept[name]) for name in (a, b)]
        inside = ({v: times[g][v] for v in kept[g] if all(t(v) for t in tests)} for g in (a, b))
        wanted.append(twins.weighted_jaccard(*inside))
    with database({name: Counter(each).elements() for name, each in times.items()}, spec) as db:
        values = db.matrix("weighted-jaccard").values.ravel()
        in_sql = db.sql("FROM weighted_jaccard('g0', 'g1')")["weighted_jaccard"].to_numpy()
    np.testing.assert_allclose([*values, *in_sql], np.array([*wanted, wanted[1]], float))


@settings(max_examples=30)
@given(families(), st.sampled_from(SPECS))
def test_the_sample_of_many_genomes_is_their_union_inside_all_windows(sets, spec):
    tests = [twins.in_windows(Method.parse(spec), kept) for kept in sketches(sets, spec).values()]
    inside = [value for value in set().union(*sets.values()) if all(t(value) for t in tests)]
    with database(sets, spec) as db:
        rows = db.sql("FROM kmer_sample(?)", [list(sets)]).to_pylist()
    assert {row["hash"]: row["genomes"] for row in rows} == {
        value: [name for name in sets if value in sets[name]] for value in inside
    }


def test_exact_sets_give_exact_sizes(db):
    store_sets(
        db, {"a": range(60), "b": range(40, 100), "c": range(50, 55), "d": [0, 200]}, "exact"
    )
    sizes = db.sql(
        "SELECT union_size(g), intersection_size(g), difference_size(g, ['d']), "
        "kmer_count(g, at_least := 2), kmer_count(['a', 'b'], at_least := 2, absent_from := ['c']) "
        "FROM (SELECT ['a', 'b', 'c', 'a'] AS g)"
    )
    assert [column[0].as_py() for column in sizes.columns] == [100, 5, 99, 20, 15]
    for query, cause in [
        ("union_size(['a', 'x'])", "named x"),
        ("genomes_with('a', 'b')", "no genome has the metadata a = b"),
    ]:
        with pytest.raises(sketchdb.StoreError, match=cause):
            db.sql(f"SELECT {query}")


@pytest.mark.parametrize("size", [1, 3, 50])
def test_all_distances_sketches_equal_their_twin(db, size):
    starts = np.random.default_rng(size).integers(0, 160, 40)
    store_sets(db, {f"g{n:02}": range(at, at + 30) for n, at in enumerate(starts)}, "exact")
    names, direct = db.names(), db.matrix().values
    steps = np.ma.masked_array((direct * 1e9).round(), direct > 0.02)
    distances = shortest_path(steps, "D")
    ranks = {name: mmh3.hash64(name, 42, signed=False)[0] / 2**64 for name in names}
    found = {name: {} for name in names}
    for row in db.sql("FROM all_distances_sketches(0.02, sketch_size := ?)", [size]).to_pylist():
        found[row["genome"]][row["member"]] = pytest.approx((row["distance"] * 1e9, row["weight"]))
    for name, row in zip(names, distances, strict=True):
        reachable = {other: d for other, d in zip(names, row, strict=True) if np.isfinite(d)}
        assert twins.all_distances_sketch(reachable, ranks, size) == found[name]


@pytest.mark.parametrize(
    ("where", "numbers"),
    [
        ("Host = 'human'", [2, 3]),
        ("year > 2015 AND host <> 'cattle'", [3, 4]),
        ("year = '2019' OR name = 'genome05'", [1, 5]),
    ],
)
def test_where_reads_metadata_as_columns(cli, every_method, where, numbers):
    names = [f"genome{number:02}" for number in numbers]
    assert read_rows(cli("dist", every_method, "--where", where).stdout)[0][1:] == names
    assert [
        row[0] for row in read_rows(cli("list", every_method, "--where", where).stdout)[1:]
    ] == names
    for more in ([], ["--auto"]):
        assert (
            twins.newick_names(cli("tree", every_method, "--where", where, *more).stdout) == names
        )


def test_where_keeps_identifiers_and_says_what_is_wrong(cli):
    with sketchdb.connect("db", observer=Recorder()) as db:
        store_sets(db, {"a": [1], "b": [2], "c": [3]}, "exact")
        Path("facts").write_text('name,id,"odd ""key"""\na,007,x\nb,7,\n')
        db.annotate("facts")
        assert db.names("id = '007'") == db.names('"odd ""key""" = \'x\'') == ["a"]
        assert db.names("id IS NULL") == ["c"]
    assert "the columns are id," in cli("dist", "db", "--where", "ids = 1", status=2).stderr
    assert "no genome" in cli("dist", "db", "--where", "id = '8'", status=1).stderr


def test_where_decides_which_methods_there_are(db, tmp_path):
    store_sets(db, {"a": [1]}, "mgh")
    store_sets(db, {"b": [1], "c": [2]}, "exact:k=31")
    (tmp_path / "facts").write_text("name,lineage\na,4.1\nb,4.10\nc,4.10\n")
    db.annotate(tmp_path / "facts")
    assert db.matrix(where="lineage = '4.10'").rows == ["b", "c"]
    with pytest.raises(sketchdb.SketchdbError, match="cannot give mgh:k=21"):
        db.matrix(method="mgh:k=21", where="name > 'a'")


def test_inclusion_exclusion_does_not_claim_that_no_hash_is_shared(db, heard):
    store_sets(db, {"a": range(50), "b": range(50, 99)}, "exact")
    db.matrix(estimator="inclusion-exclusion")
    assert heard.warnings[0].startswith("no overlap beyond the error")
