"""`--degrade`: how the shrunk copy of a round trip is spoilt.

Shrinking hides a file's compression, so filters would be judged on cleaner pixels than they will
get. By default the copy is therefore coded as the file itself was.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..core.arrays import Pixels
from ..core.frozen import frozen
from ..core.numbers import number_text
from ..core.values import BadValue, number, whole_number
from ..pictures.convert import colour_of, image_of, map_strips

if TYPE_CHECKING:
    from .coding import LossyCoding

DEGRADE_HELP = (
    "spoil the shrunk copy: jpeg=Q,noise=SIGMA,blur=SIGMA or none; "
    "auto (default) codes it as the file is coded"
)
_PARSERS = {"jpeg": whole_number(1, 100), "noise": number(0, 255), "blur": number(0, 100)}
_PREMULTIPLIED = {"LA": "La", "RGBA": "RGBa"}


@frozen
class Degradation:
    # Standard deviations, in pixels and in 8-bit levels.
    blur: float = 0
    noise: float = 0
    jpeg: int = 0
    is_auto: bool = False
    # What `auto` or `jpeg` has come to for a file.
    coding: "LossyCoding | None" = None

    @classmethod
    def parse(cls, text: str) -> "Degradation":
        if (word := text.strip().lower()) in ("auto", "none"):
            return cls(is_auto=word == "auto")
        parsed = cls()
        for part in word.split(","):
            name, _, value = map(str.strip, part.partition("="))
            if name not in _PARSERS:
                raise BadValue(f"must be auto, none or as in jpeg=60,noise=3,blur=1, not {text!r}")
            try:
                parsed = replace(parsed, **{name: _PARSERS[name](value)})  # type: ignore[arg-type]
            except BadValue as error:
                raise BadValue(f"{name} {error}") from None
        return parsed

    def __str__(self) -> str:
        given = (f"{name}={number_text(v)}" for name in _PARSERS if (v := getattr(self, name)))
        return "auto" if self.is_auto else ",".join(given) or "none"

    def for_file(self, location: str | None) -> "Degradation":
        """Ready to apply. It may read the file. None stands for pixels that came from no file."""
        from .coding import JPEG, Coded, coding_of  # only now, so that the window starts sooner

        if self.jpeg:
            return replace(self, coding=Coded(JPEG, self.jpeg))
        return replace(self, coding=coding_of(location)) if self.is_auto and location else self

    @property
    def assumption(self) -> str:
        """One line on what is done to the copy. Empty if nothing is."""
        steps = [f"blurred by {self.blur:g}"] * bool(self.blur)
        steps += [f"given noise of {self.noise:g} levels"] * bool(self.noise)
        steps += [f"coded as {self.coding.text}"] if self.coding else []
        why = ", as the file itself is" * self.is_auto
        return f"The shrunk copy is {', then '.join(steps)}{why}." if steps else ""

    def apply(self, pixels: Pixels) -> Pixels:
        """To bytes. Noise and coding leave alpha alone."""
        if self.blur:
            from PIL import ImageFilter  # only now, so that the window starts sooner

            image = image_of(pixels)
            weighed = image.convert(_PREMULTIPLIED.get(image.mode, image.mode))
            blurred = weighed.filter(ImageFilter.GaussianBlur(self.blur)).convert(image.mode)
            pixels = np.atleast_3d(np.asarray(blurred))
        if not (self.noise or self.coding):
            return pixels
        colour, chance = colour_of(pixels), np.random.default_rng(0)

        def noisy(strip: Pixels) -> Pixels:
            return np.rint(chance.normal(strip, self.noise)).clip(0, 255).astype(np.uint8)

        colour = map_strips(noisy, colour) if self.noise else colour
        colour = self.coding.recoded(colour) if self.coding else colour
        return np.dstack([colour, pixels[..., colour.shape[2] :]])


AUTO, CLEAN = Degradation(is_auto=True), Degradation()
