"""Imports point against the flow of data, as the table in docs/architecture.md has it."""

import ast
import re

from tests.helpers import ROOT

LAYERS = re.findall(r"\| `sketchdb/(\w+)`", (ROOT / "docs" / "architecture.md").read_text())
MODULES = [path for path in (ROOT / "sketchdb").rglob("*.py") if path.name != "__init__.py"]


def layer(parts):
    return LAYERS.index(parts[0]) if parts and parts[0] in LAYERS else -1


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((start + alias.name).split(".") for alias in node.names)


def test_every_package_is_in_the_table():
    assert {path.parent.name for path in MODULES} == {"sketchdb", *LAYERS}


def test_imports_point_one_way():
    wrong = [
        (path.name, ".".join(name))
        for path in MODULES
        for name in imports(path)
        if name[0] in ("sketchdb_cli", "cli", "typer")
        or (name[0] == "sketchdb" and layer(name[1:]) > layer([path.parent.name]))
    ]
    assert wrong == []


def test_every_sql_file_is_used():
    sources = [*MODULES, *(ROOT / "sql").rglob("*.sql")]
    text = " ".join(path.read_text() for path in sources)
    for path in (ROOT / "sql").rglob("*.sql"):
        name = path.relative_to(ROOT / "sql").with_suffix("").as_posix()
        assert re.search(rf'["{{/\']{name.removeprefix("estimators/")}["}}\']', text), name
