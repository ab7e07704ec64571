"""The interface's font, which comes with Pillow, and the system's fonts for other scripts."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFont

Font = ImageFont.FreeTypeFont
# Coverage, and where its corner lies from the pen on the baseline.
Mask = tuple[NDArray[np.uint8], int, int]

OWN = ""
# Pillow looks these up in the system's folders: Windows, macOS, then Linux.
_SYSTEM_FONTS = (
    *("segoeui.ttf", "msyh.ttc", "YuGothR.ttc", "malgun.ttf", "Nirmala.ttc", "LeelawUI.ttf"),
    *("Helvetica.ttc", "Arial Unicode.ttf", "Hiragino Sans GB.ttc", "AppleSDGothicNeo.ttc"),
    *("NotoSans-Regular.ttf", "DejaVuSans.ttf", "NotoSansCJK-Regular.ttc", "NotoSansCJK-VF.ttc"),
    *("DroidSansFallbackFull.ttf", "wqy-microhei.ttc", "NotoSansArabic-Regular.ttf"),
    *("NotoSansDevanagari-Regular.ttf", "NotoSansThai-Regular.ttf", "FreeSerif.ttf"),
)
# Widths in ems. The font sets its space and its hyphen so tight that words run together.
_WIDER = {" ": 0.28, "-": 0.38, "×": 0.62}
_NO_GLYPH = "\U0010ffff"
# Light strokes on a dark ground look thinner than they are.
_BOLDER = np.rint(255 * np.linspace(0, 1, 256) ** 0.8).astype(np.uint8)


@lru_cache(maxsize=64)
def font(name: str, size: int) -> Font:
    if name != OWN:
        return ImageFont.truetype(name, size)
    own = ImageFont.load_default(size)
    assert isinstance(own, Font), "Pillow was built without FreeType"
    return own


def runs(text: str) -> list[tuple[str, str]]:
    """The text in pieces, each with the font that can draw it. A word keeps to one if it can."""
    if text.isascii():
        return [(OWN, text)]
    pieces: list[tuple[str, str]] = []
    for word in re.findall(r" +|[^ ]+", text):
        if word.isspace() and pieces:
            pieces.append((pieces[-1][0], word))
        elif (name := _font_for(word)) is not None:
            pieces.append((name, word))
        else:
            for char in word:
                name = _font_for(char)
                pieces.append((OWN, ascii(char)[1:-1]) if name is None else (name, char))
    return [(name, "".join(w for _, w in run)) for name, run in groupby(pieces, lambda p: p[0])]


@lru_cache(maxsize=4096)
def advance(name: str, size: int, text: str) -> int:
    if name == OWN and text in _WIDER:
        return round(_WIDER[text] * size)
    return round(font(name, size).getlength(text))


def mask(name: str, size: int, text: str) -> Mask:
    if (name, text) == (OWN, "×"):
        return _times(size)
    drawn, (left, top) = font(name, size).getmask2(text, "L", anchor="ls")
    width, height = drawn.size
    if (name, text) == (OWN, "-"):
        left = (advance(name, size, text) - width + 1) // 2
    return _BOLDER[np.frombuffer(bytes(drawn), np.uint8).reshape(height, width)], left, top


def _times(size: int) -> Mask:
    """The font has no multiplication sign, so its plus is turned."""
    side = advance(OWN, size, "×")
    plus = Image.fromarray(mask(OWN, 8 * size, "+")[0])
    plus = plus.crop(plus.getbbox())
    square = Image.new("L", (8 * side, 8 * side))
    square.paste(plus, (4 * side - plus.width // 2, 4 * side - plus.height // 2))
    turned = square.rotate(45, Image.Resampling.BILINEAR).reduce(8)
    return _BOLDER[np.asarray(turned)], 0, -round(0.33 * size + side / 2)


@lru_cache(maxsize=1024)
def _font_for(text: str) -> str | None:
    if all(char.isascii() or char == "×" or _covers(OWN, char) for char in text):
        return OWN
    return next((name for name in _fallbacks() if all(_covers(name, c) for c in text)), None)


@cache
def _covers(name: str, char: str) -> bool:
    return char.isspace() or bytes(font(name, 16).getmask(char)) != _missing(name)


@cache
def _missing(name: str) -> bytes:
    return bytes(font(name, 16).getmask(_NO_GLYPH))


@cache
def _fallbacks() -> list[str]:
    """pygame's own font comes last: it is bold, but has Greek and Cyrillic on any system."""
    pygame = find_spec("pygame")
    last = (
        [str(Path(pygame.origin).with_name("freesansbold.ttf"))] if pygame and pygame.origin else []
    )
    found = []
    for name in (*_SYSTEM_FONTS, *last):
        with suppress(OSError):
            found.append(str(ImageFont.truetype(name, 16).path))
    return found
