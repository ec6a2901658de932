"""Feeds damaged files to the parsers. Each must be read alike at any buffer size, or be refused.

Usage: NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(mktemp -d) python -m tests.fuzz [SECONDS]
"""

import bz2
import gzip
import lzma
import random
import sys
import tempfile
import time
from pathlib import Path

from sketchdb import InputError
from sketchdb.sequences.archives import zstd
from sketchdb.sequences.reader import read_chunks
from sketchdb.sketches.jobs import Job, Pool
from sketchdb.sketches.methods import Method
from tests import twins
from tests.helpers import random_dna

DNA = random_dna(200, 1)
SEEDS = [
    f">a b\n{DNA}\n{DNA[:63].lower()}\n;note\n>c\n{DNA[:64]}N{DNA}\n",
    f"@a\n{DNA}\n+\n{'I@+>' * 50}\n@b\n{DNA[:65]}\n{DNA[:5]}\n+b\n{'@' * 65}\n+++++\n",
    f"LOCUS       a 9 bp\nVERSION     a.1\nORIGIN\n        1 {DNA[:70].lower()} acgt\n//\n" * 2,
    f"ID   a; SV 1\nSQ   Sequence 9 BP;\n     {DNA[:70]} acgt   74\n//\n",
    f"##gff-version 3\na\t.\tgene\t1\t9\n##FASTA\n>a\n{DNA}\n",
    f">p\n{'MKVLEFIPQ*' * 20}\n",
]
PIECES = [
    *(bytes([n]) for n in b"\n\r>@+; \t\0\xff\x1aN-/"),
    b"\r\n",
    b"//\n",
    b"ORIGIN\n",
    b"A" * 64,
]
WRAPPERS = [gzip.compress, bz2.compress, lzma.compress, zstd.compress]


def mutated(data, rng):
    for _ in range(rng.choice([0, 1, 1, 2, 8])):
        at, span = rng.randint(0, len(data)), rng.choice([0, 0, 1, 3, 64, len(data)])
        data = data[:at] + rng.choice([b"", rng.randbytes(1), *PIECES]) + data[at + span :]
    return data


def outcome(path, size, protein):
    try:
        chunks = list(read_chunks(path, size, protein=protein))
    except InputError as error:
        return error
    return [b"".join(each.titles for each in chunks), b"".join(bytes(c.bases) for c in chunks)]


def try_one(seed, path, pool):
    """Whether the file was read."""
    rng = random.Random(seed)
    data, protein = mutated(rng.choice(SEEDS).encode(), rng), rng.random() < 0.15
    if rng.random() < 0.2:
        data = mutated(rng.choice(WRAPPERS)(data), rng)
    elif rng.random() < 0.1:
        data = mutated(data.decode("latin-1").encode("utf-16"), rng)
    Path(path).write_bytes(data)
    size = rng.choice([1, 2, 7, 63, 64, 65, 200])
    whole, pieces = outcome(path, 1 << 20, protein), outcome(path, size, protein)
    if isinstance(whole, InputError):
        assert str(pieces) == str(whole), seed
        return False
    assert pieces == whole, seed
    k = rng.choice([1, 8, 16, 21, 33, 70])
    method = Method.parse(f"exact:k={k},alphabet={'protein' if protein else 'dna'}")
    job = pool.run(Job(read_chunks(path, size, protein=protein), [method]))
    records = whole[1].decode().split(">")
    kmers = (
        sum(max(0, len(r) - k + 1) for r in records) if protein else twins.kmers(records, k).total()
    )
    assert job.sketches()[method].counts.sum() == kmers, seed
    return True


def main():
    end, first = time.monotonic() + float(sys.argv[1] if sys.argv[1:] else 600), time.time_ns()
    with tempfile.TemporaryDirectory() as folder, Pool(1, lambda: None) as pool:
        read = []
        while time.monotonic() < end:
            read.append(try_one(first + len(read), f"{folder}/input", pool))
    print(f"{len(read):,} files, of which {sum(read):,} were read and the others refused")


if __name__ == "__main__":
    main()
