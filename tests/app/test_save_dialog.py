"""Save: the screenshot, the resized picture, the recording and the shader."""

from pathlib import Path
from pkgutil import resolve_name
from threading import Event

import numpy as np
import pytest
from PIL import ExifTags, Image

from tests.app.test_workspace import fill
from tests.cli.running import saved, zoomlab
from tests.reference import noise
from zoomlab.pictures.formats.table import WRITTEN
from zoomlab.ui import theme

pytestmark = pytest.mark.parametrize("graphics", ["cpu"], indirect=True)


def save(app, offer, name, size=None):
    app.press("ctrl+s")
    app.click(("kind", offer))
    app.type(name)
    if size:
        app.press("shift+tab")
        app.type(size)
    app.press("enter")


def test_the_resized_picture_has_the_target_and_is_what_resize_writes(app):
    exif = Image.Exif()
    exif[ExifTags.Base.Artist] = "Me"
    exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitudeRef] = "N"
    app.drop(saved(noise(60, 90), Path("photo.jpg"), exif=exif))
    app.press("9 ctrl+g")
    fill(app, None, None, "48x32")
    for extension in (".png", ".jpg", ".webp", ".tif"):
        save(app, "Resized picture", f"window{extension}")
        zoomlab("resize", "photo.jpg", "--size", "48x32", "-k", "lanczos3", "-o", f"cli{extension}")
        assert Path(f"window{extension}").read_bytes() == Path(f"cli{extension}").read_bytes()
    with Image.open("window.jpg") as result:
        assert (result.size, result.getexif()[ExifTags.Base.Artist]) == ((48, 32), "Me")
        assert not result.getexif().get_ifd(ExifTags.IFD.GPSInfo)


def test_tab_reaches_every_format_that_is_written(app):
    app.press("ctrl+shift+s")
    app.type("a.png")
    seen = set()
    for _ in WRITTEN:
        app.press("tab")
        seen.add(Path(app.viewer.stack.dialog.field.text).suffix)
    assert seen == {format.extensions[0] for format in WRITTEN}


@pytest.mark.parametrize(
    ("typed", "size"), [("50%", (20, 15)), ("80", (80, 60)), ("x3", (4, 3)), ("7x9", (7, 9))]
)
def test_a_typed_size(app, typed, size):
    app.drop(saved(pixels := noise(30, 40), Path("photo.png")))
    app.press("1")
    save(app, "Resized picture", "out", typed)
    expected = Image.fromarray(pixels).resize(size, Image.Resampling.NEAREST)
    with Image.open("out.png") as result:
        assert result.size == size and (size != (80, 60) or np.array_equal(result, expected))


@pytest.mark.parametrize(
    ("typed", "problem"),
    [("big", "480x320"), ("nan%", "480x320"), ("-5%", "480x320"), ("60000x60000", "limit")],
)
def test_a_bad_size_is_named_and_the_dialog_stays(app, typed, problem):
    save(app, "Resized picture", "out", typed)
    assert problem in app.viewer.stack.dialog.problem and not list(Path().glob("out*"))


def test_the_picture_itself_is_replaced_only_after_a_question(app):
    app.drop(path := saved(noise(30, 40), Path("photo.png")))
    before = path.read_bytes()
    save(app, "Resized picture", "photo")
    app.press("escape escape")
    assert path.read_bytes() == before
    save(app, "Resized picture", "photo")
    app.click("Replace (Enter)")
    with Image.open(path) as result:
        assert result.size == (80, 60)


def test_an_animation_keeps_its_frames(app):
    first, *rest = (Image.fromarray(noise(6, 8, seed=n)) for n in range(3))
    first.save("moving.png", save_all=True, append_images=rest, duration=50)
    app.drop("moving.png")
    save(app, "Resized picture", "out.webp")
    with Image.open("out.webp") as result:
        assert (result.size, result.n_frames) == ((16, 12), 3)


def test_the_shader_is_what_export_writes(app):
    app.press("5")
    save(app, "Shader", "window")
    (written,) = Path().glob("window.*")
    assert zoomlab("export", "-k", "bell", "--as", "glsl", "-o", f"cli{written.suffix}").status == 0
    assert written.read_text() == Path(f"cli{written.suffix}").read_text()


def test_the_recording_takes_the_name_and_the_format(app):
    app.state.session.speed = 16
    app.press("1")
    save(app, "Recording", "loop.gif")
    with Image.open("loop.gif") as result:
        assert result.format == "GIF" and result.n_frames > 1
    assert not (app.errors or app.viewer.stack.dialog)


def test_the_view_and_the_lesson_as_web_pages(app):
    app.drop(saved(noise(30, 40), Path("photo.png")))
    for title in ("First words", "Last words"):
        app.press("shift+f4")
        fill(app, title)
    save(app, "Web page", "view")
    app.press("shift+f5")
    view, lesson = (Path("shots", name).read_text() for name in ("view.html", "lesson_001.html"))
    assert "Last words" in view and "First words" not in view
    assert lesson.index("First words") < lesson.index("Last words") and not app.errors


@pytest.mark.parametrize("step", ["backends.resizing.filtered", "pictures.save._encode"])
def test_cancel_stops_a_resized_picture_and_the_old_file_stays(app, monkeypatch, step):
    """The step waits until Cancel has been clicked."""
    app.drop(saved(noise(60, 90), Path("photo.png")))
    save(app, "Resized picture", "out", "20x20")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    reached, gate, real, ended = Event(), Event(), resolve_name(f"zoomlab.{step}"), []

    def held_back(*arguments, **options):
        reached.set()
        gate.wait()
        result = real(*arguments, **options)
        ended.append(step)
        return result

    save(app, "Resized picture", "out", "300x300")
    monkeypatch.setattr(f"zoomlab.{step}", held_back)
    try:
        app.key("enter")  # Replace it.
        assert reached.wait(60)
        app.tick(1)
        app.tick(1)
        app.drag(app.spot("Cancel").middle)
    finally:
        gate.set()
    app.settle()
    assert bool(ended) == step.endswith("_encode")  # Only an encoder cannot be stopped.
    assert app.toasts[-1] == "Nothing was saved"
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before


def test_in_a_small_window_saved_is_said_in_the_bottom_bar(app):
    app.state.say(text := "Saved /home/somebody/Pictures/flower_catmull-rom_800pct_001.png")
    app.loop.draw()
    assert app.spot(("toast", text)).y >= app.viewer.window.size[1] - theme.BAR
