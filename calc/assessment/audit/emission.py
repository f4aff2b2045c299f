"""The listed sources: their sound power from its inputs, its way into the rows, and their operating times."""

import math
from collections.abc import Iterator

from calc.assessment.doubts.finding import SETTINGS, Finding, info, warning
from calc.assessment.doubts.modes import some_of
from calc.basics.german import PERIOD_NAMES, number
from calc.emission.doubts import PLAUSIBLE_PER_UNIT
from calc.project import Period
from calc.project.listing import ListedEmission, ListedSource, Listing

_SLACK = 0.15
_MOST_PER_UNIT = {
    "per_metre": (PLAUSIBLE_PER_UNIT["metre"], "Meter", "m"),
    "per_square_metre": (PLAUSIBLE_PER_UNIT["square_metre"], "Quadratmeter", "m²"),
}
_MINUTES: dict[Period, int] = {"weekday": 960, "sunday": 960, "night": 60}
_ONE_HOUR_OF_EIGHT = 10 * math.log10(1 / 8)


def emission_findings(listing: Listing) -> Iterator[Finding]:
    for source in listing.sources:
        yield from _from_inputs(source)
        yield from _per_unit(source)
    yield from _in_the_rows(listing)
    yield from _operating_times(listing)


def _named(source: ListedSource) -> str:
    return f"Schallquelle {source.id}{f' ({source.name})' if source.name else ''}"


def _derived(source: ListedSource, emission: ListedEmission) -> tuple[float, float] | None:
    """The sound power, and how far the rounding of its inputs can move it."""
    if source.given_as == "car_park":
        if not (emission.movements and source.size):
            return None
        rounding = 10 * math.log10(emission.movements / max(emission.movements - 0.005, 1e-4))
        return source.constant + 10 * math.log10(source.size * emission.movements), _SLACK + abs(rounding)
    if emission.given is None or source.given_as is None:
        return None
    level = emission.given - emission.insulation + emission.correction + source.constant
    if source.given_as == "total":
        return level, _SLACK
    return (level + 10 * math.log10(source.size), _SLACK) if source.size else None


def _from_inputs(source: ListedSource) -> Iterator[Finding]:
    for emission in source.emissions:
        derived = _derived(source, emission)
        if derived and abs(derived[0] - emission.lw) > derived[1]:
            message = (
                f"{_named(source)}, {PERIOD_NAMES[emission.period]}: Aus den Eingangswerten folgen "
                f"{number(derived[0])} dB(A), als Schallleistung stehen {number(emission.lw)} dB(A) "
                f"({emission.place})."
            )
            finding = warning("list-emission", source.id, message)
            yield finding.reserving(("review", source.id, "listing"), message)


def _per_unit(source: ListedSource) -> Iterator[Finding]:
    if source.given_as not in _MOST_PER_UNIT:
        return
    most, unit, symbol = _MOST_PER_UNIT[source.given_as]
    loudest = max(source.emissions, key=lambda emission: emission.given or 0, default=None)
    if loudest and (loudest.given or 0) >= most and source.size and source.size > 2:
        yield warning(
            "per-unit-looks-total",
            source.id,
            f"{_named(source)}: {number(loudest.given)} dB(A) sind je {unit} angesetzt ({loudest.place}), "
            f"wirken aber wie die Schallleistung der ganzen Quelle. Über {number(source.size)} {symbol} wäre "
            f"sie dann um {number(10 * math.log10(source.size))} dB zu laut gerechnet, sofern der Zuschlag "
            "von "
            f"{number(loudest.correction)} dB das nicht ausgleichen soll.",
        )


def _in_the_rows(listing: Listing) -> Iterator[Finding]:
    """Reflections can only add to the sound power that a row shows."""
    for source in listing.sources:
        for emission in source.emissions:
            lacking, quieter = [], []
            for receiver in listing.receivers:
                for listed in (own for own in receiver.levels if own.period == emission.period and own.paths):
                    rows = [path for path in listed.paths if path.source == source.id]
                    if not rows:
                        lacking.append(receiver.id)
                    elif len(rows) == 1 and rows[0].lw + rows[0].size < emission.lw - _SLACK:
                        quieter.append(f"{receiver.id} mit {number(rows[0].lw)} dB(A) ({rows[0].place})")
            for words, where in (("fehlt aber in der Liste für", lacking), ("ist aber leiser bei", quieter)):
                if where:
                    message = (
                        f"{_named(source)}, {PERIOD_NAMES[emission.period]}: Sie hat {number(emission.lw)} "
                        f"dB(A) ({emission.place}), {words} {some_of(where)}."
                    )
                    finding = warning("list-emission", source.id, message)
                    yield finding.reserving(("review", source.id, "listing"), message)


def _operating_times(listing: Listing) -> Iterator[Finding]:
    corrections: dict[tuple[str, Period], float] = {}
    for receiver in listing.receivers:
        for listed in receiver.levels:
            for path in listed.paths:
                corrections.setdefault((path.source, listed.period), path.time)
    corrections |= {(s.id, e.period): e.correction for s in listing.sources for e in s.emissions}
    shortened = [
        f"{source} ({PERIOD_NAMES[period]}) {number(_MINUTES[period] * 10 ** (correction / 10), 0)} min"
        for (source, period), correction in corrections.items()
        if correction < -0.05
    ]
    by_night = {source for source, period in corrections if period == "night"}
    silent = list(dict.fromkeys(source for source, _ in corrections if by_night and source not in by_night))
    sentences = []
    if shortened:
        sentences.append(
            "Als Einwirkzeit gelesen, bedeuten die negativen Zuschläge (tags von 16 h, nachts von der "
            f"lautesten Stunde): {', '.join(shortened[:60])}."
        )
    if silent:
        sentences.append(f"Nachts nicht in Betrieb sind: {', '.join(silent[:60])}.")
    if sentences:
        yield info("list-times", SETTINGS, f"{' '.join(sentences)} Das muss dem Antrag entsprechen.")
    for (source, period), correction in corrections.items():
        if period == "night" and abs(correction - _ONE_HOUR_OF_EIGHT) < 0.06:
            message = (
                f"Schallquelle {source}: Die Zeitkorrektur von {number(correction)} dB entspricht einer von "
                "acht Stunden. Nachts zählt aber die lauteste volle Stunde (Nr. 6.4 TA Lärm); richtig ist "
                "sie "
                "nur für 7,5 Minuten Betrieb in dieser Stunde."
            )
            yield warning("list-times", source, message).reserving(("review", source, "listing"), "night")
