"""The running viewer: the state and the scenes, with what loads, plays and saves behind them."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import cycle
from typing import Any

from ..backends.draw_list import DrawList
from ..backends.renderer import Renderer, Rgba
from ..backends.scheduler import Scheduler
from ..core.errors import Failure, error_text
from ..core.geometry import Point, Rect, Size
from ..core.jobs import EXPECTED_ERRORS, Jobs, Lane, Status
from ..panels.frame import Frame, Memo
from ..pictures.folders import expand
from ..scenes.dialog import Desktop
from ..scenes.single import EXPECTED_PANES, LAST_IMAGES
from ..scenes.stack import SceneStack
from ..ui import theme
from ..ui.pointer import Pointer
from ..view.actions.shortlist import add_files, leave_files_behind
from ..view.lesson import Lesson
from ..view.pane import Pane, notices_of
from ..view.panels import COMPARE, IDENTIFY, INSPECTOR, TOOLS
from ..view.samples import leave_sample, open_on_its_point
from ..view.scenes import DIFF
from ..view.source import Source
from ..view.state import State
from ..view.storage.setup import note_recent
from ..view.view import Figure, View, Workspace
from .clocks import FrameClock, ProgressClock
from .file_watcher import FileWatcher
from .loader import Loader
from .playback import ClipPlayer, Exposure, MotionPlayer
from .recorder import Recorder
from .reopener import Reopener
from .screenshots import Screenshots
from .setup_saver import SetupSaver
from .snapshot import Snapshot
from .window import Window

# Esc cancels a screenshot that has waited so many seconds. A quick Esc after S loses nothing.
_SLOW_SAVE = 1.0
# The seconds between updates once the window has gone.
_UNSEEN_STEP = 0.01
_WAITING_TO_SAVE = Status("Saving once the view is exact; Esc cancels")
# What these deliver would change the picture or the filter under a screenshot or a recording.
_CHANGING_LANES = (Lane.LOAD, Lane.COMPILE)


class Viewer:
    def __init__(
        self, state: State, window: Window, renderer: Renderer, jobs: Jobs, loader: Loader
    ) -> None:
        self.state, self.window, self.renderer = state, window, renderer
        self.jobs, self.loader, self.pointer = jobs, loader, Pointer()
        # The frame is stale when the window no longer shows the state, and must be drawn again.
        self.is_running = self.is_stale = True
        report = partial(state.say, is_error=True)
        self.scheduler = Scheduler(renderer, jobs, report, state.preferences.max_pixels)
        self.stack = SceneStack(state, self.scheduler, lambda name: self.actions[name]())

        loader.on_open, loader.on_add = self._show, self._add
        self.reopener = Reopener(state, renderer, jobs, self._reopen)
        self._files = FileWatcher(state, renderer, jobs)
        self._clip, self._exposure = ClipPlayer(state, jobs), Exposure(state, jobs)
        self._motion = MotionPlayer(state)
        self.screenshots = Screenshots(jobs, state.preferences.save_dir, state.say)
        self.recorder = Recorder(state, jobs, self.stack)
        # With none, nothing is remembered.
        self.setup_saver: SetupSaver | None = None
        # Its notices, to be printed once the window has gone.
        self.last_words: list[str] = []
        self._errors_after_quit: list[str] = []

        self.frame_clock, self._progress = FrameClock(jobs), ProgressClock(state.session)
        self._warm_up = renderer.warm_up(state.view.source.picture, state.view.listed)
        # Of the last frame: the size of its screenshot, and where its panes were.
        self._figure_size = window.size
        self._pane_rects: list[Rect] = []
        state.change(Figure, size=window.size)
        if state.view.playback.tour:
            self.perform("tour")

    @property
    def view(self) -> View:
        """The view, at the window's own size and scale."""
        view, size = self.state.view, self.window.size
        scale = view.figure.ui_scale or theme.scale_for(size, self.window.density)
        return view.changed(Figure, size=size, ui_scale=scale)

    @property
    def is_at_rest(self) -> bool:
        """Whether the frame is final, until the next input or step of a motion."""
        is_working = self._status or self.recorder.is_on or self.state.view.playback.plays_clip
        return self._is_exact and not is_working

    @property
    def is_capturing(self) -> bool:
        """Whether a screenshot or a recording still needs frames of the present view."""
        return self.screenshots.is_waiting or self.recorder.is_on

    # Input

    @cached_property
    def actions(self) -> dict[str, Callable[[], object]]:
        """Those that need more than the state."""
        from .actions import copy, window_actions  # only now: no first frame needs the dialogs
        from .saving import WindowSaver

        state = self.state
        saver = WindowSaver(
            state, self.screenshots, self.recorder, self._saved_view, self._snapshot
        )
        desktop = Desktop(
            saver,
            self.perform,
            ask=self.stack.push,
            open=lambda path: self.open([path]),
            add=lambda path: self.loader.add([path]),
            copy=partial(copy, state, self.window),
        )
        return {
            **window_actions(state, self.window, self.loader, self.stack, desktop),
            **saver.actions(),
            "open lesson": partial(self.reopener.open_lesson, self.play_lesson),
            "save lesson": partial(self.reopener.open_lesson, saver.save_lesson),
            "last view": self.reopener.reopen_last,
            "brighter": partial(self._exposure.step, 1),
            "darker": partial(self._exposure.step, -1),
            "quit": lambda: setattr(self, "is_running", False),
        }

    @property
    def takes_input(self) -> bool:
        """Input waits behind a screenshot, so the file shows the view that it was asked of."""
        return self.is_running and not self.screenshots.is_waiting

    def perform(self, action: str) -> None:
        with self.reporting():
            self.stack.perform(action)
        self.is_stale = True

    def play_lesson(self, lesson: Lesson) -> None:
        from ..scenes.lesson import LessonScene  # only now, so that the window starts sooner

        self.stack.push(LessonScene(self.state, lesson))

    def move_pointer(self, position: Point | None) -> None:
        """Only a change that can be seen costs a frame."""
        before = self.pointer.hovered
        self.pointer.move(position)
        hovered = self.pointer.hovered
        self.is_stale |= hovered != before or self.pointer.held is not None
        if position and isinstance(hovered, tuple) and hovered[0] == "pane":
            self.state.change(Workspace, inspected=(int(position[0]), int(position[1])))
            self.is_stale |= self.state.is_showing(INSPECTOR)

    def cancel_slow_save(self) -> None:
        if self.screenshots.is_waiting and self._progress.seconds > _SLOW_SAVE:
            self.screenshots.cancel()
            self.state.say("Nothing was saved")

    def drop(self, paths: Sequence[str]) -> None:
        """With the Scores or the Identify tab open, pictures are added as panes."""
        self.open(paths, as_panes=any(map(self.state.is_showing, (COMPARE, IDENTIFY))))

    def open(self, paths: Sequence[str], *, as_panes: bool = False) -> None:
        """Pictures, folders and filter files, from a drop or the browser."""
        with self.reporting():
            if pictures := self._files.open(paths):
                (self.loader.add if as_panes else self.loader.open)(expand(pictures))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """What fails becomes a toast, and the window lives on."""
        try:
            yield
        except EXPECTED_ERRORS as error:
            self.state.say(error_text(error), is_error=True)
            self.is_stale = True
            if not self.is_running:
                self._errors_after_quit.append(error_text(error))

    # Update

    def update(self, seconds: float) -> None:
        """Let time pass. Each step depends on whether those before it made the frame stale."""
        with self._noting_changes():
            self._advance_clocks(seconds)
        with self._noting_changes():
            self._collect_jobs(seconds)
        with self._noting_changes():
            self._use_still_frame()
            self._update_motion(seconds)
            self._progress.update(self._status, seconds, self.frame_clock.drawing)

    def _advance_clocks(self, seconds: float) -> None:
        self.is_stale |= self.state.advance(seconds)
        self.recorder.update()
        self._files.update(seconds)
        if self.setup_saver:
            self.setup_saver.update(seconds, self.window.size_to_keep)

    def _collect_jobs(self, seconds: float) -> None:
        hold = _CHANGING_LANES if self.is_capturing or not self.is_running else ()
        self.is_stale |= self.jobs.poll(is_still=not self.is_stale, hold=hold)
        if self._clip.update(seconds, may_play=not (self.jobs.lacks_images or self.is_capturing)):
            self._forget_pictures(LAST_IMAGES)  # They stand in for the clip's next frame.
        self.is_stale |= self.stack.update(seconds)

    @contextmanager
    def _noting_changes(self) -> Iterator[None]:
        """The frame goes stale if the view, the toasts or the progress bar change in here."""
        state, session = self.state, self.state.session
        view, messages = state.view, (session.working, *session.toasts.shown)
        with self.reporting():
            yield
        self.is_stale |= state.view is not view
        self.is_stale |= (session.working, *session.toasts.shown) != messages

    @property
    def _is_exact(self) -> bool:
        """Whether the window shows the view, with nothing of it still on its way."""
        is_behind = self._clip.is_behind or self._exposure.is_behind
        return not (self.is_stale or self.jobs.lacks_results or is_behind)

    @property
    def _status(self) -> Status | None:
        return _WAITING_TO_SAVE if self.screenshots.is_waiting else self.jobs.status

    def _use_still_frame(self) -> None:
        """Capture it if that is asked for; or else compile a shader that may soon be needed."""
        if self.is_stale or self.jobs.lacks_images:
            return
        if self.screenshots.is_waiting:
            if self._is_exact:
                self.is_stale = True  # The saved frame replaces the window's queries.
                self.screenshots.take(self._describe_saved, self.renderer)
        elif self.recorder.is_on:
            self.recorder.take_frame(self._snapshot)
        elif not self.state.is_playing:
            _ = self.actions  # Or the first key would wait for their imports.
            next(self._warm_up, None)

    def _update_motion(self, seconds: float) -> None:
        if not self.state.is_playing or self.is_capturing:
            self._motion.stop()
            self.scheduler.prepare([])
        elif not self.jobs.lacks_images:
            with self.frame_clock.filtering():
                self._motion.update(seconds, self._prepare)

    def _prepare(self, view: View) -> bool:
        """Work ahead, on the last frame's panes. A step of a lesson that has others just starts."""
        if len(view.slots) != len(self._pane_rects) and view.comparison.scene is not DIFF:
            return True
        rects = cycle(self._pane_rects)
        panes = [Pane.of(view, slot, next(rects)) for slot in view.slots]
        self.stack.memos[EXPECTED_PANES] = {pane: pane for pane in panes}
        return self.scheduler.prepare(p.filtered for p in panes if not p.on_picture.is_empty)

    # Pictures that have been loaded

    def _show(self, source: Source) -> None:
        self._forget_pictures()
        self.state.restore_own_view()
        if source.location != self.state.view.source.location:
            leave_files_behind(self.state)
        leave_sample(self.state)
        self.state.show(source)
        if not self.stack.dialog:  # The blind test steps through pictures too.
            open_on_its_point(self.state)
        note_recent(self.state, source.location)
        self.reopener.offer_frame(source.location)
        self._warm_up = self.renderer.warm_up(source.picture, self.state.view.listed)

    def _add(self, source: Source) -> None:
        add_files(self.state, [source])
        note_recent(self.state, source.location)
        self.reopener.offer_frame(source.location)

    def _reopen(self, view: View) -> None:
        state = self.state
        self._forget_pictures()
        state.restore_own_view()
        state.session.is_paused, state.session.around_sample = True, None
        state.go_to(view)
        state.start_from(view)
        self.loader.stand_at(view.source)
        if self.setup_saver:
            self.setup_saver.pass_over()

    def _forget_pictures(self, *but: Memo[Any]) -> None:
        self.stack.memos.forget_picture(*but)
        self.scheduler.forget()
        self.renderer.forget()

    # Frames

    def learn_from(self, frame: Frame) -> None:
        """Keep what only the window's frame can tell, since a frame cannot change the state."""
        self.stack.memos.keep(frame.memos)
        self.pointer.hotspots = frame.ui.hotspots
        self.state.camera.pane, self._figure_size = frame.framing.pane, _figure_size(frame)
        self.state.session.knob = frame.knob
        self.state.change(Figure, size=self.window.size)
        self._pane_rects = [shown.pane.rect for shown in frame.panes]
        with self._noting_changes():
            self._give_notices(frame)

    def _give_notices(self, frame: Frame) -> None:
        state = self.state
        notices = {notice: notice for notice in notices_of(frame.view, self.renderer)}
        for key, notice in (notices | frame.idle_notices).items():
            if key not in state.session.noticed and state.view.workspace.shows_controls:
                state.session.noticed.add(key)
                state.say(notice)
        for tool in () if frame.layout.has_room_for_dock else TOOLS:
            # Or its key would seem dead, as it would close a tool that cannot be seen.
            if state.is_showing(tool) and not tool.by_default:
                state.close_panel(tool)
                state.say(f"There is no room for the {tool.name} panel; enlarge the window")

    # Saving

    def _saved_view(self, overlays: bool) -> View:
        if overlays:
            return self.view
        return self.view.changed(Workspace, overlays=False).changed(Figure, size=self._figure_size)

    def _describe_saved(self, overlays: bool) -> tuple[DrawList, Callable[[Rgba], Snapshot]]:
        view = self._saved_view(overlays)
        return Snapshot.described(view, self.state.preferences, self.stack, self.renderer)

    def _snapshot(self, view: View) -> Snapshot:
        return Snapshot.take(view, self.state.preferences, self.stack, self.renderer)

    # Quitting

    def finish_saving(self) -> None:
        """Go on unseen until all that the user asked to save is written. Raises if any is not."""
        while self.is_capturing or self.jobs.has_commands:
            self.update(_UNSEEN_STEP)
            if self.is_stale and self.is_capturing:
                self.is_stale = False
                # This asks for the images that the capture waits for.
                self.learn_from(self.stack.describe(self.view, self.pointer)[1])
            time.sleep(_UNSEEN_STEP)
        if self._errors_after_quit:
            raise Failure(self._errors_after_quit[0])

    def close(self) -> None:
        self.recorder.close()
        if self.setup_saver:
            self.last_words = self.setup_saver.close(self.window.size_to_keep)
        self.jobs.close()
        self.scheduler.forget()


def _figure_size(frame: Frame) -> Size:
    """Of the frame without the window's overlays, with panes as large as they are now."""
    view = frame.view
    is_plain = view.workspace.overlays and not view.changed(Workspace, overlays=False).has_lettering
    return frame.framing.pane if is_plain else frame.layout.figure.size
