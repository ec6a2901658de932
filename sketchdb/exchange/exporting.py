"""Chooses the sketches that a format can hold, and writes them."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

from sketchdb.compare.selection import side_by
from sketchdb.errors import SketchdbError, UsageError, check_choice
from sketchdb.exchange import kmer_sketch, mash, sourmash
from sketchdb.formats.output import format_by_suffix, open_output
from sketchdb.observer import Meter, Observer
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Method, Request
from sketchdb.store.reader import Store
from sketchdb.store.records import Entry

_HOLDS: dict[str, Callable[[Method], bool]] = {
    "sourmash": sourmash.holds,
    "mash-json": mash.holds,
    "kmer-sketch": kmer_sketch.holds,
    "parquet": lambda _: True,
}
_SUFFIXES = {
    ".sig": "sourmash",
    ".zip": "sourmash",
    ".json": "mash-json",
    ".sketch": "kmer-sketch",
    ".parquet": "parquet",
}


def export(store: Store, path: str, kind: str | None, request: Request, observer: Observer) -> int:
    """Returns how many genomes were written."""
    if not (kind := kind or format_by_suffix(path, _SUFFIXES)):
        raise UsageError(f"the name {path} tells no format; give --format {'|'.join(_HOLDS)}")
    check_choice("format", kind, list(_HOLDS))
    methods = _methods(store, kind, request, observer)
    cut_to = methods[0] if request.algorithm else None
    if cut_to:
        wanted = side_by(store, cut_to, True, observer).sketches
        wanted = [stored for stored in wanted if cut_to.can_be_cut_from(stored.method)]
    else:
        every = store.sketches()
        wanted = [stored for stored in every if stored.method in methods]
        if lacking := len({each.genome for each in every} - {each.genome for each in wanted}):
            observer.warning(f"left out {lacking:,} of the genomes, which have no such sketch")
    if not (genomes := len({stored.genome for stored in wanted})):
        raise SketchdbError("none of the chosen genomes has such a sketch")

    def entries() -> Iterator[Entry]:
        with Meter(observer, "exporting", genomes) as meter:
            for entry in store.entries(wanted):
                if cut_to and cut_to not in entry.sketches:
                    (sketch,) = entry.sketches.values()
                    entry = replace(entry, sketches={cut_to: cut_to.scheme.cut(sketch)})
                yield entry
                meter.advance(1)
                meter.show()

    if kind == "kmer-sketch":
        _write_kmer_sketches(entries(), methods[0], path, genomes)
        return genomes
    is_zip = kind == "sourmash" and path.lower().endswith(".zip")
    with open_output(path, "zip" if is_zip else "parquet" if kind == "parquet" else "json") as file:
        if kind == "parquet":
            from sketchdb.exchange.parquet import write_parquet

            write_parquet(entries(), file)
        elif kind == "mash-json":
            mash.write_dump(entries(), methods[0], file)
        else:
            (sourmash.write_zip if is_zip else sourmash.write_signatures)(entries(), file)
    return genomes


def _methods(store: Store, kind: str, request: Request, observer: Observer) -> list[Method]:
    """The one that was named; or else all that fit, or the first where a file has room for one."""
    stored = store.methods()
    first = method_to_compare(request, stored, store.label)
    asked = [first] if request.algorithm else list(filter(request.fits, stored)) or [first]
    if not (methods := list(filter(_HOLDS[kind], asked))):
        listed = " or ".join(map(str, asked))
        raise SketchdbError(f"the format {kind} cannot hold {listed}; Parquet holds every method")
    methods = methods if kind in ("sourmash", "parquet") else methods[:1]
    if others := [str(method) for method in asked if method not in methods]:
        observer.note(f"writing {' and '.join(map(str, methods))}, and not {' or '.join(others)}")
    return methods


def _write_kmer_sketches(entries: Iterator[Entry], method: Method, path: str, genomes: int) -> None:
    """Several genomes go into a folder of that name."""
    in_folder = genomes > 1 or os.path.isdir(path)
    if in_folder and (path == "-" or path.endswith(".sketch") or os.path.isfile(path)):
        raise UsageError("a kmer-sketch file holds one genome; give -o a folder, or use --where")
    if in_folder:
        os.makedirs(path, exist_ok=True)
    for entry in entries:
        name = kmer_sketch.file_name(entry.genome.name, method)
        with open_output(os.path.join(path, name) if in_folder else path, "text") as file:
            kmer_sketch.write_sketch(method, entry.sketches[method], file)
