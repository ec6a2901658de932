"""Trees of simulated genomes against the tree of all their k-mers, for docs/trees.md.

Usage: python -m benchmarks.accuracy [--seeds N]
"""

import argparse
import subprocess
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from typing import TYPE_CHECKING

import numpy as np

import sketchdb
from benchmarks.tables import print_table
from benchmarks.trials import Silent
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sizing import resized
from sketchdb.trees.building import cluster
from sketchdb.trees.splits import Splits

if TYPE_CHECKING:
    from skbio import TreeNode

GENOMES, LENGTH = 24, 500_000
BRANCH_LENGTHS = (3e-3, 3e-4, 3e-5)
SIZES = (1000, 10_000)
AUTO = "`--auto`"


@dataclass(frozen=True)
class Outcome:
    hashes: float  # For each genome.
    wrong: int  # Branches that the exact tree lacks.
    confident: int = 0  # Branches with a support of 95 or more,
    confidently_wrong: int = 0  # and those of them that are wrong.
    unmarked: int = 0  # Wrong branches that --auto did not list as uncertain.


def judge(tree: "TreeNode", exact: "TreeNode", hashes: float, marked: list[list[str]]) -> Outcome:
    splits = Splits(sorted(tip.name for tip in exact.tips()))
    right = splits.lengths(exact)
    found = {split: node.support or 0 for node, split in splits.of_nodes(tree)}
    wrong = [split for split in found if split not in right]
    return Outcome(
        hashes,
        len(wrong),
        sum(support >= 95 for support in found.values()),
        sum(found[split] >= 95 for split in wrong),
        sum(splits.genomes(split) not in marked for split in wrong),
    )


def mash_tree(paths: list[Path], size: int) -> "TreeNode":
    command = ["mash", "triangle", "-s", str(size), *map(str, paths)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    values = np.zeros((len(paths), len(paths)))
    for row, line in enumerate(lines[1:]):
        values[row, :row] = line.split("\t")[1:]
    return cluster(values + values.T, [path.stem for path in paths], "nj")


def trial(branch_length: float, seed: int) -> dict[str, Outcome]:
    methods = [
        str(resized(Method.parse(name), size, LENGTH)).removesuffix(",k=21")
        for size in SIZES
        for name in ("bottomk", "frac", "mgh", "amgh")
    ]
    outcomes = {}
    with tempfile.TemporaryDirectory() as folder:
        sketchdb.simulate(
            folder, genomes=GENOMES, length=LENGTH, branch_length=branch_length, seed=seed
        )
        paths = sorted(Path(folder).glob("*.fasta"))
        with sketchdb.connect(threads=1, observer=Silent()) as db:
            db.add(paths, ["exact", *methods])
            exact = db.tree(method="exact")
            for method, stored in zip(methods, db.info().methods[1:], strict=True):
                tree = db.tree(method=method, support=100)
                outcomes[f"`{method}`"] = judge(tree, exact, stored.hashes / GENOMES, [])
        for size in SIZES:
            outcomes[f"Mash, `-s {size}`"] = judge(mash_tree(paths, size), exact, size, [])
        with sketchdb.connect(threads=1, observer=Silent()) as db:
            auto = db.auto_tree(paths, k=21)
    marked = [branch.genomes for branch in auto.uncertain]
    outcomes[AUTO] = judge(auto.tree, exact, auto.rounds[-1].hashes / GENOMES, marked)
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds = range(1, parser.parse_args().seeds + 1)
    runs: dict[str, dict[float, list[Outcome]]] = defaultdict(lambda: defaultdict(list))
    with ProcessPoolExecutor(2) as pool:
        for length in BRANCH_LENGTHS:
            for outcomes in pool.map(trial, [length] * len(seeds), seeds):
                for name, outcome in outcomes.items():
                    runs[name][length].append(outcome)
    settings = [f"{length:.0e}".replace("e-0", "e-") for length in BRANCH_LENGTHS]
    costs = [("Sketch", "Hashes a genome", *(f"Wrong at {text}" for text in settings))]
    for name, by_length in runs.items():
        sizes = [f"{median(each.hashes for each in some):,.0f}" for some in by_length.values()]
        wrong = (f"{mean(each.wrong for each in some):.2f}" for some in by_length.values())
        costs.append((name, " / ".join(sizes) if name == AUTO else sizes[0], *wrong))
    print_table(costs)
    columns = [
        (
            "Mean branch length",
            "Branches at 95 or more that are right: fixed sizes",
            "The same: `--auto`",
            "`--auto` runs that gave the exact tree",
            "`--auto` runs that gave it, or marked every difference",
            "k-mers that `--auto` used: median",
            "Hashes a genome: least and most",
        )
    ]
    for length, text in zip(BRANCH_LENGTHS, settings, strict=True):
        auto = runs[AUTO][length]
        fixed = [each for name in runs.keys() - {AUTO} for each in runs[name][length]]
        hashes = sorted(each.hashes for each in auto)
        columns.append(
            (
                text,
                _right_share(fixed),
                _right_share(auto),
                f"{sum(not each.wrong for each in auto)} of {len(auto)}",
                f"{sum(not each.unmarked for each in auto)} of {len(auto)}",
                f"{median(hashes) / LENGTH:.1%}",
                f"{hashes[0]:,.0f}; {hashes[-1]:,.0f}",
            )
        )
    print_table(zip(*columns, strict=True))


def _right_share(outcomes: list[Outcome]) -> str:
    confident = sum(each.confident for each in outcomes)
    return f"{confident - sum(each.confidently_wrong for each in outcomes):,} of {confident:,}"


if __name__ == "__main__":
    main()
