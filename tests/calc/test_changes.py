import pytest

from calc.editing.changes import MAX_LINES_PER_LIST, input_changes, result_changes
from calc.engine import calculate
from tests.support import point_source, project, receiver, turbine

BASE = {"turbines": [turbine()], "receivers": [receiver()], "sources": [point_source(x=9)]}
MODES = [{"id": "loud", "lwa": 106.5, "power": 4000}]


@pytest.mark.parametrize(
    ("changed", "lines"),
    [
        ({}, []),
        ({"report": {"texts": {}}}, []),
        ({"settings": {"c0": 1.9}}, ["Einstellungen: Meteorologischer Faktor C₀ 0 → 1,9 dB."]),
        ({"name": "Süd"}, ["Projekt: Bezeichnung „Test“ → „Süd“."]),
        (
            {"settings": {"turbine_method": "alternative"}},
            ["Einstellungen: Verfahren für Windenergieanlagen Interimsverfahren → Alternatives Verfahren."],
        ),
        (
            {"turbines": [turbine(x=12.5, night_mode=None)]},
            ["Windenergieanlage „W1“: Ostwert 0 → 12,5; Modus in der Nacht „loud“ → aus."],
        ),
        (
            {"turbines": [turbine("W2")]},
            ["Windenergieanlage hinzugefügt: „W2“.", "Windenergieanlage entfernt: „W1“."],
        ),
        (
            {"receivers": [receiver(area="WA", limit_night=42)]},
            [
                "Immissionsort „IO1“: Gebiet Mischgebiet → Allgemeines Wohngebiet; "
                "Richtwert in der Nacht ohne Angabe → 42."
            ],
        ),
        (
            {"turbine_types": [{"id": "T", "rotor_diameter": 120, "rated_power": 4000, "modes": MODES}]},
            ["Anlagentyp „T“: Modus entfernt: „quiet“; Modus „loud“: Schallleistungspegel 106 → 106,5."],
        ),
        (
            {"sources": [point_source(x=9, sunday=None)]},
            ["Schallquelle „Q1“: Emission am Sonntag wie am Werktag → keine."],
        ),
        ({"sources": [point_source(x=8)]}, ["Schallquelle „Q1“: Geometrie, Punkte geändert."]),
        ({"report": {"texts": {"zoning": "B-Plan"}}}, ["Bericht: Texte hinzugefügt."]),
        ({"terrain": {"points": [[0, 0, 1], [9, 0, 1], [0, 9, 1]]}}, ["Gelände: Punkte hinzugefügt."]),
    ],
)
def test_input_changes(changed, lines):
    assert input_changes(project(**BASE), project(**BASE | changed)) == lines


def test_a_mass_change_is_cut_short_and_says_so():
    old, new = (project(turbines=[turbine(str(n), x, 50 * n) for n in range(150)]) for x in (0, 1))
    lines = input_changes(old, new)
    assert lines[MAX_LINES_PER_LIST:] == ["… und 50 weitere Änderungen."]
    assert input_changes(project(), new)[0].endswith("„19“ und 130 weitere.")


def test_result_changes_name_only_the_periods_that_differ():
    loud, quiet = (
        calculate(project(turbines=[turbine(night_mode=mode)], receivers=[receiver(area="WR")]))
        for mode in ("loud", "quiet")
    )
    [line] = result_changes(loud, quiet)
    was, now = (result.receivers[0].periods["night"].rated for result in (loud, quiet))
    assert line.startswith("IO1, Nacht: Zusatzbelastung ")
    assert line.endswith(f"Beurteilungspegel {was} → {now} dB(A); Bewertung überschritten → eingehalten.")
    assert result_changes(loud, loud) == []


def test_new_traffic_measures_are_a_change():
    road = {"id": "L1", "line": [[0, 120], [400, 120]], "site_day": {"cars": 900, "lorries": 90}}
    site = {"sources": [point_source()], "receivers": [receiver(x=200, y=100)]}
    without, with_road = (calculate(project(**site, public_roads=roads)) for roads in ([], [road]))
    assert result_changes(without, with_road) == [
        "IO1: Maßnahmen beim Verkehr (Nr. 7.4 TA Lärm) sind jetzt erforderlich."
    ]
