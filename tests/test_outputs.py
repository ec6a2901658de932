import gzip
import json
import os
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import sketchdb
from tests.helpers import AWKWARD_NAMES, EXAMPLE, read_matrix, read_rows, store_sets

GENOMES = sorted(EXAMPLE.iterdir())


def test_every_format_holds_the_same_numbers(cli, example_db):
    square = read_matrix(cli("dist", example_db).stdout)
    names = [path.stem for path in GENOMES]
    assert len(square) == 100
    for suffix in ("csv", "phy", "tri", "pairs", "parquet"):
        assert cli("dist", example_db, "-o", f"out.{suffix}").stdout == ""
    assert read_matrix(Path("out.csv").read_text(), ",") == square
    for name, lengths in [("out.phy", [10] * 10), ("out.tri", range(10))]:
        size, *rows = (line.split() for line in Path(name).read_text().splitlines())
        assert size == ["10"]
        assert rows == [
            [a, *(f"{square[a, b]:g}" for b in names[:length])]
            for a, length in zip(names, lengths, strict=True)
        ]
    header, *rows = read_rows(Path("out.pairs").read_text())
    assert header == ["a", "b", "shared", "size_a", "size_b", "mash"]
    once = {(a, b): value for (a, b), value in square.items() if a < b}
    assert {(row[0], row[1]): float(row[5]) for row in rows} == once
    assert {(r["a"], r["b"]): r["mash"] for r in pq.read_table("out.parquet").to_pylist()} == once


def test_the_name_of_the_output_is_true_to_its_content(cli, example_db):
    cli("dist", example_db, "--format", "pairs", "-o", "pairs.csv.gz")
    rows = read_rows(gzip.decompress(Path("pairs.csv.gz").read_bytes()).decode(), ",")
    assert rows == read_rows(cli("dist", example_db, "--format", "pairs").stdout)


def test_an_aligned_matrix_is_rounded(cli, example_db):
    square = read_matrix(cli("dist", example_db).stdout)
    lines = cli("dist", example_db, "--format", "table").stdout.splitlines()
    assert len(set(map(len, lines))) == 1
    assert lines[2].split()[:3] == ["2", "genome02", f"{square['genome02', 'genome01']:.4g}"]


def test_files_answer_as_a_database_does(cli, example_db):
    for command in ("dist", "tree"):
        assert (
            cli(command, EXAMPLE, "-m", "mgh").stdout
            == cli(command, example_db, "-m", "mgh").stdout
        )
    assert os.listdir() == []


def test_against_takes_files_or_databases_on_either_side(cli):
    cli("add", "all", EXAMPLE, "-m", "mgh:b=30", "-k", 15)
    cli("add", "two", *GENOMES[:2], "-m", "mgh:b=30", "-k", 15)
    square = read_matrix(cli("dist", "all", "--measure", "containment").stdout)
    columns = {(a, b): value for (a, b), value in square.items() if b <= "genome02"}
    rows = {(a, b): value for (a, b), value in square.items() if a <= "genome02"}
    for words, wanted in [
        (["all", "--against", "two"], columns),
        (["all", "--against", GENOMES[0], "--against", GENOMES[1]], columns),
        ([*GENOMES[:2], "--against", "all"], rows),
        ([*GENOMES[:2], "--against", EXAMPLE, "-m", "mgh:b=30,k=15"], rows),
    ]:
        assert read_matrix(cli("dist", *words, "--measure", "containment").stdout) == wanted


def test_containment_is_the_rows_share_and_null_is_empty(cli):
    with sketchdb.connect("db") as db:
        store_sets(db, {"large": range(100), "small": range(25), "void": []}, "exact")
    matrix = read_matrix(cli("dist", "db", "--measure", "containment").stdout)
    assert (matrix["small", "large"], matrix["large", "small"]) == (1, 0.25)
    assert (matrix["large", "void"], matrix["void", "large"]) == (0, None)
    assert "NULL for 'void'" in cli("dist", "db", "--format", "phylip", status=1).stderr


def test_names_stay_text_in_tables(cli):
    names = sorted([*AWKWARD_NAMES, "line\nbreak", "@SUM(A1)", "#1"])
    with sketchdb.connect("db") as db:
        store_sets(db, dict.fromkeys(names, range(30)), "exact")
        assert db.sql("FROM neighbors(?, n := 99)", [names[-1]]).num_rows == len(names) - 1
    guarded = [f"'{name}" if name[0] in "=@" else name for name in names]
    for kind, separator, wanted in [("tsv", "\t", names), ("csv", ",", guarded)]:
        for words in (["dist", "db"], ["list", "db"]):
            result = cli(*words, "--format", kind)
            assert [row[0] for row in read_rows(result.stdout, separator)[1:]] == wanted
            assert ("spreadsheets" in result.stderr) == (kind == "csv")
    assert [
        row["name"] for row in json.loads(cli("list", "db", "--format", "json").stdout)
    ] == names
    assert len(cli("list", "db", "--format", "table").stdout.splitlines()) == len(names) + 2


def test_sql_formats(cli, example_db):
    query = "SELECT 18446744073709551615::UBIGINT AS big, -1 AS n, NULL AS gap, ['x'] AS items"
    row = {"big": 2**64 - 1, "n": -1, "gap": None, "items": ["x"]}
    assert (
        cli("sql", example_db, query, "--format", "csv").stdout
        == f"big,n,gap,items\n{2**64 - 1},-1,,[x]\n"
    )
    assert json.loads(cli("sql", example_db, "-", "--format", "json", stdin=query).stdout) == [row]
    cli("sql", example_db, query, "-o", "out.parquet")
    assert pq.read_table("out.parquet").to_pylist() == [row]
    table = cli("sql", example_db, query, "--format", "table").stdout.splitlines()
    assert table[2].split() == [str(2**64 - 1), "-1", "NULL", "[x]"]
    assert cli("sql", example_db, "SELECT name FROM genomes LIMIT 0").stdout == "name\n"
    assert json.loads(cli("sql", example_db, "FROM metadata", "--format", "json").stdout) == []
    assert len(cli("sql", example_db, "SELEC 1", status=1).stderr.splitlines()) == 1


def test_info(cli, example_db):
    lines = cli("info", example_db).stdout.splitlines()
    assert "genomes   10" in lines
    assert lines[5].endswith(
        "size=1000,k=21,seed=42,canonical=true,alphabet=dna (10 genomes, 10,000 hashes)"
    )


def test_output_never_overwrites_an_input_or_a_result_with_half_of_one(cli, example_db):
    shutil.copy(example_db, "db")
    shutil.copy(GENOMES[0], "genome")
    Path("old.tsv").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    cli("dist", "db", "-o", "db", status=2)
    cli("tree", "genome", "-o", "./genome", status=2)
    cli("dist", "db", "-m", "mgh:b=999,k=5", "-o", "old.tsv", status=1)
    assert "nowhere/x: cannot be written" in cli("dist", "db", "-o", "nowhere/x", status=1).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["dist", "--measure", "euclid"], "unknown measure"),
        (["dist", "--estimator", "best"], "unknown estimator"),
        (["dist", "--format", "xlsx"], "unknown format"),
        (["dist", "--format", "phylip", "--nearest", "2"], "--format pairs"),
        (["dist", "--format", "triangle", "--measure", "containment"], "symmetric"),
        (["dist", "--threads", "0"], "threads must be"),
        (["dist", "--memory", "lots"], "such as 4GB"),
        (["dist", "-k", "0"], "k must be"),
        (["dist", EXAMPLE], "cannot be mixed"),
        (["dist", "-k", "15", "-k", "21"], "only once"),
        (["dist", "-o", "out.xlsx"], "not xlsx"),
        (["tree", "-o", "out.png"], "not png"),
        (["dist", GENOMES[0], "--against", GENOMES[1]], "would be a row"),
        (["tree", "--measure", "ani"], "needs a distance"),
        (["tree", "--algorithm", "ml"], "unknown algorithm"),
    ],
)
def test_bad_usage(cli, example_db, words, cause):
    assert cause in cli(*words, example_db, status=2).stderr
