"""The options that `tree` and `report` share, and the library call that they add up to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import sketchdb
from sketchdb.api.comparing import check_symmetric
from sketchdb.api.sources import Sources, database_among, without_stored_count
from sketchdb.compare.measures import ESTIMATORS, find_distance
from sketchdb.errors import UsageError, check_choice
from sketchdb.sketches.methods import Request
from sketchdb.store.resketching import add_command
from sketchdb.trees.auto import Goal
from sketchdb.trees.building import ALGORITHMS
from sketchdb.trees.summary import describe_auto, describe_uncertain

from .options import parse_k
from .terminal import Terminal

if TYPE_CHECKING:
    from skbio import TreeNode

_USUAL_REPLICATES = 100


@dataclass(frozen=True)
class Built:
    database: sketchdb.Database
    tree: "TreeNode"
    matrix: Callable[[], sketchdb.Matrix]
    auto: sketchdb.AutoTree | None


@dataclass(frozen=True)
class TreeRequest:
    method: str | None
    k: str | None
    measure: str
    estimator: str
    where: str | None
    algorithm: str
    outgroup: list[str] | None
    support: int | None
    auto: bool
    confidence: float
    budget: int | None

    def __post_init__(self) -> None:
        """Refuse bad options before any file is read."""
        find_distance(self.measure)
        check_choice("estimator", self.estimator, ESTIMATORS)
        check_symmetric(self.estimator)
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        Request.parse(self.method)
        Goal(self.confidence, self.budget)
        if self.budget is not None and not self.auto:
            raise UsageError("--budget limits --auto, which was not given")
        if self.auto and self.estimator != "threshold":
            raise UsageError("--auto needs the threshold estimator")

    @contextmanager
    def build(
        self,
        sources: Sources,
        threads: int | None,
        memory: str | None,
        terminal: Terminal,
        resample_up_to: int = 0,
    ) -> Iterator[Built]:
        """Trees of up to `resample_up_to` genomes get support without being asked."""
        connect = partial(sketchdb.connect, threads=threads, memory=memory, observer=terminal)
        k = parse_k(self.k)
        shape: dict[str, Any] = {"algorithm": self.algorithm, "outgroup": self.outgroup}
        if not self.auto:
            with sources.open(self.method, k, self.estimator, connect) as (db, _, k):
                choice: dict[str, Any] = {
                    "method": self.method,
                    "k": k,
                    "estimator": self.estimator,
                    "where": self.where,
                }
                unasked = (
                    self.estimator == "threshold" and len(db.names(self.where)) <= resample_up_to
                )
                first = [each.method for each in db.info().methods[:1]]
                unasked &= not (self.method or "".join(first)).startswith("hll")
                support = _USUAL_REPLICATES * unasked if self.support is None else self.support
                tree = db.tree(self.measure, **choice, **shape, support=support)
                yield Built(db, tree, partial(db.matrix, self.measure, **choice), None)
            return
        path = database_among(sources.rows)
        with connect(path, read_only=bool(path)) as db:
            with without_stored_count():
                result = db.auto_tree(
                    None if path else sources.rows,
                    measure=self.measure,
                    method=self.method,
                    k=k,
                    where=self.where,
                    **shape,
                    support=self.support,
                    confidence=self.confidence,
                    budget=self.budget,
                    per_record=sources.per_record,
                    name_parts=sources.name_parts,
                )
            _report(result, db, path, terminal)
            yield Built(db, result.tree, lambda: result.matrix, result)


def _report(
    result: sketchdb.AutoTree, db: sketchdb.Database, path: str | None, terminal: Terminal
) -> None:
    for line in describe_auto(result):
        terminal.note(line)
    for line in describe_uncertain(result):
        terminal.warning(line)
    if path and result.needs:
        sources = {row["name"]: row["source"] for row in db.sql("FROM genomes").to_pylist()}
        terminal.warning(f"to go further, run: {add_command(path, sources, result.needs)}")
    elif result.outcome == "budget":
        terminal.warning("the budget is spent; a larger --budget may decide more branches")
