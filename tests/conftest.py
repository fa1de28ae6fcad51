import json
import os

import pytest
from hypothesis import HealthCheck, settings

from gaitcore.cli import main
from gaitcore.workspace import Store, Workspace
from tests.postgres import throwaway_server
from tests.support import require
from validation._data import reference_data

settings.register_profile(
    "seeded", derandomize=True, max_examples=30, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The tests must never open the developer's own workspace.
os.environ.pop("GAITCORE_DATABASE_URL", None)
os.environ.pop("GAITCORE_DATA_DIR", None)


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings."""
    folder = reference_data()
    require(folder.is_dir(), f"no public recordings at {folder}; set GAITCORE_REFERENCE_DATA")
    return folder


@pytest.fixture(scope="session")
def postgres():
    """A throwaway PostgreSQL server."""
    with throwaway_server() as server:
        yield server


def pytest_generate_tests(metafunc):
    """The workspace's and hosting's tests run on both databases."""
    if "store" in metafunc.fixturenames and metafunc.definition.path.parent.name in ("workspace", "hosting"):
        metafunc.parametrize("database", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture
def database(request):
    """The URL of an empty PostgreSQL database, or None for SQLite."""
    if getattr(request, "param", "sqlite") == "postgresql":
        return request.getfixturevalue("postgres").new_database()
    return None


@pytest.fixture
def store(tmp_path, database):
    opened = Store(tmp_path / "data", database)
    yield opened
    opened.close()


@pytest.fixture
def workspace(store):
    return Workspace(store)


class Outcome:
    def __init__(self, code, out, err):
        self.code, self.out, self.err = code, out, err

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys):
    """Runs `gaitcore` in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code, *capsys.readouterr())

    return run
