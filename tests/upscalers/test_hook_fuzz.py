"""Whatever a hook file holds, it is refused in one line, or it makes a run that holds together."""

import math
import re

from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.upscalers.damage import damaged
from zoomlab.core.errors import Failure
from zoomlab.upscalers.hook_parsing import Expression, NoValue
from zoomlab.upscalers.hooks import HookFile
from zoomlab.upscalers.passes import SOURCE, images_read
from zoomlab.upscalers.recipe import Link, Task

WHOLE = """\
//!PARAM gain
//!DESC How much
//!TYPE float
//!MINIMUM 0
//!MAXIMUM 2
0.5

//!PARAM mode
//!TYPE ENUM DEFINE
SOFT
HARD

//!HOOK LUMA
//!BIND HOOKED
//!BIND DYE
//!SAVE HALF
//!WIDTH HOOKED.w 2 /
//!COMPONENTS 2
vec4 hook() { return HOOKED_texOff(1) * texture(DYE, HOOKED_pos); }

//!HOOK LUMA
//!DESC Twice
//!BIND LUMA
//!BIND HALF
//!WIDTH LUMA.w 2 *
//!HEIGHT LUMA.h 2 *
//!OFFSET -0.5 -0.5
//!WHEN OUTPUT.w LUMA.w / 1.2 > mode SOFT = *
vec4 hook() { return mix(LUMA_tex(LUMA_pos), HALF_tex(HALF_pos), gain); }

//!HOOK MAIN
//!BIND HOOKED
//!COMPUTE 8 8
void hook() { imageStore(out_image, ivec2(gl_GlobalInvocationID), HOOKED_texOff(0)); }

//!TEXTURE DYE
//!SIZE 2 1
//!FORMAT rg8
//!FILTER NEAREST
//!BORDER REPEAT
00ff7f80
"""
POINTS = "RGB LUMA CHROMA CHROMA_SCALED NATIVE MAINPRESUB MAIN LINEAR SIGMOID PREKERNEL POSTKERNEL"
NAMES = st.sampled_from([*POINTS.split(), "SCALED", "OUTPUT", "HOOKED", "HOOKED", "MINE", "DYE"])
NUMBERS = st.sampled_from(["0", "1", "2", "2", "-3", "0.5", "1e-30", "1e9", "3e38", "gain"])
EXPRESSIONS = st.recursive(
    NUMBERS | st.builds("{}.{}".format, NAMES, st.sampled_from("wh")),
    lambda inner: (
        st.builds("{} {} {}".format, inner, inner, st.sampled_from("+-*/%<>="))
        | inner.map("{} !".format)
    ),
    max_leaves=4,
)
LINES = st.one_of(
    st.builds("{} {}".format, st.sampled_from(["HOOK", "BIND", "SAVE"]), NAMES),
    st.builds("{} {}".format, st.sampled_from(["WIDTH", "HEIGHT", "WHEN"]), EXPRESSIONS),
    st.sampled_from(["WIDTH HOOKED.w 2 *", "HEIGHT OUTPUT.h", "COMPONENTS 1", "COMPONENTS 4"]),
    st.sampled_from(["OFFSET ALIGN", "OFFSET 0.5 -1", "OFFSET 1e9 0", "OFFSET -300 7"]),
)
PASSES = st.builds(
    lambda point, lines: (
        "".join(f"//!{line}\n" for line in [f"HOOK {point}", "BIND HOOKED", *lines])
        + "vec4 hook() { return HOOKED_texOff(1); }\n"
    ),
    NAMES,
    st.lists(LINES, max_size=4),
)
# Well formed, but in any order and of any size.
INVENTED = st.lists(PASSES, min_size=1, max_size=4).map(lambda passes: WHOLE + "".join(passes))
SIZES = st.tuples(st.integers(1, 300), st.integers(1, 300))
EDGES = st.sampled_from(["clamp", "wrap", "mirror"])
TASKS = st.builds(Task, SIZES, SIZES, st.booleans(), EDGES, st.none())


def check(text, task, last_pass=0):
    try:
        recipe = HookFile("a.hook", text)
    except Failure as failure:
        found = re.match(r"a\.hook(?:, line (\d+): | )", str(failure))
        assert found and str(failure).isprintable() and len(str(failure)) < 250
        assert int(found[1] or 1) <= text.count("\n") + 2
        return
    assert all(each.low <= each.default <= each.high for each in recipe.settings)
    assert all("".join(shader.code).isascii() for shader in recipe.shaders())
    values = {setting.name: setting.default for setting in recipe.settings}
    run = recipe.lower([Link(recipe, values, last_pass)], task)
    assert run == recipe.lower([Link(recipe, values, last_pass)], task)
    assert run.size == (run.passes[-1].size if run.passes else task.source)
    assert all(map(math.isfinite, run.offset))
    for number, step in enumerate(run.passes):
        assert min(step.size) >= 1
        assert all(SOURCE <= image < number for image in images_read(step))
    assert len(run.entries) == recipe.pass_count
    for entry in run.entries:
        assert entry.reason if entry.image is None else run.passes[entry.image].size == entry.size


def test_the_file_that_is_damaged_runs_in_full():
    recipe = HookFile("a.hook", WHOLE)
    run = recipe.lower([Link(recipe, {"gain": 1, "mode": 0})], Task((8, 6), (16, 12)))
    assert [entry.size for entry in run.entries] == [(4, 6), (16, 12), (16, 12)]


@example("//!\x1bHOOK MAIN", Task((1, 1), (1, 1)))
@example("//!HOOK MAIN\n//!WHEN " + "9" * 400 + "x\nhook", Task((1, 1), (1, 1)))
@settings(max_examples=300)
@given(damaged(WHOLE), TASKS)
def test_damaged_files(text, task):
    check(text, task)


@settings(max_examples=150)
@given(INVENTED, TASKS, st.integers(0, 6))
def test_invented_files(text, task, last_pass):
    check(text, task, last_pass)


@given(EXPRESSIONS)
def test_an_expression_has_a_finite_value_or_says_why_not(text):
    expression = Expression.parse(text)
    assert str(expression).count("(") == str(expression).count(")")
    try:
        assert math.isfinite(expression.value({"gain": 0.5, "MAIN.w": 7, "HOOKED.h": 1}))
    except NoValue as reason:
        assert re.match("there is no [A-Z]|it divides by zero", str(reason))
