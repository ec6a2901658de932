"""What the parts of the speed benchmark share: inputs, the two tools' commands, and a race."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.timing import SKETCHDB, Command, Cost, race
from benchmarks.workloads import Workloads

Rows = Iterator[tuple[str, ...]]

SOURMASH = str(Path(SKETCHDB).with_name("sourmash"))
RACE_HEADER = "Ours, s", "Peer", "Peer, s", "Times as fast", "Our peak MB"


@dataclass(frozen=True)
class Bench:
    folder: Path
    rounds: int

    @property
    def database(self) -> Path:
        return self.folder / "bench.duckdb"

    @property
    def msh(self) -> Path:
        return self.folder / "bench.msh"

    def workload(self, kind: str, *arguments: object) -> Path:
        # In another process: the peak memory of a command starts from that of its parent.
        with ProcessPoolExecutor(1) as pool:
            return Path(pool.submit(getattr(Workloads(self.folder), kind), *arguments).result())

    def ours(self, command: str, *words: object) -> Command:
        return Command([SKETCHDB, command, self.database, *words, "--threads", 2])

    def add(self, genomes: Path, *methods: str) -> Command:
        """Into a new database."""
        words = self.ours(
            "add", genomes, *(word for each in methods for word in ("-m", each))
        ).words
        return Command(words, removes=self.database)

    def mash_sketch(self, genomes: Path, size: int) -> Command:
        files = sorted(genomes.iterdir())
        return Command(["mash", "sketch", "-p", 2, "-s", size, "-o", self.msh, *files])

    def time(self, commands: Mapping[str, Command]) -> dict[str, Cost]:
        return race(commands, self.rounds)

    def beside(
        self, case: str, commands: Mapping[str, Command], peer: str, theirs: Command
    ) -> Rows:
        """A row for each command. The peer is slow, so it runs once, amid our rounds."""
        costs = race(commands, self.rounds, once={peer: theirs})
        seconds = costs.pop(peer).seconds
        for name, cost in costs.items():
            times = (
                f"{cost.seconds:.2f}",
                f"`{peer}`",
                f"{seconds:.1f}",
                f"{seconds / cost.seconds:.1f}",
            )
            yield case, f"`{name}`", *times, f"{cost.megabytes:.0f}"
