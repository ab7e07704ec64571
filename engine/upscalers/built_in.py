"""Our own upscalers, a row each: a hook file in `shaders/upscalers/`, and the same in NumPy."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.arrays import Pixels
from ..core.frozen import frozen_by_identity
from ..core.geometry import Part
from ..core.paths import SHADERS
from . import edge_rules, zoomnet
from .passes import Shader
from .recipe import Bands, Function, Link, Recipe, Run, Task

if TYPE_CHECKING:
    from .hooks import HookFile


@frozen_by_identity
class BuiltIn(Recipe):
    """The hook file alone says when it runs, how much it enlarges, and with what offset."""

    name: str
    title: str
    summary: str
    # What the hook file does, from float32 pixels and the factor.
    in_numpy: Callable[..., Pixels]
    _: KW_ONLY
    bands: Bands
    # For each source pixel: how far away the file reads, and about how many values.
    reach: int
    cost: float
    # How often the file is used, for as long as its WHEN holds.
    repeats: int = 1
    # A network is quicker in NumPy than on software GL, and reads its numbers from the file anyway.
    # Its `in_numpy` also takes the part that is needed.
    is_network: bool = False

    kind = "built in"

    @property
    def path(self) -> Path:
        return SHADERS / "upscalers" / f"{self.name}.glsl"

    @cached_property
    def file(self) -> "HookFile":
        """Read when it is first needed, so that starting stays quick."""
        from .hooks import read_hook_file

        return read_hook_file(str(self.path))

    @property
    def pass_count(self) -> int:
        return self.file.pass_count * self.repeats

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        count, viewed = self.file.pass_count, links[0].last_pass
        uses = [Link(self.file, {}, viewed - use * count) for use in range(self.repeats)]
        run = self.file.lower(uses, task._replace(has_alpha=self.bands == "rgba"))
        run = replace(run, is_clipped=True)
        entries = tuple(e._replace(link=0, number=e.link * count + e.number) for e in run.entries)
        if run.is_idle:
            return replace(run, entries=entries)
        times = max(1, len({entry.link for entry in run.entries if entry.size}))
        factor = round((run.size[0] / run.source[0]) ** (1 / times))
        reach = sum(-(-self.reach // factor**use) for use in range(times))
        if viewed:  # Only GL can stop half way.
            return replace(run, entries=entries, reach=reach)

        def apply(pixels: Pixels, report: Callable[[float], None], needed: Part) -> Pixels:
            if self.is_network:
                return self.in_numpy(pixels, factor, needed)
            return self.in_numpy(pixels, factor)

        cost = sum(self.cost * factor ** (2 * use) for use in range(times))
        function = Function(self, apply, cost, self.is_network, times, self.reach)
        return replace(run, entries=entries, bands=self.bands, function=function, reach=reach)

    def shaders(self) -> list[Shader]:
        return self.file.shaders()


BUILT_IN = (
    BuiltIn(
        "zoomnet",
        "Zoomnet",
        "Our small neural network: crisp edges and thin lines",
        partial(zoomnet.network, "zoomnet"),
        bands="luma",
        reach=zoomnet.REACH,
        cost=1000,
        repeats=2,
        is_network=True,
    ),
    BuiltIn(
        "zoomnet-restore",
        "Zoomnet Restore",
        "Our network for compressed and noisy pictures",
        partial(zoomnet.network, "zoomnet-restore"),
        bands="rgb",
        reach=zoomnet.REACH,
        cost=1200,
        repeats=2,
        is_network=True,
    ),
    BuiltIn(
        "dcci",
        "DCCI",
        "A cubic that follows edges, so diagonals have no stairs",
        edge_rules.dcci,
        bands="rgb",
        reach=edge_rules.DCCI_REACH,
        cost=250,
    ),
    BuiltIn(
        "xbr",
        "xBR",
        "Redraws pixel art with smooth slopes and curves",
        edge_rules.xbr,
        bands="rgba",
        reach=edge_rules.XBR_REACH,
        cost=3000,
    ),
    *(
        BuiltIn(
            f"scale{factor}x",
            f"Scale{factor}x",
            f"Rounds the steps of pixel art at {factor}×, with no new colours",
            edge_rules.scale_nx,
            bands="rgba",
            reach=edge_rules.SCALE_NX_REACH,
            cost=60 * factor**2,
        )
        for factor in (2, 3)
    ),
)
