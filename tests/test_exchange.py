"""`import`, `export` and `merge`, and proteins, against the real programs."""

import gzip
import json
import random
import shutil
from pathlib import Path

import numpy as np
import pytest

import sketchdb
from tests.helpers import AWKWARD_NAMES, EXAMPLE, counts, output_of, read_rows, stored, write_fasta
from tests.test_queries import METHODS

GENOMES = sorted(EXAMPLE.iterdir())
VIEWS = ["genomes", "methods", "sketches", "cardinalities()", "hashes", "metadata", "pairs"]

pytestmark = pytest.mark.filterwarnings("ignore::sketchdb.SketchdbWarning")


def everything(path):
    with sketchdb.connect(path, read_only=True) as db:
        assert db.check() == []
        return [db.sql(f"FROM {view} ORDER BY ALL") for view in VIEWS], db.info()


def hashes(path):
    with sketchdb.connect(path, read_only=True) as db:
        return db.sql("FROM hashes ORDER BY ALL").to_pylist()


@pytest.mark.parametrize("name", ["x.sig", "x.sig.gz", "x.zip"])
@pytest.mark.parametrize("spec", ["frac:scaled=20", "bottomk:size=500"])
def test_sourmash_compares_our_export_as_we_do(cli, sourmash, name, spec):
    write_fasta(Path("half.fa"), GENOMES[0].read_text()[20:9000].replace("\n", ""))
    shutil.copy("half.fa", "same.fa")
    cli("add", "db", *GENOMES[:3], "half.fa", "same.fa", "-m", spec)
    cli("export", "db", "-o", name)
    for measure in ["jaccard", "containment"][: 1 + spec.startswith("frac")]:
        flag = ["--containment"] * (measure == "containment")
        output_of(sourmash, "compare", "--ignore-abundance", *flag, name, "--csv", "out.csv")
        names, *rows = read_rows(Path("out.csv").read_text(), ",")
        with sketchdb.connect("db", read_only=True) as db:
            ours = db.matrix(measure, estimator="union")
        order = [ours.rows.index(name) for name in names]
        assert len(order) == 5
        np.testing.assert_allclose(np.array(rows, float).T, ours.values[np.ix_(order, order)], 1e-6)


@pytest.mark.parametrize("name", ["x.sig", "x.sig.gz", "x.zip"])
def test_what_sourmash_writes_equals_our_own_sketches(cli, sourmash, name):
    settings = ["-p", "k=21,k=31,scaled=30,abund", "-p", "k=21,num=200"]
    output_of(sourmash, "sketch", "dna", *settings, "-o", name, *GENOMES[:3])
    assert "3 genomes added; theirs holds 3" in cli("import", "theirs", name).stderr
    assert "3 already stored" in cli("import", "theirs", name).stderr
    specs = ["frac:scaled=30", "frac:scaled=30,k=31", "bottomk:size=200"]
    cli("add", "ours", *GENOMES[:3], *(word for spec in specs for word in ("-m", spec)))
    flat = [
        row | {"abundance": None} if "bottomk" in row["method"] else row for row in hashes("ours")
    ]
    assert hashes("theirs") == flat
    assert "1 genome added, 3 already stored" in cli("add", "theirs", *GENOMES[:4]).stderr
    assert (
        "needs counts"
        in cli("dist", "theirs", "-m", "bottomk", "--measure", "weighted-jaccard", status=1).stderr
    )


@pytest.mark.parametrize("settings", ["k=7,scaled=5,abund", "k=10,num=50,abund"])
def test_protein_hashes_equal_sourmashs(cli, sourmash, settings):
    letters = "ACDEFGHIKLMNPQRSTVWY" * 5 + "XUB*acdel"
    proteins = ["".join(random.Random(n % 4).choices(letters, k=300)) for n in range(6)]
    write_fasta(Path("proteins") / "p.faa", *proteins, "MKV")
    output_of(sourmash, "sketch", "protein", "-p", settings, "-o", "p.zip", "proteins/p.faa")
    cli("import", "theirs", "p.zip")
    spec = cli("sql", "theirs", "SELECT method FROM methods").stdout.split()[1]
    cli("add", "ours", "proteins", "-m", spec)
    assert hashes("ours") == hashes("theirs") != []
    cli("export", "ours", "-o", "back.zip")
    assert "100.0%" in output_of(sourmash, "search", "--ignore-abundance", "p.zip", "back.zip")
    assert "alphabet=protein" in cli("add", "dna", "proteins/p.faa", status=1).stderr
    assert "alphabet=protein" in cli("add", "dna", "proteins", status=1).stderr
    assert "look like DNA" in cli("add", "ours", GENOMES[0], status=1).stderr


def test_mashs_sketches_are_imported_or_refused_with_the_way_out(cli, mash):
    Path("quoted.fa").write_text(GENOMES[0].read_text().replace(">genome01", '>a "b" \\c'))
    for options in (["-k", 21], ["-k", 16]):
        output_of(mash, "sketch", *options, "-o", "m", "quoted.fa", GENOMES[1])
        Path("m.json").write_text(output_of(mash, "info", "-d", "m.msh"))
        assert "mash info -d m.msh" in cli("import", "db", "m.msh", status=1).stderr
        if 16 in options:
            assert "32-bit" in cli("import", "db", "m.json", status=1).stderr
            continue
        cli("import", "db", "m.json")
        assert "2 already stored" in cli("add", "db", "quoted.fa", GENOMES[1]).stderr


def test_min_count_keeps_the_hashes_that_mash_does(cli, mash, reads):
    output_of(mash, "sketch", "-r", "-m", 2, "-o", "m", reads)
    cli("import", "theirs", "-", stdin=output_of(mash, "info", "-d", "m.msh"))
    cli("add", "ours", reads, "-m", "bottomk:size=1000", "--min-count", 2)
    assert [row["hash"] for row in hashes("theirs")] == [row["hash"] for row in hashes("ours")]


@pytest.mark.parametrize("algorithm", ["mgh", "amgh", "frac"])
def test_kmer_sketchs_files(cli, shared, algorithm):
    paths = sorted((shared / "kmer_sketch").glob(f"*.{algorithm}.sketch"))
    assert "--canonical" in cli("import", "db", *paths, status=2).stderr
    cli("import", "db", *paths, "--canonical")
    cli("import", "stranded", *paths, "--no-canonical")
    genome = shared / "fish_mito" / "genomes" / "NC_009057.fasta"
    with sketchdb.connect("db") as db:
        assert db.search(genome, nearest=1).select(["genome", "mash"]).to_pylist() == [
            {"genome": "NC_009057", "mash": 0}
        ]
    assert "canonical=false" in cli("dist", "db", "--against", "stranded", status=1).stderr
    cli("export", "db", "-o", "out", "--format", "kmer-sketch")
    for path in paths:
        assert sorted(Path("out", path.name).read_text().splitlines()) == sorted(
            path.read_text().splitlines()
        )


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("frac:scaled=7", ["x.sig"]),
        ("frac:scaled=3000", ["x.zip"]),
        ("bottomk:size=50,k=9,seed=1", ["x.json"]),
        ("mgh:b=5", ["x", "--format", "kmer-sketch"]),
    ],
)
def test_a_round_trip_keeps_every_hash_count_and_name(cli, spec, words):
    with sketchdb.connect("db") as db:
        for name in [*AWKWARD_NAMES, "a/b.fa", ".hidden", "100%25"]:
            db.add([GENOMES[0], GENOMES[len(name) % 9 + 1]], spec, name=name)
    cli("export", "db", "-o", *words)
    cli("import", "back", words[0], "--canonical")
    assert hashes("back") == hashes("db")


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.duckdb"
    with sketchdb.connect(path) as db:
        specs = [*METHODS, "bloom:size=9999", "bottomk:hip=true,size=9", "frac:scaled=1000000000"]
        db.add(GENOMES[5:7], specs, metadata=EXAMPLE.parent / "metadata.csv")
        db.add(GENOMES[:2], "mgh", name="'reads'", min_count=2)
    return path


@pytest.mark.parametrize("way", ["parquet", "merge"])
def test_parquet_and_merge_lose_nothing(cli, whole, way):
    cli("export", whole, "-o", "all.parquet")
    words = ["import", "copy", "all.parquet"] if way == "parquet" else ["merge", "copy", whole]
    assert "3 genomes added" in cli(*words).stderr
    assert "3 already stored" in cli(*words).stderr
    assert everything("copy") == everything(whole)


def test_merged_parts_answer_as_the_whole(cli, db):
    db.add(EXAMPLE, ["mgh", "frac:scaled=9"])
    cli("add", "one", *GENOMES[:6], "-m", "mgh")
    cli("add", "two", *GENOMES[4:], "-m", "mgh", "-m", "frac:scaled=9")
    cli("add", "three", *GENOMES[:4], "-m", "frac:scaled=9")
    assert "4 genomes added, 6 given more" in cli("merge", "one", "two", "three").stderr
    assert hashes("one") == db.sql("FROM hashes ORDER BY ALL").to_pylist()
    with sketchdb.connect("one") as merged:
        assert counts(merged.pairs().read_all()) == counts(db.pairs().read_all())


def test_a_conflict_stops_a_merge_before_it_starts(cli):
    cli("add", "one", GENOMES[0], "--name", "genome09", "-m", "mgh")
    cli("add", "two", EXAMPLE)
    assert (
        "two: another genome is stored as 'genome09'" in cli("merge", "one", "two", status=1).stderr
    )
    assert len(cli("list", "one").stdout.splitlines()) == 2
    cli("merge", "one", "one", status=2)
    assert "9 genomes added, 1 replaced" in cli("merge", "one", "two", "--replace").stderr
    assert everything("one") == everything("two")


def edited(change):
    def edit(data):
        signatures = json.loads(data)
        change(signatures[-1]["signatures"][0])
        return json.dumps(signatures).encode()

    return edit


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("x.sig", lambda data: data[:-99], "cut short"),
        ("x.sig", lambda data: gzip.compress(data)[:-99], "cut short"),
        ("x.sig", lambda data: b"[]", "no sketches"),
        ("x.sig", lambda data: b"", "is empty"),
        ("x.sig", lambda data: b"[1]", "damaged"),
        ("x.sig", lambda data: b">a\nACGT\n", "sketchdb add"),
        ("x.sig", edited(lambda each: each["mins"].__setitem__(0, 5)), "md5"),
        ("x.sig", edited(lambda each: each["mins"].__setitem__(0, -5)), "damaged"),
        ("x.sig", edited(lambda each: each["abundances"].pop()), "counts differ"),
        ("x.sig", edited(lambda each: each.update(num=5)), "its method drops"),
        ("x.sig", edited(lambda each: each.update(molecule="dayhoff")), "dayhoff"),
        ("x.sig", edited(lambda each: each.pop("seed")), "'seed'"),
        ("x.sig", lambda data: data.replace(b"genome02", b"genome01"), "two different genomes"),
        ("x.zip", lambda data: data[:-99], "cut short"),
        ("x.zip", lambda data: data[:3000] + b"!" + data[3001:], "damaged"),
        ("x.parquet", lambda data: data[:-99], "Parquet file is damaged"),
        ("x.parquet", lambda data: data[:9000] + b"!!" + data[9002:], "Parquet file is damaged"),
    ],
)
def test_nothing_of_a_damaged_file_is_stored(cli, example_db, db, name, damage, cause):
    cli("export", example_db, "-o", name, "-m", "bottomk:size=200")
    Path(name).write_bytes(damage(Path(name).read_bytes()))
    (failure,) = db.import_sketches(name, keep_going=True).failures
    assert failure.source == name
    assert cause in failure.cause
    assert stored(db) == {}


def test_a_format_says_what_it_cannot_hold(cli, example_db):
    assert (
        "cannot hold mgh" in cli("export", example_db, "-o", "x.sig", "-m", "mgh", status=1).stderr
    )
    assert "and not mgh" in cli("export", example_db, "-o", "x.sig").stderr
    cli("export", example_db, "-o", "x.what", status=2)
    cli("export", example_db, "-o", example_db, "--format", "parquet", status=2)


def exported(cli, name, path, *specs):
    cli(
        "add", f"{name}.db", path, "--name", "x", *(word for spec in specs for word in ("-m", spec))
    )
    cli("export", f"{name}.db", "-o", name)
    return name


def test_genomes_of_one_name_are_told_apart_by_any_overlap_of_their_windows(cli):
    cli("add", "db", GENOMES[0], "--name", "x", "-m", "kpartition:size=5000")
    other = exported(cli, "other.sig", GENOMES[1], "frac:scaled=9,k=31", "frac:scaled=9,k=21")
    assert "named 'x'" in cli("import", "db", other, status=1).stderr
    assert (
        "warning"
        not in cli("import", "db", exported(cli, "same.sig", GENOMES[0], "bottomk")).stderr
    )
    far = exported(cli, "far.sig", GENOMES[0], "frac:k=51")
    assert "taken for the same genome" in cli("import", "db", far).stderr
    assert "no longer has kpartition" in cli("import", "db", other, "--replace").stderr
    assert hashes("db") == hashes("other.sig.db")


def test_a_union_with_an_imported_genome_is_not_taken_for_its_other_part(cli):
    cli("import", "db", exported(cli, "x.sig", GENOMES[0], "bottomk"))
    cli("add", "db", GENOMES[1])
    cli("union", "db", "u", "genome02")
    assert "1 replaced" in cli("union", "db", "u", "genome02", "x", "--replace").stderr
    cli("add", "db", GENOMES[1], "--name", "u", "-m", "mgh", status=1)


def test_replace_gives_an_imported_sketch_its_counts(cli):
    cli("add", "ours", GENOMES[0], "-m", "frac:scaled=9")
    cli("export", "ours", "-o", "x.sketch")
    cli("import", "db", "x.sketch", "--canonical")
    cli("rename", "db", "x", "genome01")
    assert "1 replaced" in cli("add", "db", GENOMES[0], "--replace").stderr
    assert everything("db") == everything("ours")


def test_import_keeps_newer_metadata(cli, whole):
    cli("export", whole, "-o", "all.parquet")
    cli("import", "db", "all.parquet")
    Path("new.csv").write_text("name,host\ngenome06,goat\n")
    cli("annotate", "db", "new.csv")
    for flags, goats in [([], 1), (["--replace"], 0)]:
        cli("import", "db", "all.parquet", *flags)
        assert cli("sql", "db", "FROM metadata").stdout.count("goat") == goats


def test_name_parts_tell_imported_sketches_apart(cli, mash):
    for folder, genome in zip("ab", GENOMES, strict=False):
        Path(folder).mkdir()
        shutil.copy(genome, f"{folder}/contigs.fa")
    output_of(mash, "sketch", "-o", "m", "a/contigs.fa", "b/contigs.fa")
    Path("m.json").write_text(output_of(mash, "info", "-d", "m.msh"))
    assert "a/contigs.fa and b/contigs.fa" in cli("import", "db", "m.json", status=1).stderr
    assert "2 genomes added" in cli("import", "db", "m.json", "--name-parts", 2).stderr


@pytest.mark.parametrize("flag", ["--replace", "--append"])
def test_proteins_never_take_the_place_of_a_genomes_dna(cli, flag):
    cli("add", "db", GENOMES[0])
    write_fasta(Path("genome01.faa"), "MKVLEFIPQ" * 9)
    words = ["genome01.faa", "-m", "exact:alphabet=protein,k=7", flag]
    assert "another alphabet" in cli("add", "db", *words, status=1).stderr


def test_appending_an_imported_genomes_own_file_changes_nothing(cli):
    cli("import", "db", exported(cli, "x.sig", GENOMES[0], "frac:scaled=9"))
    assert "1 already stored" in cli("add", "db", GENOMES[0], "--name", "x", "--append").stderr
    assert hashes("db") == hashes("x.sig.db")
    assert "nothing to append to" in cli("add", "db", GENOMES[0], "--append").stderr
    cli("union", "db", "copy", "genome01")
    assert "count twice" in cli("union", "db", "both", "copy", "genome01").stderr
