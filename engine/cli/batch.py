"""Working through picture files, where one that fails must not stop the rest."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ..core.errors import Failure
from ..core.output import Protected
from ..pictures.folders import is_folder, search
from ..pictures.load import load_picture
from ..pictures.overrides import Overrides
from ..pictures.picture import Picture
from .console import FAULTS, describe, notice

if TYPE_CHECKING:
    from ..analysis.clips import Frames

_Result = TypeVar("_Result")


class Batch:
    """The pictures behind the arguments, and the exit status that they have earned so far."""

    def __init__(
        self, arguments: Sequence[str], recursive: bool | None = None, leave_out: Path | None = None
    ) -> None:
        """`recursive` is None if the command has no such flag. `leave_out` is not searched."""
        self.status = 0
        self.sources: list[str] = []
        self._subfolders: dict[str, Path] = {}
        for argument in arguments:
            with self.carrying_on(argument):
                self._add(argument, recursive, leave_out)

    def subfolder_of(self, source: str) -> Path:
        """Where it lies within the folder that was named."""
        return self._subfolders.get(source, Path())

    @contextmanager
    def carrying_on(self, source: str) -> Iterator[None]:
        try:
            yield
        except Protected as refusal:  # This late only for a format with no mark.
            notice(str(refusal))
            self.status = 2
        except FAULTS as fault:
            notice(str(fault) if isinstance(fault, Failure) else f"{source}: {describe(fault)}")
            self.status = self.status or 1

    def _add(self, argument: str, recursive: bool | None, leave_out: Path | None) -> None:
        found = search(argument, recursive=bool(recursive), leave_out=leave_out)
        skipped = []
        if found.folders:
            advice = "name them" if recursive is None else "add --recursive"
            skipped.append(f"subfolders were skipped ({_some(found.folders)}); {advice}")
        if found.videos:
            skipped.append(f"videos were skipped ({_some(found.videos)}); name each one")
        if found.unread:
            skipped.append(f"files were skipped whose format is not read ({_some(found.unread)})")
        if not found.pictures:
            raise Failure(
                f"{argument} holds no pictures; {(skipped or ['name a folder that does'])[0]}"
            )
        notice(*(f"{argument}: {text}" for text in skipped))
        self.sources += found.pictures
        if recursive and is_folder(argument):
            self._subfolders |= {p: Path(p).parent.relative_to(argument) for p in found.pictures}


def _some(paths: Sequence[str]) -> str:
    names = ", ".join(Path(path).name for path in paths[:3])
    return f"{names} and {len(paths) - 3} more" if len(paths) > 3 else names


@contextmanager
def working_ahead(
    tasks: Sequence[Callable[[], _Result]], threads: int
) -> Iterator[Sequence[Callable[[], _Result]]]:
    """Yields a function for each task, which gives its result or raises its fault."""
    if threads < 2:
        yield tasks
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield [pool.submit(task).result for task in tasks]
    finally:
        pool.shutdown(cancel_futures=True)


def load_as_stored(source: str, args: argparse.Namespace, frame: int | None = None) -> Picture:
    """With no conversion to sRGB, as other resizers see the file. Prints the loader's notices."""
    limit, overrides = args.max_pixels, Overrides.of(vars(args))
    picture = load_picture(
        source, to_srgb=False, max_pixels=limit, frame=frame, overrides=overrides
    )
    notice(*picture.notices)
    return picture


def open_frames(source: str, args: argparse.Namespace) -> "Frames":
    from ..analysis.clips import Frames  # Most commands need no scores.

    return Frames(source, notice, args.max_pixels, Overrides.of(vars(args)))
