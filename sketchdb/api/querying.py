"""The methods of `Database` that hold files against its genomes. They import numba."""

from collections.abc import Iterator

import pyarrow as pa

from sketchdb.api.base import Base, Names, Paths, listed
from sketchdb.compare.selection import Side, choose_side
from sketchdb.compare.where import narrowed
from sketchdb.engine import explained
from sketchdb.errors import UsageError, check_choice
from sketchdb.sequences.inputs import Input, find_inputs
from sketchdb.sketches.methods import Request


class Querying(Base):
    def search(
        self,
        queries: Paths,
        measures: Names | None = None,
        *,
        method: str | None = None,
        k: int | None = None,
        estimator: str = "threshold",
        where: str | None = None,
        nearest: int | None = None,
        max_distance: float | None = None,
        min_similarity: float | None = None,
        min_containment: float | None = None,
        name: str | None = None,
        name_parts: int = 1,
    ) -> pa.Table:
        """The stored genomes that each query file shares a hash with, the closest first."""
        from sketchdb.search.searching import SearchOptions, search

        check_choice(
            "estimator", estimator, ["threshold", "union", "inclusion-exclusion", "containment"]
        )
        limits = nearest, max_distance, min_similarity, min_containment
        options = SearchOptions.check(listed(measures), *limits)
        genomes = self._genomes(method, k, where)
        inputs = self._inputs(queries, name, name_parts, genomes)
        return self._collect(search(inputs, genomes, estimator, options, self._comparer), inputs)

    def screen(
        self,
        samples: Paths,
        *,
        method: str | None = None,
        k: int | None = None,
        where: str | None = None,
        winner_takes_all: bool = False,
        min_identity: float = 0,
        min_containment: float = 0,
        max_p_value: float = 1,
        name: str | None = None,
        name_parts: int = 1,
    ) -> pa.Table:
        """How much of each stored genome is in each sample of reads or contigs."""
        from sketchdb.search.screening import ScreenOptions, screen

        options = ScreenOptions(winner_takes_all, min_identity, min_containment, max_p_value)
        genomes = self._genomes(method, k, where)
        inputs = self._inputs(samples, name, name_parts, genomes)
        return self._collect(screen(inputs, genomes, options, self._comparer), inputs)

    def gather(
        self,
        samples: Paths,
        *,
        method: str | None = None,
        k: int | None = None,
        where: str | None = None,
        min_shared: int = 50,
        name: str | None = None,
        name_parts: int = 1,
    ) -> pa.Table:
        """For each sample, a small set of stored genomes that explains it."""
        from sketchdb.search.gathering import frac_side, gather

        if min_shared < 1:
            raise UsageError(f"--min-shared must be at least 1, not {min_shared}")
        store = narrowed(self._store, where)
        with explained(store.label):
            genomes = frac_side(store, Request.parse(method, k), self._observer)
        inputs = self._inputs(samples, name, name_parts, genomes)
        return self._collect(gather(inputs, genomes, min_shared, self._comparer), [])

    def _genomes(self, method: str | None, k: int | None, where: str | None) -> Side:
        store = narrowed(self._store, where)
        with explained(store.label):
            return choose_side(store, Request.parse(method, k), self._observer)

    def _inputs(
        self, paths: Paths, name: str | None, name_parts: int, genomes: Side
    ) -> list[Input]:
        if name is None and listed(paths) == ["-"]:
            name = "standard input"
        alphabet = genomes.methods[0].hashing.alphabet
        return find_inputs(listed(paths), name, self._observer, name_parts, alphabet)

    def _collect(self, tables: Iterator[pa.Table], expected: list[Input]) -> pa.Table:
        with explained(self._store.label):
            table = pa.concat_tables(list(tables))
        for name in sorted({item.name for item in expected} - set(table["query"].to_pylist())):
            self._observer.note(f"{name}: no genome matches")
        return table
