"""zoomlab, but after each frame it writes where things are to the file that is named first.

A test reads that as a user reads the screen, and then moves the real mouse.
"""

import json
import sys
from pathlib import Path

from zoomlab.cli.main import main
from zoomlab.core.jobs import Jobs

REPORT = Path(sys.argv[1])


def name_of(key, viewer):
    listing = getattr(viewer.stack.dialog, "listing", None)
    if isinstance(key, str):
        return key
    if key[0] == "entry" and listing and key[1] < len(listing.entries):
        return listing.entries[key[1]].label
    if key[0] == "score":
        return f"score {viewer.state.view.slot_of(key[1]).title}"
    return f"{key[0]} {key[1]}" if isinstance(key[1], str | int) else str(key[0])


def tell(viewer):
    view = viewer.state.view
    report = {
        "spots": {name_of(spot.key, viewer): spot.rect for spot in viewer.pointer.hotspots},
        "panes": [slot.title for slot in view.slots],
        "listed": [view.slot_of(entry).title for entry in view.entries],
        "is_at_rest": viewer.is_at_rest,
        "is_held": bool(viewer.pointer.held),
        "pointer": viewer.pointer.position,
    }
    if report != getattr(viewer, "told", None):
        viewer.told, temporary = report, REPORT.with_suffix(".new")
        temporary.write_text(json.dumps(report))
        temporary.replace(REPORT)


def poll(jobs, poll=Jobs.poll, **options):
    """By now the viewer is imported. To import it sooner would start pygame too early."""
    viewer, Jobs.poll = sys.modules["zoomlab.app.viewer"].Viewer, poll
    update = viewer.update
    viewer.update = lambda self, seconds: (update(self, seconds), tell(self))
    return poll(jobs, **options)


Jobs.poll = poll
sys.exit(main(sys.argv[2:]))
