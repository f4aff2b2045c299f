import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.basics.levels import energy_sum
from calc.engine import calculate
from tests.support import project, receiver, turbine

grounds = st.floats(0, 80)
turbine_fields = st.fixed_dictionaries(
    {
        "x": st.floats(-3000, -50),
        "y": st.floats(-3000, 3000),
        "ground": grounds,
        "hub_height": st.floats(60, 200),
        "role": st.sampled_from(["planned", "existing"]),
        "night_mode": st.sampled_from(["loud", "quiet", None]),
    }
)
receiver_fields = st.fixed_dictionaries(
    {
        "x": st.floats(50, 3000),
        "y": st.floats(-3000, 3000),
        "ground": grounds,
        "height": st.floats(1.5, 20),
        "area": st.sampled_from(["WA", "MI"]),
    }
)
farms = st.fixed_dictionaries(
    {
        "turbines": st.lists(turbine_fields, min_size=1, max_size=6).map(
            lambda rows: [turbine(f"W{n}", **row) for n, row in enumerate(rows)]
        ),
        "receivers": st.lists(receiver_fields, min_size=1, max_size=3).map(
            lambda rows: [receiver(f"IO{n}", **row) for n, row in enumerate(rows)]
        ),
        "settings": st.fixed_dictionaries(
            {
                "turbine_method": st.sampled_from(["interim", "alternative", "general"]),
                "uncertainty": st.sampled_from(["emission", "propagated", "none"]),
                "c0": st.floats(0, 5),
                "ground_factor": st.floats(0, 1),
            }
        ),
    }
)


def figures(farm, keys=("existing", "additional", "total", "uncertainty")):
    result = calculate(project(**farm), paths=False)
    return [getattr(period, key) for r in result.receivers for period in r.periods.values() for key in keys]


@given(farms, st.data())
def test_the_order_of_the_sources_changes_nothing(farm, data):
    shuffled = farm | {"turbines": data.draw(st.permutations(farm["turbines"]))}
    assert figures(shuffled) == pytest.approx(figures(farm), abs=1e-9)


@given(farms, st.floats(-1e6, 1e6), st.floats(-1e6, 1e6), st.floats(0, 1000))
def test_shifting_the_site_changes_nothing(farm, east, north, up):
    def shifted(items):
        return [i | {"x": i["x"] + east, "y": i["y"] + north, "ground": i["ground"] + up} for i in items]

    moved = farm | {"turbines": shifted(farm["turbines"]), "receivers": shifted(farm["receivers"])}
    assert figures(moved) == pytest.approx(figures(farm), abs=1e-6)


@given(farms)
def test_two_equal_sources_give_3_01_db_more(farm):
    doubled = farm | {"turbines": farm["turbines"] + [t | {"id": t["id"] + "b"} for t in farm["turbines"]]}
    louder = [None if level is None else level + 3.0103 for level in figures(farm, ["total"])]
    assert figures(doubled, ["total"]) == pytest.approx(louder, abs=1e-4)


@given(farms)
def test_terms_add_up_to_the_path_and_paths_to_the_total(farm):
    for outcome in calculate(project(**farm)).receivers:
        for p in outcome.paths:
            losses = p.a_div + p.a_atm + p.a_gr + p.a_bar + p.a_misc + p.c_met
            assert p.lwa + p.dc - losses == pytest.approx(p.level, abs=1e-9)
            assert p.bands is None or energy_sum(p.bands) == pytest.approx(p.level, abs=1e-9)
        sunday = [p.level + p.rest_surcharge for p in outcome.paths if p.period == "sunday"]
        assert energy_sum(sunday) == pytest.approx(outcome.periods["sunday"].total, abs=1e-9)
