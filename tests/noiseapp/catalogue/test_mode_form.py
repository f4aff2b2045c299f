import pytest

from calc.basics.german import plain
from calc.basics.levels import A_WEIGHTING, OCTAVES_HZ
from calc.emission.turbines import spectrum_mismatch
from noiseapp.catalogue.derivation import THIRDS_HZ, a_weighted
from noiseapp.catalogue.forms import ModeForm
from noiseapp.catalogue.listing import catalogue_types

OCTAVES = [89.6, 95.6, 98.4, 100.5, 100.3, 97.6, 88.4, 65.4]
WRITTEN = list(map(plain, OCTAVES))


def submitted(**fields):
    form = ModeForm({"id": "M", **fields})
    form.is_valid()
    return form


@pytest.mark.parametrize(
    "text",
    [
        " ".join(WRITTEN),
        "\r\n".join(WRITTEN),
        ",".join(map(str, OCTAVES)),
        ", ".join(WRITTEN),
        "f [Hz]\t63\t125\t250\t500\t1.000\t2.000\t4 000\t8 000\nLWA [dB(A)]\t" + "\t".join(WRITTEN),
        "31,5 63 125 250 500 1k 2k 4k 8k\n77,9 " + " ".join(WRITTEN),
        "\n".join(f"{hertz} Hz; {level} dB" for hertz, level in zip(OCTAVES_HZ, WRITTEN, strict=True)),
        " ".join(WRITTEN[:4]) + "\n" + " ".join(WRITTEN[4:]),
    ],
)
def test_octaves_as_data_sheets_print_them(text):
    assert submitted(octaves=text).cleaned_mode == {"id": "M", "octaves": OCTAVES, "lwa": 106.0}


def test_third_octaves_sum_in_threes():
    form = submitted(octaves="72,2 75,1 78,1 " * 8)
    assert form.cleaned_mode["octaves"] == [80.6] * 8
    assert form.origins == {"octaves": "Summe aus 24 Terzen, A-bewertet", "lwa": "Summe der Oktaven"}


def test_unweighted_bands_are_weighted_before_they_are_summed():
    assert a_weighted(OCTAVES_HZ, [0] * 8, "Z") == pytest.approx(A_WEIGHTING)
    assert a_weighted(THIRDS_HZ[:3], [0] * 3, "Z") == [-30.2, -26.2, -22.5]
    assert a_weighted([63, 8000], [0, 0], "C") == [-25.4, 1.9]
    # All the energy of the lowest octave is at 80 Hz: −22.5 dB applies, not the octave's −26.2 dB.
    assert submitted(octaves="0 0 100 " + "80 " * 21, weighting="Z").cleaned_mode["octaves"][0] == 77.5


def test_measurements_give_their_energy_mean():
    assert submitted(measurements="98,7; 100,0; 100,1").cleaned_mode["lwa"] == 99.6


def test_the_level_is_the_loudest_up_to_95_percent_of_rated_power():
    levels = "m/s 8 9 10 11 12\ndB(A) 103 104,5 104,1 104 105"
    form = submitted(lwa_by_hub_wind=levels, power="4000", power_curve="8 2.000\n9 3.000\n10 3.850\n11 4.000")
    assert (form.cleaned_mode["lwa"], form.cleaned_mode["power_curve"][2]) == (104.5, [10, 3850])
    assert "bei mehr Wind bis 105,0" in form.origins["lwa"]
    assert submitted(lwa_by_hub_wind=levels).cleaned_mode["lwa"] == 105


def test_a_derived_level_follows_its_measurements():
    first = submitted(measurements="103 103")
    shown = ModeForm(stored=first.cleaned_mode, origins=first.origins)
    second = ModeForm(
        shown.initial | {"measurements": "105 105"}, stored=first.cleaned_mode, origins=first.origins
    )
    assert second.is_valid()
    assert second.cleaned_mode["lwa"] == 105


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"octaves": " ".join(WRITTEN[:7])}, "7 Werte"),
        ({"octaves": "63 125 250 500 1000 2000 4000\n" + " ".join(WRITTEN[:7])}, "8000 Hz"),
        ({"octaves": " ".join(WRITTEN), "lwa": "106", "weighting": "Z"}, "Bewertung"),
        ({"octaves": " ".join(WRITTEN).replace("98,4", "9B,4")}, "keine Zahl"),
        ({"power_curve": "3 4 5\n10 20", "lwa": "100"}, "zwei Spalten"),
        ({"lwa_by_hub_wind": "5 100\n5 101"}, "aufsteigende"),
        ({"lwa": "0"}, "mindestens 50"),
        ({}, "Schallleistungspegel"),
    ],
)
def test_a_fault_is_named(fields, cause):
    assert cause in submitted(**fields).errors.as_text()


def test_a_measured_spectrum_can_be_shifted_to_a_permitted_total():
    assert submitted(octaves=" ".join(WRITTEN), lwa="104", shift_octaves="on").cleaned_mode["shift_octaves"]


def test_every_built_in_mode_is_consistent_and_survives_its_form(organisation):
    for entry in catalogue_types(organisation):
        for mode, stored in zip(entry.turbine_type.modes, entry.data["modes"], strict=True):
            form = ModeForm(ModeForm(stored=stored).initial, stored=stored)
            assert (form.is_valid(), spectrum_mismatch(mode)) == (True, None)
            assert form.cleaned_mode == stored
