"""Grows sketches until the tree is certain, and no further."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.matrix import Matrix
from sketchdb.compare.selection import Selection, Side, choose_side, compatible
from sketchdb.errors import NoEvidenceError, UsageError, check_share
from sketchdb.observer import Holding
from sketchdb.sketches.algorithms import ALGORITHMS
from sketchdb.sketches.methods import Method, Request
from sketchdb.sketches.sizing import resized
from sketchdb.store.reader import Store
from sketchdb.trees.building import check_outgroup
from sketchdb.trees.settling import UncertainBranch, uncertain_branches
from sketchdb.trees.support import SupportedTree, TreeOptions, supported_tree

if TYPE_CHECKING:
    from skbio import TreeNode

FIRST_SIZE = 500
FIRST_READ = 32_000  # The size to sketch files at first. It lasts seven rounds.
MAX_BUDGET = 1_000_000
TOTAL_BUDGET = 50_000_000

_READ_GROWTH = 16
_PROBE_HASHES = 2_000_000


@dataclass(frozen=True)
class Round:
    method: str
    hashes: int  # Of all genomes together.
    largest: int  # The size of the largest sketch.
    supports: list[int]  # One for each inner branch.


@dataclass(frozen=True)
class AutoTree:
    """The last round's tree, and what it took.

    `outcome` says why it stopped: "confident" (no branch is open), "exact", "budget", or "stored"
    (the database has nothing larger, and `needs` is the method to add).
    """

    tree: "TreeNode"
    matrix: Matrix
    outcome: str
    confidence: float
    uncertain: list[UncertainBranch]
    rounds: list[Round]
    seconds: float
    exact_hashes: int  # Estimated, as is `exact_seconds`.
    exact_seconds: float
    needs: str | None


@dataclass(frozen=True)
class Goal:
    confidence: float
    budget: int | None

    def __post_init__(self) -> None:
        check_share("the confidence", self.confidence)
        if self.budget is not None and not 1 <= self.budget <= 10**9:
            raise UsageError(f"the budget must be from 1 to 10^9 hashes, not {self.budget}")

    @property
    def replicates(self) -> int:
        """Enough that five of them may miss a branch that just reaches the confidence."""
        return min(1000, max(100, math.ceil(round(5 / (1 - self.confidence), 6))))

    def budget_for(self, genomes: int) -> int:
        return self.budget or min(MAX_BUDGET, max(FIRST_READ, TOTAL_BUDGET // genomes))


class Search:
    """Each round doubles the size and is cut from `ceiling`. `sketch`, if any, can raise that."""

    def __init__(
        self,
        store: Store,
        comparer: Comparer,
        options: TreeOptions,
        goal: Goal,
        ceiling: Method,
        sketch: Callable[[Method], object] | None,
    ) -> None:
        self._store, self._comparer, self._options, self._goal = store, comparer, options, goal
        self._ceiling, self._sketch = ceiling, sketch
        # The kind that each round has. Where that cannot be cut, there is one round.
        nested = ALGORITHMS[ceiling.algorithm].nested
        self._growing = ceiling if nested else Request("bottomk", {}).complete(ceiling)
        self._stored = self._select()
        check_outgroup(options.outgroup, self._stored.names)
        self._kmers = store.cardinalities(self._stored.sketches)
        self._budget = goal.budget_for(len(self._kmers))

    def run(self, began: float, reading_seconds: float) -> AutoTree:
        digests = {
            name: each.genome.digest if each.genome.identified else name
            for name, each in self._store.genomes().items()
        }
        confidence, k = self._goal.confidence, self._ceiling.hashing.k
        rounds, size = [], min(FIRST_SIZE, self._budget)
        while True:
            method, last = self._method_of(size)
            held = Holding(self._comparer.observer)
            try:
                result = supported_tree(
                    self._quiet(held), self._stored.cut_to(method), self._options
                )
            except NoEvidenceError:
                if last:
                    raise
            else:
                supports = sorted(branch.support for branch in result.branches)
                rounds.append(Round(str(method), sum(result.sizes), max(result.sizes), supports))
                uncertain = uncertain_branches(result, confidence, k, max(self._kmers), digests)
                if outcome := _outcome(result, uncertain) or last:
                    break
            size = min(2 * size, self._budget)
        held.release()
        seconds = time.monotonic() - began
        return AutoTree(
            tree=result.tree,
            matrix=result.matrix,
            outcome=outcome,
            confidence=confidence,
            uncertain=uncertain,
            rounds=rounds,
            seconds=seconds,
            exact_hashes=round(sum(self._kmers)),
            exact_seconds=reading_seconds + self._exact_comparison_seconds(),
            needs=str(self._at_budget()) if outcome == "stored" else None,
        )

    def _method_of(self, size: int) -> tuple[Method, str | None]:
        """The method of a round, and why no larger round can follow it."""
        method = resized(self._growing, size, max(self._kmers), at_most=True)
        if self._sketch and not method.can_be_cut_from(self._ceiling):
            larger = min(size * _READ_GROWTH, self._budget)
            self._ceiling = resized(method, larger, max(self._kmers))
            self._sketch(self._ceiling)
            self._stored = self._select()
        if not method.can_be_cut_from(self._ceiling):
            return self._ceiling, "stored"
        if size >= self._budget:
            return method, "budget"
        return method, "stored" if method == self._ceiling and not self._sketch else None

    def _at_budget(self) -> Method:
        """The most that any round can use. Beyond a genome's k-mers, a size costs nothing."""
        return resized(Request("bottomk", {}).complete(self._ceiling), self._budget, 0)

    def _exact_comparison_seconds(self) -> float:
        """One comparison of a few million hashes, timed and scaled to all k-mers."""
        method = resized(self._growing, _PROBE_HASHES / len(self._kmers), max(self._kmers))
        method = method if method.can_be_cut_from(self._ceiling) else self._ceiling
        began = time.monotonic()
        comparer = self._quiet(Holding(self._comparer.observer))
        comparer.matrix(Selection([self._stored.cut_to(method)]), self._options.measure)
        hashes = sum(map(method.scheme.likely_size, self._kmers))
        return (time.monotonic() - began) * sum(self._kmers) / max(1, hashes)

    def _select(self) -> Side:
        request = Request.parse(self._ceiling.spec)
        observer = self._comparer.observer
        return compatible(Selection([choose_side(self._store, request, observer)]), observer).sides[
            0
        ]

    def _quiet(self, observer: Holding) -> Comparer:
        return replace(self._comparer, observer=observer)


def _outcome(result: SupportedTree, uncertain: list[UncertainBranch]) -> str | None:
    if result.complete:
        return "exact"
    return None if any(branch.reason == "open" for branch in uncertain) else "confident"


def largest_stored(store: Store, request: Request) -> Request:
    """Of the stored methods that fit and hash as the first of them, the one with most to give."""
    specs = {method.spec for method in store.methods() if request.fits(method)}
    fitting = [each for each in store.info().methods if each.method in specs]
    fitting = [each for each in fitting if Method.parse(each.method).scheme.has_windows] or fitting
    if not fitting:
        return request
    hashing = Method.parse(fitting[0].method).hashing
    alike = (each for each in fitting if Method.parse(each.method).hashing == hashing)
    return Request.parse(max(alike, key=lambda each: (each.genomes, each.hashes)).method)
