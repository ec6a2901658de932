"""Looks for damage by reading everything, and working out again what follows from the hashes."""

from collections.abc import Iterator

import numpy as np

from sketchdb.engine import explained, registered
from sketchdb.errors import SketchdbError
from sketchdb.observer import Meter, Observer
from sketchdb.sketches.methods import Method
from sketchdb.statements import statement
from sketchdb.store.reader import Store, StoredSketch, in_batches
from sketchdb.store.rows import describe, method_row

_PUBLIC = ("genomes", "methods", "sketches", "hashes", "metadata", "registers", "pairs")


def find_faults(store: Store, observer: Observer) -> list[str]:
    faults: list[str] = []
    try:
        with explained(store.label):
            faults += _faults(store, observer)
    except SketchdbError as error:  # Such as a block of the file whose checksum is wrong.
        faults.append(str(error).removeprefix(f"{store.label}: "))
    return faults


def _faults(store: Store, observer: Observer) -> Iterator[str]:
    connection = store.connection
    yield from (fault for (fault,) in connection.execute(statement("store/faults")).fetchall())
    for row in connection.execute("SELECT * EXCLUDE (method_id) FROM _methods").fetchall():
        if list(row) != method_row(Method.parse(row[0])):
            yield f"the method {row[0]} is described wrongly"
    for view in _PUBLIC:
        connection.execute(f"DESCRIBE {view}").fetchall()
    store.genomes()
    store.metadata()
    sketches = store.sketches()
    with Meter(observer, "checking", len(sketches)) as meter:
        for batch in in_batches(sketches):
            for stored in _damaged(store, batch):
                yield f"the {stored.method} sketch of {stored.genome!r} is damaged"
            meter.advance(len(batch))
            meter.show()


def _damaged(store: Store, batch: list[StoredSketch]) -> list[StoredSketch]:
    read = store.read(batch, strict=False)
    bad = {
        each.sketch_id
        for each in batch
        if len(read[each.sketch_id]) != each.size or each.method.scheme.fault(read[each.sketch_id])
    }
    keys = np.array([each.sketch_id for each in batch], np.int32)
    rows, gaps = describe(
        keys, [each.method for each in batch], [read[key] for key in keys.tolist()]
    )
    connection = store.connection
    with registered(connection, "_true_sketches", rows), registered(connection, "_true_gaps", gaps):
        bad.update(key for (key,) in connection.execute(statement("store/misdescribed")).fetchall())
    return [each for each in batch if each.sketch_id in bad]
