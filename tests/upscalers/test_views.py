"""An upscaler in a view: flat, turned, as a target, and in parts where the whole is too large."""

from threading import Event

import numpy as np
import pytest

from tests import reference, reference_warp
from tests.frames import state_of, view
from tests.reference import noise, worst
from tests.upscalers.hook_files import DOUBLE, NEAREST, filter_of, hook, smooth
from zoomlab import resize
from zoomlab.backends.resizing import Resizing
from zoomlab.backends.scheduler import Scheduler
from zoomlab.backends.upscaling import Upscale
from zoomlab.core.errors import Failure
from zoomlab.core.geometry import Rect
from zoomlab.pictures.picture import Picture
from zoomlab.scenes.stack import SceneStack
from zoomlab.upscalers import regions

PIXELS = noise(17, 23)
TWICE = hook(DOUBLE, NEAREST)
# Moves the picture by one of its own pixels, and says so.
MOVED = TWICE + hook("OFFSET -2 1", "HOOKED_texOff(vec2(2, -1))")


@pytest.mark.parametrize("chain", ["{}+lanczos3", "{}+bspline+area", "mitchell+{}+ewa-robidoux"])
@pytest.mark.parametrize("channels", [1, 3])
def test_a_flat_view(renderer, written, chain, channels):
    where = noise(17, 23, channels), (61, 47), (5.3, 4.1), (11.37, 8.61)
    made = view(renderer, *where, chain.format(written(TWICE)))
    assert worst(made, reference.view(*where, chain.format("nearest"))) <= 1


@pytest.mark.parametrize("text", [TWICE, MOVED], ids=["plain", "offset"])
@pytest.mark.parametrize("turn", [{}, {"rotate": 30, "tilt": 20}], ids=["flat", "turned"])
def test_a_view_undoes_the_offset_turned_or_not(renderer, written, text, turn):
    where = PIXELS, (40, 30), 6, np.array([11.2, 8.4])
    expected, is_settled = reference_warp.view(*where, "nearest+catmull-rom", **turn)
    made = view(renderer, *where[:3], (11.2, 8.4), written(text), **turn)
    assert is_settled.mean() > 0.9
    assert worst(made[is_settled], expected[is_settled]) <= 1


def test_a_target_has_the_pixels_of_resize(renderer, written):
    path = written(hook("WIDTH OUTPUT.w; HEIGHT OUTPUT.h", "HOOKED_texOff(0.3)"))
    made = view(renderer, PIXELS, (60, 40), 1, None, path, target=(60, 40))
    assert (made[..., :3] == resize(PIXELS, (60, 40), path)).all()


@pytest.mark.parametrize("chain", ["{}", "{}+dcci", "{}+bspline+scale2x", "{}+area:nodata=7"])
def test_half_floats_that_are_kept_for_gl_show_as_floats_do(gl, cpu, written, chain):
    wild = "HOOKED_pos.y < 0.3 ? vec4(HOOKED_texOff(0).r / (HOOKED_size.x - 23.0)) : "
    path = written(hook(DOUBLE, f"{wild}1.3 * {NEAREST} - 0.1"))
    where = PIXELS, (61, 47), 3.1, None, chain.format(path)
    assert worst(view(gl, *where), view(cpu, *where)) <= 1


def test_what_is_made_for_the_screen_stays_crisp_between_pixels(renderer, written):
    stripes = "vec4(mod(floor(HOOKED_pos.x * HOOKED_size.x), 2.0))"
    path = written(hook("HOOK OUTPUT", stripes))
    made = view(renderer, PIXELS, (40, 30), 3.3, (11.4, 8.3), f"{path}+bspline")
    assert set(np.abs(np.diff(made[..., 0].astype(int), axis=1)).flat) == {255}


def test_a_pass_after_the_scaler_at_a_zoom_that_no_texture_could_hold(renderer, written):
    pixels = smooth(300, 400)
    where = pixels, (120, 90), 256, (301.25, 200.5)
    made = view(renderer, *where, written(hook("HOOK SCALED", "1.0 - HOOKED_texOff(vec2(32, 0))")))
    expected = reference.view(*where[:3], (301.375, 200.5), "catmull-rom")
    assert worst(made[..., :3], 255 - expected[..., :3]) <= 1


IN_PARTS = {
    "texture": hook(DOUBLE, "HOOKED_texOff(vec2(3.5, -2)) * HOOKED_pos.x") + TWICE,
    "raw": TWICE
    + hook("", "mirrored(HOOKED_raw)", "vec4 mirrored(sampler2D s) { return texelFetch(s, "
           "ivec2(gl_FragCoord.xy) - 2, 0) * gl_FragCoord.y / float(textureSize(s, 0).y); }"),
    "gather": TWICE + hook("", "HOOKED_gather(HOOKED_pos, 2)"),
    "luma": hook(f"HOOK LUMA; {DOUBLE}; OFFSET -0.5 -0.5", "HOOKED_texOff(0)") + hook("", NEAREST),
    "compute": TWICE + "//!HOOK MAIN\n//!BIND HOOKED\n//!COMPUTE 24 10 12 10\nvoid hook() {"
    "ivec2 at = ivec2(gl_WorkGroupID.xy * uvec2(24, 10) + gl_LocalInvocationID.xy);"
    "for (int i = 0; i < 2; i++, at.x += 12) imageStore(out_image, at, "
    "texelFetch(HOOKED_raw, at, 0) * float(gl_WorkGroupID.x) / float(gl_NumWorkGroups.x)); }",
}  # fmt: skip


@pytest.mark.parametrize("name", IN_PARTS)
def test_a_part_is_the_same_as_those_pixels_of_the_whole(cpu, written, name, monkeypatch):
    path, where = written(IN_PARTS[name]), (smooth(420, 500, 4), (90, 70), 4, (380.3, 330.1))
    whole = view(cpu, *where, path)
    monkeypatch.setattr(regions, "LARGEST_WHOLE", 1000)
    monkeypatch.setattr("zoomlab.plan.upscaling.LARGEST_WHOLE", 1000)
    made = []
    monkeypatch.setattr(Upscale, "_block", counting(made))
    assert worst(view(cpu, *where, path), whole) <= 1
    assert made[0].columns.start > 0 < made[0].rows.start


def test_a_resize_that_is_too_large_for_memory_goes_in_blocks(written, monkeypatch):
    path, pixels = written(IN_PARTS["texture"]), smooth(150, 260)
    whole = resize(pixels, scale=4, filter=path)
    monkeypatch.setattr(regions, "LARGEST_WHOLE", 1000)
    monkeypatch.setattr(regions, "SURE_SIDE", 700)
    assert worst(resize(pixels, scale=4, filter=path), whole) <= 1


FAR = {
    "mirror": hook("", "HOOKED_tex(1.0 - HOOKED_pos)"),
    "after doubling": TWICE + hook("", "HOOKED_tex(1.0 - HOOKED_pos)"),
    "just past the margin": hook("", "HOOKED_texOff(vec2(-200, 0))"),
    "in steps": hook("", "HOOKED_texOff(vec2(0, -40))") * 5,
    "by a small copy": hook("SAVE ALL; WIDTH 2; HEIGHT 2", "HOOKED_texOff(0)")
    + hook("BIND ALL", "ALL_texOff(0)"),
    "in an inset": hook(
        "", "HOOKED_tex(HOOKED_pos - 0.7 * step(distance(HOOKED_pos, vec2(0.868, 0.9)), 0.005))"
    ),
}


@pytest.mark.parametrize("name", FAR)
def test_a_hook_that_reads_far_away_is_exact_in_a_part_too(cpu, written, name, monkeypatch):
    path, where = written(FAR[name]), (smooth(700, 760), (90, 70), 4, (660, 630))
    whole = view(cpu, *where, path)
    monkeypatch.setattr(regions, "LARGEST_WHOLE", 1000)
    monkeypatch.setattr("zoomlab.plan.upscaling.LARGEST_WHOLE", 1000)
    assert worst(view(cpu, *where, path), whole) <= 1


def test_a_mirror_of_a_photograph_is_exact_or_refused_by_the_limit(cpu, written):
    pixels, path = np.full((3024, 4032, 1), 35, np.uint8), written(FAR["mirror"])
    pixels[:, 2016:] = 242
    assert (view(cpu, pixels, (40, 30), 4, (100, 100), path)[..., :3] == 242).all()
    with pytest.raises(ValueError, match=r"reads over 48 pixels away.* 8192 pixels on a side"):
        resize(smooth(4, 8200), scale=1, filter=path)


def test_a_mirror_of_a_part_of_an_earlier_upscalers_result_is_refused(written, monkeypatch):
    monkeypatch.setattr(regions, "LARGEST_WHOLE", 1000)
    monkeypatch.setattr("zoomlab.plan.upscaling.LARGEST_WHOLE", 1000)
    filter = filter_of(f"scale2x+{written(FAR['mirror'])}")
    with pytest.raises(Failure, match=r"the upscaler before it makes over 0\.001 MP"):
        Resizing(filter, (1600, 20), part=Rect(0, 0, 9, 7)).apply(smooth(10, 800), False)


@pytest.mark.parametrize("edge", ["wrap", "mirror"])
@pytest.mark.parametrize("first", ["zoomnet", "xbr", "dcci", "scale3x+scale2x", "{}", "{}+xbr"])
def test_a_tile_has_no_seams(cpu, written, first, edge):
    first = first.format(written(hook(DOUBLE, "HOOKED_texOff(2) * HOOKED_texOff(-3)")))
    tile, text = noise(20, 24, 4) | 64, f"{first}+catmull-rom:edge={edge}"
    tiling = np.pad(tile, ((20, 20), (24, 24), (0, 0)), {"mirror": "symmetric"}.get(edge, edge))
    middle = resize(tiling, scale=3, filter=f"{first}+catmull-rom")[60:120, 72:144]
    made = resize(tile, scale=3, filter=text)
    # These rules are not symmetric, so the last kernel's mirrored result differs at the very rim.
    inner = np.s_[4:-4, 4:-4] if edge == "mirror" else np.s_[:]
    assert worst(made[inner], middle[inner]) <= 1
    assert worst(view(cpu, tile, (72, 60), 3, None, text), made) <= 1


def test_a_tile_smaller_than_the_reach_has_no_seams():
    tile = noise(3, 4)
    middle = resize(np.tile(tile, (9, 9, 1)), scale=2, filter="zoomnet")[24:30, 32:40]
    assert worst(resize(tile, scale=2, filter="zoomnet+catmull-rom:edge=wrap"), middle) <= 1


def counting(made, make=Upscale._block):
    def counted(upscale, plan, block):
        made.append(block)
        return make(upscale, plan, block)

    return counted


def test_panning_zooming_and_going_back_run_no_pass_again(gl, written, monkeypatch):
    state, made = state_of(smooth(300, 400), [written(TWICE)], 3), []
    monkeypatch.setattr(Upscale, "_block", counting(made))
    stack, view = SceneStack(state, Scheduler(gl, None, print), print), state.view
    changes = [{}, {"center": (20.5, 280)}, {"zoom": (7.7, 7.7)}, {"rotate": 10}]
    changes += [{"active": filter_of("nearest")}] * 3 + [
        {"active": view.comparison.active.tuned(blur=2)}
    ]
    for change in changes:
        gl.capture(stack.describe(view.with_settings({"size": (90, 70), **change}), None)[0])
    assert len(made) == 1


WHOLE_SHADER = """vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {
    return texture(tex, uv + 1.0 / dstSize) * vec4(vec3(0.5 + 0.5 * uv.y), 1.0);
}"""


@pytest.mark.parametrize("chain", ["{}", "{}:times=3+bspline", "lanczos3+{}"])
@pytest.mark.parametrize("channels", [3, 4])
def test_resize_runs_a_whole_shader_as_a_view_does(gl, written, chain, channels):
    text, pixels = chain.format(written(WHOLE_SHADER)), smooth(17, 23, channels)
    shown = view(gl, pixels, (115, 68), (5, 4), None, text)
    assert worst(resize(pixels, (115, 68), text), shown[..., :channels]) <= 2


def test_scores_of_one_part_after_another_run_the_passes_once(written, monkeypatch):
    picture, filter, made = Picture(PIXELS, "a.png"), filter_of(written(TWICE)), []
    whole = resize(PIXELS, (46, 34), written(TWICE))
    monkeypatch.setattr(Upscale, "_block", counting(made))
    for x, y in ((0, 0), (20, 9)):
        part = Resizing(filter, (46, 34), part=Rect(x, y, 9, 7)).apply_to(picture, Event())
        assert (part == whole[y : y + 7, x : x + 9]).all()
    assert len(made) == 1
