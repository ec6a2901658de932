"""The command, installed away from the checkout. It borrows our dependencies."""

import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.helpers import EXAMPLE, ROOT, SKETCHDB, output_of

PIP = [sys.executable, "-m", "pip", "--quiet"]


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_copy_works(tmp_path, way):
    source, home = tmp_path / "source", tmp_path / "venv"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*.egg-info")
    )
    if way == "wheel":
        output_of(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
            output_of("git", *author, *words, cwd=source)
        package = f"git+{source.as_uri()}"
    venv.create(home)
    output_of(*PIP, "--python", home / "bin" / "python", "install", "--no-deps", package)
    shutil.rmtree(source)
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def sql_files(folder):
        return {path.relative_to(folder) for path in Path(folder).rglob("*.sql")}

    assert sql_files(packages / "sketchdb_sql") == sql_files(ROOT / "sql")
    command = home / "bin" / "sketchdb"
    output_of(command, "add", "db", EXAMPLE, cwd=tmp_path)
    assert output_of(command, "tree", "db", cwd=tmp_path) == output_of(SKETCHDB, "tree", EXAMPLE)
