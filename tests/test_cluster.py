"""A real Dask scheduler and two worker processes, on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client

import sketchdb
from tests.helpers import EXAMPLE, ROOT, Recorder

SPECS = ["bottomk:size=200", "mgh:b=9", "kmins:size=50", "bloom:size=99999"]


@pytest.fixture
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")

    def start(stack, *words):
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", folder / "address"]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stderr=subprocess.DEVNULL)
        stack.enter_context(process)
        stack.callback(process.kill)
        return process

    with ExitStack() as stack:
        start(stack, "scheduler", "--port", "0")
        workers = [start(stack, "worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with Client(scheduler_file=str(folder / "address"), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield json.loads((folder / "address").read_text())["address"], workers


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr("sketchdb.cluster.sketching._BUNDLE_FILES", 1)
    monkeypatch.setattr("sketchdb.store.reader._BATCH_HASHES", 6000)


def test_results_equal_the_local_run(cli, cluster):
    remote = ["--scheduler", cluster[0]]
    Path("genomes").symlink_to(EXAMPLE)
    Path("bad.fa").write_text(">a\nAC<GT\n")
    words = ["genomes", "bad.fa", "--keep-going", *(word for m in SPECS for word in ("-m", m))]
    said = [
        cli("add", *more, *words, "-q", status=1).stderr for more in (["here"], ["there", *remote])
    ]
    assert said[0] == said[1] == "error: bad.fa, line 2: '<' cannot be part of a sequence\n"
    for query in ["FROM genomes", "FROM sketches", "FROM hashes ORDER BY ALL"]:
        assert cli("sql", "there", query).stdout == cli("sql", "here", query).stdout
    for options in [
        ["--measure", "containment"],
        ["--nearest", 2, "-m", "mgh", "--estimator", "union"],
        ["--max-distance", 0.05, "--against", "here", "--measure", "weighted-jaccard"],
        ["-m", "kmins", "--estimator", "containment", "--format", "pairs"],
        ["--estimator", "bloom"],
    ]:
        assert (
            cli("dist", "there", *options, *remote).stdout == cli("dist", "here", *options).stdout
        )
    assert sorted(os.listdir()) == ["bad.fa", "genomes", "here", "there"]


@pytest.mark.parametrize("stage", ["sketching", "comparing"])
def test_a_worker_may_die_midway(cluster, db, tmp_path, stage):
    address, workers = cluster

    class Killer(Recorder):
        def progress(self, now, done, total):
            if now == stage and 0 < done < total and workers[0].poll() is None:
                workers[0].kill()
                time.sleep(0.1)

    db.add(EXAMPLE, SPECS[0])
    with sketchdb.connect(scheduler=address, shards=tmp_path, observer=Killer()) as remote:
        remote.add(EXAMPLE, SPECS[0])
        assert remote.pairs().read_all() == db.pairs().read_all()
        assert remote.search(EXAMPLE) == db.search(EXAMPLE)
    assert workers[0].poll() is not None
