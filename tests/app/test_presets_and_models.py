"""RetroArch presets and ONNX models in the window: dropped, tuned and saved."""

from tests.app.test_upscalers import label, save
from tests.reference import worst
from tests.upscalers.onnx_models import Graph
from tests.upscalers.retroarch_presets import SHADERS, preset, write_files
from tests.upscalers.test_parameters import TENT


def test_a_preset_follows_the_file_of_its_pass(app, tmp_path):
    write_files(tmp_path)
    app.drop(preset(tmp_path, "copy gain", "GAIN=1"))
    assert label(app) == "preset.glslp"
    app.click(("tab", "tuning"))
    plain = app.pane()[..., :3].astype(int)

    track = app.spot("GAIN")
    app.drag((track.x, track.middle[1]))
    app.settle()
    assert label(app) == "preset.glslp:GAIN=0"
    assert plain.any() and not app.pane()[..., :3].any()

    copy, gain = (tmp_path / "shaders" / name for name in ("copy.glsl", "gain.glsl"))
    gain.write_text(SHADERS["gain"].replace("* GAIN", "+ GAIN"), encoding="utf-8")
    save(app, copy, SHADERS["copy"].replace("vec4(READ", "vec4(1.0 - READ"))
    assert worst(app.pane()[..., :3], 255 - plain) <= 1

    save(app, copy, SHADERS["copy"].replace("vec4(READ", "vec4(REED"))
    assert "copy.glsl, line 28" in app.errors[0]
    assert worst(app.pane()[..., :3], 255 - plain) <= 1


def test_a_kernels_parameter_is_a_slider_and_a_bad_value_is_a_message(app, tmp_path):
    (path := tmp_path / "tent.glsl").write_text(TENT)
    app.drop(str(path))
    app.click(("tab", "tuning"))
    narrow = app.pane()
    track = app.spot("WIDTH")
    app.drag((track.x + track.w - 1, track.middle[1]))
    app.settle()
    assert label(app) == "tent.glsl:WIDTH=3" and worst(app.pane(), narrow) > 10
    app.drag((track.x, track.middle[1]))
    app.settle()
    assert label(app) == "tent.glsl:WIDTH=3" and "WIDTH=0: RADIUS is 0" in app.errors[0]


def test_a_model_is_dropped_and_saved(app, tmp_path):
    path = tmp_path / "mine.onnx"
    app.drop(Graph().repeat(2).save(path))
    assert label(app) == "mine.onnx"
    plain = app.pane()[..., :3].astype(int)

    Graph().repeat(2).add("Neg").add("Add", 1.0).save(path)
    for _ in range(3):
        app.settle()
    assert worst(app.pane()[..., :3], 255 - plain) <= 1

    save(app, path, "no model")
    assert "mine.onnx is no model" in app.errors[0]
    assert worst(app.pane()[..., :3], 255 - plain) <= 1
