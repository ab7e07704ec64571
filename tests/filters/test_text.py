import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zoomlab.core.errors import UsageError
from zoomlab.filters.options import BLUR
from zoomlab.filters.parameters import Choice, Number, squash
from zoomlab.filters.registry import KERNELS, PREFIXED
from zoomlab.filters.text import filter_text, parse_filter

PARAMETERS = ["times", *{p.name: p for k in KERNELS.values() for p in k.parameters}]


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
        ("cubic:b=+0.2,c=1e+0", "cubic:b=0.2,c=1"),
        ("cubic:b= +1/+4+bell:blur=2.E+0", "cubic:b=0.25,c=0.5+bell:blur=2"),
        (" Nearest:TIMES=Auto + linear", "nearest:times=auto+bilinear"),
        ("lanczos3:times=2+mitchell", "lanczos3+mitchell"),
        ("bell:align=centre+bell", "bell+bell"),
        ("jinc", "ewa-lanczos"),
        ("jinc:blur=2", "ewa-lanczos:blur=2"),
        ("jinc:window=Hanning", "jinc:window=hann"),
        ("jinc:lobes=3", "jinc:lobes=3"),
        ("sinc:beta=4,window=kaiser", "sinc:window=kaiser,beta=4"),
        ("ewa_lanczos4sharpest", "ewa-lanczos4-sharpest"),
        ("RobidouxSharp", "robidoux-sharp"),
        ("mpv-bicubic", "bspline"),
        ("im-cubic", "bspline"),
        ("area:nodata=NaN", "area:nodata=nan"),
        ("area:nodata=-9999.0", "area:nodata=-9999"),
        ("ewa-lanczos-sharp:blur=1", "ewa-lanczos-sharp:blur=1"),
    ],
)
def test_spellings(text, canonical):
    assert filter_text(parse_filter(text)) == canonical


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lanczoz3", "did you mean lanczos3"),
        ("INTER_AREA", "did you mean opencv-area"),
        ("cv2.INTER_LINEAR", "did you mean opencv-linear"),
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
        ("bell:blur=0,9", "blur=0,9 has a decimal comma; write blur=0.9"),
        ("bell+", "lacks a stage"),
        ("bell++bell", "lacks a stage"),
        ("bell+lanczoz3", "did you mean lanczos3"),
        ("bell:times=2", "before the last"),
        ("bell:times=0+bell", "auto or a whole number from 1 to 16"),
        ("bell:times=1.5+bell", "auto or a whole number"),
        ("bell:times=16+bell:times=16+bell", "64 times"),
        ("+".join(["bell:times=1"] * 12 + ["bell"]), "at most 12 stages"),
        ("+".join(["bell"] * 900), "at most 12 stages"),
        ("sinc:beta=3", "only with window=kaiser"),
        ("sinc:radius=9", "from 1 to 8"),
        ("jinc:lobes=2.5", "whole number"),
        ("lanczos3:window=hann", "belongs to `sinc` and `jinc`"),
        (__file__, "is a file, but no filter"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(UsageError, match=message):
        parse_filter(text)


def test_a_windows_path_keeps_its_colon():
    asked = []
    parsed = parse_filter(r"C:\my\k.GLSL:blur=0.9", lambda p: asked.append(p) or KERNELS["bell"])
    assert (asked, parsed.last[BLUR]) == ([r"C:\my\k.GLSL"], 0.9)


fragments = st.sampled_from([*KERNELS, *PARAMETERS, *":=,/.-1+e", "nan", "1e999", ".glsl", "on"])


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
    tunable = [p for p in kernel.parameters if isinstance(p, Choice | Number) and not p.needs]
    for p in data.draw(st.lists(st.sampled_from(tunable), unique=True)):
        numbers = st.integers if getattr(p, "whole", False) else st.floats
        values = st.sampled_from(p.values) if isinstance(p, Choice) else numbers(p.low, p.high)
        chosen[p] = data.draw(values)
    text = kernel.name + ":" + ",".join(f"{p.name}={value}" for p, value in chosen.items())
    parsed = parse_filter(f"{text}+{text}")
    assert all({p: stage[p] for p in chosen} == chosen for stage in parsed.stages)
    assert parse_filter(filter_text(parsed)) == parsed


@pytest.mark.parametrize(
    ("text", "paths"),
    [
        ("a+b.glsl", ["a+b.glsl"]),
        ("bell+b.glsl:blur=+2", ["bell+b.glsl"]),
        ("box+b.glsl", ["b.glsl"]),
        ("c++/k.glsl:times=3+a+b.glsl+bell", ["c++/k.glsl", "a+b.glsl"]),
        ("missing+file.glsl", ["missing+file.glsl"]),
        ("one.glsl+two.glsl", ["one.glsl", "two.glsl"]),
    ],
)
def test_a_file_keeps_the_plus_in_its_name(text, paths, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c++").mkdir()
    for name in ("a+b.glsl", "bell+b.glsl", "c++/k.glsl"):
        (tmp_path / name).touch()
    asked = []
    parse_filter(text, lambda path: asked.append(path) or KERNELS["bell"])
    assert asked == paths


def test_no_two_kernels_share_a_spelling():
    meanings = {}
    spellings = [(s, name) for name, k in KERNELS.items() for s in (name, *k.aliases)]
    for spelling, name in [*spellings, *PREFIXED.items()]:
        meanings.setdefault(squash(spelling), set()).add(name)
    assert {key: names for key, names in meanings.items() if len(names) > 1} == {
        "jinc": {"jinc", "ewa-lanczos"}
    }
