"""Which branches a larger sketch could still usefully decide."""

import math
from dataclasses import dataclass

import numpy as np

from sketchdb.trees.support import Branch, SupportedTree

# A branch is negligible below this share of the distance between the closest genomes it separates.
NEGLIGIBLE = 0.02


@dataclass(frozen=True)
class UncertainBranch:
    """A branch below the wanted support, by the genomes on its smaller side.

    `reason` is "identical" if it parts identical genomes, "negligible" if it is too short to
    matter, and "open" if a larger sketch could decide it.
    """

    genomes: list[str]
    support: int
    length: float
    reason: str


def uncertain_branches(
    result: SupportedTree, confidence: float, k: int, kmers: float, digests: dict[str, str]
) -> list[UncertainBranch]:
    """`kmers` is the largest genome's number of them."""
    names, distances = result.matrix.rows, result.matrix.values
    # What one k-mer in all adds to a distance, while distances are small.
    per_share = 2 if result.matrix.measure == "jaccard-distance" else 1 / k
    # No replicate shows a difference that the sample missed altogether. It may be this large.
    unseen = -math.log(1 - confidence) * per_share / max(1, min(result.sizes))
    one_substitution = k * per_share / max(1, kmers)

    def reason(branch: Branch) -> str:
        inside = np.isin(names, branch.genomes)
        outside = {digests[name] for name in set(names) - set(branch.genomes)}
        if outside & {digests[name] for name in branch.genomes}:
            return "identical"
        closest = distances[np.ix_(inside, ~inside)].min()
        longest = max(branch.length, np.quantile(branch.replicate_lengths, confidence)) + unseen
        # A distance of 1 is no measurement: it says only that no hash was shared.
        small = max(NEGLIGIBLE * closest if closest < 1 else 0, one_substitution)
        return "negligible" if longest < small else "open"

    return [
        UncertainBranch(branch.genomes, branch.support, branch.length, reason(branch))
        for branch in sorted(result.branches, key=lambda branch: (branch.support, branch.genomes))
        if branch.support < round(100 * confidence, 6)
    ]
