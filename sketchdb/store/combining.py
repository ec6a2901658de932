"""New genomes without their sequences: from other databases, other tools, or stored genomes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from sketchdb.engine import explained
from sketchdb.errors import InputError, SketchdbError
from sketchdb.observer import Meter, Observer
from sketchdb.sketches.methods import Request
from sketchdb.store.deposit import conflict, depositing, new_facts
from sketchdb.store.identity import same_content
from sketchdb.store.reader import Store
from sketchdb.store.records import Entry, joined, why_not_joined
from sketchdb.store.result import AddResult
from sketchdb.store.writer import write_metadata
from sketchdb.wording import some

_JOINED_AT_ONCE = 64


def unite(
    store: Store,
    name: str,
    parts: Sequence[str],
    requests: Sequence[Request],
    replaces: bool,
    observer: Observer,
) -> AddResult:
    """Store the union of some genomes, by the requested methods or else by all that they share."""
    with explained(store.label):
        genomes = store.named(parts)
        methods = [m for m in genomes[0].methods if all(m in each.methods for each in genomes)]
        sketches = store.sketches(parts)
    for request in requests or [Request(None, {})]:
        if not any(map(request.fits, methods)):
            raise SketchdbError(f"these genomes have no {str(request) or 'such'} sketch in common")
    methods = [m for m in methods if not requests or any(each.fits(m) for each in requests)]
    if cause := why_not_joined([each.genome for each in genomes], methods):
        raise SketchdbError(f"{cause}; nothing was changed (-m chooses the methods to unite)")
    observer.note(f"uniting {some([each.genome.name for each in genomes], 12)}")
    digests = [part for each in genomes for part in each.genome.digest.split() if part != "?"]
    if len(set(digests)) < len(digests):
        observer.warning("some content is in more than one of them, so its k-mers count twice")
    with depositing(store, [name], replaces, observer) as deposit:
        entries: list[Entry] = []
        for entry in store.entries([each for each in sketches if each.method in methods]):
            entries.append(entry)
            if len(entries) == _JOINED_AT_ONCE:
                entries = [joined(name, entries, methods)]
        deposit.offer(joined(name, entries, methods), store.label, "choose another name")
    return deposit.result


def merge(store: Store, others: Sequence[Store], replaces: bool, observer: Observer) -> AddResult:
    """Copy what the other databases have and this one lacks. Known conflicts stop it at once."""
    advice = "rename one of them"
    with explained(store.label):
        listed = [other.genomes() for other in others]
        own = store.genomes()
    seen = {} if replaces else {name: each.genome for name, each in own.items()}
    for other, genomes in zip(others, listed, strict=True):
        for name, each in genomes.items():
            if same_content(seen.setdefault(name, each.genome), each.genome) is False:
                raise conflict(other.label, each.genome, seen[name], advice)
    with (
        depositing(store, None, replaces, observer) as deposit,
        Meter(observer, "merging", sum(map(len, listed))) as meter,
    ):
        for other, genomes in zip(others, listed, strict=True):
            wanted = []
            for name, each in genomes.items():
                stored = own.get(name)
                same = stored and same_content(stored.genome, each.genome)
                if stored and same and set(each.methods) <= set(stored.methods):
                    deposit.skip(name)
                    meter.advance(1)
                else:
                    wanted.append(name)
            facts = new_facts(other.metadata(), {} if replaces else store.metadata())
            for entry in other.entries(other.sketches(wanted)):
                deposit.offer(replace(entry, metadata={}), other.label, advice)
                deposit.save_if_due(commit=True)
                meter.advance(1)
                meter.show()
            deposit.commit()
            write_metadata(store.connection, facts)
    return deposit.result


def import_files(
    store: Store,
    paths: Sequence[str],
    read: Callable[[str], Iterable[Entry]],
    replaces: bool,
    keep_going: bool,
    observer: Observer,
) -> AddResult:
    """A fault in a file leaves nothing of it."""
    with (
        depositing(store, None, replaces, observer) as deposit,
        Meter(observer, "importing", len(paths)) as meter,
    ):
        for path in paths:
            try:
                for entry in read(path):
                    deposit.offer(entry, path, "tell them apart with --name-parts or `rename`")
                    deposit.save_if_due(commit=False)
                    meter.show()
            except InputError as error:
                deposit.abandon()
                if not keep_going:
                    raise
                deposit.result.failures.append(error.bare())
            deposit.commit()
            meter.advance(1)
    return deposit.result
