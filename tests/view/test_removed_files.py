"""Input can name an added file after it has gone, since handlers come from the last frame."""

from zoomlab.pictures.picture import MAX_PIXELS
from zoomlab.view.actions.shortlist import add_files, remove, select
from zoomlab.view.options import Options
from zoomlab.view.slot import ORIGINAL, Fixed
from zoomlab.view.source import Source
from zoomlab.view.state import State


def test_choosing_a_removed_file_leaves_the_active_filter():
    picture, added = (Source.load(f"sample:{name}", MAX_PIXELS) for name in ("star", "edges"))
    state, entry = State.of(picture, Options.of({})), Fixed(added.location)
    before = state.view.active_entry
    add_files(state, [added])
    assert state.view.active_entry == entry
    remove(state, entry)
    select(state, entry)
    assert [slot.filter for slot in state.view.slots] == [before]
    assert state.view.with_other(entry).other_entry != entry
    assert state.view.with_active(ORIGINAL).active_entry == before, "nothing is shrunk"
