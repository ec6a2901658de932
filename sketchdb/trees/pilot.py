"""Chooses k from small sketches of some of the genomes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.measures import MEASURES
from sketchdb.compare.selection import Selection, Side, choose_side, compatible
from sketchdb.observer import Holding
from sketchdb.sketches.methods import Hashing, Method, Request
from sketchdb.sketches.sizing import best_k, chance, resized, smallest_safe_k
from sketchdb.store.reader import Store

PILOT_GENOMES = 48
PILOT_SIZE = 2000

_FIRST_K = 21
_CLEAR_HASHES = 10  # Shared ones, beyond four standard deviations of chance.


@dataclass(frozen=True)
class _Survey:
    hashing: Hashing
    kmers: float  # Of the largest genome.
    distance: float | None  # The largest that stands out from chance.
    complete: bool  # Whether every pair did.


def choose_k(comparer: Comparer, sketch: Callable[[Method], Side], like: Hashing) -> int:
    """`sketch` gives the pilot's genomes by a method. It is called again if some are far apart."""
    usual = Request("bottomk", like._asdict() | {"size": PILOT_SIZE, "k": _FIRST_K}).complete()
    survey = _survey(comparer, sketch(usual))
    if not survey.complete and (k := smallest_safe_k(survey.kmers, like)) < usual.hashing.k:
        survey = _survey(comparer, sketch(Request(None, {"k": k}).complete(usual)))
    return _report(comparer, survey)


def choose_stored_k(comparer: Comparer, store: Store) -> int:
    """Of the k that most genomes have, the closest to the best one, or the larger of two."""
    side = choose_side(store, Request.parse(None), comparer.observer)
    best = _report(comparer, _survey(comparer, side))
    stored = [(each.genomes, Method.parse(each.method).hashing.k) for each in store.info().methods]
    _, k = max(stored, key=lambda each: (each[0], -abs(each[1] - best), each[1]))
    if k != best:
        comparer.observer.note(f"using k={k}, the closest that {store.label} has")
    return k


def spread_over(number: int) -> list[int]:
    """Which of so many genomes to take."""
    return sorted(set(np.linspace(0, number - 1, PILOT_GENOMES).round().astype(int).tolist()))


def _report(comparer: Comparer, survey: _Survey) -> int:
    if survey.distance is None:
        k, found = smallest_safe_k(survey.kmers, survey.hashing), "no related pair"
    else:
        k, found = (
            best_k(survey.kmers, survey.hashing, survey.distance),
            f"distances up to {survey.distance:.2g}",
        )
    comparer.observer.note(f"k={k} suits genomes of up to {survey.kmers:,.0f} k-mers with {found}")
    return k


def _survey(comparer: Comparer, side: Side) -> _Survey:
    kmers = side.largest_genome()
    method = side.items[0].method
    small = resized(method, PILOT_SIZE, kmers)
    items = [side.items[number] for number in spread_over(len(side.items))]
    items = [
        replace(item, method=small) if small.can_be_cut_from(item.method) else item
        for item in items
    ]
    quiet = replace(comparer, observer=Holding(comparer.observer))
    # The Dice index is the share of k-mers that no substitution hit, plus chance matches.
    shares = quiet.matrix(
        compatible(Selection([Side(side.store, items)]), quiet.observer), MEASURES["dice"]
    ).values
    shares = shares[np.triu_indices(len(items), 1)]
    k, size = method.hashing.k, max(1, min(PILOT_SIZE, *(item.stored.size for item in items)))
    by_chance = chance(kmers, method.hashing)
    clear = shares * size >= by_chance * size + 4 * math.sqrt(by_chance * size) + _CLEAR_HASHES
    if not clear.any():
        return _Survey(method.hashing, kmers, None, not len(shares))
    conserved = (shares[clear].min() - by_chance) / (1 - by_chance)
    return _Survey(method.hashing, kmers, abs(math.log(conserved)) / k, bool(clear.all()))
