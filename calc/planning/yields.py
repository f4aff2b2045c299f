"""What a night mode is worth: its yield where the project can tell, else its rated power."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from calc.basics.errors import Problem, raise_if_any
from calc.project import Mode, Project, Turbine, WindDistribution

Objective = Literal["yield", "rated_power"]
UNITS: dict[Objective, str] = {"yield": "MWh/a", "rated_power": "kW"}
NIGHT_HOURS_A_YEAR = 8 * 365.25
# A curve that stops at rated power runs on to the usual cut-out.
CUT_OUT_SPEED = 25.0

Candidate = tuple[Turbine, Mode]


def choose_objective(project: Project, candidates: Sequence[Candidate]) -> tuple[Objective, str]:
    """The objective that all `candidates` support, and a German sentence that says so."""
    without_curve = next(((t, mode) for t, mode in candidates if len(mode.power_curve) < 2), None)
    if project.wind is not None and without_curve is None:
        return "yield", (
            "Maximiert wird der Nachtertrag (22 bis 6 Uhr) aus Leistungskurven und Weibull-Verteilung, "
            "ohne Abschattung und Verluste."
        )
    message = "Der Modus „{}“ hat keine Leistung (power). Tragen Sie sie ein oder schließen Sie ihn aus."
    unrated = dict.fromkeys((t.type, mode.id) for t, mode in candidates if mode.power is None)
    raise_if_any(Problem(message.format(mode), "turbine_types", kind, "modes") for kind, mode in unrated)
    if project.wind is None or without_curve is None:
        reason = "das Projekt hat keine Windverteilung"
    else:
        reason = (
            f"der Modus „{without_curve[1].id}“ des Typs „{without_curve[0].type}“ hat keine Leistungskurve"
        )
    return "rated_power", (
        f"Maximiert wird die Summe der Nennleistungen, denn {reason}. "
        "Die Nennleistung ist nur ein grober Ersatz für den Ertrag."
    )


def worth(project: Project, turbine: Turbine, mode: Mode | None, objective: Objective) -> float | None:
    """In the objective's unit. None if the mode's data cannot tell."""
    if mode is None:
        return 0.0
    if objective == "rated_power":
        return mode.power
    if project.wind is None or turbine.hub_height is None or len(mode.power_curve) < 2:
        return None
    return mean_power(mode.power_curve, project.wind, turbine.hub_height) * NIGHT_HOURS_A_YEAR / 1000


def mean_power(curve: Sequence[tuple[float, float]], wind: WindDistribution, hub_height: float) -> float:
    """kW, for a power curve that is linear between its points and 0 below the first."""
    speeds, powers = np.array(curve).T
    scale = wind.weibull_a * (hub_height / (wind.height or hub_height)) ** wind.shear
    last = max(speeds[-1], CUT_OUT_SPEED)
    edges = np.linspace(speeds[0], last, math.ceil((last - speeds[0]) / 0.01) + 1)
    shares = -np.diff(np.exp(-((edges / scale) ** wind.weibull_k)))
    return float(shares @ np.interp((edges[1:] + edges[:-1]) / 2, speeds, powers))
