"""Saved frames: the text entries by which a PNG file holds its view, and opening that view."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from math import prod
from pathlib import Path
from typing import NamedTuple

from PIL import PngImagePlugin

from ...core.errors import Failure, UsageError
from ...core.frozen import frozen
from ...core.geometry import Point, clamp
from ...core.numbers import size_text
from ...filters.filter import Filter
from ...filters.registry import CLASSIC, DEFAULT
from ...filters.text import filter_label
from ..framing import GREATEST_ZOOM, LEAST_ZOOM, zoom_text
from ..motions import DRIFT
from ..options import usual_other
from ..panels import LABEL, TOOLS
from ..scenes import Shows
from ..slot import Fixed, Slot
from ..view import (
    GREATEST_UI_SCALE,
    Camera,
    Comparison,
    Figure,
    Playback,
    Preferences,
    View,
    Workspace,
)
from .command import command_for
from .files import Files, FrameFiles, KnownFiles, paths_of, public_names, stored_files
from .format_2 import Json, files_from_json, files_to_json, view_from_json, view_to_json

FORMAT = "2"
# A few bytes could ask for gigabytes, so a larger frame is drawn only with --max-pixels.
MOST_FRAME_PIXELS = 64_000_000


def frame_metadata(view: View, preferences: Preferences) -> dict[str, str]:
    """The text entries of a frame. This reads the view's files, to hash them."""
    view = as_saved(view)
    names = public_names(view)
    data = view_to_json(view, names) | {
        "files": files_to_json(stored_files(view), names),
        "renderer": "cpu" if preferences.renderer == "cpu" else "auto",
    }
    return {
        "zoomlab:format": FORMAT,
        "zoomlab:view": json.dumps(data, separators=(",", ":")),
        "zoomlab:command": command_for(view, preferences, names),
    }


def as_saved(view: View) -> View:
    """The same frame, less what it does not show: no other file is then named, or needed."""
    view = view.changed(Playback, frame=view.source.frame, plays_clip=False)
    if zoom := view.camera.zoom:  # Rounding may have taken it a hair beyond its limits.
        across, down = (clamp(each, LEAST_ZOOM, GREATEST_ZOOM) for each in zoom)
        view = view.changed(Camera, zoom=(across, down))
    if (view.figure.ui_scale or 0) > GREATEST_UI_SCALE:  # It is what so vast a frame gets anyway.
        view = view.changed(Figure, ui_scale=None)
    if not view.workspace.overlays:
        view = _without_window(view)
    comparison = view.comparison
    if not (view.is_comparing or comparison.peeking or view.other_entry in view.entries):
        view = view.with_other(usual_other(comparison.active))
    if comparison.other_fixed and comparison.other not in view.listed:
        view = view.changed(Comparison, other=usual_other(comparison.active))
    is_lettered = not view.is_bare or LABEL in view.panels
    shown = view.nameable if _shows_list(view) else [slot.entry for slot in view.slots]
    names = tuple(pair for pair in comparison.names if is_lettered and pair[0] in shown)
    reduce = comparison.reduce if comparison.shrink else DEFAULT
    return view.changed(Comparison, names=names, reduce=reduce)


def _shows_list(view: View) -> bool:
    has_tool = view.workspace.overlays or any(panel in TOOLS for panel in view.panels)
    return has_tool or view.comparison.scene.shows is Shows.ALL


def _without_window(view: View) -> View:
    if view.playback.motion and view.playback.motion.flips:
        view = view.with_active(view.flipped).changed(Playback, motion=None, phase=0.0)
    view = view.changed(
        Workspace,
        is_folded=False,
        opened=view.figure.panels,
        hidden=(),
        shows_controls=True,
        hint="",
        explains=False,
        frame_ms=None,
    )
    if _shows_list(view):
        return view
    shown = [slot.entry for slot in view.slots]
    filters = tuple(dict.fromkeys(entry for entry in shown if isinstance(entry, Filter)))
    first, was = (*filters, DEFAULT)[0], view
    view = view.changed(
        Comparison,
        shortlist=filters if len(filters) > 1 else CLASSIC,
        recent=first if len(filters) == 1 else None,
        added=tuple(each for each in was.comparison.added if Fixed(each.location) in shown),
        active=first,
        other=usual_other(first),
        other_fixed=None,
    )
    if was.is_comparing and was.comparison.peeking:
        return view.with_active(was.active_entry).with_other(was.other_entry)
    view = view.changed(Comparison, active_is_right=False, peeking=False).with_active(shown[0])
    return view.with_other(shown[1]) if was.is_comparing else view


def frame_stem(view: View, zoom: Point) -> str:
    """What a screenshot is named, less its number: `flower_catmull-rom_800pct`."""
    scene = view.comparison.scene
    filters = f"_{scene.joiner}_".join(map(_stem_of, view.slots))
    what = scene.name if scene.shows is Shows.ALL else re.sub("[:,]", "_", filters)
    percent = zoom_text(zoom).replace("%×", "x").replace("%", "pct")
    frame = f"_frame{view.source.frame}" if view.source.clip else ""
    return f"{Path(view.source.title).stem}{frame}_{what}_{percent}"


def recording_stem(view: View, zoom: Point) -> str:
    return f"{frame_stem(view, zoom)}_{(view.playback.motion or DRIFT).name}"


def _stem_of(slot: Slot) -> str:
    if not slot.fixed:
        return filter_label(slot.filter)
    return Path(slot.source.title).stem if slot.fixed.location else "Original"


class Reopened(NamedTuple):
    view: View
    # The renderer that drew it.
    renderer: str
    notices: list[str]


@frozen
class SavedFrame:
    path: str
    format: str
    # JSON; or in format 1, a command.
    text: str

    @classmethod
    def read(cls, path: str) -> "SavedFrame | None":
        """None unless this is a PNG file that holds a view. Its pixels are not read."""
        if not os.path.isfile(path):  # noqa: PTH113  (a pipe can be read only once)
            return None
        with suppress(OSError, ValueError, SyntaxError), PngImagePlugin.PngImageFile(path) as png:
            format = png.info.get("zoomlab:format", "1")
            if format not in ("1", FORMAT):
                raise Failure(f"{path} was saved by a newer zoomlab; upgrade to reopen it")
            text = png.info.get("zoomlab:command" if format == "1" else "zoomlab:view")
            return cls(path, format, text) if isinstance(text, str) else None
        return None

    def open(
        self,
        folders: Sequence[Path] = (),
        recent: Sequence[str] = (),
        max_pixels: int | None = None,
        *,
        exactly: bool = False,
    ) -> Reopened:
        """Its files may also be in the user's `folders`, or among the `recent` ones.

        A file that has changed is used with a notice; or, if `exactly`, only from `folders`.
        Raises Failure.
        """
        with _blaming_the_stored_view():
            data = self.text if self.format == "1" else _parsed(self.text)
            stored = None if isinstance(data, str) else files_from_json(data)
            files = FrameFiles(stored, Path(self.path).parent, folders, recent)
            reopened = _opened(data, files, max_pixels)
        for path in dict.fromkeys(files.changed):
            fact = f"{path} is not the file that {self.path} was saved with"
            if exactly and not files.is_in_named_folder(path):
                raise Failure(f"{fact}; name the right one's folder with --from, or this one's")
            reopened.notices.append(f"{fact}, and that one was not found")
        return reopened


def last_view_entry(view: View) -> Json | None:
    """How the set-up remembers a view: with whole paths, and no hashes. None for a sample."""
    view = view.changed(Workspace, overlays=True, inspected=None, frame_ms=None)
    view = as_saved(view.changed(Comparison, peeking=False))
    if all(each.location not in paths_of(view) for each in (view.source, *view.comparison.added)):
        return None
    paths = {path: os.path.abspath(path) for path in paths_of(view)}  # noqa: PTH100
    return {"view": view_to_json(view, paths), "files": list(dict.fromkeys(paths.values()))}


def open_last_view(entry: Json, max_pixels: int) -> Reopened:
    """An entry that zoomlab 0.2 wrote has a command in place of the view. Raises Failure."""
    with _blaming_the_stored_view():
        files = KnownFiles(entry.get("files", []))
        return _opened(entry.get("view") or entry.get("command", ""), files, max_pixels)


def for_a_window(view: View, window: View) -> View:
    """A reopened view, less what belongs to the frame or to the machine that drew it."""
    figure = window.figure
    view = view.changed(Figure, size=figure.size, ui_scale=figure.ui_scale, style=figure.style)
    view = view.changed(Workspace, overlays=True, frame_ms=None, shows_controls=True)
    view = view.changed(Workspace, inspected=window.workspace.inspected)
    return replace(view.changed(Comparison, peeking=False), camera=_realigned(view.camera))


def _realigned(camera: Camera) -> Camera:
    """A picture that lay on whole pixels does so again, though its pane may be a pixel wider."""
    if not (camera.zoom and camera.center):
        return camera
    halves = (2 * at * zoom for at, zoom in zip(camera.center, camera.zoom, strict=True))
    return replace(camera, aligned=all(abs(half - round(half)) < 1e-4 for half in halves))


def _parsed(text: str) -> Json:
    with suppress(ValueError, RecursionError):
        if isinstance(data := json.loads(text), dict):
            return data
    raise UsageError("it is not JSON")


def _opened(data: Json | str, files: Files, max_pixels: int | None) -> Reopened:
    limit = max_pixels or Preferences.max_pixels
    if isinstance(data, str):
        from .format_1 import view_from_command  # only now, so that the window starts sooner

        view, renderer, unknown = view_from_command(data, files, limit)
    else:
        view, unknown = view_from_json(data, files, limit)
        renderer = "cpu" if data.get("renderer") == "cpu" else "auto"
    _check_limits(view, max_pixels or MOST_FRAME_PIXELS, limit)
    notice = f"these parts of the stored view count for nothing: {' '.join(unknown)}"
    return Reopened(view, renderer, [notice] if unknown else [])


def _check_limits(view: View, most_frame_pixels: int, max_pixels: int) -> None:
    if prod(view.figure.size) > most_frame_pixels:
        raise Failure(
            f"the stored view is {size_text(view.figure.size)}, over the limit of "
            f"{most_frame_pixels / 1e6:g} MP for a reopened frame; see --max-pixels"
        )
    # The window can make any zoom a target. Only the part in view is ever made, and limited.
    target, picture = view.camera.target or (1, 1), view.source.picture.size
    is_a_zoom = all(target[i] <= GREATEST_ZOOM * picture[i] for i in (0, 1))
    if prod(target) > max_pixels and not is_a_zoom:
        raise Failure(
            f"the stored view's target of {size_text(target)} is over the limit of "
            f"{max_pixels / 1e6:g} MP; see --max-pixels"
        )


@contextmanager
def _blaming_the_stored_view() -> Iterator[None]:
    """A bad value is the file's fault, and not a mistake in what the user typed."""
    try:
        yield
    except UsageError as error:
        raise Failure(f"the stored view is damaged, and cannot be drawn: {error}") from None
