"""The viewer's state: the view, the preferences and the session. Actions change it."""

from dataclasses import dataclass, field, replace
from math import prod
from typing import Any

from ..core.geometry import Size
from ..core.values import closed_size
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..plan.warp import Turn
from .camera import Camera
from .command import Given, opening_view, preferences_of, spec_of
from .framing import View
from .motions import Motion
from .panels import TOOLS, Panel, Place, tools_among
from .source import Source
from .spec import Preferences, ViewSpec
from .toasts import Toasts
from .tour import TOUR_SECONDS, taken_over


@dataclass
class Session:
    """What lasts only while the window is open, and never reaches a saved frame."""

    # Where `reset` goes: the view and the target that the picture opened with.
    home: View
    home_target: Size | None
    home_turn: Turn
    # The target as it was asked for. An open side follows each picture's shape.
    asked_target: tuple[int | None, int | None] | None = None
    # Until the other filter is chosen, it is the one that was used before.
    other_is_chosen: bool = False
    # The filters that the user has given a name, by that name.
    kept: dict[str, Filter] = field(default_factory=dict)
    # The last good version of each filter file that has been read, by its path.
    files: dict[str, Kernel] = field(default_factory=dict)
    # The whole paths of the files that were opened, the newest first.
    recent: list[str] = field(default_factory=list)
    # What the scene's knob came to in the last frame.
    knob: float | None = None
    # The option that the tuning keys change.
    tuned_option: str | None = None
    # What is at work, for how many seconds so far, and how much of it is done, if that is known.
    working: tuple[str, float, float | None] | None = None
    # Of the motion, which `spec` names.
    is_paused: bool = False
    speed: float = 1.0
    last_motion: Motion | None = None
    # The turn from before a motion laid the picture down for itself.
    before_floor: Turn | None = None
    # The user's own view, once they have taken over the tour's; Esc goes back to it.
    before_tour: ViewSpec | None = None
    # The notices that have been given, each of which is given once.
    noticed: set[str] = field(default_factory=set)
    toasts: Toasts = field(default_factory=Toasts)

    @property
    def has_messages(self) -> bool:
        return bool(self.working or self.toasts.shown)


class State:
    def __init__(self, spec: ViewSpec, preferences: Preferences) -> None:
        self.spec, self.preferences = spec, preferences
        self.session = Session(spec.view, spec.target, spec.turn)
        self.camera = Camera(self)
        self.say = self.session.toasts.say

    @classmethod
    def of(cls, source: Source, given: Given) -> "State":
        """As these settings ask."""
        state = cls(spec_of(source, given), preferences_of(given))
        state.start_from(state.spec, given)
        return state

    def start_from(self, spec: ViewSpec, given: Given) -> None:
        """Make the view that came of these settings the one that `reset` goes to."""
        session, is_listed = self.session, len(given.get("shortlist", ())) > 1
        session.home, session.home_target, session.home_turn = spec.view, spec.target, spec.turn
        session.asked_target = given.get("target")
        session.other_is_chosen = "other" in given or is_listed or bool(spec.other_fixed)

    @property
    def is_playing(self) -> bool:
        return self.spec.tour or bool(self.spec.motion and not self.session.is_paused)

    @property
    def rounds_per_second(self) -> float:
        """Of the tour or the motion."""
        spec = self.spec
        if spec.tour or not spec.motion:
            return 1 / TOUR_SECONDS
        seconds = spec.motion.seconds(spec.framing(self.camera.pane), len(spec.entries))
        return self.session.speed / seconds

    def change(self, **settings: Any) -> None:
        self.spec = replace(self.spec, **settings)

    def show(self, source: Source) -> None:
        """Change the picture. One of the same size keeps the view, so the two can be compared."""
        self.leave_tour()
        session, same_size = self.session, source.picture.size == self.spec.source.picture.size
        profile = self.spec.profile if same_size else None
        self.change(source=source, frame=source.frame, plays_clip=False, profile=profile)
        if not same_size and (target := self.spec.target):
            self._keep_target(target)
        elif not same_size:
            session.home = opening_view(source, session.home_target)
            self.set_target(session.home_target, session.home)
        for notice in source.picture.notices:
            self.say(notice)

    def _keep_target(self, old: Size) -> None:
        """It is the thumbnail size under study, so it stays, and so does the view of it."""
        session, view = self.session, self.camera.goal
        new = closed_size(session.asked_target or old, self.spec.source.picture.size)
        if prod(new) > self.preferences.max_pixels:
            new = old
        if center := view.center:
            view = replace(view, center=(center[0] * new[0] / old[0], center[1] * new[1] / old[1]))
        session.home_target = new if session.home_target == old else session.home_target
        if not session.home_target:
            session.home = opening_view(self.spec.source, None)
        self.set_target(new, view)

    def set_target(self, target: Size | None, view: View) -> None:
        self.change(target=target)
        self.camera.jump(view)

    def go_to(self, spec: ViewSpec) -> None:
        self.spec = spec
        self.camera.jump(spec.view)
        self.camera.turn_to(spec.rotate, spec.tilt)

    def take_over_tour(self) -> None:
        """Go on from the tour's view. The user's own is kept, for Esc."""
        own = self.session.before_tour or replace(self.spec, tour=False, phase=0.0)
        self.go_to(taken_over(self.spec))
        self.session.before_tour = own
        self.say("It is yours now; Esc goes back to where you were", key="tour")

    def leave_tour(self) -> None:
        """Back to the user's own view, also from a view of the tour that was taken over."""
        if self.spec.tour or self.session.before_tour:
            self.go_to(self.session.before_tour or replace(self.spec, tour=False, phase=0.0))
        self.session.before_tour = None
        self.session.toasts.withdraw("tour")

    def open_panel(self, panel: Panel) -> None:
        """A tool takes the place of those that are open. The dock unfolds for what it holds."""
        spec, gone = self.spec, TOOLS if panel in TOOLS else (panel,)
        self.change(
            opened=(*(other for other in spec.opened if other not in gone), panel),
            hidden=tuple(other for other in spec.hidden if other != panel),
            overlays=True,
            is_folded=spec.is_folded and panel.place not in (Place.TOOL, Place.MAP),
        )

    def is_showing(self, panel: Panel) -> bool:
        spec = self.spec
        if not spec.overlays or (spec.is_folded and panel.place in (Place.TOOL, Place.MAP)):
            return False
        return panel in (tools_among(spec.panels) if panel in TOOLS else spec.panels)

    def close_panel(self, panel: Panel) -> None:
        opened = tuple(other for other in self.spec.opened if other != panel)
        self.change(opened=opened, hidden=tuple(dict.fromkeys((*self.spec.hidden, panel))))

    def advance(self, seconds: float) -> bool:
        """Let time pass; says whether the frame must be drawn again."""
        return self.session.toasts.advance(seconds) | self.camera.advance(seconds)
