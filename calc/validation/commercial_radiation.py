"""A radiating building's times fit their periods, and its openings fit their walls."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import shapely

from calc.basics.errors import Problem
from calc.basics.german import number, plain
from calc.basics.limits import MAX_OBJECTS, MAX_SOURCE_RECEIVER_PAIRS
from calc.emission.envelope import STAND_OFF, Envelope, opening_panel
from calc.emission.times import hours_within, whole_period
from calc.geometry.footprints import Footprints
from calc.project import Project
from calc.project.emissions import OperatingHours
from calc.project.radiation import Interior, Opening, Radiation
from calc.project.sources import EMISSION_KEYS
from calc.validation.commercial_emission import (
    Fault,
    hours_faults,
    insulation_faults,
    period_lead,
    preset_faults,
    within,
)

# A gate as wide as its wall must fit, although the wall is measured in the grid.
_SLACK = 1.002


def radiation_problems(project: Project) -> Iterator[Problem]:
    radiating = [(building, building.radiation) for building in project.buildings if building.radiation]
    most = min(MAX_OBJECTS["sources"], MAX_SOURCE_RECEIVER_PAIRS // max(len(project.receivers), 1))
    elements = sum(len(b.footprint) + sum(map(len, b.courtyards)) + len(r.openings) for b, r in radiating)
    if elements > most:
        yield Problem(f"Die Gebäude haben {elements} abstrahlende Bauteile; höchstens {most} sind möglich.")
        return
    for building, radiation in radiating:
        envelope = Envelope(Footprints([building]), 0)
        for key, message in (*_value_faults(radiation), *_layout_faults(radiation, envelope)):
            yield Problem(message, "buildings", building.id, f"radiation.{key}")


def _value_faults(radiation: Radiation) -> Iterator[Fault]:
    yield from preset_faults(radiation.presets)
    for period, key in EMISSION_KEYS.items():
        interior = radiation.interior(period)
        if interior is None:
            continue
        if isinstance(getattr(radiation, key), Interior):
            faults = [*hours_faults(interior, period), *dict.fromkeys(_band_faults(radiation, interior))]
            yield from within(key, period_lead(period), faults)
        noisy = hours_within(interior, whole_period(period))
        for index, opening in enumerate(radiation.openings):
            if noisy.amount and isinstance(time := getattr(opening, f"open_{key}"), OperatingHours):
                lead = f"Öffnung „{opening.id}“, {period_lead(period, f'open_{key}')}"
                yield from within(f"openings.{index}.open_{key}", lead, hours_faults(time, period, noisy))


def _band_faults(radiation: Radiation, interior: Interior) -> Iterator[Fault]:
    insulations = [
        ("wall_insulation", radiation.wall_insulation),
        ("roof_insulation", radiation.roof_insulation),
        *(("walls", wall.insulation) for wall in radiation.walls),
        *(("openings", value) for o in radiation.openings for value in (o.insulation, o.open_insulation)),
    ]
    for key, insulation in insulations:
        yield from (("level", message) for _, message in insulation_faults(key, insulation, interior))


def _layout_faults(radiation: Radiation, envelope: Envelope) -> Iterator[Fault]:
    for named, count in Counter(entry.wall for entry in radiation.walls).items():
        if named not in envelope.walls:
            yield "walls", f"Die Wand {named} (walls) gibt es nicht."
        elif count > 1:
            yield "walls", f"Die Wand {named} (walls) ist doppelt angegeben."
    for name, count in Counter(opening.id for opening in radiation.openings).items():
        if count > 1:
            yield "openings", f"Die Kennung der Öffnung „{name}“ (openings) ist doppelt vergeben."
    for index, opening in enumerate(radiation.openings):
        yield from within(f"openings.{index}", f"Öffnung „{opening.id}“", _opening_faults(opening, envelope))

    in_walls = [
        (opening, opening_panel(opening, wall, 1 / _SLACK))
        for opening in radiation.openings
        if (wall := envelope.walls.get(opening.wall or 0))
    ]
    for (first, first_panel), (second, second_panel) in combinations(in_walls, 2):
        if first.wall == second.wall and first_panel.overlap(second_panel):
            names = f"„{first.id}“ und „{second.id}“"
            yield "openings", f"Die Öffnungen {names} überlappen sich. Ändern Sie ihre Lage (position)."
    in_roof = sum(opening.width * opening.height for opening in radiation.openings if opening.wall is None)
    if in_roof > envelope.shape.area * _SLACK:
        sizes = f"{number(in_roof)} m², das Dach nur {number(envelope.shape.area)} m²"
        yield "openings", f"Die Öffnungen im Dach (openings) haben zusammen {sizes}."


def _opening_faults(opening: Opening, envelope: Envelope) -> Iterator[Fault]:
    if opening.wall is None:
        place = opening.roof_position and shapely.Point(envelope.roof_point(*opening.roof_position))
        if place and not envelope.shape.dwithin(place, STAND_OFF):
            yield "roof_position", "Ihre Lage (roof_position) ist nicht auf dem Dach."
    elif opening.roof_position:
        yield (
            "roof_position",
            "Sie kann nicht zugleich in einer Wand (wall) und im Dach (roof_position) liegen.",
        )
    elif (wall := envelope.walls.get(opening.wall)) is None:
        yield "wall", f"Die Wand {opening.wall} (wall) gibt es nicht."
    elif opening.width > wall.length * _SLACK:
        sizes = f"{plain(opening.width)} m breit (width), die Wand {wall.number} nur {number(wall.length)} m"
        yield "width", f"Sie ist {sizes}."
    elif (top := opening.bottom + opening.height) > envelope.building.height + 1e-9:
        sizes = f"{plain(top)} m (bottom + height), das Gebäude nur bis {plain(envelope.building.height)} m"
        yield "height", f"Sie reicht bis {sizes}."
