"""`add`: workers sketch bundles of files into shards, which this process reads and stores."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from uuid import uuid4

from sketchdb.cluster.session import Cluster
from sketchdb.errors import InputError
from sketchdb.exchange.parquet import read_parquet, write_parquet
from sketchdb.sequences.inputs import check_rereadable
from sketchdb.sketches.jobs import Pool
from sketchdb.store.records import Entry, Genome
from sketchdb.store.tasks import Task

_BUNDLE_BYTES = 100_000_000
_BUNDLE_FILES = 200


def sketch_on(
    cluster: Cluster, tasks: Iterable[Task], tick: Callable[[], None]
) -> Iterator[Entry | InputError]:
    bundles = list(_bundles(tasks))
    check_rereadable(
        [task.item for bundle in bundles for task in bundle], "a worker cannot read it"
    )
    with cluster.session() as session:
        calls = ((list(map(_absolute, bundle)), session.folder) for bundle in bundles)
        results = session.run_all(_sketch_bundle, calls, tick)
        for bundle, (shard, outcomes) in zip(bundles, results, strict=True):
            sketches = {entry.genome.name: entry.sketches for entry in read_parquet(shard)}
            os.remove(shard)
            for task, outcome in zip(bundle, outcomes, strict=True):
                if isinstance(outcome, InputError):
                    given = dict(zip(_absolute(task).item.paths, task.item.paths, strict=True))
                    source = given.get(outcome.source, task.item.source)
                    yield InputError(source, outcome.cause, outcome.line)
                else:
                    genome = replace(outcome, source=task.item.source)
                    yield Entry(genome, sketches.get(genome.name, {}))
                tick()


def _sketch_bundle(tasks: list[Task], folder: str) -> tuple[str, list[Genome | InputError]]:
    with Pool(1, lambda: None) as pool:
        outcomes = [task.outcome(pool.run(task.job(lambda _: None))) for task in tasks]
    shard = os.path.join(folder, f"{uuid4().hex}.parquet")  # A second attempt gets another name.
    write_parquet((each for each in outcomes if isinstance(each, Entry)), shard)
    return shard, [each.genome if isinstance(each, Entry) else each for each in outcomes]


def _bundles(tasks: Iterable[Task]) -> Iterator[list[Task]]:
    bundle: list[Task] = []
    for task in tasks:
        bundle.append(task)
        if len(bundle) == _BUNDLE_FILES or sum(each.item.size for each in bundle) >= _BUNDLE_BYTES:
            yield bundle
            bundle = []
    if bundle:
        yield bundle


def _absolute(task: Task) -> Task:
    paths = tuple(map(os.path.abspath, task.item.paths))
    return replace(task, item=replace(task.item, paths=paths))
