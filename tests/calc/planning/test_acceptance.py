import numpy as np
import pytest

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.planning.acceptance import Measurement, assess_acceptance
from calc.project_file import parse_project
from tests.support import example, example_data

PLANNED = np.array([88.0, 93.7, 96.5, 98.4, 98.2, 95.6, 86.4, 63.2])


def assess(change, turbines=("W2", "W5", "W6"), mode="BM II s", **fields):
    measurement = Measurement(turbines=turbines, mode=mode, octaves=(PLANNED + change).tolist(), **fields)
    return assess_acceptance(example("stralendorf"), [measurement])


def test_a_spectrum_within_le_max_passes_by_band_alone():
    outcome = assess(1.0)
    assert outcome.passes and outcome.receivers == []
    assert outcome.bands[0].le_max == pytest.approx(PLANNED + 1.7)
    assert outcome.bands[0].assessed == pytest.approx(PLANNED + 1.64)
    assert ("W1", "BM 1500 kW s") in outcome.unmeasured and ("W2", "BM II s") not in outcome.unmeasured


def test_exactly_le_max_passes():
    assert assess(1.7, uncertainty=0).bands[0].passes


def test_an_excess_in_a_band_that_does_not_carry_passes_at_the_receivers():
    outcome = assess(np.array([0, 0, 0, 0, 0, 0, 4, 0]))
    assert outcome.bands[0].within == [True] * 6 + [False, True]
    assert outcome.passes and [r.period for r in outcome.receivers] == ["night"] * 18


def test_a_louder_turbine_fails_at_every_receiver():
    outcome = assess(1.2)
    assert not outcome.passes
    assert [r.measured - r.permitted for r in outcome.receivers] == pytest.approx([1.2 + 0.64 - 1.7] * 18)


def test_the_receiver_levels_use_the_attenuations_of_the_prognosis():
    data = example_data("stralendorf")
    data["turbines"] = [t | {"role": "planned" if t["id"] == "W2" else "existing"} for t in data["turbines"]]
    prognosis = calculate(parse_project(data)).receivers[0].periods["night"].additional
    assert assess(3, turbines=["W2"]).receivers[0].permitted == pytest.approx(prognosis - 2.1 + 1.7)


@pytest.mark.parametrize(
    ("turbines", "words"),
    [
        (["W99"], "keine geplante"),
        (["W1"], "weder am Tag noch in der Nacht"),
        (["W2", "W2"], "schon eine Messung"),
    ],
)
def test_a_measurement_must_fit_the_permit(turbines, words):
    with pytest.raises(InputError, match=words):
        assess(0, turbines=turbines)
