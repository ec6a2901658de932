"""Query files to their own sketches, and to the stored hashes that they hold."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from sketchdb.arrays import Hashes, arrow_table
from sketchdb.compare.comparer import Comparer
from sketchdb.compare.selection import Side
from sketchdb.engine import Connection, insert, scratch
from sketchdb.errors import InputError
from sketchdb.native.jit import announce_compilation
from sketchdb.observer import Meter
from sketchdb.sequences.inputs import Input, check_names
from sketchdb.sketches.collectors import KnownHashes, Lookout
from sketchdb.sketches.jobs import Job, Pool
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.reader import Store
from sketchdb.store.records import Entry
from sketchdb.store.tasks import Reading, Task
from sketchdb.store.template import write_tables
from sketchdb.store.writer import Writer

_QUERIES_AT_ONCE = 100


@dataclass(frozen=True)
class Query:
    entry: Entry
    seen: Sketch  # At least the stored hashes that it holds, with how often it holds them.

    @property
    def name(self) -> str:
        return self.entry.genome.name


def stream(
    inputs: Sequence[Input], genomes: Side, method: Method, comparer: Comparer
) -> Iterator[list[Query]]:
    """The inputs in batches, each sketched by `method` and streamed past the genomes' hashes."""
    check_names(list(inputs))
    reading, observer = Reading(method.hashing.alphabet == "protein"), comparer.observer
    tasks = [Task(item, [method], reading) for item in sorted(inputs, key=lambda item: item.name)]
    # At a fixed rate, a query's own sketch has every stored hash that it holds.
    enough = genomes.methods == [method] and method.scheme.scaled
    lookouts: deque[Lookout] = deque()
    with (
        announce_compilation(observer),
        Meter(observer, "reading", sum(item.size for item in inputs)) as meter,
        Pool(comparer.resources.threads, meter.show) as pool,
    ):
        scheme = genomes.methods[0].scheme
        known = None if enough else KnownHashes(genomes.store.hashes(genomes.sketches), scheme)

        def job(task: Task) -> Job:
            if known is None:
                return task.job(meter.advance)
            lookouts.append(Lookout(known))
            return task.job(meter.advance, [(method.hashing, lookouts[-1])])

        batch: list[Query] = []
        for task, done in zip(tasks, pool.run_all(map(job, tasks)), strict=True):
            if isinstance(entry := task.outcome(done), InputError):
                raise entry
            batch.append(
                Query(entry, lookouts.popleft().finish() if known else entry.sketches[method])
            )
            if len(batch) == _QUERIES_AT_ONCE and task is not tasks[-1]:
                yield batch
                batch = []
    yield batch


def seen_by_any(queries: Sequence[Query]) -> Hashes:
    return np.concatenate([query.seen.hashes for query in queries])


def load_seen(connection: Connection, queries: Sequence[Query]) -> None:
    """Fill `_seen(query, hash, depth)`, in which the queries are numbered from 0."""
    connection.execute("CREATE OR REPLACE TABLE _seen (query INTEGER, hash UBIGINT, depth BIGINT)")
    rows = arrow_table(
        query=np.arange(len(queries)).repeat([len(query.seen) for query in queries]),
        hash=seen_by_any(queries),
        depth=np.concatenate([query.seen.counts for query in queries]),
    )
    insert(connection, "_seen", rows)


@contextmanager
def store_of(queries: Sequence[Query]) -> Iterator[Store]:
    with scratch("the queries") as (connection, _):
        write_tables(connection)
        writer = Writer(connection)
        for query in queries:
            writer.add(query.entry)
        writer.commit()
        yield Store(connection, "the queries")
