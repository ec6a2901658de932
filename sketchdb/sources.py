"""A command's SOURCE, which is one database or any number of sequence files and folders."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from sketchdb.database import Database
from sketchdb.errors import SketchdbError, UsageError
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Method, Request
from sketchdb.store.file import is_database


@contextmanager
def open_sources(
    source: Sequence[str],
    against: Sequence[str],
    request: Request,
    per_record: bool,
    connect: Callable[..., Database],
) -> Iterator[tuple[Database, Database | None]]:
    """Open databases read-only, and sketch files into temporary ones.

    Files that meet a database are sketched by the method that `request` means in it.
    """
    sides = [source, against] if against else [source]
    stored = [_database_among(paths) for paths in sides]
    with ExitStack() as stack:
        opened = [stack.enter_context(connect(path, read_only=bool(path))) for path in stored]
        method = request.complete()
        if any(stored) and not all(stored):
            path, database = next(pair for pair in zip(stored, opened, strict=True) if pair[0])
            methods = [Method.parse(each.method) for each in database.info().methods]
            method = method_to_compare(request, methods, str(path))
        for paths, path, database in zip(sides, stored, opened, strict=True):
            if path is None:
                try:
                    database.add(paths, method.spec, per_record=per_record)
                except (SketchdbError, KeyboardInterrupt) as error:
                    error.__notes__ = []  # They tell what was stored, and none of that lasts.
                    raise
        yield opened[0], opened[1] if against else None


def _database_among(paths: Sequence[str]) -> str | None:
    database = next(filter(is_database, paths), None)
    if database and len(paths) > 1:
        raise UsageError(
            f"{database} is a database, which cannot be mixed with other sources; "
            "use --against to compare it with them, or `add` to store them in it"
        )
    return database
