"""Method specs such as `mgh:b=90,k=31`: reading, completing and writing them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sketchdb.errors import UsageError, check_choice
from sketchdb.sketches.algorithms import ALGORITHMS, HASHING, Parameter, Value
from sketchdb.sketches.buckets import Buckets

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
    def parse(cls, spec: str) -> "Method":
        return Request.parse(spec).complete()

    @property
    def values(self) -> dict[str, Value]:
        return dict(self.parameters) | self.hashing._asdict()

    @cached_property
    def spec(self) -> str:
        """The full spec, by which a database knows the method."""
        return str(Request(self.algorithm, self.values))

    @cached_property
    def buckets(self) -> Buckets:
        return ALGORITHMS[self.algorithm].buckets(**dict(self.parameters))

    @property
    def scaled(self) -> int:
        """n, if the method keeps one hash in n whatever the genome; otherwise 0."""
        return int(self.values.get("scaled", self.algorithm == "exact"))

    def can_be_cut_from(self, other: "Method") -> bool:
        return self.hashing == other.hashing and self.buckets.can_be_cut_from(other.buckets)

    def __str__(self) -> str:
        """The spec, less the seed, strand and alphabet where they are the usual ones."""
        usual = {(name, value.default) for name, value in HASHING.items() if name != "k"}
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
        return cls(algorithm, values | given)

    def fits(self, method: Method) -> bool:
        return (
            self.algorithm in (None, method.algorithm)
            and self.values.items() <= method.values.items()
        )

    def complete(self, like: Method | None = None) -> Method:
        """Fill what is open from `like`, and then from the defaults."""
        algorithm = self.algorithm or (like.algorithm if like else DEFAULT_ALGORITHM)
        values = (like.values if like else {}) | dict(self.values)

        def pick(parameters: dict[str, Parameter]) -> dict[str, Value]:
            return {name: values.get(name, known.default) for name, known in parameters.items()}

        own = pick(ALGORITHMS[algorithm].parameters)
        return Method(algorithm, tuple(own.items()), Hashing._make(pick(HASHING).values()))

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
