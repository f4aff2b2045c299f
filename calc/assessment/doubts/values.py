"""Findings on heights, limits and powers that are probably a slip."""

from collections.abc import Iterator

import shapely

from calc.assessment.doubts.finding import Finding, warning
from calc.assessment.doubts.modes import used_modes
from calc.basics.errors import OBJECT_NAMES
from calc.project.plausibility import Implausible, implausible_values
from calc.site import Site

_OBSTACLES = ("buildings", "barriers", "foliage")
_BESIDE_THE_PATHS = 50.0
# Electric power changes no level, and a raised limit has a reservation of its own.
_NEVER_RESERVED = ("power", "rated_power", "limit_day", "limit_night")


def value_findings(site: Site) -> Iterator[Finding]:
    used = {(each.type, mode) for each in used_modes(site) for mode in (each.mode.id, None)}
    found = [
        entry
        for entry in implausible_values(site.project)
        if entry.collection != "turbine_types" or (entry.id, entry.mode) in used
    ]
    screening = _screening(site) if any(entry.collection in _OBSTACLES for entry in found) else set()
    for entry in found:
        finding = warning("value-implausible", entry.mode or entry.id, f"{_owner(entry)}: {entry.message}")
        is_idle = entry.collection in _OBSTACLES and (entry.collection, entry.id) not in screening
        if is_idle or entry.field in _NEVER_RESERVED:
            yield finding
        else:
            place = (entry.collection, entry.id, entry.field)
            yield finding.reserving(place, entry.collection, entry.mode, entry.value)


def _owner(entry: Implausible) -> str:
    if entry.mode:
        return f"Modus „{entry.mode}“ des Typs {entry.id}"
    return f"{OBJECT_NAMES[entry.collection]} {entry.id}"


def _screening(site: Site) -> set[tuple[str, str]]:
    """The obstacles that may screen a source. A church tower elsewhere in the town decides nothing."""
    project = site.project
    halls = [building for building in project.buildings if building.radiation]
    screened = [
        *project.sources,
        *halls,
        *(site.turbines if site.settings.turbine_method != "interim" else ()),
    ]
    if not screened:
        return set()
    ends = [point for item in (*screened, *project.receivers) for point in item.plan_points()]
    between = shapely.MultiPoint(ends).convex_hull.buffer(_BESIDE_THE_PATHS)
    return {
        (collection, item.id)
        for collection in _OBSTACLES
        for item in getattr(project, collection)
        if between.intersects(shapely.MultiPoint(item.plan_points()).convex_hull)
    }
