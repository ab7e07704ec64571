"""Where `zoomlab resize` writes each result. Nothing may be overwritten by mistake."""

import argparse
import os
from pathlib import Path
from unicodedata import normalize

from ..core.errors import Failure, UsageError
from ..core.values import BadValue
from ..pictures.folders import looks_like_picture
from ..pictures.formats import FORMATS, format_of
from ..pictures.picture import SAMPLE_PREFIX
from .arguments import describe

_WRITABLE = [extension for format in FORMATS for extension in format.extensions]


def prepare_outputs(sources: list[str], args: argparse.Namespace) -> list[tuple[str, Path]]:
    """Each source with its output. Refuses clashes, and then makes any folder."""
    folder = _output_folder(args, several=len(args.pictures) > 1 or len(sources) > 1)
    if folder:
        jobs = [(source, folder / _output_name(source, args.format)) for source in sources]
    else:
        _check_output_file(Path(args.output), args.format)
        jobs = [(source, Path(args.output)) for source in sources]
    _refuse_clashes(jobs)
    if folder and jobs:
        _make_folder(folder)
    return jobs


def parse_extension(text: str) -> str:
    extension = "." + text.lower().removeprefix(".")
    if extension not in _WRITABLE:
        known = ", ".join(format.extensions[0][1:] for format in FORMATS)
        raise BadValue(f"must be one of {known}, not {text!r}")
    return extension


def _output_folder(args: argparse.Namespace, several: bool) -> Path | None:
    """None if the output names a file."""
    output = Path(args.output)
    if not args.output:
        raise UsageError("-o is empty; name a file or a folder")
    if output.is_dir() or args.output.endswith(("/", os.sep)) or not output.suffix:
        return output
    if several and looks_like_picture(output):
        raise UsageError(f"several pictures cannot go into the one file {output}; give -o a folder")
    return output if several else None


def _check_output_file(output: Path, extension: str | None) -> None:
    own = format_of(output).extensions
    if extension and extension not in own:
        raise UsageError(f"--format {extension[1:]} contradicts the name {output}; drop --format")


def _output_name(source: str, extension: str | None) -> str:
    path = Path(source.removeprefix(SAMPLE_PREFIX))
    own = path.suffix if path.suffix.lower() in _WRITABLE else ".png"
    return path.stem + (extension or own)


def _refuse_clashes(jobs: list[tuple[str, Path]]) -> None:
    owners: dict[str, str] = {}
    for source, target in jobs:
        # Windows, macOS and memory cards take names that differ in case for one file.
        name = normalize("NFC", target.name).casefold()
        if name in owners:
            raise UsageError(
                f"{owners[name]} and {source} would both be saved as {target}; "
                "rename one, or resize them into different folders"
            )
        owners[name] = source


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Failure(f"cannot make the folder {describe(error)}; choose another -o") from None
