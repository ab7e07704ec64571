"""The built-in pictures: the flower, and charts that each expose one weakness of a filter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..errors import Failure, UsageError, printable
from ..paths import ASSETS
from .picture import Picture

# The middle of the opening view: pale filaments and gold anthers over the flower's dark heart.
FLOWER_SPOT: tuple[float, float] = (890.0, 560.0)


@dataclass(frozen=True)
class Sample:
    summary: str
    make: Callable[[], NDArray[np.uint8]]


def _flower() -> NDArray[np.uint8]:
    path = ASSETS / "flower.png"
    try:
        with Image.open(path) as image:
            return np.asarray(image)
    except OSError as error:
        raise Failure(f"cannot read {printable(str(path))}; reinstall zoomlab") from error


SAMPLES: dict[str, Sample] = {
    "flower": Sample("Fine detail: stamens, veins and pollen", _flower),
}


def sample(name: str) -> Picture:
    """Make the built-in picture of that name, in whatever case it is written."""
    key = name.lower()
    if key not in SAMPLES:
        raise UsageError(
            f"no sample is named '{printable(name)}'; choose from {', '.join(SAMPLES)}"
        )
    return Picture(SAMPLES[key].make(), f"sample:{key}")
