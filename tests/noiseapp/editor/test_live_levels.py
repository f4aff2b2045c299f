import pytest

from calc.basics.levels import energy_sum
from calc.engine import calculate
from calc.project import LOADS, PERIODS
from noiseapp.editor import live
from noiseapp.projects.snapshots import snapshot
from tests.support import example, point_source, project, receiver, turbine

PLOT = [[600, -100], [900, -100], [900, 300], [600, 300]]


def test_levels_are_those_of_the_ordinary_calculation(ask, stored):
    night = ask("levels", stored(example("stralendorf")))["result"]["receivers"][0]["periods"]["night"]
    assert night["total"] == pytest.approx(40.4, abs=0.05)
    assert night["margin"] == pytest.approx(40.45 - night["total"])
    assert (night["rated"], night["verdict"]) == (40, "complies")


def test_the_margin_counts_propagated_uncertainty():
    night = live.levels(example("gebhardshain"), None)["receivers"][0]["periods"]["night"]
    assert night["uncertainty"] > 1
    # The receiver passes by the 1 dB rule, which holds up to 46.5.
    assert night["total"] + night["uncertainty"] + night["margin"] == pytest.approx(46.5)


@pytest.mark.parametrize("rounding", ["once", "twice"])
def test_the_margin_is_negative_just_where_the_rated_level_is_above_the_limit(rounding):
    places = [receiver(id=f"IO{x}", x=x, y=0, area="WA") for x in range(300, 1000, 2)]
    site = project(turbines=[turbine()], receivers=places, settings={"rounding": rounding})
    nights = [each["periods"]["night"] for each in live.levels(site, None)["receivers"]]
    assert {(night["margin"] <= 0, night["rated"] > 40) for night in nights} == {(True, True), (False, False)}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            {"turbines": [turbine(needs_mode=True)], "receivers": [receiver()]},
            "„W1“: Die Anlage ist unvollständig",
        ),
        ({"turbines": [turbine(role="ignored")], "receivers": [receiver()]}, "keine Windenergieanlage"),
        ({"turbines": [turbine()]}, "keinen Immissionsort"),
    ],
)
def test_no_verdict_without_a_complete_project(ask, stored, content, cause):
    answer = ask("levels", stored(project(**content)))
    assert answer["result"] is None
    assert cause in answer["problems"][0]["text"]


def test_a_preview_stores_nothing(ask, stored):
    farm = stored(project(turbines=[turbine()], receivers=[receiver()]))
    answer = ask("preview", farm, {"collection": "turbines", "objects": [turbine(x=400)]})
    moved = calculate(project(turbines=[turbine(x=400)], receivers=[receiver()]))
    assert (
        answer["result"]["receivers"][0]["periods"]["night"]["total"]
        == moved.receivers[0].periods["night"].total
    )
    assert snapshot(farm).turbines[0].x == 0


def mixed_site():
    return project(
        turbines=[turbine(), turbine("W2", y=900, role="existing"), turbine("W3", y=-900, role="dismantled")],
        sources=[point_source(x=500, group="Hof"), point_source("Q2", x=520, group="Hof", role="existing")],
        receivers=[receiver(x=-700, area="WA"), receiver("Bauland", x=750, y=100, polygon=PLOT)],
    )


@pytest.mark.parametrize("document", [mixed_site, lambda: example("gebhardshain")])
def test_a_ranking_adds_up_to_each_load(document):
    document = document()
    for assessed in calculate(document, paths=False).receivers:
        rankings = live.ranking(document, None, assessed.id)["rankings"]
        for period in PERIODS:
            for load in LOADS:
                for rows in rankings[period][load].values():
                    levels = [row["level"] for row in rows]
                    assert levels == sorted(levels, reverse=True)
                    assert energy_sum(levels) == pytest.approx(assessed.periods[period].load(load))
                    assert sum(row["share"] for row in rows) == pytest.approx(1)


def test_a_ranking_names_groups_and_owners(ask, stored):
    ranked = ask("ranking", stored(mixed_site()), receiver="IO1")["rankings"]["night"]["total"]
    assert [group["id"] for group in ranked["groups"]] == ["Windenergieanlagen", "Hof"]
    assert ranked["sources"][0]["owner"] == ["turbines", "W1"]


def test_an_unknown_receiver_has_no_ranking(ask, stored):
    assert "IO9" in ask("ranking", stored(mixed_site()), receiver="IO9", status=400)["detail"]
