import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zoomlab.core.errors import UsageError
from zoomlab.filters.options import OPTION_VALUES, Choice
from zoomlab.filters.registry import KERNELS
from zoomlab.filters.text import filter_text, parse_filter


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("CatmullRom", "catmull-rom"),
        ("catrom", "catmull-rom"),
        ("bicubic", "catmull-rom"),
        ("B-Spline", "bspline"),
        ("lanczos", "lanczos3"),
        ("linear", "bilinear"),
        ("triangle", "bilinear"),
        ("ewa_lanczossharp", "ewa-lanczos-sharp"),
        ("pixel_art", "area"),
        ("oversample", "area"),
        ("cubic:b=1/4", "cubic:b=0.25,c=0.5"),
        (" Lanczos3 : Antiring = .6 , LIGHT=Linear ", "lanczos3:light=linear,antiring=0.6"),
        ("mitchell:blur=1", "mitchell"),
        ("ewa-lanczos-sharp:blur=1", "ewa-lanczos-sharp:blur=1"),
    ],
)
def test_spellings(text, canonical):
    assert filter_text(parse_filter(text)) == canonical


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lanczoz3", "did you mean lanczos3"),
        ("bell:blurr=2", "did you mean blur"),
        ("nearest:blur=2", "blur makes no sense for nearest"),
        ("ewa-lanczos:sharpen=1", "sharpen makes no sense"),
        ("mitchell:b=1", "belongs to `cubic`"),
        ("bell:blur=nan", "from 0.5 to 4"),
        ("bell:blur=inf", "from 0.5 to 4"),
        ("bell:blur=1/0", "from 0.5 to 4"),
        ("bell:blur", "from 0.5 to 4"),
        ("bell:edge=sideways", "clamp, mirror, wrap or drop"),
        ("bell:blur=2,blur=3", "twice"),
        ("", "unknown filter"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(UsageError, match=message):
        parse_filter(text)


def test_a_windows_path_keeps_its_colon():
    asked = []
    parsed = parse_filter(r"C:\my\k.GLSL:blur=0.9", lambda p: asked.append(p) or KERNELS["bell"])
    assert (asked, parsed.options.blur) == ([r"C:\my\k.GLSL"], 0.9)


fragments = st.sampled_from([*KERNELS, *OPTION_VALUES, *":=,/.-1", "nan", "1e999", ".glsl", "on"])


@settings(max_examples=400)
@given(st.text() | st.lists(fragments).map("".join))
def test_any_text_is_parsed_or_refused_in_one_line(text):
    try:
        parsed = parse_filter(text)
    except UsageError as error:
        assert str(error).isprintable()
    else:
        assert parse_filter(filter_text(parsed)) == parsed


@settings(max_examples=300)
@given(st.sampled_from(list(KERNELS.values())), st.data())
def test_printed_text_parses_back(kernel, data):
    chosen = {}
    for name in data.draw(st.lists(st.sampled_from(kernel.option_names), unique=True)):
        allowed = OPTION_VALUES[name]
        chosen[name] = data.draw(
            st.sampled_from(allowed.values)
            if isinstance(allowed, Choice)
            else st.floats(allowed.low, allowed.high)
        )
    parsed = parse_filter(kernel.name + ":" + ",".join(f"{k}={v}" for k, v in chosen.items()))
    assert {name: getattr(parsed.options, name) for name in chosen} == chosen
    assert parse_filter(filter_text(parsed)) == parsed
