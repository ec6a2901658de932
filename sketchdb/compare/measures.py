"""The table of measures. Their formulas are the macros of sql/measures.sql."""

from dataclasses import dataclass

from sketchdb.errors import UsageError, check_choice

ESTIMATORS = ("threshold", "union", "inclusion-exclusion", "containment", "bloom")
ENOUGH_EVIDENCE = 20  # Hashes.

_COUNTS = "shared, size_a, size_b"
_UNION = "size_a + size_b - shared"
_SMALLER = "least(size_a, size_b)"


@dataclass(frozen=True)
class Measure:
    name: str
    formula: str
    basis: str  # The number of hashes that the estimate rests on.
    is_distance: bool = False
    symmetric: bool = True
    weighted: bool = False  # Whether it takes the sums of counts, from estimators/weights.sql.

    @property
    def follows_jaccard(self) -> bool:
        return self.basis == _UNION and not self.weighted

    @property
    def order(self) -> str:
        """A formula that is lowest for the closest pair."""
        return f"-{MEASURES['jaccard'].formula if self.follows_jaccard else self.formula}"

    def bounds(self, z: float, sampled: str) -> tuple[str, str]:
        """Formulas for a confidence interval, from that of the proportion `shared` / `basis`."""
        if not self.follows_jaccard and self.name not in ("containment", "overlap"):
            raise UsageError(f"{self.name} is not one proportion of hashes, and has no interval")

        def at(z: float) -> str:
            shared = f"_wilson(shared, {self.basis}, {sampled}, {z!r}::DOUBLE)"
            if self.basis != _UNION:
                return self.formula.replace("shared", f"{shared} * {self.basis}")
            return self.formula.replace(
                _COUNTS, f"{shared}, (1 + {shared}) / 2, (1 + {shared}) / 2"
            )

        return (at(z), at(-z)) if self.is_distance else (at(-z), at(z))


MEASURES = {
    measure.name: measure
    for measure in [
        Measure("mash", f"_mash({_COUNTS}, k)", _UNION, is_distance=True),
        Measure("jaccard", f"_jaccard({_COUNTS})", _UNION),
        Measure("jaccard-distance", f"1 - _jaccard({_COUNTS})", _UNION, is_distance=True),
        Measure("ani", f"_ani({_COUNTS}, k)", _UNION),
        Measure("mutation-rate", f"1 - _ani({_COUNTS}, k)", _UNION, is_distance=True),
        Measure("containment", "_containment(shared, size_a, scaled)", "size_a", symmetric=False),
        Measure("overlap", f"_overlap({_COUNTS})", _SMALLER),
        Measure("cosine", f"_cosine({_COUNTS})", _SMALLER),
        Measure("dice", f"_dice({_COUNTS})", _UNION),
        Measure("kulczynski1", f"_kulczynski1({_COUNTS})", _UNION),
        Measure("kulczynski2", f"_kulczynski2({_COUNTS})", _SMALLER),
        Measure("correlation", f"_correlation({_COUNTS})", _SMALLER),
        Measure(
            "weighted-jaccard", "_jaccard(weight_shared, weight_a, weight_b)", _UNION, weighted=True
        ),
    ]
}


def find_measure(name: str) -> Measure:
    check_choice("measure", name, list(MEASURES))
    return MEASURES[name]


def find_distance(name: str) -> Measure:
    if not (measure := find_measure(name)).is_distance:
        distances = ", ".join(other.name for other in MEASURES.values() if other.is_distance)
        raise UsageError(f"{name} is a similarity, and this needs a distance: {distances}")
    return measure
