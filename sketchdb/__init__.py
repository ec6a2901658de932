"""Compare genomes and build trees from k-mer sketches kept in DuckDB.

    with sketchdb.connect("genomes.duckdb") as db:
        db.add(["genomes/"])
        tree = db.tree()

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sketchdb.errors import InputError, SketchdbError, SketchdbWarning, StoreError, UsageError
from sketchdb.observer import Observer

if TYPE_CHECKING:
    from sketchdb.api.database import Database, connect
    from sketchdb.compare.matrix import Matrix
    from sketchdb.formats.newick import to_newick
    from sketchdb.simulation.dataset import simulate
    from sketchdb.store.compacting import compact
    from sketchdb.store.reader import Info, MethodInfo
    from sketchdb.store.result import AddResult
    from sketchdb.trees.auto import AutoTree, Round
    from sketchdb.trees.planning import plan
    from sketchdb.trees.settling import UncertainBranch
    from sketchdb.trees.splits import TreeDifference, compare_trees

__version__ = "0.1.0"

__all__ = [
    "AddResult",
    "AutoTree",
    "Database",
    "Info",
    "InputError",
    "Matrix",
    "MethodInfo",
    "Observer",
    "Round",
    "SketchdbError",
    "SketchdbWarning",
    "StoreError",
    "TreeDifference",
    "UncertainBranch",
    "UsageError",
    "compact",
    "compare_trees",
    "connect",
    "plan",
    "simulate",
    "to_newick",
]

# These wait until they are used, since they import DuckDB, numpy or scikit-bio.
_LAZY = {
    "AddResult": "store.result",
    "AutoTree": "trees.auto",
    "Database": "api.database",
    "Info": "store.reader",
    "Matrix": "compare.matrix",
    "MethodInfo": "store.reader",
    "Round": "trees.auto",
    "TreeDifference": "trees.splits",
    "UncertainBranch": "trees.settling",
    "compare_trees": "trees.splits",
    "compact": "store.compacting",
    "connect": "api.database",
    "plan": "trees.planning",
    "simulate": "simulation.dataset",
    "to_newick": "formats.newick",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'sketchdb' has no attribute {name!r}")
        return getattr(import_module(f"sketchdb.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
