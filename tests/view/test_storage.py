"""Any view survives being stored: as JSON, as a command, and in the set-up."""

import json
import shlex
import shutil
from dataclasses import fields, replace
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cli.running import saved, zoomlab
from tests.reference import noise
from zoomlab.analysis.degrade import AUTO, Degradation
from zoomlab.analysis.scores import CHANNELS, RANKING
from zoomlab.cli.shot import offscreen
from zoomlab.filters.text import filter_label, parse_filter
from zoomlab.view.hotkeys import ACTIONS
from zoomlab.view.motions import MOTIONS
from zoomlab.view.options import read_options
from zoomlab.view.panels import PANELS
from zoomlab.view.scenes import SCENES
from zoomlab.view.slot import ORIGINAL, Fixed
from zoomlab.view.source import Source
from zoomlab.view.state import State
from zoomlab.view.storage.files import KnownFiles
from zoomlab.view.storage.format_2 import view_from_json, view_to_json
from zoomlab.view.storage.frames import SavedFrame, last_view_entry, open_last_view
from zoomlab.view.view import RECORDS, SETTINGS, View

LIMIT = 10**8
FILES = Path(__file__).parents[1] / "cli" / "format_1"
PICTURE, ADDED = (Source.open(str(FILES / name), LIMIT) for name in ("picture.png", "result.png"))


def maybe(values):
    return st.none() | values


def several(values, least=0):
    return st.lists(values, min_size=least, max_size=3, unique=True).map(tuple)


def pairs(values):
    return st.tuples(values, values)


FILTERS = (
    st.sampled_from(["nearest", "jinc:lobes=2", "xbr", "nearest:times=3+bell:light=linear"])
    | st.floats(0, 1).map("cubic:b={!r},c=0.5".format)
).map(parse_filter)
FIXED = st.sampled_from([ORIGINAL, Fixed(ADDED.location)])
SOME_PANELS, SIZES = several(st.sampled_from(PANELS)), pairs(st.integers(1, 10**6))
SWITCHES = "aligned tile tint_mips active_is_right peeking overlays is_folded shows_controls"
FIELDS = {
    **dict.fromkeys([*SWITCHES.split(), "plays_clip", "tour", "explains"], st.booleans()),
    **dict.fromkeys(["active", "other", "reduce"], FILTERS),
    **dict.fromkeys(["active_fixed", "other_fixed"], maybe(FIXED)),
    **dict.fromkeys(["panels", "opened", "hidden"], SOME_PANELS),
    **dict.fromkeys(["title", "caption", "hint"], st.text(st.characters(), max_size=8)),
    **dict.fromkeys(["divider", "phase"], st.floats(0, 1)),
    "zoom": maybe(pairs(st.floats(1 / 1024, 256))),
    "center": maybe(pairs(st.floats(-1e9, 1e9))),
    "target": maybe(SIZES),
    "cells": maybe(SIZES),
    "rotate": st.floats(-3600, 3600),
    "tilt": st.floats(0, 85),
    "exposure": st.floats(-32, 32),
    "shortlist": several(FILTERS, 1),
    "recent": maybe(FILTERS),
    "added": st.just((ADDED,)),
    "names": several(st.tuples(FILTERS | FIXED, st.text(max_size=8))),
    "by": st.sampled_from(RANKING),
    "degrade": st.just(AUTO) | st.builds(Degradation, st.floats(0, 9), jpeg=st.integers(0, 100)),
    "match": st.sampled_from(["time", "frame"]),
    "shrink": maybe(st.integers(2, 64)),
    "scene": st.sampled_from(SCENES),
    "columns": maybe(st.integers(1, 64)),
    "gain": maybe(st.floats(1, 256)),
    "size": SIZES,
    "background": maybe(st.tuples(*[st.integers(0, 255)] * 4)),
    "style": st.sampled_from(["captioned", "overlaid"]),
    "ui_scale": maybe(st.floats(0.5, 8)),
    "tuned_stage": st.integers(1, 12),
    "inspected": maybe(pairs(st.integers(0, 10**4))),
    "inspected_spot": maybe(pairs(st.integers(-(10**4), 10**4))),
    "profile": maybe(st.tuples(st.floats(0, 9), *[st.floats(10, 18)] * 3)),
    "channel": st.sampled_from(CHANNELS),
    "frame_ms": maybe(st.floats(0, 1e9)),
    "frame": st.just(0),
    "motion": maybe(st.sampled_from(MOTIONS)),
}


def test_the_random_views_have_every_field_and_no_name_is_used_twice():
    assert sorted(FIELDS) == sorted(each.name for record in RECORDS for each in fields(record))
    assert list(SETTINGS) == [each.name for each in fields(View)][1:]


@given(st.fixed_dictionaries(FIELDS))
def test_any_view_survives_json(values):
    view = View(PICTURE).with_settings(values)
    paths = [PICTURE.location, ADDED.location]
    data = json.loads(json.dumps(view_to_json(view, {}), allow_nan=False))
    again, unknown = view_from_json(data, KnownFiles(paths), LIMIT)
    assert [each.location for each in (again.source, *again.comparison.added)] == paths
    assert (replace(again, source=PICTURE).with_settings({"added": (ADDED,)}), unknown) == (
        view,
        [],
    )


def window_state(**options):
    options = read_options({"overlays": True, "renderer": "cpu", **options})
    return State.of(Source.open("a.png", LIMIT), options)


@pytest.fixture
def pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(noise(18, 24), "a.png")
    saved(noise(18, 24, seed=1), "b.png")


def reopens(state, cpu, name="frame.png"):
    """Whether the saved frame comes back, from its view and from its command."""
    snapshot = offscreen(state, cpu)(state.view)
    snapshot.save(Path(name), overwrite=False)
    view, _, notices = SavedFrame.read(name).open()
    command = shlex.split(snapshot.metadata["zoomlab:command"])[1:]
    again = offscreen(State(view, state.preferences), cpu)(view)
    return notices == [] and np.array_equal(again.pixels, snapshot.pixels), command


@pytest.mark.parametrize("seed", range(12))
def test_whatever_the_window_saves_reopens(seed, cpu, pictures):
    chance = Random(seed)
    state = window_state(size="300x200", ui_scale=0.5, added="b.png", shrink=2, labels="Mine")
    # The Identify tab searches for seconds.
    for name in chance.choices(sorted(ACTIONS.keys() - {"identify"}), k=25):
        ACTIONS[name](state)
        state.advance(chance.choice([0.05, 1]))
    state.view = state.view.with_settings({"overlays": seed % 3 == 0})
    is_same, command = reopens(state, cpu)
    assert is_same
    assert zoomlab(*command).status == 0


def test_a_zoom_made_a_target_reopens_however_large(cpu, pictures):
    saved(np.zeros((1512, 2268), np.uint8), "a.png")
    state = window_state(size="40x30", zoom=12, overlays=False)
    ACTIONS["target"](state)
    state.advance(1)
    assert state.view.camera.target == (27216, 18144)
    assert reopens(state, cpu)[0]


def test_a_file_that_was_written_after_it_was_opened_does_not_pass_for_it(cpu, pictures):
    state = window_state(size="40x30", overlays=False)
    saved(noise(9, 9), "a.png")
    offscreen(state, cpu)(state.view).save(Path("frame.png"), overwrite=False)
    (notice,) = SavedFrame.read("frame.png").open().notices
    assert "a.png is not the file" in notice


def test_the_last_view_comes_back_from_any_folder(pictures, monkeypatch):
    Path("theirs").mkdir()
    shutil.copy("b.png", "theirs/a.png")
    state = window_state(added="theirs/a.png", scene="split", zoom=3, shortlist="bell")
    entry, here = json.loads(json.dumps(last_view_entry(state.view))), Path.cwd()
    monkeypatch.chdir(here.parent)
    view = open_last_view(entry, LIMIT).view
    assert [slot.source.location for slot in view.slots] == [
        str(here / "a.png"),
        str(here / "theirs" / "a.png"),
    ]
    assert (view.camera, filter_label(view.comparison.active)) == (state.view.camera, "bell")


def test_the_last_view_of_a_set_up_from_0_2_comes_back(tmp_path):
    entry = json.loads((Path(__file__).with_name("setup_1") / "setup.json").read_bytes())["last"]
    entry["files"] = [str(saved(noise(18, 24), tmp_path / Path(f).name)) for f in entry["files"]]
    view = open_last_view(entry, LIMIT).view
    assert [slot.title for slot in view.slots] == ["Nearest", "Bell", "result.png"]
    assert (view.source.title, view.camera.zoom) == ("harbour.jpg", (4, 4))
    assert view.camera.center == (10, 10)
