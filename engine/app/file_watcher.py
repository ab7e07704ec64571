"""Users' filter files in the window: each is read again, in the background, when it is saved."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from ..backends.kernel_files import files_of, read_kernel
from ..backends.renderer import Renderer, check_drawable
from ..core.errors import Failure, error_text
from ..core.jobs import Jobs, Lane
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.user import FAMILY, is_filter_file
from ..pictures.folders import is_folder, is_same_file, natural_order, pictures_in, stamp_of
from ..view.actions.shortlist import filters_in_play, replace_kernel, select, toggle_listed
from ..view.state import State

_POLL_SECONDS = 0.15
# A drop of up to 9 files joins the shortlist. A larger one only goes to the chooser.
_MOST_LISTED, _MOST_READ = 9, 200
# The size and time of each of a filter's files; None for one that is missing.
_Stamp = tuple[tuple[int, int] | None, ...]


class FileWatcher:
    def __init__(self, state: State, renderer: Renderer, jobs: Jobs) -> None:
        self._state, self._renderer, self._jobs = state, renderer, jobs
        # By path: the last good kernel, its stamp when it was read, and its stamp at the last poll.
        self._kernels = state.session.files
        self._read_at: dict[str, _Stamp] = {}
        self._seen: dict[str, _Stamp] = {}
        # The files that join the shortlist as soon as they have been read without an error.
        self._wanted: set[str] = set()
        # Of the last drop: its files, those that are still to be read, and those that failed.
        self._dropped: list[str] = []
        self._unread: set[str] = set()
        self._errors: list[str] = []
        self._seconds = 0.0
        self._watch_those_in_play()

    def open(self, paths: Sequence[str]) -> list[str]:
        """Read the filter files among these, also in folders. Returns the paths of pictures."""
        found = {path: _filter_files(path) for path in paths}
        files = [self._known_as(file) for files in found.values() for file in files]
        if len(files) > _MOST_READ:
            raise Failure(f"that is {len(files)} filter files; add {_MOST_READ} or fewer at a time")
        if files:
            self._dropped, self._unread, self._errors = files, set(files), []
            self._wanted.update(files if len(files) <= _MOST_LISTED else ())
        for path in files:
            self._read(path)
        return [p for p in paths if not found[p] or (is_folder(p) and pictures_in(Path(p)))]

    def update(self, seconds: float) -> None:
        """Look at the files now and then, and read those that have changed."""
        self._seconds += seconds
        if self._seconds >= _POLL_SECONDS:
            self._seconds = 0
            self._watch_those_in_play()
            for path, before in self._seen.items():
                self._seen[path] = now = self._stamp(path)
                # Wait until two polls agree, since an editor may empty a file before it writes it.
                if now[0] and now == before and now != self._read_at[path]:
                    self._read(path)

    def _watch_those_in_play(self) -> None:
        filters = filters_in_play(self._state.view)
        for kernel in (stage.kernel for filter in filters for stage in filter.stages):
            if kernel.family == FAMILY and (path := kernel.name) not in self._seen:
                self._kernels[path] = kernel
                self._read_at[path] = self._seen[path] = self._stamp(path)

    def _known_as(self, path: str) -> str:
        return next((known for known in self._seen if is_same_file(known, path)), path)

    def _stamp(self, path: str) -> _Stamp:
        kernel = self._kernels.get(path)
        return tuple(map(stamp_of, files_of(kernel) if kernel else [path]))

    def _read(self, path: str) -> None:
        self._read_at[path] = self._seen[path] = self._stamp(path)
        self._jobs.request(
            ("filter file", path),
            partial(_read_drawable, path, self._renderer),
            partial(self._take, path),
            Lane.COMPILE,
            title=f"Trying {Path(path).name}",
            failed=partial(self._take, path),
        )

    def _take(self, path: str, outcome: Kernel | Exception) -> None:
        state, old = self._state, self._kernels.get(path)
        is_one_of_many = path in self._unread and len(self._dropped) > 1
        self._unread.discard(path)
        if not isinstance(outcome, Exception):
            self._use(outcome, old)
            if not is_one_of_many:
                state.say(f"{'Reloaded' if old else 'Loaded'} {outcome.title}", key=path)
        elif is_one_of_many:
            self._errors.append(error_text(outcome))
        else:
            state.say(error_text(outcome), is_error=True, stays=True, key=path)
        if is_one_of_many and not self._unread:
            self._report_drop()

    def _use(self, kernel: Kernel, old: Kernel | None) -> None:
        state, path, filter = self._state, kernel.name, Filter.of(kernel)
        self._kernels[path] = kernel
        # Only now is it known which other files it reads.
        self._read_at[path] = self._seen[path] = self._read_at[path][:1] + self._stamp(path)[1:]
        if old:
            replace_kernel(state, old, kernel)
        if path in self._wanted:
            self._wanted.remove(path)
            if filter not in state.view.comparison.shortlist:
                toggle_listed(state, filter)
            if path not in self._dropped[1:]:
                select(state, filter)

    def _report_drop(self) -> None:
        count, errors = len(self._dropped), self._errors
        where = "the shortlist" if count <= _MOST_LISTED else "All filters, under Yours"
        self._state.say(f"Added {count - len(errors)} of {count} files to {where}")
        if errors:
            more = f" (and {len(errors) - 1} more; drop one alone to see why)" * (len(errors) > 1)
            self._state.say(errors[0] + more, is_error=True, stays=True)


def _read_drawable(path: str, renderer: Renderer) -> Kernel:
    kernel = read_kernel(path)
    check_drawable(Filter.of(kernel), renderer)
    return kernel


def _filter_files(path: str) -> list[str]:
    if not is_folder(path):
        return [path] * is_filter_file(path)
    names = []
    with suppress(OSError):
        names = [entry.name for entry in Path(path).iterdir() if not entry.name.startswith(".")]
    return [
        str(Path(path, name)) for name in sorted(filter(is_filter_file, names), key=natural_order)
    ]
