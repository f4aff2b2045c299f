"""The exact search, as an integer programme on HiGHS.

Energies add, so a ceiling C on a level is linear in the choices. With propagated uncertainty it reads
1.28 ‖σE‖ ≤ S (C − 10 lg S) for the energy sum S. The left side is convex and the right concave, so a
tangent plane cuts off no acceptable plan. Planes are added until the best plan under them is acceptable,
which proves it optimal.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from calc.basics.levels import Array, Progress, to_energy
from calc.emission.turbines import UPPER_90_PERCENT
from calc.planning.choices import Picks, Programme, rated_levels
from calc.planning.greedy import greedy_plan, most_valuable, polished

_DB_PER_NEPER = 10 / math.log(10)
# Ten times the solver's tolerance, and 0.00004 dB.
_SAFETY = 1e-5
_OPTIMAL, _INFEASIBLE = 0, 2


@dataclass(frozen=True, eq=False)
class Solution:
    picks: Picks | None
    """The best acceptable plan found."""
    value: float
    bound: float
    """No acceptable plan is worth more; minus infinity if there is none."""

    @property
    def proven(self) -> bool:
        return self.bound <= self.value


@dataclass(frozen=True, eq=False)
class _Plane:
    """weights · x ≤ room, which must hold if `row` is protected in this `way`."""

    row: int
    way: int
    weights: Array
    room: float


def solve(
    programme: Programme, seconds: float, known: Picks | None = None, progress: Progress | None = None
) -> Solution:
    """The best plan that `seconds` allow. `known` is an acceptable plan to beat."""
    started = time.monotonic()
    picks = most_valuable(programme)
    bound = _value(programme, picks)
    best = _better(programme, known, greedy_plan(programme, known))
    planes = _tangents(programme, picks) + ([] if best is None else _tangents(programme, best, within=1))
    while _value(programme, best) < bound and (left := seconds - (time.monotonic() - started)) > 0:
        if progress is not None:
            progress(1 - left / seconds)
        found, relaxed_bound, finished = _solve_relaxation(programme, planes, left)
        bound = min(bound, relaxed_bound)
        if found is None:
            break
        best = _better(programme, best, greedy_plan(programme, found))
        if finished:
            bound = min(bound, _value(programme, found))
        planes += _tangents(programme, found)
    best = None if best is None else polished(programme, best)
    return Solution(best, _value(programme, best), max(bound, _value(programme, best)))


def _value(programme: Programme, picks: Picks | None) -> float:
    # Rounded, so that equal plans compare equal in whatever order they were summed.
    return -math.inf if picks is None else round(float(programme.value[picks].sum()), 6)


def _better(programme: Programme, first: Picks | None, second: Picks | None) -> Picks | None:
    return second if _value(programme, second) > _value(programme, first) else first


def _tangents(programme: Programme, picks: Picks, within: float = 1e-9) -> list[_Plane]:
    """The planes that touch the ceilings of each row with less than `within` dB to spare in this plan."""
    energy, spread = programme.sums(picks)
    uncertainty = rated_levels(np.ones(energy.shape), spread / np.maximum(energy, 1e-300)[..., None])
    direction = spread / np.maximum(np.linalg.norm(spread, axis=-1, keepdims=True), 1e-300)
    tight = programme.margins(picks) < within
    planes = []
    for row, way, load in np.argwhere(np.isfinite(programme.ceiling) & tight[:, None, None]):
        slope = _DB_PER_NEPER - uncertainty[row, load]
        along = UPPER_90_PERCENT * direction[row, load]
        scale = _DB_PER_NEPER * to_energy(programme.ceiling[row, way, load] - uncertainty[row, load])
        weights = programme.energy[row] * (slope + programme.sigma @ along) / scale
        taken = (
            slope * programme.fixed_energy[row, load] + programme.fixed_spread[row, load] @ along
        ) / scale
        planes.append(_Plane(row, way, weights, float(1 - _SAFETY - taken)))
    return planes


def _solve_relaxation(
    programme: Programme, planes: list[_Plane], seconds: float
) -> tuple[Picks | None, float, bool]:
    """The best plan under `planes`, a bound on its value, and whether the solver finished.

    The variables are the choices, and a switch for each way of each row, of which one a row is on.
    """
    count = len(programme.value)
    switches = {key: count + n for n, key in enumerate(dict.fromkeys((p.row, p.way) for p in planes))}
    width = count + len(switches)
    firsts = np.unique(programme.owner, return_index=True)[1]
    rows = list(dict.fromkeys(row for row, _ in switches))

    one_of = np.zeros((len(firsts) + len(rows), width))
    one_of[programme.owner, np.arange(count)] = 1
    for (row, _), column in switches.items():
        one_of[len(firsts) + rows.index(row), column] = 1
    matrix, upper = np.zeros((len(planes), width)), np.zeros(len(planes))
    for line, plane in enumerate(planes):
        slack = max(0.0, np.maximum.reduceat(plane.weights, firsts).sum() - plane.room)
        matrix[line, :count], matrix[line, switches[plane.row, plane.way]] = plane.weights, slack
        upper[line] = plane.room + slack

    outcome = milp(
        np.concatenate([-programme.value, np.zeros(len(switches))]),
        constraints=[LinearConstraint(one_of, 1, 1), LinearConstraint(matrix, -np.inf, upper)],
        integrality=np.ones(width),
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if outcome.x is None:
        return None, -math.inf if outcome.status == _INFEASIBLE else math.inf, False
    return np.flatnonzero(outcome.x[:count] > 0.5), -outcome.mip_dual_bound + 1e-6, outcome.status == _OPTIMAL
