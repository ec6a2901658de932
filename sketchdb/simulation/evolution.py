"""Random trees, and sequences that change along them. Bases are the numbers 0 to 3."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sketchdb.arrays import Bytes, Integers

if TYPE_CHECKING:
    from skbio import TreeNode

_MEAN_INDEL_LENGTH = 3


def random_tree(genomes: int, branch_length: float, rng: np.random.Generator) -> "TreeNode":
    """Join random pairs. A branch is a tenth of the mean, plus an exponential draw for the rest."""
    from skbio import TreeNode

    digits = len(str(genomes))
    nodes = [TreeNode(f"genome{number:0{digits}}") for number in range(1, genomes + 1)]
    while len(nodes) > 1:
        pair = [nodes.pop(rng.integers(len(nodes))) for _ in range(2)]
        for node in pair:
            node.length = branch_length * (0.1 + rng.exponential(0.9))
        nodes.append(TreeNode(children=pair))
    return nodes[0]


def evolve(
    tree: "TreeNode", length: int, indels: float, rng: np.random.Generator
) -> Iterator[tuple[str, Bytes]]:
    """The name and sequence of each tip, from a random sequence at the root."""
    root = _random_bases(length, rng)
    waiting = [(child, root) for child in tree.children]
    while waiting:
        node, ancestor = waiting.pop()
        bases = _indel(_substitute(ancestor, node.length, rng), node.length * indels, rng)
        if node.is_tip():
            yield node.name, bases
        waiting += [(child, bases) for child in node.children]


def _random_bases(length: int, rng: np.random.Generator) -> Bytes:
    return rng.integers(0, 4, length, np.uint8)


def _sites(length: int, chance: float, rng: np.random.Generator) -> Integers:
    return rng.choice(length, rng.binomial(length, chance), replace=False)


def _substitute(bases: Bytes, distance: float, rng: np.random.Generator) -> Bytes:
    """Jukes and Cantor's model, for `distance` substitutions per site, repeated ones included."""
    sites = _sites(len(bases), -0.75 * math.expm1(-4 * distance / 3), rng)
    changed = bases.copy()
    changed[sites] = (bases[sites] + rng.integers(1, 4, len(sites), np.uint8)) & 3
    return changed


def _indel(bases: Bytes, rate: float, rng: np.random.Generator) -> Bytes:
    """`rate` events per site, half of them insertions, with geometric lengths."""
    sites = np.sort(_sites(len(bases), -math.expm1(-rate), rng))
    sizes = rng.geometric(1 / _MEAN_INDEL_LENGTH, len(sites))
    inserts = rng.random(len(sites)) < 0.5
    pieces, copied = [], 0
    for site, size, insert in zip(sites, sizes, inserts, strict=True):
        pieces.append(bases[copied:site])
        if insert:
            pieces.append(_random_bases(size, rng))
        copied = max(copied, site if insert else site + size)
    return np.concatenate([*pieces, bases[copied:]])
