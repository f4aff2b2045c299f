from calc.engine import calculate
from tests.conformance.deviations import deviations
from tests.support import example, expected


def test_every_printed_figure_is_reproduced():
    found = deviations(calculate(example("rieden")), expected("rieden"))
    assert len(found) == 4 * 2 + 31 + 43 * 2
    assert [deviation for deviation in found if not deviation.holds] == []
