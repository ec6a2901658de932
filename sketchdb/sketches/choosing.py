"""Which methods a request means, given those that a database has."""

from collections.abc import Sequence

from sketchdb.errors import SketchdbError, UsageError
from sketchdb.sketches.algorithms import HASHING
from sketchdb.sketches.methods import Method, Request


def methods_to_add(specs: Sequence[str], k: int | None, stored: Sequence[Method]) -> list[Method]:
    """No spec means the stored methods, and so does a bare algorithm, where any fit.

    A new method hashes as the first stored one, unless it says otherwise.
    """
    methods = []
    asked: Sequence[str | None] = specs
    for spec in asked or [None]:
        request = Request.parse(spec, k)
        bare = not Request.parse(spec).values
        if bare and (fitting := [method for method in stored if request.fits(method)]):
            methods += fitting
        elif spec is None and stored:
            methods += [request.complete(method) for method in stored]
        else:
            like = Request("exact", {}).complete(stored[0]) if stored else None
            methods.append(request.complete(like))
    if not specs:
        methods = [each for each in methods if each.hashing.alphabet == methods[0].hashing.alphabet]
    if len({method.hashing.alphabet for method in methods}) > 1:
        raise UsageError("a file holds DNA or protein, so these methods need an `add` each")
    return list(dict.fromkeys(methods))


def method_to_compare(request: Request, stored: Sequence[Method], database: str) -> Method:
    """The stored method that fits, or else one that can be cut from a stored one."""
    if not stored:
        raise SketchdbError(f"{database} holds no genomes")
    fitting = [method for method in stored if request.fits(method)]
    if fitting and request.algorithm is None:
        return min(fitting, key=lambda method: method.scheme.form == "filter")
    cuts = (request.complete(source) for source in stored)
    fitting = fitting or [
        cut for cut in dict.fromkeys(cuts) if any(map(cut.can_be_cut_from, stored))
    ]
    if len(fitting) == 1:
        return fitting[0]
    if not fitting:
        raise SketchdbError(
            f"{database} has {_listed(stored)}, which cannot give {request}; to sketch that, run "
            f"`sketchdb add {database} FILES -m {request.complete(stored[0])}`"
        )
    usual = request.complete()
    spelled_out = usual.values.keys() - HASHING.keys() <= request.values.keys()
    if len({method.hashing for method in fitting}) == 1:
        usual = request.complete(fitting[0])  # The others may only add optional parameters.
    if request.values and spelled_out and usual in fitting:
        return usual
    raise SketchdbError(f"{request} fits several methods of {database}: {_listed(fitting)}")


def _listed(methods: Sequence[Method]) -> str:
    return " and ".join(map(str, methods))
