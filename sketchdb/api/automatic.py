"""The choices that need the sequence files themselves: k, and how large to sketch."""

import tempfile
import time
from contextlib import closing

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.selection import Side, choose_side
from sketchdb.errors import UsageError
from sketchdb.observer import Holding
from sketchdb.sequences.inputs import Input, check_rereadable
from sketchdb.sketches.algorithms import ALGORITHMS
from sketchdb.sketches.methods import Hashing, Method, Request
from sketchdb.store.adding import AddOptions, add
from sketchdb.store.file import open_temporary
from sketchdb.store.reader import Store
from sketchdb.trees.auto import FIRST_READ, AutoTree, Goal, Search
from sketchdb.trees.pilot import choose_k, spread_over
from sketchdb.trees.support import TreeOptions

_READS_AGAIN = "--auto and -k auto read more often"


def k_for_files(inputs: list[Input], per_record: bool, like: Hashing, comparer: Comparer) -> int:
    """From an even spread of the files, and the largest."""
    check_rereadable(inputs, _READS_AGAIN)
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
            options = AddOptions([method], comparer.resources.threads, per_record, keep_going=True)
            result = add(store, chosen, options, quiet)
            if not store.names():
                raise result.failures[0]
            return choose_side(store, Request.parse(method.spec), quiet)

        return choose_k(comparer, sketch, like)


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
    check_rereadable(inputs, _READS_AGAIN)
    nested = [name for name, each in ALGORITHMS.items() if each.nested]
    if request.algorithm not in (None, "exact", *nested):
        raise UsageError(f"--auto needs a method that can be cut: {', '.join(nested)}")
    began = time.monotonic()
    values = dict(request.values)
    if "k" not in values:
        values["k"] = k_for_files(inputs, per_record, request.complete().hashing, comparer)
    if request.algorithm in (None, "bottomk"):
        values.setdefault("size", min(FIRST_READ, goal.budget or FIRST_READ))
    first = Request(request.algorithm, values).complete()

    def sketch(method: Method) -> None:
        adding = AddOptions([method], comparer.resources.threads, per_record)
        add(store, inputs, adding, comparer.observer)

    before = time.monotonic()
    sketch(first)
    reading = time.monotonic() - before
    return Search(store, comparer, options, goal, first, sketch).run(began, reading)
