"""What the user says of a file's colours, which overrules its tags."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..core.colour_space import ColourSpace
from ..core.values import BadValue

# fmt: off
# For each field: its values, and their code points in ITU-T H.273. The names are FFmpeg's, and the
# usual short ones. Saved frames hold them, so none may go.
CODES = {
    "matrix": {
        "bt709": 1, "bt601": 6, "bt2020": 9, "rgb": 0, "gbr": 0, "fcc": 4, "bt470bg": 5,
        "smpte170m": 6, "smpte240m": 7, "ycgco": 8, "bt2020nc": 9, "bt2020ncl": 9,
    },
    "range": {"limited": 0, "full": 1, "tv": 0, "pc": 1, "mpeg": 0, "jpeg": 1},
    "primaries": {
        "bt709": 1, "p3": 12, "bt2020": 9, "srgb": 1, "bt470m": 4, "bt470bg": 5, "smpte170m": 6,
        "bt601": 6, "smpte240m": 7, "film": 8, "smpte428": 10, "smpte431": 11, "dci-p3": 11,
        "smpte432": 12, "display-p3": 12, "ebu3213": 22, "jedec-p22": 22,
    },
    "transfer": {
        "srgb": 13, "bt709": 1, "linear": 8, "pq": 16, "hlg": 18, "bt1886": 1, "gamma22": 4,
        "bt470m": 4, "gamma28": 5, "bt470bg": 5, "smpte170m": 6, "bt601": 6, "smpte240m": 7,
        "iec61966-2-4": 11, "bt1361e": 12, "iec61966-2-1": 13, "bt2020-10": 14, "bt2020-12": 15,
        "smpte2084": 16, "smpte428": 17, "arib-std-b67": 18,
    },
}
# fmt: on
HELP = {
    "matrix": "overrule the file's tag: bt709, bt601, bt2020, or any of FFmpeg's names",
    "range": "overrule the file's tag: limited or full",
    "primaries": "overrule the file's tag or profile: bt709, p3, bt2020, or FFmpeg's names",
    "transfer": "overrule the file's tag or profile: srgb, linear, pq, hlg, or FFmpeg's names",
    "no_deinterlace": "leave interlaced video as it is",
}


class Overrides(NamedTuple):
    """A tag has one of its names in CODES, or None to believe the file."""

    matrix: str | None = None
    range: str | None = None
    primaries: str | None = None
    transfer: str | None = None
    no_deinterlace: bool = False

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Overrides":
        """From values that have been checked. Other keys are ignored."""
        return cls(**{field: values[field] for field in cls._fields if field in values})

    @property
    def given(self) -> dict[str, str | bool]:
        return {field: value for field, value in self._asdict().items() if value}

    @property
    def matrix_code(self) -> int | None:
        return CODES["matrix"].get(self.matrix or "")

    @property
    def is_full_range(self) -> bool | None:
        return bool(CODES["range"][self.range]) if self.range else None

    @property
    def has_coding(self) -> bool:
        return bool(self.matrix or self.range)

    def colour(self, tagged: ColourSpace) -> ColourSpace:
        """Either the primaries or the transfer curve sets a profile aside."""
        if not (self.primaries or self.transfer):
            return tagged
        return tagged._replace(
            primaries=CODES["primaries"].get(self.primaries or "", tagged.primaries),
            transfer=CODES["transfer"].get(self.transfer or "", tagged.transfer),
            profile=None,
        )


AS_TAGGED = Overrides()


def flag_of(field: str) -> str:
    return "--" + field.replace("_", "-")


def parse_override(field: str, text: str) -> str:
    """The name as CODES has it. Capitals, dots and hyphens do not matter: BT.709 is bt709."""
    plain = str.maketrans("", "", ".-_ ")
    for name in CODES[field]:
        if name.translate(plain) == text.lower().translate(plain):
            return name
    raise BadValue(f"has no {text!r}; choose from {', '.join(CODES[field])}")
