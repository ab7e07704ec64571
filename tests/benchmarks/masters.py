"""Files coded from masters that we keep, so that the true winner among enlargers is known."""

import numpy as np
import pytest
from PIL import Image

from zoomlab import rank, resize
from zoomlab.analysis.clips import RANKED_FRAMES, sampled
from zoomlab.analysis.ssimulacra2 import ssimulacra2
from zoomlab.pictures.load import load_picture

QUALITIES = {"jpg": (40, 70, 90), "webp": (40, 70, 90), "mp4": (30, 23, 16)}
FRAMES = 20


def panned(master):
    """A clip that drifts over it by fractions of a pixel, and closes in a little."""
    height, width = (side // 4 * 4 - 32 for side in master.shape[:2])
    image = Image.fromarray(master)
    boxes = ((1.3 * n, 0.7 * n, width + 0.9 * n, height + 0.4 * n) for n in range(FRAMES))
    return [np.asarray(image.resize((width, height), Image.LANCZOS, box)) for box in boxes]


def write_h264(path, frames, crf, rate=25):
    av = pytest.importorskip("av", reason="the video extra is not installed")

    with av.open(str(path), "w") as file:
        stream = file.add_stream("libx264", rate, options={"crf": str(crf), "threads": "1"})
        stream.codec_context.height, stream.codec_context.width = frames[0].shape[:2]
        for frame in frames:
            file.mux(stream.encode(av.VideoFrame.from_ndarray(frame, "rgb24")))
        file.mux(stream.encode(None))


def coded(master, path, quality):
    """Write it at half its size. Returns the masters of the file's frames."""
    if path.suffix == ".mp4":
        masters = panned(master)
        write_h264(path, [resize(frame, scale=0.5) for frame in masters], quality)
        return masters
    master = master[: len(master) // 2 * 2, : master.shape[1] // 2 * 2]
    Image.fromarray(resize(master, scale=0.5)).save(path, quality=quality)
    return [master]


def true_scores(masters, path, filters):
    frames = sampled(range(len(masters)), RANKED_FRAMES)
    pairs = [(masters[n], load_picture(path, frame=n).pixels) for n in frames]
    return {
        filter: np.mean(
            [ssimulacra2(one, resize(two, scale=2, filter=filter)) for one, two in pairs]
        )
        for filter in filters
    }


def shortfall(truth, path, degrade="auto"):
    """How many points the verdict's winner is truly behind the true one; and that verdict."""
    rows = rank(path, list(truth), degrade=degrade)
    return max(truth.values()) - truth[rows[0].filter], rows
