"""Buildings that are louder than the receiver which was chosen near them (TA Lärm 2.3)."""

from collections.abc import Iterator

import numpy as np

from calc.assessment.doubts.finding import Finding, warning
from calc.assessment.homes import NEAR, Window, loads_at, window_points, windows_facing
from calc.assessment.verdicts import in_impact_area
from calc.basics.german import PERIOD_NAMES, number
from calc.project import PERIODS, Period
from calc.propagation.loads import Propagation
from calc.result import Result
from calc.site import Site

LOUDER_BY = 0.2
_SMALLEST_HOUSE = 30.0
"""Square metres. Below that it is a garage or a shed."""
_PART_OF_THE_PLANT = 5.0
_MOST_FOR_A_RECEIVER = 25
_SOURCES_FACED = 3


def louder_buildings(site: Site, result: Result) -> Iterator[Finding]:
    windows = list(_windows(site)) if site.project.buildings else []
    if not windows:
        return
    propagation = Propagation(site, window_points(site, windows))
    results = {receiver.id: receiver.periods for receiver in result.receivers}
    loudest: dict[str, tuple[float, Window, Period, float]] = {}
    for period in reversed(PERIODS):
        loads = loads_at(propagation, windows, period)
        additional = loads["additional"].level + loads["additional"].uncertainty
        for window, own, level in zip(
            windows, additional.tolist(), loads["total"].level.tolist(), strict=True
        ):
            near = window.receiver.id
            assessed = results[near][period]
            if assessed.total is None or not level - assessed.total > LOUDER_BY or own == -np.inf:
                continue
            over_limit = level - assessed.limit
            is_worst = near not in loudest or over_limit > loudest[near][0]
            if is_worst and in_impact_area(own, assessed.limit, site.settings.impact_threshold):
                loudest[near] = over_limit, window, period, level
    for _, window, period, level in (loudest[near] for near in results if near in loudest):
        receiver, building, chosen = window.receiver, window.building, results[window.receiver.id][period]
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


def _windows(site: Site) -> Iterator[Window]:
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
            for xy in windows_facing(footprints, index, emitters[np.argsort(distances)[:_SOURCES_FACED]]):
                yield Window(project.buildings[index], project.receivers[row], xy)
