import pytest

from calc.engine import calculate
from calc.project_file import parse_project
from tests.conformance.deviations import deviations
from tests.support import example, example_data, expected


@pytest.mark.parametrize(
    ("case", "figures"), [("stralendorf", 18 * 4 + 342 * 7), ("gebhardshain", 10 * 5 + 70 * 8)]
)
def test_every_printed_figure_is_reproduced(case, figures):
    found = deviations(calculate(example(case)), expected(case))
    assert len(found) == figures
    assert [deviation for deviation in found if not deviation.holds] == []


@pytest.mark.parametrize(
    ("crs", "rounding", "rated"),
    [("EPSG:25833", "twice", 40), ("EPSG:25833", "once", 39), (None, "twice", 39)],
)
def test_io16_rates_40_only_with_ground_distances_and_two_roundings(crs, rounding, rated):
    data = example_data("stralendorf") | {"crs": crs}
    data["settings"]["rounding"] = rounding
    assert calculate(parse_project(data)).receiver("IO16").periods["night"].rated == rated
