"""sourmash's signatures: JSON, or a zip of them with a manifest."""

import csv
import gzip
import hashlib
import io
import json
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from sketchdb.errors import InputError
from sketchdb.exchange.foreign import scaled_for, sketch_of, understood
from sketchdb.sequences.inputs import genome_name, printable
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.records import Entry, Genome

_MANIFEST = "SOURMASH-MANIFEST.csv"
_MEMBER = re.compile(r"(?:^|/)[^./][^/]*\.sig(\.gz)?(_\d+)?$")
_COLUMNS = (
    "internal_location,md5,md5short,ksize,moltype,num,scaled,n_hashes,with_abundance,name,filename"
)
_KIND = "sourmash signature"


def holds(method: Method) -> bool:
    stranded = method.hashing.alphabet == "dna" and not method.hashing.canonical
    return method.algorithm in ("bottomk", "frac", "exact") and not stranded


def read_signatures(path: str, signatures: Any, name_parts: int) -> Iterator[Entry]:
    with understood(path, _KIND):
        for signature in signatures if isinstance(signatures, list) else [signatures]:
            if signature.get("hash_function", "0.murmur64") != "0.murmur64":
                raise InputError(
                    path, f"the hash function {signature['hash_function']} is not ours"
                )
            for each in signature["signatures"]:
                method = _method(path, each)
                sketch = sketch_of(method, each["mins"], each.get("abundances"))
                if each.get("md5sum") not in (None, md5 := _md5(each["ksize"], sketch)):
                    raise ValueError("its md5 sum does not match its hashes")
                source = signature.get("filename") or ""
                by_file = genome_name(source, name_parts) if source not in ("", "-") else md5[:8]
                name = signature.get("name") or by_file
                yield Entry(Genome(printable(name), printable(source or path)), {method: sketch})


def read_zip(path: str, name_parts: int) -> Iterator[Entry]:
    try:
        with zipfile.ZipFile(path) as archive, understood(path, _KIND):
            members = [name for name in archive.namelist() if _MEMBER.search(name)]
            if _MANIFEST in archive.namelist():
                rows = io.StringIO(archive.read(_MANIFEST).decode().partition("\n")[2], newline="")
                listed = dict.fromkeys(row["internal_location"] for row in csv.DictReader(rows))
                if lost := listed.keys() - set(archive.namelist()):
                    raise ValueError(f"its manifest lists {min(lost)}, which it lacks")
                members = list(listed)
            if not members:
                raise InputError(path, "this zip archive holds no sourmash signatures")
            for member in members:
                data = archive.read(member)
                text = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
                yield from read_signatures(path, json.loads(text), name_parts)
    except (zipfile.BadZipFile, gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(path, f"the zip archive is damaged or cut short ({error})") from None


def write_signatures(entries: Iterable[Entry], file: BinaryIO) -> None:
    file.write(b"[")
    for number, signature in enumerate(_signatures(entries)):
        file.write(b"," * bool(number) + json.dumps(signature, separators=(",", ":")).encode())
    file.write(b"]\n")


def write_zip(entries: Iterable[Entry], file: BinaryIO) -> None:
    manifest = io.StringIO()
    manifest.write(f"# SOURMASH-MANIFEST-VERSION: 1.0\n{_COLUMNS}\r\n")
    uses: Counter[str] = Counter()
    with zipfile.ZipFile(file, "w") as archive:
        for signature in _signatures(entries):
            (each,) = signature["signatures"]
            md5, protein = each["md5sum"], each["molecule"] == "protein"
            member = f"signatures/{md5}{f'_{uses[md5]}' if uses[md5] else ''}.sig.gz"
            uses[md5] += 1
            text = json.dumps([signature], separators=(",", ":")).encode()
            archive.writestr(zipfile.ZipInfo(member), gzip.compress(text, 1, mtime=0))
            k, scaled = each["ksize"] // (3 if protein else 1), each["max_hash"]
            sizes = each["num"], scaled and scaled_for(scaled), len(each["mins"])
            names = signature["name"], signature["filename"]
            counted = int("abundances" in each)
            row = [member, md5, md5[:8], k, each["molecule"], *sizes, counted, *names]
            csv.writer(manifest).writerow(row)
        archive.writestr(zipfile.ZipInfo(_MANIFEST), manifest.getvalue())


def _method(path: str, each: Any) -> Method:
    molecule = each.get("molecule", "dna").lower()
    if molecule not in ("dna", "protein"):
        raise InputError(path, f"the alphabet {molecule} is not supported; dna and protein are")
    k = each["ksize"] // (3 if molecule == "protein" else 1)  # It counts bases even for protein.
    ceiling = each.get("max_hash")
    kind = f"frac:scaled={scaled_for(ceiling)}" if ceiling else f"bottomk:size={each['num']}"
    return Method.parse(f"{kind},k={k},seed={each['seed']},alphabet={molecule}")


def _signatures(entries: Iterable[Entry]) -> Iterator[dict[str, Any]]:
    for entry in entries:
        for method, sketch in entry.sketches.items():
            protein, scheme = method.hashing.alphabet == "protein", method.scheme
            ksize = method.hashing.k * (3 if protein else 1)
            each = {
                "num": method.values.get("size", 0),
                "ksize": ksize,
                "seed": method.hashing.seed,
                "max_hash": int(scheme.buckets.high[-1]) if scheme.scaled else 0,
                "mins": sketch.hashes.tolist(),
                "md5sum": _md5(ksize, sketch),
                **({"abundances": sketch.counts.tolist()} if sketch.counted else {}),
                "molecule": "protein" if protein else "DNA",
            }
            yield {
                "class": "sourmash_signature",
                "email": "",
                "hash_function": "0.murmur64",
                "filename": entry.genome.source,
                "name": entry.genome.name,
                "license": "CC0",
                "signatures": [each],
                "version": 0.4,
            }


def _md5(ksize: int, sketch: Sketch) -> str:
    text = "".join(map(str, [ksize, *sketch.hashes.tolist()]))
    return hashlib.md5(text.encode(), usedforsecurity=False).hexdigest()
