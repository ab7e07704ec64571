"""Copies what a video holds beside its frames: sound, subtitles, fonts, chapters and tags."""

import io
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..privacy import Keep, tags_for_copy
from .reader import from_extra
from .video_frames import fraction

_CHANNELS = {1: "mono", 6: "5.1", 8: "7.1"}
_KINDS = {"audio": "sound", "subtitle": "subtitles", "attachment": "attached file"}


class Tracks:
    """It has a container of its own, so that it reads on at its own pace beside the frames."""

    def __init__(
        self,
        source: Any,
        video_index: int,
        origin: Fraction,
        span: tuple[Fraction | None, Fraction | None],
        keep: Keep,
    ) -> None:
        """`origin` becomes time 0. Only `span` is copied, whose ends may be open."""
        self._av, self._source, self._video_index = from_extra("av", "video"), source, video_index
        self._origin, self._span, self._keep = origin, span, keep
        # The new streams by the indices of the old, and those among them that are encoded anew.
        self._copies: dict[int, Any] = {}
        self._encoded: set[int] = set()

    def add_to(self, output: Any, name: str, sound_codec: str | None) -> list[str]:
        """To a container that has its video stream. Returns a notice for each loss."""
        self._output, notices = output, list[str]()
        holds_tracks, video = sound_codec is not None, output.streams[0]
        for stream in self._source.streams:
            kind = _KINDS.get(stream.type)
            codec = stream.codec_context.codec.canonical_name if stream.codec_context else ""
            what = f"{codec} {kind}".strip()
            if stream.index == self._video_index:
                continue
            if not kind:
                # QuickTime keeps chapters and the time code in tracks of these kinds.
                handler = stream.metadata.get("handler_name")
                if handler != "SubtitleHandler" and "timecode" not in stream.metadata:
                    notices.append(f"left out: its {stream.type} track {stream.index}")
            elif holds_tracks and self._can_copy(stream):
                self._copies[stream.index] = output.add_stream_from_template(stream)
            elif sound_codec and stream.type == "audio" and codec:
                self._copies[stream.index] = self._sound_encoder(stream, sound_codec)
                new = sound_codec.removeprefix("lib")
                notices.append(f"{name} cannot hold its {what}, which is encoded again as {new}")
            else:
                other = ".mp4" if codec == "mov_text" else ".mkv"
                notices.append(f"{name} cannot hold its {what}; {other} does")
        for stream in self._source.streams:
            if stream.index in self._copies:
                self._copies[stream.index].disposition = stream.disposition.value
            else:
                stream.discard = self._av.stream.Discard.all
        chapters = list(self._chapters())
        if holds_tracks:
            output.set_chapters(chapters)
            pairs = {self._video_index: video, **self._copies}.items()
            old = [self._source, *(self._source.streams[index] for index, _ in pairs)]
            kept, left_out = tags_for_copy([each.metadata for each in old], self._keep)
            for new, tags in zip([output, *(new for _, new in pairs)], kept, strict=True):
                new.metadata.clear()
                new.metadata.update(tags)
            notices += left_out
            # It names the first frame, so it is true only of a copy that starts there.
            if code := next(filter(None, (each.metadata.get("timecode") for each in old)), None):
                if self._span[0] is not None:
                    notices.append("left out: its time code")
                elif self._keep is not Keep.NOTHING:
                    video.metadata["timecode"] = code
        elif chapters:
            notices.append(f"{name} cannot hold its chapters; .mkv does")
        self._packets = self._read()
        self._next = next(self._packets, None)
        return notices

    def copy_until(self, seconds: Fraction | None) -> None:
        """Up to this time in the new file, or to the end."""
        while (packet := self._next) is not None:
            if seconds is not None and packet.dts * fraction(packet.time_base) > seconds:
                return
            copy = self._copies[index := packet.stream.index]
            if index in self._encoded:
                with suppress(self._av.InvalidDataError):
                    for frame in packet.decode():
                        self._output.mux(copy.encode(frame))
            else:
                packet.stream = copy
                self._output.mux(packet)
            self._next = next(self._packets, None)
        while seconds is None and self._encoded:
            self._output.mux(self._copies[self._encoded.pop()].encode())

    def _can_copy(self, stream: Any) -> bool:
        """Only writing a header tells for sure."""
        muxer = self._output.format.name
        if stream.type == "attachment":
            return bool(muxer == "matroska")
        if muxer == "mp4" and stream.codec_context and stream.codec_context.name.startswith("pcm"):
            return False  # FFmpeg would write it, but few players read it.
        is_held = False
        with (
            suppress(ValueError, self._av.FFmpegError),
            self._av.open(io.BytesIO(), "w", format=muxer) as trial,
        ):
            trial.add_stream_from_template(stream)
            trial.start_encoding()
            is_held = True
        return is_held

    def _sound_encoder(self, stream: Any, codec: str) -> Any:
        self._encoded.add(stream.index)
        layout = _CHANNELS.get(stream.codec_context.layout.nb_channels, "stereo")
        new = self._output.add_stream(codec, 48000, layout=layout)
        new.codec_context.bit_rate = 96_000 * new.codec_context.layout.nb_channels
        return new

    def _chapters(self) -> Iterator[dict[str, Any]]:
        for chapter in self._source.chapters():
            tick = fraction(chapter["time_base"])
            start = max(chapter["start"] * tick, self._origin)
            end = min(chapter["end"] * tick, self._span[1] or chapter["end"] * tick)
            if start < end:
                times = (round((time - self._origin) / tick) for time in (start, end))
                yield chapter | dict(zip(("start", "end"), times, strict=True))

    def _read(self) -> Iterator[Any]:
        """The packets within the span, at their new times."""
        streams = [self._source.streams[index] for index in self._copies]
        streams = [stream for stream in streams if stream.type != "attachment"]
        shifts = {s.index: -round(self._origin / fraction(s.time_base)) for s in streams}
        previous: dict[int, tuple[int, int]] = {}
        first, last = self._span
        for packet in self._source.demux(streams) if streams else ():
            if not packet.size or packet.pts is None:
                continue
            index, length = packet.stream.index, packet.duration or 0
            is_sound, tick = packet.stream.type == "audio", fraction(packet.time_base)
            if is_sound and index in previous and packet.pts <= previous[index][0]:
                shifts[index] += sum(previous[index]) - packet.pts  # A joined file starts over.
            previous[index] = packet.pts, max(1, length)
            start = packet.pts + shifts[index]
            if first is not None and start < 0 and (is_sound or start + length <= 0):
                continue
            if last is not None and start * tick + self._origin >= last:
                continue
            if not is_sound:  # A subtitle is cut to the span.
                end = start + length
                end = end if last is None else min(end, round((last - self._origin) / tick))
                start = max(start, 0)
                packet.duration = max(0, end - start)
            packet.pts = packet.dts = start
            yield packet
