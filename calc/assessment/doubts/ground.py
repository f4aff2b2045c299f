"""Findings on typed ground heights that the terrain model contradicts, and on flaws of the model itself."""

from collections.abc import Iterator

import numpy as np

from calc.assessment.doubts.finding import SETTINGS, Finding, warning
from calc.basics.errors import OBJECT_NAMES
from calc.basics.german import number
from calc.project import Receiver
from calc.site import Site

GROUND_TOLERANCE = 2.0
_INTERIM_TOLERANCE = 20.0
"""The interim method uses heights only for the length of the path, so less than this is no reservation."""


def ground_findings(site: Site) -> Iterator[Finding]:
    if site.terrain is None:
        return
    from calc.terrain.footings import SPRAWLING

    yield from terrain_findings(site)
    heights_matter = bool(site.sources) or site.settings.turbine_method != "interim"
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
            finding = warning(
                "ground-terrain",
                subject,
                f"{OBJECT_NAMES[collection]} {subject}: Angegeben ist eine Geländehöhe von {number(ground)} "
                f"m, das Geländemodell hat dort {number(model)} m, also "
                f"{number(abs(ground - model))} m {'weniger' if model < ground else 'mehr'}. Das ändert "
                "Schallweg und Bodendämpfung (DIN ISO 9613-2, 7.3). Gerechnet ist mit der Angabe.",
            )
            if heights_matter or abs(ground - model) > _INTERIM_TOLERANCE:
                finding = finding.reserving((collection, subject, "ground"), collection, ground, round(model))
            yield finding


def terrain_findings(site: Site) -> Iterator[Finding]:
    """A flaw is a reservation if it touches the area that the objects span, in which every path lies."""
    if site.terrain is None:
        return
    from calc.terrain.grid import flaws_in

    if not (flaws := flaws_in(site.terrain)):
        return
    import shapely

    used = [item for _, item in site.project.placed_objects() if item.takes_ground and not item.is_ignored]
    used += [barrier for barrier in site.project.barriers if not barrier.takes_ground]
    area = shapely.MultiPoint([point for item in used for point in item.outline()]).convex_hull
    for flaw in flaws:
        if shapely.intersects(area, shapely.box(*np.transpose(flaw.boxes))).any():
            finding = warning("terrain-doubtful", SETTINGS, f"{flaw.message} Das betrifft den Standort.")
            yield finding.reserving(("terrain", None, None), flaw.message)
        else:
            yield warning(
                "terrain-doubtful", SETTINGS, f"{flaw.message} Kein Objekt und kein Schallweg liegt dort."
            )
