"""The samplers of games. On GL they are the driver's, so only what OpenGL fixes is held exactly."""

import numpy as np
import pytest

from tests import reference, reference_warp
from tests.frames import view
from tests.reference import noise, worst
from tests.reference_warp import SAMPLERS
from zoomlab import resize
from zoomlab.backends.images import TINTS
from zoomlab.core.errors import UsageError
from zoomlab.filters.text import filter_text, parse_filter

PIXELS = noise(256, 256)
LEVELS = reference_warp.pyramid(PIXELS)
FLOOR = (24, 40), 1.1, (40.3, 17.9)


def flat(renderer, pixels, side, text, **settings):
    return view(renderer, pixels, (side, side), side / len(pixels), None, text, **settings)[..., :3]


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize("turn", [{}, {"rotate": 30, "tilt": 20}])
def test_magnified_they_equal_gl_linear(renderer, name, turn):
    where = (41, 29), 3.3, (111.21, 8.13)
    linear = view(renderer, PIXELS, *where, "gl-linear", **turn)
    assert worst(view(renderer, PIXELS, *where, name, **turn), linear) <= 1


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_flat_view_ends_where_any_other_filters_does(renderer, name):
    for zoom, center in ((2.5, (3.1, 2.2)), (0.5, None), (1, (11.5, 8.5)), (3, (22, 16))):
        ours, theirs = (
            view(renderer, noise(17, 23), (40, 31), zoom, center, f) for f in (name, "box")
        )
        assert np.array_equal(ours[..., 3], theirs[..., 3])


@pytest.mark.parametrize("name", SAMPLERS)
def test_at_a_quarter_they_give_the_averages(renderer, name):
    assert worst(flat(renderer, PIXELS, 64, name), LEVELS[2]) <= 2
    assert worst(resize(PIXELS, (64, 64), name), LEVELS[2]) <= 0.51


@pytest.mark.parametrize("name", SAMPLERS)
def test_bias_takes_another_level(renderer, name):
    coarser = reference.resize(LEVELS[2], (128, 128), "gl-linear")
    assert worst(flat(renderer, PIXELS, 128, f"{name}:bias=1"), coarser) <= 3
    finer = reference.resize(LEVELS[0], (64, 64), "gl-linear")
    assert worst(flat(renderer, PIXELS, 64, f"{name}:bias=-2"), finer) <= 2


def test_mips_and_light_say_how_a_level_is_made(renderer):
    sharp = reference.resize(PIXELS, (128, 128), "lanczos3")
    assert worst(flat(renderer, PIXELS, 128, "gl-trilinear:mips=Lanczos_3"), sharp) <= 1
    checks = np.uint8(np.indices((64, 64)).sum(0) % 2 * 255)
    assert (flat(renderer, checks, 16, "gl-trilinear:light=linear") == 188).all()
    assert (flat(renderer, checks, 16, "gl-trilinear") == 128).all()


def test_transparent_pixels_give_no_colour_to_the_levels(renderer):
    pixels = np.where(
        noise(64, 64, 1) < 128, np.uint8([255, 255, 255, 255]), np.uint8([0, 255, 0, 0])
    )
    frame = view(renderer, pixels, (12, 12), 0.19, None, "gl-trilinear")
    assert (frame[frame[..., 3] > 0, :3] >= 254).all()


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ("gl-mipmap", {}),
        ("gl-trilinear", {}),
        ("gl-trilinear:bias=-0.7", {"bias": -0.7}),
        ("gl-aniso", {"samples": 16}),
        ("gl-aniso:samples=3,bias=0.5", {"samples": 3, "bias": 0.5}),
    ],
)
def test_the_cpu_follows_the_specification_and_gl_is_near_it(gl, cpu, text, rest):
    expected = reference_warp.mipmapped(PIXELS, *FLOOR, text.split(":")[0], 20, 72, **rest)
    ours, drivers = (
        view(r, PIXELS, *FLOOR, text, rotate=20, tilt=72, tile=True) for r in (cpu, gl)
    )
    assert worst(ours[..., :3], expected) <= 1  # Levels are bytes, as a game's are.
    assert abs(drivers[..., :3] - expected).mean() < 2


@pytest.mark.parametrize("text", [*SAMPLERS, "gl-aniso:light=linear,mips=kaiser,edge=mirror"])
@pytest.mark.parametrize("size", [(37, 29), (11, 60), (150, 9), (1, 1)])
def test_a_resize_is_the_flat_view(cpu, text, size):
    pixels, zoom = noise(75, 101, 4) | np.uint8([0, 0, 0, 128]), (size[0] / 101, size[1] / 75)
    assert worst(resize(pixels, size, text), view(cpu, pixels, size, zoom, None, text)) <= 2


@pytest.mark.parametrize("channels", [1, 3])
def test_each_level_has_its_tint(renderer, channels):
    grey = np.full((256, 256, channels), 100, np.uint8)
    assert (flat(renderer, grey, 256, "gl-mipmap", tint_mips=True) == 100).all()
    for level in (1, 2, 3):
        frame = flat(renderer, grey, 256 >> level, "gl-mipmap", tint_mips=True)
        assert abs(frame - np.add(list(TINTS.values())[level - 1][:3], 100) / 2).max() <= 1


def test_their_text():
    assert (
        filter_text(parse_filter("Aniso:mips=CatRom,samples=4"))
        == "gl-aniso:samples=4,mips=catmull-rom"
    )
    for text, words in {
        "gl-trilinear:mips=gl-aniso": "a kernel's name",
        "gl-trilinear:bias=5": "-4 to 4",
        "gl-aniso:samples=1": "2 to 16",
        "gl-mipmap:samples=4": "belongs to `gl-aniso`",
    }.items():
        with pytest.raises(UsageError, match=words):
            parse_filter(text)
