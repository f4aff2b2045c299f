"""Receivers that stand within a building's outline, as those do that were given a house's coordinates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

import calc.project
from calc.basics.german import number
from calc.geometry.crs import scale_factor
from calc.geometry.footprints import Footprints
from calc.geometry.walls import Point, Wall, facade_point, walls_of
from calc.project import Building, Role
from calc.validation.commercial_placement import ON_THE_WALL
from noiseapp.fileio.text import quoted
from noiseapp.imports.duplicates import Row

Facade = tuple[Wall, Point]


@dataclass
class Houses:
    """The buildings as they will be after an import, in the project as it is before."""

    document: calc.project.Project
    buildings: list[Building]

    def __post_init__(self) -> None:
        self._footprints = Footprints(self.buildings)
        self._sources = self._source_places("planned") or self._source_places("existing")

    def occupied(self, receivers: list[Row]) -> Iterator[tuple[Row, Building]]:
        for receiver in receivers:
            point = shapely.Point(receiver["x"], receiver["y"])
            near = [] if receiver.get("polygon") else self._footprints.near(point, ON_THE_WALL)
            shapes = self._footprints.shapes[near]
            if near and shapely.union_all(shapes).buffer(-ON_THE_WALL).contains(point):
                yield receiver, self.buildings[near[shapely.distance(shapes, point).argmin()]]

    def moved_out(self, receiver: Row, building: Building) -> tuple[Row, str]:
        """The receiver in front of a facade, and a sentence that says so."""
        name, place = quoted(receiver["id"]), (receiver["x"], receiver["y"])
        facade = self._facade(building, place)
        if facade is None:
            return receiver, f"{name} bleibt stehen, denn {quoted(building.id)} hat keine freie Fassade."
        wall, (x, y) = facade
        moved = receiver | {"x": x, "y": y}
        sentence = (
            f"{name} rückt um {number(math.dist(place, (x, y)))} m vor die {wall.facing}fassade "
            f"von {quoted(building.id)}"
        )
        if receiver.get("ground") is None and building.ground is not None and self.document.terrain is None:
            return moved | {"ground": building.ground}, f"{sentence} und erhält dessen Geländehöhe."
        return moved, f"{sentence}."

    @property
    def rule(self) -> str:
        facade = "zur nächsten Quelle gewandten" if self._sources else "nächsten"
        return (
            f"Gewählt ist jeweils die Mitte der {facade} freien Fassade. Bitte prüfen Sie im Editor, "
            "ob dort und in dieser Höhe das am stärksten betroffene Fenster liegt."
        )

    def _facade(self, building: Building, place: Point) -> Facade | None:
        scale = scale_factor(self.document.crs, *place)
        middles = (facade_point(building, wall.point(wall.length / 2), scale) for wall in walls_of(building))
        free = [each for each in middles if not self._footprints.near(shapely.Point(each[1]), ON_THE_WALL)]
        if not self._sources:
            return min(free, key=lambda facade: math.dist(facade[1], place), default=None)
        # The nearest wall may be the screened one, which would flatter the result.
        # So take the wall that looks widest from the nearest source.
        towards = np.subtract(min(self._sources, key=lambda source: math.dist(source, place)), place)
        return max(
            free, key=lambda facade: facade[0].length * np.dot(facade[0].normal, towards), default=None
        )

    def _source_places(self, role: Role) -> list[Point]:
        document = self.document
        halls = (each for each in document.buildings if each.radiation and each.radiation.role == role)
        return [
            *((turbine.x, turbine.y) for turbine in document.turbines if turbine.role == role),
            *(
                point
                for source in document.sources
                if source.role == role
                for point in source.geometry.points
            ),
            *(point for hall in halls for point in hall.footprint),
        ]
