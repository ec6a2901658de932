"""How sure each branch is to be in the tree of the full k-mer sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sketchdb.arrays import Floats
from sketchdb.compare.comparer import Comparer
from sketchdb.compare.matrix import Matrix, compute_matrix
from sketchdb.compare.measures import Measure
from sketchdb.compare.replicates import replicate_matrices
from sketchdb.compare.selection import Selection, Side
from sketchdb.engine import one_row
from sketchdb.errors import UsageError, check_choice
from sketchdb.trees.building import ALGORITHMS, build_tree, cluster
from sketchdb.trees.splits import Splits

if TYPE_CHECKING:
    from skbio import TreeNode

MAX_REPLICATES = 100_000
# A branch this short is a tie, which the order of the genomes broke and the data did not.
_NO_LENGTH = 1e-12


@dataclass(frozen=True)
class TreeOptions:
    measure: Measure
    algorithm: str
    outgroup: Sequence[str]
    replicates: int

    def __post_init__(self) -> None:
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        if not 0 <= self.replicates <= MAX_REPLICATES:
            raise UsageError(f"support takes from 0 to {MAX_REPLICATES:,} replicates")


@dataclass(frozen=True, eq=False)
class Branch:
    genomes: list[str]
    support: int
    length: float
    replicate_lengths: Floats  # 0 where a replicate lacks the branch.


@dataclass(frozen=True)
class SupportedTree:
    tree: "TreeNode"
    matrix: Matrix
    branches: list[Branch]
    sizes: list[int]  # Of the sketches.
    complete: bool  # Whether they hold every k-mer.


def supported_tree(comparer: Comparer, side: Side, options: TreeOptions) -> SupportedTree:
    """Each inner node's `support` is the percentage of replicates with its branch, rounded down."""
    if (method := side.methods[0]).scheme.form == "registers":
        raise UsageError(f"{method} keeps no sample of hashes for support to draw from")
    with comparer.workspace(Selection([side]), [options.measure], by_block=True) as workspace:
        matrix = compute_matrix(
            workspace, options.measure, comparer.resources.memory_bound, options.algorithm
        )
        tree = build_tree(matrix, options.algorithm, options.outgroup)
        splits = Splits(matrix.rows, rooted=options.algorithm == "upgma" and not options.outgroup)
        lengths = splits.lengths(tree)
        seen = np.zeros((options.replicates, len(lengths)))
        query = "SELECT list(size), min(sampled) = 1 FROM _items"
        sizes, complete = one_row(workspace.connection, query)
        if lengths and not complete:
            matrices = replicate_matrices(workspace, options.measure, options.replicates)
            for done, values in enumerate(matrices, 1):
                found = splits.lengths(cluster(values, matrix.rows, options.algorithm))
                seen[done - 1] = [found.get(split, 0) for split in lengths]
                comparer.observer.progress("resampling", done, options.replicates)
    branches = {}
    for (split, length), column in zip(lengths.items(), seen.T, strict=True):
        support = 100 if complete else 100 * int((column > _NO_LENGTH).sum()) // options.replicates
        branches[split] = Branch(splits.genomes(split), support, length, column)
    for node, split in splits.of_nodes(tree):
        node.support = branches[split].support if split in branches else 100
    return SupportedTree(tree, matrix, list(branches.values()), sizes, complete)
