import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from skbio import DistanceMatrix, TreeNode

import sketchdb
from sketchdb.formats.drawing import draw_tree
from sketchdb.formats.newick import read_newick
from sketchdb.trees.building import build_tree
from tests import twins
from tests.helpers import AWKWARD_NAMES, EXAMPLE

NAMES = list("abcde")
# The worked example of neighbour joining: distances that fit ((a:2,b:3):3,c:4,(d:2,e:1):2) exactly.
ADDITIVE = [[0, 5, 9, 9, 8], [5, 0, 10, 10, 9], [9, 10, 0, 8, 7], [9, 10, 8, 0, 3], [8, 9, 7, 3, 0]]
MATRIX = sketchdb.Matrix("mash", "exact", NAMES, NAMES, np.array(ADDITIVE, float))


@pytest.mark.parametrize("method", ["bottomk", "frac", "mgh", "amgh", "exact"])
def test_the_example_gives_its_true_tree(example_db, method):
    truth = read_newick(str(EXAMPLE.parent / "tree.nwk"))
    with sketchdb.connect(example_db, read_only=True) as db:
        assert isinstance(db.distances(method=method), DistanceMatrix)
        wrong = db.tree(method=method).compare_rfd(truth, rooted=False)
    assert wrong == 0 if method == "exact" else wrong <= 2


@pytest.mark.parametrize("outgroup", [[], ["a"], ["c"], ["d", "e"], ["a", "b"], ["a", "b", "c"]])
def test_rooting_keeps_every_distance(outgroup):
    tree = build_tree(MATRIX, "nj", outgroup)
    np.testing.assert_allclose(tree.cophenet(NAMES).data, ADDITIVE)
    sides = [child.subset(include_self=True) for child in tree.children]
    assert len(sides) == (2 if outgroup else 3)
    assert not outgroup or set(outgroup) in sides


@pytest.mark.parametrize("outgroup", ["a", "c"])
def test_upgma_is_ultrametric_and_can_be_rerooted(outgroup):
    tree = build_tree(MATRIX, "upgma", [])
    assert [tip.depth() for tip in tree.tips()] == pytest.approx([55 / 12] * 5)
    rooted = build_tree(MATRIX, "upgma", [outgroup])
    assert outgroup in [child.name for child in rooted.children]
    np.testing.assert_allclose(rooted.cophenet(NAMES).data, tree.cophenet(NAMES).data)


def test_bad_outgroups(cli, example_db):
    assert "did you mean" in cli("tree", example_db, "--outgroup", "genome1", status=1).stderr
    with pytest.raises(sketchdb.SketchdbError, match="no branch"):
        build_tree(MATRIX, "nj", ["a", "e"])


@pytest.mark.parametrize("algorithm", ["nj", "upgma"])
@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_smallest_trees(db, size, algorithm):
    db.add(sorted(EXAMPLE.iterdir())[:size])
    tree = TreeNode.read([sketchdb.to_newick(db.tree(algorithm=algorithm))])
    assert sorted(tip.name for tip in tree.tips()) == db.names()
    if size == 2:
        assert tree.total_length() == pytest.approx(db.distances()[0, 1])


@example(AWKWARD_NAMES)
@given(st.lists(st.text("a_ '\"[]():;,\n\té", min_size=1) | st.text(min_size=1), min_size=2))
def test_any_name_survives_newick(names):
    text = sketchdb.to_newick(TreeNode(children=[TreeNode(name, 1.0) for name in names]))
    assert twins.newick_names(text) == names


def test_names_survive_from_files_to_scikit_bio(cli, tmp_path):
    for name, path in zip(AWKWARD_NAMES, sorted(EXAMPLE.iterdir()) * 2, strict=False):
        (tmp_path / f"{name}.fa").write_bytes(path.read_bytes())
    assert TreeNode.read([cli("tree", tmp_path).stdout]).subset() == set(AWKWARD_NAMES)


def test_a_deep_tree_is_written():
    tree = TreeNode("0")
    for number in range(1, 5000):
        tree = TreeNode(children=[tree, TreeNode(str(number))])
    assert twins.newick_names(sketchdb.to_newick(tree)) == list(map(str, range(5000)))


def test_drawing_is_to_scale():
    assert draw_tree(TreeNode.read(["((a:1,b:3):2,c:1);"]), 16).splitlines() == [
        "     ┌─── a",
        "┌────┤",
        "│    └─────── b",
        "│",
        "└─── c",
    ]
