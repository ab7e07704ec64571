"""What each command of an mpv hook file does, against NumPy and against mpv itself."""

import numpy as np
import pytest

from tests import reference
from tests.reference import noise, worst
from tests.upscalers.hook_files import DOUBLE, NEAREST, doubled, hook, smooth
from tests.upscalers.mpv_judge import in_mpv
from zoomlab import resize

PIXELS = smooth(20, 28)
SAME, TWICE = (28, 20), (56, 40)
WEIGHTS = np.array([0.299, 0.587, 0.114])
HERE = "HOOKED_texOff(0)"
COMPUTE = """//!HOOK MAIN
//!BIND HOOKED
//!COMPUTE 8 4
void hook() {
    ivec2 at = ivec2(gl_GlobalInvocationID);
    imageStore(out_image, at, vec4(1.0 - HOOKED_tex(HOOKED_map(at)).rg, HOOKED_texOff(0).b, 1.0));
}
"""


def levels(values):
    return np.floor(np.clip(values, 0, 255) + 0.5)


def test_the_points_fire_in_mpvs_order_whatever_the_files(written):
    """Each adds its own amount and then halves, so no two can change places."""
    points = ["RGB", "MAINPRESUB", "MAIN", "PREKERNEL", "POSTKERNEL", "SCALED", "OUTPUT"]
    amounts = dict(zip(points, (0.9, 0.1, 0.8, 0.0, 0.7, 0.2, 0.6), strict=True))
    passes = [hook(f"HOOK {point}", f"({HERE} + {amounts[point]}) * 0.7") for point in points]
    text = "+".join([written("".join(passes[:2:-1]), "a.glsl"), written("".join(passes[2::-1]))])
    expected = PIXELS / 255
    for amount in amounts.values():
        expected = (expected + amount) * 0.7
    expected = reference.resize(expected, TWICE, "catmull-rom")
    assert worst(resize(PIXELS, TWICE, text), levels(255 * expected)) <= 1


def test_within_a_point_the_files_take_turns_and_share_what_they_save(written):
    first = written(hook("SAVE KEPT", HERE) + hook("", f"{HERE} * 0.5"), "first.hook")
    second = written(hook("BIND KEPT", f"KEPT_texOff(0) - {HERE} * 0.5"), "second.hook")
    assert worst(resize(PIXELS, SAME, f"{first}+{second}"), levels(PIXELS * 0.75)) <= 1


@pytest.mark.parametrize(
    ("point", "value", "change"),
    [
        ("LUMA", f"{HERE} + 0.1", (0.1, 0.1, 0.1)),
        ("NATIVE", f"{HERE} + vec4(0.1, 0, 0, 0)", (0.1, 0.1, 0.1)),
        ("CHROMA", f"{HERE} + vec4(0.1, 0, 0, 0)", (0, -0.0344136, 0.1772)),
        ("CHROMA_SCALED", f"{HERE} + vec4(0, 0.1, 0, 0)", (0.1402, -0.0714136, 0)),
    ],
)
def test_a_colour_picture_is_split_as_full_range_bt601(written, point, value, change):
    made = resize(PIXELS, SAME, written(hook(f"HOOK {point}", value)))
    assert worst(made, levels(PIXELS + 255 * np.array(change))) <= 1


@pytest.mark.parametrize("light", ["linear", "sigmoid"])
def test_the_points_of_light_see_their_own_values(written, light):
    made = resize(PIXELS, SAME, written(hook(f"HOOK {light.upper()}", f"{HERE} * 0.8")))
    expected = reference._from_light(reference._to_light(PIXELS / 255, light) * 0.8, light)
    assert worst(made, levels(255 * expected)) <= 1


@pytest.mark.parametrize("more", ["", hook("", HERE)], ids=["luma alone", "and MAIN"])
@pytest.mark.parametrize("finisher", ["bilinear", "lanczos3"])
def test_colour_goes_round_a_luma_upscaler_by_the_finishing_kernel(written, finisher, more):
    luma = (PIXELS @ WEIGHTS)[..., None]
    expected = doubled(luma) + reference.resize(PIXELS - luma, TWICE, finisher)
    path = written(hook(f"HOOK LUMA; {DOUBLE}", NEAREST) + more)
    assert worst(resize(PIXELS, TWICE, f"{path}+{finisher}"), levels(expected)) <= 1


def test_alpha_goes_round_and_hidden_colour_leaves_no_rim(written):
    pixels = np.zeros((12, 24, 4), np.uint8)
    pixels[:, :12] = 255
    path = written(hook(DOUBLE, "vec4((HOOKED_texOff(-2) + HOOKED_texOff(2)).rgb / 2.0, 0.3)"))
    made = resize(pixels, (48, 24), path)
    assert worst(made[..., 3], reference.resize(pixels, (48, 24), "catmull-rom")[..., 3]) <= 1
    assert (made[made[..., 3] > 0][:, :3] == 255).all()


@pytest.mark.parametrize("dtype", [np.uint16, np.int16, np.uint32, np.float32, np.float64])
@pytest.mark.parametrize("channels", [1, 2, 3, 5])
def test_the_result_has_the_pictures_type_and_channels(written, dtype, channels):
    is_whole = np.dtype(dtype).kind != "f"
    low, high = (np.iinfo(dtype).min, np.iinfo(dtype).max) if is_whole else (0, 3)
    pixels = (low + smooth(9, 11, channels) / 255 * (high - low)).astype(dtype)
    made = resize(pixels, (22, 18), written(hook(DOUBLE, NEAREST)), alpha=False)
    assert made.dtype == dtype
    assert np.abs(made.astype(float) - doubled(pixels)).max() < (high - low) / 1000


def test_channels_past_components_read_0_0_1(written):
    path = written(
        hook("SAVE ONE; COMPONENTS 1", "vec4(0.5)") + hook("BIND ONE", "ONE_texOff(0).xywz")
    )
    assert worst(resize(PIXELS, SAME, path), np.broadcast_to([128, 0, 255], PIXELS.shape)) <= 1


def test_sizes_are_float32_and_rounded(written):
    show = hook("", "vec4(HOOKED_size, input_size.x + target_size.y, 0) / 255.0")
    path = written(
        hook("WIDTH HOOKED.w 1.125 *; HEIGHT OUTPUT.h 3 / 16777217 16777216 - +", HERE) + show
    )
    assert (resize(PIXELS, TWICE, path) == (32, 13, 28 + 40)).all()


@pytest.mark.parametrize(
    ("commands", "reason"),
    [
        ("WHEN OUTPUT.w MAIN.w / 2.5 >", r"only when OUTPUT.w / MAIN.w > 2.5; here OUTPUT.w = 56"),
        ("WHEN 1 2 < 3 2 < * 0 1 > + !  !", r"only when not \(not \(1 < 2 and 3 < 2 or 0 > 1\)\)"),
        ("WHEN OTHER.w 0 >", "its WHEN has no value: there is no OTHER"),
        ("WIDTH 1 0 /", "its WIDTH has no value: it divides by zero"),
        ("BIND OTHER", "it binds OTHER, which no pass before it has saved"),
        ("HOOK XYZ", "it hooks XYZ, which this picture never passes"),
        (f"HOOK OUTPUT; {DOUBLE}", "a pass on OUTPUT may not resize"),
        ("SAVE OTHER", "nothing reads its result"),
    ],
)
def test_a_file_that_does_nothing_says_why(written, commands, reason):
    with pytest.warns(UserWarning, match=f"no pass of mine.glsl ran: .*{reason}"):
        made = resize(PIXELS, TWICE, written(hook(commands, "vec4(0.0)")))
    assert (made == resize(PIXELS, TWICE)).all()


PARAMETERS = """//!PARAM gain
//!DESC How bright
//!TYPE float
//!MINIMUM 0
//!MAXIMUM 2
1.0

//!PARAM Add_On
//!TYPE CONSTANT int
0

//!PARAM way
//!TYPE ENUM DEFINE
AS_IS
MIRRORED

//!PARAM times
//!TYPE uint
1

""" + hook(
    "WHEN times",
    "gain * HOOKED_tex(AT) + float(Add_On * int(times)) / 255.0",
    "#if way == MIRRORED\n#define AT vec2(1.0 - HOOKED_pos.x, \\\n HOOKED_pos.y)\n"
    "#else\n#define AT HOOKED_pos\n#endif",
)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", PIXELS),
        (":gain=0.5,add-on=30,its_times=2", PIXELS * 0.5 + 60),
        (":way=mirrored", PIXELS[:, ::-1]),
    ],
)
def test_parameters_are_options(written, options, expected):
    assert worst(resize(PIXELS, SAME, written(PARAMETERS) + options), levels(expected)) <= 1


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("gain=3", "gain must be a number from 0 to 2"),
        ("gian=1", "did you mean gain"),
        ("add_on=0.5", "a whole number"),
        ("light=linear", "is for the kernel after an upscaler"),
    ],
)
def test_a_wrong_option_is_refused_by_name(written, option, message):
    with pytest.raises(ValueError, match=message):
        resize(PIXELS, SAME, f"{written(PARAMETERS)}:{option}")


def texture(commands, values):
    header = "".join(f"//!{line.strip()}\n" for line in f"TEXTURE TABLE; {commands}".split(";"))
    return f"{header}{values.tobytes().hex()}\n"


@pytest.mark.parametrize(
    ("commands", "values", "read", "expected"),
    [
        ("SIZE 2; FORMAT r8", np.uint8([0, 200]), "0.5", (100, 0, 0)),
        ("SIZE 2; FORMAT r8; FILTER NEAREST; BORDER REPEAT", np.uint8([9, 200]), "1.2", (9, 0, 0)),
        ("SIZE 1 2; FORMAT rg16", np.uint16([0, 0, 65535, 32896]), "vec2(0.9)", (255, 128, 0)),
        ("SIZE 1 1; FORMAT rgba16f", np.float32([0.2, 0.4, 0.6, 1]), "vec2(0)", (51, 102, 153)),
        ("SIZE 1 1; FORMAT rgba16hf", np.float16([0.2, 0.4, 0.6, 1]), "vec2(0)", (51, 102, 153)),
        ("SIZE 1 1 2; FORMAT r32f", np.float32([0, 0.8]), "vec3(0, 0, 0.5)", (102, 0, 0)),
    ],
)
def test_textures(written, commands, values, read, expected):
    path = written(hook("BIND TABLE", f"texture(TABLE, {read})") + texture(commands, values))
    assert worst(resize(PIXELS, SAME, path), np.broadcast_to(expected, PIXELS.shape)) <= 1


@pytest.mark.parametrize(("size", "at"), [("2", "0.9"), ("1 2", "vec2(0.9)"), ("1 1 2", "vec3(1)")])
def test_a_texture_is_read_by_its_tex_macro_as_in_libplacebo(written, size, at):
    table = texture(f"SIZE {size}; FORMAT r8", np.uint8([0, 200]))
    path = written(hook("BIND TABLE", f"TABLE_tex({at})") + table)
    assert (resize(PIXELS, SAME, path) == (200, 0, 0)).all()


@pytest.mark.parametrize("gap", ["// why\n", "\n", "  // a\n\n// b\n"])
def test_a_comment_among_the_commands_is_passed_over_with_a_notice(written, gap):
    text = hook(DOUBLE, NEAREST).replace("//!HEIGHT", gap + "//!HEIGHT")
    with pytest.warns(UserWarning, match="mine.glsl, line 2: mpv would end the //! lines here"):
        assert (resize(PIXELS, TWICE, written(text)) == doubled(PIXELS)).all()


@pytest.mark.parametrize(
    "macros",
    [
        "#define A0 1.0\n"
        + "".join(f"#define A{n + 1} (A{n}+A{n})\n" for n in range(30))
        + "#define X A30",
        "#define F(x) (x+x)\n#define X " + "F(" * 30 + "1.0" + ")" * 30,
        "#define F0(x) (x+x)\n"
        + "".join(f"#define F{n + 1}(x) F{n}(F{n}(x))\n" for n in range(6))
        + "#define X F6(1.0)",
    ],
    ids=["plain", "nested calls", "calls of calls"],
)
def test_macros_that_multiply_are_refused_before_they_are_compiled(written, macros):
    with pytest.raises(ValueError, match="its macros add over 4 MB"):
        resize(PIXELS, SAME, written(hook("", "vec4(X)", macros)))
    assert (resize(PIXELS, SAME, written(hook("", "vec4(1.0)", macros))) == 255).all()


def test_a_compute_pass(written):
    expected = np.dstack([255 - PIXELS[..., :2], PIXELS[..., 2]])
    assert worst(resize(PIXELS, SAME, written(COMPUTE)), expected) <= 1


@pytest.mark.parametrize(
    "call",
    [
        "HOOKED_gather(HOOKED_pos, 1).wzxy",
        "textureGather(HOOKED_raw, HOOKED_pos, 1).wzxy",
        "textureGatherOffset(HOOKED_raw, HOOKED_pos + 2.0 * HOOKED_pt, ivec2(-2), 1).wzxy",
        "textureGatherOffsets(HOOKED_raw, HOOKED_pos, "
        "ivec2[](ivec2(0), ivec2(1, 0), ivec2(0, 1), ivec2(1)), 1)",
    ],
)
def test_gather_at_a_texels_centre_takes_it_and_those_after_it(written, call):
    before = "#extension GL_ARB_texture_gather : enable\n#ifndef HOOKED_gather\n#error\n#endif"
    made = resize(PIXELS, SAME, written(hook("", call, before)))
    green = PIXELS[..., 1]
    expected = np.dstack([green[:-1, :-1], green[:-1, 1:], green[1:, :-1]])
    assert worst(made[:-1, :-1], expected) == 0


def test_a_neighbour_is_read_to_the_bit_as_a_gather_reads_it(written):
    """Upscalers choose by ties between neighbours, which the least rounding would break."""
    value = "vec4(HOOKED_texOff(1).x == textureGather(HOOKED_raw, HOOKED_pos).y)"
    assert (resize(noise(45, 67, 1), (67, 45), written(hook("HOOK LUMA", value))) == 255).all()


def test_a_pass_can_be_viewed(written):
    passes = hook("SAVE A; COMPONENTS 1", HERE), hook("SAVE B", f"-{HERE}"), hook(DOUBLE, "vec4(0)")
    path = written("".join(passes))
    assert worst(resize(PIXELS, SAME, f"{path}:pass=1"), PIXELS[..., [0, 0, 0]]) <= 1
    assert worst(resize(PIXELS, SAME, f"{path}:pass=2"), levels(127.5 - PIXELS / 2)) <= 1
    assert not resize(PIXELS, SAME, f"{path}:pass=3").any()


def test_kernels_and_upscalers_chain_in_any_order(written):
    path, pixels = written(hook(DOUBLE, NEAREST)), noise(7, 9)
    for chain in ("{0}+bspline+{0}+mitchell", "bilinear:times=3+{0}+nearest+lanczos3"):
        expected = reference.resize(pixels, (100, 90), chain.format("nearest"))
        assert worst(resize(pixels, (100, 90), chain.format(path)), expected) <= 1


LIKE_MPV = {
    "offsets add up": hook(f"{DOUBLE}; OFFSET -0.5 0.25", NEAREST)
    + hook("WIDTH HOOKED.w 1.5 *; OFFSET 1 -2", HERE),
    "ALIGN undoes them": hook("OFFSET 1.5 -1", HERE) + hook("OFFSET ALIGN", HERE),
    "after the scaler": hook("OFFSET 1 0", HERE)
    + hook("HOOK POSTKERNEL; BIND PREKERNEL", f"{HERE} * 1.5 - 0.5 * PREKERNEL_texOff(1)")
    + hook("HOOK OUTPUT", f"{HERE} * (0.8 + 0.2 * mod(floor(HOOKED_pos.y * target_size.y), 2.0))"),
    "two points": hook("HOOK MAIN; HOOK SCALED", f"{HERE} * 0.8"),
    "compute": COMPUTE,
}


@pytest.mark.parametrize("name", LIKE_MPV)
def test_mpv_draws_the_same(xvfb, written, name):
    path, pixels = written(LIKE_MPV[name]), smooth(40, 56)
    theirs = in_mpv(xvfb, pixels, [path], (168, 120))
    inner = np.s_[12:-12, 12:-12]
    assert worst(resize(pixels, (168, 120), f"{path}+bilinear")[inner], theirs[inner]) <= 2
    assert worst(resize(pixels, (168, 120), "bilinear")[inner], theirs[inner]) > 10


def test_mpv_draws_the_same_from_a_colour_video(xvfb, written):
    luma = hook(f"HOOK LUMA; {DOUBLE}; OFFSET -0.5 -0.5", HERE)
    path = written(luma + hook("HOOK CHROMA; BIND LUMA", f"{HERE}.yxzw"))
    pixels, inner = smooth(40, 56), np.s_[12:-12, 12:-12]
    as_video = ["--vf=lavfi=[scale=out_range=pc:out_color_matrix=bt601,format=yuvj444p]"]
    theirs = in_mpv(xvfb, pixels, [path], (168, 120), [*as_video, "--cscale=bilinear"])
    assert worst(resize(pixels, (168, 120), f"{path}+bilinear")[inner], theirs[inner]) <= 3


def test_nothing_is_clipped_before_the_scaler_and_nan_is_black(written):
    made = resize(PIXELS, TWICE, written(hook("", f"{HERE} * 5.0 - 2.0")))
    expected = reference.resize(PIXELS * 5.0 - 510, TWICE, "catmull-rom")
    assert worst(made, levels(expected)) <= 2
    nothing = hook("", f"sqrt(-1.0 - {HERE})")
    assert not resize(PIXELS, TWICE, written(nothing)).any()
