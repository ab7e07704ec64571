"""Makes frames or pages into what a format can hold: pages, an animation or one picture."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .animation import rounded_delays
from .conform import conform
from .formats import Format
from .raster import Raster

_USUAL_DELAY = 100.0
# In milliseconds, and the most that every format can count.
_LONGEST_DELAY = _MOST_LOOPS = 65535


def conform_all(
    rasters: Sequence[Raster], target: Format, background: tuple[int, int, int]
) -> tuple[list[Raster], list[str]]:
    """Returns the rasters that go into the file, and a notice for each loss."""
    notices: list[str] = []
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
    return [conform(raster, target, background, notices) for raster in rasters], notices


def _animation(
    rasters: Sequence[Raster], target: Format, background: tuple[int, int, int], notices: list[str]
) -> list[Raster]:
    """Frames of 8 bits, all with the same bands and the first one's metadata."""
    metadata, eight_bit = rasters[0].metadata, replace(target, types=("uint8",))
    if rasters[0].delay is None:
        notices.append(f"the pages became an animation, of {_USUAL_DELAY:g} ms a frame")
        metadata = replace(metadata, loop=0)
    elif metadata.loop != 0 and "loop" not in target.holds:
        notices.append(f"the loop count was left out, so the {target.name} repeats for ever")
    elif (metadata.loop or 0) > _MOST_LOOPS:
        notices.append(f"the loop count was cut to {_MOST_LOOPS}")
        metadata = replace(metadata, loop=_MOST_LOOPS)
    if any(raster.metadata.profile != metadata.profile for raster in rasters):
        notices.append("the first page's colour profile now stands for all")
    # A frame's indices mean little once it is laid over those before it.
    frames = [conform(r.without_palette(), eight_bit, background, notices) for r in rasters]
    metadata = replace(frames[0].metadata, loop=metadata.loop)

    colours, alpha = max(f.colours for f in frames), any(f.has_alpha for f in frames)
    pictures, delays = list[np.ndarray](), list[float]()
    for frame in frames:
        pixels = _with_bands(frame, colours, alpha)
        delay = _USUAL_DELAY if frame.delay is None else frame.delay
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


def _with_bands(frame: Raster, colours: int, alpha: bool) -> np.ndarray:
    samples = frame.samples
    if frame.colours < colours:
        samples = samples[..., [0, 0, *range(samples.shape[2])]]
    if alpha and not frame.has_alpha:
        samples = np.dstack([samples, np.full(samples.shape[:2], 255, np.uint8)])
    return samples
