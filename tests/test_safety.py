"""Nothing is lost: crashes, rivals for the file, damage, upkeep, and old formats."""

import gzip
import json
import os
import random
import shutil
import subprocess
from pathlib import Path

import duckdb
import pytest

import sketchdb
from tests import soak
from tests.helpers import EXAMPLE, ROOT, SKETCHDB, random_dna, write_fasta
from tests.test_exchange import everything
from tests.test_queries import rounded


@pytest.mark.parametrize("command", ["add", "merge", "import", "remove", "compact"])
def test_a_stopped_command_leaves_whole_genomes_and_can_be_run_again(cli, command):
    soak.prepare()
    assert any(list(soak.soak(command, soak.WAYS, random.Random(3))))


def test_two_adds_at_once_both_land(cli):
    paths = sorted(EXAMPLE.iterdir())
    both = [
        subprocess.Popen([SKETCHDB, "add", "db", *part, "-q"]) for part in (paths[:6], paths[4:])
    ]
    assert [process.wait() for process in both] == [0, 0]
    assert len(everything("db")[0][0]) == 10


@pytest.mark.parametrize(
    "words",
    [
        ["info"],
        ["list"],
        ["check"],
        ["dist"],
        ["tree"],
        ["sql", "FROM pairs"],
        ["export", "-o", "x.sig"],
    ],
)
def test_reading_commands_leave_the_file_and_its_folder_alone(cli, example_db, words):
    def marks():
        return example_db.stat().st_mtime_ns, example_db.parent.stat().st_mtime_ns

    before = marks()
    with sketchdb.connect(example_db, read_only=True):  # DuckDB would refuse a writer beside it.
        cli(words[0], example_db, *words[1:])
    assert marks() == before


def test_no_extension_is_ever_downloaded(db, example_db):
    with sketchdb.connect(example_db, read_only=True) as stored:
        for each in (db, stored):
            assert (
                each.sql("SELECT current_setting('autoinstall_known_extensions')")[0][0].as_py()
                is False
            )


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ("DELETE FROM _hashes WHERE rowid = 5", "sketch of 'genome01' is damaged"),
        ("UPDATE _hashes SET hash = hash + 1 WHERE rowid = 5", "sketch of 'genome01' is damaged"),
        ("UPDATE _hashes SET abundance = 9 WHERE rowid = 5", "sketch of 'genome01' is damaged"),
        ("UPDATE _gaps SET low = low - 1 WHERE sketch_id = 1", "sketch of 'genome01' is damaged"),
        ("UPDATE _sketches SET share = 1 WHERE sketch_id = 1", "sketch of 'genome01' is damaged"),
        ("DELETE FROM _genomes WHERE name = 'genome02'", "has no genome"),
        ("DELETE FROM _sketches WHERE genome_id = 2", "hashes belong to no sketch"),
        ("UPDATE _methods SET k = 5", "described wrongly"),
        ("DROP VIEW pairs", "pairs"),
    ],
)
def test_check_finds_damage(cli, example_db, damage, fault):
    shutil.copy(example_db, "db")
    with duckdb.connect("db") as connection:
        connection.execute(damage)
    assert fault in cli("check", "db", status=1).stdout


def test_check_finds_a_changed_byte(cli, example_db):
    assert "is sound" in cli("check", example_db).stderr
    with duckdb.connect(example_db, read_only=True) as connection:
        query = "SELECT max(block_id) FROM pragma_storage_info('_hashes')"
        ((block,),) = connection.execute(query).fetchall()
    data = bytearray(example_db.read_bytes())
    data[3 * 4096 + block * 262_144 + 100] ^= 1
    Path("db").write_bytes(data)
    result = cli("check", "db", status=1)
    assert "checksum" in result.stdout + result.stderr


def test_compact_gives_space_back_and_keeps_everything_else(cli, example_db):
    shutil.copy(example_db, "it's.duckdb")
    Path("db").symlink_to("it's.duckdb")
    cli(
        "add",
        "db",
        write_fasta(Path("large.fa"), random_dna(1_000_000, 1)),
        "--metadata",
        EXAMPLE.parent / "metadata.csv",
    )
    cli("sql", "db", "CREATE TABLE mine AS SELECT 7 AS x", "--write")
    cli("remove", "db", "large", "genome04")
    before, size = everything("db"), os.path.getsize("db")
    cli("compact", "db")
    assert os.path.getsize("db") < size - 6_000_000
    assert everything("db") == before
    assert cli("sql", "db", "SELECT x FROM mine, neighbors('genome01', n := 1)").stdout == "x\n7\n"
    assert sorted(os.listdir()) == ["db", "it's.duckdb", "large.fa"]
    assert "1 genome added" in cli("add", "db", "large.fa").stderr


def test_a_compacted_file_opens_in_any_client(cli, client, example_db):
    shutil.copy(example_db, "db")
    cli("compact", "db")
    assert client(Path("db").resolve(), "FROM pairwise()") == client(example_db, "FROM pairwise()")


def test_rename_keeps_sketches_and_metadata(cli):
    cli("add", "db", EXAMPLE, "--metadata", EXAMPLE.parent / "metadata.csv")
    query = (
        "SELECT count(*), bit_xor(hash), max(value) FROM hashes JOIN metadata USING (genome) "
        "WHERE genome = '{}'"
    )
    before = cli("sql", "db", query.format("genome02")).stdout
    assert "already" in cli("rename", "db", "genome02", "genome03", status=1).stderr
    assert "did you mean" in cli("rename", "db", "genom02", "x", status=1).stderr
    cli("rename", "db", "genome02", "new name")
    assert cli("sql", "db", query.format("new name")).stdout == before
    assert "genome02" not in cli("list", "db").stdout.replace("genome02.fasta", "")


def test_a_database_of_format_1_gives_its_answers(cli):
    """These two files never change. A later format must open them, through a migration or not."""
    folder = ROOT / "tests" / "format1"
    Path("db").write_bytes(gzip.decompress((folder / "database.duckdb.gz").read_bytes()))
    answers = json.loads((folder / "answers.json").read_text())
    assert len(answers) > 10
    for each in answers:
        rows = json.loads(cli(*each["command"], "--format", "json").stdout)
        wanted = each["rows"]
        assert rounded([{key: row[key] for key in wanted[0]} for row in rows]) == rounded(wanted)
    cli("add", "db", EXAMPLE / "genome10.fasta")
    cli("check", "db")
