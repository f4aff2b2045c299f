"""The highest sound powers, and the most events, that chosen sources may have by day and at night."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from calc.basics.errors import InputError, Problem
from calc.basics.german import number
from calc.basics.levels import Progress, energy_sum
from calc.emission.elements import timed
from calc.emission.events import counted
from calc.planning.measures.trial import Proposal, Reserve, Tightest, Trials, last_that_passes, with_objects
from calc.project import Period, Project, Source
from calc.project.base import Identifier, Model
from calc.project.emissions import AnyEmission, AsByDay, SoundPower
from calc.project.sources import EMISSION_KEYS

MAX_CHOSEN = 12
_RANGES = {"power": (300, 1300), "events": (0, 100_000)}
"""Of a setting: tenths of a dB, or events."""
_FURTHEST = 1000
_TIMES: dict[str, tuple[Period, ...]] = {"tags": ("weekday", "sunday"), "nachts": ("night",)}


class SourceQuestion(Model):
    kind: Literal["power", "events"]
    sources: Annotated[tuple[Identifier, ...], Field(min_length=1, max_length=MAX_CHOSEN)]
    reserve: Reserve = 0


@dataclass(frozen=True)
class _Dial:
    """One source's level or number of events, by day or at night."""

    kind: str
    source: Source
    emissions: dict[str, AnyEmission]
    """By the source's key. The first is the one that a setting names, and a Sunday's keeps in step."""

    @property
    def now(self) -> float:
        return _setting(self.kind, next(iter(self.emissions.values())))

    def shifted(self, tenths: int) -> int:
        low, high = _RANGES[self.kind]
        value = self.now + tenths if self.kind == "power" else self.now * 10 ** (tenths / 100)
        return min(max(math.floor(value + 1e-6), low), high)

    def set_to(self, setting: int) -> dict[str, AnyEmission]:
        if self.kind == "power":
            return {key: _louder(e, (setting - self.now) / 10) for key, e in self.emissions.items()}
        return {key: _more_often(e, setting / self.now) for key, e in self.emissions.items()}

    def words(self, setting: float) -> str:
        first = next(iter(self.emissions.values()))
        if self.kind == "power":
            per = {"metre": " je m", "square_metre": " je m²"}.get(getattr(first, "per", ""), "")
            return f"{number(setting / 10)} dB(A){per}"
        one, many = ("Fahrt", "Fahrten") if first.about.counts_trips else ("Vorgang", "Vorgänge")
        return f"{number(setting, 0)} {one if setting == 1 else many}"


def _setting(kind: str, emission: AnyEmission) -> float:
    if kind == "events":
        return emission.events or 0
    if not isinstance(emission, SoundPower):
        return 0
    return 10 * (float(energy_sum(emission.octaves)) if emission.octaves else emission.lwa or 0)


def _louder(emission: AnyEmission, gain: float) -> AnyEmission:
    assert isinstance(emission, SoundPower)
    octaves = emission.octaves and tuple(
        max(math.floor(round(100 * (band + gain), 6)) / 100, -50.0) for band in emission.octaves
    )
    lwa = emission.lwa and round(_setting("power", emission) / 10 + gain, 2)
    origin = "Höchster zulässiger Wert nach dieser Prognose; Vorgabe für die Auslegung"
    return emission.model_copy(update={"lwa": lwa, "octaves": octaves, "origin": origin})


def _more_often(emission: AnyEmission, factor: float) -> AnyEmission:
    events = float(math.floor((emission.events or 0) * factor + 1e-6))
    in_rest = emission.rest_events and min(float(math.ceil(emission.rest_events * factor - 1e-6)), events)
    return emission.model_copy(update={"events": events, "rest_events": in_rest})


def highest_emission(
    project: Project, question: SourceQuestion, base_dir: Path | None = None, progress: Progress | None = None
) -> Proposal:
    """All chosen sources rise or fall by the same dB; then each in turn takes what is left."""
    chosen = list(_chosen(project, question))
    trials = Trials(project, base_dir, question.reserve, progress, 24 * (len(chosen) + 1))
    changed, details, hopeless = {source.id: source for source in chosen}, [], []
    for time, periods in _TIMES.items():
        dials = [dial for source in chosen if (dial := _dial(project, question.kind, source, periods))]
        if not dials:
            continue
        search = _Search(with_objects(project, changed.values()), trials, dials, periods)
        if (settings := search.highest()) is None:
            hopeless.append(f"{time} bleibt {search.trial(search.lowest).place}")
            continue
        changed |= {source.id: source for source in search.sources(settings)}
        hour = " in der lautesten Stunde" if question.kind == "events" and time == "nachts" else ""
        for dial, setting in zip(dials, settings, strict=True):
            name = f"{dial.source.name} ({dial.source.id})" if dial.source.name else dial.source.id
            most = "auch noch" if setting == _RANGES[question.kind][1] else "höchstens"
            details.append(
                f"{name}: {time} {most} {dial.words(setting)}{hour}, bisher {dial.words(dial.now)}"
            )
        details.append(f"Am knappsten ist es {time} an {search.trial(settings).place}.")
    tightest = trials.tightest(with_objects(project, changed.values()))
    if tightest.margin <= 0:
        why = "; ".join(hopeless) or f"es bleibt {tightest.place}"
        message = f"Mit den gewählten Quellen allein lassen sich die Werte nicht einhalten: {why}."
        return Proposal(found=False, message=message, details=details)
    what = "Schallleistungen" if question.kind == "power" else "Zahlen"
    message = f"Mit diesen {what} sind alle Richtwerte und Spitzenpegel eingehalten."
    return Proposal(found=True, message=message, details=details, sources=list(changed.values()))


def _chosen(project: Project, question: SourceQuestion) -> Iterator[Source]:
    sources = {source.id: source for source in project.sources}
    for name in dict.fromkeys(question.sources):
        if name not in sources:
            raise InputError(Problem("Sie gibt es im Projekt nicht.", "sources", name))
        if sources[name].role != "planned":
            raise InputError(
                Problem("Nur eine geplante Quelle lässt sich auslegen.", "sources", name, "role")
            )
        if not any(_dial(project, question.kind, sources[name], periods) for periods in _TIMES.values()):
            what = (
                "vorgegebenen Schallleistung"
                if question.kind == "power"
                else "Zahl von Vorgängen oder Fahrten"
            )
            raise InputError(
                Problem(f"Sie ist in keinem Zeitraum mit einer {what} in Betrieb.", "sources", name)
            )
        yield counted(sources[name])


def _dial(project: Project, kind: str, source: Source, periods: Sequence[Period]) -> _Dial | None:
    running = timed(project, source)
    emissions: dict[str, AnyEmission] = {}
    for period in periods:
        key = EMISSION_KEYS[period]
        own, emission = getattr(source, key), running.emission(period)
        if emission is None or not _setting(kind, emission):
            continue
        if period == "sunday" and (own is None or isinstance(own, AsByDay)) and source.day:
            emissions.setdefault("day", source.day)
        else:
            # A night that only the clock fills gets an emission of its own.
            emissions[key] = own if own and _setting(kind, own) else emission
    return (
        _Dial(kind, source, emissions)
        if emissions and all(_setting(kind, e) for e in emissions.values())
        else None
    )


class _Search:
    def __init__(
        self, project: Project, trials: Trials, dials: list[_Dial], periods: Sequence[Period]
    ) -> None:
        self._project, self._trials, self._dials, self._periods = project, trials, dials, periods
        self._known: dict[tuple[int, ...], Tightest] = {}
        self.lowest = self._shifted(-_FURTHEST)

    def sources(self, settings: Sequence[int]) -> list[Source]:
        present = {source.id: source for source in self._project.sources}
        return [
            present[dial.source.id].model_copy(update=dial.set_to(setting))
            for dial, setting in zip(self._dials, settings, strict=True)
        ]

    def trial(self, settings: tuple[int, ...]) -> Tightest:
        if settings not in self._known:
            changed = with_objects(self._project, self.sources(settings))
            self._known[settings] = self._trials.tightest(changed, self._periods)
        return self._known[settings]

    def highest(self) -> tuple[int, ...] | None:
        self._trials.give_up_houses(with_objects(self._project, self.sources(self.lowest)))
        if not self._passes(self.lowest):
            return None
        shift = last_that_passes(
            -_FURTHEST, _FURTHEST + 1, lambda tenths: self._passes(self._shifted(tenths))
        )
        settings = self._shifted(shift)
        for index in range(len(settings)):
            settings = self._raised(settings, index)
        return settings

    def _raised(self, settings: tuple[int, ...], index: int) -> tuple[int, ...]:
        def at(value: int) -> tuple[int, ...]:
            return (*settings[:index], value, *settings[index + 1 :])

        now, most = settings[index], _RANGES[self._dials[index].kind][1]
        if now == most or not self._passes(at(now + 1)):
            return settings
        return at(last_that_passes(now + 1, most + 1, lambda value: self._passes(at(value))))

    def _shifted(self, tenths: int) -> tuple[int, ...]:
        return tuple(dial.shifted(tenths) for dial in self._dials)

    def _passes(self, settings: tuple[int, ...]) -> bool:
        return self.trial(settings).margin > 0
