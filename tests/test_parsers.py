import bz2
import gzip
import lzma
import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sketchdb import InputError
from sketchdb.sequences.archives import zstd
from sketchdb.sequences.reader import read_chunks, split_records
from sketchdb.sketches.jobs import Pool
from tests import fuzz, twins
from tests.helpers import random_dna, require

SIZES = [1, 2, 3, 7, 63, 64, 65, 129, 1 << 20]
DNA = random_dna(300, seed=1)
FASTA = f">one first\n{DNA[:100]}\n{DNA[100:200]}\n>two\n{DNA[200:]}\n"


def records(path, size=1 << 20):
    chunks = list(read_chunks(str(path), size))
    titles = b"".join(chunk.titles for chunk in chunks).decode("latin-1").split("\n")[:-1]
    sequences = b"".join(chunk.bases.tobytes() for chunk in chunks).decode().split(">")[1:]
    return list(zip(titles, sequences, strict=True))


@pytest.fixture
def parse(tmp_path):
    def run(data, size=1 << 20):
        path = tmp_path / "input"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return records(path, size)

    return run


titles = st.text("abc >@+;|\t", max_size=80)
lines = st.text("ACGT", max_size=200) | st.text("ACGTacgtUuNnRY -.7*", max_size=200)
endings = st.sampled_from(["\n", "\r\n", "\r"])


@given(
    st.lists(st.tuples(titles, st.lists(lines | st.just(";note"), max_size=4)), min_size=1),
    endings,
    st.booleans(),
    st.sampled_from(SIZES),
)
def test_fasta_equals_its_twin(parse, entries, ending, final_newline, size):
    text = ending.join(line for title, body in entries for line in [f">{title}", *body])
    text += ending * final_newline
    assert parse(text, size) == twins.parse_fasta(text)


@given(st.data(), endings, st.sampled_from(SIZES))
def test_fastq_equals_its_twin(parse, data, ending, size):
    out = []
    for title in data.draw(st.lists(titles, min_size=1, max_size=5)):
        bases = data.draw(st.text("ACGTNacgt.", max_size=200))
        scores = data.draw(st.text("@+I!~>", min_size=len(bases), max_size=len(bases)))
        width = data.draw(st.sampled_from([5, 70, 1000]))
        out += [f"@{title}", *(bases[at : at + width] for at in range(0, len(bases), width))]
        out += ["+" + data.draw(st.sampled_from(["", title]))]
        out += [scores[at : at + width] for at in range(0, len(bases), width)]
    text = ending.join(out) + data.draw(st.sampled_from(["", ending, ending * 2]))
    assert parse(text, size) == twins.parse_fastq(text)


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(FASTA.encode()),
        gzip.compress(FASTA[:50].encode()) + gzip.compress(FASTA[50:].encode()),
        bz2.compress(FASTA.encode()),
        lzma.compress(FASTA.encode()),
        FASTA.encode("utf-8-sig"),
        FASTA.encode("utf-16"),
        "Exported genomes\n\n; a comment\n" + FASTA,
        FASTA.replace("\n>two", ">two"),
        FASTA + "\x1a",
    ],
    ids=["gz", "members", "bz2", "xz", "bom", "utf16", "title", "cat", "dos"],
)
def test_other_forms_read_as_the_plain_file(parse, data):
    assert parse(data) == [("one first", DNA[:200]), ("two", DNA[200:])]


@pytest.mark.parametrize("padding", [0, 4, 200_000])
@pytest.mark.parametrize("codec", [gzip, bz2, lzma, zstd])
def test_every_stream_of_an_archive_is_read_or_refused(parse, codec, padding):
    first, second = (codec.compress(part.encode()) for part in (FASTA[:50], FASTA[50:]))
    first += bytes(padding)
    assert parse(first + second + bytes(padding)) == parse(FASTA)
    for damaged in (second[:3], second[:-3], b"!" + second[1:]):
        with pytest.raises(InputError, match=r"cut short|damaged"):
            parse(first + damaged)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"\ntitle\n>a\n{DNA}\n\n{DNA}<br>\n", 6, "'<' cannot be part"),
        (f">a\n{DNA}\n{DNA}\0\n", 3, "byte 0x00"),
        (f">a\n{DNA}\n@read\nACGT\n+\nIIII\n", 3, "'@' cannot be part"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nIIIII\n", 5, "differ in length"),
        ("@a\nACGT\n+\nIII\n@b\nACGT\n+\nIIII\n", 1, "differ in length"),
        ("@a\nACGT\n+\nIIII\nACGT\n", 5, "should start here"),
        ("@a\nACGT\n@b\nACGT\n+\nIIII\n", 3, "'+' line"),
        ("@a\nACGT\n+b\nIIII\n", 1, "another title"),
        ("@a\nACGT\n+\nII I\n", 4, "quality scores"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", 5, "ends inside"),
    ],
)
def test_faults_name_their_line(parse, text, line, cause, ending, size):
    with pytest.raises(InputError) as caught:
        parse(text.replace("\n", ending), size)
    assert caught.value.line == line
    assert cause in caught.value.cause


def test_fastq_specimens(shared):
    folder = shared / "fastq_specimens"
    index = tomllib.loads((folder / "index.toml").read_text())
    for path in (folder / entry["filename"] for entry in index["valid"]):
        assert records(path) == twins.parse_fastq(path.read_text()), path.name
    for entry in index["invalid"]:
        with pytest.raises(InputError, match=entry["filename"] + r", line \d+"):
            records(folder / entry["filename"])


@pytest.mark.parametrize("size", SIZES)
def test_records_split_at_any_buffer_size(tmp_path, size):
    (tmp_path / "in").write_text(FASTA + ">empty\n>two\nAC\n")
    found = [
        (name, b"".join(chunk.bases.tobytes() for chunk in chunks).decode())
        for name, chunks in split_records(read_chunks(str(tmp_path / "in"), size))
    ]
    assert found == [
        ("one", f">{DNA[:200]}"),
        ("two", f">{DNA[200:]}"),
        ("empty", ">"),
        ("two", ">AC"),
    ]


@pytest.mark.parametrize("name", ["test.gbk.gz", "test.embl", "test.gff.gz"])
def test_annotated_files_give_their_sequences(name):
    path = Path("/usr/share/doc/any2fasta/examples") / name
    require(path.exists(), "the Debian package any2fasta-examples")
    text = (
        gzip.decompress(path.read_bytes()) if name.endswith("gz") else path.read_bytes()
    ).decode()
    if "gff" in name:
        wanted = [sequence for _, sequence in twins.parse_fasta(text)]
    else:
        wanted = list(map(twins.clean, re.findall(r"(?ms)^(?:ORIGIN|SQ ).*?\n(.*?)^//", text)))
    assert sum(map(len, wanted)) > 100
    for size in (1000, 1 << 22):
        assert [sequence for _, sequence in records(path, size)] == wanted


GENBANK = (
    "LOCUS       x 8 bp\nDEFINITION  >10 genes\nVERSION     X1.2\nORIGIN\n   1 acgt acgn\n//\n"
)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_annotated_records_and_their_faults(parse, ending, size):
    assert (
        parse(("Title\n" + GENBANK * 2).replace("\n", ending), size) == [("X1.2", "ACGTACGN")] * 2
    )
    for text, line, cause in [
        (GENBANK + GENBANK[:-3], 7, "ends inside"),
        (GENBANK[:-3] + GENBANK, 1, "no '//'"),
        (GENBANK + GENBANK.replace("acgn", "ac<n"), 11, "'<' cannot"),
        (GENBANK + "LOCUS       y\nCONTIG  join()\n//\n", 7, "no sequence"),
        ("##gff-version 3\nx\t.\tgene\n", None, "no sequence"),
    ]:
        with pytest.raises(InputError, match=cause) as caught:
            parse(text.replace("\n", ending), size)
        assert caught.value.line == line


@pytest.mark.parametrize("size", [64, 1 << 22])
def test_nonsense_from_a_damaged_archive_is_blamed_on_the_archive(parse, size):
    data = bytearray(gzip.compress(f">a\n{DNA * 1000}\n".encode(), 0))
    data[100] = ord("<")
    with pytest.raises(InputError, match="gzip file is damaged"):
        parse(bytes(data), size)


def test_a_short_fuzz_agrees_with_its_twin(tmp_path):
    with Pool(1, lambda: None) as pool:
        read = [fuzz.try_one(seed, str(tmp_path / "input"), pool) for seed in [*range(400), 2554]]
    assert 100 < sum(read) < 350
