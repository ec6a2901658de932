"""Where each node of a tree lies in a picture."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skbio import TreeNode


@dataclass(frozen=True)
class Place:
    """A node's branch runs from `start` to `x`, in units of distance. Tips are at y = 0, 1, 2..."""

    name: str
    support: int | None
    start: float
    x: float
    y: float
    level: int  # The number of branches above it.
    children: list[int]  # Their positions in the list of places.


def lay_out(tree: "TreeNode") -> list[Place]:
    """Children come before their parent."""
    spans = {id(tree): (0.0, 0.0, 0)}
    for node in tree.preorder(include_self=False):
        _, start, level = spans[id(node.parent)]
        spans[id(node)] = start, start + float(node.length or 0), level + 1
    places: list[Place] = []
    positions: dict[int, int] = {}
    tips = 0
    for node in tree.postorder():
        children = [positions[id(child)] for child in node.children]
        y = (places[children[0]].y + places[children[-1]].y) / 2 if children else tips
        tips += not children
        start, x, level = spans[id(node)]
        positions[id(node)] = len(places)
        places.append(Place(node.name or "", node.support, start, x, y, level, children))
    return places
