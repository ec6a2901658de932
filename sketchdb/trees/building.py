"""A distance matrix to a tree, by scikit-bio."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sketchdb.arrays import Floats
from sketchdb.compare.matrix import Matrix
from sketchdb.errors import SketchdbError
from sketchdb.wording import no_genome, some

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode

ALGORITHMS = ("nj", "upgma")


def distance_matrix(matrix: Matrix) -> "DistanceMatrix":
    from skbio import DistanceMatrix

    matrix.check_complete()
    return DistanceMatrix(matrix.values, matrix.rows)


def check_outgroup(outgroup: Sequence[str], names: Sequence[str]) -> None:
    for name in outgroup:
        if name not in names:
            raise SketchdbError(f"outgroup: {no_genome(name, names)}")
    if set(outgroup) == set(names):
        raise SketchdbError("the outgroup cannot be all of the genomes")


def cluster(distances: Floats, names: Sequence[str], algorithm: str) -> "TreeNode":
    from skbio import DistanceMatrix
    from skbio.tree import nj, upgma

    return (nj if algorithm == "nj" else upgma)(DistanceMatrix(distances, names, validate=False))


def build_tree(matrix: Matrix, algorithm: str, outgroup: Sequence[str]) -> "TreeNode":
    """Without an outgroup, a neighbour-joining tree is unrooted: its top has three branches."""
    from skbio import TreeNode
    from skbio.tree import TreeError

    matrix.check_complete()
    if len(matrix.rows) < 3:
        half = float(matrix.values.max()) / 2
        return TreeNode(children=[TreeNode(name, half) for name in matrix.rows])
    tree = cluster(matrix.values, matrix.rows, algorithm)
    if outgroup:
        if len(tree.children) == 2:
            tree.unroot()
        try:
            tree = tree.root_by_outgroup(outgroup, inplace=True)
        except TreeError:
            raise SketchdbError(
                f"no branch of the tree separates the outgroup {some(outgroup)} from the rest"
            ) from None
    tree.length = None
    return tree
