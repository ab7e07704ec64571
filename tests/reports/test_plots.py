"""Tables and charts: of `rank`, of the responses and of the profile."""

import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.cli.running import saved, zoomlab
from zoomlab.reports.drawing import Drawing, Text
from zoomlab.reports.table import csv_text

PICTURE = np.random.default_rng(9).integers(0, 256, (30, 40, 3), np.uint8)
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(autouse=True)
def picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PICTURE, "a.png")


def plotted(words):
    assert zoomlab("shot", "a.png", *words.split(), "-o", "plot.csv") == (0, "", "")
    lines = {}
    for row in csv.DictReader(io.StringIO(Path("plot.csv").read_text(encoding="utf-8"))):
        lines.setdefault((row["plot"], row["slot"]), []).append((float(row["x"]), float(row["y"])))
    return {key: np.array(points).T for key, points in lines.items()}


def texts_of(svg):
    return [text.text for text in ElementTree.parse(svg).iter(f"{SVG}text")]


def test_rank_gives_the_same_rows_as_csv_and_charts_them():
    words = "rank", "a.png", "-k", "nearest", "-k", "cubic:b=0.2,c=0.4", "-k", "ewa-lanczos"
    records = json.loads(zoomlab(*words, "--json", "--chart", "chart.png").out)
    rows = list(csv.DictReader(io.StringIO(zoomlab(*words, "--csv", "--chart", "chart.svg").out)))
    assert all(float(row.pop("ms")) > 0 for row in rows)
    assert rows == [{key: str(value) for key, value in record.items()} for record in records]
    assert {row["filter"] for row in rows} <= set(texts_of("chart.svg"))
    heights = sorted(
        float(dot.get("cy")) for dot in ElementTree.parse("chart.svg").iter(f"{SVG}circle")
    )
    scores = [record["ssimulacra2"] for record in records]
    assert np.corrcoef(heights, scores)[0, 1] == pytest.approx(-1, abs=1e-5)
    assert (np.asarray(Image.open("chart.png")) == (10, 111, 208)).all(axis=2).any()


@pytest.mark.parametrize(
    ("more", "status"),
    [("--chart c.jpg", 2), ("--chart a.png", 2), ("--csv --json", 2), ("--chart no/c.svg", 1)],
)
def test_rank_refuses_before_the_work(more, status):
    assert zoomlab("rank", "a.png", *more.split()).refused(status)


def test_the_responses_are_those_of_the_definitions():
    lines = plotted("-k bilinear -k lanczos3 --with a.png")
    assert len(lines) == 6
    x, y = lines["kernel", "Lanczos 3"]
    assert y == pytest.approx(np.sinc(x) * np.sinc(x / 3), abs=1e-5)
    x, y = lines["frequency", "Bilinear"]
    assert y == pytest.approx(np.sinc(x) ** 2, abs=1e-3)
    x, y = lines["step", "Bilinear"]
    assert y == pytest.approx(np.clip(x + 0.5, 0, 1), abs=1e-4)


def test_the_profile_has_each_slots_values_along_the_line():
    saved(255 - PICTURE, "=b.png")
    lines = plotted(
        "-k nearest -k mitchell --with =b.png --zoom 4 --profile 3,7.5,23,7.5 --channel green"
    )
    x, y = lines["profile", "Nearest"]
    assert x == pytest.approx(np.arange(81) / 4)
    assert np.array_equal(y, PICTURE[7, (3 + x).astype(int), 1])
    assert np.array_equal(lines["profile", "'=b.png"][1], 255 - y)
    exact = reference.resize(PICTURE, (160, 120), "mitchell")[30, 12:93, 1]
    assert abs(lines["profile", "Mitchell"][1] - exact).max() <= 1


def test_a_slanting_profile_of_luma_runs_from_its_start():
    x, y = plotted("--shrink 2 --zoom 1 --profile 24.5,20.5,4.5,5.5")["profile", "Original"]
    assert (x[-1], len(x)) == (25, 26)
    ends = PICTURE[[20, 17, 5], [24, 20, 4]] @ [0.299, 0.587, 0.114]
    assert y[[0, 5, -1]] == pytest.approx(ends, abs=1e-4)


@pytest.mark.parametrize("line", ["1,2,3", "1,2,1,2", "0,0,41,0", "a,b,c,d"])
def test_a_bad_line_is_refused(line):
    assert zoomlab("shot", "a.png", "--profile", line, "-o", "p.svg").refused(2, "--profile")


def test_an_svg_has_a_line_and_a_name_for_each_slot():
    saved(PICTURE, name := "a &amp; b.png")
    words = "shot", "a.png", "-k", "box", "-k", "bell", "--with", name, "--profile", "0,0,9,9"
    assert zoomlab(*words, "-o", "p.svg").status == 0
    assert {"Box", "Bell", name} <= set(texts_of("p.svg"))
    lines = ElementTree.parse("p.svg").iter(f"{SVG}polyline")
    assert sum(line.get("points").count(",") > 50 for line in lines) == 3


def test_markup_and_control_characters_stay_text_in_svg():
    svg = Drawing(9, 9, [Text((0, 0), '</text><a href="x">\x01\udc80\ufffe', "#000")]).svg()
    assert texts_of(io.BytesIO(svg)) == [r'</text><a href="x">\x01\udc80\ufffe']


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@SUM(A1)", " =x", "\t=x", "a;=x", 'a,"=x'])
@pytest.mark.parametrize("separator", ",;")
def test_no_cell_starts_like_a_formula(name, separator):
    (cells,) = csv.reader(io.StringIO(csv_text([(name,)])), delimiter=separator)
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)
    assert csv_text([(-1.5, "plain")]) == "-1.5,plain\n"
