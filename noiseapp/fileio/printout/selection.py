"""Which load and period each calculation of a report is for, and which of them make up one project."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from calc.basics.german import LOAD_NAMES, METHOD_NAMES, PERIOD_NAMES
from calc.project import Load, Period
from noiseapp.fileio.printout.calculation import Calculation
from noiseapp.fileio.printout.notes import Note
from noiseapp.fileio.printout.settings import PrintedSettings, read_settings
from noiseapp.fileio.printout.sheets import load_in, period_in

_HIGHEST_USUAL_NIGHT_LIMIT = 50
_DISMANTLED = re.compile(r"r(ü|ue)ckbau|abbau|altanlagen", re.I)


@dataclass(frozen=True, eq=False)
class Part:
    """A calculation's place in the project. One without a load lists the turbines to be dismantled."""

    number: int
    calculation: Calculation
    settings: PrintedSettings
    load: Load | None
    period: Period

    @property
    def meaning(self) -> str:
        return f"{LOAD_NAMES[self.load] if self.load else 'Rückbau'}, {PERIOD_NAMES[self.period]}"


def classify(number: int, calculation: Calculation) -> Part:
    title = calculation.title
    load = load_in(title)
    if load is None and not _DISMANTLED.search(title):
        load = "total"
    limits = [limit for row in calculation.receivers.values() if (limit := row.get("limit"))]
    by_day = sum(limit > _HIGHEST_USUAL_NIGHT_LIMIT for limit in limits) > len(limits) / 2
    period = period_in(title) or ("weekday" if by_day and min(limits) < 70 else "night")
    return Part(number, calculation, read_settings(calculation), load, period)


def select(parts: Sequence[Part], wanted: Collection[int] | None, notes: list[Note]) -> list[Part]:
    """One calculation for each load and period, all by one method. The one that leads comes first."""
    candidates = [part for part in parts if wanted is None or part.number in wanted]
    rank = {"total": 0, "additional": 1, "existing": 2, None: 3}
    candidates.sort(
        key=lambda p: (load_in(p.calculation.title) is None, p.period != "night", rank[p.load], p.number)
    )
    chosen: list[Part] = []
    for part in candidates:
        title = part.calculation.title
        if reason := _reason_to_skip(part, chosen):
            notes.append(Note("unreadable", f"Die Berechnung „{title}“ ist nicht übernommen: {reason}."))
            continue
        chosen.append(part)
        if load_in(title) is None or (period_in(title) is None and part.period != "night"):
            notes.append(Note("assumption", f"Die Berechnung „{title}“ ist gelesen als {part.meaning}."))
    return sorted(chosen, key=lambda p: (p.period != "night", rank[p.load]))


def _reason_to_skip(part: Part, chosen: Sequence[Part]) -> str | None:
    for other in chosen:
        title, ours, theirs = other.calculation.title, part.settings, other.settings
        if (other.load, other.period) == (part.load, part.period):
            return f"Für {part.meaning} gilt schon „{title}“"
        if (method := ours.values["turbine_method"]) != theirs.values["turbine_method"]:
            return f"Sie verwendet ein anderes Verfahren ({METHOD_NAMES[method]}) als „{title}“"
        if ours.crs != theirs.crs:
            return f"Sie verwendet ein anderes Koordinatensystem als „{title}“"
        if ours.values["c0"] != theirs.values["c0"]:
            return f"Sie verwendet ein anderes C0 als „{title}“"
    return None
