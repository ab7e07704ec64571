"""Drawing each entry of a view by itself, for the comparison page."""

from collections.abc import Callable

from ..core.arrays import Pixels
from ..core.jobs import Jobs
from ..reports.page import Sheet, page_file
from ..view.framing import zoom_text
from ..view.scenes import SINGLE
from ..view.tools.scores import figures_of
from ..view.view import Comparison, Figure, Playback, View, Workspace
from .snapshot import Snapshot

PAGE_EXTENSIONS = (".html", ".htm")


def comparison_page(view: View, take: Callable[[View], Snapshot]) -> Callable[[], bytes]:
    """Draws now, and returns the rest of the work, which any thread may do.

    The page opens on what the scene shows: as a slider if that is a pair.
    """
    pair = view.sides if view.is_comparing else (view.flipped, view.other_entry)
    entries = list(dict.fromkeys([*view.entries, *pair]))
    motion = None if view.playback.motion and view.playback.motion.flips else view.playback.motion
    bare = (
        view.changed(Comparison, scene=SINGLE, peeking=False)
        .changed(Workspace, overlays=False)
        .changed(Figure, panels=(), title="", caption="")
    )

    specs = [bare.changed(Playback, motion=motion).with_active(entry) for entry in entries]
    frames = [take(each).pixels for each in specs]
    about = f"at {zoom_text(view.framing(view.figure.size).zoom)}"
    about += f", restored from 1/{view.comparison.shrink}" if view.comparison.shrink else ""
    about += f". {view.figure.caption}" if view.figure.caption else ""
    places, divider = (
        [entries.index(e) for e in pair],
        view.comparison.divider if view.is_comparing else None,
    )

    def finish() -> bytes:
        sheets = [_sheet(*each) for each in zip(specs, frames, strict=True)]
        return page_file(view.figure.title or view.source.title, about, sheets, places, divider)

    return finish


def _sheet(view: View, pixels: Pixels) -> Sheet:
    (slot,) = view.slots
    whole, in_view = figures_of(view, slot, view.figure.size, Jobs())
    return Sheet(slot.title, (whole, in_view and f"in view {in_view}"), pixels)
