"""The viewer's state: the view, the preferences and the session. Actions change it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import prod
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from ..core.geometry import Size
from ..core.values import closed_size
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.registry import CLASSIC
from ..plan.warp import Turn
from .camera import CameraControl
from .framing import Viewpoint
from .motions import Motion
from .options import OpenSize, Options, opening_viewpoint
from .panels import TOOLS, Panel, Place, tools_among
from .source import Source
from .toasts import Toasts
from .view import Camera, Changes, Playback, Preferences, Record, View, Workspace

if TYPE_CHECKING:
    from .lesson import Lesson, Step


@dataclass
class Session:
    """What lasts only while the window is open, and never reaches a saved frame."""

    # Where `reset` goes: the view and the target that the picture opened with.
    home: Viewpoint
    home_target: Size | None
    home_turn: Turn
    # The target as it was asked for. An open side follows each picture's shape.
    asked_target: OpenSize | None = None
    # Until the other filter is chosen, it is the one that was used before.
    other_is_chosen: bool = False
    # Whether the shortlist has been lengthened for the grid, and not by the user.
    grid_is_filled: bool = False
    # The filters that the user has given a name, by that name.
    kept: dict[str, Filter] = field(default_factory=dict)
    # The last good version of each filter file that has been read, by its path.
    files: dict[str, Kernel] = field(default_factory=dict)
    # The whole paths of the files that were opened, the newest first.
    recent: list[str] = field(default_factory=list)
    # The value that the last frame chose for what [ and ] change, such as an automatic gain.
    knob: float | None = None
    # The option that the tuning keys change.
    tuned_option: str | None = None
    # The slow job that the bottom bar names: its title, its seconds so far and the share done.
    working: tuple[str, float, float | None, Event | None] | None = None
    # The state of the view's motion.
    is_paused: bool = False
    speed: float = 1.0
    last_motion: Motion | None = None
    # The turn to go back to after a motion that tilted the picture, such as `fly`.
    before_floor: Turn | None = None
    # The user's own view, while a lesson shows others in its place.
    own_view: View | None = None
    # The view that a lesson has come to. The window moves on to it once it can be drawn exactly.
    next_view: View | None = None
    # The lesson that is on screen, and its step. They hold their pictures.
    lesson: "Lesson | None" = None
    step: "Step | None" = None
    # The folder of the lesson that was opened last.
    lesson_folder: Path | None = None
    # The view before a sample opened on its own one, and that one.
    around_sample: tuple[View, View] | None = None
    # The notices that have been given, each of which is given once.
    noticed: set[str] = field(default_factory=set)
    toasts: Toasts = field(default_factory=Toasts)


class State:
    def __init__(self, view: View, preferences: Preferences) -> None:
        self.view, self.preferences = view, preferences
        self.session = Session(view.camera.viewpoint, view.camera.target, view.camera.turn)
        self.camera = CameraControl(self)
        self.say = self.session.toasts.say
        self.start_from(view)

    @classmethod
    def of(cls, source: Source, options: Options) -> "State":
        """As these options ask. Raises UsageError."""
        state = cls(options.view_of(source), options.preferences)
        options.check_limits(state.view.camera.target)
        state.session.asked_target = options.target
        state.session.other_is_chosen |= bool(options.other or options.filters[1:])
        return state

    def start_from(self, view: View) -> None:
        """Make this the view that `reset` goes back to."""
        session, camera, comparison = self.session, view.camera, view.comparison
        session.home, session.home_turn = camera.viewpoint, camera.turn
        session.home_target = session.asked_target = camera.target
        session.other_is_chosen = comparison.shortlist != CLASSIC or bool(comparison.other_fixed)

    @property
    def is_playing(self) -> bool:
        view, session = self.view, self.session
        return bool(
            session.next_view
            or (view.playback.motion and view.workspace.shows_controls and not session.is_paused)
        )

    @property
    def own_view(self) -> View:
        """The user's own, also while a lesson shows another."""
        return self.session.own_view or self.view

    @property
    def lesson_folder(self) -> Path:
        """Where new steps go."""
        return self.session.lesson_folder or self.preferences.save_dir / "lesson"

    @property
    def rounds_per_second(self) -> float:
        """How fast the view's motion runs."""
        view = self.view
        assert view.playback.motion
        seconds = view.playback.motion.seconds(view.framing(self.camera.pane), len(view.entries))
        return self.session.speed / seconds

    def change(
        self, record: Callable[Changes, Record], /, *args: Changes.args, **changes: Changes.kwargs
    ) -> None:
        """Change fields of one of the view's records: `state.change(Camera, tile=True)`."""
        self.view = self.view.changed(record, *args, **changes)

    def show(self, source: Source) -> None:
        """Change the picture. One of the same size keeps the view, so the two can be compared."""
        self.restore_own_view()
        session, same_size = self.session, source.picture.size == self.view.source.picture.size
        profile = self.view.workspace.profile if same_size else None
        self.view = replace(self.view, source=source)
        self.change(Playback, frame=source.frame, plays_clip=False)
        self.change(Workspace, profile=profile)
        if not same_size and (target := self.view.camera.target):
            self._keep_target(target)
        elif not same_size:
            session.home = opening_viewpoint(source, session.home_target)
            self.set_target(session.home_target, session.home)
        for notice in source.picture.notices:
            self.say(notice)

    def _keep_target(self, old: Size) -> None:
        """Carry a target, and the spot in view, over to a picture of another size."""
        session, at = self.session, self.camera.goal
        new = closed_size(session.asked_target or old, self.view.source.picture.size)
        if prod(new) > self.preferences.max_pixels:
            new = old
        if center := at.center:
            at = replace(at, center=(center[0] * new[0] / old[0], center[1] * new[1] / old[1]))
        session.home_target = new if session.home_target == old else session.home_target
        if not session.home_target:
            session.home = opening_viewpoint(self.view.source, None)
        self.set_target(new, at)

    def set_target(self, target: Size | None, at: Viewpoint) -> None:
        self.change(Camera, target=target)
        self.camera.jump(at)

    def go_to(self, view: View) -> None:
        self.view = view
        self.camera.jump(view.camera.viewpoint)
        self.camera.turn_to(view.camera.rotate, view.camera.tilt)

    def restore_own_view(self) -> None:
        """This ends a lesson."""
        if self.session.own_view:
            self.go_to(self.session.own_view)
        self.session.own_view = self.session.next_view = None

    def open_panel(self, panel: Panel) -> None:
        """A tool replaces those that are open, and unfolds the dock."""
        now, gone = self.view.workspace, TOOLS if panel in TOOLS else (panel,)
        self.change(
            Workspace,
            opened=(*(other for other in now.opened if other not in gone), panel),
            hidden=tuple(other for other in now.hidden if other != panel),
            overlays=True,
            is_folded=now.is_folded and not _is_docked(panel),
        )

    def is_showing(self, panel: Panel) -> bool:
        view = self.view
        if not view.workspace.overlays or (view.workspace.is_folded and _is_docked(panel)):
            return False
        return panel in (tools_among(view.panels) if panel in TOOLS else view.panels)

    def close_panel(self, panel: Panel) -> None:
        now = self.view.workspace
        opened = tuple(other for other in now.opened if other != panel)
        self.change(Workspace, opened=opened, hidden=tuple(dict.fromkeys((*now.hidden, panel))))

    def advance(self, seconds: float) -> bool:
        """Let time pass. Returns True if the frame must be redrawn."""
        return self.session.toasts.advance(seconds) | self.camera.advance(seconds)


def _is_docked(panel: Panel) -> bool:
    return panel.place in (Place.TOOL, Place.MAP)
