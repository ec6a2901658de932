"""`add`: decide what each input needs, have it sketched, and store it."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from sketchdb.errors import InputError, SketchdbError
from sketchdb.native.jit import announce_compilation
from sketchdb.observer import Meter, Observer
from sketchdb.sequences.inputs import Input, check_names
from sketchdb.sequences.reader import split_records
from sketchdb.sketches.jobs import Job, Pool
from sketchdb.sketches.methods import Method
from sketchdb.store.advice import Advice
from sketchdb.store.deposit import Deposit, depositing
from sketchdb.store.reader import Store, StoredGenome
from sketchdb.store.records import Entry, Genome, why_not_joined
from sketchdb.store.result import AddResult
from sketchdb.store.tasks import Reading, Task
from sketchdb.wording import count, some

# Gives each task's outcome, in their order. It calls its second argument while it waits.
Runner = Callable[[Iterable[Task], Callable[[], None]], Iterator[Entry | InputError]]


@dataclass(frozen=True)
class AddOptions:
    methods: Sequence[Method]
    threads: int
    per_record: bool = False
    replace: bool = False
    append: bool = False
    keep_going: bool = False
    min_count: int = 1
    words: int | None = None
    runner: Runner | None = None  # Instead of this machine's threads.


def add(store: Store, inputs: list[Input], options: AddOptions, observer: Observer) -> AddResult:
    """Inputs are stored in the order given, whatever the number of threads."""
    if not options.per_record:
        check_names(inputs)
    names = None if options.per_record else [item.name for item in inputs]
    advice = Advice(store, options.methods, options.min_count, observer)
    with (
        depositing(store, names, options.replace, observer) as deposit,
        announce_compilation(observer),
        Meter(observer, "sketching", sum(item.size for item in inputs)) as meter,
    ):
        addition = _Addition(deposit, options, advice, meter)
        with Pool(options.threads, addition.tick) as pool:
            (addition.add_records if options.per_record else addition.add_files)(inputs, pool)
    advice.give(deposit.result)
    if options.append and deposit.result.added:
        observer.note(f"there was nothing to append to under {some(deposit.result.added)}")
    if options.words is not None:
        observer.note("items have no k: compare them by --measure jaccard or containment")
    return deposit.result


class _Addition:
    def __init__(self, deposit: Deposit, options: AddOptions, advice: Advice, meter: Meter) -> None:
        self._deposit, self._options, self._advice, self._meter = deposit, options, advice, meter
        protein = options.methods[0].hashing.alphabet == "protein"
        self._reading = Reading(protein, options.min_count, options.words)
        self._record_names: set[str] = set()

    def tick(self) -> None:
        self._deposit.save_if_due(commit=not self._options.per_record)
        self._meter.show()

    def add_files(self, inputs: list[Input], pool: Pool) -> None:
        tasks = [task for item in inputs if (task := self._task(item))]
        runner = self._options.runner
        outcomes = runner(tasks, self.tick) if runner else self._on_threads(tasks, pool)
        for task, outcome in zip(tasks, self._keeping_finished_work(outcomes), strict=True):
            self._meter.advance(task.item.size if runner else 0)
            try:
                self._accept(outcome)
            except InputError as error:
                self._deposit.commit()
                self._fail(error)

    def add_records(self, inputs: list[Input], pool: Pool) -> None:
        """Each file is one transaction, so that a fault in it leaves none of its records."""
        for item in inputs:
            try:
                self._record_names |= self._add_records_of(item, pool)
            except InputError as error:
                self._deposit.abandon()
                self._fail(error)
            self._deposit.commit()

    def _task(self, item: Input) -> Task | None:
        stored = self._deposit.stored(item.name)
        marks = stored and (stored.genome.stamp, stored.genome.min_count)
        as_sequence = self._options.words is None
        unchanged = (
            bool(item.stamp) and as_sequence and marks == (item.stamp, self._options.min_count)
        )
        methods = self._needed(stored, unchanged)
        if unchanged and not methods:
            self._deposit.skip(item.name)
            self._meter.advance(item.size)
            return None
        return Task(item if as_sequence else replace(item, stamp=""), methods, self._reading)

    def _on_threads(self, tasks: list[Task], pool: Pool) -> Iterator[Entry | InputError]:
        waiting = deque(tasks)
        for job in pool.run_all(task.job(self._meter.advance) for task in tasks):
            yield waiting.popleft().outcome(job)

    def _keeping_finished_work(
        self, outcomes: Iterator[Entry | InputError]
    ) -> Iterator[Entry | InputError]:
        try:
            yield from outcomes
        except (KeyboardInterrupt, SketchdbError):
            self._deposit.commit()
            raise

    def _add_records_of(self, item: Input, pool: Pool) -> set[str]:
        names: set[str] = set()
        unusable: dict[str, int] = {}
        for name, chunks in split_records(self._reading.sequences(item, self._meter.advance)):
            if not name:
                raise InputError(item.source, f"record {len(names) + 1} has no identifier")
            if name in names or name in self._record_names:
                raise InputError(item.source, f"a second record is named {name!r}")
            names.add(name)
            methods = self._needed(self._deposit.stored(name), unchanged=False)
            task = Task(replace(item, name=name, stamp=""), methods, self._reading)
            job = pool.run(Job(chunks, methods, min_count=self._options.min_count))
            if k := None if job.error else job.k_without_kmers:
                unusable[name] = k
            else:
                self._accept(task.outcome(job))
        if unusable:
            k = max(unusable.values())
            if len(unusable) == len(names):
                raise InputError(item.source, task.nothing_to_sketch(k))
            self._meter.observer.warning(
                f"{item.source}: left out {count(len(unusable), 'record')} without a single "
                f"{k}-mer: {some(list(unusable))}"
            )
        return names

    def _needed(self, stored: StoredGenome | None, unchanged: bool) -> list[Method]:
        options = self._options
        if stored is None:
            return list(options.methods)
        alphabet = options.methods[0].hashing.alphabet
        own = [method for method in stored.methods if method.hashing.alphabet == alphabet]
        if own != stored.methods and (options.append or stored.genome.identified):
            raise SketchdbError(
                f"{stored.genome.name!r} is stored in another alphabet than {alphabet}; "
                "give this one another name, or another database"
            )
        if options.append:
            new = Genome(stored.genome.name, "", min_count=options.min_count)
            if cause := why_not_joined([stored.genome, new], stored.methods):
                raise SketchdbError(f"cannot append to {new.name!r}: {cause}")
            return stored.methods
        if not unchanged and (options.replace or not stored.genome.identified):
            return list(dict.fromkeys([*own, *options.methods]))
        return [method for method in options.methods if method not in stored.methods]

    def _accept(self, outcome: Entry | InputError) -> None:
        if isinstance(outcome, InputError):
            raise outcome
        if self._options.append:
            self._deposit.append(outcome)
        else:
            advice = "give this one another name with --name or --name-parts"
            self._deposit.offer(outcome, outcome.genome.source, advice)
        self._advice.see(outcome)

    def _fail(self, error: InputError) -> None:
        if not self._options.keep_going:
            raise error
        self._deposit.result.failures.append(error.bare())
