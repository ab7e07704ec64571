"""OpenGL in a child process, for code that is not ours. `gl/child.py` is the other side.

A shader may crash the driver, compile for a minute or never end, and the window must outlive
that. And the caller may be somebody's own program, whose GL or SDL state must stay untouched.
"""

import atexit
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import IO, Any, cast

import numpy as np

from ..core.cleanup import sure_cleanup
from ..core.errors import Failure
from ..core.paths import IMPORT_ROOT

# A child that is kept for its compiled shaders leaves when it has had no work for so long.
IDLE_SECONDS = 300
# For one call, which may compile a large network; and for a kept child in all, with its textures.
_SECONDS, _GIGABYTES = 300, 6
# Once work is cancelled, a child has so long to finish its call, and is otherwise ended.
_GRACE_SECONDS = 0.5
_SERVE = f"import sys; sys.path.append(sys.argv[1]); import {__package__}.gl.child as c; c.serve()"
# Those that wait for work: each with the process that started it, and the time of its last work.
_idle: list[tuple["GlChild", int, float]] = []


class GlChild:
    def __init__(self, gigabytes: float) -> None:
        """It ends itself when it takes more memory than this."""
        # -P keeps the current folder's files from standing in for modules.
        command = [sys.executable, "-P", "-c", _SERVE, IMPORT_ROOT, str(gigabytes)]
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere)
        assert self._process.stdout
        _widen(self._process.stdout)
        self._replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._gigabytes = gigabytes
        Thread(target=self._listen, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(
        self,
        name: str,
        *arguments: object,
        blame: str,
        seconds: float = 0,
        cancel: Event | None = None,
    ) -> Any:
        """A method of `gl.child_work.ChildWork`. Raises Failure, which names `blame` if it must."""
        assert self._process.stdin
        seconds = seconds or _SECONDS
        try:
            with suppress(OSError):  # If it has died, the listener says so.
                send((name, arguments), self._process.stdin)
            kind, value = self._reply(seconds, cancel)
        except BaseException:
            self.close()
            raise
        if kind == "done":
            return value
        if kind == "failed":
            raise Failure(value)
        self.close()
        raise Failure(
            {
                "no GL": f"{blame} takes OpenGL 3.3; install a GL driver",
                "late": f"{blame} was still running after {seconds:g} s; look for an endless loop",
                "swollen": f"{blame} takes over {self._gigabytes:g} GB; "
                "look for a huge array, or macros that multiply",
                "gone": f"cannot use {blame}: OpenGL crashed on it; check the file",
            }[kind]
        )

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _reply(self, seconds: float, cancel: Event | None) -> tuple[str, Any]:
        deadline, grace = time.monotonic() + seconds, _GRACE_SECONDS
        while time.monotonic() < deadline:
            with suppress(Empty):
                return self._replies.get(timeout=0.05)
            if cancel and cancel.is_set() and (grace := grace - 0.05) < 0:
                raise CancelledError
        return "late", None

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as replies, suppress(Exception):
            while True:
                self._replies.put(receive(replies))
        self._replies.put(("gone", None))


@contextmanager
def fresh_child(gigabytes: float) -> Iterator[GlChild]:
    with sure_cleanup() as cleanup:
        cleanup.callback((child := GlChild(gigabytes)).close)
        yield child


@contextmanager
def kept_child() -> Iterator[GlChild]:
    """One that has worked before, if it is free. Each thread gets its own."""
    child, is_kept = _take_idle() or GlChild(_GIGABYTES), False
    with sure_cleanup() as cleanup:
        cleanup.callback(lambda: None if is_kept else child.close())
        try:
            yield child
        finally:
            if is_kept := child.is_alive and not _idle:
                _idle.append((child, os.getpid(), time.monotonic()))


@atexit.register
def close_idle_children() -> None:
    while child := _take_idle():
        child.close()


def _take_idle() -> GlChild | None:
    with suppress(IndexError):
        while True:
            child, parent, since = _idle.pop()
            if parent != os.getpid():  # After a fork, it is still the other process's.
                continue
            if child.is_alive and time.monotonic() - since < IDLE_SECONDS / 2:
                return child
            child.close()
    return None


def _widen(pipe: IO[bytes]) -> None:
    """A picture passes through Linux's usual 64 KB in hundreds of turns."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


def send(value: object, pipe: IO[bytes]) -> None:
    """The samples of arrays follow the pickle, which would copy them into slower memory."""
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(value, 5, buffer_callback=buffers.append)
    pickle.dump((pickled, [len(buffer.raw()) for buffer in buffers]), pipe)
    for buffer in buffers:
        pipe.write(buffer.raw())
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """Raises EOFError once the other end has gone."""
    pickled, sizes = pickle.load(pipe)
    buffers = [np.empty(size, np.uint8).data for size in sizes]
    for buffer in buffers:
        if cast(BufferedIOBase, pipe).readinto(buffer) != len(buffer):
            raise EOFError
    return pickle.loads(pickled, buffers=buffers)
