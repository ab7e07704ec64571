import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tests.desktop import virtual_screen

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("the public test pictures are not in ../shared/corpus")
    return CORPUS


@pytest.fixture(scope="session")
def xvfb():
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    with virtual_screen() as display:
        yield display


def pytest_sessionfinish(session):
    """CI installs everything, so a skip there means that something went untested."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("ZOOMLAB_NO_SKIPS") and reporter.stats.get("skipped"):
        reporter.write_line("\nZOOMLAB_NO_SKIPS is set, and tests were skipped", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
