import pytest

from calc import assessment
from calc.basics.errors import InputError
from calc.project import Receiver, Settings


@pytest.mark.parametrize(
    ("level", "once", "twice"), [(40.44, 40, 40), (40.45, 40, 41), (40.46, 40, 41), (40.5, 41, 41)]
)
def test_the_two_roundings(level, once, twice):
    assert (assessment.rate(level, "once"), assessment.rate(level, "twice")) == (once, twice)


@pytest.mark.parametrize(
    ("total", "additional", "has_existing", "verdict"),
    [
        (None, None, False, "complies"),
        (45, 45, False, "complies"),
        (45, 30, True, "complies"),
        (50, 39, True, "irrelevant"),
        (46, 39, True, "irrelevant"),
        (50, None, True, "irrelevant"),
        (46, 40, True, "tolerated"),
        (46, 45, True, "tolerated"),
        (46, 46, True, "exceeds"),
        (46, 46, False, "exceeds"),
        (47, 40, True, "exceeds"),
    ],
)
def test_verdicts_at_a_limit_of_45(total, additional, has_existing, verdict):
    assert assessment.verdict(total, additional, has_existing, 45) == verdict


@pytest.mark.parametrize(
    ("additional", "threshold", "inside"),
    [(30.04, 10, False), (30.05, 10, True), (25.1, 15, True), (None, 10, False)],
)
def test_impact_area_at_a_limit_of_40(additional, threshold, inside):
    assert assessment.in_impact_area(additional, 40, threshold) is inside


def limits(area, basis="ta_laerm", **fields):
    receiver = Receiver(id="IO", x=0, y=0, area=area, **fields)
    settings = Settings(limit_basis=basis)
    return [assessment.receiver_limit(receiver, period, settings) for period in ("sunday", "night")]


def test_limits_follow_the_area_the_basis_and_the_receiver():
    assert limits("MU") == [63, 45]
    assert limits("KUR") == [45, 35]
    assert limits("WA", limit_night=42.5) == [55, 42.5]
    assert limits("WR", "rare_event") == [70, 55]
    assert limits("GI", "rare_event") == [70, 70]
    assert limits("MK", "din_18005") == [65, 50]


def test_an_area_without_a_din_18005_value_needs_its_own():
    with pytest.raises(InputError, match=r"IO.*DIN 18005.*limit_day"):
        limits("AB", "din_18005")
