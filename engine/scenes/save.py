"""The Save dialog. Each kind of thing that it saves is a function, and a row of `KINDS`."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from threading import Event
from typing import NamedTuple

from ..backends.clip_resizing import ClipJob
from ..backends.picture_resizing import Output, PictureJob, resize_picture
from ..backends.raster_resizing import check_result
from ..backends.resizing import Resizing
from ..core.errors import Failure, UsageError
from ..core.geometry import Rect, Size
from ..core.numbers import size_text
from ..core.output import Overwrite, Protected, check_output, write_output
from ..core.values import closed_size, parse_open_size
from ..export.targets import TARGETS, caveats, export_file, exporter_of, extension_of, refusal
from ..filters.text import filter_label, filter_title
from ..filters.user import is_filter_file
from ..panels.frame import Frame
from ..pictures.folders import is_folder, looks_like_picture
from ..pictures.formats.table import WRITTEN, format_of
from ..pictures.formats.video_writer import CONTAINERS
from ..pictures.save import check_format
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.picker import Field
from ..ui.widgets import button, dialog, stepper, surface
from ..view.actions.shortlist import inputs_of
from ..view.hotkeys import key_of
from ..view.state import State
from ..view.storage.frames import frame_stem, recording_stem
from ..view.view import View
from .dialog import Desktop, Saver
from .files import FolderDialog


class SaveChoice(NamedTuple):
    """What the user has chosen. The path has passed the overwrite check."""

    path: Path
    overwrite: Overwrite
    format: str
    # Of a kind that has one.
    size: Size


class SaveKind(NamedTuple):
    title: str
    about: str
    stem: str
    # Each format's extensions, by its name. The first is the one that is added.
    formats: Mapping[str, tuple[str, ...]]
    # It starts a command of the job system, so the window goes on.
    save: Callable[[SaveChoice], object]
    # The size that it starts with, if the user may type one.
    size: Size | None = None


_PICTURES = {format.name: format.extensions for format in WRITTEN}
_MOVIES = {"WebP": (".webp",), "GIF": (".gif",), "PNG": (".png",), "MP4": (".mp4",)}


def _screenshot(state: State, saver: Saver) -> SaveKind:
    def save(choice: SaveChoice) -> None:
        saver.save_view(choice.path, choice.overwrite)

    stem = frame_stem(state.view, state.camera.zoom)
    return SaveKind("Screenshot", "What you see", stem, _PICTURES, save)


def _resized_picture(state: State, saver: Saver) -> SaveKind:
    view, limit = state.view, state.preferences.max_pixels

    def save(choice: SaveChoice) -> None:
        cancel = Event()
        write = partial(_write_resized, view, choice, limit, cancel)
        saver.write(write, "the resized picture", cancel)

    # With no target: half the size if the view shrinks the picture, and else twice.
    factor = 0.5 if max(state.camera.zoom) < 1 else 2
    size = view.camera.target or _size_from(f"{100 * factor}%", view)
    stem = f"{Path(view.source.title).stem}_{_stem_of(view)}"
    return SaveKind("Resized picture", "All of it, at any size", stem, _PICTURES, save, size)


def _write_resized(view: View, choice: SaveChoice, max_pixels: int, cancel: Event) -> list[str]:
    """As `zoomlab resize` does with no more flags. Of a video, it takes the frame in view."""
    source, (path, overwrite, _, size) = view.source, choice
    is_whole = format_of(path).holds_several and not (source.clip and source.clip.seconds_at)
    frame = source.frame if source.clip and not is_whole else None
    resizing = Resizing(view.comparison.active, size, cells=view.camera.cells)
    outputs, overrides = [Output(path, resizing)], source.overrides
    job = PictureJob(source.location, outputs, frame, overrides=overrides, max_pixels=max_pixels)
    notices = (text for _, text in resize_picture(job, overwrite, cancel))
    return [*notices, f"Saved {path.absolute()}"]


def _video(state: State, saver: Saver) -> SaveKind | None:
    view, limit = state.view, state.preferences.max_pixels
    source = view.source

    def save(choice: SaveChoice) -> None:
        resizing = Resizing(view.comparison.active, choice.size, cells=view.camera.cells)
        job = ClipJob(
            source.location, choice.path, resizing, overrides=source.overrides, max_pixels=limit
        )
        saver.save_clip(job, choice.overwrite)

    if not (source.clip and source.clip.video):
        return None
    formats = {container.name: (extension,) for extension, container in CONTAINERS.items()}
    kind = _resized_picture(state, saver)
    return kind._replace(title="Video", about="The whole clip", formats=formats, save=save)


def _recording(state: State, saver: Saver) -> SaveKind:
    def save(choice: SaveChoice) -> None:
        saver.record(choice.path, choice.overwrite)

    stem = recording_stem(state.view, state.camera.zoom)
    return SaveKind("Recording", "In motion", stem, _MOVIES, save)


def _shader(state: State, saver: Saver) -> SaveKind | None:
    filter = state.view.comparison.active.in_cells(state.view.camera.cells)
    names = {
        target.title: name
        for name, target in TARGETS.items()
        if not (exporter_of(name).write_showing or refusal(filter, name))
    }

    def write(choice: SaveChoice) -> list[str]:
        write_output(choice.path, export_file(filter, names[choice.format]), choice.overwrite)
        return [*caveats(filter, names[choice.format]), f"Saved {choice.path.absolute()}"]

    def save(choice: SaveChoice) -> None:
        saver.write(partial(write, choice), "the shader")

    formats = {title: (extension_of(filter, name),) for title, name in names.items()}
    kind = SaveKind("Shader", "The filter as code", _stem_of(state.view), formats, save)
    return kind if formats else None


def _web_page(state: State, saver: Saver) -> SaveKind:
    def save(choice: SaveChoice) -> None:
        make = saver.draw_page()

        def write() -> list[str]:
            write_output(choice.path, make(), choice.overwrite)
            return [f"Saved {choice.path.absolute()}"]

        saver.write(write, "the page")

    stem = Path(state.view.source.title).stem
    return SaveKind("Web page", "Live, in a browser", stem, {"HTML": (".html",)}, save)


# One that has nothing to save for this view returns None.
KINDS: tuple[Callable[[State, Saver], SaveKind | None], ...] = (
    _screenshot,
    _resized_picture,
    _video,
    _recording,
    _shader,
    _web_page,
)


def _stem_of(view: View) -> str:
    return filter_label(view.comparison.active).replace(":", "_").replace(",", "_")


def _size_from(text: str, view: View) -> Size:
    """From WxH, or one side of that, or a percentage. Raises UsageError."""
    picture = view.source.picture
    shape = picture.size[0] * picture.pixel_aspect, picture.size[1]
    try:
        if text.endswith("%") and float(text[:-1]) > 0:
            return closed_size((max(1, round(shape[0] * float(text[:-1]) / 100)), None), shape)
        return closed_size(parse_open_size(text + "x" * text.isdigit()), shape)
    except (UsageError, ValueError, OverflowError):
        raise UsageError("A size is written 480x320, 480x, x320 or 50%") from None


_SIZE, _CARD, _CARD_GAP, _ROW = (770, 500), 48, 6, 32


class SaveAs(FolderDialog):
    """Asks what to save, where and in which format, and asks again before a file is replaced."""

    def __init__(
        self, state: State, desktop: Desktop, title: str = "Screenshot", size: Size | None = None
    ) -> None:
        """It opens on the kind with this title, with this size in place of that kind's own."""
        super().__init__()
        self._view, self._max_pixels = state.view, state.preferences.max_pixels
        self._saver = desktop.saver
        self._kinds = [kind for make in KINDS if (kind := make(state, self._saver))]
        self._to_replace: Path | None = None
        self._reason = ""
        self._take(next(kind for kind in self._kinds if kind.title == title))
        if size:
            self._size_field = Field("{}x{}".format(*size))
        if not self.enter_folder(self._saver.last_folder):
            self.enter_folder(Path())

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        if self._to_replace:
            self._draw_question(frame, self._to_replace)
            return
        cards, rest = dialog(ui, *_SIZE, "Save", self.close).cut_top(_CARD, theme.PADDING)
        widths = [max(ui.measure(o.title), ui.measure(o.about, theme.TINY)) for o in self._kinds]
        spare = (cards.w + _CARD_GAP - sum(widths)) / len(widths) - _CARD_GAP
        for kind, width in zip(self._kinds, widths, strict=True):
            card, cards = cards.cut_left(width + spare, _CARD_GAP)
            self._draw_card(ui, kind, card)
        note, rest = rest.cut_bottom(14, theme.PADDING)
        ui.text(
            note,
            self.problem or self._hint(),
            theme.WARM if self.problem else theme.DIM,
            theme.SMALL,
        )
        row, rest = rest.cut_bottom(_ROW, theme.PADDING)
        self.draw_contents(ui, rest, str(self.folder), str(self.folder))
        save, row = row.cut_right(72, theme.GAP)
        button(ui, save, "Save", self.accept, is_main=True)
        formats, row = row.cut_right(150, theme.GAP)
        stepper(ui, "format", formats, self._chosen_format, self._step_format)
        if self._kind.size:
            size, row = row.cut_right(112, theme.GAP)
            self._draw_field(ui, self._size_field, size, "WxH or 50%")
        self._draw_field(ui, self.field, row, "A name, or a path")

    def press(self, chord: str) -> bool:
        if self._to_replace:
            if chord in ("enter", "y"):
                self._replace()
            elif chord in ("escape", "n"):
                self._keep()
        elif chord == "enter" and self.listing.value:
            self.choose(self.listing.value)
        elif chord == "enter":
            self.accept()
        elif chord == "tab":
            self._step_format(1)
        elif chord == "shift+tab" and self._kind.size:
            self._focus_on(self._size_field if self._focus is self.field else self.field)
        elif chord == "ctrl+s":
            self._take(self._kinds[(self._kinds.index(self._kind) + 1) % len(self._kinds)])
        elif self._focus.press(chord):
            self.listing.index, self.problem = None, ""
        else:
            return self.listing.press(chord)
        return True

    def type(self, text: str) -> None:
        if not self._to_replace:
            self._focus.type(text)
            self.listing.index, self.problem = None, ""

    def enter_folder(self, folder: Path) -> bool:
        if has_entered := super().enter_folder(folder):
            self.listing.show([i for i in self.contents if not is_filter_file(i.value)], None)
        return has_entered

    def choose(self, path: str) -> None:
        if is_folder(path):
            self.enter_folder(Path(path))
        else:
            self.field.set(Path(path).name)
            self.listing.index = None

    def _draw_card(self, ui: Canvas, kind: SaveKind, card: Rect) -> None:
        is_on = kind is self._kind
        ui.fill(card, theme.WELL, 5)
        surface(ui, ("kind", kind.title), card, partial(self._take, kind), on=is_on)
        title, about = card.inset(9, 6).cut_top(20)
        ui.text(title, kind.title, theme.ACCENT if is_on else theme.TEXT)
        ui.text(about, kind.about, theme.DIM, theme.TINY)

    def _draw_field(self, ui: Canvas, field: Field, rect: Rect, placeholder: str) -> None:
        key = "name" if field is self.field else "size"
        ui.hot(("field", key), rect, click=partial(self._focus_on, field))
        field.draw(ui, rect, placeholder, has_focus=field is self._focus)

    def _draw_question(self, frame: Frame, path: Path) -> None:
        ui = frame.ui
        text, rest = dialog(ui, 440, 164, "Replace the file?", self._keep).cut_top(24)
        ui.text(text, f"{path.name} already exists.")
        ui.text(rest.cut_top(24)[0], self._reason, theme.WARM)
        replace, row = rest.cut_bottom(30)[0].cut_right(130, theme.GAP)
        button(ui, replace, "Replace (Enter)", self._replace, is_main=True)
        button(ui, row.cut_right(110)[0], "Keep it", self._keep, raised=True)

    def _hint(self) -> str:
        if self._kind.size:
            size, filter = size_text(self._view.source.picture.size), self._view.comparison.active
            return f"From {size}, by {filter_title(filter)}   ·   Shift+Tab goes to the size"
        return f"Tab changes the format   ·   {key_of('save as')} goes to the next kind of file"

    def _take(self, kind: SaveKind) -> None:
        self._kind, self._format, self.problem = kind, next(iter(kind.formats)), ""
        self._size_field = Field("{}x{}".format(*kind.size) if kind.size else "")
        self._focus = self.field = Field(kind.stem)

    def _focus_on(self, field: Field) -> None:
        self._focus = field
        field.press("ctrl+a")

    @property
    def _typed_formats(self) -> list[str]:
        suffix = self.typed_path().suffix.lower()
        return [name for name, suffixes in self._kind.formats.items() if suffix in suffixes]

    @property
    def _chosen_format(self) -> str:
        """An extension in the name wins."""
        typed = self._typed_formats
        return typed[0] if typed and self._format not in typed else self._format

    def _step_format(self, way: int) -> None:
        names = list(self._kind.formats)
        self._format = names[(names.index(self._chosen_format) + way) % len(names)]
        if self._typed_formats:
            stem = self.field.text.rpartition(".")[0]
            self.field.set(stem + self._kind.formats[self._format][0])

    def _path(self) -> Path:
        path = self.typed_path()
        if self._typed_formats:
            return path
        if looks_like_picture(path):
            known = ", ".join(self._kind.formats)
            raise UsageError(f"It cannot be saved as {path.suffix}, only as {known}")
        return Path(f"{path}{self._kind.formats[self._format][0]}")

    def accept(self) -> None:
        if not self.field.text.strip():
            self.problem = "Type a name"
        elif is_folder(self.typed_path()):
            if self.enter_folder(self.typed_path()):
                self._focus = self.field = Field(self._kind.stem)
        elif not is_folder(self.typed_path().parent):
            self.problem = f"There is no folder {self.typed_path().parent}"
        else:
            try:
                self._save_or_ask(self._path())
            except (Failure, UsageError) as error:
                self.problem = str(error)

    def _save_or_ask(self, path: Path) -> None:
        self._reason, size = "", self._size()
        if self._kind.formats is _PICTURES:
            check_format(path, size)
        try:
            check_output(path, inputs_of(self._view))
        except Protected as protected:
            self._reason = f"It {protected.reason}."
        if os.path.lexists(path):
            self._to_replace = path
        else:
            self._save(path, Overwrite.NEVER)

    def _size(self) -> Size:
        if not self._kind.size:
            return 1, 1
        size = _size_from(self._size_field.text.strip(), self._view)
        check_result(size, 1, self._max_pixels)
        return size

    def _save(self, path: Path, overwrite: Overwrite) -> None:
        self._kind.save(SaveChoice(path, overwrite, self._chosen_format, self._size()))
        self._saver.last_folder = path.parent
        self.close()

    def _replace(self) -> None:
        if (path := self._to_replace) and not self.is_closed:
            self._to_replace = None
            self._save(path, Overwrite.ALWAYS)

    def _keep(self) -> None:
        self._to_replace = None
