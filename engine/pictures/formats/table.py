"""Every picture format, a row each: how it is recognised, read and written, and what it holds."""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

from PIL import Image

from ...core.errors import UsageError, printable
from ...core.output import MARK
from ..metadata import Metadata
from ..raster import Raster
from . import animation, dds, exr, gif, heif, jpeg_xl, netpbm, npy, png, radiance, tiff, tiff_strips
from . import pillow_formats as fixes
from .pillow_images import write_with_pillow
from .reader import LONGEST_SIDE, Reader


class Palettes(IntEnum):
    """Each kind includes those before it."""

    NONE = 0
    OPAQUE = 1
    WITH_A_CLEAR_ENTRY = 2
    WITH_ALPHA = 3


# Takes a picture or its pages, and Pillow's options. It may return notices of what was lost.
Writer = Callable[[IO[bytes], Sequence[Raster], Mapping[str, Any]], list[str] | None]


class Format(NamedTuple):
    name: str
    # The first is the usual one.
    extensions: tuple[str, ...] = ()

    # Either Pillow opens it, under one of these names, and `read_frame` corrects what it gives ...
    pillow: tuple[str, ...] = ()
    read_frame: Callable[[Image.Image, IO[bytes]], Raster] = fixes.plain
    # For Pillow's animations: how often one plays, from it and the file's start. 0 is for ever.
    plays: Callable[[Image.Image, bytes], int] | None = None
    # What it really holds, where Pillow counts further frames that are none.
    not_frames: str = ""
    # ... or it starts with one of these signatures, and `open` takes the file and a pixel limit.
    signatures: tuple[bytes, ...] = ()
    open: Callable[[IO[bytes], int], Reader] | None = None

    # None if it is only read.
    write: Writer | None = None
    write_animation: animation.Writer | None = None
    # Pillow's options for saving it without loss, besides those for the usual metadata.
    options: Callable[[Metadata], Mapping[str, Any]] = lambda _: {}
    # Imports the extra that it needs, or raises Refused.
    library: Callable[[], object] = lambda: None

    # What a file that we write can hold. The sample types, with the deepest last:
    types: tuple[str, ...] = ("uint8",)
    # The optional module without which it is written in 8 bits.
    deep_extra: str = ""
    alpha: bool = False
    colours: tuple[int, ...] = (1, 3)  # How many channels it can have besides alpha.
    any_bands: bool = False
    is_linear: bool = False
    is_lossy: bool = False
    # Whether it is lossless unless it is given a quality.
    may_be_lossy: bool = False
    can_be_premultiplied: bool = False
    palettes: Palettes = Palettes.NONE
    # Whether a paletted picture is saved as its indices, though the palette is lost.
    keeps_indices: bool = False
    # The fields of `Metadata`. Its colour space counts as "profile" and as "codes".
    holds: tuple[str, ...] = ()
    # The most bytes in each of EXIF, XMP and the comment.
    longest_metadata: int = 2**31
    # The least and the most pixels to the inch. If the least is 1, only whole numbers.
    densities: tuple[float, float] = (0.02, 5e7)
    pages: bool = False
    # The step of an animation's delays, in milliseconds; 0 where it holds no animation.
    tick: float = 0
    # Frames a second, beyond which players slow an animation down.
    fastest: float = float("inf")
    longest_side: int = LONGEST_SIDE

    @property
    def holds_several(self) -> bool:
        return self.pages or self.tick > 0


def _by_pillow(name: str) -> Writer:
    return partial(write_with_pillow, name)


_DEEP = ("uint8", "uint16")
_NUMBERS = (
    *(f"{sign}int{bits}" for bits in (8, 16, 32, 64) for sign in ("u", "")),
    *("float16", "float32", "float64"),
)
_USUAL = ("profile", "density", "exif", "xmp")

# A format that Pillow opens is read only if it has a row here, and a test of its values.
# fmt: off
FORMATS = (
    Format("PNG", (".png", ".apng"), ("PNG",), png.png_raster,
           write=png.write_png, write_animation=animation.write_png, options=png.png_options,
           types=_DEEP, alpha=True, palettes=Palettes.WITH_ALPHA, tick=1e-3,
           holds=(*_USUAL, "codes", "colour_chunks", "text", "loop")),
    Format("JPEG", (".jpg", ".jpeg", ".jpe", ".jfif"), ("JPEG",), write=_by_pillow("JPEG"),
           is_lossy=True, holds=(*_USUAL, "comment"), densities=(1, 65535), longest_side=65500,
           longest_metadata=65400),  # One segment, less room for the tags that we add.
    Format("TIFF", (".tif", ".tiff"), signatures=(b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
           open=tiff.open_tiff, write=tiff_strips.write_tiff,
           types=_NUMBERS, alpha=True, any_bands=True, can_be_premultiplied=True,
           palettes=Palettes.OPAQUE, holds=_USUAL, densities=(1e-9, 4e9), pages=True),
    Format("WebP", (".webp",), ("WEBP",), write=_by_pillow("WEBP"),
           plays=lambda image, _: image.info.get("loop") or 0, write_animation=animation.write_webp,
           options=lambda _: {"lossless": True, "exact": True},
           alpha=True, colours=(3,), may_be_lossy=True, holds=(*_USUAL, "loop"), tick=1,
           longest_side=16383),
    Format("AVIF", (".avif",), ("AVIF",), heif.avif, heif.avif_plays, write=heif.write_avif,
           types=_DEEP, deep_extra="imagecodecs", alpha=True, colours=(3,), is_lossy=True,
           holds=(*_USUAL, "codes"), tick=1, longest_side=32768),
    Format("BMP", (".bmp",), ("BMP",), fixes.bmp, write=_by_pillow("BMP"),
           options=lambda metadata: {"dpi": metadata.density or (0, 0)},  # Pillow would invent one.
           palettes=Palettes.OPAQUE, holds=("density",)),
    Format("TGA", (".tga",), ("TGA",), fixes.tga, write=_by_pillow("TGA"),
           options=lambda _: {"id_section": MARK.encode()},
           alpha=True, palettes=Palettes.OPAQUE, longest_side=65535),
    Format("GIF", (".gif",), ("GIF",), fixes.gif, fixes.gif_plays,
           write=gif.write_gif, write_animation=animation.write_gif,
           alpha=True, palettes=Palettes.WITH_A_CLEAR_ENTRY, holds=("comment", "loop"), tick=10,
           fastest=50, longest_side=65535),
    Format("PPM", (".ppm",), ("PPM",), netpbm.netpbm_raster, write=netpbm.write_netpbm,
           types=_DEEP, colours=(3,)),
    Format("PGM", (".pgm",), write=netpbm.write_netpbm, types=_DEEP, colours=(1,)),
    Format("PNM", (".pnm",), write=netpbm.write_netpbm, types=_DEEP),
    Format("NumPy", (".npy",), signatures=(b"\x93NUMPY",), open=npy.open_npy, write=npy.write_npy,
           types=("bool", *_NUMBERS), alpha=True, any_bands=True, keeps_indices=True),
    Format("Radiance", (".hdr",), signatures=(b"#?RADIANCE", b"#?RGBE"),
           open=radiance.open_radiance, write=radiance.write_radiance,
           types=("float32",), colours=(3,), is_linear=True),
    Format("OpenEXR", (".exr",), signatures=(b"v/1\x01",), open=exr.open_exr, write=exr.write_exr,
           library=exr.library,
           types=("uint32", "float16", "float32"), alpha=True, any_bands=True, is_linear=True),

    Format("DDS", (".dds",), signatures=(b"DDS ",), open=dds.open_dds),
    Format("DIB", (".dib",), ("DIB",), fixes.bmp),
    Format("FITS", (".fits", ".fit"), ("FITS",), fixes.fits),
    Format("HEIC", (".heic", ".heif", ".hif"), ("HEIF",), heif.heic),
    Format("ICO", (".ico", ".cur"), ("ICO", "CUR"), fixes.icon),
    Format("JPEG 2000", (".jp2", ".j2k"), ("JPEG2000",), fixes.jpeg_2000),
    Format("JPEG XL", (".jxl",), signatures=jpeg_xl.SIGNATURES, open=jpeg_xl.open_jpeg_xl),
    Format("McIDAS", (), ("MCIDAS",), fixes.mcidas),
    Format("MPO", (".mpo",), ("MPO",),
           not_frames="further pictures (a preview, a gain map or depth)"),
    Format("PBM and PFM", (".pbm", ".pfm")),  # Pillow calls them PPM, like PGM and PNM.
    Format("PCX", (".pcx", ".dcx"), ("PCX", "DCX")),
    Format("PSD", (".psd",), ("PSD",), fixes.psd, not_frames="layers"),
    Format("QOI", (".qoi",), ("QOI",)),
    Format("SGI", (".sgi",), ("SGI",), fixes.sgi),
    Format("Sun raster", (".ras",), ("SUN",), fixes.sun),
    Format("XBM", (".xbm",), ("XBM",), fixes.xbm),
    Format("XPM", (".xpm",), ("XPM",), fixes.xpm),
    Format("rare formats", (".icns",),
           ("FTEX", "GBR", "ICNS", "IM", "IMT", "MSP", "PIXAR", "SPIDER", "XVThumb")),
)
# fmt: on
WRITTEN = tuple(format for format in FORMATS if format.write)
BY_PILLOW_NAME = {name: format for format in FORMATS for name in format.pillow}


class Unread(NamedTuple):
    """A format that people try to open, and that is refused by name."""

    kind: str
    # A pattern for the start of the file.
    start: bytes
    # Files with these get a notice when a folder is searched.
    extensions: str = ""
    remedy: str = "convert it to PNG first"


# fmt: off
UNREAD = (
    Unread("a camera's raw file", rb"....ftypcrx ",
           ".3fr .arw .cr2 .cr3 .crw .dng .iiq .nef .nrw .orf .pef .raf .raw .rw2 .srw .x3f"),
    Unread("a PDF document", rb"%PDF-", ".pdf"),
    Unread("an SVG drawing", rb"(?!.*<html).*<svg[\s>]", ".svg"),
    Unread("a JPEG XR picture", rb"II\xbc", ".jxr"),
    Unread("a KTX texture", rb"\xabKTX ", ".ktx .ktx2"),
    Unread("a DPX picture", rb"SDPX|XPDS", ".dpx"),
    Unread("a GIMP file", rb"gimp xcf", ".xcf"),
    Unread("a PAM or colour PFM picture", rb"P[7F]\s", ".pam", "convert it to PNG or TIFF first"),
    Unread("a PSB, or a PSD of over 8 bits", rb"8BPS(\x00\x02|.{18}\x00[\x10\x20])", ".psb"),
    Unread("an XPM with named colours", rb"/\* XPM"),
    Unread("an archive, such as .zip, .gz or .npz", rb"PK\x03\x04|\x1f\x8b", "", "unpack it first"),
)
# fmt: on


def format_of(path: Path) -> Format:
    """The format in which a file of this name is written."""
    for candidate in WRITTEN:
        if path.suffix.lower() in candidate.extensions:
            return candidate
    known = ", ".join(candidate.extensions[0] for candidate in WRITTEN)
    cause = f"{path.suffix} files cannot be written" if path.suffix else "it has no extension"
    raise UsageError(printable(f"cannot save {path}: {cause}; end the name in one of {known}"))
