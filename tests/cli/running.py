"""Running the command line, in this process or as a child."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from zoomlab.cli.main import main

# The start of a command that runs the checkout's program in a child process.
ZOOMLAB = [sys.executable, str(Path(__file__).resolve().parents[2] / "main.py")]


class Result(NamedTuple):
    status: int
    out: str
    err: str

    def refused(self, status, *words):
        """Whether it failed with this status, in one line that holds these words."""
        one_line = self.err.startswith("zoomlab: ") and self.err.count("\n") == 1
        said = all(word in self.err for word in words)
        return self.status == status and not self.out and one_line and said


def zoomlab(*words):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main([str(word) for word in words])
    return Result(status, out.getvalue(), err.getvalue())


def saved(pixels, path, **options):
    Image.fromarray(pixels).save(path, **options)
    return path
