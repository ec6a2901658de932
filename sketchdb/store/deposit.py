"""What becomes of an entry whose name may be stored already."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from sketchdb.engine import explained, uninterrupted
from sketchdb.errors import InputError, SketchdbError
from sketchdb.store.reader import Store, StoredGenome
from sketchdb.store.records import Entry, Genome, joined, why_not_joined
from sketchdb.store.result import AddResult
from sketchdb.store.writer import Writer
from sketchdb.wording import count


class Deposit:
    """One run of a command that stores genomes. `result` lists only what was committed."""

    def __init__(self, store: Store, names: Sequence[str] | None, replaces: bool) -> None:
        """`names` are those that will be offered, if that is known."""
        self.result = AddResult()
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
        elif self._is_same(entry, stored):
            new = {m: sketch for m, sketch in entry.sketches.items() if m not in stored.methods}
            if new or entry.metadata:
                outcome = self.result.extended if new else self.result.skipped
                self._write(outcome, replace(entry, sketches=new), stored)
            else:
                self.skip(name)
        elif name in self._changed:
            raise InputError(origin, f"two different genomes are named {name!r}")
        elif self._replaces:
            self._write(self.result.replaced, entry, stored, replaces=True)
        else:
            raise conflict(origin, entry.genome, stored.genome, advice)

    def append(self, entry: Entry) -> None:
        """Content that is part of the stored genome already is skipped, so a rerun is harmless."""
        name = entry.genome.name
        if (stored := self.stored(name)) is None:
            self._write(self.result.added, entry)
        elif entry.genome.digest in stored.genome.digest.split():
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

    def _is_same(self, entry: Entry, stored: StoredGenome) -> bool:
        """Where a digest is unknown, the sketches by the methods that both have decide."""
        if (same := same_content(entry.genome, stored.genome)) is not None:
            return same
        if not (common := entry.sketches.keys() & set(stored.methods)):
            return True
        own = self._entry(entry.genome.name).sketches
        return all(np.array_equal(own[m].hashes, entry.sketches[m].hashes) for m in common)


@contextmanager
def depositing(store: Store, names: Sequence[str] | None, replaces: bool) -> Iterator[Deposit]:
    """An error gets a note that says how many genomes were stored before it."""
    with explained(store.label):
        deposit = Deposit(store, names, replaces)
    try:
        with explained(store.label):
            yield deposit
            deposit.commit()
    except (SketchdbError, OSError, KeyboardInterrupt) as error:
        done = deposit.result
        stored = sum(map(len, [done.added, done.replaced, done.extended, done.appended]))
        error.add_note(
            f"{count(stored, 'genome')} stored" + " before that, and kept" * bool(stored)
        )
        raise
    finally:
        deposit.abandon()


def same_content(one: Genome, other: Genome) -> bool | None:
    if not (one.digest and other.digest):
        return None
    return (one.digest, one.min_count) == (other.digest, other.min_count)


def conflict(origin: str, new: Genome, stored: Genome, advice: str) -> InputError:
    cause = f"another genome is stored as {new.name!r} (from {stored.source})"
    if new.digest and new.digest == stored.digest:
        cause = f"{new.name!r} is stored with --min-count {stored.min_count}"
    return InputError(origin, f"{cause}; use --replace, or {advice}")
