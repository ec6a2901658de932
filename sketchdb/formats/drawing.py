"""A tree drawn to scale with box characters, for a terminal."""

from typing import TYPE_CHECKING

from sketchdb.trees.layout import lay_out
from sketchdb.wording import visible

if TYPE_CHECKING:
    from skbio import TreeNode

_LEFT, _RIGHT, _UP, _DOWN = 1, 2, 4, 8
_BOXES = " ───│┘└┴│┐┌┬│┤├┼"  # Indexed by the directions in which a cell has a line.


def draw_tree(tree: "TreeNode", width: int) -> str:
    places = lay_out(tree)
    labels = [visible(place.name) for place in places if not place.children]
    # Every branch gets one cell beyond its length, so that the shape shows where lengths are tiny.
    levels = max(place.level for place in places)
    room = max(10, min(width, 100) - max(map(len, labels)) - levels - 3)
    scale = room / (max(place.x for place in places) or 1)
    columns = [round(place.x * scale) + place.level for place in places]
    rows = [int(2 * place.y) for place in places]
    grid = [[0] * (max(columns) + 4) for _ in range(2 * len(labels) - 1)]
    for place, column in zip(places, columns, strict=True):
        for child in place.children:
            for row in range(rows[place.children[0]], rows[child]):
                grid[row][column] |= _DOWN
                grid[row + 1][column] |= _UP
            for cell in range(column, columns[child]):
                grid[rows[child]][cell] |= _RIGHT
                grid[rows[child]][cell + 1] |= _LEFT
    lines = ["".join(_BOXES[cell] for cell in row) for row in grid]
    for place, row, column in zip(places, rows, columns, strict=True):
        after = lines[row][column + 1 :]
        text = f" {visible(place.name)}" if not place.children else f"{place.support}"
        if not place.children or (place.support is not None and not after[: len(text)].strip()):
            lines[row] = lines[row][: column + 1] + text + after[len(text) :]
    return "\n".join(line.rstrip() for line in lines)
