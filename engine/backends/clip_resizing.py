"""Resizes a whole clip into a video file, one frame at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, prod
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ..core.colour_space import BT709, ColourSpace
from ..core.frozen import frozen
from ..core.geometry import Size
from ..core.output import Overwrite, write_output
from ..filters.options import ALIGN, CONTRAST, LIGHT, NODATA
from ..pictures.convert import as_rgb, to_8bit
from ..pictures.formats.video_tracks import Tracks
from ..pictures.formats.video_writer import (
    SRGB_VIDEO,
    Encoder,
    Footage,
    Shot,
    encoder_for,
    write_video,
)
from ..pictures.load import Clip, load_picture
from ..pictures.overrides import AS_TAGGED, Overrides
from ..pictures.picture import MAX_PIXELS, SAMPLE_PREFIX, Picture
from ..pictures.planes import IDENTITY, USUAL_CHROMA, Coding, Planes, chroma_filter
from ..pictures.privacy import Keep
from ..pictures.raster import USUAL_DELAY, Raster
from ..pictures.to_srgb import convert_to_srgb
from ..plan.resize import check_cost
from .cpu.apply import apply_plan
from .cpu.threads import map_frames, thread_count
from .raster_resizing import Background, check_result, resize_raster
from .resizing import Resizing

# In the frames that are resized side by side.
_PIXELS_AT_ONCE = 64_000_000


@frozen
class ClipJob:
    source: str
    path: Path
    resizing: Resizing
    # None is all of them.
    frames: range | None = None
    codec: str | None = None
    quality: int | None = None
    background: Background | None = None
    to_srgb: bool = False
    keep: Keep = Keep.PUBLIC
    overrides: Overrides = AS_TAGGED
    max_pixels: int = MAX_PIXELS


class _Input(NamedTuple):
    """A video or an animation, ready to be read once."""

    first: Planes
    shots: Iterator[Shot]
    length: int
    footage: Footage
    # More are added while the frames are read.
    notices: list[str]
    tracks: Tracks | None = None


class _Output(NamedTuple):
    """What is settled before any frame is resized."""

    resizing: Resizing
    encoder: Encoder
    footage: Footage
    to_srgb: bool
    losses: list[str]


_Resizer = Callable[[Planes], Planes]


def resize_clip(
    job: ClipJob, overwrite: Overwrite, report: Callable[[int, int], object] = lambda *_: None
) -> list[str]:
    """Whole or not at all. `report` is told how many frames are done, and of how many.

    Returns the notices. Raises Failure or UsageError.
    """
    source = _open(job)
    output = _planned(job, source)
    # By a frame's kind, which may change on the way.
    resizers: dict[object, _Resizer] = {}

    def resized(shot: Shot) -> Shot:
        planes = shot.planes
        kind = planes.size, planes.coding, len(planes.chroma), planes.alpha is None
        if kind not in resizers:
            resizers[kind] = _resizer(planes, job, source, output)
        return shot._replace(planes=resizers[kind](planes))

    def results() -> Iterator[Shot]:
        pixels = prod(source.first.size) + prod(output.footage.size)
        threads = min(thread_count(pixels * 8), _PIXELS_AT_ONCE // pixels)
        made = map_frames(resized, source.shots, threads if job.resizing.filter.has_weights else 1)
        report(0, source.length)
        for done, shot in enumerate(made, 1):
            yield shot
            report(done, source.length)

    def write(file: IO[bytes]) -> None:
        output.losses.extend(
            write_video(file, results(), output.footage, output.encoder, source.tracks)
        )

    write_output(job.path, write, overwrite)
    return source.notices + output.losses


def _planned(job: ClipJob, source: _Input) -> _Output:
    first, colour = source.first, source.footage.colour
    encoder, losses = encoder_for(job.path, first, job.codec, job.quality, is_deep=not job.to_srgb)
    resizing = for_video(job.resizing, first.size, source.footage.pixel_aspect)
    if (aspect := resizing.aspect_after(first.size)) != 1 and not encoder.holds_pixel_aspect:
        loss = f"{encoder.container.name} is written with square pixels"
        if resizing.scale:
            width, height = resizing.sizes(first.size).canvas
            size, aspect = (2 * ceil(width * aspect / 2), height), 1
            resizing = replace(resizing, size=size, scale=None, enlarge=True)
            losses.append(f"{loss}, so it is {size[0]} wide; .mov keeps their shape")
        else:
            losses.append(f"{loss}, so it looks stretched; give only a height, or use .mov")
    check_result(size := resizing.sizes(first.size).canvas, 1, job.max_pixels)
    to_srgb = not colour.is_srgb and (job.to_srgb or (colour.is_hdr and encoder.coding.bits < 10))
    if to_srgb and not encoder.layout.is_rgb:
        encoder = replace(encoder, coding=replace(encoder.coding, matrix=BT709))
    footage = source.footage._replace(
        size=size,
        pixel_aspect=Fraction(aspect).limit_denominator(10_000),
        colour=ColourSpace(BT709, BT709) if to_srgb else colour,
    )
    return _Output(resizing, encoder, footage, to_srgb, losses)


def _resizer(like: Planes, job: ClipJob, source: _Input, output: _Output) -> _Resizer:
    """For frames like this one."""
    resizing, encoder, colour = output.resizing, output.encoder, source.footage.colour
    if like.size != source.first.size:  # The result cannot change its size.
        size = output.footage.size
        resizing = replace(resizing, size=size, scale=None, short_side=None, enlarge=True)
    if not output.to_srgb and _takes_planes(resizing, like, encoder.coding):
        return _plane_resizer(like, resizing, encoder.coding)

    def through_rgb(planes: Planes) -> Planes:
        pixels = planes.rgb(chroma_filter(resizing.filter) or USUAL_CHROMA, np.uint16)
        changes = convert_to_srgb(pixels, colour) if output.to_srgb else []
        raster = Raster(pixels, pixel_aspect=float(source.footage.pixel_aspect))
        if not output.to_srgb:
            raster.planes, raster.metadata = planes, raster.metadata.with_colour(colour)
        raster, more = resize_raster(raster, resizing, alpha=True, background=job.background)
        source.notices.extend(text for text in (*changes, *more) if text not in source.notices)
        behind = job.background[:3] if isinstance(job.background, tuple) else (0, 0, 0)
        return encoder.planes_of(raster.samples, behind)

    return through_rgb


def for_video(resizing: Resizing, source: Size, pixel_aspect: float | Fraction) -> Resizing:
    """A side that only follows from the picture's shape is made even, as most codecs need."""
    resizing = replace(resizing, pixel_aspect=float(pixel_aspect))
    if resizing.scale or (resizing.size and all(resizing.size)):
        return resizing
    canvas, given = resizing.sizes(source).canvas, (*(resizing.size or ()), resizing.short_side)
    x, y = (side if side in given else side + side % 2 for side in canvas)
    if (x, y) == canvas or canvas == source:
        return resizing
    return replace(resizing, size=(x, y), short_side=None, fit="stretch", enlarge=True)


def _takes_planes(resizing: Resizing, planes: Planes, coding: Coding) -> bool:
    """Whether each plane can be resized by itself, with no trip through RGB."""
    stages, sizes = resizing.filter.stages, resizing.sizes(planes.size)
    return (
        resizing.filter.has_weights
        and not any(stage.kernel.library for stage in stages)
        and all(s[o] == o.default for s in stages for o in (LIGHT, ALIGN, NODATA))
        and all(stage[CONTRAST] == 1 for stage in stages)
        and not (resizing.clip or resizing.cells)
        and (resizing.fit != "pad" or sizes.canvas == sizes.resized)
        and planes.alpha is None
        and replace(planes.coding, subsampling=coding.subsampling, origin=coding.origin) == coding
    )


def _plane_resizer(like: Planes, resizing: Resizing, coding: Coding) -> _Resizer:
    """The chroma goes from its own place to that of `coding`, which has the same levels."""
    check_cost(luma_plan := resizing.plan(like.size, False))
    sizes, extent = resizing.sizes(like.size), resizing.extent(like.size)
    corner, margins = resizing.box or (0, 0), sizes.margins if resizing.fit == "cover" else (0, 0)
    step = extent[0] / sizes.resized[0], extent[1] / sizes.resized[1]
    start = corner[0] + margins[0] * step[0], corner[1] + margins[1] * step[1]
    filter = resizing.filter
    if like.coding.subsampling != (1, 1):
        filter = chroma_filter(filter) or filter
    chroma_plan = like.chroma and like.chroma_plan(sizes.canvas, coding, filter, start, step)

    def resized(planes: Planes) -> Planes:
        luma = apply_plan(planes.luma[..., None], luma_plan, is_final=True)[..., 0]
        chroma = planes.chroma_by(chroma_plan) if chroma_plan else ()
        if coding.bits not in (8, 16):  # A halo may pass the greatest value.
            for plane in luma, *chroma:
                np.minimum(plane, coding.peak, out=plane)
        return Planes(luma, chroma, coding)

    return resized


def _open(job: ClipJob) -> _Input:
    if job.source.startswith(SAMPLE_PREFIX):
        return _of_pictures(lambda _: load_picture(job.source), range(1))
    clip = Clip(job.source, job.max_pixels, job.overrides)
    frames = clip.checked(job.frames)
    if not (video := clip.video):
        return _of_pictures(clip.picture, frames)
    raster = clip.raster(frames.start)
    assert raster.planes
    # Sound may start before the first frame, and keeps that lead.
    lead = video.lead if frames.start == 0 else 0
    zero = video.ticks_at(frames.start) - lead

    def shots() -> Iterator[Shot]:
        for index, planes in clip.planes(frames, raster.notices):
            yield Shot(planes, video.ticks_at(index) - zero, video.ticks_of(index))

    start = video.clock_at(frames.start)
    end = video.clock_at(frames[-1]) + video.ticks_of(frames[-1]) * video.tick
    span = start if frames.start else None, end if frames.stop < clip.count else None
    tracks = Tracks(video.reopened(), video.stream.index, start - lead * video.tick, span, job.keep)
    colour = raster.metadata.colour
    footage = Footage(raster.size, video.rate, video.tick, video.pixel_aspect, colour)
    return _Input(raster.planes, shots(), len(frames), footage, raster.notices, tracks)


def _of_pictures(read: Callable[[int], Picture], frames: range) -> _Input:
    """An animation, in sRGB and 8 bits."""

    def shot(picture: Picture, start: float) -> Shot:
        pixels = as_rgb(to_8bit(picture.pixels))
        red, green, blue = (pixels[..., band] for band in range(3))
        alpha = pixels[..., -1] if picture.has_alpha else None
        planes = Planes(green, (blue, red), Coding(IDENTITY, is_full_range=True), alpha)
        return Shot(planes, round(start), round(start + _delay(picture)) - round(start))

    def shots() -> Iterator[Shot]:
        start = 0.0
        for index in frames:
            picture = read(index) if index > frames.start else first
            yield shot(picture, start)
            start += _delay(picture)

    first = read(frames.start)
    rate = Fraction(1000 / _delay(first)).limit_denominator(1001)
    footage = Footage(first.size, rate, Fraction(1, 1000), colour=SRGB_VIDEO)
    notices = [text.removeprefix(f"{first.name}: ") for text in first.notices]
    return _Input(shot(first, 0).planes, shots(), len(frames), footage, notices)


def _delay(picture: Picture) -> float:
    return max(1, picture.delay or USUAL_DELAY)
