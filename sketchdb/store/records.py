"""A genome and its sketches on their way into or out of a database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch


@dataclass(frozen=True)
class Genome:
    """A row of `_genomes`, which sql/schema.sql explains."""

    name: str
    source: str
    length: int = 0
    records: int = 0
    digest: str = ""
    min_count: int = 1
    stamp: str = ""

    @property
    def identified(self) -> bool:
        """Whether the digest stands for all of its content."""
        return bool(self.digest) and "?" not in self.digest


@dataclass(frozen=True)
class Entry:
    genome: Genome
    sketches: Mapping[Method, Sketch]
    metadata: Mapping[str, str] = field(default_factory=dict)


def joined(name: str, entries: Sequence[Entry], methods: Sequence[Method]) -> Entry:
    """What sketching the entries' inputs as one would give."""
    parts = [entry.genome for entry in entries]
    known = all(part.length for part in parts)
    genome = Genome(
        name,
        ", ".join(dict.fromkeys(part.source for part in parts)),
        known * sum(part.length for part in parts),
        known * sum(part.records for part in parts),
        " ".join(part.digest or "?" for part in parts),
    )
    merged = {m: m.scheme.merge([entry.sketches[m] for entry in entries]) for m in methods}
    return Entry(genome, merged)


def why_not_joined(genomes: Sequence[Genome], methods: Sequence[Method]) -> str | None:
    for method in methods:
        if reason := method.scheme.unmergeable:
            return f"a {method} sketch cannot be merged: {reason}"
    for genome in genomes:
        if genome.min_count > 1:
            return f"{genome.name!r} cannot be merged: --min-count has dropped its rare k-mers"
    return None
