"""A project's objects as layers of a map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.basics.german import ROLE_NAMES, number
from calc.emission.derivation import GEOMETRY_NAMES
from calc.emission.elements import all_sources
from calc.geometry.mounting import stretches
from calc.geometry.shape import signed_area
from calc.maps.grid import Bounds
from calc.project import Barrier, Geometry, Project, Role
from calc.result import Result
from reports.figures.canvas import GREY, INK
from reports.figures.legend import Fill, Look, Marker, Stroke

ALL_ROLES: tuple[Role, ...] = ("planned", "existing", "dismantled", "ignored")
ROLE_COLOURS: dict[Role, str] = {
    "planned": "#b3380a",
    "existing": "#1f5fae",
    "dismantled": GREY,
    "ignored": GREY,
}
_TURBINES: dict[Role, Marker] = {
    "planned": Marker("o", ROLE_COLOURS["planned"], ROLE_COLOURS["planned"], 2.8, blades="white"),
    "existing": Marker("o", "white", ROLE_COLOURS["existing"], 2.8, blades=ROLE_COLOURS["existing"]),
    "dismantled": Marker("X", GREY, "white", 2.8),
    "ignored": Marker("o", "white", GREY, 2.2),
}
_PLANNED_SOURCES = {"point": ROLE_COLOURS["planned"], "line": "#8a2a8f", "wall": "#7a1220", "area": "#0d6b6b"}
Point = tuple[float, float]


@dataclass(frozen=True)
class Layer:
    name: str
    """In the legend, unless it is empty."""
    look: Look
    shapes: Sequence[ArrayLike]
    """Points, lines or rings in the project's coordinates, as the look needs them."""
    labels: Sequence[tuple[Point, str]] = ()
    label_colour: str = INK
    bold: bool = False
    line_label: str = ""


def points_of(layers: Sequence[Layer]) -> np.ndarray:
    return np.concatenate([np.reshape(shape, (-1, 2)) for layer in layers for shape in layer.shapes])


def within(layers: Sequence[Layer], bounds: Bounds) -> list[Layer]:
    """Without the shapes that lie to one side of `bounds`, and the layers that have no others."""

    def reaches(shape: ArrayLike) -> bool:
        points = np.reshape(shape, (-1, 2))
        return bool((points.max(axis=0) >= bounds[:2]).all() and (points.min(axis=0) <= bounds[2:]).all())

    return _present(*(replace(layer, shapes=list(filter(reaches, layer.shapes))) for layer in layers))


def ground_layers(project: Project) -> list[Layer]:
    zones = [_turning(zone.polygon, 1) for zone in project.ground_zones]
    return _present(
        Layer("Bodenfläche", Fill("#e9dfc4", "#b8a878", 0.5), zones),
        Layer("Bewuchs", Fill("#b9dcb0", "#5a9150", 0.6), [_turning(f.polygon, 1) for f in project.foliage]),
        Layer("Öffentliche Straße", Stroke("#a9b1ba", 2.5), [road.line for road in project.public_roads]),
    )


def obstacle_layers(project: Project) -> list[Layer]:
    footprints = [_turning(b.footprint, 1) for b in project.buildings]
    courtyards = [_turning(ring, -1) for b in project.buildings for ring in b.courtyards]
    parts = [part for barrier in project.barriers for part in stretches(barrier)]
    return _present(
        Layer("Gebäude", Fill("#d3d7dc", GREY), footprints + courtyards),
        Layer("Vordach", Fill("#d3d7dc", GREY, 0.35), [_turning(c.polygon, 1) for c in project.canopies]),
        Layer("Schirm", Stroke(INK, 1.8), [part.line for part in parts if part.kind == "wall"]),
        Layer("Wall", Stroke("#5d6b1f", 3.0), [part.line for part in parts if part.kind == "berm"]),
    )


def barrier_labels(barriers: Sequence[Barrier]) -> Layer:
    """Each stretch with its height, and marks where that changes."""
    parts = [part for barrier in barriers for part in stretches(barrier)]
    labels = [
        (_halfway(part.line), f"{part.id}: {number(part.height)} m" if part.height else part.id)
        for part in parts
    ]
    ends = [end for part in parts for end in (part.line[0], part.line[-1])]
    return Layer("", Marker("o", "white", INK, 1.2), ends, labels, bold=True)


def turbine_layers(project: Project, roles: Sequence[Role]) -> list[Layer]:
    layers = []
    for role in roles:
        labels = [((t.x, t.y), t.id) for t in project.turbines if t.role == role]
        name = f"Windenergieanlage, {ROLE_NAMES[role]}"
        layers.append(
            Layer(name, _TURBINES[role], [point for point, _ in labels], labels, ROLE_COLOURS[role])
        )
    return _present(*layers)


def source_layers(project: Project, roles: Sequence[Role], labelled: bool) -> list[Layer]:
    sources = all_sources(project)
    layers = []
    for kind in ("area", "wall", "line", "point"):
        for role in roles:
            chosen = [source for source in sources if (source.geometry.kind, source.role) == (kind, role)]
            shapes = [_shape(source.geometry) for source in chosen]
            labels = [(_anchor(source.geometry), source.id) for source in chosen if labelled]
            name = f"{GEOMETRY_NAMES[kind]}, {ROLE_NAMES[role]}"
            colour = _PLANNED_SOURCES[kind] if role == "planned" else ROLE_COLOURS[role]
            layers.append(Layer(name, _source_look(kind, role, colour), shapes, labels, colour))
    return _present(*layers)


def receiver_layers(project: Project, result: Result | None) -> list[Layer]:
    land = [_turning(receiver.polygon, 1) for receiver in project.receivers if receiver.polygon]
    labels = list(_receiver_labels(project, result))
    return _present(
        Layer("Baufläche", Fill("#f3e3f5", "#8a2a8f", 0.6), land),
        Layer(
            "Immissionsort", Marker("D", INK, "white", 1.9), [point for point, _ in labels], labels, bold=True
        ),
    )


def _receiver_labels(project: Project, result: Result | None) -> Iterator[tuple[Point, str]]:
    """One label for the floors above one another."""
    floors: dict[Point, list[str]] = {}
    for index, receiver in enumerate(project.receivers):
        place = result.receivers[index].periods["night"].position if result else receiver
        floors.setdefault((place.x, place.y), []).append(receiver.id)
    for point, ids in floors.items():
        shared = takewhile(
            lambda words: len(set(words)) == 1, zip(*(name.split() for name in ids), strict=False)
        )
        yield point, " ".join(words[0] for words in shared) or ", ".join(ids)


def _present(*layers: Layer) -> list[Layer]:
    return [layer for layer in layers if layer.shapes]


def _turning(ring: Sequence[Point], direction: int) -> Sequence[Point]:
    return ring if signed_area(ring) * direction > 0 else ring[::-1]


def _shape(geometry: Geometry) -> ArrayLike:
    if geometry.kind == "point":
        return geometry.points[0]
    return _turning(geometry.points, 1) if geometry.kind == "area" else geometry.points


def _source_look(kind: str, role: Role, colour: str) -> Look:
    looks: dict[str, Look] = {
        "point": Marker("o" if role == "planned" else "s", colour, "white", 1.6),
        "line": Stroke(colour, 0.9, (0, (4, 1.5)) if role == "planned" else (0, (1, 1))),
        "wall": Stroke(colour, 1.6),
        "area": Fill(colour, colour, 0.14),
    }
    return looks[kind]


def _anchor(geometry: Geometry) -> Point:
    if geometry.kind == "point":
        return geometry.points[0]
    if geometry.kind == "area":
        return shapely.maximum_inscribed_circle(shapely.Polygon(geometry.points)).coords[0]
    return _halfway(geometry.points)


def _halfway(line: Sequence[Point]) -> Point:
    return shapely.LineString(line).interpolate(0.5, normalized=True).coords[0]
