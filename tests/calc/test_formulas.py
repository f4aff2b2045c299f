import numpy as np
import pytest

from calc.basics.german import number, plain
from calc.basics.levels import octaves_from_thirds, round_half_up
from calc.propagation import formulas


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"),
    [(40.5, 0, 41), (41.5, 0, 42), (40.4999, 0, 40), (40.45, 1, 40.5), (2.675, 2, 2.68), (-0.5, 0, -1)],
)
def test_halves_round_away_from_zero(value, decimals, rounded):
    assert round_half_up(value, decimals) == rounded


def test_german_numbers():
    assert [number(40.45), number(-0.04), number(None)] == ["40,5", "0,0", "–"]
    assert number(5939060.5, 1, grouped=True) == "5.939.060,5"
    assert [plain(5939060.25), plain(45.0)] == ["5939060,25", "45"]


def test_third_octaves_sum_in_threes():
    assert octaves_from_thirds([72.2, 75.1, 78.1] * 8) == pytest.approx([80.6] * 8, abs=0.05)


@pytest.mark.parametrize("climate", [(10, 70), (20, 70)])
def test_iso_9613_1_rounds_to_the_tabulated_rows(climate):
    exact = formulas.iso_9613_1_absorption(*climate)
    as_tabulated = [round(alpha, 1 if alpha < 100 else 0) for alpha in exact.tolist()]
    assert as_tabulated == formulas.absorption_coefficients(*climate).tolist()


def test_other_climates_follow_iso_9613_1():
    # DIN ISO 9613-2, table 2, 15 °C and 50 %.
    table = [0.1, 0.5, 1.2, 2.2, 4.2, 10.8, 36.2, 129]
    assert formulas.absorption_coefficients(15, 50) == pytest.approx(table, abs=0.05, rel=0.004)


def test_cmet_starts_at_ten_times_the_heights():
    c_met = formulas.meteorological_correction(2, np.array([0, 1050, 2100]), np.array(100), np.array(5))
    assert c_met == pytest.approx([0, 0, 1])


def test_alternative_ground_is_never_a_gain():
    a_gr = formulas.alternative_ground(np.array([1000.0, 200.0]), np.array([50.0, 50.0]))
    assert a_gr == pytest.approx([4.8 - 0.1 * 17.3, 0])
