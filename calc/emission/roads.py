"""Emission of road traffic by the RLS-19, for a level road with the reference surface."""

import math
from typing import NamedTuple

from calc.basics.levels import energy_sum
from calc.project.emissions import VEHICLES, TrafficFlow

ROAD_HEIGHT = 0.5
VEHICLE_NAMES = {key: vehicle.label for key, vehicle in VEHICLES.items()}


class _SpeedCurve(NamedTuple):
    """How the sound power of a vehicle group rises with its speed."""

    base_level: float
    """A_W, dB(A): the power that the curve approaches at low speed."""
    knee_speed: float
    """B_W, km/h: here the power is 3 dB above `base_level`."""
    exponent: float
    """C_W: far above the knee, the power rises by 10 · C_W dB for a tenfold speed."""


# RLS-19, table 3: the emission parameters of the groups Pkw, Lkw1 and Lkw2.
_SPEED_CURVES = {
    "cars": _SpeedCurve(base_level=88.0, knee_speed=20, exponent=3.06),
    "lorries": _SpeedCurve(base_level=100.3, knee_speed=40, exponent=4.33),
    "articulated": _SpeedCurve(base_level=105.4, knee_speed=50, exponent=4.88),
}


def vehicle_power(vehicle: str, speed: float) -> float:
    """The RLS-19's basic sound power L_W0 of one vehicle, dB(A), at a `speed` of 30 to 130 km/h."""
    curve = _SPEED_CURVES[vehicle]
    return curve.base_level + 10 * math.log10(1 + (speed / curve.knee_speed) ** curve.exponent)


def one_pass_an_hour(speed: float) -> float:
    """What turns a vehicle's sound power into that of a metre of its way, dB, at `speed` km/h."""
    return -10 * math.log10(1000 * speed)


def road_power_per_metre(flow: TrafficFlow, speed: float, lorry_speed: float | None = None) -> float:
    """L_W′ in dB(A); minus infinity without traffic."""
    speeds = {"cars": speed, "lorries": lorry_speed or speed, "articulated": lorry_speed or speed}
    levels = [
        vehicle_power(vehicle, v) + one_pass_an_hour(v) + 10 * math.log10(count)
        for vehicle, v in speeds.items()
        if (count := getattr(flow, vehicle))
    ]
    return float(energy_sum(levels))
