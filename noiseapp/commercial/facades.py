"""Receivers in front of a facade, one for each floor."""

from typing import Annotated

import shapely
from pydantic import Field

from calc.basics.errors import InputError, Problem
from calc.basics.german import plain
from calc.geometry.crs import scale_factor
from calc.geometry.footprints import Footprints
from calc.geometry.walls import FLOOR_HEIGHT, WINDOW_HEIGHT, facade_point
from calc.project import Area, Building, Project, Receiver
from calc.project.base import Coordinate, Identifier, Model, Number

REACH = 25.0
MAX_FLOORS = 60


class FacadeRequest(Model):
    id: Annotated[Identifier, Field(max_length=90)]
    """The receivers' ids are this and their floor."""
    x: Coordinate
    """With `y`, a point near the wall."""
    y: Coordinate
    area: Area
    floors: Annotated[
        tuple[Annotated[int, Field(strict=True, ge=0, lt=MAX_FLOORS)], ...], Field(max_length=MAX_FLOORS)
    ] = ()
    """0 is the ground floor. By default all whose window is below the roof."""
    window_height: Annotated[Number, Field(gt=0, le=20)] = WINDOW_HEIGHT
    """The middle of the ground floor's window, above the ground."""
    floor_height: Annotated[Number, Field(ge=2, le=20)] = FLOOR_HEIGHT

    def height_of(self, floor: int) -> float:
        return round(self.window_height + floor * self.floor_height, 2)


class FacadeReceivers(Model):
    building: str
    floors: list[int]
    receivers: list[Receiver]
    """One for each of `floors`."""


def facade_receivers(document: Project, request: FacadeRequest) -> FacadeReceivers:
    building = _nearest_building(document, shapely.Point(request.x, request.y))
    wall, (x, y) = facade_point(
        building, (request.x, request.y), scale_factor(document.crs, *building.footprint[0])
    )
    possible = [floor for floor in range(MAX_FLOORS) if request.height_of(floor) < building.height]
    floors = sorted(set(request.floors)) or possible or [0]
    if floors[-1] not in possible:
        top = floors[-1]
        message = (
            f"Das Fenster im {_floor_name(top)} läge in {plain(request.height_of(top))} m Höhe, "
            f"das Gebäude ist aber nur {plain(building.height)} m hoch."
        )
        raise InputError(Problem(message, "buildings", building.id, "floors"))
    receivers = [
        Receiver(
            id=f"{request.id} {_floor_name(floor)}",
            name=f"{(building.name or building.id)[:250]}, {wall.facing}fassade, {_floor_name(floor)}",
            x=x,
            y=y,
            ground=building.ground,
            height=request.height_of(floor),
            area=request.area,
        )
        for floor in floors
    ]
    return FacadeReceivers(building=building.id, floors=floors, receivers=receivers)


def _nearest_building(document: Project, point: shapely.Point) -> Building:
    footprints = Footprints(document.buildings)
    near = footprints.near(point, REACH)
    if not near:
        raise InputError(f"Im Umkreis von {plain(REACH)} m steht kein Gebäude.")
    distances = shapely.distance(shapely.boundary(footprints.shapes[near]), point)
    return document.buildings[near[distances.argmin()]]


def _floor_name(floor: int) -> str:
    return f"{floor}. OG" if floor else "EG"
