"""Which sketch stands for each genome in a comparison, and which estimator compares them."""

from dataclasses import dataclass, replace
from itertools import groupby

from sketchdb.arrays import Hashes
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
    chosen: Method | None = None  # The method that was asked for, which not all may have.

    @property
    def names(self) -> list[str]:
        return [item.stored.genome for item in self.items]

    @property
    def sketches(self) -> list[StoredSketch]:
        return [item.stored for item in self.items]

    @property
    def methods(self) -> list[Method]:
        """The chosen one first."""
        found = dict.fromkeys(item.method for item in self.items)
        return sorted(found, key=lambda method: method != self.chosen)

    def cut_to(self, method: Method) -> "Side":
        return Side(self.store, [replace(item, method=method) for item in self.items])

    def holding(self, hashes: Hashes) -> "Side":
        """The genomes that hold any of these; or the first, since a side is never empty."""
        holders = self.store.holders(hashes)
        related = [item for item in self.items if item.stored.sketch_id in holders]
        return Side(self.store, related or self.items[:1])

    def largest_genome(self) -> float:
        """Its number of distinct k-mers, for a k that is not too small."""
        return max(self.store.cardinalities(self.sketches, any_k=True))


@dataclass(frozen=True)
class Selection:
    sides: list[Side]  # The rows, and the columns if those are other sketches.
    estimator: str = "threshold"

    @property
    def methods(self) -> list[Method]:
        return list(dict.fromkeys(method for side in self.sides for method in side.methods))


def select(stores: list[Store], request: Request, estimator: str, observer: Observer) -> Selection:
    """The first store decides what the request means."""
    method = method_to_compare(request, stores[0].methods(), stores[0].label)
    named = request.algorithm is not None
    if estimator == "bloom":
        rows = side_by(stores[0], method, named, observer)
        need_hashes(rows, "the bloom estimator")
        return Selection([rows, _filters(stores[-1], method, observer)], estimator)
    sides = [side_by(store, method, named, observer) for store in stores]
    if len(sides) == 1 and len(sides[0].items) == 1:
        observer.note("there is one genome; --per-record makes one of each record of a file")
    return compatible(Selection(sides, estimator), observer)


def choose_side(store: Store, request: Request, observer: Observer) -> Side:
    method = method_to_compare(request, store.methods(), store.label)
    return side_by(store, method, request.algorithm is not None, observer)


def side_by(store: Store, method: Method, named: bool, observer: Observer) -> Side:
    """A method that the user named selects the genomes that have it. Otherwise all take part."""
    by_genome = groupby(store.sketches(), lambda stored: stored.genome)
    genomes = [list(sketches) for _, sketches in by_genome]
    if not genomes:
        raise SketchdbError(f"{store.label} holds no genomes")
    sources = {other for other in store.methods() if method.can_be_cut_from(other)}

    def preference(stored: StoredSketch) -> tuple[bool, ...]:
        own = stored.method
        return own == method, own in sources, own.hashing == method.hashing, own.scheme.has_windows

    best = [max(own, key=preference) if len(own) > 1 else own[0] for own in genomes]
    if named and (having := [stored for stored in best if stored.method in sources]):
        if lacking := [stored.genome for stored in best if stored.method not in sources]:
            observer.warning(
                f"left out {count(len(lacking), 'genome')} with no {method} sketch: {some(lacking)}"
            )
        return Side(store, [Item(stored, method) for stored in having])
    if unlike := [stored for stored in best if stored.method.hashing != method.hashing]:
        difference = unlike[0].method.hashing.differences(method.hashing)
        raise SketchdbError(
            f"{store.label}: {some([stored.genome for stored in unlike])} cannot be compared with "
            f"the others ({difference}); add the files again with `-m {method}`"
        )
    return Side(store, [Item(stored, stored.method) for stored in best], method)


def need_hashes(side: Side, purpose: str) -> None:
    for method in side.methods:
        if method.scheme.form != "hashes":
            raise SketchdbError(
                f"{purpose} needs the k-mers' own hashes, which {method} does not keep; "
                "choose another method with -m"
            )


def compatible(selection: Selection, observer: Observer) -> Selection:
    """Sketches of several methods meet in their windows, or are cut to one of the methods."""
    methods, estimator = selection.methods, selection.estimator
    form = methods[0].scheme.form
    if form == "filter":
        raise SketchdbError(
            f"{methods[0]} can only be asked about another method's hashes: use --estimator bloom, "
            "and name that method with -m, if any"
        )
    if form == "fingerprints" and estimator == "inclusion-exclusion":
        raise SketchdbError(f"{methods[0]} has too few bits for the union that {estimator} needs")
    if len(methods) == 1:
        return replace(
            selection, estimator="inclusion-exclusion" if form == "registers" else estimator
        )
    listed = " and ".join(map(str, methods))
    without_windows = [method for method in methods if not method.scheme.has_windows]
    if estimator in ("threshold", "containment") and not without_windows:
        observer.note(f"comparing {listed} where their windows overlap")
        return selection
    for common in methods:
        if all(map(common.can_be_cut_from, methods)):
            return Selection([side.cut_to(common) for side in selection.sides], estimator)
    if without_windows:
        raise SketchdbError(
            f"{without_windows[0]} compares only with its own kind, but these sketches are {listed}"
        )
    raise SketchdbError(
        f"the {estimator} estimator needs one method, but these sketches are {listed}; "
        "the threshold estimator can compare them"
    )


def _filters(store: Store, method: Method, observer: Observer) -> Side:
    wanted = Request("bloom", method.hashing._asdict())
    if not (fitting := [other for other in store.methods() if wanted.fits(other)]):
        command = f"sketchdb add {store.label} FILES -m {wanted.complete()}"
        raise SketchdbError(f"{store.label} has no Bloom filter for {method}; run `{command}`")
    side = side_by(store, fitting[0], True, observer)
    if side.methods != fitting[:1]:
        raise SketchdbError(f"none of the chosen genomes has a {fitting[0]} filter")
    return side
