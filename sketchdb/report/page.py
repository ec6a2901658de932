"""The HTML report: one file, which loads nothing else."""

import base64
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib.resources import files
from typing import TYPE_CHECKING

import numpy as np

from sketchdb.compare.matrix import Matrix
from sketchdb.formats.metadata import Metadata
from sketchdb.formats.newick import to_newick
from sketchdb.trees.auto import AutoTree
from sketchdb.trees.layout import lay_out

if TYPE_CHECKING:
    from skbio import TreeNode


@dataclass(frozen=True)
class Report:
    title: str
    facts: Sequence[str]
    tree: "TreeNode"
    matrix: Matrix
    confidence: float
    auto: AutoTree | None
    summary: Sequence[str]
    warnings: Sequence[str]
    metadata: Metadata
    color_by: str | None


def render(report: Report) -> str:
    """All text from users travels as JSON, and the script puts it into text nodes only."""
    places = lay_out(report.tree)
    names = [place.name for place in places if not place.children]
    rows = {name: row for row, name in enumerate(report.matrix.rows)}
    order = [rows[name] for name in names]
    triangle = report.matrix.values[np.ix_(order, order)][np.tril_indices(len(order), -1)]
    auto = report.auto
    data = {
        "title": report.title,
        "facts": list(report.facts),
        "summary": list(report.summary),
        "warnings": list(report.warnings),
        "measure": report.matrix.measure,
        "confidence": round(100 * report.confidence, 6),
        "places": [asdict(place) for place in places],
        "newick": to_newick(report.tree),
        "triangle": base64.b64encode(triangle.astype("<f4").tobytes()).decode(),
        "metadata": [list(report.metadata.get(name, {}).items()) for name in names],
        "colorBy": report.color_by,
        "rounds": [asdict(each) for each in auto.rounds] if auto else [],
    }
    folder = files("sketchdb.report")
    page, style, script = (
        folder.joinpath(f"page.{suffix}").read_text(encoding="utf-8")
        for suffix in ("html", "css", "js")
    )
    page = page.replace("/* style */", style).replace("/* script */", script)
    return page.replace("/* data */", json.dumps(data, allow_nan=False).replace("<", "\\u003c"))
