"""`search`, `screen` and `gather`."""

import csv
import random
import re
import shlex
from pathlib import Path

import pytest
from scipy.stats import binom

import sketchdb
from tests import twins
from tests.helpers import EXAMPLE, output_of, random_dna, read_matrix, read_rows, write_fasta

GENOMES = sorted(EXAMPLE.iterdir())
LARGE = random_dna(40_000, 1)


def table(result):
    header, *rows = read_rows(result.stdout)
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("method", ["bottomk", "frac", "mgh"])
def test_search_gives_dists_numbers_closest_first(cli, example_db, monkeypatch, method):
    monkeypatch.setattr("sketchdb.search.streaming._QUERIES_AT_ONCE", 2)
    square = read_matrix(cli("dist", example_db, "-m", method).stdout)
    rows = table(cli("search", example_db, *GENOMES[2::-1], "-m", method))
    assert [(row["query"], float(row["mash"]), row["genome"]) for row in rows] == sorted(
        (a, value, b) for (a, b), value in square.items() if a <= "genome03"
    )


def test_search_limits_and_identical_genomes(db):
    db.add(EXAMPLE, "mgh:b=30,k=17")
    db.add(GENOMES[0], name="twin")
    every = db.search(GENOMES[0], ["ani", "mash"]).to_pylist()
    assert [(row["genome"], row["ani"]) for row in every[:2]] == [("genome01", 1), ("twin", 1)]
    for limit, keeps in [
        ({"nearest": 3}, lambda row: row in every[:3]),
        ({"max_distance": 0.05}, lambda row: row["mash"] <= 0.05),
        ({"min_similarity": 0.96}, lambda row: row["ani"] >= 0.96),
        ({"min_containment": 0.5}, lambda row: row["genome_containment"] >= 0.5),
        ({"where": "name > 'genome08'"}, lambda row: row["genome"] > "genome08"),
    ]:
        found = db.search(GENOMES[0], ["ani", "mash"], **limit).to_pylist()
        assert 1 < len(found) < len(every)
        assert found == list(filter(keeps, every))


@pytest.mark.parametrize("command", ["search", "screen", "gather"])
def test_containment_has_its_direction(cli, command):
    write_fasta(Path("large.fa"), LARGE)
    write_fasta(Path("small.fa"), LARGE[:10_020])
    for stored, query in [("large", "small"), ("small", "large")]:
        cli("add", stored, f"{stored}.fa", "-m", "exact")
        (row,) = table(cli(command, stored, f"{query}.fa"))
        shares = {"small": 1, "large": 10_000 / 39_980}
        assert (row["query"], row["genome"]) == (query, stored)
        assert float(row["genome_containment"]) == shares[stored]
        assert command == "screen" or float(row["query_containment"]) == shares[query]


@pytest.mark.parametrize(
    "spec", ["bottomk:size=20", "mgh:b=3", "kpartition:size=20", "affirmative:b=5", "mod:m=9"]
)
def test_a_large_query_loses_nothing_of_a_small_genome(db, tmp_path, spec):
    db.add(write_fasta(tmp_path / "small.fa", LARGE[:200]), spec)
    query = write_fasta(tmp_path / "large.fa", LARGE, LARGE[:200], LARGE[:200])
    assert db.search(query)["genome_containment"].to_pylist() == [pytest.approx(1)]
    (row,) = db.screen(query).to_pylist()
    assert (row["shared"], row["median_depth"]) == (db.info().methods[0].hashes, 3)


@pytest.mark.parametrize("command", ["search", "screen", "gather"])
def test_no_match_is_a_header_and_a_bad_query_an_error(cli, example_db, command):
    result = cli(command, example_db, "-", stdin=f">x\n{LARGE}\n")
    assert result.stdout.startswith("query\t")
    assert result.stdout.count("\n") == 1
    assert "standard input: " in result.stderr
    Path("bad.fa").write_text("")
    assert cli(command, example_db, GENOMES[0], "bad.fa", status=1).stdout == ""


@pytest.mark.parametrize("winner", [False, True])
def test_screen_equals_mash_on_the_bee_viruses(db, mash, viruses, reads, tmp_path, winner):
    output_of(mash, "sketch", "-o", tmp_path / "m", *viruses)
    lines = read_rows(output_of(mash, "screen", *["-w"] * winner, tmp_path / "m.msh", reads))
    db.add(viruses, "bottomk:size=1000")
    rows = db.screen(reads, winner_takes_all=winner).to_pylist()
    assert {
        row["genome"]: [f"{row['identity']:g}", f"{row['shared']}/1000", str(row["median_depth"])]
        for row in rows
    } == {Path(line[4]).name.split(".")[0]: line[:3] for line in lines}
    published = {"dwv": 966, "vdv1": 586, "vdv1dwv5": 993, "vdv1dwv9": 983}
    assert winner or {row["genome"]: row["shared"] for row in rows} == published


def test_the_p_value_is_the_binomial_tail_of_chance_matches(db, tmp_path):
    for seed in range(12):
        write_fasta(tmp_path / "genomes" / f"{seed}.fa", random_dna(600, seed + 2))
    db.add(tmp_path / "genomes", "bottomk:size=300,k=7")
    rows = db.screen(write_fasta(tmp_path / "sample.fa", LARGE[:900])).to_pylist()
    chance = 1 - 2.718281828459045 ** (-2 * len(twins.kmers([LARGE[:900]], 7)) / 4**7)
    assert [row["p_value"] for row in rows] == pytest.approx(
        [binom.sf(row["shared"] - 1, 300, chance) for row in rows]
    )
    assert 0.1 < sorted(row["p_value"] for row in rows)[6] < 0.9


def test_gather_equals_sourmash_on_a_mixture(db, sourmash, plain_bacteria, tmp_path):
    pieces = []
    for number, times in [(0, 1), (1, 2), (3, 3), (4, 1), (9, 2), (13, 1), (17, 1)]:
        text = re.sub(r">.*|\n", "", plain_bacteria[number].read_text())
        windows = [text[at : at + 20_000] for at in range(0, len(text), 20_000)]
        pieces += random.Random(number).sample(windows, len(windows) * 2 // 3) * times
    mixture = write_fasta(tmp_path / "mixture.fa", *pieces, random_dna(500_000, 1))
    db.add(plain_bacteria[:-1], "frac:k=31")
    db.export(tmp_path / "genomes.zip")
    output_of(sourmash, "sketch", "dna", "-p", "k=31,abund", "-o", tmp_path / "m.sig", mixture)
    output_of(
        sourmash, "gather", tmp_path / "m.sig", tmp_path / "genomes.zip", "-o", tmp_path / "out"
    )
    theirs = list(csv.DictReader((tmp_path / "out").read_text().splitlines()))
    ours = db.gather(mixture).to_pylist()
    assert [row["genome"] for row in ours] == [row["name"] for row in theirs]
    assert len(ours) >= 5
    for mine, other in {
        "query_containment": "f_orig_query",
        "genome_containment": "f_match_orig",
        "unique_share": "f_unique_to_query",
        "weighted_share": "f_unique_weighted",
        "abundance": "average_abund",
        "median_abundance": "median_abund",
    }.items():
        assert [row[mine] for row in ours] == pytest.approx([float(row[other]) for row in theirs])
    assert ours[-1]["unexplained"] == pytest.approx(1 - sum(row["unique_share"] for row in ours))


def test_gather_names_the_command_that_makes_its_sketches(cli):
    cli("add", "db", EXAMPLE, "-k", 31)
    said = cli("gather", "db", GENOMES[4], status=1).stderr
    cli(*shlex.split(said.split("run: sketchdb ")[1]))
    rows = table(cli("gather", "db", GENOMES[4], "--min-shared", 5))
    assert [(row["genome"], row["unexplained"]) for row in rows] == [("genome05", "0.0")]


def test_queries_open_the_database_read_only(cli, example_db):
    with sketchdb.connect(example_db, read_only=True):  # DuckDB would refuse a writer beside it.
        for command in ("search", "screen", "gather"):
            assert table(cli(command, example_db, GENOMES[0]))[0]["genome"] == "genome01"


def test_a_genome_with_another_method_does_not_change_the_others_results(db):
    db.add(EXAMPLE)
    before = db.search(GENOMES[0]).to_pylist()
    db.add(GENOMES[9], "bottomk:size=50", name="a first name")
    after = db.search(GENOMES[0]).to_pylist()
    assert [row for row in after if row["genome"] != "a first name"] == before
