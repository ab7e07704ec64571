"""Whether the compiled filters are used. This file alone is imported without Numba.

They round a few values the other way than NumPy does. So the choice is made by counting the work,
and never by a clock or by what is in the cache: the same commands and calls give the same pixels.
"""

import os
import sys
from collections.abc import Callable, Iterable
from threading import Event, Lock

import numpy as np

from ....core.arrays import Pixels
from ....core.errors import UsageError
from ....filters.options import ANTIRING, CONTRAST, EDGE, NODATA
from ....plan.plan import Plan
from ..reading import Readable

Apply = Callable[[Readable, Plan, Event | None], Pixels]
# From the seconds that a picture would save: whether to use them.
Policy = Callable[[float], bool]

# Rough seconds, for three channels: to load the compiled filters from the cache, and what they
# then save on each call, and on each unit of a plan's cost.
_START_UP, _SAVED_BY_CALL = 0.6, 1.5e-3
_SAVED_BY_COST, _SAVED_BY_RADIAL_COST = 5e-10, 5e-9
# A tile holds all that 16 output rows read, which is too much beyond this.
_LONGEST_STEP = 256


class _Loader:
    def __init__(self) -> None:
        self._lock = Lock()
        self._loaded: Apply | str | None = None
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._after_fork)

    def load(self) -> Apply | str:
        """Or why that failed."""
        with self._lock:
            if self._loaded is None:
                try:
                    from .apply import apply_compiled

                    self._loaded = apply_compiled
                except Exception as error:  # Numba is missing, or cannot work with this NumPy.
                    self._loaded = str(error).partition("\n")[0]
            return self._loaded

    def _after_fork(self) -> None:
        """The child lacks the thread that was loading, and would wait for it for ever."""
        if self._lock.locked() and self._loaded is None:
            self._loaded = "this process was forked while another thread was loading it"
        self._lock = Lock()


_LOADER = _Loader()


class Tally:
    """For calls that come one by one: yes, once they together would have repaid the start-up."""

    def __init__(self) -> None:
        self._seconds = 0.0

    def __call__(self, seconds: float) -> bool:
        self._seconds += seconds
        return self._seconds >= _START_UP


def for_job(plans: Iterable[Plan]) -> Policy:
    """For a job that is known beforehand: yes throughout, if it repays the start-up.

    If not, a picture that was not foreseen may still repay it alone.
    """
    tally = Tally()
    repays = any(tally(_saving(plan)) for plan in plans if _suits(plan))
    return lambda seconds: repays or seconds >= _START_UP


def chosen(source: Readable, plan: Plan, policy: Policy) -> Apply | None:
    """None if NumPy is to do it."""
    setting, channels = os.environ.get("ZOOMLAB_FAST") or "auto", source.shape[2]
    if setting not in ("auto", "on", "off"):
        raise UsageError(f"ZOOMLAB_FAST must be auto, on or off, not {setting!r}")
    fits = source.dtype == np.uint8 and (channels == 4 if plan.has_alpha else channels <= 4)
    if setting == "off" or not (fits and _suits(plan)):
        return None
    if setting == "auto" and not policy(_saving(plan)):
        return None
    loaded = _LOADER.load()
    if isinstance(loaded, str) and setting == "on":
        raise UsageError(f"ZOOMLAB_FAST=on needs the extra `fast` (pip install numba): {loaded}")
    return None if isinstance(loaded, str) else loaded


def _suits(plan: Plan) -> bool:
    """Presets stay with NumPy, which has their libraries' arithmetic."""
    stage = plan.stage
    return (
        (stage.kernel.is_separable or stage.kernel.is_radial)
        and not stage.kernel.copies_pixels
        and not (stage.kernel.library or plan.before or plan.upscaling)
        and plan.encoding.light in ("encoded", "linear")
        and plan.encoding.premultiplies == plan.has_alpha
        and (stage[ANTIRING], stage[CONTRAST], stage[NODATA]) == (0, 1, NODATA.default)
        and stage[EDGE] != "wrap"
        and max(plan.x.step, plan.y.step) <= _LONGEST_STEP
    )


def _saving(plan: Plan) -> float:
    if plan.is_radial:
        return _SAVED_BY_CALL + plan.cost * _SAVED_BY_RADIAL_COST
    passes = 1 + plan.encoding.premultiplies + 2 * plan.encoding.is_curved
    return _SAVED_BY_CALL + plan.cost * _SAVED_BY_COST * passes
