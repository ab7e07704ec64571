"""Files that would hang, crash or swell the process that compiled them. A child takes the blow."""

import os
import sys

import pytest

from zoomlab.backends import kernel_files
from zoomlab.core.errors import Failure

KERNEL = "const float RADIUS = 2.0;\nfloat weight(float x) {{ {} }}\n"
# Each function calls the one before it twice, and a compiler inlines them all.
DOUBLINGS = "".join(
    f"float f{n + 1}(float x) {{ return f{n}(x) + f{n}(x * x); }}\n" for n in range(40)
)
SWELLING = "float f0(float x) { return sin(x); }\n" + DOUBLINGS + KERNEL.format("return f40(x);")
SHADER = "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {{ {} }}"


@pytest.fixture
def complaint(tmp_path):
    def complaint(text):
        (path := tmp_path / "mine.glsl").write_text(text)
        with pytest.raises(Failure) as raised:
            kernel_files.read_kernel(str(path))
        return str(raised.value).replace(str(path), "FILE")

    return complaint


def test_a_trial_has_a_limit_on_time(complaint, monkeypatch):
    monkeypatch.setattr(kernel_files, "_SECONDS", 2)
    assert complaint(SWELLING).startswith("FILE was still running after 2 s")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_trial_has_a_limit_on_memory(complaint, monkeypatch):
    monkeypatch.setattr(kernel_files, "_GIGABYTES", 0.3)
    assert complaint(SWELLING).startswith("FILE takes over 0.3 GB")


def test_a_compiler_that_overflows_its_stack(complaint):
    said = complaint(KERNEL.format("return x" + "+x" * 200_000 + ";"))
    assert "crashed" in said or (sys.platform == "win32" and "still running" in said)  # Wine hangs.


def test_a_kernel_that_plainly_never_returns(complaint):
    loop = "float sum = 0.0; for (int i = 0; i < 3; i = i) sum += x; return sum;"
    assert "endless loop" in complaint(KERNEL.format(loop))


def test_a_shader_that_never_ends_on_black(complaint):
    loop = "vec4 c = texture(tex, uv); while (c.r < 0.5) c = c * 2.0 + texture(tex, uv + c.g).r;"
    assert "endless loop" in complaint(SHADER.format(f"{loop} return c;"))


def test_a_library_that_reads_stdin_as_it_loads_finds_it_empty(tmp_path, monkeypatch):
    """On Windows, a DLL that only looks at stdin waits while another thread reads it."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os, pathlib, sys\n"
        "def on_import(event, arguments):\n"
        "    if event == 'import' and arguments[0] == 'pygame':\n"
        f"        pathlib.Path({str(tmp_path / 'read')!r}).write_text(repr(os.read(0, 1)))\n"
        "sys.addaudithook(on_import)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    (path := tmp_path / "mine.glsl").write_text(KERNEL.format("return 2.0 - x;"))
    assert kernel_files.read_kernel(str(path)).curve.radius == 2
    assert (tmp_path / "read").read_text() == "b''"


def test_an_error_that_has_no_line_names_none(complaint):
    assert complaint(KERNEL.format("return weight(x);")).startswith("FILE: function")
