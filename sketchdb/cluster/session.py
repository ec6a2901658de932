"""A connection to a Dask scheduler, and a folder that its workers share."""

import os
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import sketchdb
from sketchdb.errors import SketchdbError
from sketchdb.observer import Observer

_T = TypeVar("_T")

_CONNECT_SECONDS = 20


@dataclass(frozen=True)
class Cluster:
    address: str
    shards: str  # The folder in which the shared one is made.
    observer: Observer

    @contextmanager
    def session(self) -> Iterator["Session"]:
        try:
            import distributed
        except ImportError:
            raise SketchdbError("--scheduler needs Dask: pip install 'sketchdb[cluster]'") from None
        try:
            client: Any = distributed.Client(
                self.address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise SketchdbError(f"no Dask scheduler answers at {self.address}: {error}") from None
        with (
            tempfile.TemporaryDirectory(
                prefix=".sketchdb-", dir=os.path.abspath(self.shards), ignore_cleanup_errors=True
            ) as folder,
            client,
        ):
            if not client.nthreads():
                self.observer.note(f"waiting for a worker to join {self.address}")
            try:
                yield Session(client, folder)
            except (distributed.KilledWorker, distributed.CancelledError, ImportError) as error:
                raise SketchdbError(f"the cluster at {self.address} failed: {error}") from error


@dataclass(frozen=True)
class Session:
    client: Any
    folder: str

    def run_all(
        self,
        function: Callable[..., _T],
        calls: Iterable[tuple[Any, ...]],
        tick: Callable[[], None],
    ) -> Iterator[_T]:
        """The results in order. Only a few calls run ahead, so that shards do not pile up.

        Dask runs a call again if its worker dies.
        """
        started: deque[Any] = deque()
        for arguments in calls:
            work = _Call(sketchdb.__version__, self.folder, function, arguments)
            started.append(self.client.submit(work.run, pure=False))
            while len(started) > 2 * max(1, sum(self.client.nthreads().values())):
                yield _result(started.popleft(), tick)
        while started:
            yield _result(started.popleft(), tick)


@dataclass(frozen=True)
class _Call:
    version: str
    folder: str
    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def run(self) -> Any:
        if sketchdb.__version__ != self.version:
            raise SketchdbError(f"a worker has sketchdb {sketchdb.__version__}, not {self.version}")
        if not os.path.isdir(self.folder):
            parent = os.path.dirname(self.folder)
            raise SketchdbError(
                f"a worker does not share {parent}; name a shared folder with --shards"
            )
        return self.function(*self.arguments)


def _result(future: Any, tick: Callable[[], None]) -> Any:
    while True:
        try:
            return future.result(timeout=0.5)
        except TimeoutError:
            tick()
