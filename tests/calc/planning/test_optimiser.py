import itertools
import math
import random

import pytest

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.planning.optimiser import optimise
from calc.planning.options import Options
from calc.planning.plan import with_night_modes
from calc.planning.yields import mean_power
from calc.project import WindDistribution
from calc.project_file import parse_project
from tests.support import example, example_data, point_source, project, project_data, receiver, turbine


def nights(farm):
    return {r.id: r.periods["night"] for r in calculate(farm, paths=False).receivers}


def accepted(farm, options):
    """By the ordinary verdicts alone."""
    for name, night in nights(farm).items():
        for verdict in (night.verdict, night.other_rounding_verdict):
            tolerated = name in options.allowance and night.existing is not None
            tolerated &= (night.total or 0) + night.uncertainty < night.limit + 1.45
            tolerated &= (night.additional or 0) + night.additional_uncertainty < night.limit + 0.45
            if not (
                verdict == "complies"
                or tolerated
                or (verdict == "irrelevant" and name in options.irrelevance)
            ):
                return False
    return True


@pytest.mark.parametrize(("allow_shutdown", "power"), [(False, 42_000), (True, 52_700)])
def test_stralendorf_beats_its_published_plan(allow_shutdown, power):
    farm, options = example("stralendorf"), Options(allow_shutdown=allow_shutdown)
    plan = optimise(farm, options, gains=False)
    assert (plan.status, plan.value_before, plan.value, plan.bound) == ("optimal", 31_400, power, power)
    assert accepted(plan.applied_to(farm), options)
    assert plan.objective == "rated_power" and "grober Ersatz" in plan.objective_note


def random_farm(seed):
    draw = random.Random(seed)
    modes = [
        {"id": f"M{n}", "lwa": 106 - 3 * n + draw.random(), "power": 4000 - 900 * n + draw.randrange(600)}
        | {"sigma_p": draw.uniform(0, 2.5)}
        for n in range(3)
    ]
    spot = lambda: {"x": draw.uniform(-400, 400), "y": draw.uniform(-400, 400)}  # noqa: E731
    turbines = [turbine(f"W{n}", **spot(), day_mode="M0", night_mode="M0") for n in range(4)]
    turbines[3]["role"] = "existing"
    settings = {
        "uncertainty": ["emission", "propagated"][seed % 2],
        "uncertainty_groups": draw.choice(["mode", "turbine"]),
        "turbine_method": draw.choice(["interim", "alternative"]),
    }
    places = [receiver(f"IO{n}", 1000 * math.cos(2 * n), 1000 * math.sin(2 * n)) for n in range(3)]
    content = {"turbine_types": [{"id": "T", "modes": modes}], "turbines": turbines, "settings": settings}
    loudest = nights(project(**content, receivers=places))
    for place in places:
        place["limit_night"] = loudest[place["id"]].rated - draw.randrange(1, 6)
    ids = [place["id"] for place in places]
    rules = {
        "allowance": draw.sample(ids, draw.randrange(3)),
        "irrelevance": draw.sample(ids, draw.randrange(4)),
    }
    return project(**content, receivers=places), Options(allow_shutdown=draw.random() < 0.6, **rules)


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_brute_force(seed):
    farm, options = random_farm(seed)
    power = {mode.id: mode.power for mode in farm.turbine_types[0].modes} | (
        {None: 0} if options.allow_shutdown else {}
    )
    plans = sorted(itertools.product(power, repeat=3), key=lambda modes: -sum(map(power.get, modes)))
    allowed = (
        m for m in plans if accepted(with_night_modes(farm, {f"W{n}": m[n] for n in range(3)}), options)
    )
    best = next(allowed, None)
    plan = optimise(farm, options, gains=False)
    assert (plan.status, plan.value) == (
        ("optimal", sum(map(power.get, best))) if best else ("infeasible", None)
    )
    assert bool(plan.blockers) == (best is None)


def test_locks_exclusions_and_a_reserve_are_kept():
    farm = example("stralendorf")
    options = Options(locked=["W3"], excluded_modes=[("E-138", "BM II s")], reserve=0.5, allow_shutdown=True)
    plan = optimise(farm, options, gains=False)
    assert plan.turbines[2].after == "BM 0 s" and plan.turbines[2].locked
    assert "BM II s" not in {t.after for t in plan.turbines}
    assert max(night.total - night.limit for night in nights(plan.applied_to(farm)).values()) < 0.45 - 0.5


def optimum_with_one_more_decibel(receivers):
    data = example_data("stralendorf")
    for place in data["receivers"]:
        if place["id"] in receivers:
            place["limit_night"] = 41 if place["area"] == "WA" else 46
    return optimise(parse_project(data), gains=False).value


def test_the_gain_of_one_decibel_is_the_optimum_at_a_higher_limit():
    plan = optimise(example("stralendorf"))
    binding = [r.id for r in plan.receivers if r.binds]
    assert binding == ["IO1", "IO2"] and all(r.gain == 0 and r.gain_proven for r in plan.receivers)
    assert optimum_with_one_more_decibel(binding) == plan.value + plan.joint_gain > plan.value


def test_a_single_binding_receiver_has_a_gain_of_its_own():
    plan = optimise(project(turbines=[turbine()], receivers=[receiver(x=410), receiver("IO2", x=3000)]))
    assert [(r.binds, r.gain) for r in plan.receivers] == [(True, 2000), (False, 0)]


def test_the_receiver_that_prevents_every_plan_is_named():
    farm = example("gebhardshain")
    plan = optimise(farm)
    assert (plan.status, plan.blockers) == ("infeasible", ["A"]) and ": A." in plan.message
    tolerated = optimise(farm, Options(allowance=["A"]))
    assert nights(tolerated.applied_to(farm))["A"].verdict == "tolerated"


def test_receivers_that_conflict_only_together_are_both_named():
    low, high = [110, 60, 60, 60, 60, 60, 60, 60], [60, 60, 60, 60, 60, 118, 60, 60]
    modes = [
        {"id": "loud", "lwa": 110, "octaves": low, "power": 1},
        {"id": "high", "lwa": 118, "octaves": high, "power": 1},
    ]
    places = [
        receiver("nah", 300, limit_night=54),
        receiver("fern", 4000, limit_night=25),
        receiver("frei", -9000),
    ]
    plan = optimise(
        project(turbine_types=[{"id": "T", "modes": modes}], turbines=[turbine()], receivers=places)
    )
    assert plan.blockers == ["nah", "fern"] and "zugleich" in plan.message


def test_commercial_load_takes_its_share():
    content = {"turbines": [turbine()], "receivers": [receiver(x=550)]}
    factory = point_source(x=600, lwa=86.5, role="existing")
    assert optimise(project(**content)).turbines[0].after == "loud"
    assert optimise(project(**content, sources=[factory])).turbines[0].after == "quiet"


def test_building_land_is_protected_wherever_its_loudest_point_moves():
    land = [[-1200, 420], [1200, 420], [1200, 500], [-1200, 500]]
    farm = project(
        turbines=[turbine(x=-1000, y=20), turbine("W2", x=1000)],
        receivers=[receiver(polygon=land, limit_night=42)],
    )
    plan = optimise(farm)
    assert [t.after for t in plan.turbines] == ["quiet", "quiet"]


def test_out_of_time_gives_an_acceptable_plan_and_its_gap():
    farm = example("stralendorf")
    plan = optimise(farm, Options(time_limit=1e-9), gains=False)
    assert plan.status == "time_limit" and plan.value <= 42_000 < plan.bound
    assert accepted(plan.applied_to(farm), Options()) and "Lücke" in plan.message


def test_yield_can_prefer_the_mode_of_lower_rated_power():
    data = project_data(
        turbines=[turbine()], receivers=[receiver(x=2000)], wind={"weibull_a": 7, "weibull_k": 2}
    )
    loud, quiet = data["turbine_types"][0]["modes"]
    loud["power_curve"] = [[10, 0], [16, 4000]]
    assert "„quiet“" in optimise(parse_project(data)).objective_note
    quiet["power_curve"] = [[3, 0], [8, 2000]]
    plan = optimise(parse_project(data))
    assert (plan.objective, plan.unit, plan.turbines[0].after) == ("yield", "MWh/a", "quiet")


def test_mean_power_of_a_linear_curve_follows_the_mean_wind_at_the_hub():
    wind = WindDistribution(weibull_a=6, weibull_k=2, height=100, shear=0.25)
    mean_speed = 6 * 1.6**0.25 * math.gamma(1.5)
    assert mean_power([(0, 0), (50, 5000)], wind, 160) == pytest.approx(100 * mean_speed, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"locked": ["W9"]}, "„W9“"),
        ({"allowance": ["IO9"]}, "„IO9“"),
        ({"locked": ["W1"]}, "frei wählbar"),
        ({"excluded_modes": [("T", "loud"), ("T", "quiet")]}, "„W1“: Alle Modi"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        optimise(project(turbines=[turbine()], receivers=[receiver()]), Options(**options))


def test_a_mode_without_power_is_not_taken_for_worthless():
    data = project_data(turbines=[turbine()], receivers=[receiver()])
    del data["turbine_types"][0]["modes"][1]["power"]
    with pytest.raises(InputError, match="„quiet“ hat keine Leistung"):
        optimise(parse_project(data))
