"""Stops each writing command at random moments, and checks what is left.

Usage: python -m tests.soak [ROUNDS]
"""

import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import chdir, suppress
from pathlib import Path

import sketchdb
from tests.helpers import Recorder, heed_ctrl_c, random_dna, write_fasta

# Small transactions, so that a short run has many. The line on standard output marks the start.
PROGRAM = """
import sketchdb.api.database, sketchdb.exchange.parquet, sketchdb.store.adding, sketchdb_cli.main
sketchdb.store.writer._BATCH_HASHES = 30_000
print(flush=True)
sketchdb_cli.main.main()
"""
METHODS = ["bottomk:size=8000", "mgh"]
NAMES = [f"g{number:02}" for number in range(40)]
COMMANDS = {
    "add": ["add", "db", "genomes", "-m", METHODS[0], "-m", METHODS[1]],
    "replace": ["add", "db", "genomes", "--replace"],
    "merge": ["merge", "db", "whole"],
    "import": ["import", "db", "first.parquet", "second.parquet"],
    "remove": ["remove", "db", *NAMES[::2]],
    "compact": ["compact", "db"],
}
WAYS = ["kill", "interrupt", "full disk"]


def state(path):
    if not os.path.exists(path):
        return {}
    with sketchdb.connect(path, read_only=True) as db:
        assert db.check() == []
        query = "SELECT genome, [count(*), bit_xor(hash), sum(abundance)] FROM hashes GROUP BY 1"
        return dict(zip(*db.sql(query).to_pydict().values(), strict=True))


def prepare():
    for folder, shift in [("genomes", 0), ("others", 100)]:
        for number, name in enumerate(NAMES):
            write_fasta(Path(folder, f"{name}.fa"), random_dna(30_000, number + shift))
    for path, folder in [("whole", "genomes"), ("other", "others"), ("sparse", "genomes")]:
        with sketchdb.connect(path, observer=Recorder()) as db:
            db.add(folder, METHODS)
    with sketchdb.connect("whole") as db:
        db.export("first.parquet", where="name < 'g20'")
        db.export("second.parquet", where="name >= 'g20'")
    with sketchdb.connect("sparse") as db:
        db.remove(NAMES[::2])


def run(command, stop_after=None, way=None, share=1):
    """The exit status, standard error, and seconds."""

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * os.path.getsize("whole")),) * 2)

    words = [sys.executable, "-c", PROGRAM, *COMMANDS[command]]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        words, **pipes, preexec_fn=fill_disk if way == "full disk" else None
    ) as process:
        process.stdout.readline()
        began = time.monotonic()
        if way in ("kill", "interrupt"):
            with suppress(subprocess.TimeoutExpired):
                process.wait(stop_after)
            process.send_signal(signal.SIGKILL if way == "kill" else signal.SIGINT)
        said = process.communicate(timeout=120)[1]
    return process.returncode, said, time.monotonic() - began


def reset(command):
    for path in Path().glob("db*"):
        path.unlink()
    if start := {"replace": "other", "remove": "whole", "compact": "sparse"}.get(command):
        shutil.copy(start, "db")


def soak(command, ways, rng):
    """Yields whether each run was stopped before its end."""
    reset(command)
    before = state("db")
    status, said, seconds = run(command)
    assert status == 0, said
    after = state("db")
    for way in ways:
        reset(command)
        share = rng.random()
        status, said, _ = run(command, share * seconds, way, share)
        # Before its handler is in place, and after its end, Python itself answers Ctrl-C.
        assert "Traceback" not in said or status == -signal.SIGINT, said
        left = state("db")
        assert all(left.get(name) in (before.get(name), after.get(name)) for name in NAMES)
        if status == 0:
            assert left == after
        if command == "remove":
            assert left in (before, after)
        if command != "remove" or left == before:
            again, said, _ = run(command)
            assert again == 0, said
            done = sum(left.get(name) == after[name] for name in after)
            assert (
                command in ("remove", "compact") or not done or f" {done} already stored" in said
            ), said
        assert state("db") == after
        yield status != 0


def main():
    heed_ctrl_c()
    rounds, rng, stopped = int(sys.argv[1]) if sys.argv[1:] else 25, random.Random(), Counter()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        prepare()
        for command in COMMANDS:
            ways = ["kill"] * rounds + WAYS[1:] * (rounds // 8)
            for way, early in zip(ways, soak(command, ways, rng), strict=True):
                stopped[way] += early
            print(f"{command}: sound after {len(ways)} runs", flush=True)
    print("stopped before the end:", dict(stopped))


if __name__ == "__main__":
    main()
