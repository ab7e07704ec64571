"""Exported commands, as Windows' own shell splits them."""

import json
import shlex
import subprocess
import sys

import pytest

from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter


@pytest.mark.parametrize("form", ["imagemagick", "mpv"])
@pytest.mark.parametrize("text", ["lanczos3:light=sigmoid", "ewa-lanczos-sharp", "cubic:b=0.2"])
def test_cmd_finds_the_words_that_a_posix_shell_does(tmp_path, form, text):
    line = " ".join(export(parse_filter(text), form).splitlines())  # mpv's come one to a line.
    (tmp_path / "words.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    command = f'"{sys.executable}" words.py {line}'
    words = json.loads(subprocess.check_output(command, shell=True, cwd=tmp_path))
    assert words == shlex.split(line)
