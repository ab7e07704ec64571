"""Reads a user's .glsl file in a child process, for a caller that has no GL context.

The caller may be somebody's own program, whose GL or SDL state must stay untouched.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from ..core.errors import Failure
from ..filters.kernel import Kernel
from ..filters.user import DISTANCES, curve_kernel, shader_kernel

_SECONDS = 60
# The folder from which this package was imported, under whichever name.
_IMPORT_ROOT = str(Path(__file__).resolve().parents[2])
_CHILD = (
    f"import sys; sys.path.append(sys.argv[1]); from {__name__} import answer; answer(sys.argv[2])"
)


def read_in_child(path: str) -> Kernel:
    # -P keeps the current folder's files from standing in for modules.
    command = [sys.executable, "-P", "-c", _CHILD, _IMPORT_ROOT, path]
    try:
        child = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS, check=True
        )
        reply = json.loads(child.stdout.splitlines()[-1])
    except (OSError, ValueError, IndexError, subprocess.SubprocessError):
        raise Failure(f"cannot read {path}: OpenGL crashed or hung on it; check the file") from None
    if "error" in reply:
        raise Failure(reply["error"])
    if "samples" not in reply:
        return shader_kernel(path, reply["source"])
    return curve_kernel(path, reply["source"], reply["radius"], np.array(reply["samples"]))


def answer(path: str) -> None:
    """The child's side: prints one line of JSON."""
    from .graphics import open_graphics

    reply: dict[str, object]
    with open_graphics("auto") as graphics:
        try:
            if graphics.notice:
                raise Failure(f"reading {path} takes OpenGL 3.3; install a GL driver")
            kernel = graphics.renderer.read_kernel(path)
            reply = {"source": kernel.source, "radius": kernel.radius}
            if kernel.function:
                reply["samples"] = kernel.function(DISTANCES).tolist()
        except Failure as failure:
            reply = {"error": str(failure)}
    print("\n" + json.dumps(reply))
