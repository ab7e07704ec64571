"""Presets through `resize`, against plain NumPy and against real RetroArch."""

import numpy as np
import pytest

from tests.desktop import need
from tests.upscalers.retroarch_judge import FRAME, NotLoaded, in_retroarch
from tests.upscalers.retroarch_presets import LOOKUP, preset, shader, write_files
from zoomlab import resize
from zoomlab.upscalers import regions

# Two cases give a key twice, to show that the first value holds.
pytestmark = pytest.mark.filterwarnings("ignore:.*RetroArch keeps the GAIN")
# Half a level for each of up to three passes that round to 8 bits, where NumPy does not round.
ROUNDING = 1.5
# RetroArch pads nothing at these sizes, so even the borders must match.
PICTURE = np.random.default_rng(1).integers(0, 256, (256, 256, 3), np.uint8)
SIZE = 1024, 512


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("presets")
    write_files(folder)
    return folder


def enlarged(pixels):
    return pixels.repeat(SIZE[1] // pixels.shape[0], 0).repeat(SIZE[0] // pixels.shape[1], 1)


def moved(pixels, across, down, mode="constant"):
    """What each pixel reads at that distance."""
    padded = np.pad(pixels.astype(float), ((8, 8), (8, 8), (0, 0)), mode)
    return padded[8 + down :, 8 + across :][: pixels.shape[0], : pixels.shape[1]]


def across(pixels):
    return (moved(pixels, -1, 0) + moved(pixels, 1, 0)) / 2


def down(pixels):
    return (moved(pixels, 0, -1) + moved(pixels, 0, 2)) / 2


def bands(*pictures):
    return np.dstack([picture[..., band] for band, picture in enumerate(pictures)])


def centres():
    return np.meshgrid(*((np.arange(side) + 0.5) / side for side in SIZE))


def on_screen(_):
    x, y = centres()
    return 255 * np.dstack([x, 1 - y, np.full_like(x, 0.5 - 100 / SIZE[1])])


def off_screen(_):
    x, y = centres()
    return 255 * np.dstack([x, y, np.full_like(x, 0.5 + 100 / SIZE[1])])


def upper_half(pixels):
    _x, y = centres()
    drawn = np.dstack([pixels[..., 0].repeat(4, 1), 510 * y[:256], 255 - 510 * y[:256]])
    return np.concatenate([drawn, 0 * drawn])


def looked_up(_):
    x, y = (
        np.floor((at * 2.3 - 0.4) * n).astype(int) for at, n in zip(centres(), (8, 4), strict=True)
    )
    return LOOKUP[y % 4, x % 8]


def smoothly(pixels):
    for axis, side in (1, SIZE[0]), (0, SIZE[1]):
        at = (np.arange(side) + 0.5) * 256 / side - 0.5
        pixels = np.apply_along_axis(
            lambda row, at=at: np.interp(at, range(256), row), axis, pixels
        )
    return pixels


def halved(pixels):
    return pixels.reshape(len(pixels) // 2, 2, -1, 2, 3).mean(axis=(1, 3))


def flat(*colour):
    return lambda pixels: np.broadcast_to(colour, pixels.shape)


# By name: the passes, the keys, and the same in NumPy.
CASES = {
    "nearest unless told": ("copy", "", lambda p: p),
    "linear": ("copy", "filter_linear0=true wrap_mode0=clamp_to_edge", smoothly),
    "a parameter": ("gain", "", lambda p: p / 2),
    "the preset's value": ("gain", "GAIN=0.25 GAIN=2", lambda p: p / 4),
    "two passes": ("across down", "scale_type1=source", lambda p: down(across(p))),
    "a pass at twice the size": (
        "copy across",
        "scale_type0=source scale0=2 scale_type1=source",
        lambda p: across(p.repeat(2, 0).repeat(2, 1)),
    ),
    "black beyond the edge": ("far", "", lambda p: moved(p, -5, -3)),
    "the edge": ("far", "wrap_mode0=clamp_to_edge", lambda p: moved(p, -5, -3, "edge")),
    "repeated": ("copy far", "wrap_mode1=repeat", lambda p: moved(p, -5, -3, "wrap")),
    "mirrored": ("far", "wrap_mode0=mirrored_repeat", lambda p: moved(p, -5, -3, "symmetric")),
    "8 bits clip": ("triple third", "", lambda p: p.clip(85, 170)),
    "floats do not": ("triple third", "float_framebuffer0=true", lambda p: p),
    "sRGB keeps the darks": ("dim lift", "srgb_framebuffer0=true", lambda p: p),
    "sRGB at the end": ("gain", "srgb_framebuffer0=true scale_type0=source", lambda p: p / 2),
    "mipmaps": (
        "copy copy",
        "mipmap_input1=true filter_linear1=true scale_type1=source scale1=0.25",
        lambda p: halved(halved(p)),
    ),
    "earlier passes": ("across down gain mix", "", lambda p: bands(p, across(p), down(across(p)))),
    "aliases and frames": ("across down named", "alias0=Soft", lambda p: bands(across(p), p, p)),
    "an unknown sampler": ("across unbound", "", lambda p: across(p)[..., ::-1]),
    "a lookup": (
        "lookup",
        "textures=DYE DYE=dye.png DYE_linear=false DYE_wrap_mode=repeat",
        looked_up,
    ),
    "sizes": (
        "copy sizes",
        "scale_type_x0=absolute scale_x0=64 scale_type_y0=viewport scale_y0=0.25",
        flat(16, 32, 128),
    ),
    "the screen's y runs up": ("screen", "", on_screen),
    "a texture's runs down": ("screen", "scale_type0=viewport", off_screen),
    "corners": ("corners", "", lambda p: p[::-1]),
    "slips in the lines for newer GLSL": ("careless", "", lambda p: p),
    "an old file": ("old", "", upper_half),
}


def difference(first, second):
    return np.abs(first.astype(float) - second).max()


@pytest.mark.parametrize("name", CASES)
def test_against_numpy(folder, name):
    passes, keys, twin = CASES[name]
    ours = resize(PICTURE, SIZE, preset(folder, passes, keys) + "+nearest")
    looser = {
        # sRGB's steps at a sixteenth of white are 9 levels once lifted; plain 8 bits have 16.
        "sRGB keeps the darks": 5,
        # The driver also rounds each of two mip levels, and may round down.
        "mipmaps": 2,
    }
    assert difference(ours, enlarged(twin(PICTURE))) <= looser.get(name, ROUNDING)


# RetroArch gives a pass's texture one level, so there `mipmap_input` does nothing.
@pytest.mark.parametrize("name", [name for name in CASES if name != "mipmaps"])
def test_against_retroarch(folder, xvfb, name):
    need("retroarch")
    path = preset(folder, *CASES[name][:2])
    theirs = in_retroarch(xvfb, PICTURE, path, SIZE)
    # RetroArch takes a last pass through sRGB's 8 bits and back, and we skip that rounding.
    allowed = 1 if name == "sRGB at the end" else 0
    assert difference(resize(PICTURE, SIZE, path + "+nearest"), theirs) <= allowed


@pytest.mark.parametrize("name", ["the screen's y runs up", "corners", "earlier passes"])
def test_drawn_in_parts(folder, monkeypatch, name):
    monkeypatch.setattr(regions, "SURE_SIDE", 400)
    passes, keys, twin = CASES[name]
    ours = resize(PICTURE, SIZE, preset(folder, passes, keys) + "+nearest")
    assert difference(ours, enlarged(twin(PICTURE))) <= ROUNDING


def test_the_frame_and_a_reference_against_retroarch(folder, xvfb):
    need("retroarch")
    preset(folder, "frame gain", "frame_count_mod0=2 GAIN=1", "base.glslp")
    (folder / "mine.glslp").write_text('#reference "base.glslp"\nGAIN = 2\nGAIN = 0\n')
    theirs = in_retroarch(xvfb, PICTURE[:30, :40], folder / "mine.glslp", (80, 60))
    ours = resize(PICTURE[:30, :40], (80, 60), f"{folder / 'mine.glslp'}:FrameCount={FRAME}")
    assert difference(ours, theirs) == 0 and ours[0, 0, 0] == 64


def test_the_judge_notices_a_preset_that_fails(folder, xvfb):
    need("retroarch")
    (folder / "shaders/broken.glsl").write_text(shader("nothing"))
    with pytest.raises(NotLoaded):
        in_retroarch(xvfb, PICTURE, preset(folder, "broken"), (64, 64))


def test_one_pass_alone_with_a_parameter(folder):
    ours = resize(PICTURE, SIZE, f"{folder / 'shaders/gain.glsl'}:GAIN=0.25")
    assert difference(ours, enlarged(PICTURE / 4)) <= 0.5


def test_a_pass_of_the_users_choice(folder):
    ours = resize(PICTURE, SIZE, preset(folder, "across down gain") + ":pass=1+nearest")
    assert difference(ours, enlarged(across(PICTURE))) <= 0.5


def test_saving_a_pass_changes_the_result(tmp_path):
    write_files(tmp_path)
    path = preset(tmp_path, "lookup copy", "textures=DYE DYE=dye.png")
    first = resize(PICTURE[:8, :8], (8, 8), path)
    (tmp_path / "shaders/copy.glsl").write_text(shader("1.0 - READ(Texture, at).rgb"))
    assert np.array_equal(resize(PICTURE[:8, :8], (8, 8), path), 255 - first)


@pytest.mark.parametrize(("old", "line"), [("TexCoord.xy", 13), ("vec4(READ", 28)])
def test_an_error_in_either_stage_gives_the_file_and_line(folder, old, line):
    (folder / "shaders/broken.glsl").write_text(shader().replace(old, "oops + " + old))
    with pytest.raises(Exception, match=rf"broken\.glsl, line {line}: .*oops"):
        resize(PICTURE, SIZE, preset(folder, "copy broken"))
