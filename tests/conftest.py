import gzip
import json
import lzma
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

import sketchdb
from sketchdb_cli.main import app
from tests.helpers import EXAMPLE, ROOT, Recorder, heed_ctrl_c, output_of, require

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")
heed_ctrl_c()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in an empty folder, and checks its status."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0, stdin=None):
        result = CliRunner().invoke(app, list(map(str, words)), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return run


@pytest.fixture
def heard():
    return Recorder()


@pytest.fixture
def db(heard):
    with sketchdb.connect(observer=heard) as database:
        yield database


@pytest.fixture(scope="session")
def example_db(tmp_path_factory):
    """The example genomes by every method. Tests only read it."""
    path = tmp_path_factory.mktemp("example") / "example.duckdb"
    with sketchdb.connect(path) as database:
        database.add(EXAMPLE, ["bottomk:size=1000", "frac:scaled=20", "mgh", "amgh", "exact"])
    return path


def _program(name, package):
    path = shutil.which(name) or shutil.which(name, path=Path(sys.executable).parent)
    require(path, f"the program {name} ({package})")
    return path


@pytest.fixture(scope="session")
def mash():
    return _program("mash", "Debian package mash")


@pytest.fixture(scope="session")
def quicktree():
    return _program("quicktree", "Debian package quicktree")


@pytest.fixture(scope="session")
def sourmash():
    return _program("sourmash", "PyPI package sourmash")


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared" / "data"
    require(folder.is_dir(), "the reference data in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def fish(shared):
    return sorted((shared / "fish_mito" / "genomes").iterdir())


@pytest.fixture(scope="session")
def bacteria():
    """Twenty complete genomes of five species, as Debian ships them: gzip and xz."""
    docs = Path("/usr/share/doc")
    paths = [*docs.glob("ragout/examples/*/references/*.gz"), *docs.glob("kleborate/*/data/*.xz")]
    require(len(paths) == 20, "the Debian packages ragout-examples and kleborate-examples")
    return sorted(paths)


@pytest.fixture(scope="session")
def plain_bacteria(bacteria, tmp_path_factory):
    """The same, uncompressed: Mash does not read xz."""
    folder = tmp_path_factory.mktemp("bacteria")
    for path in bacteria:
        codec = gzip if path.suffix == ".gz" else lzma
        (folder / path.stem).write_bytes(codec.decompress(path.read_bytes()))
    return sorted(folder.iterdir())


@pytest.fixture(scope="session")
def reads():
    path = Path("/usr/share/doc/gasic/examples/reads/SRR059298_subset.fastq.gz")
    require(path.exists(), "the Debian package gasic-examples")
    return path


CLIENT = """
import json, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[1] != ":memory:")
results = []
for query in sys.argv[2:]:
    try:
        results.append(connection.execute(query).fetchall())
    except duckdb.Error as error:
        results.append(str(error))
assert "sketchdb" not in sys.modules
print(json.dumps([duckdb.__version__, *results]))
"""


@pytest.fixture(params=["current", "1.4"])
def client(request):
    """Runs queries in a DuckDB that has never heard of sketchdb."""
    environment = dict(os.environ)
    if request.param == "1.4":
        folder = Path(sys.prefix) / "old-duckdb"
        require(folder.is_dir(), "DuckDB 1.4, which `make test` installs")
        environment["PYTHONPATH"] = str(folder)

    def run(path, *queries):
        output = output_of(sys.executable, "-c", CLIENT, path, *queries, env=environment)
        version, *results = json.loads(output)
        assert version.startswith("1.4.") == (request.param == "1.4")
        return results

    return run


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def viruses(reads):
    return sorted((reads.parent.parent / "genomes").iterdir())
