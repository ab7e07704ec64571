"""A lesson is stored as a folder of saved frames, whose names give the order of its steps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...core.errors import Failure
from ...pictures.folders import pictures_in
from ..source import Source
from ..view import View
from .frames import SavedFrame


class SavedStep(NamedTuple):
    path: Path
    view: View
    notices: list[str]


def frames_in(folder: Path) -> list[SavedFrame]:
    """In the order of their names. Other files, such as the pictures they show, are passed over."""
    paths = (path for path in pictures_in(folder) if path.suffix.lower() == ".png")
    return [frame for path in paths if (frame := SavedFrame.read(str(path)))]


def open_steps(
    folder: Path,
    folders: Sequence[Path] = (),
    recent: Sequence[str] = (),
    max_pixels: int | None = None,
    *,
    exactly: bool = False,
) -> list[SavedStep]:
    """Each step's view, with its words in `figure.title` and `figure.caption`.

    The other arguments are those of `SavedFrame.open`. Raises Failure.
    """
    steps, sources = [], dict[tuple[str, int], Source]()
    for frame in frames_in(folder):
        try:
            step = frame.open(folders, recent, max_pixels, exactly=exactly)
        except Failure as failure:
            raise Failure(f"step {Path(frame.path).name}: {failure}") from None
        # Steps that show one picture share it, so a long lesson takes no more memory.
        source = step.view.source
        source = sources.setdefault((source.location, source.frame), source)
        steps.append(SavedStep(Path(frame.path), replace(step.view, source=source), step.notices))
    if not steps:
        raise Failure(
            f"{folder} holds no saved frames; a lesson is a folder of zoomlab's PNG files"
        )
    return steps


def next_step_path(folder: Path) -> Path:
    """A free name that comes after that of every step."""
    frames = frames_in(folder)
    last = Path(frames[-1].path).stem if frames else "step_00"
    head, digits = re.findall(r"(?s)^(.*?)([0-9]*)\Z", last)[0]
    head, number = (head, int(digits)) if digits else (f"{head}_", 1)
    while (path := folder / f"{head}{(number := number + 1):0{len(digits)}}.png").exists():
        pass
    return path
