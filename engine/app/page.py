"""Drawing each entry of a view by itself, for the comparison page."""

from collections.abc import Callable
from dataclasses import replace

from ..core.arrays import Pixels
from ..core.jobs import Jobs
from ..reports.page import Sheet, page_file
from ..view.framing import zoom_text
from ..view.scenes import SINGLE
from ..view.scores import figures_of
from ..view.spec import ViewSpec, choosing
from ..view.tour import as_shown
from .snapshot import Snapshot

PAGE_EXTENSIONS = (".html", ".htm")


def comparison_page(spec: ViewSpec, take: Callable[[ViewSpec], Snapshot]) -> Callable[[], bytes]:
    """Draws now, and returns the rest of the work, which any thread may do.

    The page opens on what the scene shows: as a slider if that is a pair.
    """
    spec = as_shown(spec)
    pair = spec.sides if spec.is_comparing else (spec.flipped, spec.other_entry)
    entries = list(dict.fromkeys([*spec.entries, *pair]))
    motion = None if spec.motion and spec.motion.flips else spec.motion
    bare = replace(
        spec, scene=SINGLE, overlays=False, peeking=False, figure=(), title="", caption=""
    )

    specs = [replace(bare, motion=motion, **choosing("active", entry)) for entry in entries]
    frames = [take(each).pixels for each in specs]
    about = f"at {zoom_text(spec.framing(spec.size).zoom)}"
    about += f", restored from 1/{spec.shrink}" if spec.shrink else ""
    about += f". {spec.caption}" if spec.caption else ""
    places, divider = [entries.index(e) for e in pair], spec.divider if spec.is_comparing else None

    def finish() -> bytes:
        sheets = [_sheet(*each) for each in zip(specs, frames, strict=True)]
        return page_file(spec.title or spec.source.title, about, sheets, places, divider)

    return finish


def _sheet(spec: ViewSpec, pixels: Pixels) -> Sheet:
    (slot,) = spec.slots
    whole, in_view = figures_of(spec, slot, spec.size, Jobs())
    return Sheet(slot.title, (whole, in_view and f"in view {in_view}"), pixels)
