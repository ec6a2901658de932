"""How the library reports on its work without printing."""

import threading
import warnings

from sketchdb.errors import SketchdbWarning


class Observer:
    """Receives progress and remarks. Subclass it and pass it to `connect`."""

    def progress(self, stage: str, done: int, total: int) -> None:
        """`done` of `total` units of `stage` are finished. The last call has them equal."""

    def note(self, message: str) -> None:
        """Something worth knowing that needs no action. May be called from any thread."""

    def warning(self, message: str) -> None:
        """Something that may make a result unreliable."""
        warnings.warn(message, SketchdbWarning, stacklevel=2)


class Holding(Observer):
    """Passes progress and notes on, and keeps the warnings until they turn out to matter."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self._warnings: list[str] = []

    def progress(self, stage: str, done: int, total: int) -> None:
        self._observer.progress(stage, done, total)

    def note(self, message: str) -> None:
        self._observer.note(message)

    def warning(self, message: str) -> None:
        self._warnings.append(message)

    def release(self) -> None:
        for message in self._warnings:
            self._observer.warning(message)


class Meter:
    """Progress that any thread adds to, and that one shows."""

    def __init__(self, observer: Observer, stage: str, total: int) -> None:
        self.observer, self._stage, self._total = observer, stage, total + 1
        self._done, self._lock = 0, threading.Lock()

    def __enter__(self) -> "Meter":
        return self

    def __exit__(self, *_: object) -> None:
        self.observer.progress(self._stage, self._total, self._total)

    def advance(self, amount: int) -> None:
        with self._lock:
            self._done += amount

    def show(self) -> None:
        self.observer.progress(self._stage, min(self._done, self._total - 1), self._total)
