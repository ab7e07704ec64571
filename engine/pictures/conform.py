"""Makes pictures, frames and pages into what a format can hold, with a notice for each loss."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Pixels
from ..core.colour import luma_of, srgb_decoded
from ..core.colour_space import LINEAR, UNTAGGED
from ..core.errors import UsageError
from .convert import (
    as_rgb,
    colour_of,
    flattened,
    has_alpha,
    map_strips,
    to_depth,
    white_of,
    with_alpha,
)
from .display import (
    count_wild,
    linear_light,
    plain_pixels,
    stretch_for,
    stretch_text,
    value_range,
    visible_samples,
)
from .formats.animation import rounded_delays
from .formats.reader import has_extra
from .formats.table import Format, Palettes
from .metadata import Metadata, exif_bytes
from .profiles import UNUSABLE_PROFILE, UnusableProfile, make_profile
from .raster import ALPHA, GREY, INDEX, RGB, USUAL_DELAY, Raster
from .to_srgb import convert_to_srgb, hdr_light

WHITE = (255, 255, 255)

_PLAIN_TYPES = (np.uint8, np.uint16)
_METADATA_NAMES = {
    "colour_chunks": "the gamma and colour chunks",
    "density": "the density",
    "exif": "EXIF",
    "xmp": "XMP",
    "text": "PNG text",
    "comment": "the comment",
}
# PNG's chunks for sRGB, which a file without them means too. Writers round these differently.
_SRGB_CHUNKS = {
    b"gAMA": (45455,),
    b"cHRM": (31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000),
}


def _conform(
    raster: Raster, target: Format, background: tuple[int, int, int], notices: list[str]
) -> Raster:
    """Adds to `notices`. `background` is what shows through where the format has no alpha."""
    raster = _settle_colour(_settle_palette(raster, target, notices), target, background, notices)
    is_plain = raster.samples.dtype in _PLAIN_TYPES and raster.visible_bands == len(raster.bands)
    if raster.palette is None and (not target.any_bands or (target.is_linear and is_plain)):
        raster = _as_picture(raster, target, background, notices)
    if raster.samples.dtype.name not in target.types:
        raster = replace(raster, samples=_as_deepest(raster.samples, target, notices))
    if target.is_linear:
        raster = _premultiplied(raster, notices)
    else:
        notices += [f"{target.name} does not record {fact}" for fact in _unrecorded(raster, target)]
    return replace(raster, metadata=_held_metadata(raster.metadata, target, notices))


def in_srgb(raster: Raster) -> Raster:
    """With its colours converted, and nothing that names another colour space."""
    metadata, colour = raster.metadata, raster.metadata.colour
    if colour == UNTAGGED and not _chunks_say_srgb(metadata):
        raise UsageError("its gamma and colour chunks cannot be converted; leave out --srgb")
    result = replace(raster, metadata=metadata.with_colour(UNTAGGED), notices=list(raster.notices))
    if colour.is_srgb:
        return result
    result.planes = None
    if raster.palette is not None:
        result.palette = raster.palette.copy()
        pixels = result.palette[None]
    elif _has_colours(raster):
        is_divided = raster.is_premultiplied and raster.has_alpha
        result.samples = visible_samples(raster) if is_divided else raster.samples.copy()
        result.is_premultiplied, result.is_linear = False, False
        pixels = result.samples[..., : raster.visible_bands]
    else:
        raise UsageError(f"its {raster.samples.dtype} values are no colours; leave out --srgb")
    result.notices += convert_to_srgb(
        pixels, colour._replace(transfer=LINEAR) if raster.is_linear else colour
    )
    return result


def _has_colours(raster: Raster) -> bool:
    return raster.samples.dtype in _PLAIN_TYPES or raster.samples.dtype.kind == "f"


def _settle_colour(
    raster: Raster, target: Format, background: tuple[int, int, int], notices: list[str]
) -> Raster:
    """So that it looks the same: its tags are kept, or become a profile, or it is converted."""
    metadata, colour = raster.metadata, raster.metadata.colour
    untagged = replace(raster, metadata=replace(metadata, colour=UNTAGGED))
    stored = raster.colours if raster.palette is None else 3
    keeps_channels = _colours_for(raster, target, background) == stored
    if colour.is_hdr and "codes" in target.holds and "uint16" in target.types:
        return raster
    if colour.is_srgb:
        is_kept = "codes" in target.holds and not colour.is_video
        return raster if is_kept else untagged
    if "profile" in target.holds and keeps_channels and not colour.is_hdr:
        if colour.profile:
            return raster
        if stored == 3:  # Many programs read a profile but no code points, so it gets both.
            name = f"H.273 primaries {colour.primaries}, transfer {colour.transfer}"
            profile = make_profile(name, colour.chromaticities, colour.gamma)
            colour = (colour if "codes" in target.holds else UNTAGGED)._replace(profile=profile)
            return replace(raster, metadata=replace(metadata, colour=colour))
    if colour.is_hdr and target.is_linear and _has_colours(raster):
        notices.append("its HDR values became linear light, where 1 is 203 cd/m²")
        light = raster.with_samples(hdr_light(visible_samples(raster), colour))
        return replace(light, metadata=metadata.with_colour(UNTAGGED), is_linear=True)
    is_light = target.is_linear and raster.samples.dtype not in _PLAIN_TYPES
    if target.keeps_indices or is_light or not _has_colours(raster):  # It is data.
        notices.append(f"left out, as {target.name} cannot hold it: the colour profile or tags")
        return untagged
    if not target.any_bands and raster.samples.dtype.kind == "f":
        plain = _black_to_white(visible_samples(raster), raster, target, notices)
        raster = replace(raster.with_samples(plain), is_linear=False, is_premultiplied=False)
    try:
        raster = in_srgb(replace(raster, notices=[]))
    except UnusableProfile:
        notices.append(UNUSABLE_PROFILE)
        return replace(raster, metadata=untagged.metadata)
    how, what = ("tone-mapped", "HDR") if colour.is_hdr else ("converted", "its colour space")
    notices += [*raster.notices, f"{how} to sRGB, as this file cannot hold {what}"]
    return raster


def _is_flattened(raster: Raster, target: Format) -> bool:
    if target.alpha or raster.visible_bands == raster.colours:
        return False
    return not raster.samples[..., raster.colours].min() >= white_of(raster.samples.dtype)


def _colours_for(raster: Raster, target: Format, background: tuple[int, int, int]) -> int:
    """How many channels the file gets, besides alpha."""
    is_tinted = len(set(background)) > 1 and _is_flattened(raster, target)
    wanted = 3 if is_tinted or raster.palette is not None else raster.colours
    return wanted if wanted in target.colours else target.colours[0]


def _chunks_say_srgb(metadata: Metadata) -> bool:
    chunks = metadata.colour_chunks
    return all(
        len(data) == 4 * len(usual) and np.allclose(np.frombuffer(data, ">u4"), usual, rtol=0.002)
        for name, usual in _SRGB_CHUNKS.items()
        if (data := chunks.get(name))
    )


def _unrecorded(raster: Raster, target: Format) -> Iterator[str]:
    """What the values mean, where only the values are kept."""
    if raster.is_linear:
        yield "that the values are linear light"
    if raster.is_premultiplied and not target.can_be_premultiplied:
        yield "that the colours are premultiplied"
    usual = (*(RGB if raster.colours == 3 else GREY), *ALPHA, *INDEX)
    if not all(name in usual or name.isdigit() for name in raster.bands):
        yield f"the names of the bands: {' '.join(raster.bands)}"


def _settle_palette(raster: Raster, target: Format, notices: list[str]) -> Raster:
    if (palette := raster.palette) is None:
        return raster
    partial = palette[:, 3][palette[:, 3] < 255] if palette.shape[1] == 4 else palette[:0]
    needed = Palettes.WITH_ALPHA if partial.any() else min(1 + len(partial), Palettes.WITH_ALPHA)
    if needed <= target.palettes and raster.samples.dtype == np.uint8:
        return replace(raster, palette=palette[:256, : 4 if len(partial) else 3])
    if target.keeps_indices:
        notices.append("it holds the indices, without their palette")
        return raster.with_samples(raster.samples)
    notices.append(f"{target.name} cannot hold this palette, so its colours were saved instead")
    return raster.without_palette()


def _as_picture(
    raster: Raster, target: Format, background: tuple[int, int, int], notices: list[str]
) -> Raster:
    """Grey or RGB, and any straight alpha, on the scale of the format's own type."""
    if left := len(raster.bands) - raster.visible_bands:
        notices.append(f"{left} of {len(raster.bands)} bands were left out; TIFF would keep them")
    pixels = visible_samples(raster)
    is_light = target.is_linear and pixels.dtype not in _PLAIN_TYPES
    if not is_light:
        pixels = _black_to_white(pixels, raster, target, notices)
    elif pixels.dtype.kind != "f":
        pixels = _as_deepest(pixels, target, notices)
    colours = _colours_for(raster, target, background)
    if _is_flattened(raster, target):
        wanted = 3 if len(set(background)) > 1 else raster.colours
        behind = np.array(background[:wanted])
        pixels = flattened(pixels, tuple(255 * srgb_decoded(behind / 255) if is_light else behind))
        name = "white" if background == WHITE else f"#{bytes(background).hex()}"
        notices.append(f"{target.name} has no transparency, so it was flattened on {name}")
    elif not target.alpha:
        pixels = colour_of(pixels)
    if colour_of(pixels).shape[2] < colours:
        pixels = as_rgb(pixels)
        notices.append(f"it is grey, and was saved as RGB for {target.name}")
    elif colour_of(pixels).shape[2] > colours:
        pixels = map_strips(_grey, pixels)
        notices.append(f"{target.name} has no colour, so it was saved as grey")

    if target.is_linear and not is_light:
        notices.append(f"{target.name} holds linear light, so the sRGB values were converted")
        pixels = map_strips(linear_light, pixels)
    elif not target.is_linear and pixels.dtype.name not in target.types:
        depth = "floating-point" if pixels.dtype.kind == "f" else "16-bit"
        pixels = to_depth(pixels, target.types[-1])
        bits = 8 * pixels.itemsize
        notices.append(f"{depth} values were rounded to {bits} bits; TIFF would keep them")
    return Raster(pixels, metadata=raster.metadata, delay=raster.delay)


def _black_to_white(samples: Pixels, raster: Raster, target: Format, notices: list[str]) -> Pixels:
    """As `Picture.pixels`. Whole numbers keep their values where the format has room for them."""
    is_linear = raster.is_linear
    kind, deepest = samples.dtype.name, np.dtype(target.types[-1])
    if samples.dtype in _PLAIN_TYPES:
        return samples
    low, high = value_range(colour_of(samples))
    if (
        samples.dtype.kind in "iu"
        and not has_alpha(samples)
        and 0 <= low <= high <= white_of(deepest)
    ):
        notices.append(f"{kind} values were saved as {deepest}, with the same numbers")
        return samples.astype(deepest)
    if wild := count_wild(samples):
        notices.append(f"NaN and infinite values ({wild:,}) became black or white")
    stretch = None if is_linear else stretch_for(samples, raster.metadata.no_data)
    if is_linear:
        notices.append("linear light was converted to sRGB; OpenEXR would keep it")
    if stretch:
        notices.append(f"{kind} values were stretched: {stretch_text(stretch)}")
    elif low < 0 or high > 1:
        notices.append(f"values from {low:.4g} to {high:.4g} were clipped to 0 and 1")
    elif samples.dtype == np.bool_:
        notices.append("bool values were saved as 0 and 255")
    return plain_pixels(samples, stretch, gain=float(is_linear))


def _as_deepest(samples: Pixels, target: Format, notices: list[str]) -> Pixels:
    """The same numbers, as nearly as the format has them."""
    with np.errstate(over="ignore", invalid="ignore"):
        cast = samples.astype(
            np.uint8 if samples.dtype == np.bool_ and target.pages else target.types[-1]
        )
        is_exact = np.array_equal(cast.astype(samples.dtype), samples, equal_nan=True)
    notices.append(
        f"{samples.dtype} values were {'saved as' if is_exact else 'rounded to'} {cast.dtype}"
    )
    return cast


def _premultiplied(raster: Raster, notices: list[str]) -> Raster:
    samples, colours = raster.samples, raster.colours
    if raster.is_premultiplied or raster.visible_bands == colours or samples.dtype.kind != "f":
        return raster
    if (samples[..., colours] != 1).any():
        notices.append("the colours were multiplied by alpha, as OpenEXR asks")
        samples = samples.copy()
        with np.errstate(over="ignore", invalid="ignore"):
            samples[..., :colours] *= samples[..., colours, None]
    return replace(raster, samples=samples, is_premultiplied=True)


def _grey(rgb: Pixels) -> Pixels:
    return to_depth(luma_of(to_depth(rgb, np.float32)), rgb.dtype)


def _held_metadata(metadata: Metadata, target: Format, notices: list[str]) -> Metadata:
    if "text" not in target.holds and "exif" in target.holds:
        text = metadata.text
        metadata = metadata.credited(text.get("Author"), text.get("Copyright"))
    lost = [
        name for name in _METADATA_NAMES if getattr(metadata, name) and name not in target.holds
    ]
    least, most = target.densities
    if "density" not in lost and not all(least <= side <= most for side in metadata.density or ()):
        lost.append("density")
    parts = {"exif": exif_bytes(metadata.exif), "xmp": metadata.xmp, "comment": metadata.comment}
    lost += [name for name, data in parts.items() if len(data or b"") > target.longest_metadata]
    is_rounded = any(abs(side - round(side)) > 0.02 for side in metadata.density or ())
    if least == 1 and is_rounded and "density" not in lost:
        notices.append("the density was rounded to whole pixels an inch")
    is_srgb = _chunks_say_srgb(metadata) or bool(metadata.profile)  # A profile outranks them.
    if told := [_METADATA_NAMES[name] for name in lost if name != "colour_chunks" or not is_srgb]:
        notices.append(f"left out, as {target.name} cannot hold it: {', '.join(told)}")
    return replace(metadata, **{name: getattr(Metadata(), name) for name in lost})


# In milliseconds, and the most that every format can count.
_LONGEST_DELAY = _MOST_LOOPS = 65535


def conform_all(
    rasters: Sequence[Raster], target: Format, background: tuple[int, int, int]
) -> tuple[list[Raster], list[str]]:
    """Returns the rasters that go into the file, and a notice for each loss."""
    notices: list[str] = []
    if target.deep_extra and not has_extra(target.deep_extra):
        target = target._replace(types=("uint8",))
    is_timed = rasters[0].delay is not None
    if len(rasters) > 1 and target.pages:
        if is_timed:
            notices.append("the frames became pages, without their delays and loop count")
    elif len(rasters) > 1 and target.tick and len({raster.size for raster in rasters}) == 1:
        return _animation(rasters, target, background, notices), notices
    elif len(rasters) > 1:
        cause = "pictures of one size" if target.tick else "one picture"
        notices.append(
            f"{target.name} holds {cause}, so only the first of {len(rasters)} "
            f"{'frames' if is_timed else 'pages'} was saved"
        )
        rasters = rasters[:1]
    return [_conform(raster, target, background, notices) for raster in rasters], notices


def _animation(
    rasters: Sequence[Raster], target: Format, background: tuple[int, int, int], notices: list[str]
) -> list[Raster]:
    """Frames of 8 bits, all with the same bands and the first one's metadata."""
    metadata, eight_bit = rasters[0].metadata, target._replace(types=("uint8",))
    if rasters[0].delay is None:
        notices.append(f"the pages became an animation, of {USUAL_DELAY:g} ms a frame")
        metadata = replace(metadata, loop=0)
    elif metadata.loop != 0 and "loop" not in target.holds:
        notices.append(f"the loop count was left out, so the {target.name} repeats for ever")
    elif (metadata.loop or 0) > _MOST_LOOPS:
        notices.append(f"the loop count was cut to {_MOST_LOOPS}")
        metadata = replace(metadata, loop=_MOST_LOOPS)
    if any(raster.metadata.colour != metadata.colour for raster in rasters):
        notices.append("the first page's colour profile now stands for all")
    # A frame's indices mean little once it is laid over those before it.
    frames = [_conform(r.without_palette(), eight_bit, background, notices) for r in rasters]
    metadata = replace(frames[0].metadata, loop=metadata.loop)

    colours, alpha = max(f.colours for f in frames), any(f.has_alpha for f in frames)
    pictures, delays = list[np.ndarray](), list[float]()
    for frame in frames:
        pixels = as_rgb(frame.samples) if colours == 3 else frame.samples
        pixels = with_alpha(pixels) if alpha else pixels
        delay = USUAL_DELAY if frame.delay is None else frame.delay
        if delays and delays[-1] + delay <= _LONGEST_DELAY and np.array_equal(pixels, pictures[-1]):
            delays[-1] += delay
        else:
            pictures.append(pixels)
            delays.append(delay)
    if len(pictures) < len(frames):
        notices.append(f"frames that repeat were joined: {len(frames)} became {len(pictures)}")
    held = rounded_delays(np.minimum(delays, _LONGEST_DELAY), target.tick)
    if not np.allclose(held, delays, atol=0.01, rtol=0):
        notices.append(f"the delays were rounded to what {target.name} can count")
    return [
        Raster(pixels, metadata=metadata, delay=delay)
        for pixels, delay in zip(pictures, held, strict=True)
    ]
