"""What each activity may do, in words that its operator and an inspector can follow."""

from collections.abc import Callable, Iterator, Sequence

from calc.basics.levels import energy_sum
from calc.emission.clock import window
from calc.emission.rated import PERIOD_HOURS
from calc.emission.sources import source_power
from calc.emission.times import operation
from calc.project import PERIODS, Period, Source
from calc.project.clock import Times
from calc.project.emissions import (
    AnyEmission,
    GarageEmission,
    InteriorEmission,
    ParkingEmission,
    PeopleEmission,
    RoadEmission,
    SoundPower,
)
from reports.activities import by_activity, called, times_in_words
from reports.conditions.figures import cap, duration
from reports.text import bold, capitalised, joined, ref

QUIET_TIMES: dict[Period, str] = {
    "night": "von 22 bis 6 Uhr",
    "sunday": "an Sonn- und Feiertagen von 6 bis 22 Uhr",
    "weekday": "werktags von 6 bis 22 Uhr",
}
_WHEN: dict[tuple[Period, ...], str] = {
    PERIODS: "",
    ("weekday", "sunday"): "tags ",
    ("weekday", "night"): "werktags und nachts ",
    ("sunday", "night"): "sonn- und feiertags und nachts ",
    ("weekday",): "werktags ",
    ("sunday",): "sonn- und feiertags ",
    ("night",): "nachts ",
}
_ALWAYS = Times(weekday=("0-24",), sunday=("0-24",))
_MOST_NAMED = 12


def activity_conditions(sources: Sequence[Source], has_rest_periods: bool) -> Iterator[str]:
    for group, members in by_activity(sources).items():
        if group:
            yield _activity(group, members, has_rest_periods)
        elif len(members) > _MOST_NAMED:
            yield _activity("Übriger Betrieb", members, has_rest_periods)
        else:
            for source in members:
                sentences = [*_times(source), *_limits(source, has_rest_periods)]
                yield f"{bold(f'{called(source)}:')} {' '.join(sentences) or _as_in_the_table()}"


def _as_in_the_table() -> str:
    return f"Es gelten die Angaben in {ref('permitted-operation')}."


def _activity(group: str, members: Sequence[Source], has_rest_periods: bool) -> str:
    own_times = [_times(source) for source in members]
    shared = [sentence for sentence in own_times[0] if all(sentence in times for times in own_times)]
    lines = [" ".join([bold(f"{group}:"), *shared])]
    if len(members) > _MOST_NAMED:
        return f"{lines[0]} {_as_in_the_table()} Wo dort kein Wert steht, ruht der Betrieb."
    for source, times in zip(members, own_times, strict=True):
        sentences = [
            *(sentence for sentence in times if sentence not in shared),
            *_limits(source, has_rest_periods),
        ]
        lines.append(f"– {called(source)}: {' '.join(sentences) or _as_in_the_table()}")
    return "\n".join(lines)


def quiet_sentences(silent: Sequence[Period], times: Times | None, what: str = "Betrieb") -> list[str]:
    sentences = []
    if times and (times.weekday, times.sunday) != (_ALWAYS.weekday, _ALWAYS.sunday):
        sentences.append(f"{capitalised(what)} nur {times_in_words(times)}.")
    words = [text for period, text in QUIET_TIMES.items() if period in silent]
    if "night" in silent and "sunday" in silent:
        words[1] = "an Sonn- und Feiertagen"
    return [*sentences, *(f"Kein {what} {text}." for text in words)]


def _running(source: Source) -> dict[Period, AnyEmission]:
    return {p: e for p in PERIODS if (e := source.emission(p)) and source_power(source, p)}


def _times(source: Source) -> list[str]:
    running = _running(source)
    is_envelope = bool(running) and all(isinstance(e, InteriorEmission) for e in running.values())
    # A wall is not operated, and an open gate is silent once it is shut.
    what = "Betriebsgeräusch durch dieses Bauteil" if is_envelope else "Betrieb"
    return quiet_sentences([period for period in PERIODS if period not in running], source.times, what)


def by_time(texts: dict[Period, str]) -> str:
    """Each text once, after the times that it is for. Where all running periods agree, no time is named."""
    alike: dict[str, list[Period]] = {}
    for period, text in texts.items():
        alike.setdefault(text, []).append(period)
    if len(alike) == 1:
        return next(iter(alike))
    return "; ".join(_WHEN[tuple(periods)] + text for text, periods in alike.items() if text)


def _limits(source: Source, has_rest_periods: bool) -> Iterator[str]:
    running = _running(source)

    def stated(words: Callable[[AnyEmission, Period], str]) -> str:
        return by_time({period: words(emission, period) for period, emission in running.items()})

    if power := stated(lambda emission, _: _power(emission)):
        yield f"Schallleistung {power}."
    if usage := stated(_usage):
        yield f"{capitalised(usage)}."
    if amount := stated(lambda emission, period: _amount(source, emission, period, has_rest_periods)):
        yield f"{capitalised(amount)}."
    if any(isinstance(emission, InteriorEmission) for emission in running.values()):
        yield f"Innenpegel und Schalldämmung nach {ref('permitted-operation')}."
    is_unit = any(isinstance(e, SoundPower) and e.events is None for e in running.values())
    if is_unit and not source.k_t and source.geometry.kind == "point":
        yield "Das Geräusch darf nicht tonhaltig sein."


def _power(emission: AnyEmission) -> str:
    if not isinstance(emission, SoundPower):
        return ""
    level = float(energy_sum(emission.octaves)) if emission.octaves else emission.lwa or 0
    per = {"metre": " je Meter", "square_metre": " je Quadratmeter"}.get(getattr(emission, "per", ""), "")
    if emission.events is not None and not emission.about.counts_trips:
        per += " für einen Vorgang je Stunde"
    return f"höchstens {cap(level + emission.correction)} dB(A){per}"


def _usage(emission: AnyEmission, period: Period) -> str:
    match emission:
        case ParkingEmission() | GarageEmission():
            is_mean = getattr(emission, "daily_mean", False) and period != "night" and emission.events is None
            hours = PERIOD_HOURS[period] if is_mean else operation(emission, period).amount
            count = emission.units * emission.movements * hours
            return f"höchstens {cap(count, 0 if count >= 1 else 2)} Fahrzeugbewegungen {_span(period)}"
        case PeopleEmission():
            return f"höchstens {cap(emission.people, 0)} Personen zugleich"
        case RoadEmission():
            flows = {
                "Pkw": emission.cars,
                "Lkw oder Busse": emission.lorries,
                "Lastzüge": emission.articulated,
            }
            return f"höchstens {joined(f'{cap(n, 2)} {name}' for name, n in flows.items() if n)} je Stunde"
    return ""


def _span(period: Period) -> str:
    return "je volle Stunde" if period == "night" else "am Tag"


def _amount(source: Source, emission: AnyEmission, period: Period, has_rest_periods: bool) -> str:
    running = operation(emission, period)
    if running.counts_events:
        one, many = ("Fahrt", "Fahrten") if emission.about.counts_trips else ("Vorgang", "Vorgänge")
        text = f"höchstens {cap(running.amount, 2)} {one if running.amount == 1 else many} {_span(period)}"
        in_rest = cap(running.in_rest, 2)
    else:
        if running.amount >= (window(source.times, period).hours if source.times else PERIOD_HOURS[period]):
            return ""
        text, in_rest = f"höchstens {duration(running.amount)} {_span(period)}", duration(running.in_rest)
    is_open_then = source.times is None or window(source.times, period).in_rest
    if period == "night" or not has_rest_periods or not is_open_then:
        return text
    return (
        f"{text}, davon höchstens {in_rest} in den Ruhezeiten"
        if running.in_rest
        else f"{text}, nicht in den Ruhezeiten"
    )
