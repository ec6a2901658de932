"""One measure for every row and column."""

from dataclasses import dataclass

import numpy as np

from sketchdb.arrays import Floats
from sketchdb.compare.evidence import Evidence
from sketchdb.compare.measures import Measure
from sketchdb.compare.workspace import Workspace
from sketchdb.engine import one_row
from sketchdb.errors import NoEvidenceError, SketchdbError
from sketchdb.statements import statement

_TREE_COPIES = 3  # Of the matrix, while a tree is built.


@dataclass(frozen=True, eq=False)
class Matrix:
    """`values[i, j]` compares `rows[i]` with `columns[j]`. NaN stands for NULL: no evidence."""

    measure: str
    method: str
    rows: list[str]
    columns: list[str]
    values: Floats

    def check_complete(self) -> None:
        """Refuse a matrix that has a NULL, and name the pair."""
        missing = np.argwhere(np.isnan(self.values))
        if len(missing):
            row, column = missing[np.argmax(missing[:, 0] != missing[:, 1])]
            if self.rows[row] == self.columns[column]:
                raise NoEvidenceError(
                    f"{self.measure} is NULL for {self.rows[row]!r}, whose sketch has no hashes; "
                    "sketch it more finely, or leave it out with --where"
                )
            raise NoEvidenceError(
                f"{self.measure} is NULL for {self.rows[row]!r} and {self.columns[column]!r}: "
                "they have no hashes to estimate it from; use a larger sketch"
            )


def compute_matrix(workspace: Workspace, measure: Measure, memory: int, algorithm: str) -> Matrix:
    """`algorithm` is that of the tree which the matrix is for, if any."""
    shape = len(workspace.rows), len(workspace.columns)
    if (needed := 8 * shape[0] * shape[1] * (_TREE_COPIES if algorithm else 1)) > memory:
        raise SketchdbError(
            f"a matrix of {shape[0]:,} by {shape[1]:,} needs {needed / 1e9:.2g} GB of memory; "
            "`dist --format pairs` needs none"
        )
    connection = workspace.connection
    (unrelated,) = one_row(connection, statement("results/unrelated", formula=measure.formula))
    values = np.full(shape, unrelated)

    def fill(counts: str, mirror: bool = False) -> None:
        query = statement(
            "results/cells", counts=workspace.with_weights(counts), formula=measure.formula
        )
        i, j, value = map(np.asarray, connection.execute(query).fetchnumpy().values())
        values[i, j - workspace.first_column] = value
        if mirror:
            values[j, i] = value

    evidence = Evidence(workspace, [measure], mirrored=workspace.square)
    for _ in workspace.tiles(every_pair=False):
        evidence.add_tile()
        if measure.symmetric:
            fill("_counts", mirror=workspace.square)
        else:
            fill(f"({statement('results/mirrored')})")
    fill(f"({statement('results/diagonal')})")
    evidence.report()
    if algorithm == "nj" and shape[0] > 3:
        evidence.report_for_neighbour_joining()
    return Matrix(measure.name, str(workspace.method), workspace.rows, workspace.columns, values)
