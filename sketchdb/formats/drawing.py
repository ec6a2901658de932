"""A tree drawn to scale with box characters, for a terminal."""

from typing import TYPE_CHECKING

from sketchdb.wording import visible

if TYPE_CHECKING:
    from skbio import TreeNode

_LEFT, _RIGHT, _UP, _DOWN = 1, 2, 4, 8
_BOXES = " ───│┘└┴│┐┌┬│┤├┼"  # Indexed by the directions in which a cell has a line.


def draw_tree(tree: "TreeNode", width: int) -> str:
    tips = list(tree.tips())
    labels = [visible(tip.name) for tip in tips]
    depths, levels = {id(tree): 0.0}, {id(tree): 0}
    for node in tree.preorder(include_self=False):
        depths[id(node)] = depths[id(node.parent)] + (node.length or 0)
        levels[id(node)] = levels[id(node.parent)] + 1
    # Every branch gets one cell beyond its length, so that the shape shows where lengths are tiny.
    room = max(10, min(width, 100) - max(map(len, labels)) - max(levels.values()) - 3)
    scale = room / (max(depths.values()) or 1)
    columns = {key: round(depth * scale) + levels[key] for key, depth in depths.items()}
    rows = {id(tip): 2 * number for number, tip in enumerate(tips)}
    grid = [[0] * (max(columns.values()) + 1) for _ in range(2 * len(tips) - 1)]
    for node in tree.postorder():
        if node.is_tip():
            continue
        top, bottom = rows[id(node.children[0])], rows[id(node.children[-1])]
        rows[id(node)], column = (top + bottom) // 2, columns[id(node)]
        for row in range(top, bottom):
            grid[row][column] |= _DOWN
            grid[row + 1][column] |= _UP
        for child in node.children:
            for cell in range(column, columns[id(child)]):
                grid[rows[id(child)]][cell] |= _RIGHT
                grid[rows[id(child)]][cell + 1] |= _LEFT
    lines = ["".join(_BOXES[cell] for cell in row).rstrip() for row in grid]
    for number, label in enumerate(labels):
        lines[2 * number] += f" {label}"
    return "\n".join(lines)
