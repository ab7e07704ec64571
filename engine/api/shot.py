"""`zoomlab.shot`. It draws in a child process, since the caller may be a program with
SDL or OpenGL state of its own, or on a thread that can have none.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from ..core.paths import IMPORT_ROOT
from ..pictures.convert import pixels_of, to_depth
from ..pictures.display import plain_pixels
from .arguments import filter_texts, warn
from .arrays import Layout, as_batch, as_image, has_alpha
from .pictures import AnyPicture, one_by_one

_CHILD = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); "
    f"from {__name__.partition('.')[0]}.cli.shot import run_call; sys.exit(run_call(sys.argv[1]))"
)
_USAGE_STATUS = 2


def shot(
    picture: AnyPicture = "sample:flower",
    filters: str | Iterable[str] | None = None,
    *,
    layout: Layout | None = None,
    alpha: bool | None = None,
    with_: AnyPicture | Iterable[AnyPicture] = (),
    **options: str | float | Sequence[str | float | None] | None,
) -> Image.Image:
    """One frame of the viewer, as `zoomlab shot` saves it.

    `options` are the view options, with `_` for `-`: `scene="grid", zoom=8, size=(640, 360),
    center=(120, 80), show=["label", "plot"], ui=True`. `with_` lists results made elsewhere.

    Bad arguments raise ValueError or TypeError; a file or graphics that fail raise OSError.
    """
    if "output" in options:
        raise TypeError("shot returns the frame and takes no output; call save on the result")
    plain = ((name, _plain(value)) for name, value in options.items())
    given = {name: value for name, value in plain if value is not None and value is not False}
    if filters is not None:
        given["kernel"] = list(filter_texts(filters))
    with TemporaryDirectory() as folder:
        names = (Path(folder, f"picture-{n}" if n else "picture") for n in count())
        source = _as_file(picture, layout, alpha, next(names))
        given["with"] = [_as_file(other, layout, alpha, next(names)) for other in one_by_one(with_)]
        frame, call = Path(folder, "frame.png"), Path(folder, "call.json")
        call.write_text(json.dumps({"picture": source, "options": given, "output": str(frame)}))
        _run(call)
        with Image.open(frame) as image:
            return image.copy()


def _plain(value: object) -> object:
    """As JSON can hold it."""
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if value is None or isinstance(value, str | int | float):
        return value
    return list(map(_plain, value)) if isinstance(value, Iterable) else str(value)


def _as_file(picture: AnyPicture, layout: str | None, alpha: bool | None, stem: Path) -> str:
    if isinstance(picture, str | os.PathLike):
        return os.fspath(picture)
    if (image := as_image(picture)) is None:
        batch = as_batch(picture, layout)
        if len(batch) != 1:
            raise ValueError(f"shot takes one picture, not a batch of {len(batch)}")
        np.save(path := stem.with_suffix(".npy"), _shown(batch[0], has_alpha(batch, layout, alpha)))
    elif image.mode in ("1", "L", "LA", "P", "RGB", "RGBA", "I;16"):
        image.save(path := stem.with_suffix(".png"), compress_level=0)
    elif image.mode == "CMYK":
        image.save(path := stem.with_suffix(".tif"))
    else:
        np.save(path := stem.with_suffix(".npy"), pixels_of(image))
    return str(path)


def _shown(samples: Pixels, is_alpha: bool) -> Pixels:
    """The array whose .npy file is read with alpha only if `is_alpha`."""
    channels = samples.shape[2]
    if is_alpha and channels in (2, 4):
        rgba = plain_pixels(samples[..., [0, 0, 0, 1]] if channels == 2 else samples)
        return to_depth(rgba, np.uint16) if rgba.dtype.kind == "f" else rgba
    if channels > 3:
        warn("only the first three channels are shown; give alpha=True if the fourth is alpha")
    return samples[..., :3]


def _run(call: Path) -> None:
    # -P keeps the current folder's files from standing in for modules.
    child = subprocess.run(
        [sys.executable, "-P", "-c", _CHILD, IMPORT_ROOT, call],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        check=False,
    )
    lines = child.stderr.splitlines()
    said = [line.removeprefix("zoomlab: ") for line in lines if line.startswith("zoomlab: ")]
    if child.returncode:
        error = ValueError if child.returncode == _USAGE_STATUS else OSError
        raise error((said or lines or [f"drawing ended with status {child.returncode}"])[-1])
    for notice in said:
        if "--no-alpha" not in notice:  # For an array, that last channel is alpha by rule.
            warn(notice)
