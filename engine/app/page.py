"""Views as the steps of a web page, for the window, `shot` and a lesson."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from math import ceil

import numpy as np

from ..core.arrays import Pixels
from ..core.geometry import Point, Rect, Size, bounding_box
from ..core.jobs import Jobs
from ..export.page import LONGEST_SIDE, PageEntry, PageStep, StoredFrame, page_text, runs_live
from ..export.page_crop import PageCrop, crop_for, reads_afar
from ..filters.filter import Filter
from ..filters.registry import DEFAULT
from ..filters.text import filter_label
from ..panels.charts import colour_of
from ..pictures.picture import Picture
from ..plan.warp import Warp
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
_Report = Callable[[str], object]
# At so many moments of a motion's round, it is seen what the view shows.
_MOMENTS = 120


def web_page(
    views: Sequence[View], take: _Take, title: str = "", report: _Report = lambda _: None
) -> Callable[[], bytes]:
    """Draws the frames now, and returns the rest of the work, for any thread to do.

    `report` is told what the page cannot do of what these views show.
    """
    report_once = cache(report)
    made = [_step(view, take, report_once) for view in views]
    steps, slots = [step for step, _ in made], [slots for _, slots in made]
    if not title:  # One view's own title heads the page.
        title, steps[0] = steps[0].title or views[0].source.title, replace(steps[0], title="")
    return lambda: page_text(title, list(map(_scored, steps, views, slots))).encode()


def _warps(view: View, pane: Size) -> list[Warp]:
    """All that the view comes to show. With none, that is the whole picture."""
    camera, framing, motion = view.camera, view.framing(pane), view.playback.motion
    if camera.tile or not (camera.zoom or camera.center):
        return []
    moved = [motion.move(framing, n / _MOMENTS) for n in range(_MOMENTS)] if motion else []
    return [at.warp for at in dict.fromkeys([view.moving_framing(pane), *moved])]


def _crop(slot: Slot, warps: Sequence[Warp]) -> PageCrop | None:
    return crop_for(slot.drawn.filter, slot.source.picture.size, warps)


def _obstacle(view: View, slot: Slot, warps: Sequence[Warp]) -> str | None:
    """What the page would have to do to filter this slot live, and cannot."""
    if view.camera.target and not slot.fixed:
        return "resize to a target"
    if view.camera.tint_mips and slot.filter.last.kernel.reads_mipmaps:
        return "tint mipmaps"
    drawn = slot.drawn
    if not runs_live(drawn.filter):
        return f"run {filter_label(drawn.filter)}"
    crop = _crop(slot, warps)
    if max(crop.box.size if crop else slot.source.picture.size) > LONGEST_SIDE:
        advice = "" if crop else "; zoom in, and it is live"
        return f"filter over {LONGEST_SIDE} pixels a side{advice}"
    if crop and reads_afar(drawn.filter):
        return f"run {filter_label(drawn.filter)} on a part of the picture"
    pixels = drawn.source.picture.pixels
    if pixels.dtype.kind == "f" and not 0 <= pixels.min() <= pixels.max() <= 1:
        return "filter values beyond black and white"
    return None


def _stored_tools(view: View) -> list[str]:
    return [tool.name for tool in tools_among(view.panels) if tool is not PLOT]


def _step(view: View, take: _Take, report: _Report) -> tuple[PageStep, list[Slot]]:
    """And the slot of each of its entries."""
    snapshot, camera, comparison = take(view), view.camera, view.comparison
    framing, motion = snapshot.view.moving_framing(snapshot.pane), view.playback.motion
    warps, cropped = _warps(view, snapshot.pane), cache(PageCrop.of)
    entries, names, own = {}, set[str](), [*view.entries, *view.sides]
    for entry in dict.fromkeys([*own, *tiles_of(view)]):
        slot = view.slot_of(entry)
        if not (obstacle := _obstacle(view, slot, warps)):
            picture, crop = slot.drawn.source.picture, _crop(slot, warps)
            made = _live(_entry(view, entry), view.picture_size, picture, crop, cropped)
        elif entry in own:
            report(f"the page holds a stored picture, as it cannot {obstacle}")
            made = _entry(view, entry)
        else:  # The dock's other tiles are there only if they run live.
            continue
        # WebGL is stricter than OpenGL, and may refuse the user's own code.
        if obstacle or made.filter.needs_gl or made.filter.last.curve.source:
            made = replace(made, stored=_stored_frame(snapshot, entry, take))
        while made.name in names:  # Files of one name may lie in different folders.
            made = replace(made, name=f"{made.name}'")
        names.add(made.name)
        entries[entry] = made
    if tools := _stored_tools(view):
        report(f"the page holds a stored picture of the tool {', '.join(tools)}")
    if motion and motion.flips:
        report("the page does not flip by itself; its reader presses Space")

    part = _part(view.picture_size, warps)
    # A stored picture is exact only at its own zoom.
    is_live = all(entries[slot.entry].picture for slot in view.slots)
    is_fitted = is_live and not (camera.zoom or part)
    has_moved = bool(motion and view.playback.phase)
    center = camera.center or (view.picture_size[0] / 2, view.picture_size[1] / 2)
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
        "center": _drifted_center(framing) if has_moved else center if part else camera.center,
        "aligned": camera.aligned and not has_moved,
        "rotate": framing.turn.rotate,
        "tilt": camera.tilt,
        "tile": camera.tile,
        "motion": motion.name if motion and not motion.flips else None,
    }
    width = view.picture_size[0] * framing.zoom[0]
    step = PageStep(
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
        tools=_dock_of(snapshot) if tools else None,
        shows_tools=PLOT in view.figure.panels,
        part=part,
    )
    return step, list(map(view.slot_of, entries))


def _part(size: Size, warps: Sequence[Warp]) -> Rect | None:
    """The box round what the warps show, unless they show all."""
    if not crop_for(DEFAULT, size, warps):
        return None
    box = bounding_box([point for warp in warps for point in warp.seen(Rect(0, 0, *warp.pane))])
    return None if box.is_empty else box


def _dock_of(snapshot: Snapshot) -> Pixels | None:
    """Without its empty foot."""
    dock = snapshot.pixels[:, snapshot.dock :]
    used = np.flatnonzero((dock != dock[-1]).any(axis=(1, 2)))
    return dock[: used[-1] + 2] if used.size else None


def _drifted_center(framing: Framing) -> Point:
    x, y = (framing.center[i] + framing.drift[i] / framing.zoom[i] for i in (0, 1))
    return x, y


def _entry(view: View, entry: Entry) -> PageEntry:
    """With no pixels yet."""
    slot = view.slot_of(entry)
    if isinstance(entry, Filter):
        name = filter_label(entry)
    else:
        name = ORIGINAL_WORD if entry == ORIGINAL else view.unnamed_slot(entry).title
    return PageEntry(
        name,
        slot.title,
        slot.drawn.filter,
        None,
        is_file=bool(slot.fixed),
        is_listed=entry in view.entries,
        colour=colour_of(view, entry),
    )


def _live(
    entry: PageEntry,
    size: Size,
    picture: Picture,
    crop: PageCrop | None,
    cut: Callable[[PageCrop, Picture], Picture],
) -> PageEntry:
    if not crop:
        return replace(entry, picture=picture)
    across, down = (size[i] / picture.size[i] for i in (0, 1))
    x, y, width, height = crop.box
    covers = Rect(x * across, y * down, width * across, height * down)
    return replace(entry, picture=cut(crop, picture), covers=covers)


def _stored_frame(snapshot: Snapshot, entry: Entry, take: _Take) -> StoredFrame:
    """The entry by itself, in one pane."""
    view, motion = snapshot.view, snapshot.view.playback.motion
    bare = (
        view.changed(Comparison, scene=SINGLE, peeking=False)
        .changed(Workspace, overlays=False)
        .changed(Figure, size=snapshot.pane, panels=(), title="", caption="", background=None)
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
