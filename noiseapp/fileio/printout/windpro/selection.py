"""Which load and period each calculation of a report is for, and which of them make up one project."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from calc.basics.german import LOAD_NAMES, PERIOD_NAMES
from calc.project import LOADS, PERIODS, Load, Period
from calc.project.review import Doubt, NoteKind
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.printout.windpro.calculation import Calculation
from noiseapp.fileio.printout.windpro.settings import PrintedSettings, read_settings
from noiseapp.fileio.printout.windpro.sheets import load_in, period_in
from noiseapp.fileio.printout.windpro.tables import Row

_HIGHEST_USUAL_NIGHT_LIMIT = 50
_DISMANTLED = re.compile(r"r(ü|ue)ckbau|abbau|altanlagen", re.I)
_VARIANT = re.compile(r"variante|alternative\b|szenario|option|layout", re.I)
_PART = re.compile(r"teil|fremd|gruppe|abschnitt", re.I)
_WIND_SPEED = re.compile(r"\d ?m/s")


@dataclass(frozen=True, eq=False)
class Part:
    """A calculation's place in the project. One without a load lists the turbines to be dismantled."""

    number: int
    calculation: Calculation
    settings: PrintedSettings
    load: Load | None
    period: Period
    evidence: str = ""
    """Why it is taken for that load."""
    is_named: bool = True
    """Its title or the reviewer names the load."""

    @property
    def meaning(self) -> str:
        return f"{LOAD_NAMES[self.load] if self.load else 'Rückbau'}, {PERIOD_NAMES[self.period]}"

    @property
    def is_partial(self) -> bool:
        """Its title does not say that it is the whole of its load."""
        title = self.calculation.title
        is_proper = re.search(r"(?i:(vor|zusatz|gesamt)bel)|(?<![A-Z])[VZG]B(?![A-Z])", title)
        return not is_proper or _PART.search(title) is not None


def classify(number: int, calculation: Calculation, chosen: tuple[str, str] | None = None) -> Part:
    title, settings = calculation.title, read_settings(calculation)
    if chosen is not None:
        load = next((own for own in LOADS if own == chosen[0]), None)
        period: Period = next((own for own in PERIODS if own == chosen[1]), "night")
        return Part(number, calculation, settings, load, period, "von der prüfenden Stelle festgelegt")
    load, evidence = load_in(title), "nach ihrem Titel"
    if _DISMANTLED.search(title) and not re.search(r"(?i)belastung|\b(ohne|nach)\b|\b[VZG]B\b", title):
        load = None
    elif load is None:
        load, evidence = "total", "ihr Titel nennt keine Belastung"
    limits = [limit for row in calculation.receivers.values() if (limit := row.get("limit"))]
    by_day = sum(limit > _HIGHEST_USUAL_NIGHT_LIMIT for limit in limits) > len(limits) / 2
    period = period_in(title) or ("weekday" if by_day and min(limits) < 70 else "night")
    if period_in(title) is None:
        evidence += "; der Zeitraum nach den Richtwerten" if limits else "; ein Zeitraum ist nicht genannt"
    return Part(number, calculation, settings, load, period, evidence, load is None or bool(load_in(title)))


def select(parts: Sequence[Part], wanted: Collection[int] | None, notes: list[Note]) -> list[Part]:
    """The calculations that describe one site by one method. The one that leads comes first."""
    candidates = [part for part in parts if wanted is None or part.number in wanted]
    rank = {"total": 0, "additional": 1, "existing": 2, None: 3}

    def loudness(part: Part) -> float:
        levels = [row["level"] for row in part.calculation.receivers.values()]
        return sum(levels) / len(levels) if _WIND_SPEED.search(part.calculation.title) else 0.0

    candidates.sort(key=lambda p: (not p.is_named, p.period != "night", rank[p.load], -loudness(p), p.number))
    chosen: list[Part] = []
    for part in candidates:
        if note := next(filter(None, (_conflict(part, other) for other in chosen)), None):
            notes.append(note)
            continue
        if any(_is_another_farm(part, other) for other in chosen):
            message = (
                f"„{part.calculation.title}“ ({part.calculation.lines[0].place}) hat andere Anlagen als die "
                f"übrigen Berechnungen und ist als weiterer Teil der {part.meaning} gelesen. Ist es eine "
                "Variante oder die Vorbelastung, ändern Sie das bitte."
            )
            notes.append(Note("unreadable", message, doubts=("roles",)))
        chosen.append(part)
        if not part.is_named or (period_in(part.calculation.title) is None and part.period != "night"):
            message = (
                f"Die Berechnung „{part.calculation.title}“ ist gelesen als {part.meaning} ({part.evidence})."
            )
            notes.append(Note("assumption", message))
    if wanted is not None and (left := [part for part in parts if part.number not in wanted]):
        titles = some_of(f"„{part.calculation.title}“" for part in left)
        notes.append(Note("assumption", f"Nach Auswahl der prüfenden Stelle nicht übernommen: {titles}."))
    return sorted(chosen, key=lambda p: (p.period != "night", rank[p.load], -len(p.calculation.turbines)))


def _shared(ours: Mapping[str, Row], theirs: Mapping[str, Row]) -> list[tuple[Row, Row]]:
    places = {(round(row["x"] / 4), round(row["y"] / 4)): row for row in theirs.values()}
    return [
        (row, places[near[0]])
        for row in ours.values()
        if (near := [spot for spot in _around(row) if spot in places])
    ]


def _around(row: Row) -> Iterator[tuple[int, int]]:
    return ((round(row["x"] / 4) + dx, round(row["y"] / 4) + dy) for dx in (0, -1, 1) for dy in (0, -1, 1))


def _is_another_farm(part: Part, other: Part) -> bool:
    """Parts of the existing load are usual. Of any other load, they may as well be variants."""
    if (part.load, part.period) != (other.load, other.period) or part.load in ("existing", None):
        return False
    is_part = all(_PART.search(own.calculation.title) for own in (part, other))
    return not is_part and not _shared(part.calculation.turbines, other.calculation.turbines)


def _conflict(part: Part, other: Part) -> Note | None:
    """Why `part` cannot stand in one project with `other`."""
    ours, theirs, title = part.calculation, other.calculation, other.calculation.title

    def skipped(reason: str, kind: NoteKind = "unreadable", *doubts: Doubt) -> Note:
        message = f"Die Berechnung „{ours.title}“ ist nicht übernommen: {reason} ({ours.lines[0].place})."
        return Note(kind, message, doubts=doubts)

    if (other.load, other.period) == (part.load, part.period):
        turbines = _shared(ours.turbines, theirs.turbines)
        receivers = len(_shared(ours.receivers, theirs.receivers))
        is_nested = len(turbines) == min(len(ours.turbines), len(theirs.turbines))
        is_alike = all((a["lwa"], a["hub"]) == (b["lwa"], b["hub"]) for a, b in turbines)
        is_repeated = receivers == len(ours.receivers) and len(turbines) == len(ours.turbines)
        if is_repeated and _WIND_SPEED.search(ours.title) and _WIND_SPEED.search(title):
            return skipped(f"„{title}“ gilt für eine lautere Windgeschwindigkeit", "assumption")
        is_variant = _VARIANT.search(ours.title) and ours.title != title and receivers
        # For other receivers, a turbine that differs is a contradiction within one project.
        if is_variant or (receivers and turbines and not (is_alike and is_nested)):
            return skipped(f"Für {part.meaning} gilt schon „{title}“")
    for key, words in (("turbine_method", "ein anderes Verfahren"), ("c0", "ein anderes C0")):
        if part.settings.values[key] != other.settings.values[key]:
            return skipped(f"Sie verwendet {words} als „{title}“", "unreadable", "roles", "sources")
    if part.settings.crs != other.settings.crs:
        return skipped(
            f"Sie verwendet ein anderes Koordinatensystem als „{title}“", "unreadable", "roles", "sources"
        )
    return None
