"""A whole job in the real window, without a key: which of two results is nearest the original?"""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

from tests.cli.running import ZOOMLAB
from tests.desktop import managed_desktop, need, running, wait_for
from zoomlab.core.geometry import Rect
from zoomlab.pictures.load import load_picture

pytestmark = pytest.mark.real_window
_SECONDS = 90


class Mouse:
    def __init__(self, desktop, report):
        self.desktop, self._report = desktop, report

    def seen(self, condition=lambda seen: True, what="rest"):
        """What the window shows, once it is at rest and this holds."""

        def look():
            seen = json.loads(self._report.read_text()) if self._report.exists() else None
            return seen and seen["is_at_rest"] and condition(seen) and seen

        return wait_for(look, what, _SECONDS)

    def place(self, name):
        return Rect(*self.seen(lambda seen: name in seen["spots"], name)["spots"][name])

    def click(self, *names):
        for name in names:
            at = [int(value) for value in self.place(name).middle]
            self.desktop.point(*at, "mousedown", 1)
            self.seen(lambda seen: seen["is_held"], "the press")
            self.desktop.do("mouseup", 1)
            if name != "Quit":
                self.seen(lambda seen: not seen["is_held"], "the release")

    def find(self, title):
        """In the search, which lists every action until something is typed."""
        self.seen(lambda seen: "message" not in seen["spots"], "a message to leave the keys")
        self.click("Search Ctrl+K")
        self.scroll_to(title, "listing")
        self.click(title)

    def scroll_to(self, name, area):
        while Rect(*self.seen()["spots"].get(name, (0, 0, 0, 0))).h < 12:
            before = self.seen()["spots"]
            self.desktop.point(*map(int, self.place(area).middle), "click", 5)
            self.seen(lambda seen, before=before: seen["spots"] != before, f"a scroll to {name}")


@contextmanager
def started(desktop, folder, *arguments):
    report = folder / "report.json"
    report.unlink(missing_ok=True)
    command = [sys.executable, Path(__file__).with_name("telling_main.py"), report, *arguments]
    env = {**desktop.env, "ZOOMLAB_CONFIG_DIR": str(folder / "settings")}
    with running(command, cwd=folder / "photos", env=env, stderr=subprocess.PIPE) as process:
        mouse = Mouse(desktop, report)
        yield mouse
        mouse.find("Quit")
        assert (process.communicate(timeout=_SECONDS)[1], process.returncode) == (b"", 0)


def keep_for_a_look(desktop, name):
    if folder := os.environ.get("ZOOMLAB_TEST_SCREENS"):
        Image.fromarray(desktop.screen()).save(Path(folder, f"{name}.png"), compress_level=1)


@pytest.mark.parametrize("size", [(640, 480), (3840, 2160)], ids=["640x480", "4K"])
def test_find_the_nearest_result_save_a_figure_and_come_back(tmp_path, size):
    need("Xvfb", "openbox", "xdotool", "xwininfo")
    (folder := tmp_path / "photos").mkdir()
    photo = Image.fromarray(load_picture("sample:flower").pixels).crop((760, 480, 1000, 660))
    photo.save(folder / "photo.png")
    photo.filter(ImageFilter.GaussianBlur(2)).save(folder / "blurred.png")
    photo.save(folder / "compressed.jpg", quality=90)

    with managed_desktop(f"{size[0] + 100}x{size[1] + 100}") as desktop:
        with started(desktop, tmp_path, "--size", "{}x{}".format(*size)) as mouse:
            assert "toast tour offer" in mouse.seen()["spots"]
            mouse.click("Open", "place Current folder", "photo.png")
            mouse.find("Score the filters against the original")
            mouse.click("Add a file", "blurred.png", "Add a file", "compressed.jpg")
            ranked = {
                name: mouse.place(f"score {name}").y for name in ("blurred.png", "compressed.jpg")
            }
            assert min(ranked, key=ranked.get) == "compressed.jpg"

            mouse.click("score compressed.jpg", "1:1")
            pane, pixels = (
                mouse.place("pane single"),
                np.asarray(Image.open(folder / "compressed.jpg")),
            )
            shown = desktop.screen()[pane.y : pane.bottom, : pane.w].copy()
            x, y = (pane.w - 240) // 2, (pane.h - 180) // 2
            assert np.array_equal(shown[y : y + 180, x : x + 240], pixels)
            shown[y : y + 180, x : x + 240] = shown[0, 0]
            assert (shown == shown[0, 0]).all(), "something lies over the picture"

            mouse.click("All filters…", "box 2", "Close", "Fit", "Grid")
            left = mouse.seen()
            assert "GL linear" not in left["listed"]
            mouse.click("Save", "Save")
            figure = wait_for(
                lambda: next(folder.glob("photo_grid*.png"), None), "the figure", _SECONDS
            )
            mouse.seen()
            keep_for_a_look(desktop, f"figure {size[0]}")
            blurred, screen = mouse.place(f"pane {len(left['panes']) - 2}"), desktop.screen()
            with Image.open(figure) as frame:
                assert "--with blurred.png --with compressed.jpg" in frame.text["zoomlab:command"]
                top, pixels = mouse.place("dock").bottom, np.asarray(frame)[..., :3]
            # The blurred result's pane, and its caption with the score.
            part = np.s_[len(pixels) // 2 :, blurred.x : blurred.right]
            starts = range(top, top + 30)
            assert any(
                np.array_equal(screen[y : y + len(pixels)][part], pixels[part]) for y in starts
            )

        with started(desktop, tmp_path) as mouse:
            seen = mouse.seen()
            assert desktop.geometry()[2:] == size
            assert seen["listed"] == left["listed"][:-2]
            assert "compare" in seen["spots"] and "toast tour offer" not in seen["spots"]
            assert "toast reopen" in seen["spots"]
            mouse.click("Open", "place Recent")
            assert {"photo.png", "blurred.png", "compressed.jpg"} <= set(mouse.seen()["spots"])
            keep_for_a_look(desktop, f"recent {size[0]}")
            mouse.click("Close")
            mouse.find("Back to the view of last time")
            assert mouse.seen()["panes"] == left["panes"]


def test_a_folder_that_was_handed_on_opens_as_a_lesson(tmp_path):
    need("Xvfb", "openbox", "xdotool", "xwininfo")
    (folder := tmp_path / "photos" / "lesson").mkdir(parents=True)
    Image.radial_gradient("L").save(photo := tmp_path / "photo.png")
    for name in ("nearest", "bell"):
        command = [*ZOOMLAB, "shot", photo, "-k", name, "--size", "300x200", "--renderer", "cpu"]
        subprocess.run([*command, "--title", name, "-o", folder / f"{name}.png"], check=True)
    photo.rename(folder / "a picture.png")

    with managed_desktop("800x600") as desktop, started(desktop, tmp_path, "reopen", "lesson") as m:
        assert m.seen()["panes"] == ["Bell"]
        m.click("lesson right")
        assert m.seen()["panes"] == ["Nearest"]
        m.click("Leave Esc")
