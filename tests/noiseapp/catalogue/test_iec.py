import json

import jsonschema
import pytest

from calc.basics.errors import InputError
from noiseapp.catalogue.derivation import THIRDS_HZ
from noiseapp.catalogue.iec import read_iec
from tests.support import shared_file

OCTAVES = [86.9, 92.7, 94.9, 97.0, 99.0, 99.1, 93.1, 79.9]
BY_OCTAVE = {
    "frequency": [63, 125, 250, 500, 1000, 2000, 4000, 8000],
    "sound_power_level": [[round(level + change, 1) for level in OCTAVES] for change in (-5, 0, -1)],
}


def mode(label, **sound):
    return {
        "label": label,
        "name": label,
        "description": label,
        "cuts": [
            {"cut_type": "low-cut-in", "wind_speed": 3, "period": 600},
            {"cut_type": "high-cut-out", "wind_speed": 25, "period": 600},
        ],
        "parameters": [
            {"label": "wind-speed", "axis": 1, "values": [6, 9, 12]},
            {"label": "air-density", "axis": 0, "values": [1.1, 1.225]},
        ],
        "power": [[900, 2700, 4200], [1000, 3000, 4200]],
        "thrust_coefficient": [[0.8, 0.7, 0.4]] * 2,
    } | (
        {"acoustic_emissions": {"margin": 2, "weighting": "A", "wind_speed": [6, 9, 12], **sound}}
        if sound
        else {}
    )


def document(*modes):
    turbine = {
        "manufacturer_name": "Hersteller GmbH",
        "manufacturer_display_name": "Hersteller",
        "model_name": "H-150",
        "model_description": "Prüfmuster",
        "rotor_diameter": 150,
        "number_of_blades": 3,
        "drive_type": "geared",
        "regulation_type": "pitch",
        "rated_power": 4_200_000,
    }
    metadata = [{"term_name": "identifier", "value": "D-17"}]
    return {
        "document": {"metadata": metadata},
        "turbine": turbine,
        "power_curves": {"operating_modes": list(modes)},
    }


def read(*modes):
    return read_iec(json.dumps(document(*modes)).encode("utf-8-sig"))


def test_these_documents_follow_the_schema():
    schema = json.loads(shared_file("samples/iec61400-16_schema.json").read_bytes())
    jsonschema.validate(
        document(mode("a", **BY_OCTAVE), mode("b", sound_power_level=[99, 100, 101]), mode("c")), schema
    )


def test_a_mode_gets_its_loudest_spectrum_without_the_margin():
    data, origins, notes = read(mode("PO1", **BY_OCTAVE), mode("stumm"))
    (only,) = data["modes"]
    assert (data["id"], data["rated_power"], data["reference"]) == (
        "H-150",
        4200,
        "D-17, Datei nach IEC 61400-16",
    )
    assert (only["lwa"], only["octaves"]) == (104.6, OCTAVES)
    assert only["lwa_by_hub_wind"] == [[6, 99.6], [9, 104.6], [12, 103.6]]
    assert only["power_curve"] == [[6, 1000], [9, 3000], [12, 4200]]
    assert "bei 9 m/s" in origins["PO1"]["octaves"]
    assert ["2,0 dB ist nicht enthalten" in notes[0], "„stumm“" in notes[1]] == [True, True]


def test_totals_and_unweighted_third_octaves():
    thirds = {"frequency": [31, 40, *THIRDS_HZ], "sound_power_level": [[90] * 26] * 3, "weighting": "None"}
    totals, unweighted = read(mode("a", sound_power_level=[99, 100, 101]), mode("b", **thirds))[0]["modes"]
    assert (totals["lwa"], "octaves" in totals) == (101, False)
    assert unweighted["octaves"][4] == 94.7


@pytest.mark.parametrize(
    ("sound", "cause"),
    [
        ({}, "Kein Modus"),
        ({"sound_power_level": [99, 100]}, "Zahl der Pegel"),
        ({"sound_power_level": [99, 100, 101], "weighting": "C"}, "nicht A-bewerten"),
        ({"sound_power_level": ["laut", None, 1]}, "ungültig"),
        ({"frequency": [63, 125], "sound_power_level": [[90, 90]] * 3}, "Es fehlen die Oktaven"),
    ],
)
def test_a_fault_is_named(sound, cause):
    with pytest.raises(InputError, match=cause):
        read(mode("a", **sound))
