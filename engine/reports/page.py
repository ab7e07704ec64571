"""One web page that holds every slot's frame. The page itself is `page.html`."""

import base64
import io
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

from ..core.arrays import Pixels
from ..core.errors import printable
from ..core.output import MARK
from ..pictures.convert import image_of


class Sheet(NamedTuple):
    title: str
    # Its scores, if it has any.
    notes: Sequence[str]
    pixels: Pixels


def page_file(
    title: str, about: str, sheets: Sequence[Sheet], pair: Sequence[int], divider: float | None
) -> bytes:
    """`pair` has the places of A and B. With a divider it opens as a slider, and else to flip."""
    page = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    return page.substitute(
        mark=MARK,
        title=_text(title),
        about=_text(about),
        images="\n".join(map(_image, sheets)),
        a=pair[0],
        b=pair[1],
        mode="flip" if divider is None else "slider",
        divider=0.5 if divider is None else divider,
    ).encode()


def _image(sheet: Sheet) -> str:
    is_opaque = sheet.pixels[..., 3].min() == 255
    image_of(sheet.pixels[..., :3] if is_opaque else sheet.pixels).save(file := io.BytesIO(), "PNG")
    source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    note = "&#10;".join(map(_text, filter(None, sheet.notes)))
    return f'<img alt="{_text(sheet.title)}" data-note="{note}" src="{source}">'


def _text(text: str) -> str:
    return escape(printable(text))
