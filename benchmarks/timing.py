"""Times whole commands. Rivals take turns, so that a noisy machine slows them alike."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

SKETCHDB = str(Path(sys.executable).with_name("sketchdb"))


@dataclass(frozen=True)
class Command:
    words: Sequence[object]
    removes: Path | None = None  # Deleted before each run.
    environment: Mapping[str, str] = field(default_factory=dict)

    def run(self) -> "Cost":
        if self.removes:
            shutil.rmtree(self.removes, ignore_errors=True)
            self.removes.unlink(missing_ok=True)
        with tempfile.TemporaryFile() as output:
            began = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, self.words)),
                stdout=output,
                stderr=output,
                env={**os.environ, **self.environment},
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - began
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                output.seek(0)
                sys.exit(f"{self.words[:3]} failed:\n{output.read()[-2000:].decode()}")
        return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def race(
    commands: Mapping[str, Command], rounds: int, once: Mapping[str, Command] | None = None
) -> dict[str, Cost]:
    """Each command's median time and highest memory. Those in `once` run after the first round.

    A command that has taken half a minute is not repeated.
    """
    runs: dict[str, list[Cost]] = {}
    for number in range(rounds):
        for name, command in {**commands, **(once or {} if number == 0 else {})}.items():
            if sum(cost.seconds for cost in runs.setdefault(name, [])) < 30:
                runs[name].append(command.run())
    return {
        name: Cost(
            statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs)
        )
        for name, costs in runs.items()
    }
