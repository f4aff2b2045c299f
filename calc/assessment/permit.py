"""The comparison values of a permit: each planned turbine's level at the receivers when it emits Le,max."""

from calc.basics.levels import energy_sum
from calc.emission.turbines import le_max_octaves, le_max_surcharge
from calc.project import Period, Project
from calc.result import Result

Transfers = dict[Period, dict[str, dict[str, float]]]
"""By period, turbine and receiver."""
# Comparison values have no rest periods, so the weekday stands for the Sunday.
_PERIODS: tuple[Period, ...] = ("weekday", "night")


def planned_transfers(result: Result) -> Transfers:
    """Level less sound power of the planned turbines that run. Empty for a result without paths."""
    planned = {
        source.id for source in result.sources if source.kind == "turbine" and source.role == "planned"
    }
    transfers: Transfers = {}
    for receiver in result.receivers:
        for path in receiver.paths:
            if path.source in planned and path.period in _PERIODS:
                levels = transfers.setdefault(path.period, {}).setdefault(path.source, {})
                levels[receiver.id] = path.level - path.lwa
    return transfers


def comparison_values(project: Project, transfers: Transfers) -> Transfers:
    """Without the surcharges for tones, impulses and rest periods, as a measured emission has none."""
    settings, values = project.settings, Transfers()
    for turbine in project.turbines:
        for period, by_turbine in transfers.items():
            if turbine.id not in by_turbine or (mode := project.mode_of(turbine, period)) is None:
                continue
            if settings.turbine_method == "alternative":
                le_max = mode.lwa + le_max_surcharge(mode, settings)
            else:
                le_max = float(energy_sum(le_max_octaves(mode, settings)))
            levels = {receiver: le_max + transfer for receiver, transfer in by_turbine[turbine.id].items()}
            values.setdefault(period, {})[turbine.id] = levels
    return values
