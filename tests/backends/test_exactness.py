"""Both renderers against the float64 reference, and against each other."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tests import reference
from tests.frames import pane_of, state_of, view
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.backends.draw_list import DrawList, whole_quad
from zoomlab.backends.renderer import runs_on_cpu
from zoomlab.core.geometry import Rect
from zoomlab.filters.registry import KERNELS, builtin
from zoomlab.pictures.picture import Picture
from zoomlab.view.pane import Pane
from zoomlab.view.slot import Slot
from zoomlab.view.source import Source
from zoomlab.view.view import Camera, View

# Size, zoom and centre for a 23×17 picture. No pixel centre lies on one of nearest's boundaries.
VIEWS = {
    "enlarged": ((41, 29), 3.3, (11.21, 8.13)),
    "at the borders": ((61, 47), 2.2, (11.37, 8.61)),
    "shrunk": ((13, 11), 0.41, (11.3, 8.2)),
    "both ways": ((31, 13), (2.7, 0.6), (12.13, 8.37)),
}
PRESETS = [name for name, kernel in KERNELS.items() if kernel.library]
PRESETS += ["onnx:mode=cubic,antialias=1,coordinates=asymmetric,exclude_outside=1"]
PRESETS += ["onnx:mode=linear,coordinates=tf_crop_and_resize,roi_left=0.5,extrapolation=9"]


def allowed(text):
    return 2 if text.startswith("gl-linear") else 1


@pytest.mark.parametrize(
    "text", [*reference.NAMES, *reference.WITH_OPTIONS, *reference.WINDOWED, *reference.CHAINS]
)
def test_every_filter_matches_the_reference(renderer, text):
    pixels = noise(17, 23)
    for name, where in VIEWS.items():
        expected = reference.view(pixels, *where, text)
        assert worst(view(renderer, pixels, *where, text), expected) <= allowed(text), name


@pytest.mark.parametrize("channels", [1, 2, 4])
@pytest.mark.parametrize(
    "text",
    [
        *reference.CLASSIC,
        "ewa-lanczos",
        "lanczos3:light=linear",
        "lanczos3:light=normal",
        *reference.CHAINS,
    ],
)
def test_grey_and_alpha(renderer, text, channels):
    pixels = noise(17, 23, channels)
    for name, where in VIEWS.items():
        expected = reference.view(pixels, *where, text)
        assert worst(view(renderer, pixels, *where, text), expected) <= allowed(text), name


@pytest.mark.parametrize("size", [(1, 1), (1, 5), (3, 2), (7, 1)])
@pytest.mark.parametrize(
    "text",
    [*reference.CLASSIC, "lanczos4:edge=mirror", "ewa-robidoux:edge=wrap", "bell+bell:edge=wrap"],
)
def test_tiny_pictures(renderer, text, size):
    pixels, center = noise(*size), (size[1] * 0.5 + 0.03, size[0] * 0.5 - 0.03)
    for zoom in (5.3, 0.7):
        expected = reference.view(pixels, (33, 31), zoom, center, text)
        assert worst(view(renderer, pixels, (33, 31), zoom, center, text), expected) <= allowed(
            text
        )


@pytest.mark.parametrize("text", reference.CLASSIC)
def test_a_photograph(renderer, corpus, text):
    pixels = np.asarray(Image.open(corpus / "photos" / "daisies.jpg"))
    for zoom, center in ((8, (1100.3, 700.2)), (0.23, (1134.2, 756.4)), (3, (2260.1, 6.1))):
        expected = reference.view(pixels, (96, 64), zoom, center, text)
        assert worst(view(renderer, pixels, (96, 64), zoom, center, text), expected) <= allowed(
            text
        )


@pytest.mark.parametrize("text", PRESETS)
def test_presets_agree_on_both_renderers(gl, cpu, text):
    pixels = noise(17, 23)
    for name, where in VIEWS.items():
        assert worst(view(gl, pixels, *where, text), view(cpu, pixels, *where, text)) <= 1, name


@pytest.mark.parametrize("text", ["catmull-rom", "ewa-lanczos", "lanczos3+bell", *PRESETS])
def test_a_target_shows_the_pixels_of_the_resize_as_squares(renderer, text):
    pixels = noise(40, 50)
    squares = resize(pixels, (13, 9), text).repeat(4, axis=0).repeat(4, axis=1)
    frame = view(renderer, pixels, (52, 36), 4, None, text, target=(13, 9))
    assert np.array_equal(frame[..., :3], squares)


def test_a_large_target_is_seamless_across_its_blocks(renderer):
    pixels = noise(40, 50)
    expected = resize(pixels, (900, 700), "lanczos3")[492:532, 236:276].repeat(2, 0).repeat(2, 1)
    frame = view(renderer, pixels, (80, 80), 2, (256, 512), "lanczos3", target=(900, 700))
    assert worst(frame[..., :3], expected) <= 1


@given(
    st.sampled_from([name for name in reference.NAMES if name not in ("nearest", "gl-linear")]),
    st.tuples(st.floats(0.15, 20), st.floats(0.15, 20)),
    st.tuples(st.floats(-2, 25), st.floats(-2, 19)),
)
def test_the_renderers_agree_in_any_view(gl, cpu, text, zoom, center):
    frames = (view(renderer, noise(17, 23), (19, 14), zoom, center, text) for renderer in (gl, cpu))
    assert worst(*frames) <= 1


def test_a_rectangle_is_clipped_tinted_and_blended(renderer):
    pixels, tint, background = noise(6, 8, 4), (250, 120, 60, 200), (10, 200, 90, 255)
    frame = DrawList((12, 9), background)
    image = Picture(pixels, "noise")
    frame.add(image, whole_quad(image, Rect(1, 2, 8, 6), Rect(3, 0, 9, 7), tint))
    over, expected = pixels[:5, 2:] / 255 * tint, np.full((9, 12, 4), background, float)
    expected[2:7, 3:9, :3] += (over[..., :3] - background[:3]) * over[..., 3:] / 255
    assert worst(renderer.capture(frame), expected.round()) <= 2


def test_sixteen_bits_are_filtered_at_full_depth(renderer):
    """Contrast pulls apart values that would be one level in 8 bits."""
    pixels = np.linspace(32700, 33000, 16).astype(np.uint16)[None, :, None]
    where = (48, 3), 3, (8, 0.5), "catmull-rom:contrast=4"
    frame = view(renderer, pixels, *where)
    assert worst(frame, np.rint(reference.view(pixels, *where) / 257)) <= 1
    assert len(np.unique(frame[..., 0])) >= 5


@pytest.mark.parametrize("text", ["nearest", "gl-linear", "catmull-rom", "ewa-lanczos"])
def test_the_far_end_of_a_panorama_wider_than_any_texture(renderer, text):
    pixels = noise(3, 70001)
    for zoom, x in ((256, 69990.3017), (1, 65536.0), (7.3, 16384.03)):
        start = int(x) - 50
        frame = view(renderer, pixels, (64, 3), zoom, (x, 1.5), text)
        expected = reference.view(
            pixels[:, start : start + 100], (64, 3), zoom, (x - start, 1.5), text
        )
        assert worst(frame, expected) <= allowed(text)


@pytest.mark.parametrize("step", [39, 64])
def test_a_radial_kernel_at_and_beyond_the_limit_of_a_shaders_loops(renderer, step):
    pixels = noise(130, 130) // 4 + np.arange(130, dtype=np.uint8)[:, None, None]
    where = (2, 2), 1 / step, (65, 65), "ewa-lanczos"
    assert worst(view(renderer, pixels, *where), reference.view(pixels, *where)) <= 1


@pytest.mark.parametrize("size", [(1280, 720), (3840, 2160), (7680, 4320)])
def test_a_preview_can_always_be_drawn_at_once(renderer, size):
    sides = [(2**15 >> level, 2**14 >> level) for level in range(7)]
    levels = [Picture(np.broadcast_to(np.uint8(0), (h, w, 3)), "vast") for w, h in sides]
    source = Source("vast", levels[0])
    vars(source)["levels"] = levels  # too many pixels to really reduce
    for zoom in np.geomspace(1 / 1024, 4, 60):
        view = View(source, Camera(zoom=(zoom, zoom), center=(2**14, 2**13)))
        pane = Pane.of(view, Slot(source, builtin("lanczos3")), Rect(0, 0, *size))
        assert any(map(renderer.is_quick, pane.previews())), zoom


@pytest.mark.parametrize("text", reference.CHAINS)
def test_gl_runs_every_stage_of_a_chain_itself(gl, text):
    pane = pane_of(state_of(noise(17, 23), [text], 3.3), Rect(0, 0, 41, 29))
    assert not runs_on_cpu(pane.filtered, gl)


@pytest.mark.parametrize("text", ["nearest:times=auto+bilinear", "lanczos3:times=4+bell:edge=wrap"])
def test_a_chain_is_seamless_across_the_blocks_of_its_stages(renderer, text):
    pixels = noise(70, 90)
    for center in ((32.03, 32.03), (88.53, 1.03)):
        where = (64, 48), 4.6, center, text
        assert worst(view(renderer, pixels, *where), reference.view(pixels, *where)) <= 1


def test_sharp_bilinear_at_the_deepest_zoom_makes_only_what_is_in_view(renderer):
    pixels = noise(3, 70001)
    frame = view(renderer, pixels, (64, 3), 256, (69990, 1.5), "nearest:times=auto+bilinear")
    assert np.array_equal(frame[1, :, :3], pixels[1, 69989:69991].repeat(32, axis=0))


def test_a_chain_does_not_clip_floats_between_its_stages(renderer):
    pixels = (noise(17, 23) / 128 - 0.5).astype(np.float32)
    text = "lanczos3+bspline"
    expected = np.rint(255 * reference.resize(pixels, (69, 51), text).clip(0, 1))
    assert worst(view(renderer, pixels, (69, 51), 3, None, text)[..., :3], expected) <= 1
