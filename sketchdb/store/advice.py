"""What a user should know about genomes that were just sketched."""

from collections.abc import Sequence

from sketchdb.engine import explained
from sketchdb.observer import Observer
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sizing import chance_warning
from sketchdb.store.reader import Store
from sketchdb.store.records import Entry
from sketchdb.store.result import AddResult
from sketchdb.wording import some

_USEFUL_SIZE = 200  # Hashes.
_MOST_READ_SETS = 10


class Advice:
    def __init__(
        self, store: Store, methods: Sequence[Method], min_count: int, observer: Observer
    ) -> None:
        self._store, self._methods, self._observer = store, methods, observer
        self._min_count = min_count
        self._empty: dict[str, tuple[Method, int]] = {}
        self._longest = 0

    def see(self, entry: Entry) -> None:
        for method, sketch in entry.sketches.items():
            self._longest = max(self._longest, entry.genome.length)
            if not len(sketch):
                self._empty[entry.genome.name] = method, entry.genome.length

    def give(self, result: AddResult) -> None:
        with explained(self._store.label):
            self._warn_of_empty_sketches()
            self._warn_of_chance()
            if result.added:
                self._warn_of_first_method()
            if self._min_count > 1:
                self._describe_reads([*result.added, *result.replaced][:_MOST_READ_SETS])

    def _warn_of_empty_sketches(self) -> None:
        if not self._empty:
            return
        methods = "; ".join(dict.fromkeys(str(method) for method, _ in self._empty.values()))
        scaled = max(1, min(length for _, length in self._empty.values()) // _USEFUL_SIZE)
        better = f"for genomes this small, use -m bottomk or -m frac:scaled={scaled}"
        if self._min_count > 1:
            better = f"too few of their k-mers are seen {self._min_count} times; lower --min-count"
        self._observer.warning(f"{methods} kept no hash of {some(list(self._empty))}: {better}")

    def _warn_of_chance(self) -> None:
        # A genome has no more k-mers than bases, and counting them takes a query.
        for method in self._methods:
            if chance_warning(method.hashing, self._longest):
                sketches = [each for each in self._store.sketches() if each.method == method]
                largest = max(self._store.cardinalities(sketches, any_k=True), default=0)
                if message := chance_warning(method.hashing, largest):
                    self._observer.warning(message)

    def _warn_of_first_method(self) -> None:
        if (first := self._store.methods()[0]) not in self._methods:
            self._observer.warning(
                f"the new genomes lack the database's first method, {first}, which SQL macros "
                "use by default; to give it to them, add them again without -m and -k"
            )

    def _describe_reads(self, names: list[str]) -> None:
        query = (
            "SELECT genome, first(cardinality), first(coverage) FROM sketches "
            "WHERE list_contains(?, genome) AND coverage IS NOT NULL GROUP BY ALL ORDER BY ALL"
        )
        for name, size, coverage in self._store.connection.execute(query, [names]).fetchall():
            self._observer.note(
                f"{name}: a genome of about {size:,.0f} k-mers, each seen {coverage:.3g} times"
            )
