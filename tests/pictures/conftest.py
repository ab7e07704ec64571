from pathlib import Path
from typing import NamedTuple

import pytest

from tests.cli.running import zoomlab
from zoomlab.pictures.load import load_picture


@pytest.fixture
def load(tmp_path):
    """Load these bytes from a file whose name says nothing of its format."""

    def load_bytes(data, **options):
        (tmp_path / "picture").write_bytes(data)
        return load_picture(tmp_path / "picture", **options)

    return load_bytes


class Resized(NamedTuple):
    path: Path
    notices: str


@pytest.fixture
def resized(tmp_path):
    """Run `resize` on these bytes, which must succeed. With no words, it copies the pixels."""

    def resize_bytes(data, extension, words="--scale 1 -k nearest"):
        (source := tmp_path / "in").write_bytes(data)
        path = tmp_path / f"out.{extension}"
        result = zoomlab("resize", source, "-o", path, "--force", *words.split())
        assert (result.status, result.out) == (0, ""), result.err
        return Resized(path, result.err)

    return resize_bytes
