"""A scratch DuckDB that holds the sketches of one comparison and gives its counts tile by tile.

Working apart from the stores lets two databases meet, leaves read-only files alone, and always
runs this version's SQL, whichever version wrote the file.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sketchdb.compare.counting import Counter, Plan, create
from sketchdb.compare.loading import load
from sketchdb.compare.measures import Measure
from sketchdb.compare.selection import Selection
from sketchdb.engine import Connection, insert
from sketchdb.errors import SketchdbError, UsageError
from sketchdb.observer import Observer
from sketchdb.statements import statement

# Does what `count_here` does.
Counting = Callable[[Connection, Selection, Plan], Iterator[int]]

# What turns the counts in the sample into those of the whole sets, where an estimator does that.
_SCALING = {
    "containment": "containment",
    "inclusion-exclusion": "inclusion_exclusion",
    "bloom": "bloom_counts",
}


def count_here(connection: Connection, selection: Selection, plan: Plan) -> Iterator[int]:
    """Fill `_items`, and then `_tallies` for one range of rows after another; yield its end."""
    load_items(connection, selection, plan)
    yield from Counter(connection, plan).tiles()


def load_items(connection: Connection, selection: Selection, plan: Plan) -> None:
    for tables in load(selection, plan):
        for name, rows in tables.items():
            insert(connection, name, rows)
    create(connection, "_items", "estimators/items")


class Workspace:
    """Items are numbered from 0: the rows, and then the columns if those are other genomes."""

    def __init__(
        self,
        connection: Connection,
        selection: Selection,
        measures: Sequence[Measure],
        observer: Observer,
        counting: Counting = count_here,
        by_block: bool = False,
    ) -> None:
        self.connection, self.selection, self.observer = connection, selection, observer
        self.square = len(selection.sides) == 1
        self.rows, self.columns = selection.sides[0].names, selection.sides[-1].names
        self.first_column = 0 if self.square else len(self.rows)
        self.method = selection.sides[0].items[0].method
        self.plan = _plan(selection, measures, by_block)
        self.omitted = 0  # Columns that share nothing with any row, and were not loaded.
        self._counting = counting

    @property
    def pairs(self) -> int:
        return self._pairs_in_first(len(self.rows))

    def name(self, item: int) -> str:
        return self.rows[item] if item < len(self.rows) else self.columns[item - self.first_column]

    def with_weights(self, counts: str) -> str:
        """A table of counts as the measures' formulas need it."""
        return (
            f"({statement('estimators/weights', pairs=counts)})" if self.plan.weighted else counts
        )

    def omit_unrelated_columns(self) -> None:
        """For a few rows against many columns, where pairs that share nothing are not wanted."""
        if self.square or self.plan.every_pair or len(self.columns) < 10 * len(self.rows):
            return
        rows, columns = self.selection.sides
        related = columns.holding(rows.store.hashes(rows.sketches))
        self.omitted, self.columns = len(self.columns) - len(related.items), related.names
        self.selection = replace(self.selection, sides=[rows, related])

    def tiles(self, every_pair: bool) -> Iterator[None]:
        """Fill `_counts(i, j, shared, size_a, size_b)` for one tile after another, with i < j.

        Unless `every_pair` is set, a pair may be missing if it shares no hash and has enough
        evidence of that.
        """
        connection = self.connection
        plan = replace(self.plan, every_pair=every_pair or self.plan.every_pair)
        self.observer.progress("comparing", 0, self.pairs + 1)
        for number, stop in enumerate(self._counting(connection, self.selection, plan)):
            if number == 0 and plan.weighted:
                create(connection, "_lanes", "estimators/threshold/lanes")
            if scaling := _SCALING.get(plan.estimator):
                create(connection, "_counts", f"estimators/{scaling}")
            elif number == 0:
                connection.execute(
                    "CREATE VIEW _counts AS SELECT i, j, shared, size_a, size_b FROM _tallies"
                )
            yield
            self.observer.progress("comparing", self._pairs_in_first(stop) + 1, self.pairs + 1)

    def _pairs_in_first(self, rows: int) -> int:
        return rows * len(self.columns) - (rows * (rows + 1) // 2 if self.square else 0)


def _plan(selection: Selection, measures: Sequence[Measure], by_block: bool) -> Plan:
    methods, estimator = selection.methods, selection.estimator
    scheme = methods[0].scheme
    if weighted := any(measure.weighted for measure in measures):
        _check_weights(selection)
    plan = Plan("windows", estimator, scheme.buckets, weighted, by_block)
    if estimator == "bloom":
        return replace(plan, path="bloom")
    if scheme.slots and len(methods) == 1:
        return replace(plan, path="slots")
    every_pair = by_block or weighted or estimator == "inclusion-exclusion"
    # Where no hash can push out another, the union estimator is the threshold estimator.
    if estimator in ("union", "inclusion-exclusion") and scheme.buckets.limited:
        every_pair |= not all(measure.follows_jaccard for measure in measures)
        plan = replace(plan, path="union")
    return replace(plan, every_pair=every_pair)


def _check_weights(selection: Selection) -> None:
    if selection.estimator != "threshold":
        raise UsageError("weighted-jaccard needs the threshold estimator, and a method with counts")
    for side in selection.sides:
        for stored in side.sketches:
            if not stored.counted:
                raise SketchdbError(
                    f"weighted-jaccard needs counts, and the {stored.method} sketch of "
                    f"{stored.genome!r} has none"
                )
    if len(methods := selection.methods) > 1 and any(each.scheme.weighted for each in methods):
        listed = " and ".join(map(str, methods))
        raise SketchdbError(f"weighted-jaccard cannot compare {listed}; choose one with -m")
