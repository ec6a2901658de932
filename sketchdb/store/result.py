"""What became of each input of `add`."""

from dataclasses import dataclass, field

from sketchdb.errors import InputError


@dataclass
class AddResult:
    """The names of genomes by what happened to them, and the files that `keep_going` passed."""

    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    extended: list[str] = field(default_factory=list)  # Stored before, and now by more methods.
    appended: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    failures: list[InputError] = field(default_factory=list)
