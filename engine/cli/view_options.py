"""The options that say what a frame shows, which the viewer, `shot` and `bench` share."""

import argparse
from collections.abc import Callable
from functools import cache

from PIL import ImageColor

from ..backends.renderer import Renderer
from ..core.colour import Colour
from ..core.errors import UsageError
from ..core.geometry import Point, Rect, Size
from ..filters.kernel import Filter
from ..filters.text import names_file
from ..view.camera import GREATEST_ZOOM, LEAST_ZOOM, View
from ..view.filters import Filters
from ..view.state import (
    DEFAULT_GAIN,
    DEFAULT_PANELS,
    FLOWER_VIEW,
    GREATEST_GAIN,
    PANELS,
    SCENES,
    State,
)
from ..view.subject import FLOWER, Subject
from .arguments import (
    BadValue,
    add_max_pixels,
    closed_size,
    number,
    parse_open_size,
    parse_scale,
    parse_size,
    read_filter,
    whole_number,
)

_FARTHEST = 2**31


# fmt: off
def add_view_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("view options").add_argument
    add("-k", "--kernel", action="append", default=[], metavar="FILTER",
        help="such as lanczos3:light=linear or mine.glsl; repeated, it sets the shortlist")
    add("--size", type=parse_size, default=(1280, 720), metavar="WxH",
        help="of the window or the frame (default 1280x720)")
    add("--zoom", type=_zoom, metavar="Z", help="Z, ZXxZY or fit (default fit); 1/1024 to 256")
    add("--center", "--centre", type=_pair(number(-_FARTHEST, _FARTHEST)), metavar="X,Y",
        help="the picture position at the middle of the view")
    add("--scene", choices=SCENES, default="single")
    add("--target", type=parse_open_size, metavar="WxH",
        help="resize to this size with each filter first, and show that result's pixels")
    add("--renderer", choices=("auto", "gl", "cpu"), default="auto")
    add_max_pixels(parser)

    add = parser.add_argument_group("composing a figure").add_argument
    add("--show", type=_panels, default=[], metavar="LIST", help=f"from {', '.join(PANELS)}")
    add("--hide", type=_panels, default=[], metavar="LIST",
        help="plot or minimap, from the overlays")
    add("--columns", type=whole_number(1, 64), metavar="N", help="of the grid")
    add("--ui-scale", type=number(0.5, 8), metavar="S", help="of text and panels, 0.5 to 8")
    add("--background", type=_colour, metavar="COLOUR", help="a name, #rrggbb or transparent")
    add("--divider", type=number(0, 1), default=0.5, metavar="F", help="of the split, 0 to 1")
    add("--gain", type=number(1, GREATEST_GAIN), default=DEFAULT_GAIN, metavar="G",
        help="of the difference, 1 to 256 (default 8)")
    add("--inspect", type=_pair(whole_number(-_FARTHEST, _FARTHEST)), metavar="X,Y",
        help="explain this pixel of the frame")
    add("--drift", type=number(0, 1e9), metavar="SECONDS", help="start this far into the drift")
    add("--active", metavar="FILTER", help="the active filter (default: the first -k)")
    add("--compare", metavar="FILTER", help="the other filter (default: the second -k)")
    add("--side", choices=("left", "right"), default="left", help="of the active filter")
    add("--peek", action="store_true", help="as if B were held")
    add("--frame-time", type=number(0, 1e9), metavar="MS", help="to print in the status line")
# fmt: on


def check_options(args: argparse.Namespace) -> Callable[[Renderer], Filters]:
    """Refuse at once what is wrong. The rest needs a renderer: returns what does that part."""
    _check_limit("--size", args.size, args.max_pixels)
    if args.target:
        _check_limit("--target", (args.target[0] or 1, args.target[1] or 1), args.max_pixels)
    if args.inspect and not Rect(0, 0, *args.size).contains(args.inspect):
        raise UsageError("--inspect names a pixel of the frame, so it must lie within --size")
    texts = [text for text in (*args.kernel, args.active, args.compare) if text is not None]
    known = {text: read_filter(text) for text in dict.fromkeys(texts) if not names_file(text)}

    def finish(renderer: Renderer) -> Filters:
        if max(args.size) > renderer.longest_side:
            limit = f"{renderer.longest_side} pixels a side"
            raise UsageError(
                f"--size is over what the renderer can draw, {limit}; choose a smaller one"
            )
        load = cache(renderer.read_kernel)

        def filter_of(text: str) -> Filter:
            return known.get(text) or read_filter(text, load)

        filters = Filters([filter_of(text) for text in args.kernel])
        if args.active is not None:
            filters.active = filter_of(args.active)
        if args.compare is not None:
            filters.other, filters.other_is_chosen = filter_of(args.compare), True
        filters.active_is_right = args.side == "right"
        return filters

    return finish


def state_of(args: argparse.Namespace, subject: Subject, filters: Filters, *, ui: bool) -> State:
    zoom = None if args.zoom == "fit" else args.zoom
    home = View(zoom, args.center, aligned=args.center is None)
    if subject.source.lower() == FLOWER and not args.zoom and not args.target:
        home = View(FLOWER_VIEW.zoom, args.center, aligned=False) if args.center else FLOWER_VIEW
    shown = list(dict.fromkeys([*args.show, *(["inspector"] if args.inspect else [])]))
    panels = [name for name in (*DEFAULT_PANELS, *shown) if name not in args.hide]
    if target := args.target and closed_size(args.target, subject.picture.size):
        _check_limit("--target", target, args.max_pixels)
    middle = args.size[0] // 2, args.size[1] // 2
    return State(
        subject,
        filters,
        home,
        target=target,
        scene=args.scene,
        overlays=ui,
        panels=list(dict.fromkeys(panels)),
        figure=shown,
        columns=args.columns,
        ui_scale=args.ui_scale,
        background=args.background,
        divider=args.divider,
        gain=args.gain,
        peeking=args.peek,
        inspected=args.inspect or middle,
        drift=args.drift,
        frame_ms=args.frame_time,
        max_pixels=args.max_pixels,
    )


def _check_limit(flag: str, size: Size, max_pixels: int) -> None:
    if size[0] * size[1] > max_pixels:
        limit = f"{max_pixels:,} pixels"
        raise UsageError(
            f"{flag} {size[0]}x{size[1]} is over the limit of {limit}; see --max-pixels"
        )


def _zoom(text: str) -> Point | str:
    return "fit" if text.lower() == "fit" else parse_scale(text, LEAST_ZOOM, GREATEST_ZOOM)


def _pair(parse: Callable[[str], float]) -> Callable[[str], Point]:
    def pair(text: str) -> Point:
        x, comma, y = text.partition(",")
        if not comma:
            raise BadValue(f"must be X,Y, such as 320,240, not {text!r}")
        return parse(x), parse(y)

    return pair


def _panels(text: str) -> list[str]:
    names = [name.strip().lower() for name in text.split(",") if name.strip()]
    for name in names:
        if name not in PANELS:
            raise BadValue(f"has no {name!r}; choose from {', '.join(PANELS)}")
    return names


def _colour(text: str) -> Colour:
    if text.lower() in ("transparent", "none"):
        return 0, 0, 0, 0
    try:
        red, green, blue, alpha = (*ImageColor.getrgb(text), 255)[:4]
        if max(red, green, blue, alpha) <= 255:
            return red, green, blue, alpha
    except ValueError:
        pass
    raise BadValue(f"must be a colour, such as white, '#202020' or transparent, not {text!r}")
