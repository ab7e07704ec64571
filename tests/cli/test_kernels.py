import json

from tests.cli.running import zoomlab
from tests.reference import NAMES, WINDOWS
from zoomlab.filters.options import OPTIONS
from zoomlab.filters.registry import KERNELS, builtin
from zoomlab.filters.text import parse_filter

OWN = ["b", "c", "radius", "window", "beta", "lobes", "bias", "mips", "samples"]


def test_the_list_has_a_row_for_every_name_and_option():
    result = zoomlab("kernels")
    assert (result.status, result.err) == (0, "")
    rows = [line.split()[0] for line in result.out.splitlines() if line.startswith(" ")]
    assert rows == [*KERNELS, *(option.name for option in OPTIONS), "times", *OWN]


def test_json_gives_names_and_defaults_that_parse():
    records = json.loads(zoomlab("kernels", "--json").out)
    assert {record["name"] for record in records} >= {*NAMES, "opencv-cubic"}
    for record in records:
        settings = ",".join(f"{option}={value}" for option, value in record["options"].items())
        for name in (record["name"], *record["aliases"]):
            assert parse_filter(f"{name}:{settings}") == builtin(record["name"])


def test_json_declares_each_parameter_with_its_range_and_help():
    records = {record["name"]: record for record in json.loads(zoomlab("kernels", "--json").out)}
    lobes, window = records["jinc"]["parameters"][:2]
    assert (lobes["name"], lobes["low"], lobes["high"], lobes["default"]) == ("lobes", 1, 8, 3)
    assert (window["values"], window["default"]) == (list(WINDOWS), "jinc")
    assert all(p["help"] for record in records.values() for p in record["parameters"])
