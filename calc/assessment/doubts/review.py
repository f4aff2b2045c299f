"""Findings from what a review knows: the reading of a printout, and the register of turbines."""

import math
from collections.abc import Iterator

import numpy as np

from calc.assessment.doubts.finding import SETTINGS, Finding, info, is_a_reason, warning
from calc.basics.german import number
from calc.project import Project, Turbine
from calc.project.review import RegisterUnit
from calc.site import Site

REGISTER_MATCH_DISTANCE = 150.0
"""Operators enter positions roughly, but turbines rarely stand closer than twice this."""
_NOTE_CODES = {"contradiction": "printout-contradiction", "unreadable": "printout-gap"}


def reading_findings(project: Project) -> Iterator[Finding]:
    if project.review and project.review.draft_mark:
        yield warning("report-draft", SETTINGS, project.review.draft_mark)
    for note in project.review.notes if project.review else ():
        subject = note.subject or SETTINGS
        if note.kind == "assumption":
            yield info("printout-assumption", subject, note.message)
        else:
            finding = warning(_NOTE_CODES[note.kind], subject, note.message)
            yield finding.reserving(("review", note.subject, "notes"), note.message)


def register_findings(site: Site) -> Iterator[Finding]:
    project = site.project
    units = project.review.register_units if project.review else ()
    matches = _matches(units, project.turbines)
    for unit in units:
        turbine = matches.get(unit.id)
        if turbine is not None and turbine.role != "ignored":
            continue
        distance, nearest = min((math.dist((unit.x, unit.y), (r.x, r.y)), r.id) for r in project.receivers)
        state = "fehlt in der Vorbelastung"
        if turbine is not None:
            reason = f"Begründung: {turbine.note}" if turbine.note else "ohne Begründung"
            state = f"ist als {turbine.id} nicht berücksichtigt ({reason})"
        finding = warning(
            "register-missing",
            unit.id,
            f"Die Anlage {unit.id}{f' ({unit.name})' if unit.name else ''} aus dem Marktstammdatenregister "
            f"liegt {number(distance, 0, grouped=True)} m vom Immissionsort {nearest} und {state}. Zur "
            "Vorbelastung zählen alle Anlagen, für die die TA Lärm gilt (Nr. 2.4). Lagen im Register sind "
            "oft ungenau.",
        )
        is_explained = turbine is not None and is_a_reason(turbine.note)
        place = ("turbines", turbine.id, "note") if turbine else ("review", unit.id, "register_units")
        yield finding if is_explained else finding.reserving(place, round(unit.x), round(unit.y))


def _matches(units: tuple[RegisterUnit, ...], turbines: tuple[Turbine, ...]) -> dict[str, Turbine]:
    """By register number, else by position. One turbine stands for one unit."""
    unit_ids = {unit.id for unit in units}
    matches = {t.register_id: t for t in turbines if t.register_id and t.register_id in unit_ids}
    free = [turbine for turbine in turbines if turbine.register_id not in matches]
    places = np.array([complex(unit.x, unit.y) for unit in units])
    distances = np.abs(places[:, None] - np.array([complex(t.x, t.y) for t in free]))
    taken = set()
    for row, column in sorted(
        np.argwhere(distances <= REGISTER_MATCH_DISTANCE).tolist(), key=lambda at: distances[*at]
    ):
        if units[row].id not in matches and column not in taken:
            matches[units[row].id] = free[column]
            taken.add(column)
    return matches
