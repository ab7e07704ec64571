"""Which metadata goes into a resized copy.

Only what is known to be harmless is copied, unless the user asks for the private part too.
Previews, and whatever points at pixels or at other parts of the file, are never copied.

EXIF, XMP and PNG text share these rules, which go by a field's name without its prefix.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from PIL.ExifTags import IFD, TAGS

from .metadata import NO_DATA_TAG, Metadata, Tags

if TYPE_CHECKING:
    from xml.dom.minidom import Element

_CREDITS = """
    Artist Author XPAuthor Creator Credit Copyright Rights Marked WebStatement UsageTerms License
    AttributionName AttributionURL MorePermissions Publisher Disclaimer DigitalSourceType
"""
_CAPTIONS = """
    Title XPTitle Headline Description ImageDescription XPSubject Comment XPComment Warning
    AltTextAccessibility ExtDescrAccessibility DocumentName PageName PageNumber Rating
    RatingPercent Label
"""
_DATES = """
    Date DateTime DateTimeOriginal DateTimeDigitized CreateDate ModifyDate DateCreated CreationTime
    SubsecTime SubsecTimeOriginal SubsecTimeDigitized OffsetTime OffsetTimeOriginal
    OffsetTimeDigitized
"""
# The kind of camera and its settings, which many cameras share.
_CAMERA = """
    Make Model Lens LensMake LensModel LensInfo LensSpecification ExposureTime FNumber
    ExposureProgram ExposureMode ExposureBiasValue ExposureIndex ISOSpeedRatings ISOSpeed
    PhotographicSensitivity SensitivityType RecommendedExposureIndex StandardOutputSensitivity
    ShutterSpeedValue ApertureValue MaxApertureValue BrightnessValue SubjectDistance
    SubjectDistanceRange MeteringMode LightSource Flash FocalLength FocalLengthIn35mmFilm
    DigitalZoomRatio WhiteBalance SceneCaptureType SceneType SensingMethod FileSource
    CustomRendered GainControl Contrast Saturation Sharpness CompositeImage ExifVersion
    FlashPixVersion ExifImageWidth ExifImageHeight
"""
# What the stored values mean.
_VALUES = """
    ColorSpace Gamma WhitePoint PrimaryChromaticities TransferFunction InteropIndex InteropVersion
    NoData
"""
_CREDIT_NAMES = frozenset(_CREDITS.lower().split())
_PUBLIC_NAMES = frozenset(f"{_CAPTIONS}{_DATES}{_CAMERA}{_VALUES}".lower().split())
# The parts that a public XMP field may have: lists, and the record of the flash.
_PUBLIC_PARTS = re.compile(
    r"(.*:)?(Alt|Seq|Bag|li|Description|Fired|Return|Mode|Function|RedEye.*)"
)

# Of video: what a track cannot do without, what names the work, and what only fits the old file.
_TRACK_TAGS = ("language", "filename", "mimetype")
_WORK_TAGS = ("name", "album", "genre", "show", "synopsis", "composer", "creationdate")
_CONTAINER_TAGS = re.compile(
    r"(major|minor|compatible|handler|vendor|alpha|number|_statistics)_|encode|duration|bps|timecode"
)

_PREVIEWS = "previews"
_GEOMETRY = "regions and other geometry"
_POINTERS = "XMP that points to a video, a gain map or depth"
# Each pattern is searched in a field's full name, and the first that matches counts.
_NEVER_COPIED = {
    _PREVIEWS: r"thumbnail|preview|gimage|^raw profile type|imageresources",
    _POINTERS: r"motionphoto|microvideo|container|hdrgm|gainmap|gdepth|gaudio|hasextendedxmp",
    _GEOMETRY: r"region|^mwg-rs|subject(area|location)|focalplane|gpano|^crs:|crop|^zoomlab:"
    r"|^[xy]position|calibrated|dewarp",
    # These describe only the old file, and go without a notice.
    "": r"(^|:)(orientation|software|creatortool|metadatadate|format|iccprofile|colormode"
    r"|pixel[xy]dimension|(related)?image(width|length|height)|[xy]resolution|resolutionunit"
    r"|componentsconfiguration|compressedbitsperpixel|bitspersample|compression|ycbcr.*"
    r"|photometricinterpretation|samplesperpixel|.*digest|padding|offsetschema)$|^date:",
}
_PLACE, _SERIALS = "the place", "serial numbers"
_PRIVATE = {
    _PLACE: r"gps|city|state|country|locat|latitude|longitude|altitude",
    _SERIALS: r"serial|uniqueid",
    "people's names": r"owner|person|people|contact",
    "keywords": r"keywords|subject$|tagslist",
    "maker notes": r"makernote",
    "other metadata that may be private": r"",
}
# A JPEG or a PNG file, as it is or in Base64.
_EMBEDDED_PICTURE = re.compile(rb"\xff\xd8\xff|\x89PNG|/9j/|iVBORw0KGgo")
# What cameras and apps write into a caption or a comment.
_PRIVATE_TEXT = {
    _PLACE: rb"(?i)\b(gps|latitude|longitude)|\d\.\d{4,}[,;/ ]*[-+ ]\d{1,3}\.\d{4}",
    _SERIALS: rb"(?i)\bserial ?(n|#|:|=)|\bs/n\b",
}
_XPACKET = '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>{}<?xpacket end="w"?>'
_TAG_NAMES = {**TAGS, 1: "InteropIndex", 2: "InteropVersion", NO_DATA_TAG: "NoData"}


class Keep(Enum):
    """How much descriptive metadata a copy gets."""

    NOTHING = auto()
    PUBLIC = auto()
    PRIVATE = auto()


def for_copy(metadata: Metadata, keep: Keep = Keep.PUBLIC) -> tuple[Metadata, list[str]]:
    """The metadata that a resized copy gets, and one notice of what it does not."""
    if keep is Keep.NOTHING:
        return metadata.stripped(), []
    sieve = _Sieve(keep is Keep.PRIVATE)
    comment = metadata.comment
    kept = replace(
        metadata,
        exif=sieve.exif(metadata.exif),
        xmp=sieve.xmp(metadata.xmp) if metadata.xmp else None,
        text={key: text for key, text in metadata.text.items() if sieve.keeps(key, text)},
        comment=comment if comment and sieve.keeps("Comment", comment) else None,
    )
    return kept, _notice_of(sieve)


def tags_for_copy(
    groups: Iterable[Mapping[str, str]], keep: Keep
) -> tuple[list[dict[str, str]], list[str]]:
    """Like `for_copy`, for the tags of a video and of its tracks, by FFmpeg's names."""
    sieve = _Sieve(keep is Keep.PRIVATE)

    def keeps(name: str, text: str) -> bool:
        if name in _TRACK_TAGS or keep is Keep.NOTHING or _CONTAINER_TAGS.match(name):
            return name in _TRACK_TAGS
        short = name.rpartition(".")[2].replace("_", "")
        return sieve.keeps("title" if short in _WORK_TAGS else short, text)

    kept = [{k: v for k, v in tags.items() if keeps(k.lower(), v)} for tags in groups]
    return kept, _notice_of(sieve)


def _notice_of(sieve: "_Sieve") -> list[str]:
    private = ", ".join(kind for kind in _PRIVATE if kind in sieve.left_out)
    parts = [f"{private} (--keep-private keeps them)"] if private else []
    parts += sorted(sieve.left_out - _PRIVATE.keys() - {""})
    return [f"left out: {'; '.join(parts)}"] if parts else []


class _Sieve:
    def __init__(self, keep_private: bool) -> None:
        self._keep_private = keep_private
        # The kinds of what was not kept.
        self.left_out: set[str] = set()

    def keeps(self, name: str, value: object, *, is_plain: bool = True) -> bool:
        """A field that `is_plain` has no parts with names of their own."""
        name, short = name.lower(), name.rpartition(":")[2].replace(" ", "").lower()
        data = value if isinstance(value, bytes) else str(value).encode(errors="replace")
        is_credit, is_public = short in _CREDIT_NAMES, short in _PUBLIC_NAMES
        kind = next((k for k, names in _NEVER_COPIED.items() if re.search(names, name)), None)
        if kind is None and _EMBEDDED_PICTURE.search(data):
            kind = _PREVIEWS
        if kind is None and not self._keep_private:
            if not (is_plain and (is_credit or is_public)):
                kind = next(k for k, names in _PRIVATE.items() if re.search(names, name))
            elif is_public and isinstance(value, str | bytes):
                text = data.replace(b"\0", b"")  # Windows writes UTF-16.
                kind = next(
                    (k for k, words in _PRIVATE_TEXT.items() if re.search(words, text)), None
                )
        if kind is not None:
            self.left_out.add(kind)
        return kind is None

    def exif(self, tags: Tags) -> dict[int, Any]:
        kept = {}
        for tag, value in tags.items():
            if tag in (IFD.Exif, IFD.Interop) and isinstance(value, dict):
                if directory := self.exif(value):
                    kept[tag] = directory
            elif self.keeps(_TAG_NAMES.get(tag, "unknown"), value):
                kept[tag] = value
        return kept

    def xmp(self, packet: bytes) -> bytes | None:
        from xml.dom import expatbuilder
        from xml.parsers.expat import ExpatError

        with suppress(ExpatError, LookupError, RecursionError, ValueError):
            # Without namespaces, since many writers leave a prefix undeclared.
            document = expatbuilder.parseString(packet.strip(b"\0 \r\n"), namespaces=False)
            if (root := document.documentElement) and not document.doctype:
                has_fields = self._sift(root)
                _drop_unused_namespaces(root)
                wrapped = _XPACKET if b"<?xpacket" in packet else "{}"
                return wrapped.format(root.toxml()).encode() if has_fields else None
        self.left_out.add("damaged XMP")
        return None

    def _sift(self, holder: "Element") -> bool:
        """Remove fields from an element that only holds others. Returns whether any remain."""
        from xml.dom.minidom import Element

        has_fields = False
        for name, value in list(holder.attributes.items()):
            if name.startswith("xmlns"):
                continue
            if name.endswith((":about", ":xmptk")):  # The old file's identity, and its writer.
                holder.setAttribute(name, "")
            elif self.keeps(name, value):
                has_fields = True
            else:
                holder.removeAttribute(name)
        for child in list(holder.childNodes):
            if not isinstance(child, Element):
                is_kept = False
            elif child.tagName.endswith(":RDF") or (
                child.tagName.endswith(":Description")
                and not holder.tagName.endswith("Description")
            ):
                is_kept = self._sift(child)
            else:
                parts = [name for name in _names_in(child) if name != child.tagName]
                is_plain = all(
                    _PUBLIC_PARTS.fullmatch(n) or n.startswith(("xml", "rdf:")) for n in parts
                )
                is_kept = self.keeps(child.tagName, child.toxml(), is_plain=is_plain)
            has_fields |= is_kept
            if not is_kept:
                holder.removeChild(child)
        return has_fields


def _names_in(element: "Element") -> Iterator[str]:
    """Of the element, of all those inside it, and of their attributes."""
    for each in (element, *element.getElementsByTagName("*")):
        yield from (each.tagName, *each.attributes.keys())


def _drop_unused_namespaces(root: "Element") -> None:
    """Some programs take a mere declaration to mean that the file has a video or a gain map."""
    used = {name.partition(":")[0] for name in _names_in(root)}
    for element in (root, *root.getElementsByTagName("*")):
        for name in list(element.attributes.keys()):
            if name.startswith("xmlns:") and name.removeprefix("xmlns:") not in used:
                element.removeAttribute(name)
