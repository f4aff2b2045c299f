"""Printouts of every layout give back the project that they were printed from."""

import io
import re

import pypdf
import pytest

from calc.checks import check_project
from calc.project_file import parse_project
from noiseapp.fileio.printout import read_printout
from tests.noiseapp.fileio.printout.decibel import Printer, as_pdf, as_text
from tests.support import example, example_data

PROSE = [
    ["Inhalt"],
    ["DECIBEL - Hauptergebnis ........ 31"],
    ["Nr.", "Ost", "Nord", "Z", "Nabenhöhe", "LWA"],
    ["WEA 9", "255.900", "5.939.900", "40,0", "160,0", "99,0"],
    *[["Die Anlagen halten die Richtwerte ein."]] * 10,
]


@pytest.fixture(scope="module")
def stralendorf():
    data = example_data("stralendorf")
    return parse_project(data | {"receivers": data["receivers"][:6]})


@pytest.fixture(scope="module")
def gebhardshain():
    return example("gebhardshain")


def notes(reading, *kinds):
    return [n["message"] for n in reading.document["review"]["notes"] if n["kind"] in kinds]


def assert_same_site(reading, original):
    read = reading.project()

    def turbines(project):
        return {(t.x, t.y, t.ground, t.hub_height) for t in project.turbines}

    assert read.crs == original.crs
    assert (read.settings.turbine_method, read.settings.c0) == (
        original.settings.turbine_method,
        original.settings.c0,
    )
    assert turbines(read) == turbines(original)
    assert [(r.x, r.y, r.ground, r.height) for r in read.receivers] == [
        (r.x, r.y, r.ground, r.height) for r in original.receivers
    ]
    comparisons = check_project(read).comparisons
    assert len(comparisons) >= len(original.receivers)
    assert max(abs(comparison.difference) for comparison in comparisons) < 0.06
    assert notes(reading, "contradiction") == []
    return read


@pytest.mark.parametrize("separator", ["\t", " ", "    ", "|", ";"])
@pytest.mark.parametrize("version", [3, 4])
def test_interim_method(stralendorf, separator, version):
    reading = read_printout(as_text(Printer(stralendorf, version=version, rows_a_page=4).rows(), separator))
    read = assert_same_site(reading, stralendorf)
    assert notes(reading, "unreadable") == []
    assert [t.id for t in read.turbines] == [t.id for t in stralendorf.turbines]
    assert [r.area for r in read.receivers] == [r.area for r in stralendorf.receivers]
    assert {mode.included_surcharge for mode in read.review.printed_modes} == {2.1}


@pytest.mark.parametrize("separator", ["\t", " ", "|"])
def test_alternative_method_of_version_2(gebhardshain, separator):
    printer = Printer(gebhardshain, version=2, sheets=("main", "details"), rows_a_page=5)
    reading = read_printout(as_text(printer.rows(), separator))
    read = assert_same_site(reading, gebhardshain)
    assert sorted(p.mean_height for p in read.path_profiles if p.visible) == sorted(
        p.mean_height for p in gebhardshain.path_profiles if p.visible
    )
    assert len(read.path_profiles) == 70
    assert all(mode.octaves is None for mode in read.turbine_types[0].modes)
    assert [claim.limit for claim in read.claims] == [45, 45, 45, 40, 40, 50, 40, 40, 40, 50]
    assert "Bitte ordnen Sie den Bestand zu" in notes(reading, "unreadable")[0]


def test_a_hidden_hub_has_no_mean_height():
    data = example_data("gebhardshain")
    data["path_profiles"][0]["visible"] = False
    original = parse_project(data)
    read = assert_same_site(read_printout(as_text(Printer(original, version=2).rows(), " ")), original)
    assert not read.path_profiles[0].visible


@pytest.mark.parametrize("separator", ["\t", " ", "|"])
@pytest.mark.parametrize(
    "moved",
    [
        {"Beschreibung": 1, "Berechnet": 11},
        {"Nord": 1, "Adiv": 3},
        {"LWA": 1, "Von WEA": 2},
        {"Nabenhöhe": 4, "Schallweg": 1, "Aufpunkthöhe": 4},
        {"Nabenhöhe": 9, "Von WEA": 6},
    ],
    ids=str,
)
def test_moved_columns(stralendorf, moved, separator):
    reading = read_printout(as_text(Printer(stralendorf, moved=moved).rows(), separator))
    read = assert_same_site(reading, stralendorf)
    assert [claim.limit for claim in read.claims] == [40, 40, 40, 40, 45, 45]


@pytest.mark.parametrize("separator", ["\t", " "])
@pytest.mark.parametrize("version", [2, 3, 4])
def test_figures_that_lost_their_zero_decimals_in_a_spreadsheet(gebhardshain, version, separator):
    printed = as_text(Printer(gebhardshain, version=version).rows(), separator)
    read = assert_same_site(read_printout(re.sub(rb"(?<=\d),0+\b", b"", printed)), gebhardshain)
    assert read.claims == read_printout(printed).project().claims
    assert None not in [claim.limit for claim in read.claims]


def test_english_headings_and_number_marks(stralendorf):
    text = as_text(Printer(stralendorf).rows()).decode().translate(str.maketrans(",.", ".,"))
    for german, english in {
        "Hauptergebnis": "Main Result",
        "Detaillierte Ergebnisse": "Detailed results",
        "Annahmen für": "Assumptions for",
        "Berechnungsergebnisse": "Calculation Results",
        "Berechnung:": "Calculation:",
        "Schall-Immissionsort": "Noise sensitive area",
        "Schall:": "Noise:",
        "Nabenhöhe": "Hub height",
        "Schallweg": "Sound distance",
        "Von WEA\t": "From WTGs\t",
        "Nein": "No",
    }.items():
        text = text.replace(german, english)
    assert_same_site(read_printout(text.encode()), stralendorf)


def test_pdf_inside_a_longer_report(gebhardshain):
    rows = [*PROSE, ["\f"], *Printer(gebhardshain, version=2, rows_a_page=6).rows(), ["\f"], *PROSE[2:]]
    reading = read_printout(as_pdf(rows))
    assert_same_site(reading, gebhardshain)
    place, text = reading.sources["turbines/WEA3"][0]
    assert place.startswith("Seite 2, Zeile") and "3.415.455 5.622.985" in text


def test_text_inside_a_longer_report(stralendorf):
    assert_same_site(read_printout(as_text([*PROSE, *Printer(stralendorf).rows(), *PROSE])), stralendorf)


def report(project, *calculations):
    return as_text([row for args in calculations for row in Printer(project, *args, version=2).rows()])


@pytest.mark.parametrize(
    "loads", [("existing", "additional", "total"), ("existing", "total"), ("total", "additional")]
)
def test_loads_give_the_roles(gebhardshain, loads):
    titles = {"existing": "Vorbelastung", "additional": "Zusatzbelastung", "total": "Gesamtbelastung"}
    reading = read_printout(report(gebhardshain, *((titles[load], load) for load in loads)))
    read = assert_same_site(reading, gebhardshain)
    assert {t.id: t.role for t in read.turbines} == {t.id: t.role for t in gebhardshain.turbines}
    assert len(read.claims) == 10 * len(loads)
    assert check_project(read).count("error") == 0


def test_day_and_night_give_both_modes():
    data = example_data("gebhardshain")
    data["turbines"][-1]["night_mode"] = None
    data["receivers"] = data["receivers"][:3]
    data["path_profiles"] = data["path_profiles"][:21]
    original = parse_project(data)
    reading = read_printout(report(original, ("GB Tag", "total", "weekday"), ("GB Nacht", "total", "night")))
    read = assert_same_site(reading, original)
    for turbine in read.turbines:
        twin = next(t for t in original.turbines if t.id == turbine.id)
        for period in ("weekday", "night"):
            assert getattr(read.mode_of(turbine, period), "lwa", None) == getattr(
                original.mode_of(twin, period), "lwa", None
            )
    assert any("abgeschaltet: T2" in message for message in notes(reading, "assumption"))


def test_a_second_variant_is_named_and_can_be_chosen(gebhardshain):
    data = example_data("gebhardshain")
    data["turbines"][0]["night_mode"] = "1600 kW"
    content = b"\n".join(
        [report(gebhardshain, ("GB Variante 1",)), report(parse_project(data), ("GB Variante 2",))]
    )
    first, second = read_printout(content), read_printout(content, calculations=[2])
    assert any("„GB Variante 2“ ist nicht übernommen" in message for message in notes(first, "unreadable"))
    assert [c.used for c in second.calculations] == [False, True]
    assert [r.project().mode_of(r.project().turbines[0], "night").lwa for r in (first, second)] == [
        103.3,
        99.6,
    ]


def test_an_uncertainty_column_becomes_the_surcharge(stralendorf):
    read = assert_same_site(
        read_printout(as_text(Printer(stralendorf, uncertainty_column=True).rows())), stralendorf
    )
    mode = read.mode_of(read.turbines[0], "night")
    assert (mode.lwa, mode.surcharge) == (103.5, 2.1)


def test_a_tone_surcharge_follows_from_the_partial_levels():
    data = example_data("gebhardshain")
    data["turbine_types"][0]["modes"][0]["k_t"] = 3
    original = parse_project(data)
    read = assert_same_site(read_printout(as_text(Printer(original, version=2).rows())), original)
    assert read.mode_of(read.turbines[0], "night").k_t == 3


def test_the_main_result_alone_says_what_is_missing(stralendorf, gebhardshain):
    def gaps(project):
        return " ".join(
            notes(read_printout(as_text(Printer(project, sheets=("main",)).rows())), "unreadable")
        )

    assert "Referenzspektrum" in gaps(stralendorf)
    assert "mittlere Höhe fehlt" in gaps(gebhardshain)


@pytest.mark.parametrize(
    ("printed", "misprinted", "subject", "words"),
    [
        ("255.464\t", "255.864\t", "W2", "Abstände passen nicht zu den Koordinaten"),
        ("257.175\t", "257.775\t", "IO5", "Abstände passen nicht zu den Koordinaten"),
        ("43,3\tW1", "143,3\tW1", "W1", "Schallwege passen nicht zu den Höhen"),
        ("40,0\t40,4\t", "40,0\t39,4\t", "IO1", "Hauptergebnis nennt 39,4"),
        ("Summe\t38,4", "Summe\t33,4", "IO3", "Teilpegel ergeben"),
        ("\t80,38\t", "\t86,38\t", None, "gehen in sich nicht auf"),
        ("Zone: 33", "Zone: 3", None, "nicht zur genannten Zone"),
        ("Schallrichtwert: 40,0", "Schallrichtwert: 45,0", "IO1", "in den Annahmen 45,0"),
        ("5.939.440", "5.9#9.440", None, "WEA 2 steht in den Detailergebnissen, fehlt aber"),
    ],
)
def test_contradictions_are_reported(stralendorf, printed, misprinted, subject, words):
    text = as_text(Printer(stralendorf).rows()).decode()
    found = read_printout(text.replace(printed, misprinted, 1).encode()).document["review"]["notes"]
    assert any(
        n["kind"] == "contradiction" and n["subject"] == subject and words in n["message"] for n in found
    )


def test_letters_for_digits_are_read_and_reported(stralendorf):
    text = as_text(Printer(stralendorf).rows()).decode().replace("5.939.060", "5.939.O6O")
    reading = read_printout(text.encode())
    assert_same_site(reading, stralendorf)
    assert any("„5.939.O6O“" in message for message in notes(reading, "assumption"))


OLD_AND_TERSE = """
**DECIBEL – Hauptergebnis**
Berechnung: Schall Nacht
Faktor für Meteorologischer Dämpfungskoeffizient, C0: 1,0 dB
| | GK Zone: 3 | | | | WEA-Typ | | | | | | | Schallwerte | | | |
| | X | Y | Z | Reihendaten/<br>Beschreibung | Aktuell | Hersteller | Typ | Leistung | Rotord. | Höhe | Kreis-<br>radius | Kreisradius | Quelle | Name | LWA,Ref. | Einzeltöne |
|---|---|---|---|
| | | | [m] | | | | | [kW] | [m] | [m] | [m] | [m] | | | [dB(A)] | |
| T 1 | 3.415.031 | 5.623.058 | 407 | NORDEX N90 2300 90.0 !O! Nabe: 10...Ja | NORDEX | N90 | 2.300/ 0 | 90,0 | 100,0 | 53,0 | 200,0 | USER | 1600 kW 99,6 | 99,6 | Nein | Nein |
Nr. Name Ost Nord Z Anforderungen Beurteilungspegel
Schall Abstand Berechnet Schall Abstand Gesamt
A IP 1 Hof 3.414.875 5.623.320 409 45,0 0 40,9 Ja Ja Ja
DECIBEL - Detaillierte Ergebnisse
Berechnung: Schal1 Nachl Datei: x.w2p
Schallkritisches Gebiet: IP 1 Hof
T 1 305 318 46,5 Ja 40,90 99,6 2,97 61,06 0,60 0,00 0,00 0,00 61,66 0,00
Summe 40,90
"""  # noqa: E501


@pytest.mark.parametrize("bars", ["|", " "])
def test_an_old_printout_with_extra_columns_and_few_headings(bars):
    reading = read_printout(OLD_AND_TERSE.replace("|", bars).encode())
    read = reading.project()
    (turbine,), (receiver,), (claim,) = read.turbines, read.receivers, read.claims
    assert (turbine.hub_height, read.turbine_types[0].rotor_diameter, read.path_profiles[0].mean_height) == (
        100,
        90,
        46.5,
    )
    assert (receiver.height, claim.level, claim.limit) == (5, 40.9, 45)
    assert abs(check_project(read).comparisons[0].difference) < 0.06
    assert notes(reading, "contradiction", "unreadable") == []


def test_text_that_is_printed_twice_to_look_bold(gebhardshain):
    writer = pypdf.PdfWriter(
        clone_from=io.BytesIO(
            content := as_pdf(Printer(gebhardshain, version=2, sheets=("main", "details")).rows())
        )
    )
    for page, twin in zip(writer.pages, pypdf.PdfReader(io.BytesIO(content)).pages, strict=True):
        page.merge_translated_page(twin, 0.3, 0)
    writer.write(doubled := io.BytesIO())
    assert_same_site(read_printout(doubled.getvalue()), gebhardshain)
