"""A folder of simulated genomes, with their true tree."""

import math
import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sketchdb.arrays import Bytes
from sketchdb.errors import InputError, SketchdbError, UsageError
from sketchdb.formats.newick import read_newick, to_newick
from sketchdb.observer import Observer
from sketchdb.sequences.inputs import PathLike
from sketchdb.simulation.evolution import evolve, random_tree

if TYPE_CHECKING:
    from skbio import TreeNode

TREE_FILE = "tree.nwk"

_LETTERS = np.frombuffer(b"ACGT", np.uint8)
_LINE = 80


def simulate(
    folder: PathLike,
    *,
    genomes: int = 12,
    length: int = 100_000,
    branch_length: float = 0.005,
    indels: float = 0.1,
    tree: PathLike | None = None,
    seed: int = 1,
    observer: Observer | None = None,
) -> "TreeNode":
    """Write one FASTA file for each tip of a tree, and the tree as `tree.nwk`. Returns the tree.

    The tree is read from the Newick file `tree`, or else drawn with `genomes` tips and a mean
    `branch_length`, in substitutions per site. There are `indels` insertions and deletions for
    each substitution. The folder must be new or empty.
    """
    for what, value, least in [
        ("the number of genomes", genomes, 2),
        ("the length", length, 1),
        ("the branch length", branch_length, 0),
        ("the share of indels", indels, 0),
        ("the seed", seed, 0),
    ]:
        if not least <= value < math.inf:
            raise UsageError(f"{what} must be at least {least}, not {value}")
    rng = np.random.default_rng(seed)
    true_tree = (
        random_tree(genomes, branch_length, rng) if tree is None else _given(os.fspath(tree))
    )
    target = Path(folder)
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise SketchdbError(f"{target}: this exists already; name a new or empty folder")
    target.mkdir(parents=True, exist_ok=True)
    tips = true_tree.count(tips=True)
    for done, (name, bases) in enumerate(evolve(true_tree, length, indels, rng), 1):
        _write_fasta(target / f"{name}.fasta", name, bases)
        (observer or Observer()).progress("simulating", done, tips)
    (target / TREE_FILE).write_text(to_newick(true_tree) + "\n", encoding="utf-8")
    return true_tree


def _given(path: str) -> "TreeNode":
    tree = read_newick(path)
    names = [tip.name or "" for tip in tree.tips()]
    if len(names) < 2:
        raise InputError(path, "the tree needs at least two tips")
    for name in names:
        if not name or name.startswith(".") or "/" in name or not name.isprintable():
            raise InputError(path, f"the tip name {name!r} cannot be a file's name")
    for node in tree.traverse(include_self=False):
        if node.length is None or not 0 <= node.length < math.inf:
            raise InputError(path, "every branch needs a length of 0 or more")
    return tree


def _write_fasta(path: Path, name: str, bases: Bytes) -> None:
    # "x" stops two names that differ only in case from sharing a file, where case is ignored.
    with path.open("xb") as file:
        file.write(f">{name}\n".encode())
        file.write(fasta_lines(bases))


def fasta_lines(bases: Bytes) -> bytes:
    text = _LETTERS[bases].tobytes()
    return b"".join(text[at : at + _LINE] + b"\n" for at in range(0, len(text), _LINE))
