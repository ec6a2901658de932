"""Trees as Newick text."""

import io
import re
import warnings
from collections import Counter
from typing import TYPE_CHECKING

from sketchdb.errors import InputError
from sketchdb.sequences.streams import read_text

if TYPE_CHECKING:
    from skbio import TreeNode

# An underscore is quoted too: without quotes, the format says that it stands for a space.
_PLAIN = re.compile(r"[A-Za-z0-9.-]+")


def to_newick(tree: "TreeNode") -> str:
    """One line that ends in `;`, with every name kept exactly and any support as a label."""
    texts: dict[int, str] = {}
    for node in tree.postorder():
        below = ",".join(texts.pop(id(child)) for child in node.children)
        support = getattr(node, "support", None)
        label = str(support) if node.name is None and support is not None else node.name
        length = "" if node.length is None else f":{node.length + 0.0:.10g}"
        texts[id(node)] = (f"({below})" if below else "") + _label(label) + length
    return texts[id(tree)] + ";"


def read_newick(path: str) -> "TreeNode":
    """The tree in a file. Underscores stay underscores, since names must match those of files."""
    from skbio import TreeNode
    from skbio.io import NewickFormatError

    text = read_text(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = TreeNode.read(io.StringIO(text), format="newick", convert_underscores=False)
    except NewickFormatError as error:
        raise InputError(path, f"this is not a Newick tree: {error}") from None
    for name, uses in Counter(tip.name or "" for tip in tree.tips()).items():
        if uses > 1:
            raise InputError(path, f"{uses} tips are named {name!r}")
    return tree


def _label(name: str | None) -> str:
    if name is None or _PLAIN.fullmatch(name):
        return name or ""
    return "'" + name.replace("'", "''") + "'"
