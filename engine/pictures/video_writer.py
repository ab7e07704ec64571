"""Writes video, by PyAV."""

from collections.abc import Iterable
from fractions import Fraction
from typing import IO, Any

from ..core.arrays import Pixels
from ..core.geometry import Size
from ..core.output import MARK
from .convert import flattened
from .reader import from_extra

LONGEST_SIDE = 8192


def video_library() -> Any:
    return from_extra("av", "MP4")


def write_mp4(file: IO[bytes], frames: Iterable[Pixels], size: Size, fps: float) -> list[str]:
    """Encode RGBA frames as H.264. Returns a notice for each loss."""
    av, (width, height), output = video_library(), size, _Output(file)
    notices = ["MP4 is lossy; WebP and PNG are exact"]
    # Players want half-size chroma, which odd sizes cannot have.
    layout = "yuv444p" if width % 2 or height % 2 else "yuv420p"
    with av.open(output, "w", format="mp4") as container:
        container.metadata["comment"] = MARK
        rate = Fraction(fps).limit_denominator(1001)
        stream = container.add_stream("libx264", rate, {"crf": "12", "preset": "veryfast"})
        codec = stream.codec_context
        codec.width, codec.height, codec.pix_fmt = width, height, layout
        # Tagged as BT.709 with sRGB's curve in the limited range, so that no player has to guess.
        codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range = 1, 1, 13, 1
        is_opaque = True
        for pixels in frames:
            rgb = pixels[..., :3]
            if pixels[..., 3].min() < 255:
                rgb, is_opaque = flattened(pixels, (0, 0, 0)), False
            frame = av.VideoFrame.from_ndarray(rgb.copy(), format="rgb24")
            container.mux(stream.encode(frame.reformat(format=layout, dst_colorspace="ITU709")))
            output.check()
        container.mux(stream.encode())
    output.check()
    return notices if is_opaque else [*notices, "MP4 has no transparency, which became black"]


class _Output:
    """A file that keeps its first error from FFmpeg, which would print it and hide the cause."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.tell = file, file.tell
        self._error: OSError | None = None

    def write(self, data: bytes) -> int:
        self._attempt(self._file.write, data)
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        self._attempt(self._file.seek, offset, whence)  # It writes out the buffer, so it may fail.
        return self._file.tell()

    def check(self) -> None:
        if self._error:
            raise self._error

    def _attempt(self, action: Any, *arguments: Any) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self._error = self._error or error
