"""Loads pictures in the background, and steps through the files given or a picture's folder."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..core.jobs import Jobs, Lane
from ..pictures.folders import natural_order, pictures_in
from ..pictures.overrides import AS_TAGGED, Overrides
from ..pictures.picture import SAMPLE_PREFIX
from ..pictures.samples import SAMPLES
from ..view.source import Source

# The key of every request that replaces the picture, so that the latest one wins.
PICTURE = "picture"


class Loader:
    def __init__(self, jobs: Jobs, max_pixels: int, overrides: Overrides = AS_TAGGED) -> None:
        self._jobs, self._max_pixels = jobs, max_pixels
        # Those of the command line; and those of the picture in view, which its panes share.
        self._overrides = self._in_view = overrides
        # Where a picture goes once it is loaded; and one that is added as a pane.
        self.on_open: Callable[[Source], object] = lambda _: None
        self.on_add: Callable[[Source], object] = lambda _: None
        self._given: list[str] = []
        # The last one asked for, even if it failed, so that stepping gets past a bad file.
        self._current = ""

    def open(self, locations: Sequence[str], frame: int = 0) -> None:
        """Load the first. `step` then goes through them all."""
        self._given = list(dict.fromkeys(locations))
        self._load(locations[0], frame)

    def add(self, files: Sequence[str]) -> None:
        for file in files:
            self._request(("add", file), file, 0, self.on_add)

    def stand_at(self, source: Source) -> None:
        """Step on from a picture that was loaded in another way."""
        self._given, self._current, self._in_view = [], source.location, source.overrides

    def step(self, direction: int) -> bool:
        """Returns False if there is no other picture."""
        locations, current = self._given, self._current
        if len(locations) < 2 and current.startswith(SAMPLE_PREFIX):
            locations, current = [SAMPLE_PREFIX + name for name in SAMPLES], current.lower()
        elif len(locations) < 2:
            current = str(Path(current))
            found = {current, *map(str, pictures_in(Path(current).parent))}
            locations = sorted(found, key=natural_order)
        if len(locations) > 1:
            place = locations.index(current) if current in locations else 0
            self._load(locations[(place + direction) % len(locations)])
        return len(locations) > 1

    def _load(self, location: str, frame: int = 0) -> None:
        self._current, self._in_view = location, self._overrides
        # The first picture is asked for before there is a window to set `on_open`.
        self._request(PICTURE, location, frame, lambda source: self.on_open(source))

    def _request(
        self, key: object, location: str, frame: int, then: Callable[[Source], object]
    ) -> None:
        load = partial(Source.load, location, self._max_pixels, frame, self._in_view)
        self._jobs.request(key, load, then, Lane.LOAD, title=f"Loading {Path(location).name}")
