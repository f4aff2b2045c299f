import random

import pytest
from django.urls import reverse

from calc.basics.errors import InputError
from calc.basics.levels import A_WEIGHTING
from noiseapp.catalogue import services
from noiseapp.catalogue.derivation import THIRDS_HZ
from noiseapp.catalogue.listing import find_type
from noiseapp.catalogue.mode_table import read_mode_table
from tests.noiseapp.web.pages import form_values
from tests.support import ROOT

SHEET = (ROOT / "tests" / "data" / "input" / "12-modes.tsv").read_text(encoding="utf-8")
HEAD, LOUD, QUIET = (line.split("\t") for line in SHEET.splitlines())
MODES = [
    {"id": "M0", "lwa": 104.9, "octaves": [85.6, 93.4, 98.2, 100.1, 98.9, 94.8, 87.7, 77.6]},
    {"id": "M1", "lwa": 103.4, "octaves": [84.1, 91.9, 96.7, 98.6, 97.4, 93.3, 86.2, 76.1]},
]
IN_HERTZ = ["63 Hz", "125 Hz", "250 Hz", "500 Hz", "1 kHz", "2k", "4.000 Hz", "8000"]


def table(*lines, turned=False, separator="\t"):
    width = max(map(len, lines))
    lines = [[*line, *[""] * (width - len(line))] for line in lines]
    return "\r\n".join(separator.join(line) for line in (zip(*lines, strict=True) if turned else lines))


def sum_last(line):
    return [line[0], *line[2:], line[1]]


LAYOUTS = {
    "plain": [HEAD, LOUD, QUIET],
    "sum last": [["Betriebsmodus", *IN_HERTZ, "Σ"], sum_last(LOUD), sum_last(QUIET)],
    "no sum": [["f [Hz]", *HEAD[2:]], *([line[0], *line[2:]] for line in (LOUD, QUIET))],
    "empty corner": [["", "Lwa dB(A)", *HEAD[2:]], LOUD, QUIET],
    "title and merged headings": [
        ["Tabelle 3: E-138"],
        [],
        ["Mode", "Schallleistungspegel", "Oktavpegel in dB(A)"],
        ["", "", *HEAD[2:]],
        ["", "[dB(A)]", *["Hz"] * 8],
        LOUD,
        [],
        QUIET,
    ],
    "low bands": [[*HEAD, "16", "31,5"], [*LOUD, "60", "75"], [*QUIET, "59", "74"]],
    "repeated headings": [HEAD, LOUD, HEAD, QUIET],
    "octaves in one cell": [
        ["Modus", "LWA (dB(A))", "Zuschlag (dB)", "Oktavpegel (dB(A), 63 Hz bis 8 kHz)"],
        *([*line[:2], "", " · ".join(line[2:])] for line in (LOUD, QUIET)),
    ],
}


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_ordinary_layouts_are_read_without_a_warning(layout, turned):
    read = read_mode_table(table(*LAYOUTS[layout], turned=turned))
    assert (read.modes, read.warnings) == (MODES, [])


@pytest.mark.parametrize(
    "text",
    [
        SHEET.replace("\t", ";"),
        SHEET.replace("\t", " "),
        SHEET.replace(",", ".").replace("\t", ","),
        table(HEAD, LOUD, QUIET, turned=True, separator="  "),
        table(LOUD, QUIET),
        table(sum_last(LOUD), sum_last(QUIET), separator=" "),
    ],
)
def test_other_separators_and_tables_whose_sums_prove_them(text):
    assert read_mode_table(text).modes == MODES


def test_names_with_spaces_from_a_pdf():
    text = (
        "Betriebsmodi der E-138\nModus Leistung in kW LWA dB(A)\nBM 0 s 4.200 106,0\nBM 1500 kW s 1500 101,5"
    )
    assert read_mode_table(text, basis="manufacturer").modes == [
        {"id": "BM 0 s", "power": 4200, "lwa": 106, "basis": "manufacturer"},
        {"id": "BM 1500 kW s", "power": 1500, "lwa": 101.5, "basis": "manufacturer"},
    ]


def test_further_values_of_a_mode():
    head = ["Modus", "P [MW]", "LWA,max", "σ R", "σP (dB)", "K_T", "KTN", "Nabenhöhe in m", "Grundlage"]
    read = read_mode_table(table(head, ["A", "4,2", "104*", "0,4", "-", "3", "2", "166+3", "Vermessung"]))
    values = {"power": 4200, "lwa": 104, "sigma_r": 0.4, "k_t": 3, "k_tn": 2, "hub_height": 169}
    assert (read.modes, read.warnings) == ([{"id": "A", "basis": "measured", **values}], [])


def test_thirds_and_unweighted_levels_become_a_weighted_octaves():
    (thirds,) = read_mode_table(table(["Modus", *map(str, THIRDS_HZ)], ["A", *["90"] * 24])).modes
    assert thirds == {"id": "A", "octaves": [94.8] * 8, "lwa": 103.8}
    linear = [f"{level - weight:.1f}" for level, weight in zip(MODES[0]["octaves"], A_WEIGHTING, strict=True)]
    read = read_mode_table(table(["Oktavpegel unbewertet"], HEAD, [*LOUD[:2], *linear]))
    assert read.modes == MODES[:1] and "nachträglich A-bewertet" in read.warnings[0]


LEFT_OUT = {
    "Die Oktaven ergeben 103,4 dB(A), angegeben sind 101,0": [HEAD, LOUD, ["M1", "101", *QUIET[2:]]],
    "Es fehlen die Oktaven bei 8000 Hz": [HEAD, LOUD, QUIET[:-1]],
    "„9x“ ist keine Zahl": [HEAD, LOUD, [*QUIET[:-1], "9x"]],
    "„Le,max“ ist nicht verwendet": [[*HEAD, "Le,max"], [*LOUD, "106,6"]],
    "„Drehzahl“ ist nicht verwendet": [[*HEAD, "Drehzahl"], [*LOUD, "100"]],
    "schon einen Zuschlag": [HEAD, LOUD, ["Le,max,Okt", *QUIET[1:]]],
    "Zu „M1“ gehören mehrere": [HEAD, LOUD, QUIET, ["", *LOUD[1:]]],
    "Windgeschwindigkeit": [HEAD, LOUD, ["7 m/s", *QUIET[1:]]],
    "ohne Leistung gelesen": [[*HEAD, "Leistung"], [*LOUD, "4,2"]],
    "55 dB(A) ist ungewöhnlich": [HEAD, LOUD, ["IO", "55"]],
    "verschiedene Werte": [[*HEAD, "Summe"], [*LOUD, "104,9"], [*QUIET, "105"]],
    "„ohne STE“ ist ausgelassen": [HEAD, LOUD, ["ohne STE"]],
    "eine andere Tabelle": [HEAD, LOUD, sum_last(HEAD), sum_last(QUIET)],
    "spricht von einem Zuschlag": [["Pegel inkl. Zuschlag"], HEAD, LOUD],
}


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("cause", LEFT_OUT)
def test_what_is_not_used_is_said(cause, turned):
    read = read_mode_table(table(*LEFT_OUT[cause], turned=turned))
    assert read.modes == MODES[:1]
    assert cause in " ".join(read.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "M0\t104,9\t4200",
        table(LOUD[:-1]),
        "Modus\t4\t6\t8\t10\nM0\t95\t99\t103\t104",
        "Modus\tLe,max\nM0\t106,6",
        "Modus\tLWA inkl. Zuschlag\nM0\t107",
        table(["Wind in m/s", *HEAD[1:]], ["6", *LOUD[1:]]),
        "Modus\tLWA\n" + "M\t100\n" * 400,
    ],
)
def test_a_table_that_does_not_explain_itself_is_refused(text):
    with pytest.raises(InputError):
        read_mode_table(text)


def test_a_scrambled_table_gives_right_values_or_says_why_not():
    chance, others = random.Random(13), ["Drehzahl", "Le,max", "LWA,90", "Bemerkung", "", "LpA", "Rotor"]
    complete = 0
    for _ in range(150):
        columns = [list(column) for column in zip(HEAD, LOUD, QUIET, strict=True)]
        columns += ([name, "106,6", "105,1"] for name in chance.sample(others, chance.randrange(3)))
        if is_damaged := chance.random() < 0.4:
            chance.choice(columns[1:10])[0] = chance.choice(others)
        columns = [columns[0], *chance.sample(columns[1:], len(columns) - 1)]
        read = read_mode_table(table(*columns, turned=chance.random() < 0.5))
        assert all(mode in MODES for mode in read.modes)
        assert bool(read.warnings) == (is_damaged or len(columns) > 10)
        assert is_damaged or read.modes == MODES
        complete += read.modes == MODES
    assert complete > 75


def test_the_catalogue_takes_a_table_once_its_preview_was_seen(planner_client, organisation):
    entry = services.create_type(
        organisation=organisation, data={"id": "X", "modes": [{"id": "M1", "lwa": 99}]}
    )
    url, sent = reverse("catalogue:paste-modes", args=[entry.key]), {"text": SHEET, "add": "1"}
    preview = planner_client.post(url, sent)
    assert "Diesen Modus gibt es schon" in preview.text
    assert len(find_type(entry.key).turbine_type.modes) == 1
    planner_client.post(url, sent | {"previewed": form_values(preview, "previewed")["previewed"]})
    assert [(mode.id, mode.lwa) for mode in find_type(entry.key).turbine_type.modes] == [
        ("M1", 99),
        ("M0", 104.9),
    ]
