import pytest

from tests.cli.running import saved, zoomlab
from tests.reference import noise
from zoomlab.export.targets import TARGETS, export
from zoomlab.filters.registry import builtin


@pytest.mark.parametrize("form", TARGETS)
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
    assert zoomlab("export", "--as", "metal").refused(2, *TARGETS)
    assert zoomlab("export", "-k", "lanzcos3").refused(2, "lanczos3")


def test_a_second_filter_is_not_dropped_silently():
    assert zoomlab("export", "-k", "bell", "-k", "area").refused(2, "one filter")


def test_a_shader_says_how_far_it_shrinks():
    assert "until shrunk 8 times" in zoomlab("export", "-k", "area", "--as", "godot").err


def test_a_file_is_utf_8_and_its_extension_names_the_form(tmp_path):
    kernel, shader = tmp_path / "Zelt-ä-日.glsl", tmp_path / "out.glsl"
    kernel.write_text("const float RADIUS = 2.0;\nfloat weight(float x) { return RADIUS - x; }")
    result = zoomlab("export", "-k", kernel, "-o", shader)
    assert (result.status, result.out) == (0, "")
    assert shader.read_bytes().startswith(f"// {kernel.name}".encode())
    assert zoomlab("export", "-o", tmp_path / "a.gdshader").status == 0
    assert (tmp_path / "a.gdshader").read_text("utf-8") == export(builtin("catmull-rom"), "godot")
    assert zoomlab("export", "-k", kernel, "--as", "hlsl").refused(2, "not translated", "webgl")


def test_a_file_is_written_whole_or_not_at_all(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (old := tmp_path / "old.glsl").write_text("as it was")
    assert zoomlab("export", "-o", tmp_path / "none" / "a.glsl").refused(1, "cannot save")
    assert zoomlab("export", "-k", "bell", "--as", "mpv", "-o", old).refused(2)
    monkeypatch.setattr("os.fsync", full_disk)
    assert zoomlab("export", "-o", old, "--force").refused(1, "disk is full")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["as it was"]


def test_what_is_read_is_not_written_over(tmp_path):
    picture, kernel = saved(noise(4, 4), tmp_path / "a.png"), tmp_path / "tent.glsl"
    kernel.write_text("const float RADIUS = 2.0;\nfloat weight(float x) { return RADIUS - x; }")
    assert zoomlab("export", picture, "--as", "webgl", "-o", picture).refused(2, "another name")
    assert zoomlab("export", "-k", kernel, "-o", kernel).refused(2, "another name")


def test_only_a_page_takes_a_picture_and_not_a_vast_one(tmp_path):
    assert zoomlab("export", "lanczos3").refused(2, "no picture", "-k")
    wide = saved(noise(2, 5000), tmp_path / "wide.png")
    assert zoomlab("export", wide, "--as", "webgl").refused(2, "4096")
