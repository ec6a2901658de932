from pathlib import Path

import pytest

import sketchdb
from tests.helpers import store_sets

FACTS = {("007", "host"): "Köln, cow", ("007", "year"): "01", ("b c", "year"): "2020"}
TABLE = 'name,host,year\n007,"Köln, cow",01\nb c,,2020\n'


@pytest.fixture
def annotate(db, tmp_path):
    store_sets(db, {"007": [1], "b c": [2], "d": [3]}, "exact")

    def run(data):
        (tmp_path / "table").write_bytes(data.encode() if isinstance(data, str) else data)
        db.annotate(tmp_path / "table")
        return {(r["genome"], r["key"]): r["value"] for r in db.sql("FROM metadata").to_pylist()}

    return run


@pytest.mark.parametrize(
    "data",
    [
        TABLE,
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.encode("cp1252"),
        TABLE.replace("\n", "\r\n"),
        "Samples of 2020,,\n,,\n" + TABLE + ",,\n\n",
        "name;host;year\n007;Köln, cow;01\nb c;;2020\n",
        "host\tyear\tfile\nKöln, cow\t01\tdata/007.fna.gz\n\t2020\tC:\\data\\b c.fa\n",
    ],
)
def test_tables_as_spreadsheets_save_them(annotate, data):
    assert annotate(data) == FACTS


def test_a_second_table_changes_only_its_own_cells(annotate):
    annotate(TABLE)
    assert annotate("name,YEAR\n007,\nd,1999\n") == {
        ("007", "host"): "Köln, cow",
        ("b c", "year"): "2020",
        ("d", "year"): "1999",
    }


def test_rows_and_genomes_without_a_match_are_listed(annotate, heard):
    annotate(TABLE + "7,pig,1\n")
    assert heard.warnings[-1].endswith("no genome matches 1 row: '7'")
    assert heard.notes[-1].endswith("no row for 1 genome: 'd'")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,x\nnobody,1\n", "no column names genomes"),
        ("007,cow\n", "needs a header"),
        ("name,x,X\n007,1,2\n", "two columns"),
        ("name,x\n007,1\n007,2\n", "line 3: a second row"),
        ("name,x\n007,1,2\n", "without a header"),
        ('name,x\n007,"1\nd,2\n', "not a table"),
    ],
)
def test_bad_tables_change_nothing(annotate, db, text, cause):
    with pytest.raises(sketchdb.InputError, match=cause):
        annotate(text)
    assert db.sql("FROM metadata").num_rows == 0


def test_metadata_goes_with_its_genome(cli):
    with sketchdb.connect("db") as db:
        store_sets(db, {"007": [1], "b c": [2]}, "exact")
    Path("table.csv").write_text(TABLE)
    assert "2 genomes annotated" in cli("annotate", "db", "table.csv").stderr
    cli("remove", "db", "007")
    assert cli("sql", "db", "FROM metadata").stdout == "genome\tkey\tvalue\nb c\tyear\t2020\n"
