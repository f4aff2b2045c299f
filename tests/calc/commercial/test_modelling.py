"""Roofs, walls, berms and canopies, and the findings about them."""

import json
from itertools import pairwise

import pytest

from calc.basics.errors import InputError
from calc.checks.run import check_project
from calc.engine import calculate
from calc.project_file import dump_project, parse_project
from tests.commercial import box, building, gate, hall, source
from tests.support import ROOT, point_source, project, receiver

WALL_CODES = {"wall-reflection", "own-facade", "barrier-buried"}
SLOPE = {"points": [[x, y, 100 + x / 10] for x in (-200, 200) for y in (-200, 200)]}


def case(name):
    (path,) = (ROOT / "tests" / "data" / "commercial").glob(f"{name}-*.json")
    return json.loads(path.read_text(encoding="utf-8"))


def levels(data):
    document = parse_project(data) if isinstance(data, dict) else data
    return [r.periods["night"].total for r in calculate(document, paths=False, survey=False).receivers]


def wall_findings(data):
    report = check_project(parse_project(data) if isinstance(data, dict) else data)
    return [(f.code, f.subject) for f in report.findings if f.code in WALL_CODES], report.judgement


@pytest.mark.parametrize(
    ("name", "found", "reserved"),
    [
        ("3a", ("wall-reflection", "Q"), True),
        ("3b", ("wall-reflection", "Q"), False),
        ("3c", ("own-facade", "R1"), False),
        ("4", ("barrier-buried", "W"), False),
    ],
)
def test_a_slip_at_a_wall_is_found_and_reserved_if_it_is_too_quiet(name, found, reserved):
    findings, judgement = wall_findings(case(name))
    assert findings == [found]
    assert any(entry.code in WALL_CODES for entry in judgement.reservations) == reserved


@pytest.mark.parametrize(
    ("x", "y", "height", "d_omega", "is_wrong"),
    [
        (40.1, 10, 2, 3, False),
        (41, 10, 2, 0, False),
        (40.1, 10, 11, 0, False),
        (60, 10, 2, 3, False),
        (40.3, 19.7, 2, 3, True),
        (40.3, 19.7, 2, 6, False),
        (40.3, 17, 2, 6, True),
    ],
)
def test_the_solid_angle_must_fit_the_walls_that_a_source_touches(x, y, height, d_omega, is_wrong):
    buildings = [building(), building("Anbau", box(0, 20, 50, 30))]
    sources = [point_source(x=x, y=y, height=height, d_omega=d_omega)]
    findings, _ = wall_findings(project(buildings=buildings, sources=sources, receivers=[receiver(x=150)]))
    assert bool(findings) == is_wrong


def test_a_screen_on_a_roof_counts_from_the_roof():
    data = case("4")
    data["barriers"][0]["on"] = "H"
    assert levels(data) == [pytest.approx(35.2, abs=0.05)]
    assert wall_findings(data)[0] == []


@pytest.mark.parametrize("terrain", [None, SLOPE])
def test_what_stands_on_a_building_follows_its_height_and_its_ground(terrain):
    ground = {"ground": 98} if terrain else {}
    for roof in (6, 11):
        mounted, typed = (case("4") | {"terrain": terrain} for _ in range(2))
        for data in (mounted, typed):
            data["buildings"][0]["height"] = roof
        mounted["barriers"][0]["on"] = mounted["sources"][0]["on"] = "H"
        mounted["sources"][0]["geometry"]["height"] = 1
        typed["barriers"][0] |= {"height": roof + 2.5, **ground}
        typed["sources"][0]["geometry"] |= {"height": roof + 1, **ground}
        assert levels(mounted) == pytest.approx(levels(typed), abs=0.02)


@pytest.mark.parametrize(
    ("on", "x", "cause"), [("X", 10, "gibt es im Projekt nicht"), ("Halle", 50, "nicht auf dem Dach")]
)
def test_a_source_must_be_on_the_building_that_it_names(on, x, cause):
    with pytest.raises(InputError, match=f"Schallquelle „Q1“.*{cause}"):
        project(buildings=[building()], sources=[point_source(x=x, y=10, on=on)])


def test_the_level_behind_a_berm_has_no_step_and_the_berm_reflects_nothing():
    data = case("2")
    del data["terrain"]
    data["receivers"] += [receiver(f"H{n}", 40, 0, height=8 + n / 20) for n in range(40)]
    data["receivers"].append(receiver("Davor", -40, 0))
    in_the_open = levels(data)
    data["barriers"] = [{"id": "W", "kind": "berm", "line": [[10, -200], [10, 200]], "height": 3}]
    *behind, before = levels(data)[2:]
    assert max(abs(a - b) for a, b in pairwise(behind)) < 0.1
    assert behind[0] < in_the_open[2] - 3
    assert before == pytest.approx(in_the_open[-1])


def test_a_barrier_can_be_switched_off_or_stepped():
    def with_wall(*walls):
        places = [receiver(f"R{y}", 40, y) for y in (-50, -10, 0, 25)]
        return levels(project(sources=[point_source(height=1)], receivers=places, barriers=walls))

    line = [[10, -20], [10, 0], [10, 20]]
    whole = {"id": "S", "line": line, "height": 4}
    assert with_wall(whole | {"enabled": False}) == with_wall()
    assert with_wall({"id": "S", "line": line, "heights": [4, 0]}) == with_wall(whole | {"line": line[:2]})
    assert with_wall({"id": "S", "line": line, "heights": [4, 4.001]}) == pytest.approx(
        with_wall(whole), abs=0.02
    )
    with pytest.raises(InputError, match="2 Abschnitte, aber 1 Werte"):
        with_wall({"id": "S", "line": line, "heights": [4]})


def test_a_canopy_only_ever_raises_the_level_and_the_peak_of_what_is_under_it():
    sources = [
        point_source("Unten", 5, 5, lwa_max=110),
        point_source("Oben", 5, 5, 6),
        point_source("Daneben", 15, 5),
    ]
    content = {"sources": sources, "receivers": [receiver(x=60, height=20)]}
    bare = calculate(project(**content))
    roofed = calculate(project(**content, canopies=[{"id": "V", "polygon": box(0, 0, 10, 10), "height": 4}]))
    (old,), (new,) = bare.receivers, roofed.receivers
    gains = [b.level - a.level for a, b in zip(old.paths[:3], new.paths, strict=False)]
    assert gains == pytest.approx([2.54, 0, 0], abs=0.01)
    assert new.periods["night"].peak.level - old.periods["night"].peak.level == pytest.approx(2.54, abs=0.01)
    assert [note for note in roofed.notes if "Vordach „V“" in note and "„Unten“" in note]


def test_a_gate_has_its_peak_only_while_it_opens():
    halls = [hall(night={"level": 70}, openings=[gate(open_day={"hours": 1}, lwa_max=105)])]
    (found,) = calculate(project(buildings=halls, receivers=[receiver(x=20, y=-50)])).receivers
    assert (found.periods["weekday"].peak.source, found.periods["night"].peak) == ("Halle:Tor:offen", None)


def test_a_project_without_the_new_keys_is_written_without_them():
    walls = [{"id": "S", "line": [[5, 0], [5, 9]], "height": 2}]
    written = json.dumps(dump_project(project(sources=[source()], barriers=walls)))
    assert not [
        key for key in ("enabled", "times", "map_height", "legal_basis", '"wall"', '"on"') if key in written
    ]
