"""Sections 6.1 to 6.5 of the MaxGeomHash paper, for docs/maxgeomhash.md.

Usage: python -m benchmarks.maxgeom [--figure FILE] [--trials N] [--megabases N]
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.figure import Figure
from skbio import TreeNode

import sketchdb
from benchmarks.tables import print_table
from benchmarks.trials import Sketches, database, jaccard, kmers, padded, sketch, strings
from sketchdb.simulation.evolution import evolve
from sketchdb.sketches.methods import Method

Rows = Iterator[tuple[str, ...]]
_T = TypeVar("_T")


def methods(*specs: str) -> list[Method]:
    return [Method.parse(f"{spec},k=31") for spec in specs]


GROWING = methods(
    *(f"mgh:b={b}" for b in (70, 80, 90, 100)), *(f"amgh:alpha={a}" for a in (0.4, 0.45, 0.5))
)
RIVALS = methods("affirmative:b=70", "mgh:b=70", "affirmative:alpha=0.4", "amgh:alpha=0.4")
FOUR = methods("bottomk:size=1000", "frac:scaled=1000", "mgh:b=90", "amgh:alpha=0.45")
# The authors' mean size and mean squared error, for mgh:b=90 and amgh:alpha=0.45.
PUBLISHED = {
    100_000: [(996, 2.4e-4), (578, 3.5e-4)],
    400_000: [(1177, 2.2e-4), (1064, 2.1e-4)],
    1_600_000: [(1357, 1.7e-4), (1968, 1.0e-4)],
    6_400_000: [(1536, 1.6e-4), (3652, 6.7e-5)],
    51_200_000: [(1806, 1.3e-4), (9611, 2.4e-5)],
}
# Shaped like that of the paper's mammals, with a clock. The lengths are made up.
TREE = (
    "(opossum:0.11,(((human:0.006,chimp:0.006):0.069,(mouse:0.04,rat:0.04):0.035):0.008,"
    "((cat:0.045,dog:0.045):0.027,(horse:0.066,(pig:0.055,cow:0.055):0.011):0.006):0.011):0.027);"
)
RNG = np.random.default_rng(1)


def name(method: Method) -> str:
    return str(method).removesuffix(",k=31").removesuffix(",gamma=1")


def each(function: Callable[..., _T], values: Iterable[object]) -> list[_T]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(function, values))


def pair(
    letters: Any, size: int, similarity: float, kinds: list[Method], seed: int
) -> tuple[Sketches, Sketches]:
    shift = size - round(2 * size * similarity / (1 + similarity))
    return sketch(kmers(letters, 0, size), kinds, seed), sketch(
        kmers(letters, shift, size), kinds, seed
    )


def growth(letters: Any, axes: Any) -> Rows:
    """6.1: size against set size, over 50 seeds."""
    sizes = np.geomspace(10_000, 1_000_000, 9).astype(int).tolist()
    made = [
        each(lambda seed, n=n: sketch(kmers(letters, 0, n), GROWING, seed), range(50))
        for n in sizes
    ]
    yield "Method", "Mean size of a million", "Standard deviation", "Expected"
    for method in GROWING:
        found = np.array([[len(trial[method]) for trial in trials] for trials in made])
        expected = list(map(method.scheme.likely_size, sizes))
        axes.errorbar(sizes, found.mean(1), found.std(1), label=name(method))
        axes.plot(sizes, expected, "k--", linewidth=0.5)
        yield (
            f"`{name(method)}`",
            f"{found[-1].mean():.0f}",
            f"{found[-1].std():.1f}",
            f"{expected[-1]:.0f}",
        )
    axes.set(
        xscale="log", xlabel="set size", ylabel="sketch size", title="6.1 Growth (dashed: expected)"
    )
    axes.legend(fontsize=7)


def stability(size_axes: Any, jaccard_axes: Any) -> Rows:
    """6.2: 100 orders under one seed, and 100 seeds in one order."""
    pool = RNG.choice(
        np.frombuffer(b"abcdefghijklmnopqrstuvwxyz0123456789", np.uint8), (133_333, 10)
    )

    def trial(order: int, seed: int) -> tuple[Sketches, ...]:
        rng = np.random.default_rng(order)
        halves = pool[:100_000], pool[-100_000:]
        return tuple(
            sketch(strings(half[rng.permutation(len(half))]), RIVALS, seed) for half in halves
        )

    runs: dict[str, Any] = {
        "orders": each(partial(trial, seed=42), range(100)),
        "seeds": each(partial(trial, 0), range(100)),
    }
    yield "Method", "Size, over orders", "Size, over seeds", "J, over orders", "J, over seeds"
    boxes: list[list[Any]] = [[], []]
    for method in RIVALS:
        sizes = [np.array([len(a[method]) for a, _ in pairs]) for pairs in runs.values()]
        estimates = [jaccard(pairs, method, "threshold") for pairs in runs.values()]
        boxes = [boxes[0] + sizes, boxes[1] + estimates]
        cells = [f"{x.mean():.0f} ± {x.std():.0f}" for x in sizes]
        yield f"`{name(method)}`", *cells, *(f"{x.mean():.3f} ± {x.std():.3f}" for x in estimates)
    labels = [f"{name(method)}, {varied}" for method in RIVALS for varied in runs]
    for axes, values, what in zip(
        [size_axes, jaccard_axes], boxes, ["sketch size", "estimate of J = 0.5"], strict=True
    ):
        axes.boxplot(values, tick_labels=labels, orientation="horizontal")
        axes.set(xlabel=what, title="6.2 Stability")
        axes.tick_params(axis="y", labelsize=7)


def accuracy(letters: Any, axes: Any) -> Rows:
    """6.3: 5000 pairs of 100,000 elements, with J from 0 to 1."""
    truth = np.linspace(0, 1, 5000)
    pairs = each(
        lambda seed: pair(letters, 100_000, float(truth[seed]), GROWING, seed), range(len(truth))
    )
    yield "Method", "R², `union`", "R², `threshold`"
    for method in GROWING:
        found = [jaccard(pairs, method, estimator) for estimator in ("union", "threshold")]
        yield (
            f"`{name(method)}`",
            *(f"{1 - np.mean((x - truth) ** 2) / truth.var():.4f}" for x in found),
        )
        if method in FOUR:
            axes.plot(truth[::5], found[0][::5], ".", markersize=2, label=name(method))
    axes.set(xlabel="true J", ylabel="estimated J (union)", title="6.3 Estimates")
    axes.legend(fontsize=7)


def errors(letters: Any, trials: int, size_axes: Any, error_axes: Any) -> Rows:
    """6.4: J = 0.5, from 100,000 to 51.2 million elements."""
    yield (
        "Set size",
        "Method",
        "Size",
        "Authors'",
        "Error, `union`",
        "Authors'",
        "Error, `threshold`",
    )
    curves: dict[Method, list[list[float]]] = {method: [] for method in FOUR}
    for size, published in PUBLISHED.items():
        pairs = each(partial(pair, letters, size, 0.5, FOUR), range(trials))
        for method, theirs in zip(FOUR, [None, None, *published], strict=True):
            kept = float(np.mean([len(a[method]) for a, _ in pairs]))
            estimators = ["union", "threshold"][: 1 + method.scheme.buckets.limited]
            found = [float(np.mean((jaccard(pairs, method, one) - 0.5) ** 2)) for one in estimators]
            curves[method].append([kept, found[0], found[-1]])
            if theirs:
                cells = (
                    f"{kept:.0f}",
                    str(theirs[0]),
                    *(f"{x:.1e}" for x in (found[0], theirs[1], found[1])),
                )
                yield (
                    f"{size:,}",
                    f"`{name(method)}`",
                    *(cell.replace("e-0", "e-") for cell in cells),
                )
    for method, points in curves.items():
        sizes, by_union, by_threshold = zip(*points, strict=True)
        size_axes.loglog(list(PUBLISHED), sizes, label=name(method))
        (line,) = error_axes.loglog(list(PUBLISHED), by_union)
        error_axes.loglog(list(PUBLISHED), by_threshold, ":", color=line.get_color())
    size_axes.set(xlabel="set size", ylabel="sketch size", title="6.4 Size")
    size_axes.legend(fontsize=7)
    error_axes.set(
        xlabel="set size", ylabel="mean squared error", title="6.4 Error (dotted: threshold)"
    )


def mammals(megabases: int, seeds: int = 10) -> Rows:
    """6.5, on simulated genomes: UPGMA of mutation rates, under several hash seeds."""
    truth, piece = TreeNode.read([TREE]), 5_000_000
    made: list[dict[str, Sketches]] = [{} for _ in range(seeds)]
    for _ in range(megabases * 10**6 // piece):
        for genome, bases in evolve(truth, piece, 0, RNG):
            letters = padded(bases)
            parts = each(
                lambda seed, x=letters: sketch(kmers(x, 0, piece - 30), FOUR, seed), range(seeds)
            )
            for sets, part in zip(made, parts, strict=True):
                old = sets.get(genome)
                sets[genome] = {m: m.scheme.merge([old[m], part[m]]) for m in FOUR} if old else part
    yield (
        "Method",
        "Hashes a genome",
        "Database, MB",
        "Comparison, s",
        "Mean RF distance",
        "Right trees",
    )
    for method in FOUR:
        wrong, seconds = [], []
        for sets in made:
            with tempfile.TemporaryDirectory() as folder:
                path = os.path.join(folder, "db")
                with database(
                    {genome: {method: own[method]} for genome, own in sets.items()}, path
                ) as db:
                    began = time.perf_counter()
                    db.matrix()
                    seconds.append(time.perf_counter() - began)
                    tree = db.tree("mutation-rate", algorithm="upgma")
                    hashes = db.info().methods[0].hashes / len(sets)
                megabytes = os.path.getsize(path) / 1e6
            wrong.append(sketchdb.compare_trees(tree, truth).distance)
        cells = (
            f"{hashes:,.0f}",
            f"{megabytes:.1f}",
            f"{np.median(seconds):.2f}",
            f"{np.mean(wrong):.1f}",
        )
        yield f"`{name(method)}`", *cells, f"{wrong.count(0)} of {seeds}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", default="docs/maxgeomhash.png")
    parser.add_argument("--trials", type=int, default=300)
    parser.add_argument("--megabases", type=int, default=300, help="the length of each genome")
    options = parser.parse_args()
    letters = padded(RNG.integers(4, size=max(PUBLISHED) * 3 // 2, dtype=np.uint8))
    figure = Figure(figsize=(13, 7.5), layout="constrained")
    axes = figure.subplots(2, 3).ravel()
    print_table(growth(letters, axes[0]))
    print_table(stability(axes[1], axes[2]))
    print_table(accuracy(letters, axes[3]))
    print_table(errors(letters, options.trials, axes[4], axes[5]))
    figure.savefig(options.figure, dpi=90)
    print_table(mammals(options.megabases))


if __name__ == "__main__":
    main()
