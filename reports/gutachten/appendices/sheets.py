"""Which periods the calculation sheets show."""

from collections.abc import Sequence

from calc.project import Period, Role
from reports.gutachten.case import Case


def printed_periods(case: Case, roles: Sequence[Role]) -> list[Period]:
    """The night, and of the days those on which some source differs from the period before."""
    turbines, sources = case.turbines(*roles), case.sources(*roles)
    differs: dict[Period, bool] = {
        "night": True,
        "weekday": bool(sources) or any(turbine.day_mode != turbine.night_mode for turbine in turbines),
        "sunday": any(source.emission("sunday") != source.emission("weekday") for source in sources),
    }
    emitted = [source.lwa for source in case.result.sources if source.role in roles]
    return [p for p, printed in differs.items() if printed and any(lwa[p] is not None for lwa in emitted)]
