import math

import numpy as np
import pytest

from calc.basics.errors import InputError
from calc.engine import calculate, require_assessable
from calc.project_file import parse_project
from tests.support import example_data, point_source, project, project_data, receiver, turbine


def assess(*turbines, area="MI", period="night", **settings):
    farm = project(turbines=turbines, receivers=[receiver(area=area)], settings=settings)
    return calculate(farm).receivers[0].periods[period]


def only_path(data, period="night"):
    (path,) = [p for p in calculate(parse_project(data)).receivers[0].paths if p.period == period]
    return path


def one_turbine(**settings):
    return project_data(turbines=[turbine()], receivers=[receiver(x=2900)], settings=settings)


def test_the_interim_method_by_hand():
    d = math.hypot(2900, 135)
    spectrum = 106 + 2.1 + np.array([-20.3, -11.9, -7.7, -5.5, -6.0, -8.0, -12.0, -20.0])
    alpha = np.array([0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117])
    path = only_path(one_turbine())
    assert path.bands == pytest.approx(spectrum - 20 * math.log10(d) - 11 - alpha * d / 1000 + 3)
    assert (path.a_gr, path.dc, path.c_met, path.surcharge) == (-3, 0, 0, 2.1)


def test_the_interim_method_ignores_c0_climate_and_ground():
    assert only_path(one_turbine(c0=2, temperature=25, humidity=30, ground_factor=1)) == only_path(
        one_turbine()
    )


def test_the_alternative_method_over_flat_ground():
    path = only_path(one_turbine(turbine_method="alternative", c0=2, uncertainty="none"))
    d = math.hypot(2900, 135)
    assert (path.lwa, path.mean_height, path.c_met) == pytest.approx((106, 72.5, 1))
    assert (path.a_atm, path.a_gr) == pytest.approx((1.9 * d / 1000, 4.8 - 145 / d * (17 + 300 / d)))
    assert path.bands is None


def test_the_general_method_over_hard_ground_is_the_interim_method_less_cmet():
    general = only_path(one_turbine(turbine_method="general", ground_factor=0, c0=2))
    assert general.level == pytest.approx(only_path(one_turbine()).level - 1)


def test_the_general_method_over_porous_ground():
    hard, porous = (only_path(one_turbine(turbine_method="general", ground_factor=g)) for g in (0, 1))
    near, far = 1 - math.exp(-2900 / 50), 1 - math.exp(-2.8e-6 * 2900**2)
    at_receiver = [3.0 * near + 5.7 * math.exp(-2.25) * far, 8.6 * math.exp(-2.25) * near, 0, 0, 0, 0, 0]
    assert np.subtract(hard.bands, porous.bands) == pytest.approx(
        [0, *(3 + a for a in at_receiver)], abs=1e-3
    )


def test_tone_and_impulse_surcharges_add_to_the_level():
    data = one_turbine()
    plain = only_path(data)
    data["turbine_types"][0]["modes"][0] |= {"k_t": 3, "k_i": 2, "k_tn": 4}
    assert (only_path(data).level, only_path(data).k) == pytest.approx((plain.level + 5, 5))


@pytest.mark.parametrize(
    ("area", "weekday", "sunday"), [("WA", 1.93, 3.63), ("WS", 1.93, 3.63), ("KUR", 1.93, 3.63), ("MU", 0, 0)]
)
def test_rest_periods_count_only_in_sensitive_areas(area, weekday, sunday):
    levels = [assess(turbine(), area=area, period=period).total for period in ("night", "weekday", "sunday")]
    assert np.subtract(levels[1:], levels[0]) == pytest.approx([weekday, sunday], abs=0.005)


def test_roles_decide_the_loads():
    alone = assess(turbine()).total
    others = [turbine("B", role="existing"), turbine("C", role="dismantled"), turbine("D", role="ignored")]
    mixed = assess(turbine(), *others)
    assert (mixed.existing, mixed.additional, mixed.total) == pytest.approx(
        (alone, alone, alone + 10 * math.log10(2))
    )
    assert assess(turbine()).existing is None


def test_a_turbine_that_is_off_at_night_has_no_level_and_no_path():
    result = calculate(project(turbines=[turbine(night_mode=None)], receivers=[receiver()]))
    night = result.receivers[0].periods["night"]
    assert (night.total, night.rated, night.verdict, night.in_impact_area) == (None, None, "complies", False)
    assert [path.period for path in result.receivers[0].paths] == ["weekday", "sunday"]
    assert result.sources[0].lwa["night"] is None


@pytest.mark.parametrize(("groups", "factor"), [("mode", 1), ("turbine", 1 / math.sqrt(2))])
def test_propagated_uncertainty_by_group(groups, factor):
    night = assess(turbine(), turbine("W2"), uncertainty="propagated", uncertainty_groups=groups)
    assert night.uncertainty == pytest.approx(1.28 * math.sqrt(2 * (0.5**2 + 1.2**2) + 1) * factor)
    assert night.rated == math.floor(night.total + night.uncertainty + 0.5)


def test_a_faint_turbine_adds_no_uncertainty_to_a_factory():
    content = {"turbines": [turbine(x=-8000)], "sources": [point_source(x=750, lwa=100)]}
    mixed = project(**content, receivers=[receiver()], settings={"uncertainty": "propagated"})
    assert 0 < calculate(mixed).receivers[0].periods["night"].uncertainty < 0.01


def test_a_verdict_that_hangs_on_the_rounding_is_marked():
    data = example_data("stralendorf")
    data["receivers"][15]["limit_night"] = 39
    night = calculate(parse_project(data)).receiver("IO16").periods["night"]
    assert (night.verdict, night.other_rounding_verdict) == ("exceeds", "complies")


@pytest.mark.parametrize(("new_mode", "improves"), [("quiet", True), ("loud", False)])
def test_repowering_must_contribute_less_than_what_it_replaces(new_mode, improves):
    night = assess(turbine(night_mode=new_mode), turbine("alt", role="dismantled"))
    assert night.repowering.improves is improves
    assert night.repowering.dismantled == pytest.approx(assess(turbine()).total)


def test_octaves_that_contradict_their_total_are_noted():
    data = example_data("stralendorf")
    assert calculate(parse_project(data)).notes == []
    data["turbine_types"][0]["modes"][0]["lwa"] = 104
    (note,) = calculate(parse_project(data)).notes
    assert "„BM 0 s“: Die Oktavpegel ergeben 106,0 dB(A), angegeben sind 104,0" in note


@pytest.mark.parametrize(
    "gap", [{"type": None}, {"hub_height": None}, {"needs_mode": True, "night_mode": None}]
)
def test_an_incomplete_turbine_never_counts_as_silent(gap):
    with pytest.raises(InputError, match=r"„W1“.*unvollständig"):
        assess(turbine(**gap))
    assert assess(turbine(role="ignored", **gap), turbine("W2")).total == assess(turbine()).total


def test_a_missing_ground_is_never_sea_level():
    with pytest.raises(InputError, match=r"Immissionsort „IO1“.*ground"):
        calculate(project(turbines=[turbine(ground=400)], receivers=[receiver()]))


@pytest.mark.parametrize("content", [{"turbines": [turbine()]}, {"receivers": [receiver()]}])
def test_half_a_project_cannot_be_assessed(content):
    with pytest.raises(InputError, match="Das Projekt hat kein"):
        require_assessable(project(**content))
