"""The Identify tab, by mouse and drops."""

import threading

import numpy as np
import pytest
from PIL import Image

from tests.benchmarks.photographs import photograph
from zoomlab.filters.text import filter_text
from zoomlab.view.tools import identifying

IMAGE = Image.fromarray(photograph("skimage/coffee.png")[40:191, 200:403])


@pytest.fixture
def files(tmp_path):
    IMAGE.save(tmp_path / "original.png")
    IMAGE.resize((87, 64), Image.LANCZOS).save(tmp_path / "copy.png")
    return tmp_path / "original.png", tmp_path / "copy.png"


def test_a_dropped_copy_is_named_off_the_windows_thread(app, files, monkeypatch):
    threads, identify = [], identifying.identify

    def watched(*arguments, **options):
        threads.append(threading.current_thread())
        return identify(*arguments, **options)

    monkeypatch.setattr(identifying, "identify", watched)
    app.drop(files[0])
    app.press("shift+d")
    app.drop(files[1])
    assert app.state.view.source.title == "original.png"
    assert len(threads) == 1 and threads[0] is not threading.current_thread()

    app.click(("match", "pillow-lanczos"))
    view = app.state.view
    assert (filter_text(view.comparison.active), view.camera.target) == ("pillow-lanczos", (87, 64))
    assert {slot.title for slot in view.slots} == {"Pillow lanczos", "copy.png"}
    assert (len(threads), app.errors) == (1, [])


def test_the_original_may_come_second(app, files):
    app.drop(files[1])
    app.press("shift+d")
    app.drop(files[0])
    assert app.spot(("match", "pillow-lanczos"))


def test_the_map_shows_where_the_copy_differs(app, files):
    app.drop(files[0])
    retouched = np.array(Image.open(files[1]))
    retouched[10:14, 60:64] ^= 4
    Image.fromarray(retouched).save(files[1])
    sources = app.state.view.source, identifying.Source.open(str(files[1]), 10**6)
    answer = identifying.answer_for(*sources, 10**6, threading.Event())
    lit = np.argwhere(answer.heat[..., :3].any(axis=2))
    assert (*lit.min(axis=0), *lit.max(axis=0), len(lit)) == (10, 60, 13, 63, 16)
