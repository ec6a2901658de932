"""Tells a file of sketches by its content, and reads it."""

import json
import os
import re
import shlex
from collections.abc import Iterable, Iterator

from sketchdb.errors import InputError, UsageError
from sketchdb.exchange import kmer_sketch, mash, sourmash
from sketchdb.exchange.foreign import understood
from sketchdb.sequences.streams import HEAD_SIZE, label, read_blocks
from sketchdb.store.records import Entry

_SUFFIX = re.compile(r"(?i)^[^.].*\.(sig|json|sketch|zip|parquet|msh)(\.gz)?$")


def sketch_files(paths: Iterable[str]) -> list[str]:
    """A folder stands for the files in it that are named like sketches."""
    found = []
    for path in paths:
        if not os.path.isdir(path):
            found.append(path)
        elif names := sorted(filter(_SUFFIX.match, os.listdir(path))):
            found += [os.path.join(path, name) for name in names]
        else:
            raise InputError(
                path, "the folder holds no .sig, .zip, .json, .sketch or .parquet files"
            )
    if not found:
        raise UsageError("no files to import were given")
    return found


def read_entries(path: str, canonical: bool | None, name_parts: int) -> Iterator[Entry]:
    found = False
    for entry in _read(path, canonical, name_parts):
        found = True
        yield entry
    if not found:
        raise InputError(label(path), "the file holds no sketches")


def _read(path: str, canonical: bool | None, name_parts: int) -> Iterable[Entry]:
    source, blocks = label(path), read_blocks(path, HEAD_SIZE, lambda _: None)
    head = next(blocks, b"")
    if head.startswith((b"PK", b"PAR1")):
        blocks.close()
        if not os.path.isfile(path):
            raise InputError(source, "zip and Parquet cannot be read from a pipe; save it first")
        if head.startswith(b"PK"):
            return sourmash.read_zip(path, name_parts)
        from sketchdb.exchange.parquet import read_parquet

        return read_parquet(path)
    if not head.strip():
        raise InputError(source, "the file is empty")
    if head[8:12] == b"DUCK":
        raise InputError(source, "this is a database; use `sketchdb merge`")
    if b"\0" in head[:8]:
        command = f"mash info -d {shlex.quote(path)} > {shlex.quote(path + '.json')}"
        raise InputError(source, f"a binary .msh file has to be converted first: {command}")
    if not head.lstrip().startswith((b"[", b"{", b"# sketch_version")):
        hint = "; use `sketchdb add` for sequences" * head.startswith((b">", b"@"))
        kinds = "sourmash, Mash, kmer-sketch or sketchdb's Parquet"
        raise InputError(source, f"this is no file of sketches by {kinds}{hint}")
    text = b"".join([head, *blocks]).decode(errors="surrogateescape")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.lstrip().startswith("#"):
        return [kmer_sketch.read_sketch(source, text.lstrip(), canonical, name_parts)]
    is_mash = b'"hashType"' in head[:1000]
    with understood(source, "JSON"):
        content = json.loads(mash.mended(text) if is_mash else text)
    return (mash.read_dump if is_mash else sourmash.read_signatures)(source, content, name_parts)
