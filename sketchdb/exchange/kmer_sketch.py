"""The text files of kmer-sketch, the MaxGeomHash authors' program. Each holds one sketch."""

import re
from typing import BinaryIO
from urllib.parse import unquote

from sketchdb.errors import InputError, UsageError
from sketchdb.exchange.foreign import scaled_for, sketch_of, understood
from sketchdb.sequences.inputs import genome_name, printable
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.records import Entry, Genome

_NAMES = {"bottomk": "BottomK", "frac": "FracMinHash", "mgh": "MaxGeom", "amgh": "AlphaMaxGeom"}
_HASH = "MurmurHash3_x64_128_low64"
_SUFFIXES = re.compile(rf"(?i)(?<=.)(\.({'|'.join(_NAMES)}))?\.(sketch|txt)(\.gz)?$")


def holds(method: Method) -> bool:
    plain = method.values.get("gamma", 1) == 1 and method.hashing.alphabet == "dna"
    return method.algorithm in _NAMES and plain


def read_sketch(path: str, text: str, canonical: bool | None, name_parts: int) -> Entry:
    if canonical is None:
        raise UsageError(
            f"{path}: kmer-sketch does not record whether k-mers were canonical; give --canonical, "
            "or --no-canonical, which is its default"
        )
    head = dict(re.findall(r"(?m)^# ([\w.]+)=(\S+)", text))
    rows = [line.split(",") for line in text.splitlines() if line.strip() and line[0] != "#"]
    with understood(path, "kmer-sketch file"):
        if not text.endswith("\n"):
            raise ValueError("its last line has no end")
        if head["hash_function"] != _HASH or head.get("params.w", "64") != "64":
            raise InputError(path, "this sketch has a hash function or width that is not ours")
        hashing = f"k={head['kmer_size']},seed={head['hash_seed']},canonical={canonical}"
        method = Method.parse(f"{_spec(path, head)},{hashing}")
        if method.scheme.buckets.keeps_largest:
            sketch = sketch_of(method, [int(row[1]) for row in rows], [int(row[3]) for row in rows])
        else:
            sketch = sketch_of(method, [int(value) for (value,) in rows], None)
    name = genome_name(_SUFFIXES.sub("", path), name_parts)
    return Entry(Genome(unquote(name), printable(path)), {method: sketch})


def file_name(genome: str, method: Method) -> str:
    escaped = re.sub(r"^\.|[%/\\\x00-\x1f]", lambda found: f"%{ord(found[0]):02X}", genome)
    if genome_name(escaped) != escaped:
        escaped = escaped.replace(".", "%2E")
    return f"{escaped}.{method.algorithm}.sketch"


def write_sketch(method: Method, sketch: Sketch, file: BinaryIO) -> None:
    values, hashes = method.values, sketch.hashes.tolist()
    parameters = {
        "bottomk": {"k": values.get("size")},
        "frac": {
            "scale": 1 / (method.scheme.scaled or 1),
            "threshold": method.scheme.buckets.high[-1],
        },
        "mgh": {"b": values.get("b"), "w": 64},
        "amgh": {"alpha": values.get("alpha"), "w": 64},
    }[method.algorithm]
    lines = [
        "# sketch_version=1",
        f"# algo={_NAMES[method.algorithm]}",
        f"# kmer_size={values['k']}",
        f"# hash_seed={values['seed']}",
        f"# hash_function={_HASH}",
        *(f"# params.{name}={value}" for name, value in parameters.items()),
    ]
    if method.scheme.buckets.keeps_largest:
        lines.append("# fields: bucket_index,h,hprime,freq")
        for value, times in zip(hashes, sketch.counts.tolist(), strict=True):
            bits = max(1, value.bit_length())
            lines.append(f"{65 - bits},{value},{value % (1 << bits - 1)},{times}")
    else:
        lines += ["# fields: hash", *map(str, hashes)]
    file.write("".join(f"{line}\n" for line in lines).encode())


def _spec(path: str, head: dict[str, str]) -> str:
    match head["algo"]:
        case "BottomK":
            return f"bottomk:size={head['params.k']}"
        case "FracMinHash":
            return f"frac:scaled={scaled_for(int(head['params.threshold']))}"
        case "MaxGeom":
            return f"mgh:b={head.get('params.k') or head['params.b']}"
        case "AlphaMaxGeom":
            return f"amgh:alpha={head['params.alpha']}"
    raise InputError(path, f"kmer-sketch's {head['algo']} uses hash functions that are not ours")
