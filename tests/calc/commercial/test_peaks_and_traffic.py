import math

import pytest
from pytest import approx

from calc.assessment.traffic import round_up
from calc.engine import calculate
from tests.commercial import box, building, source
from tests.support import project, receiver

BY_NIGHT = {"kind": "power", "lwa": 60}


def periods(sources, area="WA", settings=None, **content):
    receivers = [receiver(x=100, y=0, area=area)]
    result = calculate(project(sources=sources, receivers=receivers, settings=settings or {}, **content))
    return result.receivers[0].periods


def test_a_peak_is_the_steady_level_of_its_power_without_time_surcharges_or_cmet():
    steady = periods([source(day={"kind": "power", "lwa": 110})], "MI")["weekday"].total
    brief = source(day={"kind": "power", "lwa": 70, "hours": 0.1}, lwa_max=110, k_i=6)
    peak = periods([brief], settings={"c0": 3})["weekday"].peak
    assert (peak.level, peak.distance, peak.source) == (approx(steady), approx(100), "Q1")


@pytest.mark.parametrize(("kind", "points"), [("line", [[60, -50], [60, 80]]), ("area", box(0, -30, 60, 50))])
def test_a_peak_comes_from_the_nearest_point_in_the_open(kind, points):
    nearest = periods([source(points=[[60, 0]], lwa_max=100)])["weekday"].peak
    peak = periods([source(kind, points, lwa_max=100)])["weekday"].peak
    assert peak.level == approx(nearest.level, abs=0.02)
    assert math.dist((peak.x, peak.y), (60, 0)) < 1


def test_the_worst_point_is_not_the_nearest_where_that_is_screened():
    route = source("line", [[60, -10], [60, 80]], lwa_max=100)
    peak = periods([route], buildings=[building(footprint=box(70, -30, 80, 10))])["weekday"].peak
    assert peak.y > 15


def test_only_sources_that_run_in_the_period_and_count_have_peaks():
    sources = [
        source(lwa_max=120, sunday=None),
        source(id="Q2", lwa_max=100, sunday=None, night=BY_NIGHT),
        source(id="Q3", lwa_max=130, role="dismantled", night=BY_NIGHT),
    ]
    found = {name: period.peak and period.peak.source for name, period in periods(sources).items()}
    assert found == {"weekday": "Q1", "sunday": None, "night": "Q2"}


@pytest.mark.parametrize(
    ("basis", "area", "day", "night"),
    [
        ("ta_laerm", "WA", 85, 60),
        ("rare_event", "WA", 90, 65),
        ("rare_event", "GE", 95, 70),
        ("rare_event", "GI", 100, 90),
        ("din_18005", "MK", 90, 65),
    ],
)
def test_peak_limits(basis, area, day, night):
    found = periods([source(lwa_max=118, night=BY_NIGHT)], area, {"limit_basis": basis})
    assert (found["weekday"].peak.limit, found["night"].peak.limit) == (day, night)
    assert found["night"].peak.rated == 66
    assert (found["weekday"].peak.complies, found["night"].peak.complies) == (True, night >= 66)


def traffic(area="WA", y=15, settings=None, **road):
    road = {"id": "K1", "line": [[-300, 0], [300, 0]], **road}
    content = {"sources": [source(points=[[0, -100]])], "receivers": [receiver(x=0, y=y, area=area)]}
    return calculate(project(public_roads=[road], settings=settings or {}, **content)).receivers[0].traffic


def test_a_straight_road_comes_close_to_the_rls_19_propagation():
    energy = 0
    for metre in range(-300, 300):
        s = math.hypot(metre + 0.5, 25, 4.5)
        ground = max(0, 4.8 - 2.75 / s * (34 + 600 / s))
        energy += 10 ** ((69.72 - 10 * math.log10(2 * math.pi * s**2) - s / 200 - ground) / 10)
    level = traffic(y=25, speed=30, site_day={"cars": 100}).day.site
    assert level == approx(10 * math.log10(energy), abs=0.3)


def test_the_projects_ground_method_and_cmet_leave_the_traffic_alone():
    flows = {"y": 200, "site_day": {"cars": 100}}
    other = traffic(settings={"source_method": "general", "c0": 3}, **flows)
    assert other.day.site == approx(traffic(**flows).day.site)


@pytest.mark.parametrize(
    ("road", "conditions"),
    [
        ({"other_day": {"cars": 300}, "site_day": {"cars": 300}}, (True, True, True)),
        ({"other_day": {"cars": 500}, "site_day": {"cars": 310}}, (True, True, True)),
        ({"other_day": {"cars": 500}, "site_day": {"cars": 290}}, (False, True, True)),
        ({"other_day": {"cars": 300}, "site_day": {"cars": 300}, "mixed": True}, (True, False, True)),
        ({"other_day": {"cars": 10}, "site_day": {"cars": 10}}, (True, True, False)),
        ({"site_day": {"cars": 600}}, (True, True, True)),
    ],
)
def test_measures_need_all_three_conditions(road, conditions):
    result = traffic(**road)
    assert (result.day.adds_3_db, result.day.unmixed, result.day.exceeds_limit) == conditions
    assert (result.measures_required, result.night) == (all(conditions), None)


def test_the_night_has_its_own_traffic_and_limit():
    result = traffic("MI", other_night={"cars": 100}, site_night={"cars": 100}, correction=2)
    assert (result.night.limit, result.night.increase) == (54, approx(3.01, abs=0.005))
    assert result.night.site == approx(traffic(site_day={"cars": 100}).day.site + 2)


def test_the_rule_does_not_apply_in_commercial_areas_or_beyond_500_m():
    assert traffic("GE", site_day={"cars": 900}) is None
    assert traffic(y=465, line=[[-300, 450], [300, 450]], site_day={"cars": 900}).day is None
    leaving = traffic(y=900, line=[[10, 0], [10, 1000]], site_day={"cars": 900}, other_day={"cars": 900})
    assert leaving.day.increase < 0.1


@pytest.mark.parametrize(("level", "rated"), [(59.0, 59), (59.04, 59), (59.05, 60), (2.1, 3)])
def test_levels_are_rounded_up(level, rated):
    assert round_up(level) == rated
