import pytest

from tests.frames import capture, panel_names, state_of
from tests.reference import CLASSIC, noise
from zoomlab.filters.text import filter_text
from zoomlab.view.framing import Viewpoint
from zoomlab.view.hotkeys import ACTIONS, BINDINGS, KEY_TABLE
from zoomlab.view.storage.frames import frame_metadata
from zoomlab.view.storage.setup import setup_of


def after(chords, texts=(), **settings):
    state = state_of(noise(60, 80), texts, overlays=True, **settings)
    state.camera.pane = 40, 30
    for chord in chords.split():
        ACTIONS[BINDINGS[chord]](state)
        state.advance(1)
    return state


def texts(filters):
    return [filter_text(filter) for filter in filters]


def test_no_chord_is_bound_twice():
    rows = [row for rows in KEY_TABLE.values() for row in rows]
    assert len(BINDINGS) == sum(len(row.chords.split()) for row in rows)


@pytest.mark.parametrize("before", ["", "9", "8 9 shift+right"])
def test_digits_choose_the_classic_seven_then_zoomnet_and_lanczos(before):
    chosen = texts(after(f"{before} {digit}").view.comparison.active for digit in "123456789")
    assert chosen == [*CLASSIC, "zoomnet", "lanczos3"]


@pytest.mark.parametrize("shrink", [None, 2])
def test_with_a_shortlist_of_ones_own_a_digit_chooses_that_tile(shrink):
    named = ["mitchell", "area", "lanczos3"]
    view = after("3", named, shrink=shrink).view
    assert (texts([view.comparison.active]), texts(view.listed)) == (["lanczos3"], named)


def test_tab_cycles_the_shortlist_both_ways():
    named = ["mitchell", "area", "lanczos3"]
    chords = ["tab", "tab space", "tab tab tab", "shift+tab"]
    seen = texts(after(chord, named).view.comparison.active for chord in chords)
    assert seen == ["area", "lanczos3", "mitchell", "lanczos3"]


def test_one_named_filter_joins_the_classic_seven():
    assert texts(after("1", ["lanczos3"]).view.listed) == [*CLASSIC, "lanczos3"]


def test_the_other_filter_is_the_one_before_until_it_is_chosen():
    assert texts([after("3 5 b").view.shown_filter]) == ["bilinear"]
    assert texts([after("3 5 c e 2 e c 6 7 b").view.shown_filter]) == ["gl-linear"]


@pytest.mark.parametrize(
    ("chords", "sides"),
    [
        ("c 3", ["bell", "box"]),
        ("c 2", ["box", "area"]),  # The other side's filter swaps the sides.
        ("c e 3", ["area", "bell"]),
        ("c shift+e", ["box", "area"]),
        ("c shift+e 3", ["box", "bell"]),
    ],
)
def test_keys_change_the_active_side(chords, sides):
    assert texts(after(chords, ["area", "box", "bell"]).view.sides) == sides


def test_tuning_by_key_leaves_the_untuned_filter_to_compare_with():
    filters = after("shift+right shift+right shift+down shift+left").view
    assert texts([filters.comparison.active, filters.comparison.other]) == [
        "cubic:b=0.1,c=0.45",
        "catmull-rom",
    ]
    assert len(filters.listed) == 8
    assert texts([after("shift+right shift+left").view.comparison.active]) == ["catmull-rom"]


def test_x_takes_the_present_result_as_the_target_and_leaves_again():
    state = after("x")
    assert (state.view.camera.target, state.camera.zoom) == ((40, 30), (8, 8))
    state = after("x x")
    assert (state.view.camera.target, state.camera.zoom, state.camera.center) == (
        None,
        (0.5, 0.5),
        (40, 30),
    )


def test_x_takes_a_result_of_any_size_since_only_its_visible_part_is_made(cpu):
    state = after("z x", max_pixels=4000, size=(40, 30))
    assert (state.view.camera.target, state.session.toasts.shown[-1].is_error) == ((80, 60), False)
    assert " --max-pixels " not in frame_metadata(state.view, state.preferences)["zoomlab:command"]
    state.set_target((80_000, 60_000), Viewpoint((8, 8)))
    assert capture(cpu, state, (40, 30))[..., 3].all()
    command = frame_metadata(state.view, state.preferences)["zoomlab:command"]
    assert " --max-pixels 4800000000 " in command


def test_alt_and_a_digit_pick_from_the_shortlist():
    seen = [after(f"alt+{n}", ["area", "box", "bell"]).view.comparison.active for n in (3, 2, 9)]
    assert texts(seen) == ["bell", "box", "area"]


def test_the_tuning_keys_go_on_from_one_stage_to_the_next():
    chain = ["nearest+bilinear"]
    assert texts([after("shift+right", chain).view.comparison.active]) == [
        "nearest:times=3+bilinear"
    ]
    state = after("shift+down " * 4 + "shift+right", chain)
    assert texts([state.view.comparison.active]) == ["nearest+bilinear:blur=1.05"]
    assert texts([after("delete", chain).view.comparison.active]) == ["bilinear"]


def test_a_toast_is_withdrawn_by_its_key_and_not_by_its_words():
    state = after("u")
    state.say("Press U is in this file's name")
    ACTIONS["overlays"](state)
    assert [toast.text for toast in state.session.toasts.shown] == [
        "Press U is in this file's name"
    ]


def test_reset_returns_to_the_opening_viewpoint():
    state = after("+ left x r", zoom=3, center=(20, 10))
    assert (state.view.camera.target, state.camera.zoom, state.camera.center) == (
        None,
        (3, 3),
        (20, 10),
    )


def test_tab_never_compares_a_filter_with_itself():
    assert texts(after("c tab", ["area", "box"]).view.sides) == ["box", "area"]
    assert texts(after("c tab", ["area", "box", "bell"]).view.sides) == ["bell", "box"]


def test_arrows_pan_by_about_a_tenth_of_the_pane():
    assert after("right right up", zoom=2).camera.center == (44, 28)


def test_p_hides_whichever_plots_show_and_brings_the_curve_back():
    panels = [panel_names(after(chords)) for chords in ("p", "shift+p p", "p p", "m")]
    assert panels == [["minimap"], ["minimap"], ["plot", "minimap"], ["plot"]]


def test_the_grid_has_a_pane_for_every_tile():
    assert texts(slot.filter for slot in after("g").view.slots) == [*CLASSIC, "zoomnet", "lanczos3"]
    assert texts(slot.filter for slot in after("g", ["bell", "box"]).view.slots) == ["bell", "box"]


def test_a_look_at_the_grid_leaves_the_shortlist_and_the_set_up_as_they_were():
    for chords in "g g", "g 8 c":
        assert texts(after(chords).view.comparison.shortlist) == list(CLASSIC)
    assert texts(after("g 8 g").view.listed)[-1] == "zoomnet"
    assert setup_of(after("g"))["shortlist"] == list(CLASSIC)
