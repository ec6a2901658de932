"""Distance matrices as other samples of hashes might have given them."""

from collections.abc import Iterator

import numpy as np

from sketchdb.arrays import Floats, arrow_table
from sketchdb.compare.counting import BLOCKS
from sketchdb.compare.measures import Measure
from sketchdb.compare.workspace import Workspace
from sketchdb.engine import registered
from sketchdb.statements import statement

_BATCH_CELLS = 2_000_000


def replicate_matrices(workspace: Workspace, measure: Measure, number: int) -> Iterator[Floats]:
    """Call it after all tiles were counted by block. The draws are the same on every run."""
    genomes = len(workspace.rows)
    draws = np.random.default_rng(0).multinomial(BLOCKS, np.full(BLOCKS, 1 / BLOCKS), number)
    counts = f"({statement('estimators/blocks/replicates')})"
    query = statement("results/replicate_cells", counts=counts, formula=measure.formula)
    step = max(1, _BATCH_CELLS // max(1, workspace.pairs))
    for first in range(0, number, step):
        times = draws[first : first + step]
        replicate, part = np.indices(times.shape).reshape(2, -1)
        table = arrow_table(replicate=replicate, part=part, times=times.ravel())
        with registered(workspace.connection, "_draws", table):
            cells = workspace.connection.execute(query).fetchnumpy()
        replicate, i, j, value = map(np.asarray, cells.values())
        matrices = np.zeros((len(times), genomes, genomes))
        matrices[replicate, i, j] = matrices[replicate, j, i] = value
        yield from matrices
