"""Whole commands beside Mash, on two threads each. Prints the tables of docs/performance.md.

Usage: python -m benchmarks.speed [--rounds N] [--folder FOLDER] [PART...]
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.tables import print_table
from benchmarks.timing import SKETCHDB, Command, race
from benchmarks.workloads import Workloads

Row = tuple[str, ...]


class Benchmarks:
    def __init__(self, folder: Path, rounds: int) -> None:
        self.folder, self.rounds = folder, rounds
        self.database, self.msh = folder / "bench.duckdb", folder / "bench.msh"

    def workload(self, kind: str, *arguments: object) -> Path:
        # In another process: the peak memory of a command starts from that of its parent.
        with ProcessPoolExecutor(1) as pool:
            return Path(pool.submit(getattr(Workloads(self.folder), kind), *arguments).result())

    def add_command(self, genomes: Path, method: str) -> Command:
        words = [SKETCHDB, "add", self.database, genomes, "-m", method, "--threads", 2]
        return Command(words, removes=self.database)

    def mash_command(self, genomes: Path, size: int) -> Command:
        files = sorted(genomes.iterdir())
        return Command(["mash", "sketch", "-p", 2, "-s", size, "-o", self.msh, *files])

    def beside_mash(self, case: str, commands: dict[str, Command], mash: Command) -> Iterator[Row]:
        costs = race(commands | {"mash": mash}, self.rounds)
        theirs = costs.pop("mash").seconds
        for name, ours in costs.items():
            ratio = f"{theirs / ours.seconds:.1f}"
            yield case, name, f"{ours.seconds:.2f}", f"{theirs:.1f}", ratio, f"{ours.megabytes:.0f}"

    def add(self) -> Iterator[Row]:
        yield "Input", "Method", "`add`, s", "`mash sketch`, s", "Times as fast", "Peak MB"
        plain = self.workload("collection", 200, 10, 5_000_000)
        for case, genomes, size, others in [
            ("200 x 5 Mbp", plain, 10_000, ["frac", "mgh", "amgh"]),
            ("200 x 5 Mbp", plain, 1000, []),
            ("200 x 5 Mbp, gzip", self.workload("gzipped", plain), 10_000, []),
            ("2000 x 100 kbp", self.workload("collection", 2000, 40), 1000, []),
        ]:
            methods = [f"bottomk:size={size}", *others]
            commands = {f"`{method}`": self.add_command(genomes, method) for method in methods}
            yield from self.beside_mash(case, commands, self.mash_command(genomes, size))

    def dist(self) -> Iterator[Row]:
        yield "Species", "Sketch", "`dist`, s", "`mash triangle`, s", "Times as fast", "Peak MB"
        for species in (1, 40):
            genomes = self.workload("collection", 2000, species)
            self.add_command(genomes, "bottomk:size=1000").run()
            Command([SKETCHDB, "add", self.database, genomes, "-m", "mgh:b=90"]).run()
            self.mash_command(genomes, 1000).run()
            dist = [SKETCHDB, "dist", self.database, "--format", "triangle", "--threads", 2]
            commands = {
                "`bottomk:size=1000`": Command(dist),
                "the same, `--estimator union`": Command([*dist, "--estimator", "union"]),
                "`mgh:b=90`": Command([*dist, "-m", "mgh"]),
            }
            mash = Command(["mash", "triangle", "-p", 2, self.msh])
            yield from self.beside_mash(str(species), commands, mash)

    def support(self) -> Iterator[Row]:
        yield "Sketch", "`tree`, s", "With `--support 100`, s", "Times as long", "Peak MB"
        for method in ("bottomk:size=1000", "bottomk:size=10000", "mgh:b=90"):
            self.add_command(self.workload("collection", 200, 1), method).run()
            tree = [SKETCHDB, "tree", self.database, "--threads", 2]
            commands = {"plain": Command(tree), "support": Command([*tree, "--support", 100])}
            plain, support = race(commands, self.rounds).values()
            seconds = (f"{cost.seconds:.2f}" for cost in (plain, support))
            ratio = f"{support.seconds / plain.seconds:.1f}"
            yield f"`{method}`", *seconds, ratio, f"{support.megabytes:.0f}"

    def memory(self) -> Iterator[Row]:
        yield "One record of", "Method", "`add`, s", "Peak MB"
        for megabases in (100, 1000):
            record = self.workload("one_record", megabases)
            commands = {name: self.add_command(record, name) for name in ("bottomk", "frac", "mgh")}
            for name, cost in race(commands, self.rounds).items():
                yield (
                    f"{megabases} Mbp",
                    f"`{name}`",
                    f"{cost.seconds:.2f}",
                    f"{cost.megabytes:.0f}",
                )

    def start(self) -> Iterator[Row]:
        yield "Command", "s"
        warm = self.add_command(self.workload("collection", 2, 1), "bottomk")
        cache = self.folder / "numba-cache"
        tree = [SKETCHDB, "tree", self.workload("collection", 2, 1)]
        commands = {
            "`add` of two small genomes": warm,
            "`--help`": Command([SKETCHDB, "--help"]),
            "`info`": Command([SKETCHDB, "info", self.database]),
            "`dist` of that database": Command([SKETCHDB, "dist", self.database]),
            "`tree` of those files": Command(tree),
            "the same on a first run, which compiles": Command(
                tree, removes=cache, environment={"NUMBA_CACHE_DIR": str(cache)}
            ),
        }
        for name, cost in race(commands, self.rounds).items():
            yield name, f"{cost.seconds:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["add", "dist", "support", "memory", "start"])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the 3 GB of inputs here for next time")
    options = parser.parse_args()
    if not shutil.which("mash"):
        sys.exit("the benchmarks need Mash: apt-get install mash")
    with tempfile.TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(options.folder or Path(scratch), options.rounds)
        for part in options.parts:
            print_table(getattr(benchmarks, part)())


if __name__ == "__main__":
    main()
