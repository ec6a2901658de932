"""Mash's sketches, as `mash info -d` prints them."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from sketchdb.errors import InputError
from sketchdb.exchange.foreign import name_of, sketch_of, understood
from sketchdb.sequences.inputs import printable
from sketchdb.sketches.methods import Method
from sketchdb.store.records import Entry, Genome

_ALPHABETS = {"ACGT": "dna", "ACDEFGHIKLMNPQRSTVWY": "protein"}
_HASH = "MurmurHash3_x64_128"
_TEXT_FIELD = re.compile(r'(?m)^(\t+"(?:name|comment)" : )"(.*)",$')


def holds(method: Method) -> bool:
    return method.algorithm == "bottomk"


def mended(text: str) -> str:
    """Mash does not escape names and comments, and leaves out the comma before its counts."""
    text = _TEXT_FIELD.sub(lambda field: f"{field[1]}{json.dumps(field[2])},", text)
    return re.sub(r'\](\s*"counts")', r"],\1", text)


def read_dump(path: str, dump: Any, name_parts: int) -> Iterator[Entry]:
    with understood(path, "Mash sketch"):
        if int(dump["hashBits"]) != 64:
            raise InputError(
                path,
                f"Mash uses 32-bit hashes at k={dump['kmer']}, and no 64-bit hash can be compared "
                "with them; sketch the sequences with sketchdb, or in Mash with a k above 16",
            )
        if (
            dump["hashType"] != _HASH
            or dump["alphabet"] not in _ALPHABETS
            or dump.get("preserveCase")
        ):
            raise InputError(path, "this sketch has a hash, alphabet or case rule that is not ours")
        method = Method.parse(
            f"bottomk:size={dump['sketchSize']},k={dump['kmer']},seed={dump['hashSeed']},"
            f"canonical={dump['canonical']},alphabet={_ALPHABETS[dump['alphabet']]}"
        )
        for each in dump["sketches"]:
            label, ours = each["name"], dump.get("program") == "sketchdb"
            source = printable(each["comment"] if ours else label)
            name = printable(label) if ours else name_of(label, name_parts)
            genome = Genome(name, source, int(each.get("length", 0)))
            yield Entry(genome, {method: sketch_of(method, each["hashes"], each.get("counts"))})


def write_dump(entries: Iterable[Entry], method: Method, file: BinaryIO) -> None:
    k, seed, canonical, alphabet = method.hashing
    head = {
        "program": "sketchdb",
        "kmer": k,
        "alphabet": next(letters for letters, name in _ALPHABETS.items() if name == alphabet),
        "preserveCase": False,
        "canonical": canonical,
        "sketchSize": method.values["size"],
        "hashType": _HASH,
        "hashBits": 64,
        "hashSeed": seed,
    }
    file.write(json.dumps(head).removesuffix("}").encode() + b', "sketches": [')
    for number, entry in enumerate(entries):
        genome, sketch = entry.genome, entry.sketches[method]
        each = {"name": genome.name, "length": genome.length, "comment": genome.source}
        each["hashes"] = sketch.hashes.tolist()
        if sketch.counted:
            each["counts"] = sketch.counts.tolist()
        file.write(b"," * bool(number) + b"\n" + json.dumps(each).encode())
    file.write(b"\n]}\n")
