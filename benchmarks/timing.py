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


def race(commands: Mapping[str, Command], rounds: int) -> dict[str, Cost]:
    """Each command's median time and highest memory, after one run of the first to warm up."""
    next(iter(commands.values())).run()
    runs = [{name: command.run() for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: Cost(
            statistics.median(run[name].seconds for run in runs),
            max(run[name].megabytes for run in runs),
        )
        for name in commands
    }
