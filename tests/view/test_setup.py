"""The remembered set-up. `setup_1/` holds version 1, which must open for good: never edit it."""

import json
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.cli.running import zoomlab
from tests.desktop import wait_for
from tests.frames import state_of
from tests.reference import noise
from zoomlab.app.setup_saver import SetupSaver
from zoomlab.core.jobs import Jobs
from zoomlab.filters.text import filter_text, parse_filter
from zoomlab.scenes.lesson import LessonScene
from zoomlab.view.actions import shortlist
from zoomlab.view.actions.shortlist import toggle_listed
from zoomlab.view.hotkeys import ACTIONS
from zoomlab.view.storage.setup import note_recent, restore
from zoomlab.view.storage.setup_file import read_setup, setup_path, update_setup
from zoomlab.view.tour import TOUR

VERSION_1 = Path(__file__).with_name("setup_1") / "setup.json"


class Start:
    """What a window does with the set-up, from its start to its end."""

    def __init__(self, *filters):
        self.state, path = state_of(noise(8, 8), filters, overlays=True), setup_path()
        setup, self.notices = read_setup(path)
        asked = {"shortlist"} if filters else set()
        self.notices += restore(self.state, setup or {}, asked, lambda _: None)
        self.is_first, self._saver = (
            setup is None,
            SetupSaver(path, self.state, setup or {}, None, Jobs()),
        )

    @property
    def listed(self):
        return [filter_text(filter) for filter in self.state.view.comparison.shortlist]

    def toggle(self, text):
        toggle_listed(self.state, parse_filter(text))

    def keep(self, text, name):
        shortlist.keep(self.state, parse_filter(text), name)

    def wait_for_save(self):
        self._saver.update(1, None)
        wait_for(lambda: self._saver._jobs.poll() or not self._saver._is_writing, "the save")

    def quit(self):
        return self._saver.close((800, 600))


def stored():
    return json.loads(setup_path().read_text("utf-8"))


@pytest.fixture
def version_1(setup_folder):
    setup_folder.mkdir(parents=True)
    shutil.copy(VERSION_1, setup_folder)


def test_version_1_opens_whole(version_1):
    start = Start()
    view, session = start.state.view, start.state.session
    assert start.listed == ["nearest", "lanczos3:light=linear", "cubic:b=0.2,c=0.4"]
    assert view.slot_of(view.comparison.shortlist[2]).title == "Crème"
    assert filter_text(session.kept["Soft"]) == "bell:blur=1.5"
    assert (view.workspace.is_folded, [panel.name for panel in view.panels]) == (
        True,
        ["plot", "tuning"],
    )
    assert session.recent == ["/photos/harbour.jpg", "/photos/result.png"]
    assert (
        view.comparison.active in view.comparison.shortlist
        and view.comparison.other in view.comparison.shortlist
    )


def test_a_filter_whose_file_has_gone_is_named_and_stays(version_1):
    start = Start()
    assert len(start.notices) == 1 and "mine.glsl" in start.notices[0]
    start.toggle("nearest")
    start.keep("bspline:blur=2", "Softer")
    assert start.quit() == []
    assert "/gone/mine.glsl:blur=0.9" in stored()["shortlist"]
    assert "nearest" not in stored()["shortlist"]
    assert list(stored()["kept"]) == ["Crème", "Soft", "Lost", "Softer"]


def test_it_comes_back_as_it_was_left(tmp_path):
    first = Start()
    first.toggle("bell")
    first.keep("cubic:b=0.1,c=0.7", "Mine")
    ACTIONS["inspector"](first.state)
    ACTIONS["minimap"](first.state)
    note_recent(first.state, str(tmp_path / "caf\udce9.png"))
    first.quit()
    second = Start()
    assert (first.is_first, second.is_first, stored()["size"]) == (True, False, [800, 600])
    now, before = second.state.view, first.state.view
    assert (now.comparison.shortlist, now.panels) == (before.comparison.shortlist, before.panels)
    assert now.comparison.names == before.comparison.names
    assert second.state.session.recent == [str(tmp_path / "caf\udce9.png")]


def test_a_shortlist_from_flags_or_the_tour_is_not_remembered(version_1):
    before = stored()["shortlist"]
    start = Start("box", "hann")
    assert start.listed == ["box", "hann"]
    start.quit()
    start = Start()
    LessonScene(start.state, TOUR, 20).enter()
    start.quit()
    assert stored()["shortlist"] == before


def test_two_windows_both_keep_their_changes(version_1, tmp_path):
    one, two = Start(), Start()
    one.keep("box:blur=2", "Mine")
    one.toggle("nearest")
    shortlist.forget(one.state, parse_filter("bell:blur=1.5"))
    two.keep("hann:blur=2", "Mine")
    for start, name in ((one, "a.png"), (two, "b.png")):
        note_recent(start.state, str(tmp_path / name))
        start.quit()
    setup = stored()
    assert {"box:blur=2", "hann:blur=2"} <= set(setup["shortlist"]) & set(setup["kept"].values())
    assert "nearest" not in setup["shortlist"] and "Soft" not in setup["kept"]
    assert [Path(path).name for path in setup["recent"][:3]] == ["b.png", "a.png", "harbour.jpg"]


def test_writers_at_the_same_moment_lose_nothing():
    def add(number):
        update_setup(setup_path(), lambda setup: setup | {f"key {number}": number})

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(24)))
    assert len(stored()) == 25


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (b"", "damaged"),
        (VERSION_1.read_bytes()[:200], "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b"[]", "damaged"),
        (b'{"version": 2, "shortlist": {"new": true}}', "newer"),
    ],
    ids=range(6),
)
def test_a_damaged_or_newer_file_is_set_aside(setup_folder, data, why):
    setup_folder.mkdir(parents=True)
    for number in (1, 2):
        setup_path().write_bytes(data)
        start, aside = Start(), setup_folder / f"setup.{why}-{number}.json"
        start.quit()
        assert (aside.read_bytes(), stored()["version"]) == (data, 1)
        assert why in start.notices[0] and str(aside) in start.notices[0]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [(b'"nearest",', b'"nearest"', 5), (b"Cr\\u00e8me", b"Cr\xe8me", 10), (b"true", b"True", 15)],
)
def test_broken_json_is_named_by_its_line(version_1, setup_folder, old, new, line):
    setup_path().write_bytes(data := VERSION_1.read_bytes().replace(old, new))
    start = Start()
    start.quit()
    assert f"(line {line}" in start.notices[0]
    assert (setup_folder / "setup.damaged-1.json").read_bytes() == data


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("900,", "1000.0,", "size"),
        ("900,", "0,", "size"),
        ('"version": 1', '"version": "1"', "version"),
        ('"nearest",', '"nearest", 3,', "shortlist[1]"),
        ('"/gone/mine.glsl"', "null", "kept.Lost"),
        ("true", '"yes"', "dock.folded"),
        ('"recent": [', '"recent": 3, "other": [', "recent"),
        ('"files": [', '"files": [{},', "last.files[0]"),
    ],
)
def test_one_bad_value_is_named_and_the_rest_is_kept(version_1, setup_folder, old, new, key):
    setup_path().write_text(text := VERSION_1.read_text().replace(old, new))
    start = Start()
    assert f": {key} must be " in start.notices[0]
    assert start.listed == ["nearest", "lanczos3:light=linear", "cubic:b=0.2,c=0.4"]
    assert list(start.state.session.kept) == ["Crème", "Soft"]
    start.quit()
    assert (setup_folder / "setup.damaged-1.json").read_text() == text
    assert (read_setup(setup_path())[1], stored()["kept"]["Soft"]) == ([], "bell:blur=1.5")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_notepad_saves_it(version_1, encoding):
    plain = read_setup(setup_path())
    setup_path().write_text(VERSION_1.read_text(), encoding, newline="\r\n")
    assert read_setup(setup_path()) == plain


@pytest.mark.parametrize("keeps_another", [False, True])
def test_changes_wait_until_the_file_can_be_written(setup_folder, keeps_another):
    start = Start()
    setup_folder.parent.mkdir(parents=True, exist_ok=True)
    setup_folder.touch()  # A file is in the folder's way.
    start.keep("box:blur=2", "First")
    start.toggle("nearest")
    start.wait_for_save()
    assert "annot save the set-up" in start.state.session.toasts.shown[-1].text
    setup_folder.unlink()
    if keeps_another:
        start.keep("hann:blur=2", "Second")
    start.wait_for_save()
    assert list(stored()["kept"]) == ["First", "Second"][: 1 + keeps_another]
    assert stored()["shortlist"] == start.listed
    assert start.quit() == []


def test_a_filter_that_could_never_be_saved_is_printed(setup_folder):
    start = Start()
    setup_folder.parent.mkdir(parents=True, exist_ok=True)
    setup_folder.touch()
    start.keep("box:blur=2", "First")
    start.wait_for_save()
    assert start.quit() == ["these filters were kept, but could not be saved: First is box:blur=2"]


def test_keys_of_a_later_release_are_kept():
    update_setup(setup_path(), lambda _: {"later": [1], "dock": {"panels": ["unheard of"]}})
    start = Start()
    start.toggle("bell")
    assert (start.notices, start.quit(), stored()["later"]) == ([], [], [1])


def test_a_folder_that_cannot_be_made_is_one_notice(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ZOOMLAB_CONFIG_DIR", str(tmp_path / "file" / "below"))
    (notice,) = Start().quit()
    assert notice.startswith("cannot save the set-up")


@pytest.mark.parametrize(
    ("platform", "variables", "folder"),
    [
        ("linux", {}, "home/.config"),
        ("linux", {"XDG_CONFIG_HOME": "xdg"}, "xdg"),
        ("darwin", {}, "home/Library/Application Support"),
        ("win32", {"APPDATA": "roaming"}, "roaming"),
    ],
)
def test_the_platforms_settings_folder(tmp_path, monkeypatch, platform, variables, folder):
    for name in ("ZOOMLAB_CONFIG_DIR", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    for name, value in {"HOME": "home", "USERPROFILE": "home", **variables}.items():
        monkeypatch.setenv(name, str(tmp_path / value))
    monkeypatch.setattr(sys, "platform", platform)
    assert setup_path() == tmp_path / folder / "zoomlab" / "setup.json"


@pytest.mark.parametrize("words", ["shot -o a.png", "record -o a.gif --seconds 0.1"])
def test_shot_and_record_never_look_at_it(setup_folder, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    setup_folder.mkdir(parents=True)
    setup_path().write_text("damaged, so that reading it would move it")
    assert zoomlab(*words.split(), "sample:sprite", "--size", "8x8", "--renderer", "cpu")[0] == 0
    assert list(setup_folder.iterdir()) == [setup_path()]
