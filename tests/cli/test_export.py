import pytest

from tests.cli.running import zoomlab
from zoomlab.export.targets import FORMS, export
from zoomlab.filters.registry import builtin


@pytest.mark.parametrize("form", FORMS)
def test_standard_output_holds_the_export_alone(form):
    result = zoomlab("export", "-k", "Lanczos", "--as", form)
    assert (result.status, result.out) == (0, export(builtin("lanczos3"), form))


def test_differences_are_told_on_standard_error():
    assert "edge=drop" in zoomlab("export", "-k", "bilinear", "--as", "imagemagick").err
    assert not zoomlab("export", "-k", "bilinear:edge=drop", "--as", "imagemagick").err


def test_what_the_target_lacks_is_refused():
    result = zoomlab("export", "-k", "mitchell:sharpen=1", "--as", "mpv")
    assert result.refused(2, "mitchell:sharpen=1", "option sharpen", "glsl")


def test_unknown_names_are_refused():
    assert zoomlab("export", "--as", "hlsl").refused(2, *FORMS)
    assert zoomlab("export", "-k", "lanzcos3").refused(2, "lanczos3")


def test_a_second_filter_is_not_dropped_silently():
    assert zoomlab("export", "-k", "bell", "-k", "area").refused(2, "one filter")
