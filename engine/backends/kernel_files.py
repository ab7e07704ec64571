"""Reads users' .glsl files. OpenGL tries each text once, in a child process.

A shader may crash the driver or never end. And the caller may be somebody's own program, whose
GL or SDL state must stay untouched.
"""

import json
import mmap
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NoReturn

import numpy as np

from ..core.cleanup import sure_cleanup
from ..core.errors import Failure
from ..filters.kernels import Kernel
from ..filters.user import code_of, curve_kernel, read_bytes, shader_kernel
from . import desktop

# Starting Python and OpenGL takes about one of these.
_SECONDS = 20
_GIGABYTES = 2
# The folder from which this package was imported, under whichever name.
_IMPORT_ROOT = str(Path(__file__).absolute().parents[2])
_CHILD = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import answer; answer()"


def read_kernel(path: str) -> Kernel:
    """The same kernel for as long as the file stays the same. Raises Failure."""
    return _kernel_of(path, read_bytes(path))


@lru_cache(maxsize=32)
def _kernel_of(path: str, data: bytes) -> Kernel:
    source = code_of(path, data)
    try:
        request = json.dumps([path, source, _GIGABYTES]).encode()
        reply = json.loads(_ask_child(request).splitlines()[-1])
    except subprocess.TimeoutExpired:
        raise Failure(
            f"{path} was still running after {_SECONDS} s; look for an endless loop"
        ) from None
    except (OSError, ValueError, IndexError):
        raise Failure(f"cannot read {path}: OpenGL crashed on it; check the file") from None
    if "error" in reply:
        raise Failure(reply["error"])
    if "samples" not in reply:
        return shader_kernel(path, source)
    return curve_kernel(path, source, reply["radius"], np.array(reply["samples"]))


def _ask_child(request: bytes) -> bytes:
    # -P keeps the current folder's files from standing in for modules.
    command = [sys.executable, "-P", "-c", _CHILD, _IMPORT_ROOT]
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere) as child,
        sure_cleanup() as cleanup,
    ):
        cleanup.callback(child.kill)
        return child.communicate(request, _SECONDS)[0]


def answer() -> None:
    """The child's side: reads a path and its code, and prints one line of JSON."""
    path, source, gigabytes = json.load(sys.stdin)
    threading.Thread(target=_keep_within_limits, args=[path, gigabytes], daemon=True).start()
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
    _reply_and_exit(reply)


def _keep_within_limits(path: str, gigabytes: float) -> None:
    """A few macros can unfold into gigabytes. And a parent that is killed cannot end its child."""
    deadline = time.monotonic() + 1.5 * _SECONDS
    while time.monotonic() < deadline:
        if _resident_bytes() > gigabytes * 1e9:
            advice = "look for a huge array, or macros that multiply"
            _reply_and_exit({"error": f"{path} takes over {gigabytes} GB to compile; {advice}"})
        time.sleep(0.05)
    os._exit(1)


def _resident_bytes() -> int:
    """0 but on Linux. The peak that getrusage tells would start at the parent's."""
    with suppress(OSError):
        if sys.platform == "linux":
            return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE
    return 0


def _reply_and_exit(reply: dict[str, object]) -> NoReturn:
    try:
        print("\n" + json.dumps(reply), flush=True)  # on a line of its own: drivers print too
    finally:
        os._exit(0)
