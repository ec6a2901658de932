"""What every part of `Database` builds on."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.where import narrowed
from sketchdb.engine import explained
from sketchdb.errors import StoreError
from sketchdb.sequences.inputs import Input, PathLike
from sketchdb.sketches.methods import Hashing
from sketchdb.store.reader import Store

if TYPE_CHECKING:
    from sketchdb.cluster.session import Cluster

K: TypeAlias = int | Literal["auto"] | None
Paths: TypeAlias = PathLike | Iterable[PathLike]
Names: TypeAlias = str | Iterable[str]

_Item = TypeVar("_Item", str, PathLike)


@dataclass(frozen=True)
class Opened:
    store: Store
    comparer: Comparer
    cluster: "Cluster | None"
    read_only: bool
    temporary: bool
    cleanup: ExitStack


class Base:
    def __init__(self, opened: Opened) -> None:
        self._opened = opened
        self._store, self._comparer = opened.store, opened.comparer
        self._observer = opened.comparer.observer

    def names(self, where: str | None = None) -> list[str]:
        """The genomes' names, sorted as in every result."""
        with explained(self._store.label):
            return (
                self._store.names()
                if where is None
                else sorted(narrowed(self._store, where).only or [])
            )

    def _k_for(self, inputs: list[Input], per_record: bool, like: Hashing) -> int:
        from sketchdb.api.automatic import k_for_files  # Imports numba.

        return k_for_files(inputs, per_record, like, self._comparer)

    def _check_writable(self) -> None:
        if self._opened.read_only:
            raise StoreError(f"{self._store.label} was opened read-only")


def listed(given: _Item | Iterable[_Item] | None) -> list[_Item]:
    if given is None:
        return []
    return [given] if isinstance(given, str | os.PathLike) else list(given)
