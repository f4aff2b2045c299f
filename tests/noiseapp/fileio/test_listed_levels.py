import csv
import io
import math
import re
from collections import Counter

import pytest

from calc.basics.errors import InputError
from noiseapp.fileio.sound_levels import DAY, NIGHT, read_levels
from tests.noiseapp.fileio.support import read
from tests.noiseapp.fileio.test_columns import ASKED, outcome, table
from tests.support import shared_file

OCTAVES = [85.6, 93.4, 98.2, 100.1, 98.9, 94.8, 87.7, 77.6]
BANDS = [63, 125, 250, 500, 1000, 2000, 4000, 8000]
SPECTRUM = "Hz/dB(A) | " + " | ".join(f"{f}/{level}" for f, level in zip(BANDS, OCTAVES, strict=True))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("104,5", {None: 104.5}),
        ("u.V. 104,9 dB(A)", {None: 104.9}),
        ("106,5 dB(A)/106,5dB(A)", {None: 106.5}),
        ("104 dB(A) tags; 102,5 nachts", {DAY: 104, NIGHT: 102.5}),
        ("Nacht: 99,5 Tag: 106,5", {DAY: 106.5, NIGHT: 99.5}),
        ("105, nachts aus", {DAY: 105, NIGHT: 0}),
        ("nachts 101", {NIGHT: 101}),
        (f"{SPECTRUM} | SLP=104,9 dB(A)", {None: 104.9}),
        (f"{SPECTRUM} | SLP=104,9 dB(A) Tag 106,6", {DAY: 106.6, NIGHT: 104.9}),
    ],
)
def test_a_clear_text_gives_its_levels(text, expected):
    assert {period: level.lwa for period, level in read_levels(text).items()} == expected


@pytest.mark.parametrize(
    "text",
    [
        *(
            "107,0 / 96,0",
            "103/103,4/102,3",
            "105,3 oder 105,6",
            "102,1 dB(A)+3 dB Stallzuschlag",
            "Screening",
        ),
        *(
            "99,2 inkl. Unsicherheit",
            "tags 99, nachts 105",
            "45",
            "104-106",
            "1045",
            "-104",
            "nachts aus 105 nachts",
        ),
        *(SPECTRUM, f"{SPECTRUM} | SLP=106", f"{SPECTRUM} | SLP=104,9 gemessen"),
    ],
)
def test_any_other_text_is_not_read(text):
    with pytest.raises(InputError):
        read_levels(text)


def levels(headings, row, **options):
    """The day's and the night's level of the one turbine; "open" for a mode that is still to be chosen."""
    reading = read(table(headings, row), crs="EPSG:25832", **options)
    modes = {mode["id"]: mode for each in reading.types for mode in each["modes"]}
    missing = {key: "open" if ("1", key) in reading.open_modes else None for key in (DAY, NIGHT)}
    return [modes.get(reading.rows[0][key], {"lwa": missing[key]})["lwa"] for key in (DAY, NIGHT)]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("LWA", "105", [105, 105]),
        ("Schallleistungspegel Tag;Schallleistungspegel Nacht", "106;aus", [106, None]),
        ("LWA nachts [dB(A)]", "101,5", ["open", 101.5]),
        ("LWA Tag/Nacht", "106/101,5", [106, 101.5]),
        ("LWA Nacht/Tag", "101,5/106", [106, 101.5]),
        ("Tag [dB(A)];Nacht [dB(A)]", "106;101,5", [106, 101.5]),
        ("Tag;Nacht", "106;101,5", [106, 101.5]),
        ("LWA", "106/101,5", ["open", "open"]),
        ("LWA,d;LWA,n", "106;101,5", [106, 101.5]),
        ("LWA;Einzelton", "104;Nein", [104, 104]),
        ("LWA;Einzelton", "104;Ja", ["open", "open"]),
        ("63 Hz;125 Hz;250 Hz;500 Hz;1 kHz;2 kHz;4 kHz;8 kHz", ";".join(map(str, OCTAVES)), [104.9, 104.9]),
        ("Pegel am IO 1", "38,2", ["open", "open"]),
        (";".join(["LWA", *map(str, BANDS)]), ";".join(["106", *map(str, OCTAVES)]), ["open", "open"]),
    ],
)
def test_level_columns(headings, row, expected):
    assert levels(headings, row) == expected


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("LWA;LWA inkl. Zuschlag", "104;106,1"),
        ("Modus Tag;Modus Nacht;LWA", "PO1;SO2;102"),
        ("LWA", "38,2"),
        ("LWA;Zuschlag", "104;0"),
        ("LWA;Unsicherheit", "104;3,0"),
        ("LWA;Korr. [dB]", "104;2"),
    ],
)
def test_unclear_level_columns_are_asked_about(headings, row):
    assert outcome(table(headings, row), "turbines", ()) == ASKED


def test_octaves_surcharges_and_the_types_facts_come_along():
    headings = ";".join(["Typ;Status;Leistung;Le,max;KT", *(f"{band} Hz" for band in BANDS)])
    row = ";".join(["E-82;Bestand;2.300;104.9;3", *map(str, OCTAVES)])
    mode = {"lwa": 104.9, "octaves": OCTAVES, "k_t": 3, "basis": "permit", "permit_level": "le_max"}
    expected = [{"id": "E-82", "rated_power": 2300, "modes": [{"id": "104,9 dB(A), Oktaven", **mode}]}]
    assert read(table(headings, row), crs="EPSG:25832").types == expected


@pytest.mark.parametrize(
    "content",
    [
        "WEA;Ost;Nord;Tag;;Nacht;\n;;;Modus;LWA;Modus;LWA\n1;412345;5712345;PO1;105;SO2;102",
        ";;;Tag;;Nacht;\nWEA;Ost;Nord;Modus;LWA;Modus;LWA\n1;412345;5712345;PO1;105;SO2;102",
    ],
)
def test_a_period_may_span_mode_and_level(content):
    assert read(content, crs="EPSG:25832").types[0]["modes"] == [
        {"id": "PO1", "lwa": 105},
        {"id": "SO2", "lwa": 102},
    ]


@pytest.mark.parametrize(
    "content",
    [
        table("LWA;Bemerkung", "104;zzgl. 2 dB Tonzuschlag"),
        table("LWA;Nachtabschaltung", "104;ja"),
        table("LWA;Faktor", "104;1,5"),
        table("Rolle;Bemerkung", "Rückbau;bleibt stehen"),
        "Tabelle 3: Nachtbetrieb\n" + table("LWA", "99"),
    ],
)
def test_what_could_change_a_level_but_is_not_read_is_doubted(content):
    assert len(read(content, crs="EPSG:25832").doubts) == 1


def test_a_turbine_of_4_kw_is_doubted():
    reading = read(table("Typ;Nennleistung [kW]", "E-138;4,2"), crs="EPSG:25832")
    assert (reading.types, "4,2 kW ist ungewöhnlich" in reading.doubts[0]) == ([], True)
    assert read(table("Typ;Leistung [MW]", "E-138;4,2"), crs="EPSG:25832").types[0]["rated_power"] == 4200


def figures(text):
    return [float(figure.replace(",", ".")) for figure in re.findall(r"\d+(?:[.,]\d+)?", text)]


def counted_independently(text):
    """The kind of a cell and its night level, by its figures alone and without the reader's grammar."""
    found = figures(text)
    if found.count(63) == 1 and 125 in found:
        bands = [
            float(level.replace(",", "."))
            for level in re.findall(r"\b(?:63|125|250|[51248]00+)/(\d[\d,.]*\d)", text)
        ]
        total = 10 * math.log10(sum(10 ** (level / 10) for level in bands) or 1)
        stated = figures("".join(re.findall(r"(?:SLP|LSP) ?= ?[\d,]+", text)))
        return ("spectrum", stated[0]) if stated and abs(total - stated[0]) <= 0.2 else ("other", None)
    if len(set(found)) == 1 and 85 <= found[0] <= 118:
        return "level", found[0]
    return ("pair", min(found)) if len(found) == 2 and min(found) >= 85 else ("other", None)


@pytest.mark.parametrize(
    ("pairs", "expected"), [(False, (1952, 673, 29, 2667)), (True, (1952, 739, 830, 3534))]
)
def test_schleswig_holsteins_list_against_an_independent_count(pairs, expected):
    content = shared_file("samples/turbines-schleswig-holstein.csv").read_bytes()
    texts = [
        row["SCHALLLEISTUNGSPEGEL"]
        for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";")
    ]
    reading = read(content, crs="EPSG:25832", role="existing", level_pairs=pairs)
    modes = {(each["id"], mode["id"]): mode for each in reading.types for mode in each["modes"]}
    counted, taken = Counter(), Counter()
    for row, text in zip(reading.rows, texts, strict=True):
        kind, level = counted_independently(text)
        counted[kind] += 1
        if night := modes.get((row["type"], row["night_mode"])):
            taken[kind] += 1
            assert night["lwa"] == level if level else night["lwa"] in figures(text), text
        elif row.get("needs_mode") and text.strip():
            assert " ".join(text.split())[:900] in row["note"]
    complete = sum(not row.get("needs_mode") for row in reading.rows)
    assert (counted["level"], counted["spectrum"], counted["pair"]) == (1961, 813, 841)
    assert (taken["level"], taken["spectrum"], taken["pair"], complete) == expected
