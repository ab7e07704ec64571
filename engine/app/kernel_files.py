"""The user's .glsl files in the window: each is read again when it is saved."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ..core.errors import Failure
from ..filters.kernel import Filter, Kernel
from ..pictures.folders import is_same_file
from ..view.state import State

_LOOK_SECONDS = 0.15
_Stamp = tuple[int, int] | None


class KernelFiles:
    def __init__(self, state: State, read: Callable[[str], Kernel]) -> None:
        self._state, self._read = state, read
        # By path: the last good kernel, how the file was when it was read, and at the last look.
        self._kernels = {kernel.name: kernel for kernel in state.filters.kernels if kernel.source}
        self._read_at = {path: _stamp(path) for path in self._kernels}
        self._seen = dict(self._read_at)
        self._seconds = 0.0

    def open(self, path: str) -> None:
        """Even a file with an error is watched, and is shown as soon as it is mended."""
        path = next((known for known in self._seen if is_same_file(known, path)), path)
        if self._load(path):
            self._show(self._kernels[path])

    def poll(self, seconds: float) -> bool:
        """Says whether anything was read."""
        self._seconds += seconds
        if self._seconds < _LOOK_SECONDS:
            return False
        self._seconds, was_read = 0, False
        for path, before in self._seen.items():
            self._seen[path] = now = _stamp(path)
            # Only once it is at rest: an editor may empty the file before it writes.
            if now and now == before and now != self._read_at[path]:
                self._load(path)
                was_read = True
        return was_read

    def _load(self, path: str) -> bool:
        state, old = self._state, self._kernels.get(path)
        self._read_at[path] = self._seen[path] = _stamp(path)
        state.unsay(Path(path).name)
        try:
            self._kernels[path] = kernel = self._read(path)
        except Failure as failure:
            state.say(str(failure), is_error=True, stays=True)
            return False
        if old:
            state.filters.replace_kernel(old, kernel)
        else:
            self._show(kernel)
        state.say(f"{'Reloaded' if old else 'Loaded'} {kernel.title}")
        return True

    def _show(self, kernel: Kernel) -> None:
        filter = Filter(kernel, kernel.defaults)
        if filter not in self._state.filters.shortlist:
            self._state.filters.toggle_listed(filter)
        self._state.select(filter)


def _stamp(path: str) -> _Stamp:
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        return status.st_mtime_ns, status.st_size
    return None
