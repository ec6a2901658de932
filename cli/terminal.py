"""Everything that goes to standard error: notes, warnings and the progress bar."""

import sys
import threading
from typing import TYPE_CHECKING

from sketchdb import Observer
from sketchdb.wording import visible

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE_SECONDS = 0.4  # Work that ends sooner shows no bar.


def say(message: str) -> None:
    print(visible(message), file=sys.stderr, flush=True)


class Terminal(Observer):
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.interactive = sys.stderr.isatty() and not quiet
        self.warnings: list[str] = []
        self._bar: Progress | None = None
        self._waiting: threading.Timer | None = None
        self._state = ("", 0, 0)
        self._lock = threading.Lock()

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self._hide()

    def note(self, message: str) -> None:
        if not self.quiet:
            say(message)

    def warning(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            say(f"warning: {message}")

    def progress(self, stage: str, done: int, total: int) -> None:
        if not self.interactive:
            return
        if done >= total:
            self._hide()
            return
        with self._lock:
            self._state = stage, done, total
            if self._waiting is None:
                self._waiting = threading.Timer(_PATIENCE_SECONDS, self._show)
                self._waiting.start()
            elif self._bar:
                self._bar.update(self._bar.task_ids[0], completed=done)

    def _show(self) -> None:
        from rich.console import Console
        from rich.progress import Progress, TimeElapsedColumn

        with self._lock:
            if self._waiting is not threading.current_thread():
                return
            stage, done, total = self._state
            self._bar = Progress(
                *Progress.get_default_columns()[:-1],
                TimeElapsedColumn(),
                console=Console(stderr=True, soft_wrap=True),
                transient=True,
                redirect_stdout=False,
            )
            # Work of one step, such as reading a pipe, gets a bar that only shows activity.
            self._bar.add_task(stage, completed=done, total=total if total > 1 else None)
            self._bar.start()

    def _hide(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.cancel()
            if self._bar:
                self._bar.stop()
            self._bar = self._waiting = None
