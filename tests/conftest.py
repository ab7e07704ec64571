import os
import sys
from pathlib import Path

# Before NumPy loads. On a busy machine, BLAS threads that spin slow small products a hundredfold.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from tests.desktop import need, virtual_screen
from zoomlab.app.graphics import open_graphics
from zoomlab.backends.cpu.renderer import CpuRenderer

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"

# Not even collected elsewhere, since on Linux a skip fails CI.
collect_ignore = [] if sys.platform == "win32" else ["windows"]


@pytest.fixture(autouse=True)
def setup_folder(tmp_path_factory, monkeypatch):
    """Each test has a set-up of its own, and none can reach the user's."""
    folder = tmp_path_factory.getbasetemp() / "set-ups" / os.urandom(6).hex()
    monkeypatch.setenv("ZOOMLAB_CONFIG_DIR", str(folder))
    return folder


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("the public test pictures are not in ../shared/corpus")
    return CORPUS


@pytest.fixture(scope="session")
def xvfb():
    need("Xvfb")
    with virtual_screen() as display:
        yield display


def pytest_sessionfinish(session):
    """CI installs everything, so a skip there means that something went untested."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("ZOOMLAB_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nZOOMLAB_NO_SKIPS is set, and tests were skipped", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="module")
def gl():
    """The real GL renderer. `shot` closes SDL, so it cannot share a module with this."""
    with open_graphics("gl") as graphics:
        yield graphics.renderer


@pytest.fixture(scope="module")
def cpu():
    return CpuRenderer()


@pytest.fixture(params=["gl", "cpu"])
def renderer(request):
    return request.getfixturevalue(request.param)
