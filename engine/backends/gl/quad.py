"""The zoomed quad: a picture, drawn through the active filter's shader into a pane's texture.

`draw` uploads the crop of the picture that is in view, lowers the filter to a pass, and has the
executor draw it. The pass's fragment shader, in `shaders/`, is

    sample.frag         for nearest and gl-linear: one fetch from the texture unit
    separable.frag      for bilinear, the cubics, Lanczos and the like: across, and then down
    radial.frag         for the EWA kernels
    whole_shader.frag   for a user's own resample()
    warp_*              for any of these in a turned, tilted or tiled view

and a kernel's curve is the file of its name in `shaders/kernels/`.
"""

from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from math import fmod, inf, prod

import numpy as np
from OpenGL import GL

from ...core.arrays import peak_of
from ...core.cache import MB, Cache
from ...core.errors import Failure
from ...core.geometry import Rect
from ...core.jobs import finished
from ...filters.filter import Stage
from ...filters.registry import builtin
from ...pictures.picture import Picture
from ...plan.lowering import (
    Samples,
    by_texture_unit,
    decode_pass,
    stage_pass,
    weighs_in_glsl,
    why_not_on_gl,
)
from ...plan.mipmaps import most_samples
from ...plan.taps import pixels_read
from ...plan.warp import Turn, Warp
from ...plan.warp_passes import (
    Textures,
    bands_on_gl,
    down_passes,
    row_costs_on_gl,
    runs_on_gl,
    warp_pass,
)
from ...plan.warp_plan import MipRows, WarpPlan
from ...upscalers.passes import SOURCE
from ..images import Filtered, Halving, LazyImage, Warped, levels_of
from ..renderer import Rgba
from .crops import PictureCrop
from .curves import KernelEdits
from .executor import Executor
from .objects import BYTES, FLOATS, STORAGES, Texture

# llvmpipe fetches so slowly that `area` on a floor gains threefold from summed-area tables, and
# interpolates them exactly, which a GPU does not. They are for tiles of up to so many pixels.
_LARGEST_SUMMED = 1 << 20
# A warp is drawn in bands of rows, each from the crops of one or two mip levels.
_Bands = list[tuple[MipRows, list[PictureCrop]]]


class ZoomedQuad:
    def __init__(self, executor: Executor) -> None:
        self._executor, self._longest_side = executor, executor.driver.longest_side
        self._edits = KernelEdits(executor)
        # The crops that the pass being drawn reads. The cache keeps them, however large.
        self._in_use: Sequence[PictureCrop] = ()
        self._crops = Cache[PictureCrop, Texture](
            96 * MB,
            lambda texture: texture.bytes,
            most=64,
            free=Texture.free,
            in_use=lambda crop: crop in self._in_use,
        )
        # A frame asks several times about each of its warps.
        self._bands = Cache[Warped, _Bands](MB, 0, most=16)
        self._anisotropy: int | None = None

    def draw(self, image: LazyImage, out: Texture, parts: Sequence[Rect] = ()) -> None:
        """All of the image; or of a flat one, at least these parts. Raises Failure."""
        if isinstance(image, Warped):
            for _ in self._draw_warp(image, out, inf):
                pass
            return
        plan = image.plan
        if not (held := self._crop_for(image)):
            raise _too_much(plan.stage)
        # A larger crop will do, but not for the texture unit: its rounding depends on the crop.
        if held not in self._crops and not by_texture_unit(plan):
            held = next((other for other in self._crops if other.includes(held)), held)
        (texture,) = self._textures([held])
        if not weighs_in_glsl(plan):
            stage = self._edits.applied(plan.stage)
            plan = plan if stage is plan.stage else replace(plan, stage=stage)
        step = stage_pass(plan, SOURCE, held.crop, _samples_of(image.source))
        self._executor.draw(step, {SOURCE: texture}, out.target(), parts)

    def can_draw(self, image: LazyImage) -> bool:
        if isinstance(image, Filtered):
            return bool(self._crop_for(image))
        return self._bands_of(image) is not None

    def reusable(self, old: Filtered, new: Filtered) -> Rect | None:
        """After a pan: where `old` lies in `new`, if filtering again would give the same pixels."""
        was, now = old.plan, new.plan
        # Unlike a difference, fmod is exact.
        is_whole = all(
            fmod(a.first, 1) == fmod(b.first, 1) for a, b in ((was.x, now.x), (was.y, now.y))
        )
        if old.source is not new.source or not is_whole:
            return None
        place = Rect(round(was.x.first - now.x.first), round(was.y.first - now.y.first), *old.size)
        x, y = now.x.part(int(place.x), was.x.count), now.y.part(int(place.y), was.y.count)
        if replace(now, x=x, y=y) != was or new.needs_gl:  # A user's shader may know its place.
            return None
        # The texture unit's rounding depends on the crop that it reads.
        if now.before and any(map(by_texture_unit, now.before.chain)):
            return None
        if by_texture_unit(now) and self._crop_for(old) != self._crop_for(new):
            return None
        return None if place.overlap(Rect(0, 0, *new.size)).is_empty else place

    def read_warp(self, image: Warped, step_cost: float) -> Generator[None, None, Rgba]:
        """Its pixels, with a pause each time that about `step_cost` values have been read."""
        out = Texture(image.size, BYTES)
        try:
            for _ in self._draw_warp(image, out, step_cost):
                GL.glFinish()
                yield
            return out.read(np.uint8)
        finally:
            out.free()

    def has_anisotropy_for(self, stage: Stage) -> bool:
        """Whether the driver takes as many samples as the stage asks, by OpenGL's formulas."""
        if (wanted := most_samples(stage)) > 1 and self._anisotropy is None:
            self._anisotropy = self._executor.driver.most_anisotropy()
            if self._anisotropy > 1 and not self._anisotropy_is_sound():
                self._anisotropy = 1
        return wanted <= (self._anisotropy or 1)

    def end_frame(self) -> None:
        if not self._bands:  # Only warps take textures from the executor.
            self._executor.free_spare_textures()
        self._bands.clear()

    def forget(self) -> None:
        """Free every crop, and let go of the pictures."""
        self._in_use = ()
        self._crops.clear()
        self._bands.clear()

    # Crops

    def _crop_for(self, image: Filtered) -> PictureCrop | None:
        """What the image's last stage reads; None if GL cannot filter the image at all."""
        plan, longest = image.plan, self._longest_side
        # A view through mip levels is a warp, so here they belong to an earlier stage.
        if max(image.size) > longest or why_not_on_gl(plan) or plan.stage.kernel.reads_mipmaps:
            return None
        spans = (len(pixels_read(plan.stage, axis)) for axis in (plan.x, plan.y))
        if not by_texture_unit(plan) and max(spans) > longest:
            return None
        held = PictureCrop.for_plan(image.source, plan, longest)
        return None if held and held.made_by and not self._crop_for(_image_behind(held)) else held

    def _textures(self, crops: Sequence[PictureCrop]) -> list[Texture]:
        textures = []
        for held in crops:
            self._in_use = crops
            if not (texture := self._crops.get(held)):
                self._crops.trim()
                texture = self._earlier_stage(held) if held.made_by else held.upload()
                self._in_use = crops  # An earlier stage has used crops of its own.
                self._crops.put(held, texture)
            textures.append(texture)
        return textures

    def _earlier_stage(self, held: PictureCrop) -> Texture:
        """It is kept as a crop, so that panning mostly runs the last stage alone."""
        image, crop = _image_behind(held), held.crop
        made = Texture(image.size, STORAGES[_samples_of(held.picture).stage_storage])
        if image.needs_gl:  # A user's shader may discard pixels.
            made.clear()
        self.draw(image, made)
        if not crop.encoding and crop.behind == crop.part:
            return made
        decoded = Texture(crop.part.size, FLOATS)
        self._executor.draw(
            decode_pass(SOURCE, crop.behind, crop), {SOURCE: made}, decoded.target()
        )
        made.free()
        return decoded

    # Turned, tilted and tiled views

    def _draw_warp(self, image: Warped, out: Texture, step_cost: float) -> Iterator[None]:
        if (bands := self._bands_of(image)) is None:
            raise _too_much(image.plan.stage)
        spent = 0.0
        for band, crops in bands:
            parts: list[Rect] = []
            for part, cost in _pieces(image.plan, band.rows, step_cost):
                if spent >= step_cost:
                    self._draw_band(image, band, crops, out, parts)
                    parts, spent = [], 0
                    yield
                parts.append(part)
                spent += cost
            self._draw_band(image, band, crops, out, parts)

    def _draw_band(
        self,
        image: Warped,
        band: MipRows,
        crops: list[PictureCrop],
        out: Texture,
        parts: list[Rect],
    ) -> None:
        if not parts:
            return
        plan, stage = image.plan, self._edits.applied(image.plan.stage)
        has_anisotropy = self.has_anisotropy_for(stage)  # first, since it may draw a trial
        textures = self._textures(crops)
        read = Textures(
            [held.crop for held in crops],
            [texture.size for texture in textures],
            _samples_of(image.source),
            last_level=len(levels_of(image.source)) - 1,
            are_summed=crops[0].is_summed,
        )
        plan = plan if stage is plan.stage else replace(plan, stage=stage)
        step = warp_pass(
            plan, band, read, longest_side=self._longest_side, has_anisotropy=has_anisotropy
        )
        executor, images = self._executor, dict(enumerate(textures))
        top = band.rows.start - plan.rect.y
        with ExitStack() as taken:
            for number, down in enumerate(down_passes(plan, band, read, self._longest_side)):
                sums = executor.take_texture(down, down.size)
                taken.callback(executor.release, sums)
                rows = Rect(0, parts[0].y - top, down.size[0], parts[-1].bottom - parts[0].y)
                executor.draw(down, images, sums.target(), [rows])
                images[number] = sums
            executor.draw(step, images, out.target(), parts)

    def _bands_of(self, image: Warped) -> _Bands | None:
        """None if GL cannot draw the image."""
        if (bands := self._bands.get(image)) is not None:
            return bands
        plan, levels, longest = image.plan, levels_of(image.source), self._longest_side
        if max(image.size) > longest or not runs_on_gl(plan):
            return None
        is_summed = "llvmpipe" in self._executor.driver.device and _gains_from_sums(image)

        def crops(band: MipRows) -> list[PictureCrop]:
            if plan.stage.kernel.reads_mipmaps:
                return [PictureCrop.for_warp(levels, plan, band.rows)]
            read = levels[band.level : band.level + 1 + band.is_mixed]
            if is_summed:
                return [PictureCrop.of_sums(level) for level in read]
            return [PictureCrop.for_warp([level], plan, band.rows) for level in read]

        bands = [(band, crops(band)) for band in bands_on_gl(plan)]
        fit = all(held.fits(longest) for _, read in bands for held in read)
        return self._bands.put(image, bands) if fit else None

    def _anisotropy_is_sound(self) -> bool:
        """A round footprint must give what trilinear does. Some software drivers blur it."""
        noise = Picture(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8), "trial")
        pyramid = Halving(noise, builtin("box").last, is_tinted=False).run()

        def drawn(name: str, zoom: float) -> Rgba:
            warp = Warp(noise.size, (16, 16), (32, 32), (zoom, zoom), Turn())
            filter = builtin(name).tuned(samples=2)  # which any driver that has it offers
            plan = WarpPlan.of(filter, warp, has_alpha=False)
            return finished(self.read_warp(Warped(pyramid, plan), inf))

        errors = (drawn("gl-aniso", z).astype(int) - drawn("gl-trilinear", z) for z in (3, 0.25))
        return all(abs(error).max() <= 2 for error in errors)


def _samples_of(picture: Picture) -> Samples:
    dtype = picture.pixels.dtype
    return Samples(peak_of(dtype) if dtype.kind == "u" else 0, picture.pixels.shape[2] < 3)


def _image_behind(held: PictureCrop) -> Filtered:
    assert held.made_by
    return Filtered(held.picture, held.made_by.part(*held.crop.behind))


def _too_much(stage: Stage) -> Failure:
    return Failure(f"{stage.kernel.title} cannot take so much of this picture on OpenGL; zoom in")


def _gains_from_sums(image: Warped) -> bool:
    plan, pixels = image.plan, image.source.pixels
    is_plain = pixels.dtype == np.uint8 and not plan.has_alpha and not plan.encoding.is_curved
    is_floor = plan.warp.turn.tile and plan.warp.turn.tilt and max(image.source.size) <= 4096
    is_small = prod(image.source.size) <= _LARGEST_SUMMED
    is_area = plan.stage.kernel.weighs_by_area and not plan.cells
    return bool(is_area and is_plain and is_floor and is_small)


def _pieces(plan: WarpPlan, rows: range, most: float) -> Iterator[tuple[Rect, float]]:
    """Rectangles of the image that cover these rows of the pane, each with its cost."""
    band = Rect(0, rows.start - plan.rect.y, plan.rect.w, len(rows))
    if most == inf:
        yield band, 0
        return
    costs = row_costs_on_gl(plan)[int(band.y) : int(band.bottom)]
    # Drivers work on blocks of pixels, and would waste most of each on a single row.
    for top in range(0, len(rows), 16):
        column = float(costs[top : top + 16].sum())
        width = max(64, int(most / column) // 64 * 64)
        for left in range(0, int(band.w), width):
            piece = Rect(left, band.y + top, width, 16).overlap(band)
            yield piece, column * piece.w
