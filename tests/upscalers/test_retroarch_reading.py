"""What a preset's text comes to, and what is said of a broken one. No GL."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests.upscalers.damage import damaged
from tests.upscalers.retroarch_presets import GAIN, LOOKUP, SHADERS, preset, shader, write_files
from zoomlab.backends.kernel_files import read_kernel
from zoomlab.core.errors import Failure
from zoomlab.upscalers import retroarch_parsing
from zoomlab.upscalers.recipe import Link, Setting, Task
from zoomlab.upscalers.retroarch import read_preset

TASK = Task((10, 20), (35, 70))


@pytest.fixture
def folder(tmp_path):
    write_files(tmp_path)
    return tmp_path


def run_of(path, last_pass=0, task=TASK, **values):
    recipe = read_preset(str(path))
    defaults = {setting.name: setting.default for setting in recipe.settings}
    return recipe.lower([Link(recipe, defaults | values, last_pass)], task)


def written(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.encode())
    return str(path)


@pytest.mark.parametrize(
    ("keys", "sizes"),
    [
        ("", [(10, 20), (35, 70)]),
        ("scale0=2", [(10, 20), (35, 70)]),
        ("scale_type0=source scale0=2 scale_type1=source scale1=1.5", [(20, 40), (30, 60)]),
        ("scale_type0=viewport scale0=0.5 scale_type1=viewport", [(17, 35), (35, 70)]),
        ("scale_type_x0=absolute scale_x0=7 scale_y0=3 scale_type_y1=viewport", [(7, 60), (7, 70)]),
        ("scale_type0=source scale0=2 scale_x0=3 scale_type_x0=viewport", [(20, 40), (35, 70)]),
        ("scale_type0=source scale0=0.001", [(1, 1), (35, 70)]),
    ],
)
def test_sizes(folder, keys, sizes):
    run = run_of(preset(folder, "copy copy", keys))
    assert [entry.size for entry in run.entries] == sizes
    assert run.size == sizes[-1]
    assert run.is_for_screen == (sizes[-1] == TASK.shown)


def test_a_preset_of_fixed_size_makes_one_run_for_every_zoom(folder):
    recipe = read_preset(preset(folder, "across", "scale_type0=source scale0=2"))
    runs = {recipe.lower([Link(recipe, {})], Task((8, 8), (side, side))) for side in (9, 16, 99)}
    assert len(runs) == 1


def test_a_run_may_end_early(folder):
    run = run_of(preset(folder, "gain across copy", "scale_type1=source scale1=2"), last_pass=2)
    assert (len(run.passes), run.size) == (2, (20, 40))
    assert [(entry.title, bool(entry.reason)) for entry in run.entries] == [
        ("gain", False),
        ("across", False),
        ("copy", True),
    ]


def test_parameters_become_settings(folder):
    pragmas = [
        '#pragma parameter TITLE "--- A heading ---" 1.0 1.0 1.0 1.0',
        '#pragma parameter MODE\t"  Mode // of  two "1 0 2 1 // a remark',
        '#pragma parameter STEPLESS "" -.5 1e0 -1.',
        '//#pragma parameter GONE "Gone" 0 0 1',
        '#pragma parameter GAIN "The second one" 9 9 10',
    ]
    written(folder / "shaders/more.glsl", shader("vec3(TITLE)", start="\n".join(pragmas) + "\n"))
    path = preset(folder, "gain more", "STEPLESS=3.5f TITLE= GONE=1")
    assert read_preset(path).settings == (
        Setting("GAIN", 0.5, 0, 2, "Gain – 増幅"),
        Setting("MODE", 1, 0, 2, "Mode // of two", whole=True),
        Setting("STEPLESS", 3.5, -1, 3.5),
    )
    assert dict(run_of(path).passes[1].uniforms)["TITLE"] == 1


def test_the_frame_is_a_setting_only_where_it_is_read(folder):
    assert not read_preset(preset(folder, "copy")).settings
    assert [setting.name for setting in read_preset(preset(folder, "frame")).settings] == [
        "FrameCount"
    ]


def test_references_and_includes_and_the_files_to_watch(folder):
    preset(folder, "gain lookup", "textures=DYE;UNUSED DYE=missing.png GAIN=1", "base.glslp")
    written(folder / "mine/values.params", "GAIN = 1.5\nDYE = ..\\dye.png\n")
    written(folder / "mine/part.txt", "GAIN = 0.25\n")
    text = '#reference "../base.glslp"\n#reference values.params\nshaders = 9\n'
    recipe = read_preset(written(folder / "mine/a.glslp", text))
    assert (recipe.pass_count, recipe.settings[0].default) == (2, 1.5)
    others = {Path(path).relative_to(folder).as_posix() for path in recipe.other_files}
    shaders = {"shaders/gain.glsl", "shaders/lookup.glsl"}
    assert others == {"base.glslp", "mine/values.params", "dye.png", *shaders}
    recipe = read_preset(written(folder / "mine/a.glslp", text + '#include "part.txt"\n'))
    assert recipe.settings[0].default == 0.25


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_however_the_text_is_saved(folder, encoding, ending):
    (folder / "shaders/gain.glsl").rename(folder / "shaders/né #1.glsl")
    lines = [
        "shaders=1 # one",
        "stray words",
        '\tshader0 =  "shaders\\né #1.glsl" # é',
        "GAIN = 2#",
    ]
    (folder / "a.GLSLP").write_bytes(ending.join(lines).encode(encoding))
    assert read_preset(str(folder / "a.GLSLP")).settings[0].default == 2


@pytest.mark.parametrize("mode", ["RGB", "P", "LA", "I;16"])
def test_a_texture_is_8_bit_rgba(folder, mode):
    grey = LOOKUP[..., 0]
    image = Image.fromarray(grey * np.uint16(257) if mode == "I;16" else grey)
    image.convert(mode).save(folder / "dye.png")
    (step,) = run_of(preset(folder, "lookup", "textures=DYE DYE=dye.png")).passes
    (table,) = (input.image for input in step.inputs if input.uniform == "DYE")
    assert np.array_equal(table.values, np.dstack([grey, grey, grey, np.full_like(grey, 255)]))


ONE = "shaders = 1\nshader0 = shaders/lookup.glsl\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", " has no line `shaders = N`"),
        ("shaders = many", ", line 1: shaders must be a number, not 'many'"),
        ("\nshaders = 0", ", line 2: shaders must be from 1 to 64"),
        ("shaders = 1000000000", ", line 1: shaders must be from 1 to 64"),
        ("shaders = 1", ", line 1: shaders is 1, but no line gives shader0"),
        ("shaders = 1\nshader0 = gone.glsl", ", line 2: shader0 names 'gone.glsl', which is no"),
        ("shaders = 1\nshader0 = shaders", ", line 2: shader0 names 'shaders', which is no file"),
        ("shaders = 1\nshader0 = a\0b", ", line 2: shader0 names 'a\\x00b'"),
        ("shaders = 1\nshader0 = a.glslp", " is no RetroArch GLSL shader"),
        (ONE + "scale_type0 = screen", ", line 3: scale_type0 must be source, viewport or"),
        (ONE + "scale_type0 = absolute", ", line 3: an absolute scale needs scale_x0"),
        (ONE + "scale_type0 = source\nscale0 = -1", ", line 4: scale0 must be above 0"),
        (ONE + "scale_type0 = source\nscale0 = 1e999", ", line 4: scale0 must be a number"),
        (ONE + 'alias0 = "a b"', ", line 3: alias0 must be a name"),
        (ONE + "textures = DYE", ", line 3: no line gives the file of the texture DYE"),
        (ONE + "textures = DYE\nDYE = a.glslp", ", line 4: a.glslp is damaged, or is no PNG"),
        (ONE + "textures = " + ";".join(map(str, range(65))), ", line 3: a preset may have at"),
        ('#reference "a.glslp"\n' * 9, ", line 1: #reference leads to over 32 files"),
        ('#include "a.glslp"', ", line 1: #include leads to over 32 files"),
        ('#reference "gone.glslp"', ", line 1: #reference names 'gone.glslp'"),
        ("#" * 2**21, " is over 1 MB"),
    ],
    ids=lambda text: ascii(text[-30:]),
)
def test_a_broken_preset_gives_its_name_and_line(folder, text, words):
    path = written(folder / "a.glslp", text)
    with pytest.raises(Failure) as raised:
        read_preset(path)
    assert str(raised.value).startswith(path + words)


@pytest.mark.parametrize(
    ("typed", "as_read", "words"),
    [
        ('scale0 = "2,5"', "scale0 = 2", "line 4: RetroArch reads '2,5' as 2;"),
        ("GAIN = 1,25", "GAIN = 1.0f", "line 4: RetroArch reads '1,25' as 1;"),
        (
            "filter_linear0 = True",
            "",
            "line 4: RetroArch ignores filter_linear0 = True; write true",
        ),
        ("wrap_mode0 = clamp", "", "line 4: RetroArch ignores wrap_mode0 = clamp;"),
        ("GAIN: 2", "# GAIN: 2", "line 4: RetroArch ignores this line"),
        ("GAIN = 2\nGAIN = 1", "GAIN = 2", "line 5: RetroArch keeps the GAIN of line 4"),
    ],
)
def test_what_retroarch_misreads_is_read_alike_with_a_notice(folder, typed, as_read, words):
    start = "shaders = 1\nshader0 = shaders/gain.glsl\nscale_type0 = source\n"
    doubtful, clean = (
        written(folder / "a.glslp", start + typed),
        written(folder / "b.glslp", start + as_read),
    )
    assert run_of(doubtful) == run_of(clean)
    assert not read_preset(clean).notices
    (notice,) = read_preset(doubtful).notices
    assert notice.startswith(f"{doubtful}, {words}")


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("\n#pragma parameter GAIN 1 0 2\n", "line 2: write #pragma parameter NAME"),
        ('#pragma parameter GAIN "Gain" 1e999 0 2\n', "line 1: write #pragma parameter NAME"),
        (GAIN + '#include "common.inc"\n', "line 2: RetroArch's GLSL has no #include"),
        (GAIN + "\nfloat é;\n", "line 3: GLSL allows 'é' in comments only"),
    ],
)
def test_a_broken_pass_gives_its_own_name_and_line(folder, start, words):
    written(folder / "shaders/bad.glsl", shader(start=start))
    with pytest.raises(Failure, match=f"bad.glsl, {words}"):
        read_preset(preset(folder, "copy bad"))


def test_feedback_is_refused_only_if_it_is_read(folder):
    written(folder / "shaders/echo.glsl", shader("READ(FeedbackTexture, at).rgb"))
    assert read_preset(preset(folder, "copy copy", "feedback_pass=0")).pass_count == 2
    with pytest.raises(Failure, match="line 4: a still picture has no earlier frame"):
        read_kernel(preset(folder, "echo copy", "feedback_pass=0"))


def test_textures_share_a_limit(folder, monkeypatch):
    monkeypatch.setattr(retroarch_parsing, "MOST_TEXTURE_PIXELS", 40)
    with pytest.raises(Failure, match=r"line 6: textures may have .* 40 in all; shrink dye\.png"):
        read_preset(
            preset(folder, "lookup unbound", "textures=DYE;decal DYE=dye.png decal=dye.png")
        )


@pytest.mark.parametrize(("name", "twin"), [("xbr.slangp", "xbr.glslp"), ("a.slang", "a.glsl")])
def test_slang_is_refused_with_the_name_of_its_twin(folder, name, twin):
    with pytest.raises(Failure, match=f"is in Slang.*use its twin {twin},"):
        read_preset(written(folder / name, ONE))


WHOLE = """\
#include "more.txt"
shaders = 3
shader0 = "shaders/mine.glsl"
shader1 = shaders/lookup.glsl
shader2 = shaders/frame.glsl
alias0 = Soft
scale_type0 = source
scale0 = 2
scale_type_x1 = absolute
scale_x1 = 9
frame_count_mod2 = 2
srgb_framebuffer1 = true
textures = "DYE"
DYE = dye.png
GAIN = 1.5
"""


def check_damaged(folder, text, code, picture):
    written(folder / "more.txt", "wrap_mode0 = repeat\n")
    written(folder / "shaders/mine.glsl", code)
    (folder / "dye.png").write_bytes(picture)
    path = written(folder / "a.glslp", text)
    try:
        recipe, run = read_preset(path), run_of(path, task=Task((3, 2), (2**40, 1)))
    except Failure as failure:
        assert str(failure).isprintable() and str(failure).startswith(str(folder))
        return
    assert all(each.low <= each.default <= each.high < math.inf for each in recipe.settings)
    assert len(run.entries) == recipe.pass_count
    for number, step in enumerate(run.passes):
        assert min(step.size) >= 1
        assert all(each.image < number for each in step.inputs if isinstance(each.image, int))


def test_damaged_files_are_read_or_refused_in_a_line(folder):
    png = (folder / "dye.png").read_bytes()
    cut = st.integers(0, len(png)).map(lambda at: png[:at] + b"\xff" + png[at + 1 :])

    @settings(max_examples=200)
    @given(damaged(WHOLE), damaged(SHADERS["gain"]), st.just(png) | cut)
    def check(text, code, picture):
        check_damaged(folder, text, code, picture)

    check()
