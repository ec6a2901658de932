"""A command's SOURCE, which is one database or any number of sequence files and folders."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from sketchdb.api.base import K
from sketchdb.api.database import Database
from sketchdb.errors import SketchdbError, UsageError
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Method, Request
from sketchdb.store.file import is_database


@dataclass(frozen=True)
class Sources:
    rows: Sequence[str]
    against: Sequence[str] = ()
    per_record: bool = False
    name_parts: int = 1

    @contextmanager
    def open(
        self, method: str | None, k: K, estimator: str, connect: Callable[..., Database]
    ) -> Iterator[tuple[Database, Database | None, K]]:
        """Open databases read-only, and sketch files into temporary ones. Also gives the k chosen.

        Files that meet a database are sketched by the method that `method` and `k` mean in it.
        """
        request = Request.parse(method, None if k == "auto" else k)
        sides = [self.rows, self.against] if self.against else [self.rows]
        stored = [database_among(paths) for paths in sides]
        with ExitStack() as stack, without_stored_count():
            opened = [stack.enter_context(connect(path, read_only=bool(path))) for path in stored]
            path = next(filter(None, stored), None)
            deciding = opened[stored.index(path)]
            if k == "auto" and "k" not in request.values:
                files = None if path else [*self.rows, *self.against]
                k = deciding.choose_k(files, method=method, per_record=self.per_record)
                request = Request.parse(method, k)
            chosen = request.complete()
            if path and not all(stored):
                methods = [Method.parse(each.method) for each in deciding.info().methods]
                if estimator == "bloom" and not stored[0] and methods:
                    chosen = request.complete(Request("bottomk", {}).complete(methods[0]))
                else:
                    chosen = method_to_compare(request, methods, path)
            for paths, own_path, database in zip(sides, stored, opened, strict=True):
                specs = [chosen.spec]
                if estimator == "bloom" and database is opened[-1]:
                    specs.append(Request("bloom", {}).complete(chosen).spec)
                if own_path is None:
                    database.add(
                        paths, specs, per_record=self.per_record, name_parts=self.name_parts
                    )
            yield opened[0], opened[1] if self.against else None, None if k == "auto" else k


@contextmanager
def without_stored_count() -> Iterator[None]:
    """Drop the note on what `add` had stored before an error, for a temporary database."""
    try:
        yield
    except (SketchdbError, OSError, KeyboardInterrupt) as error:
        error.__notes__ = []
        raise


def database_among(paths: Sequence[str]) -> str | None:
    database = next(filter(is_database, paths), None)
    if database and len(paths) > 1:
        raise UsageError(
            f"{database} is a database, which cannot be mixed with other sources on one side of a "
            "comparison; put it on the other side of --against, or store the rest in it"
        )
    return database
