"""The sound power that goes into the propagation, and its operating time."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

from calc.basics.levels import Array, energy_sum
from calc.project import Period

PERIOD_HOURS: dict[Period, float] = {"weekday": 16, "sunday": 16, "night": 1}
REST_HOURS: dict[Period, float] = {"weekday": 3, "sunday": 7, "night": 0}
REST_PERIOD_SURCHARGE = 6.0


@dataclass(frozen=True, eq=False)
class RatedPower:
    bands: Array
    """Eight octaves of the whole source, including `k`, `surcharge` and `time_correction`."""
    has_spectrum: bool
    """If not, all of the power sits in the 500 Hz band."""
    k: float = 0.0
    """Tone and impulse surcharges."""
    surcharge: float = 0.0
    """Uncertainty surcharge on the emission."""
    time_correction: float = 0.0
    rest_surcharge: float = 0.0
    """What the rest periods add, at receivers that have them. Not in `bands`."""
    sigma: float = 0.0
    """Standard deviation for propagated uncertainty, which all sources of one `group` share."""
    group: Hashable = None

    @property
    def lwa(self) -> float:
        return float(energy_sum(self.bands))


def rest_surcharge(share_in_rest_periods: float) -> float:
    """TA Lärm 6.5: what the level gains, in dB, when that share of its energy counts 6 dB more."""
    return 10 * math.log10(1 + share_in_rest_periods * (10 ** (REST_PERIOD_SURCHARGE / 10) - 1))
