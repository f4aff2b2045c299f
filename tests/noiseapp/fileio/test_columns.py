"""A column is read only if its heading is recognised and its values suit it."""

import pytest

from noiseapp.fileio.files import preview
from noiseapp.fileio.reading import Options, Question

ASKED = "asked"
PLACES = ("412345;5712345", "412790;5712020")


def table(headings, *rows):
    return "\n".join(
        [f"Nr;Ost;Nord;{headings}", *(f"{n};{PLACES[n - 1]};{row}" for n, row in enumerate(rows, 1))]
    )


def outcome(content, kind, keys, **options):
    reading = preview(content.encode(), kind, Options(crs="EPSG:25832", **options))
    if reading.problems:
        assert all(isinstance(problem, Question) for problem in reading.problems), reading.problems
        return ASKED
    return [tuple(row.get(key) for key in keys) for row in reading.rows]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("NH;Geländeoberkante [m ü. NHN]", "166;83", (83, 166)),
        ("NH;Standorthöhe", "166;83", (83, 166)),
        ("NH;Höhe Turmfuß ü. NN", "166;83", (83, 166)),
        ("NH;Blattspitze ü. NN", "166;330", (None, 166)),
        ("NH;max. Höhe ü. NHN", "166;330", (None, 166)),
        ("NH;Anlagenhöhe ü. NN", "166;330", (None, 166)),
        ("NH;Oberkante Rotor ü. NN", "166;330", (None, 166)),
        ("NH;Höhe Hindernisfeuer ü. NN", "166;253", (None, 166)),
        ("NH;Höhe", "166;246", ASKED),
        ("NH;Gelände alt;Gelände neu", "166;83;85", ASKED),
        ("NH;Nabenhöhe Variante 2", "166;131", ASKED),
        ("Nabenhöhe;Gelände", "249;83", ASKED),
        ("Nabenhöhe;Gelände", "E-138;83", ASKED),
        ("Nabenhöhe ü. NN;Gelände", "249;83", (83, 166)),
        ("Höhe rel.;Z", "166;249", ASKED),
    ],
)
def test_a_turbines_heights(headings, row, expected):
    found = outcome(table(headings, row), "turbines", ("ground", "hub_height"))
    assert found == (ASKED if expected == ASKED else [expected])


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("Aufpunkthöhe;Z", "5;83", (83, 5)),
        ("Höhe rel.;Z", "5;88", ASKED),
        ("Z", "88", ASKED),
        ("z (rel);z (abs)", "5;88", (83, 5)),
        ("GH;IO-Höhe ü. NN", "12;14,4", ASKED),
        ("Höhe über Grund;IO-Höhe ü. NN", "5;88", (83, 5)),
        ("Haus-Nr.;Alter", "12;83", (None, None)),
        ("Gelände;Höhe", "3;7,5", ASKED),
        ("Gelände;Höhe", "83;88", (83, 5)),
        ("Gelände;Immissionshöhe", "83;88", ASKED),
        ("Firsthöhe", "9", ASKED),
        ("Geschoss", "2. OG", (None, 8)),
    ],
)
def test_a_receivers_heights(headings, row, expected):
    found = outcome(table(f"Gebiet;{headings}", f"WA;{row}"), "receivers", ("ground", "height"))
    assert found == (ASKED if expected == ASKED else [expected])


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("IRW Nacht/Tag", "42/57", (57, 42)),
        ("Richtwerte", "42 / 57", (57, 42)),
        ("IRW tags;IRW nachts", "55;42*", (None, 42)),
        ("Tag;Nacht", "60;45", (60, 45)),
        ("Tag;Nacht", "51,3;43,2", ASKED),
        ("Beurteilungspegel Tag;Lr Nacht", "50;45", (None, None)),
        ("IRW Maximalpegel Nacht", "60", (None, None)),
        ("IRW max Nacht", "60", ASKED),
        ("IRW Nacht seltene Ereignisse", "55", ASKED),
        ("IRW Nacht;IRW Nacht reduziert", "40;34", ASKED),
        ("Grenzwert 16. BImSchV Nacht", "49", ASKED),
        ("IRW Tag", "85", ASKED),
        ("Anforderung Schall", "43", ASKED),
        ("IRW Nacht;Gemengelage Nacht", "40;43", ASKED),
        ("IRW Nacht;Zwischenwert", "40;43", ASKED),
        ("Sollwert", "45", ASKED),
        ("Noise limit night", "42", (None, 42)),
    ],
)
def test_limits(headings, row, expected):
    found = outcome(table(f"Gebiet;{headings}", f"WA;{row}"), "receivers", ("limit_day", "limit_night"))
    assert found == (ASKED if expected == ASKED else [expected])


@pytest.mark.parametrize("group", ["Spitzenpegel", "Beurteilungspegel"])
@pytest.mark.parametrize("below", ["Tag;Nacht", "IRW Tag;IRW Nacht"])
def test_the_heading_above_says_whose_values_they_are(group, below):
    content = f";Koordinaten;;;{group};\n" + table(f"Gebiet;{below}", "WA;70;60")
    assert outcome(content, "receivers", ("limit_day", "limit_night")) == [(None, None)]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("Gebiet", "GEe", "GE"),
        ("Gebiet", "eingeschränktes Gewerbegebiet", "GE"),
        ("Gebiet", "Außenbereich (§ 35 BauGB)", "AB"),
        ("Gebiet", "WA 2", "WA"),
        ("Gebiet", "kein Mischgebiet", ASKED),
        ("Gebiet", "Wohnhaus am Gewerbegebiet", ASKED),
        ("Gebiet", "Gemischte Baufläche", ASKED),
        ("Gebiet;Nutzung", "WA;Wohnhaus", "WA"),
        ("Gebiet;Einstufung", "MD;MI", "MD"),
        ("Gebiet;Nutzung", "MI;WA", ASKED),
        ("Gebiet;lt. Behörde", "MI;WR", ASKED),
        ("Spalte 4", "WA", ASKED),
    ],
)
def test_areas(headings, row, expected):
    assert outcome(table(headings, row), "receivers", ("area",)) == (
        ASKED if expected == ASKED else [(expected,)]
    )


UTM, GK = ("412345", "5712345"), ("3412380", "5714190")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"Rechtswert;Hochwert;Ost;Nord\n{GK[0]};{GK[1]};{UTM[0]};{UTM[1]}", True),
        (f"Hochwert;Nord;Ost;Rechtswert\n{GK[1]};{UTM[1]};{UTM[0]};{GK[0]}", True),
        (f"X GK;X UTM;Y GK;Y UTM\n{GK[0]};{UTM[0]};{GK[1]};{UTM[1]}", True),
        (f"Y;X;Y;X\n{GK[1]};{GK[0]};{UTM[1]};{UTM[0]}", True),
        (f"Ost UTM;Hochwert GK;Nord UTM\n{UTM[0]};{GK[1]};{UTM[1]}", True),
        (f"GK R;GK H;ETRS E;ETRS N;NH\n{GK[0]};{GK[1]};{UTM[0]};{UTM[1]};166", True),
        ("Koordinaten;Nr\n32U 412345 5712345;1", True),
        ("Lage;Nr\nE 412345 N 5712345;1", True),
        ("Lage;Nr\n412345 E, 5712345 N;1", True),
        ("Lage;Nr\nR 412.345 / H 5.712.345;1", True),
        (f"Ost UTM;Hochwert GK\n{UTM[0]};{GK[1]}", ASKED),
        (f"X;X;Y;Y\n{GK[0]};{UTM[0]};{GK[1]};{UTM[1]}", ASKED),
        (f"Ost;Nord;Ost neu;Nord neu\n{UTM[0]};{UTM[1]};412400;5712400", ASKED),
        (f"Ost;Nord;Nord\n{UTM[0]};{UTM[1]};{GK[1]}", ASKED),
        (f"Ost;Nord;Ost;Nord\n{UTM[0]};{UTM[1]};412400;5712400", ASKED),
    ],
)
def test_both_axes_come_from_one_system(content, expected):
    assert outcome(content, "turbines", "xy") == (ASKED if expected == ASKED else [(412345, 5712345)])


@pytest.mark.parametrize(
    "content",
    [
        "Breite Grad;Breite Min;Breite Sek;Länge Grad;Länge Min;Länge Sek\n51;33;17,2;7;44;8,1",
        "Breite;Min;Länge;Min\n51;33,28667;7;44,135",
        "Breite;;;Länge;;\n51°;33';17,2\";7°;44';8,1\"",
        "Position;Nr\n51°33'17,2\"N 7°44'8,1\"E;1",
    ],
)
def test_minutes_and_seconds_count(content):
    assert outcome(content, "turbines", "xy") == [pytest.approx((412340.2, 5712278.8), abs=0.1)]


def test_whole_degrees_are_refused():
    reading = preview(b"Breite;Rest;Laenge;Rest\n51;33;7;44", "turbines", Options(crs="EPSG:25832"))
    assert "Minuten" in str(reading.problems[0])


def test_two_systems_that_name_different_places_are_doubted():
    content = f"Ost (UTM 32);Nord (UTM 32);Rechtswert;Hochwert\n{UTM[0]};{UTM[1]};3412880;{GK[1]}"
    reading = preview(content.encode(), "turbines", Options(crs="EPSG:25832"))
    assert ["m neben denen" in doubt for doubt in reading.doubts] == [True]


def test_a_further_table_is_not_read_under_the_first_ones_headings():
    content = table("NH;Gelände", "166;83") + "\nBestand\nNr;K1;K2;Gelände;Höhe\nV1;412790;5712020;91;150"
    assert outcome(content, "turbines", ()) == ASKED
    answered = outcome(content, "turbines", ("ground", "hub_height"), columns={"hub_height.2": "E"})
    assert answered == [(83, 166), (91, 150)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("IO;Ost;Nord;Höhe\nIO 1;{0};2,5\nIO 1;{0};5,3", [("IO 1 (2,5 m)", 2.5), ("IO 1 (5,3 m)", 5.3)]),
        ("IO;Ost;Nord;Geschoss\nIO 1;{0};EG\nIO 1;{0};1.OG", [("IO 1 EG", 2.4), ("IO 1 1.OG", 5.2)]),
        ("IO;Ost;Nord;Etage;Höhe\nIO 1;{0};EG;2\n;;;DG;4,8", [("IO 1 EG", 2), ("IO 1 DG", 4.8)]),
        (
            "Name;Ost;Nord;SW;Höhe\nAm Anger 3;{0};EG;2\nAm Anger 3;{0};OG;5",
            [("Am Anger 3 EG", 2), ("Am Anger 3 OG", 5)],
        ),
        ("IO;Ost;Nord;SW\nA;{0};DG\nA;{0};1.OG", [("A DG", 8), ("A 1.OG", 5.2)]),
        (
            "IO;Ost;Nord\nIO1 EG;{0}\nIO1 4.OG;{0}\nIO 3 OG;{0}",
            [("IO1 EG", 2.4), ("IO1 4.OG", 13.6), ("IO 3 OG", 5.2)],
        ),
        ("IO;Ost;Nord;Höhe\nIO 1;{0};5\nIO 1;{0};5", [("IO 1", 5)]),
    ],
)
def test_a_receiver_may_be_repeated_for_each_floor(content, expected):
    assert outcome(content.format(PLACES[0]), "receivers", ("id", "height")) == expected


def test_every_column_and_row_is_accounted_for():
    content = (
        "Liste\n" + table("NH;Gesamthöhe;Farbe", "166;246;grau", "166;246;grau") + "\n3;?;?;166\nSumme;;;332"
    )
    reading = preview(content.encode(), "turbines", Options(crs="EPSG:25832"))
    fates = [column.key or column.reason for column in reading.columns]
    assert fates == ["id", "x", "y", "hub_height", "nicht gebraucht", "nicht erkannt"]
    assert reading.balance == "2 gelesen, 2 Titel-, Summen- und Textzeilen, 1 fehlerhaft"


def test_faults_outside_the_radius_refuse_nothing():
    far = [f"F{n};45{n}000;5712000;hoch;wer weiß" for n in range(5)]
    content = "\n".join([table("NH;Status", "166;Bestand"), *far, "F9;4S0000;5712000;100;Bestand"])
    around = {"near": [(412000, 5712000)], "radius": 2000}
    assert outcome(content, "turbines", ("id", "hub_height"), **around) == [("1", 166)]


def test_subheadings_give_areas_or_keep_their_rows_apart():
    content = (
        "IO;Ost;Nord\nReines "
        "Wohngebiet\n1;412345;5712345\nOberdorf\n2;412400;5712345\nUnterdorf\n3;412500;5712345"
    )
    assert outcome(content, "receivers", ("area",), areas={"Oberdorf": "MD"}) == [("WR",), ("MD",), (None,)]


def test_an_address_is_joined_from_its_columns():
    content = table("Straße;Hausnr.;PLZ;Ort", "Dorfstr.;1;59368;Werne")
    assert outcome(content, "receivers", ("name",)) == [("Dorfstr. 1 Werne",)]


def test_turbines_from_the_past_are_not_planned_by_default():
    assert outcome(table("Baujahr", "2004"), "turbines", ()) == ASKED
    assert outcome(table("Inbetriebnahme", "1.3.2099"), "turbines", ("role",)) == [("planned",)]
    assert outcome(table("Status", "stillgelegt"), "turbines", ("role",), role="existing") == [("ignored",)]
