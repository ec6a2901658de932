import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import sketchdb
from tests.helpers import EXAMPLE

READERS = [["info"], ["list"], ["remove", "x"], ["sql", "SELECT 1"], ["dist"], ["tree"]]


@pytest.mark.parametrize("words", [*READERS, ["sql", "SELECT 1", "--write"], ["add", "none.fa"]])
def test_a_mistyped_path_leaves_no_file(cli, words):
    assert "No such" in cli(words[0], "typo.duckdb", *words[1:], status=1).stderr.replace(
        "no s", "No s"
    )
    assert os.listdir() == []


@pytest.mark.parametrize("words", [*READERS[:4], ["add", EXAMPLE]])
def test_other_files_are_refused_and_left_alone(cli, words):
    Path("notes.csv").write_text("a,b\n1,2\n")
    with duckdb.connect("other.duckdb") as other:
        other.execute("CREATE TABLE t AS SELECT 1")
    for name in ("notes.csv", "other.duckdb"):
        before = Path(name).read_bytes()
        assert "not a sketchdb database" in cli(words[0], name, *words[1:], status=1).stderr
        assert Path(name).read_bytes() == before


def test_a_forgotten_database_argument(cli):
    assert "the database comes first" in cli("add", "new.fa", EXAMPLE, status=2).stderr


def test_a_newer_format_is_refused(cli):
    with sketchdb.connect("db") as db:
        assert db.info().format_version == 1
        db.sql("UPDATE _format SET version = 2")
    assert "upgrade sketchdb" in cli("info", "db", status=1).stderr


@pytest.mark.parametrize(
    "name", ["genomes.duckdb", "main.db", "it's here", "md:x", "x.csv", "a?b=c"]
)
def test_any_file_name_works(cli, name):
    cli("add", name, EXAMPLE)
    assert os.listdir() == [name]
    assert cli("sql", name, "SELECT count(*) AS n FROM pairs").stdout == "n\n45\n"


def test_sql_writes_only_when_told_to(cli):
    cli("add", "db", EXAMPLE)
    assert "read-only" in cli("sql", "db", "CREATE TABLE mine AS SELECT 1 AS x", status=1).stderr
    cli("sql", "db", "CREATE TABLE mine AS SELECT 1 AS x", "--write")
    assert cli("sql", "db", "FROM mine").stdout == "x\n1\n"


def test_a_held_database_names_its_holder(tmp_path, monkeypatch, heard):
    path = tmp_path / "db"
    script = "import sys, sketchdb; db = sketchdb.connect(sys.argv[1]); print(flush=True); input()"
    monkeypatch.setattr("sketchdb.store.file.LOCK_WAIT_SECONDS", 0.3)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(sketchdb.StoreError, match=f"PID {holder.pid}"):
            sketchdb.connect(path, read_only=True, observer=heard)
        holder.communicate(b"\n")
    assert "waiting" in heard.notes[0]


def test_lost_hashes_are_noticed(db):
    db.add(EXAMPLE)
    db.sql("DELETE FROM _hashes WHERE sketch_id = 3 AND hash % 100 = 0")
    with pytest.raises(sketchdb.StoreError, match="'genome03' is damaged"):
        db.matrix()


def test_a_users_sql_does_not_redirect_what_is_written(tmp_path):
    sketchdb.connect(tmp_path / "b").close()
    with sketchdb.connect(tmp_path / "a") as db:
        db.sql(f"ATTACH '{tmp_path}/b' AS b; USE b; BEGIN")
        db.add(EXAMPLE)
    for name, genomes in [("a", 10), ("b", 0)]:
        with sketchdb.connect(tmp_path / name) as db:
            assert len(db.names()) == genomes


def test_types_that_arrow_lacks_arrive_as_text(db):
    values = [str(2**128 - 1), "101", "01:02:03+04"]
    query = "SELECT ?::UHUGEINT AS x, ?::BIT AS x, ?::TIMETZ AS t, 1 AS n"
    assert [column[0].as_py() for column in db.sql(query, values).columns] == [*values, 1]
    assert db.sql("SELECT ? AS x", "text").to_pylist() == [{"x": "text"}]
