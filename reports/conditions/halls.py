"""Conditions on a planned building that radiates: its interior level, its envelope and its gates."""

from collections.abc import Iterator

from calc.basics.levels import energy_sum
from calc.emission.elements import timed_radiation
from calc.emission.rated import PERIOD_HOURS
from calc.emission.times import Operation, hours_within, whole_period
from calc.geometry.walls import walls_of
from calc.project import PERIODS, Building, Period
from calc.project.emissions import Insulation
from calc.project.radiation import Opening, Radiation
from reports.conditions.activities import QUIET_TIMES, by_time, quiet_sentences
from reports.conditions.figures import cap, duration, minimum
from reports.scope import Scope
from reports.text import bold, capitalised, joined, one_line


def hall_conditions(scope: Scope) -> Iterator[str]:
    for building in scope.project.buildings:
        radiation = timed_radiation(scope.project, building)
        if radiation and radiation.role == "planned":
            yield "\n".join(_hall(building, radiation, scope.has_rest_periods))


def _hall(building: Building, radiation: Radiation, has_rest_periods: bool) -> Iterator[str]:
    interiors = {period: interior for period in PERIODS if (interior := radiation.interior(period))}
    noisy = {p: time for p, i in interiors.items() if (time := hours_within(i, whole_period(p))).amount}
    name = one_line(building.name or "")
    title = f"{name} ({building.id}):" if name and name != building.id else f"Gebäude {building.id}:"
    silent = [period for period in PERIODS if period not in noisy]
    sentences = [bold(title), *quiet_sentences(silent, radiation.times, "Betrieb im Gebäude")]
    levels = {}
    for period, time in noisy.items():
        interior = interiors[period]
        level = float(energy_sum(interior.octaves)) if interior.octaves else interior.level or 0
        is_short = time.amount < PERIOD_HOURS[period]
        span = f" für höchstens {_hours(time, period, has_rest_periods)}" if is_short else ""
        levels[period] = f"höchstens {cap(level)} dB(A){span}"
    if levels:
        sentences += [f"Innenpegel {by_time(levels)}.", *_envelope(building, radiation)]
    yield " ".join(sentences)
    for opening in radiation.openings if noisy else ():
        yield f"– {opening.id}: {' '.join(_opening(opening, noisy, has_rest_periods))}"


def _hours(time: Operation, period: Period, has_rest_periods: bool) -> str:
    if period == "night":
        return f"{duration(time.amount)} je volle Stunde"
    if not has_rest_periods:
        return duration(time.amount)
    rest = f"davon höchstens {duration(time.in_rest)}" if time.in_rest else "nicht"
    return f"{duration(time.amount)} ({rest} in den Ruhezeiten)"


def _decibels(insulation: Insulation) -> str:
    if isinstance(insulation, tuple):
        return f"{' / '.join(map(minimum, insulation))} dB (63 Hz bis 8 kHz)"
    return f"{minimum(insulation)} dB"


def _envelope(building: Building, radiation: Radiation) -> Iterator[str]:
    facing = {wall.number: wall.facing for wall in walls_of(building)}
    parts = {f"die {facing[own.wall]}wand (Wand {own.wall})": own.insulation for own in radiation.walls}
    if len(parts) < len(facing):
        parts["die übrigen Wände" if parts else "die Wände"] = radiation.wall_insulation
    parts["das Dach"] = radiation.roof_insulation
    if values := [f"{_decibels(value)} für {part}" for part, value in parts.items() if value]:
        yield f"Schalldämm-Maß mindestens {joined(values)}."
    if mute := [part for part, value in parts.items() if value is None]:
        yield f"Über {joined(mute)} darf kein merklicher Schall austreten."


def _opening(opening: Opening, noisy: dict[Period, Operation], has_rest_periods: bool) -> Iterator[str]:
    size = f"{cap(opening.width * opening.height, 2)} m²"
    if not opening.insulation:
        yield f"Die Öffnung darf höchstens {size} groß sein."
    else:
        opened = {
            period: time
            for period, frame in noisy.items()
            if (given := opening.open_time(period)) and (time := hours_within(given, frame)).amount
        }
        shut = [text for period, text in QUIET_TIMES.items() if period not in opened]
        if not opened:
            yield "Während des Betriebs stets geschlossen zu halten."
        else:
            if shut:
                yield f"{capitalised(joined(shut))} geschlossen zu halten."
            spans = {p: f"höchstens {_hours(time, p, has_rest_periods)}" for p, time in opened.items()}
            yield f"Offen {by_time(spans)}."
        yield f"Höchstens {size}, Schalldämm-Maß geschlossen mindestens {_decibels(opening.insulation)}."
        if opened and opening.open_insulation:
            yield f"Geöffnet mindestens {_decibels(opening.open_insulation)}."
    if opening.lwa_max is not None:
        yield f"Geräuschspitzen höchstens {cap(opening.lwa_max)} dB(A) Schallleistung."
