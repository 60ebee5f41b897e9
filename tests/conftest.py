import io
import os
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from seirlab.cli.main import main

_HOME = tempfile.TemporaryDirectory()
os.environ["SEIRLAB_HOME"] = _HOME.name

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# These start first, so that the workers end together on short files.
SLOWEST = (
    "tests/browser/",
    "tests/test_install.py",
    "tests/callbacks/test_jobs.py",
    "tests/data/reading/",
    "tests/data/storage/",
    "tests/models/fitting/",
    "tests/models/solvers/",
    "tests/workflows/test_first_fit.py",
    "tests/components/pages/test_screen.py",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(SLOWEST))


@pytest.fixture(scope="session")
def checks():
    """Published files that cannot be bundled."""
    folder = os.environ.get("SEIRLAB_CHECKS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set SEIRLAB_CHECKS to the folder of outside files to run this")
    return Path(folder)


@pytest.fixture
def seirlab():
    """Runs the command in this process, and returns its exit code and what it printed."""

    def run(*arguments):
        out, err, code = io.StringIO(), io.StringIO(), 0
        with redirect_stdout(out), redirect_stderr(err):
            try:
                main([str(argument) for argument in arguments])
            except SystemExit as stop:
                code = stop.code
        return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())

    return run
