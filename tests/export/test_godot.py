"""Godot 3 draws the shader, unchanged. Debian has no Godot 4, whose language is nearly the same."""

import json
import os
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.desktop import need
from tests.export.views import (
    EVERY_FUNCTION,
    KINDS,
    MAGNIFIED,
    SIZE,
    SPRITE,
    TURNED_AND_SHRUNK,
    UPSCALED,
    WITH_ALPHA,
    View,
    expected,
    upscaled,
    worst_inside,
)
from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter

# A sprite is tinted white but for its green, over black.
SCRIPT = """
extends SceneTree

func _init():
    var file = File.new()
    file.open("res://jobs.json", File.READ)
    VisualServer.set_default_clear_color(Color.black)
    for job in parse_json(file.get_as_text()):
        var image = Image.new()
        image.load(job.get("picture", "picture.png"))
        var texture = ImageTexture.new()
        texture.create_from_image(image, Texture.FLAG_FILTER | Texture.FLAG_MIPMAPS)
        var material = ShaderMaterial.new()
        material.shader = Shader.new()
        material.shader.code = job.code
        VisualServer.shader_get_param_list(material.shader.get_rid())  # This parses it.
        for view in job.views:
            var sprite = Sprite.new()
            sprite.texture = texture
            sprite.material = material
            sprite.centered = false
            sprite.offset = -Vector2(view.center[0], view.center[1])
            sprite.position = root.size / 2
            sprite.scale = Vector2(view.zoom, view.zoom)
            sprite.rotation_degrees = view.rotate
            sprite.modulate = Color(1, 0.5, 1)
            root.add_child(sprite)
            yield(VisualServer, "frame_post_draw")
            yield(VisualServer, "frame_post_draw")
            var frame = root.get_texture().get_data()
            frame.flip_y()
            frame.convert(Image.FORMAT_RGB8)
            frame.save_png(view.file)
            sprite.free()
    quit()
"""
# The texture unit itself does not weigh by alpha.
TEXTS = [text for text in KINDS if text != "gl-linear"]
PARSED = [*EVERY_FUNCTION, "gl-linear", "gl-aniso:bias=-1,contrast=2"]
VIEWS = [MAGNIFIED, TURNED_AND_SHRUNK]
OF_SPRITE = View(3.25, (28.023, 18.019))


@pytest.fixture(scope="module")
def frames(xvfb, tmp_path_factory):
    need("godot3")
    folder = tmp_path_factory.mktemp("godot")
    jobs = [
        {
            "code": export(parse_filter(text), "godot"),
            "views": [view._asdict() | {"file": f"{n}-{m}.png"} for m, view in enumerate(VIEWS)],
        }
        for n, text in enumerate(TEXTS)
    ]
    jobs += [{"code": export(parse_filter(text), "godot"), "views": []} for text in PARSED]
    for text in "pixel-art", "xbr":
        jobs.append({"code": export(parse_filter(text).in_cells((16, 8)), "godot"), "views": []})
    for text in UPSCALED:
        code, view = export(parse_filter(text), "godot"), {"file": f"{text}-0.png"}
        jobs.append({"code": code, "picture": "sprite.png", "views": [OF_SPRITE._asdict() | view]})
    Image.fromarray(SPRITE).save(folder / "sprite.png")
    (folder / "jobs.json").write_text(json.dumps(jobs))
    (folder / "draw.gd").write_text(SCRIPT)
    window = "[display]\nwindow/size/width={}\nwindow/size/height={}\n".format(*SIZE)
    (folder / "project.godot").write_text("config_version=4\n" + window)
    Image.fromarray(WITH_ALPHA).save(folder / "picture.png")
    result = subprocess.run(
        ["godot3", "--video-driver", "GLES3", "--audio-driver", "Dummy", "-s", "draw.gd"],
        cwd=folder,
        env=os.environ | {"DISPLAY": xvfb, "XDG_DATA_HOME": str(folder)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert [line for line in result.stderr.splitlines() if "SHADER ERROR" in line] == []
    return lambda n, m: np.asarray(Image.open(folder / f"{n}-{m}.png"))


@pytest.mark.parametrize("text", TEXTS)
def test_a_tinted_sprite_with_alpha_shows_the_filter(frames, text):
    for index, view in enumerate(VIEWS):
        wanted = expected(text, view, WITH_ALPHA) * (1, 0.5, 1, 1)
        frame = frames(TEXTS.index(text), index)
        assert worst_inside(frame, wanted, expected(text, view)) <= 2, view


@pytest.mark.parametrize("text", UPSCALED)
def test_a_sprite_through_an_upscaler_of_pixel_art(frames, text):
    wanted, opaque = upscaled(text, OF_SPRITE)
    assert worst_inside(frames(text, 0), wanted * (1, 0.5, 1, 1), opaque) <= 2
