"""The views and macros from a DuckDB that has never heard of sketchdb."""

import json
import shutil

import pytest

import sketchdb
from tests.helpers import EXAMPLE, read_rows

MEASURES = [
    word for name in ["jaccard", "containment", "ani", "mash"] for word in ("--measure", name)
]


@pytest.mark.parametrize("method", ["bottomk", "frac:scaled=20", "mgh", "amgh", "exact"])
def test_macros_agree_with_dist(cli, client, example_db, method):
    text = cli("dist", example_db, "--against", example_db, "-m", method, *MEASURES).stdout
    dist = {(a, b): [a, b, *map(json.loads, rest)] for a, b, *rest in read_rows(text)[1:]}
    once = [row for (a, b), row in dist.items() if a < b]
    near = [row for (a, b), row in dist.items() if a == "genome05" != b]
    near.sort(key=lambda row: -row[5])
    assert client(
        example_db,
        f"FROM pairwise(method := '{method}')",
        f"SELECT * EXCLUDE (method) FROM pairs WHERE method LIKE '{method}%' ORDER BY a, b",
        f"FROM compare('genome07', 'genome02', method := '{method}')",
        f"FROM compare('genome07', 'genome07', method := '{method}')",
        f"FROM neighbors('genome05', n := 3, method := '{method}')",
    ) == [once, once, [dist["genome07", "genome02"]], [dist["genome07", "genome07"]], near[:3]]


def test_macros_default_to_the_first_method(client, example_db):
    plain, named, near = client(
        example_db,
        "FROM pairwise()",
        "FROM pairwise(method := 'bottomk')",
        "FROM neighbors('genome01')",
    )
    assert plain == named
    assert (len(plain), len(near)) == (45, 9)


@pytest.mark.parametrize("client", ["current"], indirect=True)
def test_macros_take_columns_as_arguments(client, example_db):
    joined, wanted = client(
        example_db,
        "SELECT a, b, shared FROM genomes g, compare(name, 'genome10') WHERE a <> b ORDER BY a",
        "SELECT a, b, shared FROM pairwise() WHERE b = 'genome10'",
    )
    assert joined == wanted
    assert len(joined) == 9


def test_unknown_names_are_errors(client, example_db):
    errors = client(
        example_db,
        "FROM compare('genome01', 'nobody')",
        "FROM neighbors('nobody')",
        "FROM neighbors(NULL)",
        "FROM pairwise(method := 'mgh:b=7')",
    )
    causes = ["named nobody", "named nobody", "named NULL", "no stored method fits mgh:b=7"]
    assert all(cause in error for cause, error in zip(causes, errors, strict=True)), errors


def test_views_have_their_columns(client, example_db):
    measures = "a b shared size_a size_b jaccard containment ani mash"
    columns = {
        "genomes": "name source length records",
        "methods": "method algorithm k seed canonical alphabet",
        "sketches": "genome method size cardinality coverage",
        "hashes": "genome method hash abundance",
        "metadata": "genome key value",
        "pairs": f"{measures} method",
        "pairwise()": measures,
    }
    found = client(example_db, *(f"DESCRIBE FROM {name}" for name in columns))
    assert [" ".join(row[0] for row in rows) for rows in found] == list(columns.values())
    assert found[3][2][:2] == ["hash", "UBIGINT"]
    sizes = client(example_db, *(f"SELECT count(*) FROM {name}" for name in columns))
    assert [rows[0][0] for rows in sizes[:3] + sizes[4:]] == [10, 5, 50, 0, 225, 45]


def test_after_attach_views_read_their_own_file_and_macros_need_use(client, example_db, tmp_path):
    with sketchdb.connect(tmp_path / "small.duckdb") as db:
        db.add(sorted(EXAMPLE.iterdir())[:4])
        db.remove("genome04")
    shutil.move(tmp_path / "small.duckdb", tmp_path / "renamed.duckdb")
    results = client(
        example_db,
        f"ATTACH '{tmp_path / 'renamed.duckdb'}' AS other (READ_ONLY)",
        "SELECT count(*) FROM other.genomes",
        "SELECT count(*) FROM other.pairs",
        "SELECT count(*) FROM other.pairwise()",
        "USE other; SELECT count(*) FROM pairwise()",
    )
    assert [rows[0][0] for rows in results[1:]] == [3, 3, 45, 3]
