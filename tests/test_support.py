"""Support values, and the branches that trees have in common."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skbio import TreeNode

import sketchdb
from sketchdb.compare.measures import MEASURES
from sketchdb.compare.replicates import replicate_matrices
from sketchdb.simulation.evolution import random_tree
from sketchdb.sketches.methods import Method
from tests import twins
from tests.helpers import EXAMPLE
from tests.test_estimators import SPECS, database, families, sketches


def workspace_of(db):
    return db._comparer.workspace(
        db._select(None, None, "threshold", None, None), [], by_block=True
    )


@settings(max_examples=30)
@given(families(), st.sampled_from(SPECS[:-2]))
def test_counts_by_block_equal_their_twin(sets, spec):
    method, kept = Method.parse(spec), list(sketches(sets, spec).values())
    with database(sets, spec) as db, workspace_of(db) as workspace:
        list(workspace.tiles(every_pair=True))
        query = "SELECT i, j, shared_blocks, blocks_a, blocks_b FROM _blocks ORDER BY i, j"
        rows = workspace.connection.execute(query).fetchall()
    assert rows == [
        (i, j, *twins.block_counts(method, kept[i], kept[j]))
        for i, j in itertools.combinations(range(len(kept)), 2)
    ]


@pytest.mark.parametrize("scaled", [2, 20])
def test_replicates_vary_as_samples_without_replacement_do(scaled):
    """One pair's variance comes from 64 blocks, so the mean of 20 has a standard error of 4%."""
    rng, size = np.random.default_rng(1), 20_000
    pools = rng.integers(0, 2**64, (20, size), np.uint64)
    sets = {f"{n:02}a": pool[: size * 3 // 4] for n, pool in enumerate(pools)}
    sets |= {f"{n:02}b": pool[size // 4 :] for n, pool in enumerate(pools)}
    with database(sets, f"frac:scaled={scaled}") as db, workspace_of(db) as workspace:
        list(workspace.tiles(every_pair=True))
        values = np.array(list(replicate_matrices(workspace, MEASURES["jaccard-distance"], 400)))
    variance = values[:, range(0, 40, 2), range(1, 40, 2)].var(axis=0).mean()
    theory = 0.25 * scaled / size * (1 - 1 / scaled)
    assert variance / theory == pytest.approx(1, abs=4 * math.sqrt((2 / 63 + 2 / 399) / 20))


@pytest.mark.parametrize("options", [[], ["--algorithm", "upgma"], ["--outgroup", "genome06"]])
def test_support_labels_the_same_tree_and_is_100_for_exact(cli, example_db, options):
    for method in ("bottomk:size=40", "exact"):
        plain, labelled = (
            TreeNode.read([cli("tree", example_db, "-m", method, *options, *more).stdout])
            for more in ([], ["--support", 50])
        )
        assert plain.compare_wrfd(labelled) == 0
        supports = {int(node.name) for node in labelled.non_tips()}
        assert supports == {100} if method == "exact" else min(supports) < 95


def test_support_needs_the_threshold_estimator(cli, example_db):
    cli("tree", example_db, "--support", 9, "--estimator", "union", status=2)
    cli("tree", example_db, "--support", -1, status=2)


@pytest.mark.parametrize("seed", range(5))
def test_the_distance_between_trees_is_scikit_bios(seed):
    one, other = (random_tree(9, 1, np.random.default_rng([seed, n])) for n in range(2))
    difference = sketchdb.compare_trees(one, other)
    assert difference.distance == one.compare_rfd(other, rooted=False) > 0
    assert len(difference.only_in_tree) == len(difference.only_in_reference)


def test_the_differing_branches_are_named():
    trees = (TreeNode.read([text]) for text in ["((a,b),c,(d,(e,x)));", "(((a,c),b),(d,e));"])
    assert sketchdb.compare_trees(*trees) == sketchdb.TreeDifference(
        2, 4, [["a", "b"]], [["a", "c"]], ["x"]
    )


def test_a_reference_is_reported_beside_the_tree(cli):
    result = cli("tree", EXAMPLE, "-m", "exact", "--reference", EXAMPLE.parent / "tree.nwk", "-q")
    assert result.stderr == "Robinson-Foulds distance to the reference: 0 (of at most 14)\n"
    Path("other.nwk").write_text("(a,b,c);")
    assert (
        "none of the genomes" in cli("tree", EXAMPLE, "--reference", "other.nwk", status=1).stderr
    )
