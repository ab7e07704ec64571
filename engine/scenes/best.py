"""Best: the leading filters for the open picture, beside the original, with a way to save.

It takes the whole window. The user's own view waits meanwhile, as during a lesson.
"""

from collections.abc import Callable
from functools import partial
from math import ceil, prod
from threading import Event

from ..analysis.best import LEADERS, Candidate, Trial, Verdict, details
from ..analysis.clips import RANKED_FRAMES, sampled
from ..analysis.degrade import Degradation
from ..analysis.rank import shrunk
from ..analysis.scores import Score
from ..core.frozen import frozen
from ..core.geometry import Rect, Size, clamp
from ..core.jobs import Lane
from ..core.numbers import size_text
from ..filters.filter import Filter
from ..filters.registry import builtin
from ..filters.text import filter_title
from ..panels.frame import Frame
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT, Canvas
from ..ui.widgets import button, closable, key_and_value, lines_of, progress_track, surface, switch
from ..view.actions.shortlist import select
from ..view.framing import Viewpoint
from ..view.hotkeys import BINDINGS
from ..view.slot import ORIGINAL, Slot
from ..view.source import Source
from ..view.state import State
from ..view.view import Camera, Comparison, Playback, View, Workspace
from .dialog import Desktop, Dialog
from .save import SaveAs
from .single import draw_pane, pan_and_zoom

_SCALES = {"25%": 0.25, "50%": 0.5, "2×": 2, "3×": 3, "4×": 4}
# A picture with more pixels than this is more often shrunk than enlarged.
_LARGE = 6_000_000
_LOOKING = ("zoom ", "pan ", "fit", "actual size")
# What the panes show of an enlargement: the picture enlarged, or its shrunk copy restored.
_SHOWINGS = _RESULT, _TEST = "Result", "Test"
_HEAD, _CARD, _FOOT, _LINE, _BUTTONS = 68, 106, 56, 16, 220
# The panes open on the most detailed of so many squares across, at a zoom within these bounds.
_SPOTS, _ZOOM, _MOST_ZOOM = 32, 2, 16


@frozen
class Query:
    """A query's key, and its work."""

    source: Source
    size: Size
    by: Score
    reduce: Filter
    degrade: Degradation
    max_pixels: int

    def verdict(self, report: Callable[[float], object], cancel: Event) -> Verdict:
        source, frames = self.source, [self.source.picture]
        if source.clip and source.clip.unit == "frame":  # The window's thread uses its decoder.
            own = Source.open(source.location, self.max_pixels, 0, source.overrides)
            frames = [own.at(n).picture for n in sampled(range(source.clip.count), RANKED_FRAMES)]
        degrade = self.degrade.for_file(source.location)
        return Trial(frames, self.size, self.by, self.reduce, degrade, cancel, report).verdict()

    def small_copy(self, trip: tuple[int, Degradation], _: Event) -> Source:
        pixels = shrunk(to_8bit(self.source.picture.pixels), trip[0], self.reduce, trip[1])
        return Source(self.source.location, Picture(pixels, self.source.title)).with_levels()


class Best(Dialog):
    covers_all, name = True, "best"

    def __init__(self, state: State, desktop: Desktop) -> None:
        self._state, self._desktop = state, desktop
        self._own = view = state.own_view
        chords = (chord for chord, action in BINDINGS.items() if action.startswith(_LOOKING))
        self.other_chords = (*Dialog.other_chords, *chords)
        picture, target = view.source.picture, view.camera.target
        width, height = picture.size[0] * picture.pixel_aspect, picture.size[1]
        self._sizes = {
            name: (max(1, round(width * scale)), max(1, round(height * scale)))
            for name, scale in _SCALES.items()
        }
        self._scale = "50%" if prod(picture.size) > _LARGE and max(state.camera.zoom) < 1 else "2×"
        if target and target != picture.size:
            names = {size: name for name, size in self._sizes.items()}
            self._scale = names.get(target, size_text(target))
            self._sizes[self._scale] = target
        elif f"{view.comparison.shrink}×" in self._sizes:
            self._scale = f"{view.comparison.shrink}×"
        # The leaders that the last frame showed, and which of them is chosen.
        self._leaders: tuple[Candidate, ...] = ()
        self._chosen, self._showing, self._has_test = 0, _RESULT, False
        # How far the worker has come with each scale, and how far the last frame showed it.
        self._done: dict[str, float] = {}
        self._shown: float | None = None

    def enter(self) -> None:
        self._state.restore_own_view()
        self._state.session.own_view = self._own
        self._set_scale(self._scale)

    def leave(self) -> None:
        if self._state.session.own_view is self._own:
            self._state.restore_own_view()
        self.close()

    def update(self, seconds: float) -> bool:
        if self._state.session.own_view is not self._own:  # Another picture has been opened.
            self.close()
        return self._done.get(self._scale) != self._shown

    def press(self, chord: str) -> bool:
        digit = chord.removeprefix("shift+").removeprefix("keypad")
        if digit in ("1", "2", "3"):
            self._choose(int(digit) - 1)
        elif chord in ("tab", "shift+tab"):
            names, way = list(self._sizes), 1 if chord == "tab" else -1
            self._set_scale(names[(names.index(self._scale) + way) % len(names)])
        elif chord == "space" and self._has_test:
            self._show(_TEST if self._showing == _RESULT else _RESULT)
        elif chord in ("enter", "ctrl+s"):
            self._use(saves=True)
        elif BINDINGS.get(chord) == "best":
            self.leave()
        else:
            return False
        return True

    def draw(self, frame: Frame) -> None:
        ui, jobs, asked = frame.ui, frame.jobs, self._query()
        self._shown, report = self._done.get(self._scale), partial(self._note, self._scale)
        verdict = jobs.query(asked, partial(asked.verdict, report), Lane.ANALYSE_LARGE)
        shown: Source | None = asked.source
        if verdict and verdict.trip and self._showing == _TEST:
            work = partial(asked.small_copy, verdict.trip)
            shown = jobs.query((asked, "small copy"), work, Lane.ANALYSE_LARGE)
        self._leaders = verdict.candidates[:LEADERS] if verdict else ()
        self._has_test = bool(verdict and verdict.trip)

        top, rest = ui.bounds.cut_top(theme.BAR)
        foot, rest = rest.cut_bottom(_FOOT + _LINE * (ui.bounds.w < 1000))
        self._draw_top(ui, top, verdict)
        self._draw_foot(ui, foot, verdict)
        frame.layout.bottom = None  # A long message must not cover the buttons in its place.
        frame.layout.message = (
            foot.inset(theme.PADDING, 10).cut_right(_BUTTONS)[1].cut_right(180)[0]
        )
        head, rest = rest.inset(theme.MARGIN, 0).cut_top(_HEAD)
        self._draw_head(ui, head, verdict, has_failed=jobs.has_failed(asked))

        panes, cards = _cells(ui, rest.cut_bottom(theme.MARGIN)[1])
        draw_pane(frame, Slot(asked.source, builtin("area"), fixed=ORIGINAL), panes[0])
        pan_and_zoom(frame, "original", panes[0], lambda: None)
        _draw_others(ui, cards[0], verdict.candidates[LEADERS:] if verdict else ())
        for index, (pane, card) in enumerate(zip(panes[1:], cards[1:], strict=True)):
            choose = partial(self._choose, index)
            if verdict and shown:
                draw_pane(frame, Slot(shown, self._leaders[index].filter), pane)
                pan_and_zoom(frame, index, pane, choose)
            else:
                ui.fill(ui.points(pane), theme.GROUND)
            ui.fill(card, theme.GROUND)
            if verdict:
                surface(ui, ("leader", index), card, choose, on=index == self._chosen)
                _draw_card(ui, card.inset(8), self._leaders[index])
            if verdict and index == self._chosen:
                whole = ui.points(pane)._replace(h=card.bottom - ui.points(pane).y)
                ui.outline(whole.inset(-2), theme.ACCENT, 2, 2)

    def _draw_top(self, ui: Canvas, bar: Rect, verdict: Verdict | None) -> None:
        ui.fill(bar, theme.GROUND)
        row = closable(ui, bar.inset(theme.PADDING, 6), self.leave)
        width = sum(ui.measure(name, theme.SMALL) + 22 for name in self._sizes)
        scales, row = row.cut_right(width, theme.GAP)
        switch(ui, scales, list(self._sizes), self._scale, self._set_scale)
        if self._has_test:
            place, row = row.cut_right(110, theme.GAP)
            switch(ui, place, _SHOWINGS, self._showing, self._show)
        title, row = row.cut_left(ui.measure("Best", 16), theme.PADDING)
        ui.text(title, "Best", size=16)
        source, size = self._own.source, size_text(self._sizes[self._scale])
        job = f"{verdict.job}   ·   " if verdict else ""
        job += f"{size_text(source.picture.size)} to {size}"
        named = f"{job}   ·   {source.title}"
        fits = ui.measure(named, theme.SMALL) <= row.w
        ui.text(row, named if fits else job, theme.DIM, theme.SMALL)

    def _draw_head(self, ui: Canvas, head: Rect, verdict: Verdict | None, has_failed: bool) -> None:
        line, under = head.inset(0, 10).cut_top(28)
        if verdict:
            fits = ui.measure(verdict.headline, theme.LARGE) <= line.w
            ui.text(line, verdict.headline, theme.TEXT, theme.LARGE if fits else theme.BODY, CENTRE)
            ui.text(under, verdict.legend, theme.DIM, theme.SMALL, CENTRE)
        elif has_failed:
            ui.text(line, "It could not be judged.", theme.DIM, theme.LARGE, CENTRE)
        else:
            ui.text(line, "Trying the filters…", theme.DIM, theme.LARGE, CENTRE)
            progress_track(ui, under.centred(240, 4), self._shown or 0)

    def _draw_foot(self, ui: Canvas, bar: Rect, verdict: Verdict | None) -> None:
        ui.fill(bar, theme.GROUND)
        if not verdict:
            return
        save, rest = bar.inset(theme.PADDING, 0).cut_right(124, theme.GAP)
        use, rest = rest.cut_right(76, 2 * theme.PADDING)
        name = filter_title(self._leaders[self._chosen].filter)
        tip, click = f"Save all of it, resized by {name} (Enter)", partial(self._use, saves=True)
        button(ui, save.centred(save.w, 32), "Save the result", click, is_main=True, tip=tip)
        tip, click = f"Go back to the view, with {name}", partial(self._use, saves=False)
        button(ui, use.centred(use.w, 32), "Use it", click, raised=True, tip=tip)
        lines = min(len(ui.wrap(verdict.method, rest.w, theme.SMALL)), rest.h // _LINE)
        lines_of(ui, rest.centred(rest.w, lines * _LINE + 0.1), verdict.method)

    def _query(self) -> Query:
        now, limit = self._own.comparison, self._state.preferences.max_pixels
        size = self._sizes[self._scale]
        return Query(self._own.source, size, now.by, now.reduce, now.degrade, limit)

    def _set_scale(self, name: str) -> None:
        """The panes show the result's own pixels, at a detailed spot."""
        self._scale, self._chosen, self._leaders, self._showing = name, 0, (), _RESULT
        state, source, size = self._state, self._own.source, self._sizes[name]
        picture, window = source.picture, state.view.figure.size
        side = min(max(_SPOTS, max(picture.size) // _SPOTS), *picture.size)
        detail, pane = details(picture.pixels, side), (window[0] / 4, 0.7 * window[1])
        spot = max(detail, key=detail.__getitem__)
        filling = min(ceil(max(pane[i] / size[i] for i in (0, 1))), _MOST_ZOOM)
        zoom = max(round(_ZOOM * theme.scale_for(window)), filling)
        middle = [(spot[i] + side / 2) / picture.size[i] * size[i] for i in (0, 1)]
        rim = [min(pane[i] / zoom, size[i]) / 2 for i in (0, 1)]
        x, y = (clamp(middle[i], rim[i], size[i] - rim[i]) for i in (0, 1))
        camera = Camera((zoom, zoom), (x, y), target=size)
        workspace, playback = Workspace(overlays=True), Playback(source.frame)
        state.go_to(View(source, camera, Comparison(), state.view.figure, workspace, playback))

    def _show(self, showing: str) -> None:
        """The test's results have the picture's own size. The same region stays in view."""
        state, old = self._state, self._state.view.picture_size
        new = self._own.source.picture.size if showing == _TEST else self._sizes[self._scale]
        (x, y), zoom = state.camera.center, state.camera.zoom[0] * old[0] / new[0]
        center = x * new[0] / old[0], y * new[1] / old[1]
        state.set_target(new, Viewpoint((zoom, zoom), center))
        self._showing = showing

    def _note(self, scale: str, done: float) -> None:
        self._done[scale] = done

    def _choose(self, index: int) -> None:
        self._chosen = index

    def _use(self, *, saves: bool) -> None:
        if not self._leaders:
            return
        self.leave()
        select(self._state, self._leaders[self._chosen].filter)
        if saves:
            clip, size = self._own.source.clip, self._sizes[self._scale]
            offer = "Video" if clip and clip.video else "Resized picture"
            self._desktop.ask(SaveAs(self._state, self._desktop, offer, size))


def _cells(ui: Canvas, room: Rect) -> tuple[list[Rect], list[Rect]]:
    """The panes, of one size in device pixels, and the card under each, in points."""
    area, gap, card = ui.pixels(room), round(theme.MARGIN * ui.scale), round(_CARD * ui.scale)
    columns, rows = (4, 1) if room.w > room.h else (2, 2)
    width, height = int(area.w + gap) // columns, int(area.h + gap) // rows
    cells = [
        Rect(
            area.x + column * width,
            area.y + row * height,
            max(1, width - gap),
            max(card + 1, height - gap),
        )
        for row in range(rows)
        for column in range(columns)
    ]
    parts = [cell.cut_bottom(card) for cell in cells]
    return [pane for _, pane in parts], [ui.points(under) for under, _ in parts]


def _draw_card(ui: Canvas, room: Rect, candidate: Candidate) -> None:
    row, room = room.cut_top(22, 2)
    if badge := candidate.badge:
        pill, row = row.cut_right(ui.measure(badge, theme.TINY) + 10, 2)
        pill = pill.centred(pill.w, 18)
        ui.fill(pill, theme.ACCENT if candidate.leads else theme.EDGE, 9)
        ui.text(pill, badge, theme.ON_ACCENT if candidate.leads else theme.TEXT, theme.TINY, CENTRE)
    title = filter_title(candidate.filter)
    fitting = (size for size in (theme.BODY, theme.SMALL) if ui.measure(title, size) <= row.w)
    ui.text(row, title, size=next(fitting, theme.TINY))
    ms = float(f"{candidate.ms:.1g}")
    cost = "Time", f"about {ms / 1000:g} s" if ms >= 100 else f"about {max(ms, 1):g} ms"
    for place, (name, text) in enumerate((*candidate.readings, cost)):
        row, room = room.cut_top(_LINE)
        ui.text(row, name, theme.DIM, theme.SMALL)
        colour = theme.ACCENT if candidate.leads and not place else theme.TEXT
        ui.text(row, text, colour, theme.SMALL, RIGHT)


def _draw_others(ui: Canvas, card: Rect, others: tuple[Candidate, ...]) -> None:
    """Under the original: the filters that were tried too."""
    ui.fill(card, theme.GROUND)
    row, room = card.inset(8).cut_top(22, 2)
    ui.text(row, "Original")
    if others:
        ui.fill(room._replace(y=room.y - 2, h=1 / ui.scale), theme.LINE)
        row, room = room.cut_top(_LINE)
        ui.text(row, "Also tried", theme.DIM, theme.TINY)
        ui.text(row, others[0].readings[0].name, theme.DIM, theme.TINY, RIGHT)
    for each in others[: int(room.h // _LINE)]:
        row, room = room.cut_top(_LINE)
        key_and_value(ui, row, filter_title(each.filter), each.readings[0].text)
