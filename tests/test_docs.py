"""The manual's examples run, and it covers the whole public surface."""

import inspect
import os
import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

import sketchdb
from sketchdb.compare.measures import MEASURES
from sketchdb.sketches.algorithms import ALGORITHMS
from sketchdb_cli.main import app
from tests.helpers import ROOT, SKETCHDB, output_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = get_command(app).commands


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


def examples(text, language):
    return "".join(re.findall(rf"(?s)```{language}\n(.*?)```", text))


@pytest.fixture
def checkout(cli):
    Path("data").symlink_to(ROOT / "data")


@pytest.mark.parametrize(
    "path", [p for p in PAGES if "```sh" in p.read_text()], ids=lambda p: p.name
)
def test_shell_examples_run(cli, checkout, path):
    for line in filter(None, examples(path.read_text(), "sh").splitlines()):
        program, *words = shlex.split(line, comments=True)
        assert program == "sketchdb"
        cli(*words)


def test_python_examples_run(checkout, capsys):
    exec(examples(page("python"), "python"), {})
    assert "genome06" in capsys.readouterr().out


def test_every_query_of_the_cookbook_has_an_answer(cli, checkout):
    cli(*shlex.split(examples(page("cookbook"), "sh"))[1:])
    queries = examples(page("cookbook"), "sql").strip().rstrip(";").split(";")
    assert len(queries) >= 12
    with sketchdb.connect("genomes.duckdb", read_only=True) as db:
        for query in queries:
            rows = db.sql(query).to_pylist()
            assert rows, query
            assert all(None not in row.values() for row in rows), query


def test_every_view_and_macro_is_documented(example_db):
    query = (
        "SELECT view_name FROM duckdb_views() WHERE NOT internal "
        "UNION SELECT function_name FROM duckdb_functions() WHERE NOT internal"
    )
    with sketchdb.connect(example_db, read_only=True) as db:
        public = [name for name in db.sql(query).column(0).to_pylist() if name[0] != "_"]
    assert len(public) > 20
    assert [name for name in public if f"`{name}" not in page("sql")] == []


def test_the_tutorial_runs(cli, bacteria, viruses):
    script = examples(page("tutorial"), "bash")
    path = f"{Path(SKETCHDB).parent}:{os.environ['PATH']}"
    printed = output_of("bash", "-euo", "pipefail", "-c", script, env=os.environ | {"PATH": path})
    for line in examples(page("tutorial"), "text").splitlines():
        assert " ".join(line.split()) in " ".join(printed.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_has_help_and_docs(name):
    text, command = page("commands"), COMMANDS[name]
    assert command.help
    assert f"sketchdb {name} " in text
    for parameter in command.params:
        assert parameter.help
        if parameter.param_type_name == "option":
            assert any(re.search(rf"`{flag}\b", text) for flag in parameter.opts), parameter.opts


def test_the_api_methods_and_measures_are_documented():
    for name in sketchdb.__all__:
        assert getattr(sketchdb, name)
        assert f"`{name}" in page("python")
    methods = [
        getattr(sketchdb.Database, name) for name in dir(sketchdb.Database) if name[0] != "_"
    ]
    for function in [
        sketchdb.connect,
        sketchdb.simulate,
        sketchdb.compact,
        sketchdb.plan,
        *methods,
    ]:
        listed = re.search(rf"\| `{function.__name__}\((.*?)\)`", page("python"))[1]
        names = [name for name in inspect.signature(function).parameters if name != "self"]
        assert re.findall(r"(?<![=\w])\w+", listed) == names
    assert all(f"`{name}" in page("methods") for name in [*MEASURES, *ALGORITHMS])


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", path.read_text()):
        linked = path.parent / target if target else path
        assert linked.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
