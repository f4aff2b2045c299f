import pytest

from calc.basics.errors import InputError
from noiseapp.fileio.files import read_register
from tests.noiseapp.fileio.support import UTM_33, cells, read, refusal, text, xlsx
from tests.support import shared_file

HEAD = [
    *("MaStR-Nr. der Einheit", "Betriebs-Status", "Energieträger", "Koordinate: Breitengrad (WGS84)"),
    *("Koordinate: Längengrad (WGS84)", "Nabenhöhe der Windenergieanlage", "Typenbezeichnung"),
]
UNITS = [
    ["SEE1", "In Betrieb", "Wind", 53.54123, 11.30551, 98, "E-66"],
    ["SEE2", "Endgültig stillgelegt", "Wind", 53.55123, 11.31551, 65, "E-40"],
    ["SEE3", "In Planung", "Wind", 53.56123, 11.32551, "", "V162"],
    ["SEE1", "In Betrieb", "Wind", 53.54123, 11.30551, 98, "E-66"],
    ["SEE4", "Vorübergehend stillgelegt", "Wind", 53.54124, 11.30552, 98, "E-66"],
    ["SEE5", "In Betrieb", "Biomasse", 53.54, 11.31, "", ""],
    ["SEE6", "In Betrieb", "Wind", 53.94123, 11.30551, 98, "E-66"],
]


def sample(year):
    return shared_file(f"samples/mastr-{year}.csv").read_bytes()


def test_the_export_of_2022_has_two_turbines_without_a_usable_place():
    reading = read(sample(2022), crs="EPSG:25832")
    assert len(reading.rows) == 58
    assert ["nicht in Deutschland" in reading.skipped[0], "ohne Koordinaten" in reading.skipped[1]] == [
        True,
        True,
    ]
    assert (reading.rows[0]["x"], reading.rows[0]["y"]) == pytest.approx((374474.7, 5568142.0), abs=0.1)


def test_the_export_of_2026_is_existing_load_that_awaits_its_modes():
    rows = read(sample(2026)).rows
    assert len(rows) == 48
    assert {(row["role"], row["needs_mode"]) for row in rows} == {("existing", True)}
    assert (rows[0]["register_id"], rows[0]["hub_height"], rows[0]["type"]) == (
        "SEE985818635128",
        105,
        "V90-2MW",
    )


@pytest.mark.parametrize(
    "write", [lambda rows: text(rows).encode("cp1252"), lambda rows: xlsx({"Export": rows})]
)
def test_every_unit_is_accounted_for(write):
    reading = read_register(write([HEAD, *UNITS]), crs=UTM_33, near=[(255339, 5939060)], radius=5000)
    assert [row["id"] for row in reading.rows] == ["SEE1", "SEE3", "SEE4"]
    assert reading.skipped == [
        "Zeile 3 („SEE2“): endgültig stillgelegt",
        "Zeile 5 („SEE1“): steht zweimal im Auszug",
        "Einheiten mit anderem Energieträger als Wind: 1",
        "1 außerhalb des Umkreises von 5000 m",
    ]
    assert {
        "Noch in Planung, aber übernommen: SEE3.",
        "Vorübergehend stillgelegt, aber übernommen: SEE4.",
        "Am selben Standort, vielleicht doppelt gemeldet: SEE1, SEE4.",
        "Ohne Nabenhöhe: SEE3.",
    } <= set(reading.notes)


def test_other_files_are_no_register():
    with pytest.raises(InputError, match="kein Auszug"):
        read_register(text(cells()).encode(), crs=UTM_33)
    assert "keine Koordinaten" in refusal(text([row[:3] for row in (HEAD, *UNITS)]))
