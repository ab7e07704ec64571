"""Reads users' .glsl files. OpenGL tries each text once, in a child process.

A shader may crash the driver or never end. And the caller may be somebody's own program, whose
GL or SDL state must stay untouched.
"""

import json
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..core.errors import Failure
from ..filters.kernels import Kernel
from ..filters.user import code_of, curve_kernel, read_bytes, shader_kernel
from . import desktop

# Starting Python and OpenGL takes about one of these.
_SECONDS = 20
# The folder from which this package was imported, under whichever name.
_IMPORT_ROOT = str(Path(__file__).absolute().parents[2])
_CHILD = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import answer; answer()"


def read_kernel(path: str) -> Kernel:
    """The same kernel for as long as the file stays the same. Raises Failure."""
    return _kernel_of(path, read_bytes(path))


@lru_cache(maxsize=32)
def _kernel_of(path: str, data: bytes) -> Kernel:
    source = code_of(path, data)
    # -P keeps the current folder's files from standing in for modules.
    command = [sys.executable, "-P", "-c", _CHILD, _IMPORT_ROOT]
    request = json.dumps([path, source]).encode()
    try:
        child = subprocess.run(
            command, input=request, capture_output=True, timeout=_SECONDS, check=True
        )
        reply = json.loads(child.stdout.splitlines()[-1])
    except subprocess.TimeoutExpired:
        raise Failure(
            f"{path} was still running after {_SECONDS} s; look for an endless loop"
        ) from None
    except (OSError, ValueError, IndexError, subprocess.SubprocessError):
        raise Failure(f"cannot read {path}: OpenGL crashed on it; check the file") from None
    if "error" in reply:
        raise Failure(reply["error"])
    if "samples" not in reply:
        return shader_kernel(path, source)
    return curve_kernel(path, source, reply["radius"], np.array(reply["samples"]))


def answer() -> None:
    """The child's side: reads a path and its code, and prints one line of JSON."""
    path, source = json.load(sys.stdin)
    desktop.prepare(hidden=True)
    from .gl import context  # only now: it imports pygame

    reply: dict[str, object] = {}
    try:
        context.open_hidden_context()
        renderer = context.renderer_for_context()
    except Failure:
        reply["error"] = f"reading {path} takes OpenGL 3.3; install a GL driver"
    else:
        from .gl.user_filter import try_user_filter

        try:
            if curve := try_user_filter(path, source, renderer):
                reply = {"radius": curve[0], "samples": curve[1].tolist()}
        except Failure as failure:
            reply["error"] = str(failure)
    print("\n" + json.dumps(reply))
