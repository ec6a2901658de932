import gzip
import os
import shutil
import signal
from pathlib import Path

import duckdb
import pytest

import sketchdb
from sketchdb import InputError, SketchdbError
from sketchdb.sequences.inputs import genome_name
from tests import twins
from tests.helpers import EXAMPLE, SKETCHDB, output_of, random_dna, stored, write_fasta

A, B, C = (random_dna(3000, seed) for seed in range(3))
VIEWS = ["genomes", "methods", "sketches", "hashes ORDER BY ALL", "pairs ORDER BY ALL"]


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("dir/E.coli.K12.fna.gz", "E.coli.K12"),
        ("GCF_000005845.2.FASTA", "GCF_000005845.2"),
        ("GCF_000005845.2", "GCF_000005845.2"),
        ("reads.fq.xz", "reads"),
        (".fa", ".fa"),
        (os.fsdecode(b"caf\xe9.fa"), "caf\\xe9"),
    ],
)
def test_names_come_from_files(path, name):
    assert genome_name(path) == name


def test_built_in_steps_answers_as_built_at_once(tmp_path, db):
    paths, methods = sorted(EXAMPLE.iterdir()), ["mgh:b=20", "frac:scaled=50"]
    db.add(paths, methods)
    for step in [
        lambda steps: steps.add(paths[7:], methods[0]),
        lambda steps: steps.add(write_fasta(tmp_path / "genome03.fa", A)),
        lambda steps: steps.add(write_fasta(tmp_path / "extra.fa", B)),
        lambda steps: steps.add(paths[7:], methods),
        lambda steps: steps.remove("extra"),
        lambda steps: steps.add(paths[::-1], replace=True),
    ]:
        with sketchdb.connect(tmp_path / "steps.duckdb") as steps:
            step(steps)
    with sketchdb.connect(tmp_path / "steps.duckdb", read_only=True) as steps:
        for view in VIEWS:
            assert steps.sql(f"FROM {view}") == db.sql(f"FROM {view}")
        assert sketchdb.to_newick(steps.tree()) == sketchdb.to_newick(db.tree())
        assert steps.sql("SELECT count(*) FROM _hashes") == db.sql("SELECT count(*) FROM _hashes")


def test_the_same_content_is_skipped_in_any_wrapping(db, tmp_path, monkeypatch):
    db.add(write_fasta(tmp_path / "g.fa", A))
    again = tmp_path / "g.fna.gz"
    again.write_bytes(gzip.compress(f">other\r\n{A[:70].lower()}\r\n{A[70:]}".encode()))
    monkeypatch.setattr("sketchdb.sketches.sketcher.sift_hashes", None)
    assert db.add(again) == sketchdb.AddResult(skipped=["g"])


def test_an_untouched_file_is_not_read_again_but_a_disguised_change_is(db, tmp_path, monkeypatch):
    monkeypatch.setattr("sketchdb.sequences.inputs._SETTLED_NS", -(10**9))
    path = write_fasta(tmp_path / "g.fa", A)
    db.add(path)
    with monkeypatch.context() as patch:
        patch.setattr("sketchdb.store.tasks.read_chunks", None)
        assert db.add(path).skipped == ["g"]
    before = path.stat()
    os.utime(write_fasta(path, B), ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(InputError, match="--replace"):
        db.add(path)


def test_other_content_needs_replace_which_renews_every_method(db, tmp_path):
    path = write_fasta(tmp_path / "g.fa", A)
    db.add(path, ["exact", "mgh"])
    write_fasta(path, B)
    with pytest.raises(InputError, match=r"g\.fa: another genome is stored as 'g'"):
        db.add(path, "frac:scaled=2")
    assert stored(db, "exact") == {"g": twins.hashes([A])}
    assert db.add(path, "mgh", replace=True).replaced == ["g"]
    assert stored(db, "exact") == {"g": twins.hashes([B])}
    assert db.sql("FROM sketches").num_rows == 2


def test_new_genomes_get_the_stored_methods_and_old_ones_new_methods(db, tmp_path):
    db.add(write_fasta(tmp_path / "a.fa", A), ["mgh:b=5", "exact"], k=11)
    write_fasta(tmp_path / "b.fa", B)
    assert db.add(tmp_path) == sketchdb.AddResult(added=["b"], skipped=["a"])
    assert stored(db, "exact")["b"] == twins.hashes([B], k=11)
    assert db.add(tmp_path, "bottomk").extended == ["a", "b"]
    assert [each.genomes for each in db.info().methods] == [2, 2, 2]


def test_folders_are_searched_and_other_files_named(db, heard, tmp_path):
    first = write_fasta(tmp_path / "a.fa", A)
    write_fasta(tmp_path / "deep" / "b.FNA", A)
    (tmp_path / "notes.txt").write_text("about")
    (tmp_path / "._a.fa").write_bytes(b"\0\5\26\7")
    (tmp_path / "loop").symlink_to(tmp_path)
    assert db.add([tmp_path, first]).added == ["a", "b"]
    assert f"{tmp_path}: passed over 1 other file: 'notes.txt'" in heard.notes


def test_two_files_of_one_name_are_refused_before_any_work(db, tmp_path):
    paths = [write_fasta(tmp_path / name, A) for name in ("0.fa", "a/contigs.fa", "b/contigs.fa")]
    with pytest.raises(SketchdbError, match=r"a/contigs\.fa and .*b/contigs\.fa"):
        db.add(paths)
    assert db.names() == []


def test_name_pools_files_and_standard_input(cli):
    write_fasta(Path("1.fa"), A)
    Path("list").write_text("# reads\r\n1.fa\r\n\r\n")
    fastq = gzip.compress(f"@r\n{A[:99]}\n+\n{'I' * 99}\n".encode())
    cli("add", "db", "-", "--list", "list", "--name", "pool", "-m", "exact", stdin=fastq)
    with sketchdb.connect("db") as db:
        assert stored(db) == {"pool": twins.hashes([A, A[:99]])}
        assert db.sql("SELECT length, records FROM genomes").to_pylist() == [
            {"length": 3099, "records": 2}
        ]


def test_per_record(db, heard, tmp_path):
    path = write_fasta(tmp_path / "all.fa", A, "ACGT", B)
    assert db.add(path, "exact", per_record=True).added == ["r0", "r2"]
    assert stored(db) == {"r0": twins.hashes([A]), "r2": twins.hashes([B])}
    assert "left out 1 record without a single 21-mer: 'r1'" in heard.warnings[0]
    result = db.add(write_fasta(path, A, C, C), per_record=True, replace=True)
    assert result == sketchdb.AddResult(added=["r1"], replaced=["r2"], skipped=["r0"])


@pytest.mark.parametrize("ending", [">r0\nACGT\n", ">bad\nAC<GT\n", ">\nACGT\n"])
def test_a_fault_leaves_no_record_of_its_file(db, tmp_path, monkeypatch, ending):
    monkeypatch.setattr("sketchdb.store.writer._BATCH_HASHES", 1)
    bad, good = write_fasta(tmp_path / "bad.fa", A, B), write_fasta(tmp_path / "good.fa", C)
    bad.write_text(bad.read_text() + ending)
    result = db.add([bad, good], "exact", per_record=True, keep_going=True)
    assert [failure.source for failure in result.failures] == [str(bad)]
    assert stored(db) == {"r0": twins.hashes([C])}


WHOLE = gzip.compress(f">a\n{random_dna(200_000, 1)}\n".encode())
BAD_FILES = {
    "empty": (b"", "the file is empty"),
    "blank": (b"\n \n", "the file is empty"),
    "html": (b"<!DOCTYPE html>\n<html\n>404</html>", "HTML"),
    "text": (b"Not found\n", "not FASTA or FASTQ"),
    "headless": (f"{A}\n>b\n{B}\n".encode(), "before any '>'"),
    "binary": (bytes(range(256)), "binary"),
    "short": (b">a\nACGTACGT\n>b\nACGTACGTACGTACGT\n", "no 21-mer"),
    "unknown": (b">a\n" + b"N" * 500, "no 21-mer"),
    "protein": (b">p\nMKVLAAGIVGLLLAQPSFAEEITLRVWESDGPE\n", "protein"),
    "truncated": (WHOLE[:-2000], "gzip file is cut short"),
    "checksum": (WHOLE[:-8] + bytes(4) + WHOLE[-4:], "gzip file is damaged"),
    "xz": (b"\xfd7zXZ\x00" + bytes(50), "xz file is damaged"),
    "bzip2": (b"BZh9" + bytes(50), "bzip2 file is damaged"),
    "fastq": (b"@r\nACGT\n+\nII", "line 1: the file ends inside"),
    "missing": (None, "No such file"),
}


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", BAD_FILES)
def test_bad_input_is_one_line_and_earlier_genomes_stay(cli, kind, threads):
    data, cause = BAD_FILES[kind]
    if data is not None:
        Path("bad.fa").write_bytes(data)
    before = [write_fasta(Path("a.fa"), A), write_fasta(Path("b.fa"), B)]
    inputs = [*before, "bad.fa", write_fasta(Path("c.fa"), C)]
    (line,) = cli("add", "db", *inputs, "--threads", threads, "-q", status=1).stderr.splitlines()
    assert line.startswith("error: bad.fa")
    assert cause in line
    assert "2 genomes stored" in line
    with sketchdb.connect("db") as db:
        assert stored(db) == {"a": twins.hashes([A]), "b": twins.hashes([B])}


def test_keep_going_stores_the_rest_and_fails(cli):
    Path("bad.fa").write_text("")
    result = cli("add", "db", "bad.fa", EXAMPLE, "--keep-going", status=1)
    assert "error: bad.fa: the file is empty\n10 genomes added, 1 failed" in result.stderr


def test_failures_hold_on_to_nothing(db, tmp_path):
    (tmp_path / "bad.fa").write_text(">a\nAC<GT\n")
    (failure,) = db.add(tmp_path, keep_going=True).failures
    assert (failure.line, failure.__traceback__, failure.__context__) == (2, None, None)


def test_ctrl_c_in_a_commit_waits_for_it_and_counts_its_genomes(db, monkeypatch):
    from sketchdb.store.writer import Writer

    commit = Writer.commit
    monkeypatch.setattr(Writer, "commit", lambda w: (commit(w), signal.raise_signal(signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt, match="10 genomes stored"):
        db.add(EXAMPLE)
    assert len(db.names()) == 10


def test_new_genomes_without_the_first_method_get_a_warning(db, heard, tmp_path):
    db.add(write_fasta(tmp_path / "a.fa", A), "exact")
    db.add(write_fasta(tmp_path / "b.fa", B), "mgh")
    assert "lack the database's first method, exact" in heard.warnings[0]


def test_a_failed_write_leaves_no_part_of_a_genome(db, tmp_path, monkeypatch):
    from sketchdb.store import writer

    db.add(write_fasta(tmp_path / "a.fa", A), "exact")
    insert = writer.insert

    def fill_disk(connection, table, *rows):
        if table == "_gaps":
            raise duckdb.IOException("No space left on device")
        insert(connection, table, *rows)

    monkeypatch.setattr(writer, "insert", fill_disk)
    with pytest.raises(sketchdb.StoreError, match="No space left"):
        db.add([write_fasta(tmp_path / "a.fa", B), write_fasta(tmp_path / "c.fa", C)], replace=True)
    assert db.names() == ["a"]
    assert stored(db) == {"a": twins.hashes([A])}


def test_an_empty_sketch_is_stored_with_a_warning(db, heard, tmp_path):
    db.add(write_fasta(tmp_path / "tiny.fa", A[:30]), "frac:scaled=1000000")
    assert db.sql("SELECT size FROM sketches").column(0).to_pylist() == [0]
    assert "kept no hash of 'tiny'" in heard.warnings[0]


def test_remove_takes_all_or_nothing(cli, example_db):
    shutil.copy(example_db, "db")
    assert "did you mean 'genome02'" in cli("remove", "db", "genome01", "genom02", status=1).stderr
    assert "2 genomes removed; db holds 8" in cli("remove", "db", "genome01", "genome02").stderr


def test_name_parts_tell_files_of_one_name_apart(cli):
    for folder, text in [("a", A), ("b", A)]:
        write_fasta(Path("runs", folder, "assembly", "contigs.fa"), text)
    Path("contigs.fa").symlink_to("runs/a/assembly/contigs.fa")
    assert "3 genomes added" in cli("add", "linked", "runs", "contigs.fa", "--name-parts", 3).stderr
    assert "--name-parts 3" in cli("add", "db", "runs", status=1).stderr
    tree = cli("tree", "runs", "--name-parts", 3).stdout
    assert twins.newick_names(tree) == ["a/assembly/contigs", "b/assembly/contigs"]


def test_a_folder_gives_each_genome_once_from_its_plainest_file(db, heard, tmp_path):
    genbank = f"LOCUS       x\nORIGIN\n{B}\n//\n"
    files = {
        "a.gbk": genbank,
        "a.faa": ">p\nMKV",
        "b.gbk": genbank,
        "b.gff": "",
        "genes.gff": "##gff",
    }
    for name, text in (files | {"a.fna": f">a\n{A}", "c.gff": f"##gff\n##FASTA\n>c\n{C}"}).items():
        (tmp_path / name).write_text(text)
    db.add(tmp_path, "exact")
    assert stored(db) == {
        name: twins.hashes([text]) for name, text in zip("abc", [A, B, C], strict=True)
    }
    assert heard.notes[0].endswith("4 other files: 'a.faa', 'a.gbk', 'b.gff', 'genes.gff'")


def test_process_substitution(tmp_path):
    genome = EXAMPLE / "genome01.fasta"
    script = f"{SKETCHDB} dist <(gzip < {genome}) {genome} --format pairs"
    assert output_of("bash", "-c", script).endswith("\tgenome01\t10000\t10000\t10000\t0.0\n")
