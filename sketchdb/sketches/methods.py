"""Method specs such as `mgh:b=90,k=31`: reading, completing and writing them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from sketchdb.errors import UsageError, check_choice
from sketchdb.sketches.algorithms import ALGORITHMS, HASHING, Parameter, Value, implied
from sketchdb.sketches.schemes import Scheme

DEFAULT_ALGORITHM = "bottomk"


class Hashing(NamedTuple):
    k: int
    seed: int
    canonical: bool
    alphabet: str

    def differences(self, other: "Hashing") -> str:
        return ", ".join(
            f"{name}={_show(mine)} against {name}={_show(theirs)}"
            for name, mine, theirs in zip(self._fields, self, other, strict=True)
            if mine != theirs
        )


@dataclass(frozen=True)
class Method:
    """An algorithm with a value for every parameter."""

    algorithm: str
    parameters: tuple[tuple[str, Value], ...]
    hashing: Hashing

    @classmethod
    @lru_cache(256)
    def parse(cls, spec: str) -> "Method":
        return Request.parse(spec).complete()

    def __hash__(self) -> int:
        return hash(self.spec)  # Which, unlike the fields' hash, is worked out once.

    @property
    def values(self) -> dict[str, Value]:
        """Without the optional parameters that are switched off."""
        known = ALGORITHMS[self.algorithm].parameters
        used = {name: value for name, value in self.parameters if value or not known[name].optional}
        return used | self.hashing._asdict()

    @cached_property
    def spec(self) -> str:
        """The full spec, by which a database knows the method."""
        return str(Request(self.algorithm, self.values))

    @cached_property
    def scheme(self) -> Scheme:
        return ALGORITHMS[self.algorithm].scheme(**dict(self.parameters))

    def can_be_cut_from(self, other: "Method") -> bool:
        alike = self.hashing == other.hashing
        return self == other or (alike and self.scheme.can_be_cut_from(other.scheme))

    def __str__(self) -> str:
        """The spec, less the seed, strand and alphabet where they are the usual ones."""
        usual = {(name, value.default) for name, value in HASHING.items() if name != "k"}
        usual |= implied("", self.values).items()
        return str(Request(self.algorithm, dict(i for i in self.values.items() if i not in usual)))


@dataclass(frozen=True)
class Request:
    """A spec as the user gave it, which may leave parameters and even the algorithm open."""

    algorithm: str | None
    values: Mapping[str, Value]

    @classmethod
    def parse(cls, spec: str | None, k: int | None = None) -> "Request":
        """`k` applies unless the spec has its own."""
        values = {} if k is None else {"k": _read("k", str(k), HASHING["k"])}
        if spec is None:
            return cls(None, values)
        algorithm, _, settings = "".join(spec.lower().split()).partition(":")
        check_choice("method", algorithm, list(ALGORITHMS))
        known = ALGORITHMS[algorithm].parameters | HASHING
        given: dict[str, Value] = {}
        for setting in filter(None, settings.split(",")):
            name, _, text = setting.partition("=")
            check_choice(f"{algorithm} parameter", name, list(known))
            if name in given:
                raise UsageError(f"{name} is given twice in {spec!r}")
            given[name] = _read(name, text, known[name])
        request = cls(algorithm, values | given)
        if given.get("alphabet") == "protein" and given.get("canonical"):
            raise UsageError("a protein has no reverse strand, so it cannot be canonical")
        _ = request.complete().scheme  # It refuses values that do not go together.
        return request

    def fits(self, method: Method) -> bool:
        return (
            self.algorithm in (None, method.algorithm)
            and self.values.items() <= (dict(method.parameters) | method.values).items()
        )

    def complete(self, like: Method | None = None) -> Method:
        """Fill what is open from `like`, and then from the defaults.

        A request that names an algorithm takes none of `like`'s optional parameters, and one for
        another alphabet takes nothing.
        """
        algorithm = self.algorithm or (like.algorithm if like else DEFAULT_ALGORITHM)
        known, values = ALGORITHMS[algorithm].parameters, dict(self.values)
        if like and values.get("alphabet") in (None, like.hashing.alphabet):
            own = dict(like.parameters) if like.algorithm == algorithm else {}
            own = {n: v for n, v in own.items() if not (self.algorithm and known[n].optional)}
            values = own | like.hashing._asdict() | values
        values |= implied(algorithm, values)

        def pick(parameters: dict[str, Parameter]) -> dict[str, Value]:
            return {name: values.get(name, each.default) for name, each in parameters.items()}

        return Method(algorithm, tuple(pick(known).items()), Hashing._make(pick(HASHING).values()))

    def __str__(self) -> str:
        settings = ",".join(f"{name}={_show(value)}" for name, value in self.values.items())
        return ":".join(filter(None, [self.algorithm, settings]))


def _read(name: str, text: str, parameter: Parameter) -> Value:
    kind = type(parameter.default)
    try:
        value = {"true": True, "false": False}[text] if kind is bool else kind(text)
        if parameter.accepts(value):
            return value
    except (KeyError, ValueError):
        pass
    raise UsageError(f"{name} must be {parameter.allowed}, not {text!r}")


def _show(value: object) -> str:
    return str(value).lower().removesuffix(".0")
