"""The choices that need the sequence files themselves: k, and how large to sketch."""

import os
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.selection import Side, select
from sketchdb.errors import InputError
from sketchdb.observer import Holding
from sketchdb.sequences.inputs import Input
from sketchdb.sequences.streams import STDIN, label
from sketchdb.sketches.methods import Method, Request
from sketchdb.store.adding import Addition, AddOptions
from sketchdb.store.file import open_temporary
from sketchdb.store.reader import Store
from sketchdb.trees.auto import FIRST_READ, AutoTree, Goal, Search
from sketchdb.trees.pilot import choose_k, spread_over
from sketchdb.trees.support import TreeOptions


def k_for_files(inputs: list[Input], per_record: bool, comparer: Comparer) -> int:
    """From an even spread of the files, and the largest."""
    _check_rereadable(inputs)
    inputs = sorted(inputs, key=lambda item: item.name)
    chosen = [inputs[number] for number in spread_over(len(inputs))]
    chosen = list(dict.fromkeys([*chosen, max(inputs, key=lambda item: item.size)]))
    quiet = Holding(comparer.observer)
    with (
        tempfile.TemporaryDirectory(prefix="sketchdb-") as folder,
        closing(open_temporary(folder)) as connection,
    ):
        store = Store(connection, "the pilot")

        def sketch(method: Method) -> Side:
            # A bad file is left for the real run to report, unless there is no other.
            options = AddOptions([method], per_record, False, True, comparer.resources.threads)
            result = Addition(store, chosen, options, quiet).run()
            if not store.names():
                raise result.failures[0]
            return select([store], Request.parse(method.spec), "threshold", quiet)[0]

        return choose_k(comparer, sketch)


def auto_tree_of_files(
    store: Store,
    comparer: Comparer,
    inputs: list[Input],
    per_record: bool,
    request: Request,
    options: TreeOptions,
    goal: Goal,
) -> AutoTree:
    """The request's method is the first to be sketched, and k is chosen unless it has one."""
    _check_rereadable(inputs)
    began = time.monotonic()
    values = dict(request.values)
    if "k" not in values:
        values["k"] = k_for_files(inputs, per_record, comparer)
    if request.algorithm in (None, "bottomk"):
        values.setdefault("size", min(FIRST_READ, goal.budget or FIRST_READ))
    first = Request(request.algorithm, values).complete()

    def sketch(method: Method) -> None:
        adding = AddOptions([method], per_record, False, False, comparer.resources.threads)
        Addition(store, inputs, adding, comparer.observer).run()

    before = time.monotonic()
    sketch(first)
    reading = time.monotonic() - before
    return Search(store, comparer, options, goal, first, sketch).run(began, reading)


def _check_rereadable(inputs: Sequence[Input]) -> None:
    for path in (path for item in inputs for path in item.paths):
        if path == STDIN or (os.path.exists(path) and not os.path.isfile(path)):
            cause = "a pipe can be read only once, and --auto and -k auto read more often"
            raise InputError(label(path), cause)
