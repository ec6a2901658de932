"""How much of the machine to use."""

import os
import re
from dataclasses import dataclass

import duckdb

from sketchdb.errors import UsageError

_AMOUNT = re.compile(r"(?i)\s*(\d+(?:\.\d+)?)\s*([kmgt])(i?)b?\s*")


@dataclass(frozen=True)
class Resources:
    threads: int
    memory: int | None  # In bytes.

    @classmethod
    def choose(cls, threads: int | None, memory: str | None) -> "Resources":
        if threads is not None and not 1 <= threads <= 1024:
            raise UsageError(f"threads must be from 1 to 1024, not {threads}")
        return cls(threads or _usable_cores(), None if memory is None else _bytes(memory))

    @property
    def memory_bound(self) -> int:
        return self.memory or os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")

    def apply(self, connection: duckdb.DuckDBPyConnection) -> None:
        connection.execute("SET threads = ?", [self.threads])
        if self.memory:
            connection.execute("SET memory_limit = ?", [f"{self.memory}B"])


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _bytes(amount: str) -> int:
    match = _AMOUNT.fullmatch(amount)
    if not match or not float(match[1]):
        raise UsageError(f"memory must be an amount such as 4GB or 500MB, not {amount!r}")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2].lower()))
