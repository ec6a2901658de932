"""`plan`, and confidence intervals."""

import math

import numpy as np
import pytest
from scipy.stats import binom, binomtest

import sketchdb
from sketchdb.trees.planning import binomial_size
from tests import twins
from tests.helpers import EXAMPLE, read_rows
from tests.test_estimators import database


def test_the_textbook_sizes(cli):
    header, *rows = read_rows(cli("plan", "--error", 0.01, "--confidence", 0.95).stdout)
    assert header == ["bound", "needed", "method", "hashes", "bytes"]
    needed = {row[0]: int(row[1]) for row in rows}
    assert (needed["chernoff"], needed["hoeffding"]) == (73778, 18445)
    assert all(int(row[3]) >= int(row[1]) for row in rows)


@pytest.mark.parametrize(("error", "confidence"), [(0.1, 0.95), (0.07, 0.9), (0.2, 0.99)])
def test_the_binomial_size_equals_a_search_over_every_jaccard_index(error, confidence):
    def worst(n):
        hits = np.arange(n + 1)[:, None]
        # The chance is lowest where a count is just not within the error.
        jaccard = np.clip(np.concatenate([hits / n + error, hits / n - error]), 0, 1).T
        within = np.abs(hits / n - jaccard) < error - 1e-12
        return (binom.pmf(hits, n, jaccard) * within).sum(axis=0).min()

    wanted = next(n for n in range(1, 500) if worst(n) >= confidence)
    assert binomial_size(error, confidence) == wanted


def test_the_planned_methods_keep_the_planned_number_of_hashes(db):
    rows = sketchdb.plan(0.05, genome_size=20_000).to_pylist()
    rows = [row for row in rows if row["bound"] == "binomial"]
    db.add(EXAMPLE, [row["method"] for row in rows])
    for row, stored in zip(rows, db.info().methods, strict=True):
        assert stored.hashes / 10 == pytest.approx(row["hashes"], abs=4 * math.sqrt(row["hashes"]))


@pytest.mark.parametrize("words", [["--error", 0], ["--confidence", 95], ["--genomes", 0]])
def test_bad_plans(cli, words):
    cli("plan", *words, status=2)


def test_intervals_are_wilsons_and_close_for_exact(example_db):
    with sketchdb.connect(example_db, read_only=True) as db:
        sampled = db.pairs(["jaccard", "mash"], estimator="union", confidence=0.9).read_all()
        exact = db.pairs(["ani", "containment"], method="exact", confidence=0.9).read_all()
        with pytest.raises(sketchdb.UsageError, match="no interval"):
            db.pairs("cosine", confidence=0.9)
    for row in sampled.to_pylist():
        low, high = binomtest(row["shared"], 1000).proportion_ci(0.9, "wilson")
        assert (row["jaccard_low"], row["jaccard_high"]) == pytest.approx((low, high))
        assert row["mash_low"] == pytest.approx(twins.measure("mash", high, 1, high))
    for row in exact.to_pylist():
        for name in ("ani", "containment"):
            assert [row[f"{name}_low"], row[f"{name}_high"]] == pytest.approx([row[name]] * 2)


@pytest.mark.parametrize("spec", ["bottomk:size=100", "frac:scaled=2", "mgh:b=20"])
def test_intervals_cover_the_truth_as_often_as_they_say(spec):
    trials, pools = 300, np.random.default_rng(3).integers(0, 2**64, (300, 1000), np.uint64)
    sets = {f"{n}a": pool[:650] for n, pool in enumerate(pools)}
    sets |= {f"{n}b": pool[350:] for n, pool in enumerate(pools)}
    with database(sets, spec) as db:
        rows = db.pairs("jaccard", max_distance=0.5, confidence=0.8).read_all().to_pylist()
    assert len(rows) == trials
    covered = sum(row["jaccard_low"] <= 0.3 <= row["jaccard_high"] for row in rows)
    assert covered == pytest.approx(0.8 * trials, abs=4 * math.sqrt(0.8 * 0.2 * trials))
