"""No command replaces a file that zoomlab did not make, or one that it reads, without --force."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from tests.cli.running import saved, zoomlab
from zoomlab.core.output import UNMARKED, Overwrite, Protected, is_ours, write_output
from zoomlab.export.targets import TARGETS
from zoomlab.pictures.formats.table import WRITTEN

VIEW = "--size 64x48 --renderer cpu"
EXTENSIONS = [format.extensions[0] for format in WRITTEN]
# Each ends in its output. {} is a filter, so that a second run makes other bytes.
COMMANDS = [
    *(f"resize in.png --size 9x -k {{}} -o out{extension}" for extension in EXTENSIONS),
    *(f"resize in.png --size 9x --strip -k {{}} -o out.{end}" for end in ("png", "jpg")),
    *(f"shot in.png {VIEW} -k {{}} -o out.{end}" for end in ("png", "jpg", "html", "svg", "csv")),
    *(
        f"record in.png {VIEW} --seconds 0.1 -k {{}} -o out.{end}"
        for end in ("webp", "gif", "png", "mp4")
    ),
    *(f"rank in.png -k {{}} --chart out.{end}" for end in ("png", "svg")),
    *(f"mips in.png -k {{}} -o out.{end}" for end in ("dds", "ktx2")),
    *(f"export -k {{}} --as {form} -o out.txt" for form in TARGETS),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(np.random.default_rng(0).integers(0, 256, (24, 32, 3), np.uint8), "in.png")


def run(command):
    return zoomlab(*command.split())


@pytest.mark.parametrize("command", COMMANDS)
def test_only_our_own_unchanged_file_is_replaced(command):
    out = Path(command.split()[-1])
    if library := {".exr": "OpenEXR", ".mp4": "av"}.get(out.suffix):
        pytest.importorskip(library)
    first, second = command.format("mitchell"), command.format("catmull-rom")
    out.write_bytes(b"somebody's work")
    assert run(first).refused(2, out.name, "--force")
    assert out.read_bytes() == b"somebody's work"

    assert run(f"{first} --force").status == 0
    ours = out.read_bytes()
    if out.suffix in UNMARKED:
        assert run(first).status == 0
        assert run(second).refused(2, "cannot say", "--force")
        assert out.read_bytes() == ours
    else:
        assert run(second).status == 0
        assert out.read_bytes() != ours

    out.write_bytes(edited := out.read_bytes() + b"\nvolume=50\n")
    assert run(second).refused(2, "--force")
    assert out.read_bytes() == edited
    assert sorted(path.name for path in Path().iterdir()) == ["in.png", out.name]


@pytest.mark.parametrize("name", ["out.jpg", "out.png", "out.webp"])
def test_a_picture_that_only_inherits_our_tag_is_kept(name):
    command = f"resize in.png --size 9x -o {name}"
    assert run(command).status == 0
    with Image.open(name) as image:
        image.load()
        software = image.info.get("Software") or image.getexif()[305]
        assert software.startswith("zoomlab")
        (text := PngImagePlugin.PngInfo()).add_text("Software", software)
        image.rotate(180).save(name, exif=image.getexif(), pnginfo=text)
    assert run(command).refused(2, "changed since")


def test_one_strange_file_stops_a_batch_before_it_starts():
    Path("o").mkdir()
    for name in ("o/IMG_0.png", "o/IMG_1.png"):
        shutil.copy("in.png", name)
    Image.new("RGB", (8, 8)).save("o/IMG_1.jpg")
    before = {path: path.read_bytes() for path in Path("o").iterdir()}
    assert run("resize o/*.png -o o/ --format jpg --size 9x").refused(2, "IMG_1.jpg")
    assert {path: path.read_bytes() for path in Path("o").iterdir()} == before


@pytest.mark.parametrize(
    "command",
    [
        "resize ours.png --size 5x -o ours.png",
        f"shot ours.png {VIEW} -o ours.png",
        f"shot in.png --with ours.png {VIEW} -o ours.png",
        f"record ours.png {VIEW} --seconds 0.1 -o ours.png",
        "reopen ours.png -o ours.png",
        "rank ours.png -k bell --chart ours.png",
        "export ours.png --as webgl -o ours.png",
    ],
)
def test_an_input_takes_force_even_if_it_is_ours(command):
    assert run(f"shot in.png {VIEW} -o ours.png").status == 0
    before = Path("ours.png").read_bytes()
    assert run(command).refused(2, "is an input", "--force")
    assert Path("ours.png").read_bytes() == before
    assert run(f"{command} --force").status == 0


def test_the_files_of_a_preset_are_inputs():
    assert run("resize in.png --size 4x4 -o mask.png").status == 0
    Path("pass.glsl").write_text(
        "#if defined(VERTEX)\nattribute vec4 VertexCoord; uniform mat4 MVPMatrix;\n"
        "void main() { gl_Position = MVPMatrix * VertexCoord; }\n"
        "#elif defined(FRAGMENT)\nuniform sampler2D MASK;\n"
        "void main() { gl_FragColor = texture2D(MASK, vec2(0.5)); }\n#endif\n"
    )
    Path("crt.glslp").write_text("shaders=1\nshader0=pass.glsl\ntextures=MASK\nMASK=mask.png\n")
    for command in (
        "resize in.png --scale 2 -o mask.png",
        f"shot in.png {VIEW} -o mask.png",
        f"record in.png {VIEW} -o mask.png",
        "rank in.png --chart mask.png",
        "export -o pass.glsl",
    ):
        assert run(f"{command} -k crt.glslp").refused(2, "is an input"), command


def test_a_users_shader_still_compiles_with_the_header_line():
    Path("0.glsl").write_text(
        "vec4 resample(sampler2D tex, vec2 uv, vec2 from, vec2 to) { return texture(tex, uv); }"
    )
    for number in 0, 1:
        assert run(f"export -k {number}.glsl -o {number + 1}.glsl").status == 0
        assert is_ours(Path(f"{number + 1}.glsl"))
    assert Path("2.glsl").read_text().count("checksum") == 1


def test_frames_of_earlier_releases_are_ours():
    frames = [
        path
        for path in (Path(__file__).parent / "format_1").rglob("*.png")
        if b"zoomlab:command" in path.read_bytes()
    ]
    assert frames
    assert all(map(is_ours, frames))


def test_the_gallery_is_refused_before_it_draws():
    Path("gallery.md").write_text("mine")
    assert run("gallery -o .").refused(2, "gallery.md", "--force")


def test_a_file_that_appears_during_the_work_is_kept():
    out = Path("out.txt")
    with pytest.raises(Protected):
        write_output(out, lambda file: (file.write(b"new"), out.write_text("mine")), Overwrite.OURS)
    assert out.read_text() == "mine"
