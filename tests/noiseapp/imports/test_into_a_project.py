"""What a list's levels, names and limits become among a project's own."""

import pytest
import shapely

from calc.engine import calculate
from calc.project import TurbineType
from noiseapp.imports.type_names import is_same_type
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.fileio.support import geojson
from tests.noiseapp.imports.test_import_flow import stored

E82 = {"id": "E-82 E2", "manufacturer": "ENERCON", "rated_power": 2300}
V150 = {"id": "V150", "manufacturer": "Vestas", "name": "V150-4.0/4.2 MW", "rated_power": 4200}
FAR = "256900;5939000;45"


@pytest.mark.parametrize(
    ("written", "known", "expected"),
    [
        ("ENERCON E-82 E2/2300 kW", E82, True),
        ("ENERCON E-82 E2/2300 kW", {"id": "E-82 E2"}, True),
        ("Enercon E82 E2 - 2,3 MW", E82, True),
        ("E 82-E2 (NH 138 m)", E82, True),
        ("ENERCON E-82 E2 2300 82.0 !O! hub: 138,4 m (TOT: 179,4 m)", E82, True),
        ("E-82 E2 2.300 kW", E82, True),
        ("VESTAS V 150 - 4,2MW", V150, True),
        ("Senvion 3.2M114", {"id": "3.2 M114"}, True),
        ("E-82", E82, False),
        ("E-82 E4", E82, False),
        ("E-82 E2 TES", E82, False),
        ("E-82 E2/2000 kW", E82, False),
        ("V150-5.6", V150, False),
        ("Vensys V150", V150, False),
        ("Senvion 3.4M114", {"id": "3.2 M114"}, False),
        ("", E82, False),
    ],
)
def test_type_names_match_across_spellings(written, known, expected):
    assert is_same_type(written, TurbineType.model_validate(known | {"modes": []})) is expected


def night_level(project, id):
    document = snapshot(project)
    return document.mode_of(next(each for each in document.turbines if each.id == id), "night").lwa


def test_levels_become_modes_of_a_matched_or_a_new_type(stralendorf, send):
    before = calculate(snapshot(stralendorf)).receivers[0].periods["night"].total
    rows = (
        f"W-Nr.;Ost;Nord;GOK;NH;Typ;Rolle;LWA\n7;{FAR};125;Vestas V150-4,2 "
        "MW;Bestand;105,0\n8;257400;5939000;45;65;TW 600;Bestand;99"
    )
    outcome = send(stralendorf, rows, permit_level="le_max").json()
    assert (night_level(stralendorf, "7"), night_level(stralendorf, "8")) == (105, 99)
    assert "„Vestas V150-4,2 MW“ gilt als „Vestas V150-4.0/4.2 MW – Katalog“" in " ".join(outcome["notes"])
    assert stored(stralendorf, "turbine_types")[-1]["modes"][0]["permit_level"] == "le_max"
    assert calculate(snapshot(stralendorf)).receivers[0].periods["night"].total > before

    types = stored(stralendorf, "turbine_types")
    again = send(stralendorf, rows, permit_level="le_max").json()
    assert ({row["fate"] for row in again["rows"]}, stored(stralendorf, "turbine_types")) == (
        {"unchanged"},
        types,
    )


@pytest.mark.parametrize(("level", "mode"), [("104,0", "BM II s"), ("105,5", "BM II s (2)")])
def test_the_lists_level_prevails_over_a_mode_of_that_name(stralendorf, send, level, mode):
    outcome = send(
        stralendorf, f"WEA;Ost;Nord;GOK;NH;Typ;Modus;LWA\nN;{FAR};160;E-138;BM II s;{level}", role="planned"
    ).json()
    assert (stored(stralendorf)[-1]["night_mode"], bool(outcome["doubts"])) == (mode, mode != "BM II s")


def test_another_power_is_another_type(stralendorf, send):
    outcome = send(stralendorf, f"WEA;Ost;Nord;GOK;Typ;Leistung;Modus\nN;{FAR};V150;5600;SO2").json()
    assert (stored(stralendorf)[-1]["type"], "5600 kW" in outcome["doubts"][0]) == (None, True)


def test_an_invented_id_never_replaces_an_object(stralendorf, send):
    send(stralendorf, "Ost;Nord\n256900;5939000")
    send(stralendorf, "Ost;Nord\n257400;5939000", same_id="update")
    assert [(row["id"], row["x"]) for row in stored(stralendorf)[-2:]] == [
        ("WEA 1", 256900),
        ("WEA 2", 257400),
    ]


def test_a_listed_limit_that_is_the_areas_ends_an_own_one(stralendorf, send):
    first = stored(stralendorf, "receivers")[0]
    row = f"IO;Ost;Nord;Gebiet;IRW Nacht\nIO1;{first['x']};{first['y']};WA;"
    for limit, expected in ((43, 43), (40, None)):
        send(stralendorf, f"{row}{limit}", "receivers", same_id="update")
        assert stored(stralendorf, "receivers")[0].get("limit_night") == expected


def test_one_row_that_clashes_with_the_project_does_not_refuse_the_others(stralendorf, send):
    rows = "IO;Ost;Nord;Gebiet\nA;255000;5942500;WA\nB;255100;5942500;WA\nC;255339;5939060;WA"
    outcome = send(stralendorf, rows, "receivers").json()
    assert [row["fate"] for row in outcome["rows"]] == ["new", "new", "unfit"]
    assert (
        "Standort der Windenergieanlage" in outcome["skipped"][0],
        stored(stralendorf, "receivers")[-1]["id"],
    ) == (True, "B")


def test_a_hub_below_the_rotors_radius_stays_open(stralendorf, send):
    send(stralendorf, f"WEA;Ost;Nord;GOK;NH;Typ\nN;{FAR};60;E-138")
    assert (stored(stralendorf)[-1]["hub_height"], "Nabenhöhe 60 m" in stored(stralendorf)[-1]["note"]) == (
        None,
        True,
    )


def test_a_turbine_of_another_height_is_no_twin(stralendorf, send):
    near = [
        f"{id};{x};5939060;43;{hub};Bestand"
        for id, x, hub in (("A", 255345, 94), ("B", 255350, 160), ("C", 255355, 160))
    ]
    rows = "\n".join(["WEA;Ost;Nord;GOK;NH;Rolle", *near])
    outcome = send(stralendorf, rows).json()
    assert [row["fate"] for row in outcome["rows"]] == ["new", "same_place", "new"]
    assert "„A“ steht nahe bei „W1“" in outcome["doubts"][0]


def test_a_missing_ground_is_doubted_and_can_be_given(stralendorf, send):
    rows = "IO;Ost;Nord;Gebiet\nA;255000;5942500;WA"
    assert "Ohne Geländehöhe" in send(stralendorf, rows, "receivers", preview=True).json()["doubts"][0]
    send(stralendorf, rows, "receivers", ground=70)
    assert stored(stralendorf, "receivers")[-1]["ground"] == 70


def test_a_house_from_a_second_source_is_not_added_again(stralendorf, send):
    for shift, fate in ((0, "new"), (2, "same_place"), (18, "new")):
        house = geojson(
            [(shapely.box(255000 + shift, 5941500, 255020 + shift, 5941510), {"height": 7 + shift})]
        )
        assert send(stralendorf, house, "buildings").json()["rows"][0]["fate"] == fate
