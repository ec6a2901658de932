"""Seeded inputs for the benchmarks. Each is made once, and found again by its name."""

import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from isal import igzip

from sketchdb.arrays import Bytes
from sketchdb.simulation.dataset import fasta_lines


def relatives(genomes: int, species: int, length: int) -> Iterator[Bytes]:
    """The species take turns. Each starts at random; then a genome is an earlier one, 0.2% off."""
    rng = np.random.default_rng(1)
    made: list[Bytes] = []
    for number in range(genomes):
        if kin := made[number % species :: species]:
            bases = kin[rng.integers(len(kin))].copy()
            sites = rng.integers(length, size=length // 500)
            bases[sites] = (bases[sites] + rng.integers(1, 4, sites.size, np.uint8)) % 4
        else:
            bases = rng.integers(4, size=length, dtype=np.uint8)
        made.append(bases)
        yield bases


class Workloads:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def collection(self, genomes: int, species: int, length: int = 100_000) -> Path:
        def write(target: Path) -> None:
            for number, bases in enumerate(relatives(genomes, species, length)):
                name = f"g{number:06}"
                (target / f"{name}.fa").write_bytes(f">{name}\n".encode() + fasta_lines(bases))

        return self._once(f"{genomes}x{length}-{species}", write)

    def gzipped(self, plain: Path) -> Path:
        def write(target: Path) -> None:
            for path in plain.iterdir():
                (target / f"{path.name}.gz").write_bytes(igzip.compress(path.read_bytes(), 3))

        return self._once(f"{plain.name}-gz", write)

    def one_record(self, megabases: int) -> Path:
        def write(target: Path) -> None:
            rng = np.random.default_rng(1)
            with (target / "record.fa").open("wb") as file:
                file.write(b">record\n")
                for _ in range(megabases):
                    file.write(fasta_lines(rng.integers(4, size=10**6, dtype=np.uint8)))

        return self._once(f"record-{megabases}", write)

    def reads(self, genomes: Path, megabases: int) -> Path:
        """Reads of 150 bases from the first ten genomes, with 0.5% errors."""

        def write(target: Path) -> None:
            rng = np.random.default_rng(1)
            lines = (path.read_bytes().split(b"\n")[1:] for path in sorted(genomes.iterdir())[:10])
            text = np.frombuffer(b"".join(b"".join(own) for own in lines), np.uint8)
            windows = np.lib.stride_tricks.sliding_window_view(text, 150)
            record = np.frombuffer(b"@read\n%s\n+\n%s\n" % (b"N" * 150, b"I" * 150), np.uint8)
            with (target / "reads.fq").open("wb") as file:
                for _ in range(megabases // 5):
                    rows = np.tile(record, (33_333, 1))
                    rows[:, 6:156] = windows[rng.integers(len(windows), size=len(rows))]
                    wrong = rng.integers(len(rows), size=33_333), rng.integers(6, 156, 33_333)
                    rows[wrong] = rng.choice(np.frombuffer(b"ACGT", np.uint8), 33_333)
                    file.write(rows.data)

        return self._once(f"reads-{megabases}", write)

    def _once(self, name: str, write: Callable[[Path], None]) -> Path:
        target, draft = self.folder / name, self.folder / "draft"
        if not target.exists():
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            write(draft)
            draft.rename(target)
        return target
