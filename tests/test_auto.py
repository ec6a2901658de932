"""`--auto` and `-k auto`."""

import os
import shlex
import shutil
from pathlib import Path

import pytest
from scipy.stats import binom

import sketchdb
from benchmarks.accuracy import judge
from sketchdb.formats.newick import read_newick
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sizing import best_k, chance
from sketchdb.store import tasks
from tests import twins
from tests.helpers import EXAMPLE, Recorder, random_dna, write_fasta

DNA = Method.parse("exact").hashing


def auto(folder, **options):
    with sketchdb.connect(observer=Recorder()) as db:
        return db.auto_tree(folder, **options)


def simulate(tmp_path, newick, length):
    (tmp_path / "true.nwk").write_text(newick)
    sketchdb.simulate(tmp_path / "genomes", tree=tmp_path / "true.nwk", length=length)
    return tmp_path / "genomes"


def test_confident_branches_are_in_the_exact_tree(tmp_path):
    """The quick form of benchmarks/accuracy.py. Each bound is exceeded with a chance below 1%
    if 98% of confident branches, and 90% of runs, are right."""
    small, grown = [], []
    for seed, branch_length in enumerate([3e-3, 3e-4] * 4):
        folder = tmp_path / str(seed)
        sketchdb.simulate(folder, length=100_000, branch_length=branch_length, seed=seed)
        with sketchdb.connect(observer=Recorder()) as db:
            db.add(folder, "exact")
            exact = db.tree()
            small.append(judge(db.tree(method="bottomk:size=150", support=100), exact, 0, []))
        result = auto(folder, k=21)
        marked = [branch.genomes for branch in result.uncertain]
        grown.append(judge(result.tree, exact, result.rounds[-1].largest, marked))
    assert sum(each.wrong for each in small) > 0, "the setting is too easy to show anything"
    for outcomes in (small, grown):
        confident = sum(each.confident for each in outcomes)
        assert confident >= 20
        assert sum(each.confidently_wrong for each in outcomes) <= binom.ppf(0.99, confident, 0.02)
    assert sum(each.unmarked > 0 for each in grown) <= binom.ppf(0.99, len(grown), 0.1)


def test_the_fish_tree(fish, shared):
    reference = read_newick(str(shared / "fish_mito" / "reference.nwk"))
    assert auto(fish).tree.compare_rfd(reference, rooted=False) <= 4


def test_rounds_double_and_are_cut_from_one_reading(monkeypatch):
    reads, read_chunks = [], tasks.read_chunks
    monkeypatch.setattr(
        tasks, "read_chunks", lambda path, **more: reads.append(path) or read_chunks(path, **more)
    )
    monkeypatch.setattr("sketchdb.trees.auto.FIRST_SIZE", 20)
    result = auto(EXAMPLE, k=21)
    assert len(reads) == 10
    assert len(result.rounds) > 2
    assert [each.largest for each in result.rounds] == [20 << n for n in range(len(result.rounds))]
    assert result.outcome == "confident"
    assert result.rounds[-2].supports[0] < 95 <= result.rounds[-1].supports[0]


def test_files_are_read_again_when_the_first_sketch_runs_out(monkeypatch):
    monkeypatch.setattr("sketchdb.trees.auto.FIRST_SIZE", 20)
    whole = auto(EXAMPLE, k=21)
    assert auto(EXAMPLE, k=21, method="bottomk:size=20").rounds == whole.rounds


def test_a_budget_stops_it_with_the_uncertain_branches(cli):
    result = cli("tree", EXAMPLE, "--auto", "--budget", 30, "-k", 21)
    assert "stopped at bottomk:size=30,k=21 after 1 round: the budget is spent" in result.stderr
    assert "cost: 300 hashes" in result.stderr
    assert "warning: uncertain branch" in result.stderr


def test_small_genomes_end_as_exact(tmp_path):
    sketchdb.simulate(tmp_path, length=400, branch_length=0.01)
    result = auto(tmp_path)
    assert (result.outcome, result.uncertain) == ("exact", [])


def test_identical_genomes_do_not_use_up_the_budget(tmp_path):
    folder = simulate(tmp_path, "((a:0,b:0,c:0,d:0):0.01,e:0.01,(f:0.01,g:0.01):0.01);", 300_000)
    result = auto(folder, k=21)
    assert (result.outcome, len(result.rounds)) == ("confident", 1)
    assert [branch.reason for branch in result.uncertain] == ["identical"] * 2


def test_branches_of_no_length_do_not_use_up_the_budget(tmp_path):
    folder = simulate(tmp_path, "(a:0.01,b:0.01,c:0.01,d:0.01,e:0.01,f:0.01);", 2_000_000)
    result = auto(folder, k=21)
    assert result.outcome == "confident"
    assert result.rounds[-1].largest <= 64_000
    assert {branch.reason for branch in result.uncertain} == {"negligible"}


@pytest.mark.parametrize("method", ["bottomk:size=30", "frac:scaled=700", "mgh:b=3"])
def test_a_database_names_the_command_that_would_be_enough(cli, method):
    shutil.copytree(EXAMPLE, "my genomes")
    cli("add", "db", "my genomes", "-m", method)
    said = cli("tree", "db", "--auto").stderr
    assert "the database holds nothing larger" in said
    cli(*shlex.split(said.split("run: sketchdb ")[1]))
    assert "every branch has a support of 95" in cli("tree", "db", "--auto").stderr


def test_a_pipe_is_refused_at_once(cli):
    os.mkfifo("pipe.fa")
    assert "only once" in cli("tree", "pipe.fa", EXAMPLE, "--auto", status=1).stderr


def test_the_chance_of_a_match_is_that_of_random_sequences():
    one, other = (set(twins.kmers([random_dna(20_000, seed)], 9)) for seed in range(2))
    assert len(one & other) / len(other) == pytest.approx(
        chance(20_000, DNA._replace(k=9)), abs=0.01
    )


def test_k_grows_with_size_and_shrinks_with_distance():
    assert [best_k(5e6, DNA, distance) for distance in (0, 0.001, 0.07, 0.2)] == [31, 31, 23, 18]
    assert [best_k(size, DNA, 0.2) for size in (1e4, 5e6, 3e9)] == [13, 18, 23]


@pytest.mark.parametrize("distance", [0.002, 0.08, 0.2])
def test_the_pilot_finds_the_k_of_the_true_distance(tmp_path, db, distance):
    half = distance / 2
    folder = simulate(tmp_path, f"(a:{half},b:{half});", 100_000)
    assert db.choose_k(folder) == pytest.approx(best_k(100_000, DNA, distance), abs=2)
    assert db.names() == []


def test_k_auto_keeps_to_what_a_database_has(cli):
    cli("add", "db", *sorted(EXAMPLE.iterdir())[:5], "-k", 15)
    cli("add", "db", EXAMPLE, "-k", "auto")
    assert cli("sql", "db", "SELECT k FROM methods").stdout == "k\n15\n"
    assert "using k=15" in cli("dist", "db", "-k", "auto").stderr


def test_a_bad_k_gets_a_warning_that_names_a_better_one(cli):
    assert (
        "by chance, which makes distances too small; use -k 11"
        in cli("dist", EXAMPLE, "-k", 8).stderr
    )
    for seed in range(2):
        write_fasta(Path("far") / f"{seed}.fa", random_dna(20_000, seed))
    assert "-k 11 or a larger sketch" in cli("dist", "far").stderr
    assert "warning" not in cli("dist", EXAMPLE).stderr


def test_rough_distances_get_a_warning_for_neighbour_joining(cli):
    write_fasta(Path("far.fa"), random_dna(20_000, 1))
    assert "10 of 55 pairs share fewer than 10" in cli("tree", EXAMPLE, "far.fa").stderr
    assert "mislead" not in cli("tree", EXAMPLE, "far.fa", "--algorithm", "upgma").stderr
