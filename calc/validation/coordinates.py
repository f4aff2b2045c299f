"""Coordinates belong to the project's CRS and lie together."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import InputError, Problem
from calc.basics.german import number, plain
from calc.basics.levels import Array
from calc.geometry.crs import GERMANY, crs_name, fits, likely_systems, looks_like_degrees, projected_crs
from calc.geometry.transform import transform_points
from calc.project import Project

NEVER_FAR = 25_000.0
ALWAYS_FAR = 100_000.0
# Ground zones and foliage may reach far beyond the site.
_MAY_BE_FAR = ("ground_zones", "foliage")
_MOST_REPORTED = 20


def coordinate_problems(project: Project) -> Iterator[Problem]:
    if project.crs is not None:
        projected_crs(project.crs)
    # The sources first: where only two objects disagree, the other one is blamed.
    objects = sorted(project.placed_objects(), key=lambda pair: pair[0] not in ("turbines", "sources"))
    outlines = [(collection, item.id, item.plan_points()) for collection, item in objects]
    if not outlines:
        return
    xy = np.array([point for _, _, points in outlines for point in points], dtype=float)
    owner = np.repeat(np.arange(len(outlines)), [len(points) for _, _, points in outlines])

    def problems(wrong: NDArray[np.bool_], cause: str) -> Iterator[Problem]:
        _, firsts = np.unique(owner[wrong], return_index=True)
        for vertex in np.flatnonzero(wrong)[firsts][:_MOST_REPORTED]:
            collection, subject, _ = outlines[owner[vertex]]
            x, y = xy[vertex]
            explanation = cause.format(km=number(distance[vertex] / 1000, 0)) + _hint(
                project.crs, x, y, centre
            )
            yield Problem(f"Die Koordinaten {plain(x)} / {plain(y)} {explanation}", collection, subject, "x")

    on_site = np.array([collection not in _MAY_BE_FAR for collection, _, _ in outlines])
    anchors = np.array([points[0] for _, _, points in outlines], dtype=float)
    anchors = anchors[on_site] if on_site.any() else anchors
    # An actual object, so that of two distant ones only one is blamed.
    centre = anchors[np.argmin(np.hypot(*(anchors - np.median(anchors, axis=0)).T))]
    distance = np.hypot(*(xy - centre).T)

    if project.crs is not None and (foreign := ~fits(project.crs, xy)).any():
        yield from problems(foreign, f"passen nicht zum Koordinatensystem {crs_name(project.crs)}.")
    elif project.crs is None and project.turbines and _all_degrees(anchors):
        yield Problem("Die Koordinaten sehen aus wie Grad (WGS84). Das Projekt braucht Meter.", field="crs")
    elif "crs" not in project.model_fields_set and (systems := likely_systems(*centre)):
        # Taken as local metres, they would silently lose the projection's scale factor.
        names = " oder ".join(map(crs_name, systems))
        message = f"Das Koordinatensystem (crs) fehlt. Die Koordinaten passen zu {names}."
        yield Problem(message, field="crs")
    else:
        usual = np.quantile(np.hypot(*(anchors - centre).T), 0.5, method="lower")
        far = (distance > np.clip(5 * usual, NEVER_FAR, ALWAYS_FAR)) & on_site[owner]
        yield from problems(far, "liegen {km} km von den übrigen Objekten entfernt.")


def _all_degrees(points: Array) -> bool:
    return len(points) > 1 and np.ptp(points, axis=0).max() < 1 and looks_like_degrees(*points[0])


def _hint(crs: str | None, x: float, y: float, centre: Array) -> str:
    """The likely reason why a point is out of place."""
    swapped = " Vermutlich sind Ost- und Nordwert (x und y) vertauscht."
    if crs is None:
        return swapped if np.hypot(y - centre[0], x - centre[1]) < NEVER_FAR else ""
    if looks_like_degrees(x, y):
        return " Sie sehen aus wie Grad (WGS84, EPSG:4326) und müssen erst umgerechnet werden."
    if fits(crs, np.array([[y, x]]), GERMANY)[0]:
        return swapped
    if x // 1e6 in (32, 33):
        zone = int(x // 1e6)
        return (
            f" Vor dem Ostwert steht vermutlich die Zonenkennzahl {zone}: Ohne sie passen die Koordinaten "
            f"zu EPSG:258{zone}, mit ihr zu {'EPSG:4647' if zone == 32 else 'EPSG:5650'}."
        )
    for hint, point in (("", (x, y)), (swapped, (y, x))):
        systems = likely_systems(*point)
        if crs.upper() in systems:
            return _other_zone_hint(crs, x, y, centre)
        if systems:
            return f"{hint} Sie passen zu {' oder '.join(map(crs_name, systems))}."
    if max(abs(x), abs(y)) < 100_000:
        return " Für lokale Koordinaten in Metern bleibt das Koordinatensystem leer (crs: null)."
    return ""


def _other_zone_hint(crs: str, x: float, y: float, centre: Array) -> str:
    for code in likely_systems(x, y):
        with suppress(InputError):
            if np.hypot(*(transform_points([(x, y)], code, crs).xy[0] - centre)) < NEVER_FAR:
                return f" Vermutlich stammen sie aus {crs_name(code)}."
    return " Bitte prüfen Sie sie auf einen Tippfehler."
