import pytest

from zoomlab.pictures.load import load_picture


@pytest.fixture
def load(tmp_path):
    """Load these bytes from a file whose name says nothing of its format."""

    def load_bytes(data, **options):
        (tmp_path / "picture").write_bytes(data)
        return load_picture(tmp_path / "picture", **options)

    return load_bytes
