"""Each answer is held against the judgement: it passes, and one step further fails."""

import json

import pytest

from calc.assessment.judgement import judge
from calc.basics.errors import InputError
from calc.engine import calculate
from calc.planning.measures.effect import barrier_effect
from calc.planning.measures.questions import propose, read_question
from calc.project_file import dump_project, load_project, parse_project
from noiseapp.cli.main import main
from tests.commercial import source
from tests.support import point_source, project, receiver

WALL = {"id": "S", "line": [[8, -30], [8, 30]], "height": 1}
HOUSES = [receiver("A", 40, 0, area="WA"), receiver("B", 40, 25, area="WA", height=2)]


def passes(data):
    document = parse_project(data)
    return judge(document, calculate(document, paths=False, survey=False)).outcome != "objection"


def answered(document, **question):
    proposal = propose(document, read_question(question))
    assert proposal.found, proposal.message
    data = dump_project(proposal.applied_to(document))
    assert passes(data)
    return data


@pytest.mark.parametrize("noise", [{"lwa": 90}, {"lwa": 70, "lwa_max": 110}])
def test_no_segment_of_the_least_wall_can_be_lower(noise):
    document = project(sources=[point_source(height=1, **noise)], receivers=HOUSES, barriers=[WALL])
    data = answered(document, kind="wall", barrier="S", segment_length=15)
    heights = data["barriers"][0]["heights"]
    assert len(heights) == 4
    assert min(heights) < max(heights)
    for index, height in enumerate(list(heights)):
        if height:
            heights[index] = round(height - 0.1, 1) if height > 1 else 0
            assert not passes(data)
            heights[index] = height


def test_a_wall_that_cannot_help_or_is_not_needed_is_said_to_be_so():
    def asked(lwa):
        document = project(sources=[point_source(lwa=lwa)], receivers=HOUSES, barriers=[WALL])
        return propose(document, read_question({"kind": "wall", "barrier": "S"}))

    assert (asked(115).found, asked(115).barriers) == (False, [])
    assert [barrier.enabled for barrier in asked(70).barriers] == [False]


def test_no_unit_can_be_louder_than_its_highest_power():
    units = [point_source("K1"), point_source("K2", 0, 30, lwa=80), point_source("Fest", -20, 0, lwa=75)]
    data = answered(project(sources=units, receivers=HOUSES), kind="power", sources=["K1", "K2"])
    assert data["sources"][2]["night"]["lwa"] == 75
    for unit in data["sources"][:2]:
        assert unit["day"]["lwa"] > unit["night"]["lwa"] + 10
        for emission in (unit["day"], unit["night"]):
            emission["lwa"] += 0.1
            assert not passes(data)
            emission["lwa"] -= 0.1


def test_the_most_trips_by_day_and_none_at_night_where_the_peak_forbids_them():
    trips = {"kind": "lorry", "events": 4}
    route = source("line", [[10, -40], [10, 40]], trips, lwa_max=108, times={"weekday": ["5-22"]})
    data = answered(project(sources=[route], receivers=HOUSES), kind="events", sources=["Q1"])
    (found,) = data["sources"]
    assert found["night"]["events"] == 0
    assert found["day"]["events"] > 4
    found["day"]["events"] += 1
    assert not passes(data)


def test_a_source_without_events_is_refused():
    with pytest.raises(InputError, match=r"Q1.*Zahl von Vorgängen"):
        answered(project(sources=[point_source()], receivers=HOUSES), kind="events", sources=["Q1"])


def test_the_outcome_rests_on_an_existing_wall_that_screens_and_not_on_one_far_away():
    old = {"role": "existing", "height": 4}
    walls = [
        WALL | old,
        {"id": "Fern", "line": [[900, 0], [900, 9]], **old},
        WALL | {"id": "Aus", "enabled": False},
    ]
    document = project(sources=[point_source()], receivers=HOUSES, barriers=walls)
    assert [barrier.id for barrier in barrier_effect(document, calculate(document)).barriers] == ["S"]


def test_the_command_writes_the_project_with_its_wall(tmp_path, capsys):
    document = project(sources=[point_source(height=1)], receivers=HOUSES, barriers=[WALL])
    (file := tmp_path / "a.json").write_text(json.dumps(dump_project(document)))
    assert main(["measures", str(file), "--wall", "S", "-o", str(tmp_path / "b.json")]) == 0
    height = load_project(tmp_path / "b.json").barriers[0].height
    assert f"braucht {height:.1f} m".replace(".", ",") in capsys.readouterr().out
    assert main(["measures", str(file), "--wall", "S", "--most-height", "1,5"]) == 1
    assert main(["measures", str(file), "--wall", "X"]) == 2
