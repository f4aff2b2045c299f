"""No ruling may rest on the fast calculation's error: where one could, its paths are calculated exactly."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from calc.assessment.limits import AREAS_WITH_REST_PERIODS, receiver_limit
from calc.assessment.rounding import rate
from calc.assessment.verdicts import IMPACT_MARGIN, in_impact_area, is_irrelevant, verdict
from calc.basics.levels import Array, Progress, to_energy
from calc.project import LOADS, ROLES_OF_LOAD, Load, Period, Receiver, Settings
from calc.project.settings import Rounding
from calc.propagation.loads import Contributions, Propagation, sum_load

_ROUNDINGS: tuple[Rounding, ...] = ("once", "twice")


def settle(
    propagation: Propagation,
    receivers: Sequence[Receiver],
    periods: Sequence[Period],
    progress: Progress | None = None,
) -> None:
    """Make paths exact, the most doubtful first, until the errors of the others can change no ruling."""
    while propagation.errors.any():
        paths = {path for period in periods for path in _doubts(propagation, receivers, period).items()}
        if not paths:
            break
        propagation.make_exact(sorted(paths), progress)


def _doubts(propagation: Propagation, receivers: Sequence[Receiver], period: Period) -> dict[int, int]:
    """For each point whose ruling is open, the source that leaves it most so."""
    settings = propagation.site.settings
    turbines, sources = propagation.contributions(period)
    rests = np.array([receiver.area in AREAS_WITH_REST_PERIODS for receiver in receivers])

    def shifted(by: Array) -> Contributions:
        return replace(sources, transfer=replace(sources.transfer, dc=sources.transfer.dc + by[..., None]))

    def levels(part: Contributions) -> list[list[float]]:
        loads = [sum_load([turbines, part], ROLES_OF_LOAD[load], rests) for load in LOADS]
        loads.append(sum_load([part], ["planned"], rests))
        return np.transpose([load.level + load.uncertainty for load in loads]).tolist()

    roles = np.array([source.role for source in sources.emitters])
    spans = to_energy(sources.levels + sources.rest_surcharges(rests)) * propagation.errors
    # Sources are sampled independently, so the errors of a load add up as squares.
    errors = propagation.errors.copy()
    for role in ROLES_OF_LOAD["total"]:
        own = spans[:, roles == role]
        errors[:, roles == role] *= (np.linalg.norm(own, axis=1) / (own.sum(axis=1) + 1e-100))[:, None]
    doubts = {}
    for row, (low, high) in enumerate(zip(levels(shifted(-errors)), levels(shifted(errors)), strict=True)):
        limit = receiver_limit(receivers[row], period, settings)
        for (load, lower), (_, upper) in zip(
            _rulings(low, limit, settings), _rulings(high, limit, settings), strict=True
        ):
            span = spans[row] * np.isin(roles, ROLES_OF_LOAD[load])
            if lower != upper and span.max() > 0:
                doubts[row] = int(span.argmax())
    return doubts


def _rulings(levels: list[float], limit: float, settings: Settings) -> list[tuple[Load, Hashable]]:
    """All that is decided from these levels, each with the load whose sources it hangs on."""
    existing, additional, total, commercial = (level if math.isfinite(level) else None for level in levels)
    rulings: list[tuple[Load, Hashable]] = []
    for rounding in _ROUNDINGS:
        rated, own, without_turbines = (
            None if level is None else rate(level, rounding) for level in (total, additional, commercial)
        )
        rulings.append(("total", verdict(rated, own, existing is not None, limit)))
        rulings.append(("additional", (is_irrelevant(own, limit), is_irrelevant(without_turbines, limit))))
    for threshold in (settings.impact_threshold, IMPACT_MARGIN):
        rulings.append(("existing", in_impact_area(existing, limit, threshold)))
        rulings += (
            ("additional", in_impact_area(level, limit, threshold)) for level in (additional, commercial)
        )
    return rulings
