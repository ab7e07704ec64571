"""What a file carries beside its pixels."""

from collections.abc import Mapping
from dataclasses import field, replace
from math import isfinite
from typing import Any

from PIL import Image
from PIL.ExifTags import IFD, Base, Interop

from ..core.colour_space import UNTAGGED, ColourSpace
from ..core.frozen import frozen
from ..core.geometry import Size

Density = tuple[float, float]
# By tag number. The value of a tag that leads to another directory is a mapping too.
Tags = Mapping[int, Any]

NO_DATA_TAG = 42113  # GDAL's.

# These describe how one file stores its pixels, so each writer sets them anew.
_LAYOUT_TAGS = {
    *(254, 255, 256, 257, 258, 259, 262, 263, 266, 273, 274, 277, 278, 279, 280, 281, 282, 283),
    *(284, 292, 293, 296, 297, 317, 320, 322, 323, 324, 325, 326, 327, 328, 330, 338, 339, 340),
    305,  # Software
    *(341, 347, 512, 513, 514, 515, 517, 518, 519, 520, 521, 529, 530, 531, 532, 700, 34675),
}
_COLOUR_TAGS = {
    Base.WhitePoint,
    Base.PrimaryChromaticities,
    Base.TransferFunction,
    Base.Gamma,
    IFD.Interop,
}
_UNCALIBRATED = 0xFFFF  # EXIF's word for any colour space but sRGB.
_UNITS_IN_AN_INCH = {2: 1.0, 3: 2.54}  # By the value of ResolutionUnit.


@frozen
class Metadata:
    colour: ColourSpace = UNTAGGED
    # PNG's gAMA, cHRM and sRGB, by name.
    colour_chunks: Mapping[bytes, bytes] = field(default_factory=dict)
    # Pixels to the inch, across and down.
    density: Density | None = None
    exif: Tags = field(default_factory=dict)
    xmp: bytes | None = None
    # PNG's text, by keyword.
    text: Mapping[str, str] = field(default_factory=dict)
    # JPEG's and GIF's.
    comment: bytes | None = None
    # How many times an animation plays; 0 is for ever.
    loop: int | None = None
    # The file's bits a sample, if it has 10 or 12 and they were scaled to 16.
    bits: int | None = None

    @property
    def profile(self) -> bytes | None:
        return self.colour.profile

    @property
    def no_data(self) -> float | None:
        """The value that marks missing samples, if the file names one."""
        try:
            return float(self.exif[NO_DATA_TAG])
        except (KeyError, TypeError, ValueError):
            return None

    @property
    def is_adobe_rgb(self) -> bool:
        """Cameras embed no profile, but say so in EXIF."""
        tags = self.exif.get(IFD.Exif, {})
        index = tags.get(IFD.Interop, {}).get(Interop.InteropIndex)
        return (tags.get(Base.ColorSpace), index) == (_UNCALIBRATED, "R03")

    def with_colour(self, colour: ColourSpace) -> "Metadata":
        """With nothing left that names the colour space that it had."""
        exif = {tag: value for tag, value in self.exif.items() if tag not in _COLOUR_TAGS}
        if IFD.Exif in exif:
            tags = {tag: value for tag, value in exif[IFD.Exif].items() if tag not in _COLOUR_TAGS}
            exif[IFD.Exif] = tags | {Base.ColorSpace: 1 if colour.is_srgb else _UNCALIBRATED}
        return replace(self, colour=colour, colour_chunks={}, exif=exif)

    def credited(self, author: str | bytes | None, copyright: str | bytes | None) -> "Metadata":
        """With these in EXIF, unless it has its own. For credits from a place that is not kept."""
        exif = dict(self.exif)
        for tag, text in (Base.Artist, author), (Base.Copyright, copyright):
            if text and not str(exif.get(tag, "")).strip("\0 "):  # Cameras write blanks.
                exif[tag] = text.encode() if isinstance(text, str) else text
        return replace(self, exif=exif)

    def stripped(self) -> "Metadata":
        """With only what decides how the picture looks."""
        kept = {tag: value for tag, value in self.exif.items() if tag == NO_DATA_TAG}
        return replace(self, exif=kept, xmp=None, text={}, comment=None)

    def turned(self) -> "Metadata":
        """For the picture with its axes swapped."""
        return replace(self, density=self.density and self.density[::-1])

    def stretched(self, old: Size, new: Size) -> "Metadata":
        """The density down follows a change of shape, so that a circle still prints round."""
        (x, y), (width, height) = old, new
        # Whether one scale gives both sides, each rounded to whole pixels.
        same_shape = abs(width * y - height * x) < (x + y) / 2
        if not self.density or same_shape:
            return self
        across, down = self.density
        return replace(self, density=(across, down * (height / y) / (width / x)))

    def exif_for(self, size: Size) -> dict[int, Any]:
        """The tags for a file of this size, with the density among them."""
        tags = dict(self.exif)
        if Base.ExifImageWidth in tags.get(IFD.Exif, ()):
            sides = {Base.ExifImageWidth: size[0], Base.ExifImageHeight: size[1]}
            tags[IFD.Exif] = {**tags[IFD.Exif], **sides}
        if self.density:
            tags[Base.XResolution], tags[Base.YResolution] = self.density
            tags[Base.ResolutionUnit] = 2
        return tags


def exif_bytes(tags: Tags) -> bytes:
    exif = Image.Exif()
    exif.update(tags)
    return exif.tobytes() if tags else b""


def descriptive_tags(exif: Image.Exif) -> dict[int, Any]:
    """The tags that hold for a copy of any size. Damaged ones raise any kind of exception."""
    tags = _writable({tag: exif[tag] for tag in exif if tag not in _LAYOUT_TAGS})
    for pointer in tags.keys() & {IFD.Exif, IFD.GPSInfo}:
        tags[pointer] = _writable(exif.get_ifd(pointer))
    if IFD.Interop in tags.get(IFD.Exif, ()):
        tags[IFD.Exif][IFD.Interop] = _writable(exif.get_ifd(IFD.Interop))
    exif_bytes(tags)  # Better to fail here than when the file is written.
    return tags


def _writable(tags: Tags) -> dict[int, Any]:
    """Pillow reads text as Latin-1, but would write a question mark for all beyond ASCII."""
    return {
        tag: value.encode("latin-1") if isinstance(value, str) and not value.isascii() else value
        for tag, value in tags.items()
    }


def density_in(tags: Tags) -> Density | None:
    units = _UNITS_IN_AN_INCH.get(tags.get(Base.ResolutionUnit, 2), 0)
    return valid_density(tags.get(Base.XResolution), tags.get(Base.YResolution), units)


def valid_density(across: Any, down: Any, units_in_an_inch: float = 1) -> Density | None:
    try:
        density = float(across) * units_in_an_inch, float(down) * units_in_an_inch
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return density if all(isfinite(side) and side > 0 for side in density) else None


def xmp_bytes(packet: object) -> bytes | None:
    """Pillow gives XMP as text or as bytes, and a damaged tag as anything."""
    packet = packet.encode() if isinstance(packet, str) else packet
    return packet or None if isinstance(packet, bytes) else None
