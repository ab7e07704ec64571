"""All that the window can save, by a key or from the Save dialog."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from ..core.cleanup import saving
from ..core.errors import Failure
from ..core.output import Overwrite, write_numbered
from ..reports.plots import PLOT_EXTENSIONS, profile_file, responses_file
from ..scenes.dialog import Saver
from ..view.actions.workspace import open_tools
from ..view.hotkeys import key_of
from ..view.lesson import Lesson, as_figure, step_of
from ..view.state import State
from ..view.view import Figure, View
from .recorder import Recorder
from .screenshots import Screenshots
from .snapshot import Snapshot

if TYPE_CHECKING:
    from ..backends.clip_resizing import ClipJob

_PLOTS = {"responses": responses_file, "profile": profile_file}


@dataclass
class WindowSaver(Saver):
    state: State
    screenshots: Screenshots
    recorder: Recorder
    # The view as the window shows it, with its overlays or without them.
    saved_view: Callable[[bool], View]
    snapshot: Callable[[View], Snapshot]

    def __post_init__(self) -> None:
        self.last_folder = self.screenshots.folder

    def actions(self) -> dict[str, Callable[[], object]]:
        state, screenshots = self.state, self.screenshots
        return {
            "save view": partial(screenshots.save_numbered, overlays=False),
            "save window": lambda: screenshots.save_numbered(
                overlays=state.view.workspace.overlays
            ),
            "record": lambda: self.recorder.start_numbered(
                self.saved_view(False), screenshots.made_folder()
            ),
            "add step": self._add_step,
            "replace step": self._replace_step,
            "save page": self._save_page,
            **{
                f"save {name}{extension}": partial(self._save_plot, name, extension)
                for name in _PLOTS
                for extension in PLOT_EXTENSIONS
            },
        }

    def save_view(self, path: Path, overwrite: Overwrite) -> None:
        self.screenshots.save_as(path, overwrite)

    def save_clip(self, job: "ClipJob", overwrite: Overwrite) -> None:
        self.recorder.save_clip(job, overwrite)

    def write(self, write: Callable[[], list[str]], what: str, cancel: Event | None = None) -> None:
        self.screenshots.write(write, what, cancel)

    def record(self, path: Path, overwrite: Overwrite) -> None:
        self.recorder.start(self.saved_view(False), path, overwrite)

    def save(self, write: Callable[[Path], str], what: str = "the file") -> None:
        self.write(lambda: [write(self.screenshots.made_folder())], what)

    def draw_page(self) -> Callable[[], bytes]:
        return self._page_of([self.saved_view(False).changed(Figure, size=self.state.camera.pane)])

    def save_lesson(self, lesson: Lesson) -> None:
        name = self.state.lesson_folder.resolve().name
        make = self._page_of([as_figure(step.view()) for step in lesson.steps], name)
        self._save_numbered(name, ".html", make, "the page")

    def _page_of(self, views: list[View], title: str = "") -> Callable[[], bytes]:
        from .page import web_page  # only now, so that the first key is answered sooner

        with saving("the page"):
            return web_page(views, self.snapshot, title)

    def _save_numbered(
        self, stem: str, extension: str, make: Callable[[], bytes], what: str
    ) -> None:
        self.save(lambda folder: f"Saved {write_numbered(make(), folder, stem, extension)}", what)

    def _stem_for(self, name: str) -> str:
        return f"{Path(self.state.view.source.title).stem}_{name}"

    def _save_page(self) -> None:
        self._save_numbered(self._stem_for("page"), ".html", self.draw_page(), "the page")

    def _save_plot(self, name: str, extension: str) -> None:
        make = partial(_PLOTS[name], self.state.view, self.state.camera.zoom, extension)
        self._save_numbered(self._stem_for(name), extension, make, "the plot")

    def _add_step(self) -> None:
        """With a tool open, the whole window is saved, so that the step has that tool."""
        state, lesson = self.state, self.state.session.lesson
        self.screenshots.save_step(state.lesson_folder, overlays=bool(open_tools(state)))
        if lesson and lesson.folder:
            lesson.steps.append(step_of(state.view))

    def _replace_step(self) -> None:
        state, lesson, step = self.state, self.state.session.lesson, self.state.session.step
        if not (lesson and step and step.path):
            raise Failure(f"{key_of('open lesson')} opens your lesson; then go to the step")
        self.screenshots.replace_step(step.path, overlays=bool(open_tools(state)))
        state.session.step = step_of(state.view, step.path)
        lesson.steps[lesson.steps.index(step)] = state.session.step
