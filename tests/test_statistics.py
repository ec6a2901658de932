"""Each estimator against exact sets, over seeded trials, within what theory allows.

A mean may be off by four standard errors, plus the bias of a ratio: one part in the sample's size.
A mean squared error may exceed the theoretical variance by four standard errors of a variance.
"""

import math

import numpy as np
import pytest

from tests import twins
from tests.test_estimators import database

TRIALS = 80


def assert_within(estimates, truth, variance, bias=0):
    errors = np.array(estimates, float) - truth
    assert len(errors) == TRIALS
    assert abs(errors.mean()) <= 4 * math.sqrt(variance / TRIALS) + bias
    assert (errors**2).mean() <= (variance + bias**2) * (1 + 4 * math.sqrt(2 / TRIALS))


def trials(only_a, shared, only_b):
    pools = np.random.default_rng(5).integers(
        0, 2**64, (TRIALS, only_a + shared + only_b), np.uint64
    )
    sets = {f"{n:02}a": pool[: only_a + shared] for n, pool in enumerate(pools)}
    return sets | {f"{n:02}b": pool[only_a:] for n, pool in enumerate(pools)}


def of_own_pairs(db, measure, **options):
    matrix = db.matrix(measure, **options)
    return [
        matrix.values[n, matrix.columns.index(f"{n // 2:02}b")] for n in range(0, 2 * TRIALS, 2)
    ]


@pytest.mark.parametrize("size", [150, 20_000])
@pytest.mark.parametrize(
    ("spec", "column", "relative_variance"),
    [
        ("bottomk:size=100", "order_statistic", lambda n: 1 / 98),
        ("bottomk:size=100", "textbook", lambda n: 1 / 98),
        ("bottomk:size=100,hip=true", "hip", lambda n: 1 / (2 * 99)),
        ("kmins:size=100", "cardinality", lambda n: 1 / 98),
        ("kmins:size=100,bits=1", "cardinality", lambda n: 1 / 98),
        ("kpartition:size=100", "cardinality", lambda n: 1 / (100 * -math.expm1(-n / 100) - 2)),
        ("kpartition:size=100", "hyperloglog", lambda n: 1.04**2 / 100),
        ("hll:size=100", "cardinality", lambda n: 1.04**2 / 100),
        ("mod:m=10", "cardinality", lambda n: 9 / n),
        ("frac:scaled=10", "cardinality", lambda n: 9 / n),
        ("weighted:scaled=10", "cardinality", lambda n: 9 / n),
        ("mgh:b=50", "cardinality", lambda n: 1 / (50 * math.log2(n / 50))),
        ("affirmative:b=50", "cardinality", lambda n: 1 / (50 * math.log(n / 50))),
        ("affirmative:b=50", "hip", lambda n: 1 / (50 * math.log(n / 50))),
        (
            "bloom:size=50000,probes=1",
            "cardinality",
            lambda n: (math.expm1(n / 5e4) - n / 5e4) * 5e4 / n**2,
        ),
    ],
)
def test_cardinality(spec, column, relative_variance, size):
    sets = {name: values for name, values in trials(size, 0, 0).items() if name[-1] == "a"}
    with database(sets, spec) as db:
        estimates = db.sql(f"SELECT {column} FROM cardinalities()").column(0).to_numpy()
    bias = 1 / 99 if column == "textbook" or "hll" in spec or column == "hyperloglog" else 0
    assert_within(estimates / size, 1, relative_variance(size), bias)


@pytest.mark.parametrize(
    ("spec", "estimator", "sample", "chance"),
    [
        ("bottomk:size=200", "threshold", 200, 0),
        ("bottomk:size=200", "union", 200, 0),
        ("mgh:b=30", "union", 200, 0),
        ("kmins:size=200", "threshold", 200, 0),
        ("kpartition:size=200", "threshold", 200, 0),
        ("mod:m=20", "threshold", 200, 0),
        ("weighted:scaled=20", "threshold", 200, 0),
        ("affirmative:b=50", "threshold", 200, 0),
        ("kmins:size=200,bits=1", "threshold", 200, 1 / 2),
        ("kpartition:size=200,bits=3", "threshold", 200, 1 / 8),
    ],
)
def test_jaccard(spec, estimator, sample, chance):
    match = chance + (1 - chance) * 0.4
    with database(trials(800, 1600, 1600), spec) as db:
        estimates = of_own_pairs(db, "jaccard", estimator=estimator)
    assert_within(estimates, 0.4, match * (1 - match) / (1 - chance) ** 2 / sample, 1 / sample)


def test_few_bits_allow_for_empty_slots():
    with database(trials(30, 40, 30), "kpartition:size=200,bits=2") as db:
        assert_within(of_own_pairs(db, "jaccard"), 0.4, 0.55 * 0.45 / 0.75**2 / 78, 1 / 78)


@pytest.mark.parametrize("spec", ["bottomk:size=400", "kmins:size=400", "hll:size=440", "mgh:b=70"])
def test_inclusion_exclusion(spec):
    """J + 1 = (|A| + |B|) / |A or B|. Two estimates' logarithms covary as the share of the larger
    set that the smaller is, so the variance is at most that of independent ones."""
    with database(trials(1500, 3000, 1500), spec) as db:
        estimates = of_own_pairs(db, "jaccard", estimator="inclusion-exclusion")
        unrelated = db.matrix("jaccard", estimator="inclusion-exclusion").values
    assert_within(estimates, 0.5, 1.5**2 * 2 / 400, 1.5 / 400)
    assert unrelated.min() == 0
    assert unrelated.max() <= 1


def test_the_containment_estimator_with_known_cardinalities(tmp_path):
    sets, jaccard = trials(500, 500, 19_500), 500 / 20_500
    (tmp_path / "sizes").write_text(
        "name,Cardinality\n" + "".join(f"{n},{len(v)}\n" for n, v in sets.items())
    )
    with database(sets, "frac:scaled=10") as db:
        db.annotate(tmp_path / "sizes")
        estimates = of_own_pairs(db, "jaccard", estimator="containment")
        (row,) = db.sql("FROM compare('00b', '00a', estimator := 'containment')").to_pylist()
    assert (row["size_a"], row["size_b"], row["jaccard"]) == (20_000, 1000, estimates[0])
    slope = 1000 * 21_000 / 20_500**2  # Of J by C.
    assert_within(estimates, jaccard, slope**2 * 0.25 * 0.9 / 100, jaccard / 100)


def test_a_bloom_filter_is_corrected_for_false_positives():
    sets = trials(700, 300, 19_700)
    with (
        database(sets, "bottomk:size=200") as db,
        database(sets, "bloom:size=50000,probes=2") as filters,
    ):
        estimates = of_own_pairs(db, "containment", estimator="bloom", against=filters)
    rate = (1 - math.exp(-2 * 20_000 / 50_000)) ** 2
    found = rate + (1 - rate) * 0.3
    assert_within(estimates, 0.3, found * (1 - found) / (1 - rate) ** 2 / 200)


@pytest.mark.parametrize("spec", ["weighted:scaled=20", "frac:scaled=20"])
def test_weighted_jaccard(spec):
    """By the delta method: a k-mer adds (min - J max) / (sum of max) over its chance, if kept."""
    a, b = (
        np.repeat([1, 1, 0, 60, 5], [1000, 500, 500, 40, 60]),
        np.repeat([1, 0, 2, 30, 90], [1000, 500, 500, 40, 60]),
    )
    low, high = np.minimum(a, b), np.maximum(a, b)
    truth = twins.weighted_jaccard(dict(enumerate(a)), dict(enumerate(b)))
    if spec.startswith("frac"):
        variance = (19 * (low - truth * high) ** 2).sum()
    else:
        spread = [(n * np.maximum(20 - n, 0)).sum() ** 0.5 for n in (low, high)]
        variance = (spread[0] + truth * spread[1]) ** 2
    sets = {}
    for name, values in trials(0, len(a), 0).items():
        sets[name] = values.repeat(a if name[-1] == "a" else b)
    with database(sets, spec) as db:
        estimates = of_own_pairs(db, "weighted-jaccard")
    variance /= high.sum() ** 2
    assert_within(estimates, truth, variance, variance / truth)


@pytest.mark.parametrize(
    "spec",
    [
        "bottomk:size=200",
        "frac:scaled=30",
        "mgh:b=30",
        "kmins:size=200",
        "kpartition:size=200",
        "mod:m=30",
    ],
)
def test_set_sizes(spec):
    with database(trials(1000, 2000, 3000), spec) as db:
        rows = db.sql(
            "SELECT union_size([a, b]), intersection_size([a, b]), difference_size([a], [b]) "
            "FROM (SELECT name AS a, name[:2] || 'b' AS b FROM genomes WHERE name LIKE '%a')"
        )
    for column, size in zip(rows.columns, [6000, 2000, 1000], strict=True):
        assert_within(column.to_numpy(), size, size * 6000 / 198, size / 200)


def test_the_lectures_worked_example():
    """Bottom-8 sketches of hashes from 0 to 100."""
    a, b = [3, 7, 8, 11, 15, 17, 22, 23], [2, 3, 6, 7, 9, 11, 17, 23]
    sets = {name: [2**64 * x // 100 for x in values] for name, values in [("a", a), ("b", b)]}
    indirect = (2 * (800 / 23 - 1) - (800 / 15 - 1)) / (800 / 15 - 1)
    assert round(indirect, 2) == 0.29
    with database(sets, "bottomk:size=8") as db:
        for estimator, wanted in [("threshold", 5 / 11), ("inclusion-exclusion", indirect)]:
            in_sql = db.sql("SELECT jaccard FROM compare('a', 'b', estimator := ?)", [estimator])
            assert in_sql.column(0)[0].as_py() == pytest.approx(wanted)
            assert db.matrix("jaccard", estimator=estimator).values[0, 1] == pytest.approx(wanted)
        assert db.sql("FROM cardinalities()")["textbook"][0].as_py() == pytest.approx(800 / 23 - 1)


def test_neighbourhood_sizes():
    """HIP's relative variance is at most 1 / (2 (size - 1))."""
    with database({f"g{n:03}": range(n, n + 20) for n in range(60)}, "exact") as db:
        exact, *estimates = (
            db.sql(
                "SELECT genomes FROM neighborhood_sizes(0.02, 0.06, sketch_size := ?, seed := ?) "
                "WHERE genome = 'g030'",
                [size, seed],
            )[0][0].as_py()
            for size, seed in [(60, 0), *((6, seed) for seed in range(TRIALS))]
        )
    assert exact == 49  # A step of one is -ln(0.95) / 21 long, and longer ones cost more.
    assert_within(estimates, exact, exact**2 / 10)
