"""What the manual names is there, and what is there is named."""

import re
from pathlib import Path

from zoomlab.filters.options import OPTIONS
from zoomlab.filters.windows import WINDOWS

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
