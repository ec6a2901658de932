"""The failures that sketchdb expects. Each message is ready to show to a user."""

from collections.abc import Sequence


class SketchdbError(Exception):
    """Bad data, or a request that the data cannot answer."""


class UsageError(SketchdbError, ValueError):
    """An option that is wrong whatever the data."""


class StoreError(SketchdbError):
    """A database that cannot be opened, read or written."""


class InputError(SketchdbError):
    """An input file that cannot be used."""

    def __init__(self, source: str, cause: str, line: int | None = None) -> None:
        super().__init__(source, cause, line)
        self.source = source
        self.cause = cause
        self.line = line

    def bare(self) -> "InputError":
        """A copy to keep. The traceback of this one holds on to the buffers of its file."""
        return InputError(self.source, self.cause, self.line)

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}, line {self.line}"
        return f"{place}: {self.cause}"


class NoEvidenceError(SketchdbError):
    """A NULL where a number is needed."""


class SketchdbWarning(UserWarning):
    """A result that deserves a second look."""


def check_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise UsageError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def check_share(what: str, value: float) -> None:
    if not 0 < value < 1:
        raise UsageError(f"{what} must lie between 0 and 1, not {value}")
