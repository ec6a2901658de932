"""The methods of `Database` that change it."""

import os
from collections.abc import Iterable
from contextlib import ExitStack, closing
from functools import partial

from sketchdb.api.base import Base, K, Names, Paths, listed
from sketchdb.compare.where import narrowed
from sketchdb.engine import explained
from sketchdb.errors import SketchdbError, UsageError
from sketchdb.formats.metadata import read_metadata
from sketchdb.sequences.inputs import Input, PathLike, checked_name, find_inputs
from sketchdb.sketches.choosing import methods_to_add
from sketchdb.sketches.methods import Request
from sketchdb.store import combining, writer
from sketchdb.store.file import open_file
from sketchdb.store.reader import Store
from sketchdb.store.result import AddResult


class Editing(Base):
    def add(
        self,
        inputs: Paths,
        methods: Names | None = None,
        *,
        k: K = None,
        name: str | None = None,
        name_parts: int = 1,
        per_record: bool = False,
        replace: bool = False,
        append: bool = False,
        keep_going: bool = False,
        min_count: int = 1,
        lines: bool = False,
        shingles: int | None = None,
        metadata: PathLike | None = None,
    ) -> AddResult:
        """Sketch and store what is new in some sequence files, or folders of them."""
        self._check_writable()
        _check_apart(name=name is not None, per_record=per_record)
        _check_apart(replace=replace, append=append)
        _check_apart(lines=lines, shingles=shingles is not None, per_record=per_record)
        _check_apart(scheduler=bool(self._opened.cluster), per_record=per_record)
        for option, value in [("--min-count", min_count), ("--shingles", shingles)]:
            if value is not None and not 1 <= value <= 10**6:
                raise UsageError(f"{option} must be from 1 to 1,000,000, not {value}")
        words = 0 if lines else shingles
        with explained(self._store.label):
            stored = self._store.methods()
        chosen = methods_to_add(listed(methods), None if k == "auto" else k, stored)
        hashing = chosen[0].hashing
        holding = hashing.alphabet if words is None else "text"
        found = find_inputs(listed(inputs), name, self._observer, name_parts, holding)
        if k == "auto" and not stored:  # Otherwise new genomes must hash as the old ones do.
            chosen = methods_to_add(listed(methods), self._k_for(found, per_record, hashing), [])
        facts = None
        if metadata is not None and not per_record:  # A bad table is better found before the work.
            names = sorted({*self.names(), *(item.name for item in found)})
            facts = read_metadata(os.fspath(metadata), names, self._observer)

        from sketchdb.store.adding import AddOptions, add  # Imports numba.

        runner = None
        if self._opened.cluster:
            from sketchdb.cluster.sketching import sketch_on

            runner = partial(sketch_on, self._opened.cluster)
        how = per_record, replace, append, keep_going, min_count, words, runner
        options = AddOptions(chosen, self._comparer.resources.threads, *how)
        result = add(self._store, found, options, self._observer)
        if facts is not None:
            with explained(self._store.label):
                writer.write_metadata(self._store.connection, facts)
        elif metadata is not None:
            self.annotate(metadata)
        return result

    def add_items(
        self,
        name: str,
        items: Iterable[str | bytes | int],
        methods: Names | None = None,
        *,
        replace: bool = False,
        append: bool = False,
    ) -> AddResult:
        """Store a set that is not a genome. Each item is hashed whole, as UTF-8."""
        self._check_writable()
        _check_apart(replace=replace, append=append)
        if isinstance(items, str | bytes):
            raise UsageError("give the items as a list, or another collection")
        with explained(self._store.label):
            chosen = methods_to_add(listed(methods), None, self._store.methods())

        from sketchdb.store.adding import AddOptions, add  # Imports numba.

        # Listed here, since a user's iterator may belong to this thread.
        item = Input(checked_name(name), (), 0, "", list(items))
        return add(
            self._store, [item], AddOptions(chosen, 1, False, replace, append), self._observer
        )

    def union(
        self,
        name: str,
        genomes: Names | None = None,
        methods: Names | None = None,
        *,
        where: str | None = None,
        replace: bool = False,
    ) -> AddResult:
        """Store the union of some genomes as a new one, as if their files had been pooled."""
        self._check_writable()
        chosen = [other for other in narrowed(self._store, where).only or [] if other != name]
        if not (parts := listed(genomes) + chosen):
            raise UsageError("name the genomes to unite, or choose them with --where")
        requests = [Request.parse(spec) for spec in listed(methods)]
        return combining.unite(
            self._store, checked_name(name), parts, requests, replace, self._observer
        )

    def merge(self, others: Paths, *, replace: bool = False) -> AddResult:
        """Copy the genomes, sketches and metadata of other databases."""
        self._check_writable()
        with ExitStack() as stack:
            stores = []
            for path in [os.fspath(other) for other in listed(others)]:
                if not self._opened.temporary and _same_file(path, self._store.label):
                    raise UsageError(f"{path} cannot be merged into itself")
                other = open_file(path, read_only=True, create=False, observer=self._observer)
                stores.append(Store(stack.enter_context(closing(other)), path))
            return combining.merge(self._store, stores, replace, self._observer)

    def import_sketches(
        self,
        files: Paths,
        *,
        canonical: bool | None = None,
        name_parts: int = 1,
        replace: bool = False,
        keep_going: bool = False,
    ) -> AddResult:
        """Store the sketches in files of sourmash, Mash, kmer-sketch or `export`."""
        from sketchdb.exchange.importing import read_entries, sketch_files

        self._check_writable()
        paths = sketch_files([os.fspath(file) for file in listed(files)])
        read = partial(read_entries, canonical=canonical, name_parts=name_parts)
        return combining.import_files(self._store, paths, read, replace, keep_going, self._observer)

    def annotate(self, table: PathLike) -> int:
        """Store the columns of a CSV or TSV file as metadata. Returns how many genomes it has."""
        self._check_writable()
        metadata = read_metadata(os.fspath(table), self.names(), self._observer)
        with explained(self._store.label):
            writer.write_metadata(self._store.connection, metadata)
        return len(metadata)

    def rename(self, old: str, new: str) -> None:
        self._check_writable()
        with explained(self._store.label):
            (stored,), new = self._store.named([old]), checked_name(new)
            if new != old and self._store.genomes([new]):
                raise SketchdbError(f"{self._store.label}: a genome is named {new!r} already")
            writer.rename_genome(self._store.connection, stored.genome_id, new)

    def remove(self, names: Names) -> None:
        """Remove genomes with their sketches and metadata: all, or none if a name is unknown."""
        self._check_writable()
        with explained(self._store.label):
            keys = [stored.genome_id for stored in self._store.named(listed(names))]
            writer.remove_genomes(self._store.connection, keys)


def _check_apart(**given: bool) -> None:
    if len(used := [f"--{name.replace('_', '-')}" for name, on in given.items() if on]) > 1:
        raise UsageError(f"{used[0]} and {used[1]} do not go together; choose one")


def _same_file(one: str, other: str) -> bool:
    return os.path.exists(one) and os.path.samefile(one, other)
