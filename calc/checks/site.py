"""Findings from other knowledge of the site: the terrain model and the register of turbines."""

import math
from collections.abc import Iterator

import numpy as np

from calc.basics.errors import OBJECT_NAMES
from calc.basics.german import number
from calc.checks.findings import Finding, warning
from calc.project import Receiver, Turbine
from calc.project.review import RegisterUnit
from calc.site import Site
from calc.terrain.footings import SPRAWLING

GROUND_TOLERANCE = 2.0
REGISTER_MATCH_DISTANCE = 150.0
"""Operators enter positions roughly, but turbines rarely stand closer than twice this."""


def ground_findings(site: Site) -> Iterator[Finding]:
    if site.terrain is None:
        return
    for collection, item in site.project.placed_objects():
        subject, ground = item.id, item.given_ground
        if ground is None or item.is_ignored or collection in SPRAWLING:
            continue
        points = [(item.x, item.y)] if isinstance(item, Receiver) else item.outline()
        heights = site.terrain.heights(site.frame.to_local(points))
        heights = heights[~np.isnan(heights)]
        # On a slope, any height between those of an outline's corners is right.
        model = float(np.clip(ground, heights.min(), heights.max())) if len(heights) else ground
        if abs(ground - model) > GROUND_TOLERANCE:
            yield warning(
                "ground-terrain",
                subject,
                f"{OBJECT_NAMES[collection]} {subject}: Angegeben ist eine Geländehöhe von {number(ground)} "
                f"m über NHN, das Geländemodell hat dort {number(model)} m, also "
                f"{number(abs(ground - model))} m {'weniger' if model < ground else 'mehr'}. Das ändert "
                "Schallweg und Bodendämpfung (DIN ISO 9613-2, 7.3). Gerechnet ist mit der Angabe.",
            )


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
        yield warning(
            "register-missing",
            unit.id,
            f"Die Anlage {unit.id}{f' ({unit.name})' if unit.name else ''} aus dem Marktstammdatenregister "
            f"liegt {number(distance, 0, grouped=True)} m vom Immissionsort {nearest} und {state}. Zur "
            "Vorbelastung zählen alle Anlagen, für die die TA Lärm gilt (Nr. 2.4). Lagen im Register sind "
            "oft ungenau.",
        )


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
