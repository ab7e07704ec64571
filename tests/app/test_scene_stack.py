"""The scene state machine, by the keys and clicks of the viewer: modes, dialogs and the tour."""

import pygame
import pytest

from tests.app.driver import driving
from tests.frames import panel_names, state_of
from tests.reference import noise
from zoomlab.filters.text import filter_text
from zoomlab.scenes.stack import MODES, PICTURE_SCENES, Scene, transitions
from zoomlab.view.scenes import SCENES
from zoomlab.view.tour import TOUR

pytestmark = pytest.mark.parametrize("graphics", ["cpu"], indirect=True)
CAPTIONS = [step.view().figure.caption for step in TOUR.steps]


def modes(app):
    return {name for name, is_on in MODES.items() if is_on(app.state)}


def test_each_picture_scene_has_what_draws_it(graphics):
    assert set(PICTURE_SCENES) == set(SCENES)


def test_a_scene_gets_its_calls_in_order(app):
    calls = []

    class Noting(Scene):
        def enter(self):
            calls.append("enter")

        def handle(self, event):
            calls.append(event.chord)
            return event.chord == "g"

        def update(self, seconds):
            calls.append("update")

        def draw(self, frame):
            calls.append("draw")

        def leave(self):
            calls.append("leave")

    app.viewer.stack.push(Noting())
    app.key("g")
    app.tick()
    app.press("escape")
    assert calls == ["enter", "g", "update", "draw", "escape", "leave"]
    assert app.state.view.comparison.scene.name == "single"


@pytest.mark.parametrize("chords", ["g t h", "t g l", "x c i", "t d u"])
def test_esc_undoes_the_newest_mode_first(app, chords):
    before = []
    for chord in chords.split():
        before.append(modes(app))
        app.press(chord)
        assert modes(app) != before[-1]
    while before:
        app.press("escape")
        assert modes(app) == before.pop()
    assert panel_names(app.state) == ["plot", "minimap"]


def test_esc_pops_every_scene_that_an_action_pushes_and_leaves_the_view(app):
    app.press("g")
    own = app.state.view
    for action in transitions():
        app.viewer.perform(action)
        app.tick()
        assert app.viewer.stack.dialog or app.state.session.own_view, action
        app.press("escape")
        view = app.state.view
        assert not (app.viewer.stack.dialog or app.state.session.own_view), action
        assert (view.comparison.scene, view.comparison.active, view.source) == (
            own.comparison.scene,
            own.comparison.active,
            own.source,
        )
    assert not app.errors


def test_the_tour_takes_a_minute_and_gives_the_view_back(app):
    own, captions = app.state.view, {}
    assert TOUR.seconds == 60
    app.key("f2")
    while app.state.session.own_view:
        wanted = app.state.session.next_view
        app.idle(2 if wanted and wanted.figure.caption == app.state.view.figure.caption else 0)
        captions[app.state.view.figure.caption] = 1
    assert list(captions) == [*CAPTIONS, ""]
    assert (app.state.view.source, app.state.view.camera.viewpoint) == (
        own.source,
        own.camera.viewpoint,
    )
    assert not app.errors


def test_each_step_of_the_tour_shows_the_sample_that_its_caption_is_about(app):
    views = [TOUR.view_at(TOUR.time_of(n), app.viewer.view) for n in range(len(CAPTIONS))]
    assert " ".join(f"{view.source.title}:{len(view.slots)}" for view in views) == (
        "flower:1 flower:2 flower:2 edges:2 zoneplate:2 floor:1 floor:4 gamma:2 tilemap:3"
    )
    assert {view.figure.size for view in views} == {app.viewer.window.size}


def test_the_tour_pauses_and_steps_by_key_and_by_mouse(app):
    for chord in ("f2", "space", "left", "right", "right", "right"):
        app.key(chord)
    paused = app.state.view
    app.tick(30)
    app.settle()
    assert (app.state.view.figure.caption, app.state.view.comparison.divider) == (
        CAPTIONS[3],
        paused.comparison.divider,
    )
    assert [filter_text(slot.filter) for slot in paused.slots] == ["bspline", "lanczos4"]
    app.send(pygame.MOUSEMOTION, pos=app.spot(("lesson", "right")).middle)
    app.click(("lesson", "right"))
    phase = app.state.view.playback.phase
    app.tick(1)
    assert (app.state.view.figure.caption, app.state.view.playback.phase) == (CAPTIONS[4], phase)
    app.key("space")
    while app.state.view.playback.phase == phase:
        app.idle()
    assert app.state.view.figure.caption == CAPTIONS[4]


def test_any_other_input_pauses_the_tour_and_esc_goes_back(app):
    own = app.state.view.source
    for _ in range(2):  # A second tour starts from the user's own view too.
        for chord in ("f2", "right", "right", "right"):
            app.key(chord)
        app.press("6 t")
    view = app.state.view
    assert (view.figure.caption, view.source.title, filter_text(view.comparison.active)) == (
        CAPTIONS[3],
        "edges",
        "bspline",
    )
    app.press("escape")
    assert (app.state.view.source, panel_names(app.state)) == (view.source, ["plot", "minimap"])
    app.press("escape")
    assert (app.state.view.source, modes(app)) == (own, set())


def test_a_new_picture_ends_the_tour(app):
    app.key("f2")
    app.viewer.open(["sample:sprite"])
    while app.state.view.source.title != "sprite":
        app.idle(0)
    app.tick(5)
    assert (app.state.view.figure.caption, app.state.session.own_view) == ("", None)


def test_the_flag_starts_the_tour_at_its_phase(graphics):
    state = state_of(noise(6, 8), overlays=True, tour=True, phase=0.26)
    own = state.view.source
    with driving(graphics, state) as app:
        assert state.view.figure.caption == CAPTIONS[3]
        app.press("escape")
        assert (state.view.source, state.view.playback.tour, state.view.playback.phase) == (
            own,
            False,
            0,
        )
