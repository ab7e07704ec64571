import json

from tests.cli.running import zoomlab
from tests.reference import NAMES
from zoomlab.filters.options import OPTION_VALUES
from zoomlab.filters.registry import KERNELS, builtin
from zoomlab.filters.text import parse_filter


def test_the_list_has_a_row_for_every_name_and_option():
    result = zoomlab("kernels")
    assert (result.status, result.err) == (0, "")
    rows = [line.split()[0] for line in result.out.splitlines() if line.startswith(" ")]
    assert rows == [*KERNELS, *OPTION_VALUES]


def test_json_gives_names_and_defaults_that_parse():
    records = json.loads(zoomlab("kernels", "--json").out)
    assert {record["name"] for record in records} >= {*NAMES, "opencv-cubic"}
    for record in records:
        settings = ",".join(f"{option}={value}" for option, value in record["options"].items())
        for name in (record["name"], *record["aliases"]):
            assert parse_filter(f"{name}:{settings}") == builtin(record["name"])
