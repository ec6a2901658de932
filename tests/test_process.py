"""What shows only when the command runs as a process of its own."""

import os
import pty
import re
import signal
import subprocess
import sys
import time

import pytest

import sketchdb
from tests.helpers import EXAMPLE, SKETCHDB, output_of, random_dna

HEAVY = {"numba", "skbio", "pandas", "scipy"}


def imports(*words):
    command = [sys.executable, "-X", "importtime", "-m", "sketchdb_cli", *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(re.findall(r"\| +([\w.]+)$", done.stderr, re.MULTILINE))


def test_help_imports_nothing_large():
    found = imports("--help")
    assert "typer" in found
    assert not found & (HEAVY | {"duckdb", "numpy", "pyarrow"})


@pytest.mark.parametrize(
    "words",
    [["info"], ["list"], ["sql", "FROM pairs"], ["dist"], ["dist", "--format", "parquet"]],
)
def test_reading_a_database_needs_neither_numba_nor_scikit_bio(example_db, words):
    found = imports(words[0], example_db, *words[1:], *["-o", os.devnull] * (words[0] == "dist"))
    assert "duckdb" in found
    assert not found & HEAVY


def test_only_the_first_run_compiles_and_it_says_so(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run([SKETCHDB, "dist", EXAMPLE], capture_output=True, text=True, env=environment)
        for _ in range(2)
    )
    assert first.stderr.count("compiling") == 1
    assert second.stderr == ""
    assert first.stdout == second.stdout != ""


def on_a_terminal(*words, meanwhile=lambda process, seen: None):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": theirs}
    with subprocess.Popen([SKETCHDB, *map(str, words)], env=environment, **pipes) as process:
        os.close(theirs)
        seen = b""
        try:
            while data := os.read(ours, 4096):
                seen += data
                meanwhile(process, seen)
        except OSError:  # Linux's way to say that the other end has closed.
            pass
        os.close(ours)
        return seen.decode(), process.stdout.read().decode()


def test_a_terminal_gets_a_drawing_and_the_pipe_only_newick(example_db):
    screen, piped = on_a_terminal("tree", example_db)
    assert all(f"─ {path.stem}" in screen for path in EXAMPLE.iterdir())
    assert piped == output_of(SKETCHDB, "tree", example_db)
    assert on_a_terminal("tree", example_db, "--quiet") == ("", piped)


def test_long_work_shows_a_bar(tmp_path):
    def feed_once_the_bar_shows(process, seen):
        if b"sketching" in seen and not process.stdin.closed:
            process.stdin.write(f">a\n{random_dna(100, 1)}\n".encode())
            process.stdin.close()

    words = ["add", tmp_path / "db", "-", "--name", "slow"]
    screen, _ = on_a_terminal(*words, meanwhile=feed_once_the_bar_shows)
    assert "━" in screen
    assert "1 genome added" in screen


@pytest.mark.parametrize("words", [["sql", "FROM hashes"], ["dist", "--format", "pairs"], ["info"]])
def test_a_closed_pipe_is_a_quiet_ending(example_db, words):
    reader, writer = os.pipe()
    os.close(reader)
    command = [SKETCHDB, words[0], example_db, *words[1:]]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def interrupt(process):
    """What the process says after Ctrl-C."""
    process.send_signal(signal.SIGINT)
    try:
        message = process.communicate(timeout=10)[1]
    finally:
        process.kill()
    assert process.returncode == 130, message
    return message


def test_ctrl_c_keeps_finished_genomes_and_says_how_many(tmp_path):
    os.mkfifo(endless := tmp_path / "endless.fa")
    command = [SKETCHDB, "add", tmp_path / "db", EXAMPLE, endless, "--threads", "1", "-q"]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    with endless.open("w"):  # Opens once the ten genomes before it are sketched.
        time.sleep(1)
        assert interrupt(process) == "interrupted; 10 genomes stored before that, and kept\n"
    with sketchdb.connect(tmp_path / "db") as db:
        assert db.sql("FROM sketches WHERE size = 10000").num_rows == len(db.names()) == 10


def test_ctrl_c_in_a_query(example_db, tmp_path):
    started = tmp_path / "started.csv"
    query = f"COPY (SELECT 1) TO '{started}'; SELECT sum(hash(i)) FROM range(1000000000000) t(i)"
    command = [SKETCHDB, "sql", example_db, query]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    while process.poll() is None and not started.exists():
        time.sleep(0.05)
    time.sleep(0.2)
    assert interrupt(process) == "interrupted\n"
