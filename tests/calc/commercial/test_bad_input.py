import subprocess
import sys

import pytest

from calc.basics.errors import InputError
from calc.engine import calculate
from tests.commercial import box, building, gate, hall, source
from tests.support import ROOT, project, receiver

BOW_TIE = [[0, 0], [10, 10], [10, 0], [0, 10]]
STAR = [[0, 10], [6, -8], [-10, 3], [10, 3], [-6, -8]]
IN_A_ROW = [[0, 0], [5, 5], [10, 10]]
LINE = [[0, 0], [10, 0]]
KEYHOLE = [*box(), [0, 0], [10, 5], [10, 15], [30, 15], [30, 5], [10, 5]]
INTERIOR = {"kind": "interior", "level": 80, "insulation": 20, "diffusivity": -4}
SLOPE = {"points": [[-100, -100, 100], [200, -100, 130], [200, 100, 130], [-100, 100, 100]]}


def power(**fields):
    return {"kind": "power", "lwa": 70, **fields}


def refusal(**content):
    with pytest.raises(InputError) as caught:
        project(**content)
    return str(caught.value)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (source("point", LINE), "genau einen Punkt"),
        (source("line", [[0, 0]]), "mindestens 2 Punkte"),
        (source("area", LINE), "mindestens 3 Punkte"),
        (source("line", [[3, 3], [3, 3]]), "Länge null"),
        (source("wall", [[3, 3], [3, 3]], top=5), "Länge null"),
        (source("wall", LINE), "Oberkante (top)"),
        (source("wall", LINE, height=5, top=5), "Oberkante (top)"),
        (source("line", LINE, top=5), "nur eine Wandquelle"),
        (source("area", BOW_TIE), "überschneidet sich selbst"),
        (source("area", IN_A_ROW), "keine Fläche"),
        (source(geometry={"kind": "point", "points": [[0, 0]]}), "(height) fehlt"),
        (source(day=power(hours=17)), "höchstens 16"),
        (source(night=power(hours=8)), "lauteste Stunde"),
        (source(night=power(rest_hours=1)), "Die Nacht hat keine"),
        (source(night=power(events=2, rest_events=1)), "keine Ruhezeiten"),
        (source(day=power(hours=8, rest_hours=4)), "höchstens 3"),
        (source(sunday=power(hours=12, rest_hours=8)), "höchstens 7"),
        (source(day=power(hours=1, rest_hours=2)), "länger als die Einwirkzeit (hours) von 1 h"),
        (source(day=power(hours=15, rest_hours=1)), "mindestens 2"),
        (source(sunday=power(rest_hours=3)), "mindestens 7"),
        (source(day=power(hours=2, events=5)), "nicht beides"),
        (source(day=power(rest_hours=2, events=5)), "nicht beides"),
        (source(day=power(events=5, rest_events=6)), "mehr als die 5"),
        (source(day=power(rest_events=6)), "Gesamtzahl"),
        (source(day=power(per="metre")), "je Meter (per) passt nicht zu einer Punktquelle"),
        (source("area", box(), power(per="metre")), "passt nicht zu einer Flächenquelle"),
        (source("line", LINE, power(per="square_metre")), "passt nicht zu einer Linienquelle"),
        (source(day={"kind": "power"}), "Schallleistungspegel (lwa)"),
        (source(day=INTERIOR), "Fläche (area)"),
        (source(day=INTERIOR | {"level": None, "area": 1}), "Innenpegel (level)"),
        (source(day=INTERIOR | {"area": 1, "insulation": [20] * 8}), "Innenpegel in Oktaven"),
        (source(day={"kind": "lorry", "events": 1}), "braucht eine Linienquelle"),
        (source("line", LINE, {"kind": "moving", "lwa": 90, "speed": 5}), "Zahl der Fahrten"),
        (source("line", LINE, {"kind": "road", "cars": 1, "speed": 10}), "mindestens 30"),
        (source(presets=["unbekannt"]), "„unbekannt“ gibt es nicht"),
        (source(directivity={"azimuth": 0, "gains": [[90, 0], [0, 3]]}), "aufsteigen"),
    ],
)
def test_a_bad_source_is_refused_by_name(bad, words):
    message = refusal(sources=[bad])
    assert message.startswith("Schallquelle „Q1“: ") and words in message


@pytest.mark.parametrize(
    ("collection", "fields", "words"),
    [
        ("buildings", {"footprint": box()}, "(height) fehlt"),
        ("buildings", {"footprint": box(), "height": 0}, "größer als 0"),
        ("buildings", building(footprint=BOW_TIE), "überschneidet sich selbst"),
        ("buildings", building(footprint=STAR), "überschneidet sich selbst"),
        ("buildings", building(footprint=IN_A_ROW), "keine Fläche"),
        ("buildings", building(footprint=[[1, 1]] * 3), "keine Fläche"),
        ("buildings", building(courtyards=[box(30, 5, 50, 10)]), "ragt über den Grundriss"),
        ("buildings", building(courtyards=[box()]), "ganzen Grundriss"),
        ("barriers", {"line": LINE}, "Die Höhe fehlt"),
        ("barriers", {"line": LINE, "height": 3, "tops": [3, 3]}, "nicht beides"),
        ("barriers", {"line": LINE, "tops": [3, 3, 3]}, "2 Punkte, aber 3 Werte"),
        ("barriers", {"line": LINE, "tops": [3, 3], "ground": 200}, "nicht über dem Gelände"),
        ("barriers", {"line": [[1, 1], [1, 1]], "height": 3}, "Länge null"),
        ("public_roads", {"line": [[1, 1], [1, 1]]}, "Länge null"),
        ("ground_zones", {"polygon": BOW_TIE, "ground_factor": 1}, "überschneidet sich selbst"),
        ("foliage", {"polygon": BOW_TIE, "height": 9}, "überschneidet sich selbst"),
        ("receivers", receiver(x=0, polygon=BOW_TIE), "überschneidet sich selbst"),
        ("buildings", hall(night={"level": 80, "hours": 8}), "lauteste Stunde"),
        ("buildings", hall(wall_insulation=[20] * 8), "Innenpegel in Oktaven"),
        ("buildings", hall(walls=[{"wall": 5, "insulation": 1}]), "Wand 5 (walls) gibt es nicht"),
        ("buildings", hall(walls=[{"wall": 1, "insulation": 1}] * 2), "doppelt"),
        ("buildings", hall(openings=[gate(), gate(wall=2)]), "„Tor“ (openings) ist doppelt"),
        ("buildings", hall(openings=[gate(wall=9)]), "Öffnung „Tor“: Die Wand 9"),
        ("buildings", hall(openings=[gate(wall=2, width=21)]), "die Wand 2 nur 20,0 m"),
        ("buildings", hall(openings=[gate(bottom=6)]), "reicht bis 11 m"),
        ("buildings", hall(openings=[gate(), gate("Tür", position=0.55)]), "überlappen"),
        ("buildings", hall(openings=[gate(wall=None, width=30, height=30)]), "das Dach nur 800,0 m²"),
        ("buildings", hall(openings=[gate(roof_position=[0, 0])]), "nicht zugleich"),
        (
            "buildings",
            hall(footprint=box()[:3], openings=[gate(wall=None, roof_position=[0, 1])]),
            "nicht auf dem Dach",
        ),
        (
            "buildings",
            hall(day={"level": 80, "hours": 8}, openings=[gate(open_day={"hours": 9})]),
            "nur 8 h laut",
        ),
    ],
)
def test_a_bad_obstacle_is_refused_by_name(collection, fields, words):
    message = refusal(**{collection: [fields | {"id": "X"}]})
    assert "„X“: " in message and words in message


def test_tops_that_were_meant_above_ground_are_noticed():
    barrier = {"id": "Wand", "line": LINE, "tops": [4, 4]}
    assert "800,0 m über NHN" in refusal(barriers=[barrier], receivers=[receiver(ground=800)])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"sources": [source(points=[[20, 10]])]}, "Schallquelle „Q1“: Sie liegt im Gebäude „Halle“"),
        ({"sources": [source("line", [[-10, 10], [30, 10]])]}, "zu 75 % im Gebäude „Halle“"),
        ({"sources": [source("area", box(5, 5, 9, 9))]}, "im Gebäude „Halle“"),
        ({"sources": [source("wall", [[5, 5], [9, 9]], top=8)]}, "im Gebäude „Halle“"),
        ({"receivers": [receiver(x=20, y=10)]}, "Immissionsort „IO1“: Er liegt im Gebäude „Halle“"),
        ({"receivers": [receiver(x=40, y=10)]}, "Er liegt im Gebäude"),
    ],
)
def test_nothing_stands_inside_a_building(content, words):
    assert words in refusal(buildings=[building(), building("Anbau", box(40, 0, 60, 20))], **content)


@pytest.mark.parametrize(
    ("buildings", "x", "y", "height"),
    [
        ([building()], 20, 0, 2),
        ([building()], 20, 0.01, 2),
        ([building()], 0, 0, 2),
        ([building()], 20, 10, 10),
        ([building(courtyards=[box(10, 5, 30, 15)])], 20, 10, 2),
        ([building(footprint=KEYHOLE)], 20, 10, 2),
        (
            [building(footprint=[[0, 0], [0, 0], *box()[1:], [0, 0]]), building("B", box(30, 5, 60, 15))],
            -5,
            0,
            2,
        ),
    ],
)
def test_on_the_wall_on_the_roof_and_in_a_courtyard_are_ordinary(buildings, x, y, height):
    content = {"sources": [source(points=[[x, y]], height=height)], "receivers": [receiver(x=20, y=-80)]}
    assert 15 < calculate(project(buildings=buildings, **content)).receivers[0].periods["weekday"].total < 50


def test_grounds_count_in_whether_something_is_below_a_roof():
    on_a_hill = receiver(x=20, y=10, ground=108)
    assert project(buildings=[building(ground=100)], receivers=[on_a_hill]).receivers
    assert "im Gebäude" in refusal(buildings=[building(ground=105)], receivers=[on_a_hill])


def test_grounds_from_the_terrain_count_too():
    def site(height):
        sources = [source(points=[[30, 10]], height=height)]
        return project(buildings=[building()], sources=sources, receivers=[receiver(x=150)], terrain=SLOPE)

    # The building stands on 110 m, the source on 113 m.
    assert calculate(site(7.5)).receivers[0].periods["weekday"].total > 20
    with pytest.raises(InputError, match="im Gebäude „Halle“"):
        calculate(site(6.5))


def test_a_source_partly_in_a_building_is_calculated_with_a_note():
    lot = source("area", box(-20, -20, 60, 40))
    result = calculate(project(buildings=[building()], sources=[lot], receivers=[receiver(x=200)]))
    assert any("zu 16 % im Gebäude „Halle“" in note for note in result.notes)


@pytest.mark.parametrize(
    ("kind", "points", "height", "is_refused"),
    [
        ("point", [[5, 5]], 5, True),
        ("point", [[5.5, 5]], 5, True),
        ("point", [[5, 5]], 1, False),
        ("line", [[0, 5], [9, 5]], 5, True),
        ("area", box(), 5, True),
        ("area", box(), 0.5, False),
    ],
)
def test_a_receiver_keeps_its_distance_from_sources(kind, points, height, is_refused):
    content = {"sources": [source(kind, points, height=height)], "receivers": [receiver(x=5, y=5)]}
    if is_refused:
        assert refusal(**content).startswith("Immissionsort „IO1“: Er liegt an der Schallquelle „Q1“")
    else:
        assert project(**content).sources


def test_a_wind_farm_is_checked_without_shapely():
    code = "import sys, calc.project_file as f; f.load_project(sys.argv[1]); print('shapely' in sys.modules)"
    command = [sys.executable, "-c", code, "examples/stralendorf.project.json"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == "False\n"
