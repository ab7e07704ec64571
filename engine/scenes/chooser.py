"""Choose among all filters, with the picture as the preview, and edit the shortlist."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby

from ..core.errors import UsageError
from ..core.geometry import Rect
from ..filters.filter import MOST_STAGES, Filter
from ..filters.options import TIMES
from ..filters.parameters import squash
from ..filters.presets import LIBRARIES
from ..filters.registry import CLASSIC, EXAMPLE_CHAINS, NAMED, UPSCALERS, builtin
from ..filters.text import filter_text, filter_title, parse_filter, stage_texts
from ..filters.user import FAMILY
from ..panels.frame import Frame
from ..panels.thumbnails import draw_thumbnail, spot_in_view
from ..ui import theme
from ..ui.picker import Item
from ..ui.widgets import button, dot, lines_of
from ..view.actions import shortlist
from ..view.actions.shortlist import select, toggle_listed, tune
from ..view.panels import TUNING
from ..view.state import State
from ..view.view import Comparison, Workspace
from .dialog import Desktop, Picker, docked

_KEPT, _INDENT = "Kept", 76
_LIBRARIES = {library.title: library for library in LIBRARIES}
# What the manual recommends, in docs/filters.md: a job, other words for it, and its filters.
RECOMMENDED = {
    "photographs": ("photos", "catmull-rom lanczos3:antiring=0.6"),
    "thumbnails": ("shrinking downscaling", "lanczos3:light=linear mks2021"),
    "enlarging": ("enlarge upscale upscaling", "zoomnet"),
    "compressed": ("jpeg noisy denoise", "zoomnet-restore"),
    "pixel art": ("sprites", "pixel-art nearest"),
    "video": ("movies", "spline36 ewa-lanczos-sharp"),
    "height maps": ("heightmaps terrain", "bspline"),
    "normal maps": ("normals", "mitchell:light=normal"),
}
# Fewer letters than this may well be the start of a filter's name.
_LEAST_FOR_A_JOB = 4


def recommended_for(text: str) -> tuple[str, list[Filter]]:
    """A heading and its filters, if the text starts the name of a job."""
    start = squash(text)
    for job, (others, filters) in RECOMMENDED.items() if len(start) >= _LEAST_FOR_A_JOB else ():
        if any(squash(name).startswith(start) for name in (job, *others.split())):
            return f"Recommended for {job}", list(map(parse_filter, filters.split()))
    return "", []


def choose_filter(state: State, _: Desktop) -> "Chooser":
    return Chooser(state)


def choose_stage(state: State, _: Desktop, *, adds: bool) -> "Chooser":
    """In place of the stage that is being tuned, or after it."""
    index = state.view.stage_index
    if adds and len(state.view.comparison.active.stages) == MOST_STAGES:
        raise UsageError(f"a chain has at most {MOST_STAGES} stages")
    return Chooser(state, slice(index + adds, index + 1))


class Chooser(Picker):
    is_docked = True

    def __init__(self, state: State, stages: slice | None = None) -> None:
        """What is chosen replaces these stages of the active filter; by default all of them."""
        super().__init__()
        self._state, self._before, self._stages = state, state.view.comparison.active, stages
        builtins = [
            builtin(name)
            for name in dict.fromkeys([*map(filter_text, CLASSIC), *UPSCALERS, *NAMED])
        ]
        kept = [] if stages else list(state.session.kept.values())
        in_use = (*state.view.listed, self._before, *map(Filter.of, state.session.files.values()))
        if stages:
            in_use = tuple(Filter.chained([stage]) for f in in_use for stage in f.stages)
        chains = [] if stages else [parse_filter(text) for text in EXAMPLE_CHAINS]
        own = dict.fromkeys(f for f in in_use if f not in (*builtins, *chains, *kept))
        self._all = [(FAMILY, f) for f in own] + [(f.stages[0].kernel.family, f) for f in builtins]
        self._all[len(own) + len(CLASSIC) + len(UPSCALERS) : 0] = [
            ("Chains", chain) for chain in chains
        ]
        self._all[:0] = [(_KEPT, filter) for filter in kept]
        self._open_libraries = {self._first_choice().last.kernel.family}
        self._problem = ""
        self.narrow()

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        field, rest = docked(frame, "Filters", self.close).cut_top(32, theme.GAP)
        prompt = "A name, or a job such as thumbnail"
        if self._stages:
            prompt = f"Type a name for stage {self._stages.start + 1}"
        self.field.draw(ui, field, prompt)
        footer, rest = rest.cut_bottom(28, theme.GAP)
        about, rest = rest.cut_bottom(32, theme.GAP)
        if chosen := self._chosen:
            lines_of(ui, about, chosen.summary)
            use, footer = footer.cut_right(64, theme.GAP)
            button(ui, use, "Use", self.accept, on=True, tip="Enter")
        elif library := self.listing.value:
            lines_of(ui, about, _LIBRARIES[library].summary)
        if chosen and chosen in self._state.session.kept.values():
            forget, tip = partial(self._forget, chosen), "Keep it no longer"
            button(
                ui, footer.cut_left(64)[0], "Forget", forget, raised=True, tip=tip, size=theme.SMALL
            )
        else:
            ui.text(footer, "Tick to add to the shortlist (Tab)", theme.DIM, theme.TINY)
        if not self.listing.entries:
            lines_of(ui, rest, self._problem, theme.WARM)
        for index, row in self.listing.draw(ui, rest.inset(-4, 0), self._click, indent=_INDENT):
            box, row = row.cut_left(30)
            if isinstance(what := self.listing.entries[index].value, Filter):
                self._draw_box(frame, index, what, box)
                # A user's file may take seconds to run, so it waits until it is chosen.
                if what.has_weights or all(s.kernel.family != FAMILY for s in what.stages):
                    place = row.cut_left(_INDENT - 30)[0].inset(0, 2)
                    draw_thumbnail(frame, frame.view.slot_of(what), place, spot_in_view(frame))
            else:
                ui.icon(box, "open" if what in self._open_libraries else "next", theme.DIM)

    def press(self, chord: str) -> bool:
        if chord in ("tab", "insert") and self._chosen:
            toggle_listed(self._state, self._chosen)
        return chord in ("tab", "insert") or super().press(chord)

    @property
    def _chosen(self) -> Filter | None:
        """An entry's value is a filter, or the title of a library."""
        return value if isinstance(value := self.listing.value, Filter) else None

    def close(self) -> None:
        """The preview is undone."""
        if not self.is_closed:
            self._state.change(Comparison, active=self._before)
        super().close()

    def _draw_box(self, frame: Frame, index: int, filter: Filter, place: Rect) -> None:
        ui, box = frame.ui, place.centred(14, 14)
        hovered = ui.hot(("box", index), place, click=partial(toggle_listed, self._state, filter))
        if filter in frame.view.comparison.shortlist:
            ui.fill(box, theme.ACCENT, 4)
            dot(ui, box.middle, 3, theme.ON_ACCENT)
        else:
            ui.outline(box, theme.TEXT if hovered else theme.LINE, 4)

    def narrow(self, *, stay_on: str | None = None) -> None:
        """List the filters that match the last stage typed, each after the stages before it."""
        text = self.field.text
        *earlier, last = stage_texts(text)
        words = [squash(word) for word in last.split()]
        found = [pair for pair in self._all if all(word in self._names(*pair) for word in words)]
        if not found:  # Then by what it is good for.
            found = [p for p in self._all if all(w in squash(p[1].summary) for w in words)]
        heading, advised = recommended_for("" if self._stages else last)
        found = [(heading, f) for f in advised] + [p for p in found if p[1] not in advised]
        wanted = None if text.strip() else self._first_choice()
        try:
            if earlier:
                kernels, found = [pair for pair in found if len(pair[1].written) == 1], []
                head = parse_filter("+".join([*earlier, "nearest"])).stages[:-1]
                found = [(family, Filter((*head, *f.written))) for family, f in kernels]
            wanted = parse_filter(text)
        except UsageError as error:
            self._problem = str(error).replace("`zoomlab kernels` lists them all", "").strip("; ")
        else:
            if all(filter != wanted for _, filter in found):
                found.insert(0, ("As typed", wanted))

        entries, on = list(self._listed(found, is_folded=not text.strip())), stay_on or wanted
        index = next((i for i, entry in enumerate(entries) if on and entry.value == on), 1)
        self.listing.show(entries, index, keeps_place=bool(stay_on))
        self.moved()

    def _listed(self, found: list[tuple[str, Filter]], *, is_folded: bool) -> Iterator[Item]:
        """Until something is typed, a library is one row, which opens."""
        heading = None
        for family, pairs in groupby(found, lambda pair: pair[0]):
            members = [filter for _, filter in pairs]
            is_library = is_folded and family in _LIBRARIES
            if heading != (heading := "Libraries" if is_library else family):
                yield Item(heading, is_heading=True)
            if is_library:
                yield Item(family, str(len(members)), value=family)
            if not is_library or family in self._open_libraries:
                yield from (Item(self._state.view.slot_of(f).title, value=f) for f in members)

    def _names(self, family: str, filter: Filter) -> str:
        aliases = () if filter.is_chain else filter.last.kernel.aliases
        titles = filter_title(filter), self._state.view.slot_of(filter).title
        return "|".join(map(squash, (filter_text(filter), *titles, family, *aliases)))

    def _first_choice(self) -> Filter:
        """What is there now; for a new stage, the kernel that it will follow."""
        if not self._stages:
            return self._before
        return Filter.chained(self._before.stages[: self._stages.stop][-1:])

    def _in_place(self, chosen: Filter) -> Filter:
        """The active filter as this choice makes it. Raises UsageError if that is too much."""
        if not self._stages:
            return chosen
        stages, last = list(self._before.stages), chosen.written[-1]
        for replaced in stages[self._stages]:
            last = last.tuned(times=replaced[TIMES])
        stages[self._stages] = [*chosen.written[:-1], last]
        return Filter.chained(stages)

    def moved(self) -> None:
        """The picture shows the chosen filter."""
        self._state.change(Comparison, active=self._before)
        with suppress(UsageError):  # Enter says why.
            if self._chosen:
                self._state.change(Comparison, active=self._in_place(self._chosen))

    def _click(self, index: int) -> None:
        """The first click previews, and a second one chooses."""
        was, self.listing.index = self.listing.index, index
        if index == was or not self._chosen:
            self.accept()
        else:
            self.moved()

    def _forget(self, filter: Filter) -> None:
        shortlist.forget(self._state, filter)
        self._all = [
            (FAMILY if pair == (_KEPT, filter) else pair[0], pair[1]) for pair in self._all
        ]
        self._all.sort(key=lambda pair: pair[0] != _KEPT)
        self.narrow()

    def accept(self) -> None:
        """Use the filter, or open or fold the library."""
        if not self._chosen:
            if library := self.listing.value:
                self._open_libraries ^= {library}
                self.narrow(stay_on=library)
            return
        state, filter = self._state, self._in_place(self._chosen)
        self.close()
        if self._stages:
            tune(state, filter)
            state.change(Workspace, tuned_stage=self._stages.start + 1)
            state.open_panel(TUNING)
        else:
            select(state, filter)
