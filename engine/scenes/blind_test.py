"""The blind test. While a round is on, it stands in for the whole window, so nothing else can tell.

That leaves time and previews: both sides appear together, after a pause that hides whether they
have changed places, and until both are exact they share one preview.
"""

from functools import partial

from ..core.geometry import Rect
from ..filters.registry import builtin
from ..panels.frame import Frame
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import button, checkerboard, closable, dialog, lines_of, stepper, switch
from ..view.hotkeys import BINDINGS
from ..view.pane import Pane
from ..view.panels import INSPECTOR
from ..view.slot import Fixed, Slot
from ..view.state import State
from ..view.tools.blind import ROUNDS, BlindTest
from ..view.view import Camera
from .dialog import Desktop, Dialog
from .single import add_pane, pan_and_zoom

_PAUSE_SECONDS = 0.5
_ROW, _FOOT = 28, 52
_LAYOUTS = _BESIDE, _FLIP = "Side by side", "Flip"
_SIDES = ("1", "2")
_ABOUT = (
    "Each round shows the two in random order. Zoom and pan as you like, and choose the one "
    "that looks better. If you cannot tell, guess."
)
_LOOKING = ("zoom ", "pan ", "fit", "actual size", "next frame", "previous frame")


class BlindTestDialog(Dialog):
    name = "blind test"

    def __init__(self, state: State, _: Desktop) -> None:
        self._state, view = state, state.view
        # Added files belong to this picture.
        allowed = (
            _LOOKING if view.comparison.added else (*_LOOKING, "next picture", "previous picture")
        )
        chords = (chord for chord, action in BINDINGS.items() if action.startswith(allowed))
        self.other_chords = (*Dialog.other_chords, *chords)
        self._entries = list(dict.fromkeys([*view.entries, view.active_entry, view.other_entry]))
        self._pair = [self._entries.index(entry) for entry in (view.active_entry, view.other_entry)]
        self._step(1, 0)
        self._rounds, self._layout = ROUNDS[0], _BESIDE
        self._test: BlindTest | None = None
        # Which side a flip shows, and how much of the pause is left.
        self._shown, self._pause = 0, 0.0

    @property
    def covers_all(self) -> bool:
        return bool(self._test and not self._test.is_over)

    def enter(self) -> None:
        self._state.close_panel(INSPECTOR)  # or the arrow keys would move its probe, and not pan

    def update(self, seconds: float) -> bool:
        entries = self._state.view.entries
        if any(isinstance(entry, Fixed) and entry not in entries for entry in self._entries):
            self.close()  # Another picture has been opened, and the added files have gone.
        was_paused, self._pause = self._pause > 0, max(0, self._pause - seconds)
        return was_paused

    def draw(self, frame: Frame) -> None:
        if not self._test:
            self._draw_set_up(frame)
        elif self._test.is_over:
            self._draw_result(frame, self._test)
        else:
            self._draw_round(frame, self._test)

    def press(self, chord: str) -> bool:
        side = chord.removeprefix("shift+").removeprefix("keypad")
        if chord == "enter" and not self.covers_all:
            self._start()
        elif side in _SIDES:
            self._prefer(_SIDES.index(side))
        elif chord in ("space", "tab"):
            self._flip()
        else:
            return False
        return True

    def _step(self, place: int, way: int) -> None:
        """Change one of the pair, skipping the entry that the other one has."""
        self._pair[place] = (self._pair[place] + way) % len(self._entries)
        if self._pair[0] == self._pair[1]:
            self._pair[place] = (self._pair[place] + (way or 1)) % len(self._entries)

    def _start(self) -> None:
        one, other = (self._entries[place] for place in self._pair)
        self._test, self._shown, self._pause = (
            BlindTest((one, other), self._rounds),
            0,
            _PAUSE_SECONDS,
        )

    def _prefer(self, side: int) -> None:
        """A choice during the pause is the second half of a double click."""
        if self._test and self.covers_all and not self._pause:
            self._test.prefer(side)
            self._shown, self._pause = 0, _PAUSE_SECONDS

    def _flip(self) -> None:
        self._shown, self._layout = 1 - self._shown if self._layout == _FLIP else 0, _FLIP

    def _draw_set_up(self, frame: Frame) -> None:
        ui = frame.ui
        about, rest = dialog(ui, 420, 284, "Blind test", self.close).cut_top(50, theme.GAP)
        lines_of(ui, about, _ABOUT)
        for place, label in enumerate(("This", "or this", "Rounds")):
            row, rest = rest.cut_top(_ROW, 6)
            name, row = row.cut_left(64)
            ui.text(name, label, theme.DIM, theme.SMALL)
            if place < len(self._pair):
                title = frame.view.slot_of(self._entries[self._pair[place]]).title
                stepper(ui, label, row, title, partial(self._step, place))
        choose = partial(self._set, "_rounds")
        switch(ui, row, list(map(str, ROUNDS)), str(self._rounds), lambda n: choose(int(n)))
        button(ui, rest.cut_bottom(30)[0].cut_right(110)[0], "Start", self._start, on=True)

    def _set(self, name: str, value: object) -> None:
        setattr(self, name, value)

    def _draw_result(self, frame: Frame, test: BlindTest) -> None:
        ui, (one, other) = frame.ui, (frame.view.slot_of(entry).title for entry in test.pair)
        rest = dialog(ui, 460, 244, "Blind test", self.close)
        found, chance = test.verdict((one, other))
        for place, title in enumerate((one, other)):
            row, rest = rest.cut_top(22, 4)
            name, bar = row.cut_left(150, theme.GAP)
            count, bar = bar.cut_right(26)
            votes, bar = test.votes.count(place), bar.inset(0, 5)
            ui.text(name, title, theme.TEXT, theme.SMALL)
            ui.fill(bar, theme.EDGE, 3)
            ui.fill(bar._replace(w=bar.w * votes / test.rounds), theme.ACCENT, 3)
            ui.text(count, str(votes), theme.TEXT, theme.SMALL, CENTRE)
        foot, rest = rest.cut_top(theme.GAP)[1].cut_bottom(30, theme.GAP)
        head, rest = rest.cut_top(18 * min(2, len(ui.wrap(found, rest.w))), 6)
        lines_of(ui, head, f"{found}.", theme.TEXT, theme.BODY)
        lines_of(ui, rest, chance)
        button(ui, foot.cut_right(110)[0], "Again", partial(self._set, "_test", None), raised=True)

    def _draw_round(self, frame: Frame, test: BlindTest) -> None:
        ui = frame.ui
        top, rest = ui.bounds.cut_top(theme.BAR)
        foot, stage = rest.cut_bottom(_FOOT)
        ui.fill(top, theme.GROUND)
        ui.fill(foot, theme.GROUND)
        row = closable(ui, top.inset(theme.PADDING, 6), self.close)
        layouts, row = row.cut_right(170)
        switch(ui, layouts, _LAYOUTS, self._layout, partial(self._set, "_layout"))
        ui.text(row, f"Round {len(test.votes) + 1} of {test.rounds}: which looks better?")

        whole, gap = ui.pixels(stage), round(6 * ui.scale)
        half = int(whole.w - gap) // 2
        beside = whole.cut_left(half)[0], whole.cut_right(half)[0]
        rects = beside if self._layout == _BESIDE else (whole, whole)
        self._draw_panes(frame, [frame.view.slot_of(entry) for entry in test.sides], rects)

        if self._layout == _FLIP:
            shown, show = _SIDES[self._shown], partial(self._set, "_shown")
            labels = [f"Show {side}" for side in _SIDES]
            switch(
                ui, foot.centred(150, 30), labels, f"Show {shown}", lambda n: show(labels.index(n))
            )
        for side, place in enumerate(foot.columns(2, 150 * (self._layout == _FLIP))):
            label, click = f"{_SIDES[side]} is better", partial(self._prefer, side)
            button(ui, place.centred(130, 32), label, click, raised=True, key=label)

    def _draw_panes(self, frame: Frame, slots: list[Slot], rects: tuple[Rect, Rect]) -> None:
        ui, view = frame.ui, frame.view.changed(Camera, tint_mips=False)
        panes = [Pane.of(view, slot, rect) for slot, rect in zip(slots, rects, strict=True)]
        add_pane(frame, slots[0], rects[0])
        images = [None if p.on_picture.is_empty else frame.images.exact(p.filtered) for p in panes]
        for side in (0, 1) if self._layout == _BESIDE else (self._shown,):
            rect, click = rects[side], self._flip if self._layout == _FLIP else lambda: None
            pan_and_zoom(frame, ("blind", side), rect, click)
            if self._layout == _FLIP:  # Quick flips must not pass for a double click.
                ui.hotspots[-1] = ui.hotspots[-1]._replace(double_click=None)
            pane, image = panes[side], images[side]
            if self._pause or pane.on_picture.is_empty:
                continue
            if not (image and all(images)):
                pane = Pane.of(view, view.slot_of(builtin("gl-linear")), rect)
                image = frame.images.first_quick(pane.previews())
            with ui.clipped(rect):
                if any(each.picture.has_alpha for each in panes):
                    checkerboard(ui, pane.on_picture)
                ui.image(image, pane.on_picture)
