"""Buildings that are louder than the receiver which was chosen near them (TA Lärm 2.3)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calc.assessment import in_impact_area
from calc.basics.german import PERIOD_NAMES, number
from calc.checks.findings import Finding, warning
from calc.engine import rest_period_mask
from calc.project import PERIODS, ROLES_OF_LOAD, Building, Period
from calc.propagation.loads import Propagation, sum_load
from calc.result import Result
from calc.site import Points, Site

NEAR = 300.0
LOUDER_BY = 0.2
_BEFORE_THE_WINDOW = 0.5
_SMALLEST_HOUSE = 30.0
"""Square metres. Below that it is a garage or a shed."""
_PART_OF_THE_PLANT = 5.0
_MOST_FOR_A_RECEIVER = 25
_SOURCES_FACED = 3


@dataclass(frozen=True)
class _Window:
    building: Building
    receiver: int
    xy: tuple[float, float]


def louder_buildings(site: Site, result: Result) -> Iterator[Finding]:
    windows = list(_windows(site)) if site.project.buildings else []
    if not windows:
        return
    propagation = Propagation(site, _points(site, windows))
    has_rest_periods = rest_period_mask(site.project)[[window.receiver for window in windows]]
    loudest: dict[int, tuple[float, _Window, Period, float]] = {}
    for period in reversed(PERIODS):
        parts = propagation.contributions(period)
        additional, total = (
            sum_load(parts, ROLES_OF_LOAD[load], has_rest_periods).level for load in ("additional", "total")
        )
        for window, own, level in zip(windows, additional.tolist(), total.tolist(), strict=True):
            assessed = result.receivers[window.receiver].periods[period]
            if assessed.total is None or level - assessed.total <= LOUDER_BY or own == -np.inf:
                continue
            over_limit = level - assessed.limit
            is_worst = window.receiver not in loudest or over_limit > loudest[window.receiver][0]
            if is_worst and in_impact_area(own, assessed.limit, site.settings.impact_threshold):
                loudest[window.receiver] = over_limit, window, period, level
    for row, (_, window, period, level) in sorted(loudest.items()):
        receiver, building = site.project.receivers[row], window.building
        chosen = result.receivers[row].periods[period]
        distance = np.hypot(window.xy[0] - receiver.x, window.xy[1] - receiver.y)
        yield warning(
            "building-louder",
            building.id,
            f"Das Gebäude {building.id} liegt im Einwirkungsbereich, {number(distance, 0)} m vom "
            f"Immissionsort {receiver.id}, und ist mit {number(level)} dB(A) lauter als dieser mit "
            f"{number(chosen.total)} dB(A) ({PERIOD_NAMES[period]}, Richtwert {number(chosen.limit, 0)} "
            "dB(A)). Hat es schutzbedürftige Räume, kann es der maßgebliche Immissionsort sein (Nr. 2.3 "
            "und A.1.3 TA Lärm).",
        )


def _windows(site: Site) -> Iterator[_Window]:
    """For each house near a receiver, the points of its facade that face the nearest sources."""
    import shapely

    from calc.geometry.footprints import Footprints

    project = site.project
    footprints = Footprints(project.buildings)
    emitters = np.array(
        [shapely.Point(t.x, t.y) for t in site.turbines if t.role == "planned"]
        + [shapely.MultiPoint(s.geometry.points) for s in site.sources if s.role == "planned"]
    )
    if not len(emitters):
        return
    places = shapely.points([(receiver.x, receiver.y) for receiver in project.receivers])
    pairs = shapely.STRtree(places).query_nearest(footprints.shapes, max_distance=NEAR, all_matches=True)
    houses: dict[int, list[tuple[int, np.ndarray]]] = {}
    nearest: dict[int, int] = {}
    for index, row in pairs.T.tolist():
        # Of several floors at one place, the highest is the one to beat.
        if index not in nearest or project.receivers[row].height > project.receivers[nearest[index]].height:
            nearest[index] = row
    for index, row in nearest.items():
        building, shape = project.buildings[index], footprints.shapes[index]
        distances = shapely.distance(shape, emitters)
        may_be_a_home = shape.area >= _SMALLEST_HOUSE and distances.min() > _PART_OF_THE_PLANT
        if building.residential or (building.residential is None and may_be_a_home):
            houses.setdefault(row, []).append((index, distances))
    for row, candidates in houses.items():
        for index, distances in sorted(candidates, key=lambda pair: pair[1].min())[:_MOST_FOR_A_RECEIVER]:
            outline = footprints.shapes[index].buffer(_BEFORE_THE_WINDOW * 0.99, join_style="bevel").boundary
            for line in shapely.shortest_line(outline, emitters[np.argsort(distances)[:_SOURCES_FACED]]):
                if not footprints.near(shapely.Point(line.coords[0]), 0.1):
                    yield _Window(project.buildings[index], row, line.coords[0])


def _points(site: Site, windows: list[_Window]) -> Points:
    xy = site.frame.to_local([window.xy for window in windows])
    ground, height = [], []
    for index, window in enumerate(windows):
        building = window.building
        ground.append(site.ground_of("buildings", building.id, building.ground, xy[index : index + 1])[0])
        height.append(min(site.project.receivers[window.receiver].height, building.height))
    return Points(xy, np.array(ground), np.array(height))
