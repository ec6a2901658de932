"""Which sketch stands for each genome in a comparison."""

from dataclasses import dataclass, replace
from itertools import groupby

from sketchdb.errors import SketchdbError
from sketchdb.observer import Observer
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Method, Request
from sketchdb.store.reader import Store, StoredSketch
from sketchdb.wording import count, some


@dataclass(frozen=True)
class Item:
    stored: StoredSketch
    method: Method  # The stored method, or the one to cut it to.


@dataclass(frozen=True)
class Side:
    """The rows or the columns of a comparison, in the order of their names."""

    store: Store
    items: list[Item]

    @property
    def names(self) -> list[str]:
        return [item.stored.genome for item in self.items]

    def largest_genome(self) -> float:
        """Its number of distinct k-mers, for a k that is not too small."""
        return max(self.store.cardinalities([item.stored for item in self.items], any_k=True))


def select(stores: list[Store], request: Request, estimator: str, observer: Observer) -> list[Side]:
    """One side for each store. The first store decides what the request means."""
    method = method_to_compare(request, stores[0].methods(), stores[0].label)
    named = request.algorithm is not None
    sides = [_side(store, method, named, observer) for store in stores]
    if len(sides) == 1 and len(sides[0].items) == 1:
        observer.note("there is one genome; --per-record makes one of each record of a file")
    methods = list(dict.fromkeys(item.method for side in sides for item in side.items))
    if len(methods) == 1:
        return sides
    listed = " and ".join(map(str, methods))
    if estimator == "threshold":
        observer.note(f"comparing {listed} where their windows overlap")
        return sides
    for common in methods:
        if all(map(common.can_be_cut_from, methods)):
            return [
                Side(side.store, [replace(item, method=common) for item in side.items])
                for side in sides
            ]
    raise SketchdbError(
        f"the {estimator} estimator needs one method, but these sketches are {listed}; "
        "the threshold estimator can compare them"
    )


def _side(store: Store, method: Method, named: bool, observer: Observer) -> Side:
    """A method that the user named selects the genomes that have it. Otherwise all take part."""
    by_genome = groupby(store.sketches(), lambda stored: stored.genome)
    genomes = [list(sketches) for _, sketches in by_genome]
    if not genomes:
        raise SketchdbError(f"{store.label} holds no genomes")
    sources = {other for other in store.methods() if method.can_be_cut_from(other)}

    def preference(stored: StoredSketch) -> tuple[bool, bool, bool]:
        own = stored.method
        return own == method, own in sources, own.hashing == method.hashing

    best = [max(sketches, key=preference) for sketches in genomes]
    if named and sources:
        if lacking := [stored.genome for stored in best if stored.method not in sources]:
            observer.warning(
                f"left out {count(len(lacking), 'genome')} with no {method} sketch: {some(lacking)}"
            )
        return Side(store, [Item(stored, method) for stored in best if stored.method in sources])
    if unlike := [stored for stored in best if stored.method.hashing != method.hashing]:
        difference = unlike[0].method.hashing.differences(method.hashing)
        raise SketchdbError(
            f"{store.label}: {some([stored.genome for stored in unlike])} cannot be compared with "
            f"the others ({difference}); add the files again with `-m {method}`"
        )
    return Side(store, [Item(stored, stored.method) for stored in best])
