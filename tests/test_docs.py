"""What the manual names is there, and what is there is named."""

import re
from pathlib import Path

import pytest

from tests import reference_page
from zoomlab.filters.catalogue import WINDOWS
from zoomlab.filters.options import OPTIONS

ROOT = Path(__file__).resolve().parents[1]


def quoted_in(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return set(re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text)))


def test_every_file_that_the_architecture_names_exists():
    paths = [word for word in quoted_in("architecture.md") if re.fullmatch(r"\w+/[a-z_1/.]+", word)]
    assert len(paths) > 10
    assert [
        p for p in paths if not (ROOT / p).exists() and not (ROOT / "engine" / p).exists()
    ] == []


def test_the_page_of_filters_has_every_option_and_window():
    assert quoted_in("filters.md") >= {*WINDOWS, *(option.name for option in OPTIONS)}


def test_the_reference_is_up_to_date():
    page = reference_page.PAGE.read_text(encoding="utf-8")
    assert page == reference_page.page(), "run: python -m tests.reference_page"


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"
