"""A command's SOURCE, which is one database or any number of sequence files and folders."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from sketchdb.database import Database, K
from sketchdb.errors import SketchdbError, UsageError
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Method, Request
from sketchdb.store.file import is_database


@contextmanager
def open_sources(
    source: Sequence[str],
    against: Sequence[str],
    method: str | None,
    k: K,
    per_record: bool,
    connect: Callable[..., Database],
) -> Iterator[tuple[Database, Database | None, K]]:
    """Open databases read-only, and sketch files into temporary ones. Also gives the k chosen.

    Files that meet a database are sketched by the method that `method` and `k` mean in it.
    """
    request = Request.parse(method, None if k == "auto" else k)
    sides = [source, against] if against else [source]
    stored = [database_among(paths) for paths in sides]
    with ExitStack() as stack:
        opened = [stack.enter_context(connect(path, read_only=bool(path))) for path in stored]
        path = next(filter(None, stored), None)
        deciding = opened[stored.index(path)]
        with without_stored_count():
            if k == "auto":
                files = None if path else [*source, *against]
                k = (
                    None
                    if "k" in request.values
                    else deciding.choose_k(files, per_record=per_record)
                )
                request = Request.parse(method, k)
            chosen = request.complete()
            if path and not all(stored):
                methods = [Method.parse(each.method) for each in deciding.info().methods]
                chosen = method_to_compare(request, methods, path)
            for paths, own_path, database in zip(sides, stored, opened, strict=True):
                if own_path is None:
                    database.add(paths, chosen.spec, per_record=per_record)
        yield opened[0], opened[1] if against else None, k


@contextmanager
def without_stored_count() -> Iterator[None]:
    """Drop the note on what `add` had stored before an error, for a temporary database."""
    try:
        yield
    except (SketchdbError, KeyboardInterrupt) as error:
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
