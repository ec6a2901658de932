"""`add`: decide what each input needs, have it sketched, and store it."""

import threading
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sketchdb.engine import explained, uninterrupted
from sketchdb.errors import InputError, SketchdbError
from sketchdb.native.jit import announce_compilation
from sketchdb.observer import Observer
from sketchdb.sequences.chunk import Chunk
from sketchdb.sequences.inputs import Input, check_names
from sketchdb.sequences.reader import read_chunks, split_records
from sketchdb.sketches.jobs import Job, Pool
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sizing import chance_warning
from sketchdb.store.reader import Store, StoredGenome
from sketchdb.store.result import AddResult
from sketchdb.store.writer import Entry, Writer
from sketchdb.wording import count, some

_MOST_BASES_PER_BYTE = 4  # As in a compressed file.


@dataclass(frozen=True)
class AddOptions:
    methods: Sequence[Method]
    per_record: bool
    replace: bool
    keep_going: bool
    threads: int


class Addition:
    """One run of `add`. Inputs are stored in the order given, whatever the number of threads."""

    def __init__(
        self, store: Store, inputs: list[Input], options: AddOptions, observer: Observer
    ) -> None:
        self.result = AddResult()
        self._store, self._inputs, self._options, self._observer = store, inputs, options, observer
        self._writer = Writer(store.connection)
        self._uncommitted: list[tuple[list[str], str]] = []  # Names, and where each will be listed.
        self._empty: dict[str, Method] = {}
        self._longest = 0
        self._record_names: set[str] = set()
        self._bytes_read, self._counting = 0, threading.Lock()
        self._bytes_in_all = sum(item.size for item in inputs) + 1

    def run(self) -> AddResult:
        """An error gets a note that says how many genomes were stored before it."""
        if not self._options.per_record:
            check_names(self._inputs)
        try:
            with (
                explained(self._store.label),
                announce_compilation(self._observer),
                Pool(self._options.threads, self._tick) as pool,
            ):
                (self._add_records if self._options.per_record else self._add_files)(pool)
        except (SketchdbError, KeyboardInterrupt) as error:
            stored = self.result.added + self.result.replaced + self.result.extended
            kept = " before that, and kept" if stored else ""
            error.add_note(f"{count(len(stored), 'genome')} stored{kept}")
            raise
        finally:
            self._writer.rollback()
            self._observer.progress("sketching", self._bytes_in_all, self._bytes_in_all)
        self._warn_of_empty_sketches()
        self._warn_of_chance()
        self._warn_of_first_method()
        return self.result

    def _add_files(self, pool: Pool) -> None:
        known = self._store.genomes([item.name for item in self._inputs])
        started: deque[Input] = deque()

        def jobs() -> Iterator[Job]:
            for item in self._inputs:
                stored = known.get(item.name)
                unchanged = bool(stored and item.stamp and item.stamp == stored.stamp)
                methods = self._needed(stored, unchanged)
                if unchanged and not methods:
                    self.result.skipped.append(item.name)
                    self._advance(item.size)
                    continue
                started.append(item)
                yield Job(self._chunks(item), methods, item.size * _MOST_BASES_PER_BYTE)

        for job in self._keeping_finished_work(pool.run_all(jobs())):
            item = started.popleft()
            try:
                if k := None if job.error else job.k_without_kmers:
                    raise InputError(item.source, _no_kmers(k))
                self._accept(item.name, item, job, known.get(item.name))
            except InputError as error:
                self._commit()
                self._fail(error)
        self._commit()

    def _keeping_finished_work(self, jobs: Iterator[Job]) -> Iterator[Job]:
        try:
            yield from jobs
        except KeyboardInterrupt:
            self._commit()
            raise

    def _add_records(self, pool: Pool) -> None:
        """Each file is one transaction, so that a fault in it leaves none of its records."""
        known = self._store.genomes()
        for item in self._inputs:
            try:
                self._record_names |= self._add_records_of(item, pool, known)
            except InputError as error:
                self._writer.rollback()
                self._uncommitted.clear()
                self._fail(error)
            self._commit()

    def _add_records_of(self, item: Input, pool: Pool, known: dict[str, StoredGenome]) -> set[str]:
        names: set[str] = set()
        unusable: dict[str, int] = {}
        for name, chunks in split_records(self._chunks(item)):
            if not name:
                raise InputError(item.source, f"record {len(names) + 1} has no identifier")
            if name in names or name in self._record_names:
                raise InputError(item.source, f"a second record is named {name!r}")
            names.add(name)
            job = pool.run(Job(chunks, self._needed(known.get(name), unchanged=False)))
            if k := None if job.error else job.k_without_kmers:
                unusable[name] = k
                continue
            self._accept(name, item, job, known.get(name))
            if self._writer.due:
                self._writer.flush()
        if unusable:
            k = max(unusable.values())
            if len(unusable) == len(names):
                raise InputError(item.source, _no_kmers(k))
            self._observer.warning(
                f"{item.source}: left out {count(len(unusable), 'record')} without a single "
                f"{k}-mer: {some(list(unusable))}"
            )
        return names

    def _needed(self, stored: StoredGenome | None, unchanged: bool) -> list[Method]:
        wanted = self._options.methods
        if stored is None:
            return list(wanted)
        if self._options.replace and not unchanged:
            return list(dict.fromkeys([*stored.methods, *wanted]))
        return [method for method in wanted if method not in stored.methods]

    def _accept(self, name: str, item: Input, job: Job, stored: StoredGenome | None) -> None:
        if job.error:
            raise job.error
        made = job.sketches()
        differs = stored is not None and stored.digest != job.content.digest
        if stored is None:
            outcome = self.result.added
        elif not differs:
            made = {method: made[method] for method in self._needed(stored, unchanged=True)}
            outcome = self.result.extended if made else self.result.skipped
        elif self._options.replace:
            outcome = self.result.replaced
        else:
            raise InputError(
                item.source,
                f"another genome is stored as {name!r} (from {stored.source}); "
                "use --replace, or give this one another name with --name",
            )
        self._uncommitted.append((outcome, name))
        self._empty.update((name, method) for method, sketch in made.items() if not len(sketch))
        if made:
            self._longest = max(self._longest, job.content.length)
            stamp = "" if self._options.per_record else item.stamp
            key = stored.genome_id if stored else None
            self._writer.add(Entry(name, item.source, stamp, job.content, made, key, differs))

    def _commit(self) -> None:
        with uninterrupted():
            names, self._uncommitted = self._uncommitted, []
            try:
                self._writer.commit()
            except BaseException:
                self._writer.rollback()
                raise
            for outcome, name in names:
                outcome.append(name)

    def _fail(self, error: InputError) -> None:
        if not self._options.keep_going:
            raise error
        self.result.failures.append(error.bare())

    def _chunks(self, item: Input) -> Iterator[Chunk]:
        for path in item.paths:
            yield from read_chunks(path, advance=self._advance)

    def _advance(self, size: int) -> None:
        with self._counting:
            self._bytes_read += size

    def _tick(self) -> None:
        if self._writer.due and not self._options.per_record:
            self._commit()
        done = min(self._bytes_read, self._bytes_in_all - 1)
        self._observer.progress("sketching", done, self._bytes_in_all)

    def _warn_of_chance(self) -> None:
        # A genome has no more k-mers than bases, and counting them takes a query.
        for method in self._options.methods:
            if chance_warning(method.hashing, self._longest):
                with explained(self._store.label):
                    sketches = [each for each in self._store.sketches() if each.method == method]
                    largest = max(self._store.cardinalities(sketches, any_k=True), default=0)
                if message := chance_warning(method.hashing, largest):
                    self._observer.warning(message)

    def _warn_of_first_method(self) -> None:
        with explained(self._store.label):
            first = self._store.methods()[:1]
        if self.result.added and first[0] not in self._options.methods:
            self._observer.warning(
                f"the new genomes lack the database's first method, {first[0]}, which SQL macros "
                "use by default; to give it to them, add them again without -m and -k"
            )

    def _warn_of_empty_sketches(self) -> None:
        if self._empty:
            methods = "; ".join(map(str, dict.fromkeys(self._empty.values())))
            self._observer.warning(
                f"{methods} kept no hash of {some(list(self._empty))}: for genomes this small, "
                "use bottomk or a smaller scaled"
            )


def _no_kmers(k: int) -> str:
    return f"no sequence has {k} bases (A, C, G or T) in a row, so there is no {k}-mer to sketch"
