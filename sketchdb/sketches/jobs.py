"""Sketching on threads: one genome each while there are enough, and several on one when not."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from sketchdb.errors import InputError
from sketchdb.sequences.chunk import Chunk, Content, Items
from sketchdb.sketches.collectors import Collector, collector_for
from sketchdb.sketches.methods import Hashing, Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.sketches.sketcher import Sketcher

# Threads work ahead while finished sketches are being stored, within these bounds.
_JOBS_AHEAD = 512
_HASHES_AHEAD = 4_000_000


class Job:
    """One genome to sketch. Its threads take turns to read, and hash side by side."""

    def __init__(
        self,
        chunks: Iterator[Chunk | Items],
        methods: Sequence[Method],
        length: int = 0,
        min_count: int = 1,
        others: Sequence[tuple[Hashing, Collector]] = (),
    ) -> None:
        """`length` is a guess at the number of bases, for planning memory. `others` get the
        hashes too."""
        self.content = Content()
        self.error: InputError | None = None
        self.weight = sum(method.scheme.likely_size(length) for method in methods)
        self.weight += sum(collector.weight for _, collector in others)
        if min_count > 1 or any(method.scheme.weighted for method in methods):
            self.weight += length
        self._chunks = chunks
        self._reading = threading.Lock()
        self._collectors = {method: collector_for(method, min_count) for method in methods}
        own = [(method.hashing, collector) for method, collector in self._collectors.items()]
        self._sketchers = Sketcher.group([*own, *others])

    def work(self, stop: threading.Event) -> None:
        while not stop.is_set() and (chunk := self._next()):
            self._absorb(chunk, ordered=False)

    @property
    def k_without_kmers(self) -> int | None:
        """A k, of those asked for, at which the genome has no k-mer at all."""
        return min((s.hashing.k for s in self._sketchers if not s.has_kmers), default=None)

    def sketches(self) -> dict[Method, Sketch]:
        return {method: collector.finish() for method, collector in self._collectors.items()}

    def _absorb(self, chunk: Chunk | Items, ordered: bool) -> None:
        for sketcher in self._sketchers:
            if sketcher.ordered == ordered:
                sketcher.absorb(chunk)

    def _next(self) -> Chunk | Items | None:
        with self._reading:
            try:
                chunk = next(self._chunks, None)
            except InputError as error:
                self.error, self._chunks = error.bare(), iter(())
                return None
            if chunk:
                self.content.add(chunk)
                self._absorb(chunk, ordered=True)
            return chunk


class Pool:
    """Runs jobs. `tick` is called now and then while the caller waits."""

    def __init__(self, threads: int, tick: Callable[[], None]) -> None:
        self._threads = threads
        self._tick = tick
        self._executor = ThreadPoolExecutor(threads)
        self._stop = threading.Event()

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._stop.set()
        # After a failure, a thread may be waiting on a pipe that stays silent.
        self._executor.shutdown(wait=failure is None, cancel_futures=True)

    def run_all(self, jobs: Iterable[Job]) -> Iterator[Job]:
        """Yield the jobs as they finish, in the order given."""
        started: deque[tuple[Job, Future[None]]] = deque()
        weight = 0.0
        for job in jobs:
            started.append((job, self._start(job)))
            weight += job.weight
            while len(started) > self._threads and (
                weight > _HASHES_AHEAD or len(started) > _JOBS_AHEAD
            ):
                weight -= started[0][0].weight
                yield self._finish(*started.popleft())
        while started:
            yield self._finish(*started.popleft())

    def run(self, job: Job) -> Job:
        return self._finish(job, self._start(job))

    def _start(self, job: Job) -> Future[None]:
        return self._executor.submit(job.work, self._stop)

    def _finish(self, job: Job, first: Future[None]) -> Job:
        helpers = []
        if not first.done() and wait([first], 0.002).not_done:
            # Helpers queue behind the other jobs, so only threads that would idle join in.
            helpers = [self._start(job) for _ in range(self._threads - 1)]
            while wait([first], 0.1).not_done:
                self._tick()
        for future in [first, *helpers]:
            if not future.cancel():
                future.result()
        self._tick()
        return job
