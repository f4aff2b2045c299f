import math

import pytest
import shapely
import shapely.affinity
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calc.emission.elements import all_sources
from calc.emission.sources import source_power
from calc.engine import calculate
from calc.geometry.walls import facade_point
from tests.commercial import box, building, gate, hall, source
from tests.support import project, receiver


def elements(*buildings, **content):
    return {element.id: element for element in all_sources(project(buildings=buildings, **content))}


def areas(*buildings):
    return {name: element.day.area for name, element in elements(*buildings).items()}


def test_a_hall_radiates_from_four_walls_and_its_roof():
    found = elements(hall())
    assert {name: round(source_power(e, "weekday").lwa, 2) for name, e in found.items()} == {
        "Halle:W1": 82.02,
        "Halle:W2": 79.01,
        "Halle:W3": 82.02,
        "Halle:W4": 79.01,
        "Halle:Dach": 80.03,
    }
    assert found["Halle:W2"].name == "Halle, Wand 2 (Ost)"
    assert (found["Halle:W1"].d_omega, found["Halle:Dach"].d_omega) == (3, 0)
    assert {(e.group, e.night) for e in found.values()} == {("Halle", None)}


@pytest.mark.parametrize("footprint", [box(), box()[::-1], [*box(), [0, 0]], [[0, 0], *box()]])
def test_walls_face_outwards_however_the_footprint_is_written(footprint):
    walls = [e for e in elements(hall(footprint=footprint)).values() if e.geometry.kind == "wall"]
    distances = [shapely.LineString(e.geometry.points).distance(shapely.box(0, 0, 40, 20)) for e in walls]
    assert distances == approx([0.1] * 4)


def test_elements_follow_when_the_building_is_edited():
    moved = elements(hall(footprint=box(100, 0, 180, 20), height=6, openings=[gate(position=0.25)]))
    assert moved["Halle:W1"].day.area == approx(80 * 6 - 20)
    assert moved["Halle:Tor"].geometry.points == ((118, -0.1), (122, -0.1))
    assert moved["Halle:Dach"].geometry.height == approx(6.1)


def test_openings_are_taken_off_their_wall_or_the_roof():
    spread = gate("Lichtband", wall=None, width=2, height=30)
    vent = gate("RWA", wall=None, width=1, height=1.5, roof_position=[0.25, 0.5])
    radiating = hall(openings=[gate(position=1), spread, vent])
    assert areas(radiating) == approx(
        {"Halle:W1": 380, "Halle:Tor": 20, "Halle:W2": 200, "Halle:W3": 400, "Halle:W4": 200}
        | {"Halle:Dach": 738.5, "Halle:Lichtband": 60, "Halle:RWA": 1.5}
    )
    assert elements(radiating)["Halle:RWA"].geometry.points == ((10, 10),)
    assert elements(radiating)["Halle:Tor"].geometry.points[1] == (40, -0.1)


def test_a_massive_wall_is_silent_but_its_gate_is_not():
    walls = [{"wall": 2, "insulation": 40}]
    found = elements(hall(wall_insulation=None, roof_insulation=None, walls=walls, openings=[gate()]))
    assert {name: e.day.insulation for name, e in found.items()} == {"Halle:Tor": 15, "Halle:W2": 40}


def test_a_gate_is_open_for_some_hours_and_closed_for_the_rest():
    opening = gate(open_day={"hours": 12, "rest_hours": 1}, open_night={"hours": 0.25})
    found = elements(hall(night={"level": 80}, openings=[opening]))
    times = {
        name: [
            (e.hours, e.rest_hours, e.insulation)
            for e in (found[name].day, found[name].sunday, found[name].night)
        ]
        for name in ("Halle:Tor:offen", "Halle:Tor")
    }
    assert times == {
        "Halle:Tor:offen": [(12, 1, 0), (12, 3, 0), (0.25, 0, 0)],
        "Halle:Tor": [(4, 2, 15), (4, 4, 15), (0.75, 0, 15)],
    }


def test_a_gate_is_open_only_while_there_is_noise_inside():
    radiating = hall(
        day={"level": 85, "hours": 8}, sunday={"level": 70, "hours": 2}, openings=[gate(open_day={})]
    )
    found = elements(radiating)
    assert (found["Halle:Tor:offen"].day.hours, found["Halle:Tor:offen"].sunday.hours) == (8, 2)
    assert "Halle:Tor" not in found


@pytest.mark.parametrize("gap", [0, 0.03, -0.03])
def test_a_touching_building_covers_the_wall_up_to_its_own_roof(gap):
    annex = building("Anbau", box(10, -8, 30, -gap), height=4)
    office = building("Büro", box(40 + gap, 0, 50, 20), height=12)
    found = areas(hall(), annex, office)
    assert [found[f"Halle:W1.{part}"] for part in (1, 2, 3)] == approx([100, 120, 100])
    assert "Halle:W2" not in found


def test_a_neighbour_on_lower_ground_covers_less():
    found = areas(hall() | {"ground": 100}, building("Anbau", box(40, 0, 50, 20), height=6, ground=98))
    assert found["Halle:W2"] == approx(20 * 6)


def test_a_gate_behind_a_touching_building_is_silent():
    assert "Halle:Tor" not in areas(hall(openings=[gate()]), building("Anbau", box(10, -8, 30, 0), height=6))


def test_a_roof_leaves_out_courtyards_and_taller_buildings():
    yard = hall() | {"courtyards": [box(5, 5, 15, 15)]}
    found = elements(yard, building("Turm", box(25, 5, 30, 10), height=20))
    roofs = [e for name, e in found.items() if "Dach" in name]
    assert sum(e.day.area for e in roofs) == approx(800 - 100 - 25)
    assert sum(shapely.Polygon(e.geometry.points).area for e in roofs) == approx(800 - 100 - 25)
    assert found["Halle:W5"].geometry.points == ((5, 5.1), (15, 5.1))


def test_ids_never_collide():
    sources = [source(id="Halle:W1", points=[[-50, 0]])]
    found = all_sources(
        project(sources=sources, buildings=[hall(openings=[gate("Dach"), gate("W1", wall=2)])])
    )
    assert len({source.id for source in found}) == len(found) == 8


@given(st.floats(0, 360), st.floats(0, 1))
def test_turning_a_hall_with_its_annex_keeps_every_area(angle, position):
    def turned(ring):
        ring = shapely.affinity.rotate(shapely.LineString(ring), angle, origin=(0, 0))
        return [[x + 600_000, y + 5_400_000] for x, y in ring.coords]

    def site(move):
        annex = building("Anbau", move(box(10, -8, 30, 0)), height=4)
        return areas(hall(footprint=move(box()), openings=[gate(position=position)]), annex)

    assert sum(site(turned).values()) == approx(sum(site(list).values()), abs=1e-3) == 1200 + 800 - 80


def test_the_gate_side_of_a_hall_is_the_loud_one():
    receivers = [receiver("Süd", 20, -60), receiver("Nord", 20, 80)]
    result = calculate(project(buildings=[hall(openings=[gate(open_day={})])], receivers=receivers))
    south, north = (r.periods["weekday"].total for r in result.receivers)
    assert south > north + 10
    assert result.receivers[0].periods["night"].total is None


@pytest.mark.parametrize("scale", [0.9996, 1, 1.0004])
@given(st.floats(-30, 70), st.floats(-30, 50))
def test_a_facade_point_is_outside_and_never_more_than_half_a_metre_from_the_wall(scale, x, y):
    footprint = [[0, 0], [40, 7], [35, 30], [-4, 21]]
    house = project(buildings=[building(footprint=footprint)]).buildings[0]
    _, point = facade_point(house, (x, y), scale)
    assert 0.498 < shapely.Polygon(footprint).distance(shapely.Point(point)) / scale <= 0.5
    assert math.dist(point, (x, y)) < shapely.LinearRing(footprint).distance(shapely.Point(x, y)) + 1
