"""Small pieces of messages."""

from collections.abc import Sequence
from difflib import get_close_matches


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, quoted, and how many more there are."""
    shown = ", ".join(map(repr, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def no_genome(name: str, known: Sequence[str]) -> str:
    close = get_close_matches(name, known, n=1)
    return f"no genome is named {name!r}" + (f" (did you mean {close[0]!r}?)" if close else "")


def visible(text: str) -> str:
    """Text for a terminal: on one line, with its control characters spelled out."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def byte_size(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
