import io
import unicodedata

import pytest
import xlwt

from calc.basics.german import AREA_NAMES, number
from noiseapp.fileio.points import read_pasted
from tests.noiseapp.fileio.support import (
    HEADINGS,
    RECEIVER_HEADINGS,
    RECEIVERS,
    TURBINES,
    UTM_33,
    cells,
    moved,
    near,
    read,
    refusal,
    text,
    xlsx,
    zipped,
)

HEAD, *BODY = cells()
CLEAN = text(cells())
ENGLISH = text(cells(), ",", str)
UNITS = ["", "", "[m]", "[m]", "m ü. NN", "m", "", ""]


def grouped(value, mark=".", decimals=0):
    return number(value, decimals, grouped=True).replace(".", mark)


def receivers(**changes):
    return text(cells(RECEIVERS, RECEIVER_HEADINGS, **changes))


def without(key, objects=TURBINES, headings=HEADINGS, **changes):
    return text(cells(objects, {k: name for k, name in headings.items() if k != key}, **changes))


def with_column(heading, value, rows=None):
    head, *body = rows or cells()
    return text([[*head, heading], *([*row, value(row)] for row in body)])


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "cp850",
        "cp437",
        "mac_roman",
    ],
)
def test_any_encoding_keeps_the_umlauts(encoding):
    assert read(CLEAN.encode(encoding)).rows == TURBINES
    assert read(receivers().encode(encoding), "receivers").rows == RECEIVERS


SAME_TABLE = {
    "commas and points": ENGLISH,
    "semicolons and points": text(cells(), ";", str),
    "tabs": text(cells(), "\t"),
    "bars": text(cells(), " | "),
    "aligned by spaces": text([[f"{cell!s:<15}".replace(".", ",") for cell in row] for row in cells()], ""),
    "quoted decimal commas": text(cells(), ",", lambda cell: f'"{str(cell).replace(".", ",")}"'),
    "each line one quoted cell": "".join(f'"{line}"\n' for line in ENGLISH.splitlines()),
    "sep line": "sep=;\n" + CLEAN,
    "Windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decomposed umlauts": unicodedata.normalize("NFD", CLEAN),
    "saved twice as UTF-8": CLEAN.encode("utf-8-sig").decode("cp1252"),
    "lost umlauts": CLEAN.replace("ä", "?").replace("ö", "?"),
    "umlauts spelt out": CLEAN.replace("ä", "ae").replace("ö", "oe").replace("Bezeichnung", "BEZEICHNUNG"),
    "titles and footers": f"Windpark Nord, 3.5.2024\nKunde:;Stadtwerke\n\n{CLEAN}\nSumme;19\nQuelle: Büro",
    "a title with commas": f"Windpark, Planung, Stand: 2024\n{ENGLISH}Am 1.2.2024, ETRS89, Zone 33\n",
    "a row of sums": text([*cells(), ["Mittelwert", "", "", "", 45.6, 160]]),
    "sums of everything": text([*cells(), ["Gesamt", "", 4850000, 112870000, 870, 3040]]),
    "both coordinates in one cell": text(
        [
            [*row[:2], "Koordinaten" if row is HEAD else f"{row[2]} / {row[3]}", *row[4:]]
            for row in (HEAD, *BODY)
        ]
    ),
    "a GIS's WKT": text(
        [
            ["WKT" if row is HEAD else f"POINT ({row[2]} {row[3]})", *row[:2], *row[4:]]
            for row in (HEAD, *BODY)
        ]
    ),
    "empty rows and columns": ";;;\n" + "".join(f";{line};;\n;;;;\n" for line in CLEAN.splitlines()),
    "repeated headings": text([HEAD, *BODY[:9], ["Seite 2"], HEAD, *BODY[9:]]),
    "a row of units": text([HEAD, UNITS, *BODY]),
    "groups above": text(
        [
            ["Anlage", "", "Koordinaten UTM 33", "", "Höhe", "", "Betriebsweise", ""],
            ["Nr.", "Typ", "Ost", "Nord", "ü. NN", "Nabe", "Tag", "Nacht"],
            *BODY,
        ]
    ),
    "groups, headings and units": text(
        [["", "", "ETRS89"], [*HEAD[:6], "Modus", ""], [*UNITS[:6], "tags", "nachts"], *BODY]
    ),
    "line breaks in headings": text(cells(ground='"Höhe\nü. NHN\n[m]"', hub_height='"Naben-\nhöhe"')),
    "thousands dots": text(cells(x=grouped, y=grouped)),
    "thousands dots, decimal points": text(cells(x=grouped, y=grouped), ",", str),
    "thousands dots and commas": text(cells(x=lambda x: grouped(x, ".", 2), y=lambda y: grouped(y, ".", 2))),
    "thousands commas": text(cells(x=lambda x: f'"{x:,}"', y=lambda y: f'"{y:,}"'), ",", str),
    "narrow spaces": text(cells(x=lambda x: grouped(x, "\u202f"), y=lambda y: grouped(y, "\xa0"))),
    "three decimals": text(cells(ground=lambda z: f"{z:.3f}", hub_height=lambda h: f"{h:.3f}")),
    "three decimals after a comma": text(cells(ground=lambda z: number(z, 3), x=lambda x: number(x, 3))),
    "units in cells": text(cells(ground=lambda z: f"{number(z)} m ü. NN", hub_height=lambda h: f"{h}\xa0m")),
    "scientific": text(cells(y=lambda y: f"{y:.6E}")),
    "padded": text(cells(), "\xa0; "),
    "kept as text": text(cells(id=lambda id: f'="{id}"', x=lambda x: f"'{x}")),
    "surveyor's headings": text(
        cells(
            id="WEA-Nr.", type="Anlagentyp", x="Rechtswert [m]", y="Hochwert [m]", ground="Höhe über NN [m]"
        )
    ),
    "short headings": text(cells(id="WEA", x="RW", y="HW", ground="GOK", hub_height="NH (m)")),
    "letters": text(
        cells(x="X", y="Y", ground="Z", day_mode="Betriebsweise tags", night_mode="Nachtbetrieb")
    ),
    "UTM letters": text(cells(x="E (UTM 33N)", y="N (UTM 33N)", hub_height="Nabenhöhe ü. GOK")),
    "the project file's keys": text(cells(headings={key: key for key in HEADINGS})),
    "geodetic order": text(cells([t | {"x": t["y"], "y": t["x"]} for t in TURBINES], x="X", y="Y")),
    "north first": text([[row[0], row[1], row[3], row[2], *row[4:]] for row in cells()]),
    "unknown axis headings": text(cells(x="K1", y="K2")),
    "zone in front": text(cells(x=lambda x: 33e6 + x)),
    "zone in front, grouped": text(cells(x=lambda x: grouped(33e6 + x), y=grouped)),
    "zone and band in front": text(cells(x=lambda x: f"33U {x}")),
    "zone in some rows": text(cells(x=lambda x: 33e6 + x if x % 2 else x)),
    "Brandenburg's 3 in front": text(cells(x=lambda x: 3e6 + x)),
    "a plain height beside the hub's": text(cells(ground="Höhe")),
    "hub above sea level": text(
        cells([t | {"hub_height": 160 + t["ground"]} for t in TURBINES], hub_height="Nabenhöhe ü. NN")
    ),
    "also the tip's height": with_column("Gesamthöhe über NN", lambda row: row[4] + 229),
    "also a running number": with_column("lfd. Nr.", lambda row: row[0][1:]),
    "also a level": with_column("LWA Modus Nacht [dB(A)]", lambda row: 104.5),
    "also a category of another kind": with_column("Kategorie", lambda row: "Binnenland"),
    "both coordinates and the zone in one cell": text(
        [
            [*row[:2], "Standort" if row is HEAD else f"33U {row[2]} {row[3]}", *row[4:]]
            for row in (HEAD, *BODY)
        ]
    ),
    "the hub's name in its cell": text(cells(hub_height=lambda h: f"NH {number(h)}m")),
    "a raised foundation": text(cells(hub_height=lambda h: f"{h - 3}+3")),
    "footnotes": text(cells(ground=lambda z: f"{number(z)}*", hub_height="Nabenhöhe 1)")),
    "also a distance": with_column("Abstand Nord [m]", lambda row: 850),
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_a_table_reads_like_the_clean_one(name):
    assert read(SAME_TABLE[name]).rows == TURBINES
    assert read(SAME_TABLE[name], crs=None).rows == TURBINES


def sexagesimal(degrees, letter):
    seconds = round(degrees * 3600, 4)
    return f"{seconds // 3600:.0f}° {seconds % 3600 // 60:.0f}' {number(seconds % 60, 4)}'' {letter}"


IN_DEGREES = moved(TURBINES, "EPSG:4326", 8)
IN_ZONE_32 = moved(TURBINES, "EPSG:25832")
OTHER_SYSTEMS = {
    "degrees": text(cells(IN_DEGREES, x="Länge", y="Breite")),
    "degrees as x and y, latitude first": text(
        cells([t | {"x": t["y"], "y": t["x"]} for t in IN_DEGREES], x="X", y="Y")
    ),
    "minutes and seconds": text(
        cells(IN_DEGREES, x=lambda x: sexagesimal(x, "O"), y=lambda y: sexagesimal(y, "N"))
    ),
    "Gauß-Krüger": text(cells(moved(TURBINES, "EPSG:31468"), x="Rechtswert", y="Hochwert")),
    "Gauß-Krüger 42/83": "Gauß-Krüger 42/83\n" + text(cells(moved(TURBINES, "EPSG:2398"))),
    "zone 32 in front": text(cells(IN_ZONE_32, x=lambda x: 32e6 + x)),
    "zone 32 in the heading": text(cells(IN_ZONE_32, x="Ost (UTM 32N)")),
    "zone 32 in the title": "Koordinaten in EPSG:25832\n" + text(cells(IN_ZONE_32)),
    "zone 32 in a column": with_column("Zone", lambda row: "32U", cells(IN_ZONE_32)),
    "degrees beside metres": text(
        [[*a[2:4], *b] for a, b in zip(cells(IN_DEGREES, x="Lon", y="Lat"), cells(), strict=True)]
    ),
}


@pytest.mark.parametrize("name", OTHER_SYSTEMS)
def test_other_systems_are_converted(name):
    assert read(OTHER_SYSTEMS[name]).rows == near(TURBINES, 0.02)


def test_a_conversion_states_its_accuracy():
    assert any("Genauigkeit etwa" in note for note in read(OTHER_SYSTEMS["Gauß-Krüger"]).notes)


def test_the_projects_place_tells_the_zone():
    site = [(IN_ZONE_32[0]["x"], IN_ZONE_32[0]["y"])]
    assert read(CLEAN, crs="EPSG:25832", near=site).rows == near(IN_ZONE_32, 0.002)
    as_told = read(CLEAN, crs="EPSG:25832")
    assert as_told.rows == TURBINES
    assert any("außerhalb Deutschlands" in note for note in as_told.notes)


def test_utm_reaches_a_project_in_gauss_krueger():
    assert read(CLEAN, crs="EPSG:31468").rows == near(moved(TURBINES, "EPSG:31468"), 1.0)


def changed(row, column, value):
    rows = cells()
    rows[row][column] = value
    return text(rows)


REFUSED = {
    "unquoted decimal commas": (text(cells(), ","), ["Zeile 2", "Dezimalkomma"]),
    "a decimal comma before an empty cell": (
        "WEA,Ost,Nord,GOK,NH,Notiz\nW1,255339,5939060,43,3,160,",
        ["Dezimalkomma"],
    ),
    "GH, which may be ground or tip": (
        text(cells([t | {"ground": 229} for t in TURBINES], ground="GH")),
        ["„GH“"],
    ),
    "an open quotation mark": (changed(3, 1, '"E-138'), ["Zeile 4", "Anführungszeichen"]),
    "rounded by the spreadsheet": (text(cells(y=lambda y: f"{y:.2E}")), ["Zeile 2", "gerundet"]),
    "kilometres": (text(cells(x="Ost [km]")), ["km", "Meter"]),
    "a height that could be any": (without("ground", hub_height="Höhe"), ["„Höhe“", "hub_height", "ground"]),
    "a height that could be the tip's": (
        text(cells([t | {"ground": 229} for t in TURBINES], ground="Höhe")),
        ["„Höhe“"],
    ),
    "a hub above sea level alone": (
        without("ground", hub_height="Nabenhöhe über NHN"),
        ["fehlt die Geländehöhe"],
    ),
    "two hub heights": (with_column("NH", lambda row: 130), ["Nabenhöhe", "NH"]),
    "heights that disagree": (with_column("Nabe ü. NN", lambda row: 160), ["Zeile 2", "Summe"]),
    "an unknown role": (with_column("Rolle", lambda row: "vielleicht"), ["Welche Rolle", "„vielleicht“"]),
    "an unknown status": (with_column("Status", lambda row: "geprüft"), ["--role 'geprüft=ROLLE'"]),
    "no northing": (without("y"), ["Nordwert"]),
    "no headings": (text(BODY), ["keine Überschriften"]),
    "only headings": (text([HEAD]), ["keine Zeilen"]),
    "nothing": ("\n \n", ["leer"]),
    "receivers": (receivers(), ["enthält Immissionsorte"]),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01", ["keine Textdatei"]),
    "a damaged workbook": (b"\xd0\xcf\x11\xe0" + bytes(600), ["beschädigt"]),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_fault_is_named(name):
    content, words = REFUSED[name]
    message = refusal(content)
    assert [word for word in words if word not in message] == []


LEFT_OUT = {
    "a letter in a number": (changed(3, 2, "2551O1"), ["Ost", "keine Zahl"]),
    "a missing coordinate": (changed(3, 3, ""), ["Nord", "fehlt"]),
    "no place at all": (text([*cells()[:3], ["W3", "E-138", "", "", "", "", "aus"], *BODY[3:]]), ["fehlt"]),
    "a digit too many": (changed(3, 2, 2551010), ["Koordinaten"]),
    "a digit too few": (changed(3, 3, 593948), ["passen nicht"]),
    "a cell too many": (changed(3, 4, "45;0"), ["Zellen"]),
}


@pytest.mark.parametrize("name", LEFT_OUT)
def test_a_row_without_a_place_is_left_out_with_its_reason(name):
    content, words = LEFT_OUT[name]
    reading = read(content)
    assert reading.rows == [*TURBINES[:2], *TURBINES[3:]]
    (message,) = reading.lost
    assert [word for word in ["Zeile 4", "W3", *words] if word not in message] == []


REPAIRED = {
    "one row swapped": (CLEAN.replace("255101;5939482", "5939482;255101"), {}, "vertauscht"),
    "a number turned into a date": (changed(3, 4, "Mrz 45"), {"ground": None}, "Mrz 45"),
    "a repeated id": (changed(3, 0, "W1"), {"id": "W1 (2)"}, "Zeile 2"),
    "an impossible hub": (changed(3, 5, 1600), {"hub_height": None}, "1600"),
    "a hub above sea level in a cell": (changed(3, 5, "205 m ü. NN"), {"hub_height": None}, "andere Höhe"),
}


@pytest.mark.parametrize("name", REPAIRED)
def test_a_turbine_with_a_bad_cell_stays_and_is_doubted(name):
    content, difference, word = REPAIRED[name]
    reading = read(content)
    assert [*reading.rows[:2], *reading.rows[3:]] == [*TURBINES[:2], *TURBINES[3:]]
    assert {key: reading.rows[2].get(key) for key in TURBINES[2]} == TURBINES[2] | difference
    (doubt,) = reading.doubts
    assert ("Zeile 4" in doubt, word in doubt) == (True, True)


def test_what_is_skipped_is_listed():
    skipped = read(SAME_TABLE["titles and footers"]).skipped
    assert [line.split(" (")[0] for line in skipped] == ["Zeile 1", "Zeile 2", "Zeile 25", "Zeile 26"]


@pytest.mark.parametrize("word", ["aus", "AUS", "Abschaltung", "abgeschaltet", "Stillstand", "außer Betrieb"])
def test_a_turbine_can_be_off(word):
    assert read(changed(1, 7, word)).rows[0] == TURBINES[0] | {"night_mode": None}


@pytest.mark.parametrize("word", ["", "-", "?", "offen"])
def test_an_unknown_mode_is_not_silence(word):
    assert read(changed(1, 7, word)).rows[0] == TURBINES[0] | {"night_mode": None, "needs_mode": True}


def test_one_mode_column_serves_day_and_night():
    rows = read(without("day_mode", night_mode="Betriebsweise")).rows
    assert rows == [turbine | {"day_mode": turbine["night_mode"]} for turbine in TURBINES]


def test_roles_come_from_a_column_or_from_subheadings():
    expected = ["planned"] * 2 + ["existing"] * 17
    by_column = with_column("Status", lambda row: "neu" if row in BODY[:2] else "Bestand (Vorbelastung)")
    by_subheading = text([HEAD, ["Geplante WEA"], *BODY[:2], ["Vorbelastung:"], *BODY[2:]])
    for content in (by_column, by_subheading):
        assert [row["role"] for row in read(content).rows] == expected


def test_a_height_of_a_thousand_metres_follows_the_tables_style():
    def ground(separator, x, hub):
        return read(text([HEAD, ["W1", "T", x, 5939060, "1.050", hub]], separator)).rows[0]["ground"]

    assert ground(";", "255339,5", "160") == 1050
    assert ground("\t", "255339", "160.5") == 1.05
    assert "1,05 oder 1050" in refusal(text([HEAD, ["W1", "T", 255339, 5939060, "1.050", 160]], "\t"))


def test_columns_can_be_assigned():
    columns = dict(zip(HEADINGS, "ABCDEFGH", strict=True))
    assert read(text(BODY), columns=columns).rows == TURBINES
    assert (
        read(without("ground", hub_height="Höhe"), columns={"hub_height": "Höhe"}).rows[0]["hub_height"]
        == 160
    )


SAME_RECEIVERS = {
    "areas in words": receivers(area=AREA_NAMES.get),
    "areas with their code": receivers(area=lambda code: f"{AREA_NAMES[code]} ({code})"),
    "areas in lower case": receivers(area=str.lower),
    "a plain height": receivers(height="Höhe [m]"),
    "a plain height beside sea level": receivers(ground="Höhe ü. NN", height="Höhe"),
    "as in a prognosis": receivers(id="Nr.", name="Name", ground="Z", height="Aufpunkthöhe", area="Nutzung"),
    "name and address": receivers(
        id="Bezeichnung", name="Adresse", height="Immissionshöhe", area="Gebietsart"
    ),
    "window above sea level": text(
        cells([r | {"height": r["ground"] + 5} for r in RECEIVERS], RECEIVER_HEADINGS, height="Höhe über NN")
    ),
}


@pytest.mark.parametrize("name", SAME_RECEIVERS)
def test_receivers_read_like_the_clean_table(name):
    assert read(SAME_RECEIVERS[name], "receivers").rows == RECEIVERS


@pytest.mark.parametrize("heading", ["Höhe über Grund", "Anlagenhöhe"])
def test_a_height_above_ground_is_never_the_ground(heading):
    assert "ground" not in read(text(cells(ground=heading))).rows[0]
    assert "Gesamthöhe" in refusal(text(cells(hub_height=heading)))


def test_a_receivers_plain_height_is_never_guessed_to_be_the_ground():
    assert "welche Höhe" in refusal(
        without("height", RECEIVERS, RECEIVER_HEADINGS, ground="Höhe"), "receivers"
    )
    first = read(without("height", RECEIVERS, RECEIVER_HEADINGS, ground="Höhe ü. NN"), "receivers").rows[0]
    assert (first["ground"], first.get("height")) == (72.1, None)


def test_areas_and_limits():
    head = "IO;Ost;Nord;Gebiet;IRW Tag [dB(A)];IRW Nacht [dB(A)]\n"
    row = read(head + "1;255193;5942000;Dorf-/Mischgebiet;60;42,5", "receivers").rows[0]
    assert (row["id"], row["area"], row.get("limit_day"), row["limit_night"]) == ("1", "MD", None, 42.5)
    assert "verschiedenen Richtwerten" in refusal(head + "1;255193;5942000;WA/MI", "receivers")
    assert "kein Gebiet" in refusal(head + "1;255193;5942000;Wohngebiet", "receivers")
    assert (
        read(head + "1;255193;5942000;Wohngebiet", "receivers", areas={"Wohngebiet": "WR"}).rows[0]["area"]
        == "WR"
    )
    assert "area" not in read(head + "1;255193;5942000;;55;40", "receivers").rows[0]


def test_limits_in_one_column():
    head = "IO;Ost;Nord;Gebiet;Richtwert\nMittelstraße;255193;5942000;WA;"
    assert list(read(head + "57 / 43", "receivers").rows[0].values())[-2:] == [57, 43]
    assert "limit_night" not in read(head + "40", "receivers").rows[0]
    assert "am Tag oder in der Nacht? Antwort: --column limit_night=E" in refusal(head + "43", "receivers")


def test_two_tables_on_one_sheet_stay_apart():
    both = f"{CLEAN}\nImmissionsorte\n{receivers()}"
    assert (read(both).rows, read(both, "receivers").rows) == (TURBINES, RECEIVERS)


def test_a_workbook_is_searched_for_its_sheet():
    book = xlsx(
        {
            "Deckblatt": [["Windpark", 2024, 19]],
            "IO": cells(RECEIVERS, RECEIVER_HEADINGS),
            "Liste": [[], *cells(x=str)],
        }
    )
    assert (read(book).rows, read(book, "receivers").rows) == (TURBINES, RECEIVERS)


def test_of_two_suitable_sheets_the_user_chooses():
    book = xlsx({"Variante A": cells(), "Variante B": cells(TURBINES[:2])})
    assert "„Variante A“, „Variante B“" in refusal(book)
    assert read(book, sheet="variante b").rows == TURBINES[:2]


def test_merged_cells_speak_for_their_rows():
    assert read(xlsx({"WEA": cells()}, merge=["B2:B20", "F2:F20"])).rows == TURBINES


def test_old_excel_files():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("WEA")
    for line, row in enumerate(cells()):
        for column, value in enumerate(row):
            sheet.write(line + 2, column + 1, value)
    book.save(file)
    assert read(file.getvalue()).rows == TURBINES


def test_open_document_spreadsheets():
    def cell(value):
        typed = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={typed}><text:p>{value}</text:p></table:table-cell>"

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in cells())
    sheet = f'<office:spreadsheet><table:table table:name="WEA">{rows}</table:table></office:spreadsheet>'
    files = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<m/>"}
    assert read(zipped(files | {"content.xml": sheet})).rows == TURBINES


def test_a_sheet_that_would_fill_the_memory_is_refused():
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(file)
    assert "zu großes Blatt" in refusal(file.getvalue())


def test_pasted_rows_follow_their_headings_or_the_given_order():
    assert read_pasted(text(cells(), "\t"), "turbines", crs=UTM_33, order=["x", "y"]).rows == TURBINES
    assert read_pasted(text(BODY, "\t"), "turbines", crs=UTM_33, order=list(HEADINGS)).rows == TURBINES
    local = read_pasted("10\t50\n20,5\t60\n", "receivers", crs=None, order=["x", "y"]).rows
    assert local == [{"id": "IO 1", "x": 10, "y": 50}, {"id": "IO 2", "x": 20.5, "y": 60}]
