import numpy as np
import pytest

from calc.basics.levels import energy_sum
from calc.emission import turbines as emission
from calc.project import Mode, Settings

OCTAVES = (86.9, 92.7, 94.9, 97.0, 99.0, 99.1, 93.1, 79.9)


def mode(**fields):
    return Mode(**{"id": "m", "lwa": 104.6, **fields})


@pytest.mark.parametrize(
    ("levels", "mean", "sigma_p", "sigma_emission"),
    [
        ((103.0, 103.7, 103.2), 103.3, 0.36, 0.71),
        ((98.7, 100.0, 100.1), 99.6, 0.78, 1.07),
        ((102.7, 103.0, 103.0), 102.9, 0.17, 0.61),
        ((101.2,), 101.2, 1.2, 1.84),
    ],
)
def test_statistics_of_measurements(levels, mean, sigma_p, sigma_emission):
    found = emission.measurement_statistics(levels)
    assert found.mean == pytest.approx(mean, abs=0.05)
    assert (found.sigma_p, found.sigma_emission) == pytest.approx((sigma_p, sigma_emission), abs=0.005)
    assert emission.sigma_emission(mode(measurements=levels)) == found.sigma_emission


def test_two_measurements_do_not_lower_the_production_spread():
    assert emission.sigma_p(mode(measurements=(103.0, 103.1))) == 1.2


@pytest.mark.parametrize(
    ("fields", "surcharge", "le_max"),
    [
        ({}, 2.1, 1.7),
        ({"sigma_p": 0.1}, 1.4, 0.7),
        ({"measurements": (103.0, 103.7, 103.2)}, 1.5, 0.8),
        ({"surcharge": 0}, 0, 0),
        ({"surcharge": 2.5}, 2.5, 1.7),
    ],
)
def test_surcharge_and_le_max(fields, surcharge, le_max):
    measured = mode(octaves=OCTAVES, **fields)
    assert emission.emission_surcharge(measured, Settings()) == surcharge
    assert emission.le_max_octaves(measured, Settings()) == pytest.approx(np.array(OCTAVES) + le_max)


@pytest.mark.parametrize(("fields", "le_max"), [({"sigma_emission": 0.71}, 0.9), ({}, 1.7)])
def test_le_max_allows_no_more_than_a_propagated_uncertainty_assumed(fields, le_max):
    assert emission.le_max_surcharge(mode(**fields), Settings(uncertainty="propagated")) == le_max


@pytest.mark.parametrize("uncertainty", ["propagated", "none"])
def test_only_emission_uncertainty_has_a_surcharge(uncertainty):
    assert emission.emission_surcharge(mode(surcharge=2), Settings(uncertainty=uncertainty)) == 0


def test_a_mode_without_octaves_gets_the_reference_spectrum():
    spectrum = emission.mode_octaves(mode(lwa=100), Settings(reference_8khz=-22.9))
    assert spectrum == pytest.approx([79.7, 88.1, 92.3, 94.5, 94.0, 92.0, 88.0, 77.1])


def test_a_spectrum_shifts_to_the_permitted_total():
    shifted = emission.mode_octaves(mode(lwa=106, octaves=OCTAVES, shift_octaves=True), Settings())
    assert energy_sum(shifted) == pytest.approx(106)
    assert np.diff(shifted) == pytest.approx(np.diff(OCTAVES))
