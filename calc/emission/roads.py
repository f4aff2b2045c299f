"""Emission of road traffic by the RLS-19, for a level road with the reference surface."""

import math

from calc.basics.levels import energy_sum
from calc.project.emissions import VEHICLES, TrafficFlow

ROAD_HEIGHT = 0.5
VEHICLE_NAMES = {key: vehicle.label for key, vehicle in VEHICLES.items()}
_PARAMETERS = {"cars": (88.0, 20, 3.06), "lorries": (100.3, 40, 4.33), "articulated": (105.4, 50, 4.88)}


def vehicle_power(vehicle: str, speed: float) -> float:
    """Sound power of one vehicle, dB(A), at `speed` km/h (30 or more)."""
    a, b, c = _PARAMETERS[vehicle]
    return a + 10 * math.log10(1 + (speed / b) ** c)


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
