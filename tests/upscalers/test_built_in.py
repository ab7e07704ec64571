"""The built-in upscalers as filters: on both renderers, by their scores, and exported to mpv."""

import numpy as np
import pytest

from tests import mpv
from tests.desktop import need
from tests.frames import view
from tests.reference import noise, worst
from zoomlab import rank, resize
from zoomlab.analysis.rank import ranking, round_trips
from zoomlab.backends.kernel_files import read_kernel
from zoomlab.core.errors import UsageError
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import TARGETS, caveats, export, extension_of, refusal
from zoomlab.filters.registry import UPSCALERS
from zoomlab.filters.text import parse_filter
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.picture import Picture
from zoomlab.pictures.samples import sample

STAMENS = sample("flower").pixels[540:601, 850:933]
# With three levels of alpha.
CUT_OUT = np.dstack([sample("sprite").pixels[..., :3], noise(54, 96)[..., 0] // 86 * 127])


def premultiplied(pixels):
    """Since a nearly clear pixel's colour may be levels off, and not show."""
    return np.dstack([np.rint(pixels[..., :3] * (pixels[..., 3:] / 255)), pixels[..., 3]])


def test_every_hook_file_is_a_filter():
    assert {path.stem for path in (SHADERS / "upscalers").glob("*.*")} == set(UPSCALERS)


@pytest.mark.parametrize(
    ("name", "zoom"), [*((name, 4) for name in UPSCALERS), ("xbr", 2), ("xbr", 3.2)]
)
def test_the_hook_file_on_our_runner_equals_its_twin(gl, cpu, name, zoom, monkeypatch):
    runs = []
    monkeypatch.setattr(
        "zoomlab.backends.scheduler.upscales_on_gl",
        lambda run, renderer: runs.append(renderer) or renderer is gl,
    )
    for pixels in (STAMENS, CUT_OUT):
        where = pixels, (200, 150), zoom, (30.3, 20.6), name
        assert worst(premultiplied(view(gl, *where)), premultiplied(view(cpu, *where))) <= 2
    assert gl in runs and cpu in runs


@pytest.mark.parametrize("name", UPSCALERS)
def test_a_flat_colour_stays_as_it_is(name):
    assert (
        resize(np.full((9, 7, 3), (201, 3, 77), np.uint8), (28, 36), name) == (201, 3, 77)
    ).all()


def from_edge(side, degrees):
    """Each pixel's distance from a line through the middle, where the picture is 48 wide."""
    y, x = (np.indices((side, side)) + 0.5) * 48 / side - 24
    return x * np.sin(np.radians(degrees)) + y * np.cos(np.radians(degrees)) - 0.2


def enlarged_edge(name, degrees):
    """Distances from the edge, and the values there, at four times the size."""
    edge = np.float32(0.5 + 0.6 * from_edge(48, degrees).clip(-0.5, 0.5))
    inner = np.s_[32:-32, 32:-32]
    distance, values = from_edge(192, degrees)[inner], resize(edge, (192, 192), name)[inner]
    return distance[abs(distance) < 1], values[abs(distance) < 1]


@pytest.mark.parametrize(("name", "share"), [("dcci", 0.4), ("zoomnet", 0.8)])
@pytest.mark.parametrize("degrees", [30, 40, 130, 235])
def test_a_diagonal_edge_has_fewer_stairs_and_stays_in_place(name, share, degrees):
    def stairs_and_shift(name):
        distance, values = enlarged_edge(name, degrees)
        # How far the edge strays from a straight line, where it is half way up.
        half_way = abs(values - 0.5) < 0.1
        places = distance[half_way] - np.polyfit(values[half_way], distance[half_way], 1)[0] * (
            values[half_way] - 0.5
        )
        return places.std(), places.mean()

    stairs, shift = stairs_and_shift(name)
    assert stairs < share * stairs_and_shift("catmull-rom")[0]
    assert abs(shift) < 0.03


def gain_over_lanczos3(pictures, reduce):
    filters = [parse_filter("zoomnet"), parse_filter("lanczos3")]
    scores = [list(round_trips(picture, filters, 2, parse_filter(reduce))) for picture in pictures]
    psnr = {score.filter: score.scores["psnr"] for score in ranking(scores)}
    return psnr[filters[0]] - psnr[filters[1]]


@pytest.mark.parametrize("reduce", ["catmull-rom", "area"])
@pytest.mark.parametrize("name", ["text", "edges", "star"])
def test_zoomnet_beats_lanczos3_on_text_and_line_art(name, reduce):
    assert gain_over_lanczos3([sample(name)], reduce) > 1


@pytest.mark.parametrize(("reduce", "least"), [("catmull-rom", 2.5), ("area", 1.5)])
def test_zoomnet_beats_lanczos3_on_photographs(corpus, reduce, least):
    set5 = [load_picture(str(path)) for path in (corpus / "set5").glob("*_SRF_2_HR.png")]
    assert len(set5) == 5
    assert gain_over_lanczos3(set5, reduce) > least
    daisies = load_picture(str(corpus / "photos" / "daisies.jpg")).pixels[500:1000, 900:1400]
    assert gain_over_lanczos3([Picture(daisies, "daisies")], reduce) > 0.5


@pytest.mark.parametrize("degrade", ["jpeg=45", "noise=6"])
def test_zoomnet_restore_beats_lanczos3_by_3_points_on_damaged_photographs(corpus, degrade):
    def gain(path):
        rows = rank(path, ["zoomnet-restore", "lanczos3"], degrade=degrade)
        points = {row.filter: row.ssimulacra2 for row in rows}
        return points["zoomnet-restore"] - points["lanczos3"]

    gains = [gain(path) for path in (corpus / "set5").glob("*_SRF_2_HR.png")]
    assert len(gains) == 5
    assert np.mean(gains) > 3


@pytest.mark.parametrize(
    ("text", "zoom"),
    [
        ("zoomnet", 4),
        ("zoomnet-restore", 2),
        ("dcci", 2),
        ("scale2x+scale3x", 6),
        ("xbr+mitchell", 5),
    ],
)
def test_the_export_does_in_mpv_what_its_heading_says(xvfb, tmp_path, text, zoom):
    need("mpv")
    hook = export(parse_filter(text), "mpv")
    heading, *lines = hook.split("\n\n")[0].splitlines()
    (tmp_path / heading.split()[4]).write_text(hook, encoding="utf-8")
    (tmp_path / "mpv.conf").write_text("\n".join(line.split()[1] for line in lines))
    # Grey, for the sake of LUMA, and with no halo to clip.
    pixels = STAMENS[..., 1] // 2 + 64
    size, config = (83 * zoom, 61 * zoom), ["--config", f"--config-dir={tmp_path}"]
    (window,), _ = mpv.windows(xvfb, pixels, [[]], size, config)
    assert worst(window[..., 1], resize(pixels, size, text)) <= 2
    assert extension_of(parse_filter(text), "mpv") == ".glsl"
    assert "hook file" in caveats(parse_filter(text), "mpv")[0]


def test_a_users_hook_file_is_exported_by_its_path(xvfb, tmp_path):
    need("mpv")
    path = tmp_path / "my invert.hook"
    path.write_text("//!HOOK MAIN\n//!BIND HOOKED\nvec4 hook() { return 1.0 - HOOKED_texOff(0); }")
    filter = parse_filter(str(path), read_kernel)
    (lines := tmp_path / "lines.conf").write_text(export(filter, "mpv"), encoding="utf-8")
    (window,), _ = mpv.windows(xvfb, STAMENS, [[]], (83, 61), [f"--include={lines}"])
    assert worst(window, 255 - STAMENS) <= 1
    assert extension_of(filter, "mpv") == ".conf"


@pytest.mark.parametrize("name", UPSCALERS)
def test_only_the_rules_for_pixel_art_go_to_the_shader_targets(name):
    reasons = {form: refusal(parse_filter(name), form) for form in TARGETS}
    is_for_pixel_art = name in ("xbr", "scale2x", "scale3x")
    takers = set(TARGETS) - {"imagemagick"} if is_for_pixel_art else {"mpv", "pygame", "python"}
    assert {form for form, reason in reasons.items() if not reason} == takers
    assert all("cannot run an upscaler" in reason for reason in reasons.values() if reason)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("xbr+zoomnet", "luma before"),
        ("nearest+xbr", "one kernel only"),
        ("xbr:pass=1", "no way to set pass"),
        ("dcci+bell", "no such kernel"),
    ],
)
def test_what_mpv_would_do_otherwise_is_refused(text, reason):
    with pytest.raises(UsageError, match=reason):
        export(parse_filter(text), "mpv")
