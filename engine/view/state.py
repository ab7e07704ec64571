"""Everything that decides what the viewer shows. Actions and the mouse change it."""

from dataclasses import dataclass, field
from math import cos, inf, sin, tau

from ..core.colour import Colour
from ..core.errors import printable
from ..core.geometry import Point, Rect, Size
from ..filters.kernel import Filter
from ..pictures.picture import MAX_PIXELS
from ..pictures.samples import FLOWER_SPOT
from .camera import CLOSE_ZOOM, Camera, View
from .filters import Filters
from .pane import Pane
from .subject import FLOWER, Subject

SCENES = ("single", "grid", "split", "diff")
# The panels that compete for the room over the picture, the tallest first.
TOOLS = ("tuning", "inspector", "responses")
PANELS = ("label", "plot", "minimap", *TOOLS, "help")
DEFAULT_PANELS = ("plot", "minimap")
DEFAULT_GAIN, GREATEST_GAIN = 8.0, 256.0
FLOWER_VIEW = View((CLOSE_ZOOM, CLOSE_ZOOM), FLOWER_SPOT)

# Drift goes round a circle of this radius, in output pixels, once in this many seconds.
_DRIFT_RADIUS, _DRIFT_PERIOD = 1.5, 8.0
_MOST_TOASTS = 3


@dataclass
class Toast:
    text: str
    is_error: bool
    seconds_left: float


@dataclass
class State:
    subject: Subject
    filters: Filters = field(default_factory=Filters)
    # Where `reset` goes.
    home: View = field(default_factory=View)
    target: Size | None = None
    scene: str = "single"

    overlays: bool = True
    # The panels that show with the overlays, the last one opened last; and those that show without.
    panels: list[str] = field(default_factory=lambda: list(DEFAULT_PANELS))
    figure: list[str] = field(default_factory=list)
    columns: int | None = None
    ui_scale: float | None = None
    background: Colour | None = None

    divider: float = 0.5
    gain: float = DEFAULT_GAIN
    peeking: bool = False
    # The device pixel that the inspector explains.
    inspected: tuple[int, int] | None = None
    # Seconds into the drift, or None while it is off.
    drift: float | None = None
    # The option that the tuning keys change.
    tuned_option: str | None = None

    frame_ms: float | None = None
    # What is being loaded or saved, and for how many seconds so far.
    working: tuple[str, float] | None = None
    toasts: list[Toast] = field(default_factory=list)
    max_pixels: int = MAX_PIXELS
    camera: Camera = field(init=False)
    home_target: Size | None = field(init=False)

    def __post_init__(self) -> None:
        self.home_target = self.target
        self.camera = Camera(self.target or self.subject.picture.size, self.home)

    @property
    def is_comparing(self) -> bool:
        return self.scene in ("split", "diff")

    @property
    def shown_panels(self) -> list[str]:
        return self.panels if self.overlays else self.figure

    @property
    def shown_filter(self) -> Filter:
        return self.filters.other if self.peeking else self.filters.active

    @property
    def step(self) -> float:
        """Source pixels to one of the filter's output pixels, across."""
        width = self.subject.picture.size[0]
        return width / self.target[0] if self.target else 1 / self.camera.zoom[0]

    def select(self, filter: Filter) -> None:
        self.filters.select(filter, comparing=self.is_comparing)

    def pane(self, filter: Filter, rect: Rect) -> Pane:
        drift: Point = (0, 0)
        if self.drift:
            angle = tau * self.drift / _DRIFT_PERIOD
            drift = _DRIFT_RADIUS * sin(angle), _DRIFT_RADIUS * (1 - cos(angle))
        camera = self.camera
        return Pane(self.subject, filter, rect, camera.zoom, camera.first, self.target, drift)

    def show(self, subject: Subject) -> None:
        """Change the picture. One of the same size keeps the view, so the two can be compared."""
        same_size = subject.picture.size == self.subject.picture.size
        self.subject = subject
        if not same_size:
            opens_magnified = subject.source == FLOWER and not self.home_target
            self.home = FLOWER_VIEW if opens_magnified else View()
            # A target from the command line stays: it is the thumbnail size under study.
            self.set_target(self.home_target, self.home)
        for notice in subject.picture.notices:
            self.say(notice)

    def set_target(self, target: Size | None, view: View) -> None:
        self.target = target
        self.camera.picture = target or self.subject.picture.size
        self.camera.jump(view)

    def say(self, text: str, *, is_error: bool = False, stays: bool = False) -> None:
        """One that stays is there until `unsay` or Esc takes it away."""
        text = printable(text)
        if text.partition(" ")[0].isalpha():  # and so is no file's name
            text = text[0].upper() + text[1:]
        reading_time = inf if stays else (6 if is_error else 2) + len(text) / 30
        self.toasts = [toast for toast in self.toasts if toast.text != text]
        if len(self.toasts) >= _MOST_TOASTS:
            self.toasts.remove(min(self.toasts, key=lambda toast: toast.seconds_left))
        self.toasts.append(Toast(text, is_error, reading_time))

    def unsay(self, words: str) -> None:
        self.toasts = [toast for toast in self.toasts if printable(words) not in toast.text]

    def advance(self, seconds: float) -> bool:
        """Let time pass; says whether the frame must be drawn again."""
        count = len(self.toasts)
        for toast in self.toasts:
            toast.seconds_left -= seconds
        self.toasts = [toast for toast in self.toasts if toast.seconds_left > 0]
        return self.camera.advance(seconds) or len(self.toasts) != count
