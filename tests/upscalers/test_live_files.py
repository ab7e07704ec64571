"""The files in `shaders/` that others' passes go through are live, like all the rest."""

import shutil
from contextlib import suppress

import pytest

from tests import reference
from tests.backends.test_shader_files import OF_PASSES, edits
from tests.reference import worst
from tests.upscalers.hook_files import hook, smooth
from zoomlab import resize
from zoomlab.core import paths
from zoomlab.plan import upscaling
from zoomlab.upscalers import hook_glsl, regions

PIXELS = smooth(20, 400)
EXPECTED = 255 * reference._from_light(reference._to_light(PIXELS / 255, "linear") / 2, "linear")


@pytest.fixture
def error(written, monkeypatch):
    """Of a hook that goes through all of them: in linear light, and in parts."""
    monkeypatch.setattr(regions, "LARGEST_WHOLE", 0)
    monkeypatch.setattr(regions, "SURE_SIDE", 360)
    path = written(
        hook("HOOK LINEAR", "vec4(HOOKED_gather(HOOKED_pos, 0).w, HOOKED_texOff(0).gba) / 2.0")
    )

    def forget():
        for cached in (upscaling.run_of, hook_glsl.hook_shader, regions.for_parts):
            cached.cache_clear()
        paths.read_shaders.cache_clear()

    def error():
        forget()
        return worst(resize(PIXELS, scale=1, filter=path), EXPECTED)

    yield error
    forget()


@pytest.mark.parametrize("name", OF_PASSES)
def test_a_file_makes_the_right_picture_until_it_is_edited(error, name, tmp_path, monkeypatch):
    assert error() <= 1
    monkeypatch.setattr(paths, "SHADERS", shutil.copytree(paths.SHADERS, tmp_path / "shaders"))
    file = paths.SHADERS / name
    versions = list(edits(file.read_text(encoding="utf-8")))
    for code in versions[::-1] if name == "cropped.glsl" else versions:
        file.write_text(code, encoding="utf-8")
        with suppress(ValueError):
            if error() > 2:
                return
    pytest.fail("no edit changed the picture")
