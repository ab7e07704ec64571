"""The viewer's state: the view, the preferences and the session. Actions change it."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..core.geometry import Size
from .camera import Camera
from .command import Given, opening_view, preferences_of, spec_of
from .framing import View
from .panels import Panel
from .source import Source
from .spec import Preferences, ViewSpec
from .toasts import Toasts


@dataclass
class Session:
    """What lasts only while the window is open, and never reaches a saved frame."""

    # Where `reset` goes: the view and the target that the picture opened with.
    home: View
    home_target: Size | None
    # Until the other filter is chosen, it is the one that was used before.
    other_is_chosen: bool = False
    # The option that the tuning keys change.
    tuned_option: str | None = None
    # What is being loaded or saved, and for how many seconds so far.
    working: tuple[str, float] | None = None
    toasts: Toasts = field(default_factory=Toasts)


class State:
    def __init__(self, spec: ViewSpec, preferences: Preferences) -> None:
        self.spec, self.preferences = spec, preferences
        self.session = Session(spec.view, spec.target)
        self.camera = Camera(self)
        self.say = self.session.toasts.say

    @classmethod
    def of(cls, source: Source, given: Given) -> "State":
        """As these settings ask."""
        state = cls(spec_of(source, given), preferences_of(given))
        state.session.other_is_chosen = "other" in given or len(given.get("shortlist", ())) > 1
        return state

    def change(self, **settings: Any) -> None:
        self.spec = replace(self.spec, **settings)

    def show(self, source: Source) -> None:
        """Change the picture. One of the same size keeps the view, so the two can be compared."""
        session, same_size = self.session, source.picture.size == self.spec.source.picture.size
        self.change(source=source)
        # A target from the command line stays: it is the thumbnail size under study.
        keeps_target = session.home_target and self.spec.target == session.home_target
        if not same_size and not keeps_target:
            session.home = opening_view(source, session.home_target)
            self.set_target(session.home_target, session.home)
        for notice in source.picture.notices:
            self.say(notice)

    def set_target(self, target: Size | None, view: View) -> None:
        self.change(target=target)
        self.camera.jump(view)

    def open_panel(self, panel: Panel) -> None:
        self.close_panel(panel)
        hidden = tuple(other for other in self.spec.hidden if other != panel)
        self.change(opened=(*self.spec.opened, panel), hidden=hidden, overlays=True)

    def close_panel(self, panel: Panel) -> None:
        opened = tuple(other for other in self.spec.opened if other != panel)
        self.change(opened=opened, hidden=tuple(dict.fromkeys((*self.spec.hidden, panel))))

    def advance(self, seconds: float) -> bool:
        """Let time pass; says whether the frame must be drawn again."""
        return self.session.toasts.advance(seconds) | self.camera.advance(seconds)
