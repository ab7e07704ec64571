"""Makes and reads video by FFmpeg's own programs, which are the judges. `zscale` is zimg."""

import json
import subprocess

import numpy as np
import pytest

from tests.desktop import need

H264 = "-c:v libx264 -pix_fmt yuv420p -bf 3 -g 12 -x264-params b-adapt=0:scenecut=0"
UNEVEN = "-vf settb=1/1000,setpts=(N+7*floor(N/5))*40 -vsync passthrough"
SITINGS = ["left", "center", "topleft", "top", "bottomleft", "bottom"]


def ffmpeg(words, given=None):
    need("ffmpeg")
    pytest.importorskip("av", reason="the video extra is not installed")
    command = ["ffmpeg", "-v", "error", "-y", *words.split()]
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def made(name, options, count=60, pattern="testsrc2"):
    ffmpeg(f"-f lavfi -i {pattern}=size=96x64:rate=25 -frames:v {count} {options} {name}")
    return name


def probed(name, *what):
    command = ["ffprobe", "-v", "error", "-of", "json", *what, name]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def stream_of(name):
    return probed(name, "-show_streams", "-select_streams", "v")["streams"][0]


def shapes_of(layout, size):
    (width, height), (x, y) = size, {"420": (2, 2), "422": (2, 1), "444": (1, 1)}[layout[3:6]]
    return [(height, width), *[(-(-height // y), -(-width // x))] * 2]


def stored(name, planes, layout, siting="left", options=""):
    """One frame, without loss. H.264 can name every siting of 4:2:0, and Matroska some of all."""
    height, width = planes[0].shape
    is_h264 = siting.startswith("bottom")
    codec = f"libx264 -qp 0 -x264-params chromaloc={SITINGS.index(siting)}" if is_h264 else "ffv1"
    raw = b"".join(plane.astype("<u2" if "10" in layout else "u1").tobytes() for plane in planes)
    given = f"-f rawvideo -s {width}x{height} -pix_fmt {layout} -i -"
    ffmpeg(f"{given} -c:v {codec} -chroma_sample_location {siting} {options} {name}", raw)
    return name


def planes_by_ffmpeg(name, layout, size, options=""):
    """Of the first frame."""
    raw = ffmpeg(f"-i {name} {options} -frames:v 1 -f rawvideo -pix_fmt {layout} -")
    values, shapes = np.frombuffer(raw, "<u2" if "10" in layout else "u1"), shapes_of(layout, size)
    parts = np.split(values.astype(int), np.cumsum([h * w for h, w in shapes])[:2])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]


def frames_by_ffmpeg(name, shape=(64, 96, 3), first="", matrix="170m", siting="left"):
    """In RGB, with the chroma enlarged by Catmull-Rom. `first` is a filter to run before that."""
    chroma = f"f=bicubic:param_a=0:param_b=0.5:chromalin={siting}"
    chain = ",".join(filter(None, [first, f"zscale=min={matrix}:{chroma}", "format=gbrp"]))
    raw = ffmpeg(f"-i {name} -vsync passthrough -vf {chain} -f rawvideo -pix_fmt rgb24 -")
    return np.frombuffer(raw, np.uint8).reshape(-1, *shape).astype(int)


def inner(pixels, margin=4):
    """zimg mirrors at the border, where we repeat."""
    return pixels[..., margin:-margin, margin:-margin, :]
