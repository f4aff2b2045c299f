"""Which periods the calculation sheets show."""

from collections.abc import Sequence

from calc.project import Period, Role
from reports.gutachten.case import Case


def printed_periods(case: Case, roles: Sequence[Role]) -> list[Period]:
    """The night, and of the days those on which some source differs from the period before."""
    periods: list[Period] = []
    turbines, sources = case.turbines(*roles), case.sources(*roles)
    if sources or any(turbine.day_mode != turbine.night_mode for turbine in turbines):
        periods.append("weekday")
    if any(source.emission("sunday") != source.emission("weekday") for source in sources):
        periods.append("sunday")
    emitted = [source for source in case.result.sources if source.role in roles]
    return [p for p in ("night", *periods) if any(source.lwa[p] is not None for source in emitted)]  # type: ignore[index, misc]
