"""Views as the steps of a web page, for the window, `shot` and a lesson."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from ..core.arrays import Pixels
from ..core.geometry import Point
from ..core.jobs import Jobs
from ..export.page import LONGEST_SIDE, PageEntry, PageStep, StoredFrame, page_text, runs_live
from ..filters.filter import Filter
from ..filters.text import filter_label
from ..panels.charts import colour_of
from ..view.actions.shortlist import tiles_of
from ..view.framing import Framing, Viewpoint
from ..view.options import ORIGINAL_WORD
from ..view.panels import PLOT, tools_among
from ..view.scenes import SINGLE
from ..view.slot import ORIGINAL, Entry, Slot
from ..view.tools.scores import figures_of, leading
from ..view.view import Comparison, Figure, Playback, View, Workspace
from .snapshot import Snapshot

_Take = Callable[[View], Snapshot]


def web_page(views: Sequence[View], take: _Take, title: str = "") -> Callable[[], bytes]:
    """Draws the frames now, and returns the rest of the work, for any thread to do."""
    steps = [_step(view, take) for view in views]
    slots = [list(map(view.slot_of, _entries(view))) for view in views]
    if not title:  # One view's own title heads the page.
        title, steps[0] = steps[0].title or views[0].source.title, replace(steps[0], title="")
    return lambda: page_text(title, list(map(_scored, steps, views, slots))).encode()


def page_notices(views: Sequence[View]) -> list[str]:
    """What the page cannot do of what these views show."""
    notices = []
    for view in views:
        for slot in map(view.slot_of, _entries(view)):
            if obstacle := _obstacle(view, slot):
                notices.append(f"the page holds a stored picture, as it cannot {obstacle}")
        if tools := _stored_tools(view):
            notices.append(f"the page holds a stored picture of the tool {', '.join(tools)}")
        if view.playback.motion and view.playback.motion.flips:
            notices.append("the page does not flip by itself; its reader presses Space")
    return list(dict.fromkeys(notices))


def _entries(view: View) -> list[Entry]:
    """The view's own, and those that the dock offers besides if they run live."""
    offered = (entry for entry in tiles_of(view) if not _obstacle(view, view.slot_of(entry)))
    return list(dict.fromkeys([*view.entries, *view.sides, *offered]))


def _obstacle(view: View, slot: Slot) -> str | None:
    """What the page would have to do to filter this slot live, and cannot."""
    if view.camera.target and not slot.fixed:
        return "resize to a target"
    if view.camera.tint_mips and slot.filter.last.kernel.reads_mipmaps:
        return "tint mipmaps"
    if max(slot.source.picture.size) > LONGEST_SIDE:
        return f"filter a picture of over {LONGEST_SIDE} pixels a side"
    drawn = slot.drawn
    pixels = drawn.source.picture.pixels
    if pixels.dtype.kind == "f" and not 0 <= pixels.min() <= pixels.max() <= 1:
        return "filter values beyond black and white"
    return None if runs_live(drawn.filter) else f"run {filter_label(drawn.filter)}"


def _stored_tools(view: View) -> list[str]:
    return [tool.name for tool in tools_among(view.panels) if tool is not PLOT]


def _step(view: View, take: _Take) -> PageStep:
    snapshot, camera, comparison = take(view), view.camera, view.comparison
    framing, motion = snapshot.view.moving_framing(snapshot.pane), view.playback.motion
    entries, names = {}, set[str]()
    for entry in _entries(view):
        made = _entry(snapshot.view, entry, take)
        while made.name in names:  # Files of one name may lie in different folders.
            made = replace(made, name=f"{made.name}'")
        names.add(made.name)
        entries[entry] = made

    # A stored picture is exact only at its own zoom.
    is_fitted = not camera.zoom and all(entries[slot.entry].picture for slot in view.slots)
    has_moved = bool(motion and view.playback.phase)
    active, other = view.flipped, view.other_entry
    if comparison.peeking:
        active, other = other, active
    settings = {
        "scene": comparison.scene.name,
        "active": entries[active].name,
        "compare": entries[other].name,
        "side": "right" if comparison.active_is_right else "left",
        "divider": comparison.divider,
        "columns": comparison.columns,
        "gain": comparison.gain,
        "zoom": None if is_fitted and not has_moved else framing.zoom,
        "center": _drifted_center(framing) if has_moved else camera.center,
        "aligned": camera.aligned and not has_moved,
        "rotate": framing.turn.rotate,
        "tilt": camera.tilt,
        "tile": camera.tile,
        "motion": motion.name if motion and not motion.flips else None,
    }
    width = view.picture_size[0] * framing.zoom[0]
    return PageStep(
        view.picture_size,
        list(entries.values()),
        settings,
        view.figure.title,
        view.figure.caption or view.workspace.hint,
        view.figure.background,
        view.source.picture.has_alpha,
        view.pixel_shape,
        snapshot.pixels,
        width=min(ceil(width), snapshot.pane[0]) if framing.turn.is_flat else 0,
        tools=_dock_of(snapshot) if _stored_tools(view) else None,
        shows_tools=PLOT in view.figure.panels,
    )


def _dock_of(snapshot: Snapshot) -> Pixels | None:
    """Without its empty foot."""
    dock = snapshot.pixels[:, snapshot.dock :]
    used = np.flatnonzero((dock != dock[-1]).any(axis=(1, 2)))
    return dock[: used[-1] + 2] if used.size else None


def _drifted_center(framing: Framing) -> Point:
    x, y = (framing.center[i] + framing.drift[i] / framing.zoom[i] for i in (0, 1))
    return x, y


def _entry(view: View, entry: Entry, take: _Take) -> PageEntry:
    slot = view.slot_of(entry)
    drawn, is_live = slot.drawn, not _obstacle(view, slot)
    # WebGL is stricter than OpenGL, and may refuse the user's own code.
    is_own = is_live and (drawn.filter.needs_gl or drawn.filter.last.curve.source)
    if isinstance(entry, Filter):
        name = filter_label(entry)
    else:
        name = ORIGINAL_WORD if entry == ORIGINAL else view.unnamed_slot(entry).title
    return PageEntry(
        name,
        slot.title,
        drawn.filter,
        drawn.source.picture if is_live else None,
        _stored_frame(view, entry, take) if is_own or not is_live else None,
        is_file=bool(slot.fixed),
        is_listed=entry in view.entries,
        colour=colour_of(view, entry),
    )


def _stored_frame(view: View, entry: Entry, take: _Take) -> StoredFrame:
    """The entry by itself, over the whole of the frame."""
    motion = view.playback.motion
    bare = (
        view.changed(Comparison, scene=SINGLE, peeking=False)
        .changed(Workspace, overlays=False)
        .changed(Figure, panels=(), title="", caption="", background=None)
        .changed(Playback, motion=None if motion and motion.flips else motion)
        .with_active(entry)
    )
    framing = bare.moving_framing(bare.figure.size)
    (x, y), (width, height), zoom = _drifted_center(framing), framing.pane, framing.zoom
    corner = x - width / 2 / zoom[0], y - height / 2 / zoom[1]
    return StoredFrame(take(bare).pixels, zoom, corner if framing.turn.is_flat else None)


def _scored(step: PageStep, view: View, slots: list[Slot]) -> PageStep:
    """With the scores of the whole picture, since the reader moves the view."""
    fitted, jobs, entries = view.with_viewpoint(Viewpoint()), Jobs(), []
    best = leading(view, slots, jobs)
    for entry, slot in zip(step.entries, slots, strict=True):
        note = figures_of(fitted, slot, view.figure.size, jobs).whole
        entries.append(replace(entry, note=note, is_best=slot in best))
    return replace(step, entries=entries)
