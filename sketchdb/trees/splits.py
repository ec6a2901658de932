"""Branches as sets of genomes, which is what makes them comparable between trees."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sketchdb.errors import SketchdbError

if TYPE_CHECKING:
    from skbio import TreeNode


class Splits:
    """A split is a number with one bit set for each genome on one side of a branch.

    Unless the trees are `rooted`, it is the side without the first genome.
    """

    def __init__(self, names: Sequence[str], rooted: bool = False) -> None:
        self.names = names
        self._bits = {name: 1 << number for number, name in enumerate(names)}
        self._all = (1 << len(names)) - 1
        self._rooted = rooted

    def of_nodes(self, tree: "TreeNode") -> Iterator[tuple["TreeNode", int]]:
        """Each inner node below the top, with its split. Tips of other names do not count."""
        below: dict[int, int] = {}
        for node in tree.postorder(include_self=False):
            if node.children:
                below[id(node)] = bits = sum(below.pop(id(child)) for child in node.children)
                yield node, bits ^ self._all if bits & 1 and not self._rooted else bits
            else:
                below[id(node)] = self._bits.get(node.name, 0)

    def lengths(self, tree: "TreeNode") -> dict[int, float]:
        """The splits that another tree could lack, with their lengths."""
        found: dict[int, float] = {}
        largest = len(self.names) - (1 if self._rooted else 2)
        for node, split in self.of_nodes(tree):
            if 2 <= split.bit_count() <= largest:
                found[split] = found.get(split, 0) + (node.length or 0)
        return found

    def genomes(self, split: int) -> list[str]:
        """The clade of a rooted tree, or else the smaller side."""
        if not self._rooted and 2 * split.bit_count() > len(self.names):
            split ^= self._all
        return [name for name, bit in self._bits.items() if bit & split]


@dataclass(frozen=True)
class TreeDifference:
    """Two trees as unrooted, on the genomes in both. A branch is given by its smaller side."""

    distance: int  # Robinson and Foulds's.
    largest_possible: int
    only_in_tree: list[list[str]]
    only_in_reference: list[list[str]]
    unmatched: list[str]  # The genomes that only one of the trees has.


def compare_trees(tree: "TreeNode", reference: "TreeNode") -> TreeDifference:
    """The Robinson-Foulds distance, and the branches that make it up."""
    ours, theirs = ([tip.name or "" for tip in each.tips()] for each in (tree, reference))
    if len(set(theirs)) < len(theirs):
        raise SketchdbError("the reference tree has two tips of one name")
    if not (common := sorted(set(ours) & set(theirs))):
        raise SketchdbError(
            f"the reference tree has none of the genomes: it has names like {theirs[:1]}, "
            f"and they are named like {ours[:1]}"
        )
    splits = Splits(common)
    mine, other = set(splits.lengths(tree)), set(splits.lengths(reference))
    return TreeDifference(
        len(mine ^ other),
        2 * max(0, len(common) - 3),
        sorted(map(splits.genomes, mine - other)),
        sorted(map(splits.genomes, other - mine)),
        sorted(set(ours) ^ set(theirs)),
    )
