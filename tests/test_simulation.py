import math
import sys
from pathlib import Path

import numpy as np
import pytest

import sketchdb
from benchmarks.workloads import Workloads
from sketchdb.simulation.evolution import random_tree
from tests import twins
from tests.helpers import ROOT, output_of


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def sequence(path):
    return twins.parse_fasta(Path(path).read_text())[0][1]


def test_the_seed_decides_the_files(cli):
    for folder, seed in [("a", 1), ("b", 1), ("c", 2)]:
        cli("simulate", folder, "--genomes", 4, "--length", 500, "--seed", seed)
    assert contents("a") == contents("b") != contents("c")
    assert "exists already" in cli("simulate", "a", status=1).stderr


def test_the_example_is_what_its_command_makes(cli):
    command = (ROOT / "data" / "README.md").read_text().split("```")[1].splitlines()[1]
    cli(*command.split()[1:])
    tree = {"tree.nwk": (ROOT / "data" / "tree.nwk").read_bytes()}
    assert contents("data/genomes") == contents(ROOT / "data" / "genomes") | tree


def test_substitutions_follow_jukes_cantor(cli):
    Path("given.nwk").write_text("((a_1:0.1,b:0.2):0.3,c:0.05);")
    length = 100_000
    cli("simulate", "out", "--tree", "given.nwk", "--length", length, "--indels", 0)
    for one, other, distance in [("a_1", "b", 0.3), ("b", "c", 0.55)]:
        texts = sequence(f"out/{one}.fasta"), sequence(f"out/{other}.fasta")
        share = sum(x != y for x, y in zip(*texts, strict=True)) / length
        chance = 0.75 * (1 - math.exp(-4 * distance / 3))
        assert abs(share - chance) < 4 * math.sqrt(chance * (1 - chance) / length)


def test_indels_change_lengths_as_theory_says(tmp_path):
    """A compound Poisson sum, whose geometric lengths of mean 3 have a mean square of 15."""
    tips, length, events = 200, 20_000, 20
    (tmp_path / "star.nwk").write_text(f"({','.join(f't{n}:0.002' for n in range(tips))});")
    sketchdb.simulate(tmp_path / "out", tree=tmp_path / "star.nwk", length=length, indels=0.5)
    changes = np.array([len(sequence(path)) - length for path in tmp_path.glob("out/*.fasta")])
    variance = events * 15
    assert abs(changes.mean()) < 4 * math.sqrt(variance / tips)
    assert abs(changes.var() / variance - 1) < 4 * math.sqrt(2.3 / tips)


def test_random_branches_have_the_mean_and_the_floor():
    tree = random_tree(500, 0.01, np.random.default_rng(1))
    lengths = np.array([node.length for node in tree.traverse(include_self=False)])
    assert lengths.min() >= 0.001
    assert abs(lengths.mean() - 0.01) < 4 * 0.009 / math.sqrt(998)


@pytest.mark.parametrize(
    ("newick", "cause"),
    [
        ("(a,b);", "needs a length"),
        ("(a:1,a:1);", "2 tips are named 'a'"),
        ("(../a:1,b:1);", "cannot be a file's name"),
        ("(a:1,b:1", "not a Newick tree"),
        ("", "not a Newick tree"),
    ],
)
def test_bad_trees(cli, newick, cause):
    Path("given.nwk").write_text(newick)
    assert cause in cli("simulate", "out", "--tree", "given.nwk", status=1).stderr
    assert not Path("out").exists()


def test_the_benchmarks_use_the_reference_workload(shared, tmp_path):
    tool = shared.parent / "tools" / "make_collection.py"
    output_of(sys.executable, tool, tmp_path / "theirs", 12, 3, 5000)
    assert contents(Workloads(tmp_path).collection(12, 3, 5000)) == contents(tmp_path / "theirs")
