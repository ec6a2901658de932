"""What becomes of an entry whose name may be stored already."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sketchdb.engine import explained, uninterrupted
from sketchdb.errors import InputError, SketchdbError
from sketchdb.observer import Observer
from sketchdb.sketches.methods import Method
from sketchdb.store.identity import same_content, same_sketches
from sketchdb.store.reader import Store, StoredGenome
from sketchdb.store.records import Entry, Genome, joined, why_not_joined
from sketchdb.store.result import AddResult
from sketchdb.store.writer import Writer
from sketchdb.wording import count, some


class Deposit:
    """One run of a command that stores genomes. `result` lists only what was committed."""

    def __init__(self, store: Store, names: Sequence[str] | None, replaces: bool) -> None:
        """`names` are those that will be offered, if that is known."""
        self.result = AddResult()
        self.unchecked: list[str] = []  # Names under which nothing told two genomes apart.
        self.dropped: dict[str, list[Method]] = {}  # The former methods of those replaced.
        self._store, self._replaces = store, replaces
        self._known = store.genomes(names)
        self._changed: set[str] = set()
        self._writer = Writer(store.connection)
        self._outcomes: dict[str, list[str]] = {}  # Where each name will be listed, once committed.
        self._listed: set[str] = set()

    def stored(self, name: str) -> StoredGenome | None:
        if name not in self._changed:
            return self._known.get(name)
        self._writer.flush()
        return self._store.genomes([name]).get(name)

    def offer(self, entry: Entry, origin: str, advice: str) -> None:
        """`origin` is the file to blame for a conflict, and `advice` another way out of it."""
        name = entry.genome.name
        if (stored := self.stored(name)) is None:
            self._write(self.result.added, entry)
            return
        if (same := same_content(entry.genome, stored.genome)) is None:
            same = same_sketches(entry.sketches, self._entry(name).sketches)
        offered_before = name in self._changed
        if same is None and (offered_before or not self._replaces):
            same = True
            self.unchecked += [name] * (not offered_before)
        if same:
            self._extend(entry, stored)
        elif offered_before:
            sources = f"{stored.genome.source} and {entry.genome.source}"
            raise InputError(
                origin, f"two different genomes are named {name!r} ({sources}); {advice}"
            )
        elif self._replaces:
            self.dropped[name] = stored.methods
            self._write(self.result.replaced, entry, stored, replaces=True)
        else:
            raise conflict(origin, entry.genome, stored.genome, advice)

    def append(self, entry: Entry) -> None:
        """Content that is part of the stored genome already is skipped, so a rerun is harmless."""
        name = entry.genome.name
        if (stored := self.stored(name)) is None:
            self._write(self.result.added, entry)
        elif entry.genome.digest in stored.genome.digest.split() or (
            not stored.genome.identified
            and same_sketches(entry.sketches, self._entry(name).sketches)
        ):
            self.skip(name)
        elif cause := why_not_joined([stored.genome, entry.genome], stored.methods):
            raise InputError(entry.genome.source, cause)
        else:
            whole = joined(name, [self._entry(name), entry], stored.methods)
            self._write(self.result.appended, whole, stored, replaces=True)

    def skip(self, name: str) -> None:
        self._outcomes.setdefault(name, self.result.skipped)

    def save_if_due(self, commit: bool) -> None:
        if self._writer.due:
            (self.commit if commit else self._writer.flush)()

    def commit(self) -> None:
        with uninterrupted():
            try:
                self._writer.commit()
            except BaseException:
                self.abandon()
                raise
            for name in self._outcomes.keys() & self._listed:
                del self._outcomes[name]
            for name, outcome in self._outcomes.items():
                outcome.append(name)
            self._listed.update(self._outcomes)
            self._outcomes.clear()

    def abandon(self) -> None:
        """Undo what was not committed."""
        self._writer.rollback()
        self._changed -= self._outcomes.keys() - self._listed
        self._outcomes.clear()

    def _write(
        self,
        outcome: list[str],
        entry: Entry,
        stored: StoredGenome | None = None,
        replaces: bool = False,
    ) -> None:
        name = entry.genome.name
        if self._outcomes.get(name, self.result.skipped) is self.result.skipped:
            self._outcomes[name] = outcome
        self._changed.add(name)
        self._writer.add(entry, stored.genome_id if stored else None, replaces)

    def _entry(self, name: str) -> Entry:
        return next(self._store.entries(self._store.sketches([name])))

    def _extend(self, entry: Entry, stored: StoredGenome) -> None:
        """Add what the stored genome lacks. To replace it, the entry must know more about it."""
        name = entry.genome.name
        if self._replaces and not stored.genome.identified:
            own = self._entry(name).sketches
            counts = any(
                s.counted and m in own and not own[m].counted for m, s in entry.sketches.items()
            )
            if counts or entry.genome.identified:
                whole = replace(entry, sketches={**own, **entry.sketches})
                self._write(self.result.replaced, whole, stored, replaces=True)
                return
        new = {m: sketch for m, sketch in entry.sketches.items() if m not in stored.methods}
        facts = entry.metadata
        if facts and not self._replaces:
            facts = new_facts({name: facts}, self._store.metadata([name]))[name]
        if new or facts:
            outcome = self.result.extended if new else self.result.skipped
            self._write(outcome, Entry(entry.genome, new, facts), stored)
        else:
            self.skip(name)


def new_facts(
    facts: Mapping[str, Mapping[str, str]], stored: Mapping[str, Mapping[str, str]]
) -> dict[str, dict[str, str]]:
    """Metadata, less the keys that have a stored value."""
    taken = {(name, key.lower()) for name, known in stored.items() for key in known}
    return {
        name: {key: value for key, value in known.items() if (name, key.lower()) not in taken}
        for name, known in facts.items()
    }


@contextmanager
def depositing(
    store: Store, names: Sequence[str] | None, replaces: bool, observer: Observer
) -> Iterator[Deposit]:
    """An error gets a note that says how many genomes were stored before it."""
    with explained(store.label):
        deposit = Deposit(store, names, replaces)
    try:
        with explained(store.label):
            yield deposit
            deposit.commit()
            _warn(deposit, store, observer)
    except (SketchdbError, OSError, KeyboardInterrupt) as error:
        done = deposit.result
        stored = sum(map(len, [done.added, done.replaced, done.extended, done.appended]))
        error.add_note(
            f"{count(stored, 'genome')} stored" + " before that, and kept" * bool(stored)
        )
        raise
    finally:
        deposit.abandon()


def _warn(deposit: Deposit, store: Store, observer: Observer) -> None:
    if deposit.unchecked:
        observer.warning(
            f"{some(deposit.unchecked)} got sketches that cannot be compared with those stored "
            "under that name, and were taken for the same genome"
        )
    now = store.genomes(deposit.result.replaced) if deposit.dropped else {}
    for name, stored in now.items():
        if lost := [
            str(each) for each in deposit.dropped.get(name, []) if each not in stored.methods
        ]:
            observer.warning(f"{name!r} was replaced, and no longer has {' or '.join(lost)}")


def conflict(origin: str, new: Genome, stored: Genome, advice: str) -> InputError:
    cause = f"another genome is stored as {new.name!r} (from {stored.source})"
    if new.digest and new.digest == stored.digest:
        cause = f"{new.name!r} is stored with --min-count {stored.min_count}"
    elif new.source == stored.source:
        cause += ", which has changed or was read with other options"
    return InputError(origin, f"{cause}; use --replace, or {advice}")
