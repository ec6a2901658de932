"""A tree or a clustered heat map as SVG, PNG or PDF."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from sketchdb.arrays import Floats
from sketchdb.compare.matrix import Matrix
from sketchdb.compare.measures import MEASURES
from sketchdb.errors import UsageError
from sketchdb.observer import Observer
from sketchdb.trees.layout import lay_out
from sketchdb.wording import visible

if TYPE_CHECKING:
    from skbio import TreeNode

_KINDS = ("svg", "png", "pdf")
_INK, _DOUBT = "#22303c", "#c2410c"
_ROW_INCHES = 0.19
_MOST_INCHES = 190  # PDF readers stop at 200.
_MOST_LABELS = 250
_STYLE: Any = {
    "text.parse_math": False,  # A name with two dollar signs is no formula.
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "sketchdb",
    "pdf.fonttype": 42,
    "font.size": 9,
}


def plot_kind(path: str) -> str:
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in _KINDS:
        raise UsageError(f"{path}: a plot's name must end in .svg, .png or .pdf")
    return kind


def plot_tree(
    tree: "TreeNode", measure: str, confidence: float, kind: str, file: BinaryIO, observer: Observer
) -> None:
    """Branches with less support than `confidence` stand out."""
    places = lay_out(tree)
    tips = sum(not place.children for place in places)
    row = min(_ROW_INCHES, _MOST_INCHES / tips)
    points = 9 * row / _ROW_INCHES
    with _figure(8, 0.6 + row * tips, kind, file, observer) as figure:
        axes = figure.add_axes((0, 0, 1, 1))
        colors = []
        for place in places:
            doubtful = place.support is not None and place.support < round(100 * confidence, 6)
            colors.append(_DOUBT if doubtful else _INK)
            label: dict[str, Any] = {"xy": (place.x, place.y), "textcoords": "offset points"}
            if not place.children:
                axes.annotate(visible(place.name), **label, xytext=(4, 0), va="center", size=points)
            elif place.support is not None:
                label |= {"xytext": (-2, 1), "ha": "right", "va": "bottom", "size": 0.75 * points}
                axes.annotate(str(place.support), **label, color=colors[-1])
        across = np.array([(place.y, place.start, place.x) for place in places])
        axes.hlines(*across.T, colors=colors, linewidth=1)
        forks = [
            (p.x, places[p.children[0]].y, places[p.children[-1]].y) for p in places if p.children
        ]
        axes.vlines(*np.array(forks).T, colors=_INK, linewidth=1, capstyle="projecting")
        axes.set(ylim=(tips, -1), yticks=[], xlabel=f"distance ({measure})")
        axes.spines[["left", "right", "top"]].set_visible(False)


def plot_heat_map(matrix: Matrix, kind: str, file: BinaryIO, observer: Observer) -> None:
    """Rows and columns are ordered by average linkage, with the rows' dendrogram beside them."""
    from matplotlib import colormaps

    is_distance = MEASURES[matrix.measure].is_distance
    if matrix.rows == matrix.columns:
        apart = matrix.values if is_distance else 1 / (1 + matrix.values)
        apart = np.nan_to_num(apart + apart.T, nan=0 if matrix.measure == "kulczynski1" else 2)
        rows = columns = _cluster(apart[np.triu_indices(len(apart), 1)])
    else:
        from scipy.spatial.distance import pdist

        profiles = np.nan_to_num(matrix.values)
        rows, columns = _cluster(pdist(profiles)), _cluster(pdist(profiles.T))
    width, height = (min(30, 2 + 0.14 * len(names)) for names in (matrix.columns, matrix.rows))
    with _figure(width, height, kind, file, observer) as figure:
        axes = figure.add_axes((0, 0, 1, 1))
        # Close relatives are dark, whichever way the measure runs.
        colors = colormaps["YlGnBu_r" if is_distance else "YlGnBu"].with_extremes(bad="#bbbbbb")
        ordered = matrix.values[np.ix_(rows[0], columns[0])]
        image = axes.imshow(ordered, cmap=colors, aspect="auto", interpolation="nearest")
        axes.yaxis.tick_right()
        for axis, names, order in [
            (axes.xaxis, matrix.columns, columns[0]),
            (axes.yaxis, matrix.rows, rows[0]),
        ]:
            shown = [visible(names[number]) for number in order if len(order) <= _MOST_LABELS]
            axis.set_ticks(range(len(shown)), shown, size=8)
        axes.tick_params(length=0)
        axes.tick_params(axis="x", labelrotation=90)
        side = figure.add_axes((-1.05 / width, 0, 1 / width, 1), ylim=axes.get_ylim())
        for xs, ys in rows[1]:
            side.plot(-xs, ys, color=_INK, linewidth=0.7)
        side.set_axis_off()
        bar = figure.add_axes((0, 1 + 0.15 / height, min(1, 3 / width), 0.12 / height))
        figure.colorbar(image, bar, location="top", label=matrix.measure)


def _cluster(condensed: Floats) -> tuple[list[int], list[tuple[Floats, Floats]]]:
    """The order of the leaves, and the dendrogram's lines as heights and positions."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    if not len(condensed):
        return [0], []
    merges = linkage(condensed, "average")
    order = leaves_list(merges).tolist()
    floor = merges[0, 2] - 0.05 * (merges[-1, 2] - merges[0, 2] or 1)
    points = [(floor, float(position)) for position in np.argsort(order)]
    lines = []
    for left, right, height, _ in merges:
        (x1, y1), (x2, y2) = points[int(left)], points[int(right)]
        lines.append((np.array([x1, height, height, x2]), np.array([y1, y1, y2, y2])))
        points.append((height, (y1 + y2) / 2))
    return order, lines


@contextmanager
def _figure(
    width: float, height: float, kind: str, file: BinaryIO, observer: Observer
) -> Iterator[Any]:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), warnings.catch_warnings(record=True, action="always") as caught:
        figure = Figure(figsize=(width, height))
        yield figure
        dpi = min(150, 20_000 / max(width, height))
        figure.savefig(file, format=kind, dpi=dpi, bbox_inches="tight", pad_inches=0.15)
    if kind != "svg" and any("Glyph" in str(warning.message) for warning in caught or []):
        observer.warning("the plot's font lacks some letters of the names; an SVG shows them")
