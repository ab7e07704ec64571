"""A model in onnxruntime, as a function from one picture to another.

Its file does not give its factor, reach and sizes, so `probe` finds them by trying it on noise.
"""

import math
import os
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module
from math import inf
from types import ModuleType
from typing import NamedTuple

import numpy as np

from ..core.arrays import Pixels
from ..core.errors import Failure, printable

_TYPES = {"tensor(float)": np.float32, "tensor(float16)": np.float16}
_WANTED = "use a model that takes and gives one picture, as 1×3×H×W or 1×1×H×W floats from 0 to 1"
LARGEST_FACTOR = 16
LARGEST_FIXED_SIDE = 2048
# Between them, these are multiples of the strides and attention windows in use.
_SIDES = 32, 64, 96, 112, 120, 128, 256
# The sides at which the reach is looked for. The last shows one of up to 53 pixels.
_TRIALS = 48, 80, 144
# The length of the strips that show a reach with gaps in it, as of a dilated convolution.
_STRIP = 1024
# A change smaller than this, a sixteenth of an 8-bit level, counts as none.
_UNSEEN = 1 / 4096
# Sums in another order differ by this much in float16.
_ROUNDING = 1 / 400


class ModelError(Failure):
    """The model raised an error, which it may not do at another size."""


class Network:
    def __init__(self, path: str) -> None:
        self.path = path
        runtime = _runtime(path)
        options = runtime.SessionOptions()
        # It would print each error as well as raise it.
        options.log_severity_level = 4
        # Idle threads would spin, and slow the window.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        # Otherwise the memory of the largest tile is kept for good.
        options.enable_cpu_mem_arena = False
        try:
            self._session = runtime.InferenceSession(
                path, options, ["CPUExecutionProvider"], enable_fallback=False
            )
        except Exception as error:  # Its errors share no other base.
            raise Failure(
                f"{path} is no model that onnxruntime loads ({_reason(error)}); export it again"
            ) from None
        self._runtime = runtime
        # When a call must end, by `time.monotonic`. A model may hold a loop that never ends.
        self.deadline = inf
        inputs, outputs = self._session.get_inputs(), self._session.get_outputs()
        if len(inputs) != 1 or not outputs:
            raise self.refusal(f"has {len(inputs)} inputs and {len(outputs)} outputs")
        (input,) = inputs
        if input.type not in _TYPES:
            raise self.refusal(f"takes {input.type}")
        # A model that declares no shape has an empty one.
        shape = [side if isinstance(side, int) and side > 0 else None for side in input.shape]
        shape = shape or [None] * 4
        if len(shape) != 4 or shape[0] not in (None, 1) or shape[1] not in (None, 1, 3):
            raise self.refusal("takes " + "×".join(str(side or "any") for side in shape))
        if shape[3] in (1, 3) and shape[1] is None:
            raise self.refusal("takes its channels last")
        # Each is None if the model leaves it open.
        self.channels, self.height, self.width = shape[1:]
        self._input, self._output, self._type = input.name, outputs[0].name, _TYPES[input.type]

    def __call__(self, pixels: Pixels, check: Callable[[], None] = lambda: None) -> Pixels:
        """Both are height × width × channels, in float32. `check` may raise, to stop the model."""
        planes = np.ascontiguousarray(pixels.transpose(2, 0, 1)[None], self._type)
        options = self._runtime.RunOptions()
        options.log_severity_level = 4
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(self._session.run, [self._output], {self._input: planes}, options)
            try:
                while not wait([running], 0.1).done:
                    check()
                    if time.monotonic() > self.deadline:
                        raise Failure(f"{self.path} takes too long to try; use a lighter model")
            finally:
                options.terminate = True
        if error := running.exception():
            size = f"{pixels.shape[1]}×{pixels.shape[0]}"
            raise ModelError(f"{self.path} fails on {size} pixels ({_reason(error)}); {_WANTED}")
        (result,) = running.result()
        if not isinstance(result, np.ndarray) or result.dtype.kind != "f":
            raise self.refusal("gives no floats")
        if result.ndim != 4 or result.shape[:2] != planes.shape[:2] or not result.size:
            given, taken = ("×".join(map(str, array.shape)) for array in (result, planes))
            raise self.refusal(f"gives {given or 'one number'} for {taken}")
        return np.asarray(result[0].transpose(1, 2, 0), np.float32)

    def refusal(self, what_it_does: str) -> Failure:
        return Failure(f"{self.path} {what_it_does}; {_WANTED}")


def _runtime(path: str) -> ModuleType:
    # Its builds report to their maker, unless told not to before they load.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    try:
        runtime = import_module("onnxruntime")
    except ImportError:
        raise Failure(f"{path} needs the onnx extra; run: pip install onnxruntime") from None
    runtime.disable_telemetry_events()
    return runtime


def _reason(error: BaseException) -> str:
    """Without the codes, paths and C++ signatures that come before it."""
    text = " ".join(str(error).split())
    prefix = r" failed: ?|Status Message: | was false\. |^\[ONNX\w+\] : \d+ : \w+ : "
    text = re.split(prefix, text)[-1]
    text = re.sub(r"^\S+:\d+ .*?\) ", "", text)
    return printable(text[:160].rstrip(". "))


class Traits(NamedTuple):
    """Lengths are in source pixels."""

    channels: int
    factor: int
    # What its result lacks on every side, if its layers do not pad.
    trim: int = 0
    # The sides that it takes are multiples of `multiple`, from `least` up.
    multiple: int = 1
    least: int = 1
    # How far a change carries. None if further than was tried, as in a model that pools all.
    reach: int | None = None
    # Its total stride: shifting the picture by a multiple of this only shifts the result.
    period: int = 1


def probe(network: Network) -> Traits:
    if max(network.height or 0, network.width or 0) > LARGEST_FIXED_SIDE:
        raise network.refusal(f"takes only pictures of over {LARGEST_FIXED_SIDE} pixels a side")
    side, noise, result = _first_answer(network)
    if not np.isfinite(result).all():
        raise network.refusal("gives NaN or infinity")
    if not -1 < result.mean() < 2:
        raise network.refusal(f"gives values around {result.mean():.3g}")
    traits = _sizes(network, side, noise, result)
    return _with_reach(network, traits)


def _noise(network: Network, side: int, channels: int) -> Pixels:
    shape = network.height or side, network.width or side, channels
    return np.random.default_rng(0).random(shape, np.float32)


def _first_answer(network: Network) -> tuple[int, Pixels, Pixels]:
    errors = []
    for side in _SIDES[: 1 if network.height and network.width else None]:
        for channels in [network.channels] if network.channels else [3, 1]:
            noise = _noise(network, side, channels)
            try:
                return side, noise, network(noise)
            except ModelError as error:
                errors.append(error)
    raise errors[0]


def _sizes(network: Network, side: int, noise: Pixels, result: Pixels) -> Traits:
    channels = noise.shape[2]
    given, made = np.array(noise.shape[:2]), np.array(result.shape[:2])
    factor = made[0] / given[0]
    is_fixed = network.height and network.width
    if not is_fixed:
        larger = _noise(network, 2 * side, channels)
        growth = np.subtract(network(larger).shape[:2], made).max()
        if not growth:
            raise network.refusal(f"makes {made[1]}×{made[0]} pixels of any picture")
        factor = growth / side
    trims = (given - made / max(factor, 1)) / 2
    trim = trims[0]
    if factor not in range(1, LARGEST_FACTOR + 1) or trims[1] != trim or trim not in range(side):
        raise network.refusal(
            f"makes {made[1]}×{made[0]} pixels of {given[1]}×{given[0]}, "
            f"which is no whole factor from 1 to {LARGEST_FACTOR}"
        )
    traits = Traits(channels, int(factor), int(trim), side, side)
    if is_fixed:
        return traits._replace(multiple=1, least=1)
    steps = (step for step in range(1, side) if side % step == 0)
    # Two sizes, since one may happen to suit.
    multiple = next(
        (step for step in steps if all(_takes(network, traits, side + k * step) for k in (1, 2))),
        side,
    )
    least = multiple if _takes(network, traits, multiple) else side
    return traits._replace(multiple=multiple, least=least)


def _takes(network: Network, traits: Traits, side: int) -> bool:
    noise = _noise(network, side, traits.channels)
    wanted = tuple((length - 2 * traits.trim) * traits.factor for length in noise.shape[:2])
    try:
        return min(wanted) > 0 and network(noise).shape[:2] == wanted
    except ModelError:
        return False


def _with_reach(network: Network, traits: Traits) -> Traits:
    """Changes a spot to see how far the result changes; if to the edge, tries a larger picture."""
    for wanted in _TRIALS:
        side = math.ceil((wanted + 2 * traits.trim) / traits.multiple) * traits.multiple
        noise = _noise(network, max(side, traits.least), traits.channels)
        result = network(noise)
        reach = _reach(network, traits, noise, result)
        is_last = wanted == _TRIALS[-1] or (network.height and network.width)
        period = 0 if reach is None else _period(network, traits, noise, result, reach)
        # In a small picture, a reach that jumps past the edge looks like a stride.
        if reach is not None and (period == 1 or (period and is_last)):
            if _jumps_far(network, traits, reach + period + 1):
                break
            # A safety margin: the spot had one phase of the stride, and noise may miss a tap.
            return traits._replace(reach=reach + period + 1, period=period)
        if is_last:
            break
    return traits._replace(period=traits.multiple)


def _jumps_far(network: Network, traits: Traits, reach: int) -> bool:
    """Whether a change to one half of a long strip shows beyond `reach` in the other half."""
    short, long = (
        max(traits.least, math.ceil((side + 2 * traits.trim) / traits.multiple) * traits.multiple)
        for side in (4, _STRIP)
    )
    for axis, fixed in enumerate((network.height, network.width)):
        if fixed:
            continue
        shape = [network.height or short, network.width or short, traits.channels]
        shape[axis] = long
        noise = np.random.default_rng(0).random(shape, np.float32)
        changed = noise.copy()
        changed.swapaxes(0, axis)[: long // 2] *= 0.5
        moved = np.abs(network(changed) - network(noise)).swapaxes(0, axis)
        if (moved[(long // 2 + reach) * traits.factor :] > _UNSEEN).any():
            return True
    return False


def _reach(network: Network, traits: Traits, noise: Pixels, result: Pixels) -> int | None:
    spans = [max(1, length // 4) for length in noise.shape[:2]]
    starts = [(length - span) // 2 for length, span in zip(noise.shape, spans, strict=False)]
    spot = tuple(slice(start, start + span) for start, span in zip(starts, spans, strict=True))
    changed = noise.copy()
    # The spot gets lighter on average, so that a model which pools the picture reacts.
    changed[spot] = noise[spot] < 0.85
    differs = (np.abs(network(changed) - result) > _UNSEEN).any(axis=2)
    reach = traits.trim
    for axis, part in enumerate(spot):
        hits = np.flatnonzero(differs.any(axis=1 - axis)) // traits.factor + traits.trim
        if not hits.size:
            continue
        if hits[0] <= traits.trim or hits[-1] >= noise.shape[axis] - traits.trim - 1:
            return None
        reach = max(reach, part.start - hits[0], hits[-1] + 1 - part.stop)
    return int(reach)


def _period(network: Network, traits: Traits, noise: Pixels, result: Pixels, reach: int) -> int:
    """The least shift that only shifts the result. 0 if none is found at this size."""
    for period in sorted({1, 2, 3, 4, 8, 16, traits.multiple}):
        move = period * traits.factor
        margin = (reach - traits.trim) * traits.factor + move
        if min(result.shape[:2]) <= 2 * margin + move:
            break
        moved = network(np.roll(noise, (period, period), (0, 1)))
        difference = moved[move:, move:] - result[:-move, :-move]
        if np.abs(difference[margin:-margin, margin:-margin]).max() <= _ROUNDING:
            return period
    return 0
