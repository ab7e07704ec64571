import pytest

from tests.app.driver import driving
from tests.frames import state_of
from tests.reference import noise
from zoomlab.app.graphics import open_graphics
from zoomlab.backends import desktop


@pytest.fixture(scope="module", params=["gl", "cpu"])
def graphics(request):
    desktop.prepare(hidden=True)  # so that, with no display, the window opens off screen
    with open_graphics(request.param, (640, 480)) as graphics:
        yield graphics


@pytest.fixture
def app(graphics, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = state_of(noise(120, 160), [], 8, overlays=True, save_dir=tmp_path / "shots")
    with driving(graphics, state) as driver:
        yield driver
