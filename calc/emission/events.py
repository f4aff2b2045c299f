"""A level that is one event's in one period is one event's in all of them."""

from calc.emission.presets import presets_holding
from calc.emission.times import operation
from calc.project import PERIODS, Period, Source
from calc.project.emissions import PowerEmission
from calc.project.sources import EMISSION_KEYS


def uncounted_periods(source: Source) -> list[Period]:
    """Those in which the source has an event's level, but hours in place of a number of events."""
    powers = {p: e for p in PERIODS if isinstance(e := source.emission(p), PowerEmission)}
    of_events = {(e.lwa, e.octaves, e.per) for e in powers.values() if e.events is not None}
    return [
        period
        for period, e in powers.items()
        if e.events is None
        and e.hours != 0
        and (
            (e.lwa, e.octaves, e.per) in of_events
            or any(preset.counts_events for preset in presets_holding(source.presets, e))
        )
    ]


def counted(source: Source) -> Source:
    """With one event for each such hour, which is what the level has always meant there."""
    update = {}
    for period in uncounted_periods(source):
        if emission := source.emission(period):
            running = operation(emission, period)
            count = {"events": running.amount, "rest_events": running.in_rest}
            update[EMISSION_KEYS[period]] = emission.model_copy(
                update={"hours": None, "rest_hours": None, **count}
            )
    return source.model_copy(update=update) if update else source
