"""The command that gives a database's genomes one more method."""

import os
import shlex

from sketchdb.sequences.inputs import genome_name, has_sequence_suffix

_MOST_PATHS = 30


def add_command(database: str, sources: dict[str, str], method: str) -> str:
    """`sources` has each genome's file. Where those do not tell, the command says FILES."""
    start, end = f"sketchdb add {shlex.quote(database)}", f"-m {method}"
    paths = list(dict.fromkeys(sources.values()))
    named_by_file = all(genome_name(source) == name for name, source in sources.items())
    if not all(map(os.path.isfile, paths)) or not (named_by_file or len(paths) < len(sources)):
        return f"{start} FILES {end}"
    end += "" if named_by_file else " --per-record"
    folder = os.path.dirname(paths[0]) or "."
    entries = [
        entry for entry in os.scandir(folder) if entry.is_dir() or has_sequence_suffix(entry.name)
    ]
    if {os.path.normpath(entry.path) for entry in entries} == set(map(os.path.normpath, paths)):
        paths = [folder]
    if len(paths) <= _MOST_PATHS:
        return f"{start} {shlex.join(paths)} {end}"
    query = f"sketchdb sql {shlex.quote(database)} 'SELECT DISTINCT source FROM genomes'"
    return f"{query} | tail -n +2 | {start} --list - {end}"
