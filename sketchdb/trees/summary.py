"""What `--auto` and `--reference` found, in words."""

from collections.abc import Iterator

from sketchdb.sketches.sizing import BYTES_PER_HASH
from sketchdb.trees.auto import AutoTree
from sketchdb.trees.splits import TreeDifference
from sketchdb.wording import byte_size, count, some

_REASONS = {
    "open": "undecided",
    "negligible": "too short to matter",
    "identical": "parts identical genomes",
}


def describe_auto(result: AutoTree) -> Iterator[str]:
    last, wanted = result.rounds[-1], f"{100 * result.confidence:g}"
    others = ", but for those listed below" if result.uncertain else ""
    why = {
        "confident": f"every branch has a support of {wanted} or more{others}",
        "exact": "the sketches hold every k-mer",
        "budget": "the budget is spent",
        "stored": "the database holds nothing larger",
    }[result.outcome]
    yield f"stopped at {last.method} after {count(len(result.rounds), 'round')}: {why}"
    exact = max(result.exact_hashes, last.hashes, 1)
    yield (
        f"cost: {last.hashes:,} hashes ({100 * last.hashes / exact:.3g}% of the k-mers), "
        f"{byte_size(last.hashes * BYTES_PER_HASH)}, {result.seconds:.1f} s"
        + (
            f"; exact would take about {exact:,} hashes, {byte_size(exact * BYTES_PER_HASH)}, "
            f"{result.exact_seconds:.1f} s"
            if result.outcome != "exact"
            else ""
        )
    )


def describe_uncertain(result: AutoTree) -> Iterator[str]:
    for branch in result.uncertain:
        yield (
            f"uncertain branch (support {branch.support}, length {branch.length:.2g}, "
            f"{_REASONS[branch.reason]}): {some(branch.genomes, 8)}"
        )


def describe_difference(difference: TreeDifference) -> Iterator[str]:
    yield (
        f"Robinson-Foulds distance to the reference: {difference.distance} "
        f"(of at most {difference.largest_possible})"
    )
    if difference.unmatched:
        yield f"not in both trees, and so not compared: {some(difference.unmatched)}"
    for where, branches in [
        ("this tree", difference.only_in_tree),
        ("the reference", difference.only_in_reference),
    ]:
        for genomes in branches:
            yield f"branch only in {where}: {some(genomes, 12)}"
