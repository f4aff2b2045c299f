"""§ 16b BImSchG. The planned turbine is 200 m high, so it may stand 1,000 m from the one that it replaces."""

import pytest

from tests.calc.assessment.scenes import judged, night, open_codes, site, unit
from tests.calc.propagation.scenes import rectangle
from tests.support import point_source

NEW = unit("W", "planned", 43)
UNDECIDED = ["repowering-undecided"]


def old(level, y=0, name="A", **mode):
    return unit(name, "dismantled", level, y=y, **mode)


@pytest.mark.parametrize(
    ("units", "outcome", "cause"),
    [
        ([NEW, old(43.1)], "no_objection", None),
        ([NEW, old(43)], "objection", "nicht weniger"),
        ([NEW, old(45, y=999)], "no_objection", None),
        ([NEW, old(45, y=1001)], "objection", "also 1.000 m"),
        ([NEW, unit("W2", "planned", 30, y=-1100), old(45)], "objection", "Die Anlage W2 steht 1.100 m"),
        ([NEW, old(42), old(45, y=1200, name="fern")], "objection", "43,00 dB(A) statt 42,00 dB(A)"),
        ([NEW, old(41), old(41, y=500, name="B")], "no_objection", None),
        ([unit("W", "planned", 43, k_tn=3), old(45)], "objection", "Stand der Technik"),
    ],
)
def test_distance_state_of_the_art_and_a_lower_contribution(units, outcome, cause):
    judgement = judged(site(*units))
    assert (judgement.outcome, night(judgement).ground) == (outcome, "exceeds" if cause else "repowering")
    assert [cause in objection.message for objection in judgement.objections[:1]] == ([True] if cause else [])


@pytest.mark.parametrize(
    "units",
    [
        [NEW, old(43.5, surcharge=4)],
        [NEW, old(42, surcharge=0)],
        [NEW, old(44, k_t=3)],
        [unit("W", "planned", 43, measurements=[99.9, 100, 100.1]), old(43.3, permit_level="upper_bound")],
    ],
    ids=["only with", "only without", "by the old tone surcharge", "by what the permit included"],
)
def test_comparisons_that_differ_are_reserved(units):
    judgement = judged(site(*units))
    assert (judgement.outcome, open_codes(judgement)) == ("reserved", UNDECIDED)


def test_without_a_rotor_diameter_the_distance_is_undecided_where_it_matters():
    needed, needless = site(NEW, old(45)), site(unit("W", "planned", 39), old(45))
    for data in (needed, needless):
        del data["turbine_types"][0]["rotor_diameter"]
    assert [entry.field for entry in judged(needed).open_reservations] == ["rotor_diameter"]
    assert judged(needless).outcome == "no_objection"


@pytest.mark.parametrize(("lwa", "outcome"), [(65, "no_objection"), (75, "reserved"), (80, "objection")])
def test_it_never_excuses_another_source(lwa, outcome):
    assert judged(site(NEW, old(47), sources=[point_source(x=50, lwa=lwa)])).outcome == outcome


def test_building_land_is_compared_at_one_point_only_and_says_so():
    data = site(NEW, old(47))
    data["receivers"][0]["polygon"] = [[-50, -50], [0, -50], [0, 50], [-50, 50]]
    assert open_codes(judged(data)) == UNDECIDED


def test_a_development_plan_cannot_use_it():
    assert judged(site(NEW, old(45), settings={"limit_basis": "din_18005"})).outcome == "objection"


def test_an_old_turbine_that_stood_still_at_night_excuses_nothing_at_night():
    data = site(NEW, old(45))
    data["turbines"][1]["night_mode"] = None
    assert night(judged(data)).ground == "exceeds"


def houses(*places):
    return [
        {"id": f"H{n}", "footprint": rectangle(x, y, x + 10, y + 10), "height": 7, "residential": True}
        for n, (x, y) in enumerate(places)
    ]


def test_a_house_beside_an_excused_receiver_must_be_relieved_too():
    units = NEW, old(43.5, y=500)
    relieved = judged(site(*units, buildings=houses((0, 150))))
    assert (relieved.outcome, night(relieved).ground) == ("no_objection", "repowering")
    # The ten loudest houses are relieved, and the quieter one beyond the receiver is not.
    loudest = [(150, 100 + 15 * n) for n in range(10)]
    judgement = judged(site(*units, buildings=houses(*loudest, (0, -250))))
    (entry,) = judgement.open_reservations
    assert (entry.code, entry.subject) == ("building-louder", "H10")
    assert "§ 16b Abs. 3" in entry.message
