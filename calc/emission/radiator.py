"""One building's interior level and insulation as the sources on its envelope."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import shapely

from calc.emission.envelope import STAND_OFF, Envelope, Panel, opening_panel
from calc.emission.times import Operation, hours_within, whole_period
from calc.geometry.crs import scale_factor
from calc.geometry.walls import Wall
from calc.project import PERIODS, Geometry, Period
from calc.project.emissions import Insulation, InteriorEmission
from calc.project.radiation import Opening, Radiation
from calc.project.sources import EMISSION_KEYS

Fields = dict[str, Any]
_NEVER = Operation(0, 0)
_LEAST_AREA = 1e-4


class Surface(NamedTuple):
    geometry: Geometry
    area: float
    """What radiates, in ground m²: less than the geometry's where it has openings."""
    d_omega: float = 0.0


class Radiator:
    def __init__(self, envelope: Envelope, radiation: Radiation, crs: str | None) -> None:
        self.envelope = envelope
        self.building = envelope.building
        self.radiation = radiation
        self.scale = scale_factor(crs, *self.building.footprint[0])
        self.noisy = {
            period: hours_within(interior, whole_period(period))
            if (interior := radiation.interior(period))
            else _NEVER
            for period in PERIODS
        }

    def elements(self) -> Iterator[Fields]:
        """The fields of each `Element`. Their ids may still be taken."""
        own_insulation = {entry.wall: entry.insulation for entry in self.radiation.walls}
        for wall in self.envelope.walls.values():
            yield from self._wall(wall, own_insulation.get(wall.number, self.radiation.wall_insulation))
        yield from self._roof()

    def _wall(self, wall: Wall, insulation: Insulation | None) -> Iterator[Fields]:
        panels = self.envelope.open_panels(wall)
        holes = {
            opening: opening_panel(opening, wall, self.scale)
            for opening in self.radiation.openings
            if opening.wall == wall.number
        }
        if insulation is not None:
            solid = [self._on_wall(wall, panel, list(holes.values())) for panel in panels]
            name = f"Wand {wall.number} ({wall.facing})"
            yield from self._sources(f"W{wall.number}", name, solid, insulation, self.noisy)
        for opening, hole in holes.items():
            parts = filter(None, map(hole.overlap, panels))
            yield from self._opening(opening, [self._on_wall(wall, part) for part in parts])

    def _on_wall(self, wall: Wall, panel: Panel, holes: Sequence[Panel] = ()) -> Surface:
        area = panel.area - sum(part.area for part in filter(None, map(panel.overlap, holes)))
        points = (wall.point(panel.start, STAND_OFF), wall.point(panel.end, STAND_OFF))
        geometry = Geometry.model_construct(
            kind="wall", points=points, ground=self.building.ground, height=panel.bottom, top=panel.top
        )
        return Surface(geometry, area / self.scale, self.radiation.d_omega)

    def _roof(self) -> Iterator[Fields]:
        pieces = self.envelope.open_roof()
        whole = sum(piece.area for piece in pieces)

        def spread(area: float) -> list[Surface]:
            return [Surface(self._on_roof(p.exterior.coords[:-1]), area * p.area / whole) for p in pieces]

        openings: dict[Opening, list[Surface]] = {}
        for opening in self.radiation.openings:
            if opening.wall is None and opening.roof_position is None:
                openings[opening] = spread(opening.width * opening.height)
            elif opening.wall is None and opening.roof_position is not None:
                point = self.envelope.roof_point(*opening.roof_position)
                if shapely.dwithin(pieces, shapely.Point(point), STAND_OFF).any():
                    openings[opening] = [Surface(self._on_roof([point]), opening.width * opening.height)]
        if self.radiation.roof_insulation is not None:
            solid = spread(whole / self.scale**2 - sum(o.width * o.height for o in openings))
            yield from self._sources("Dach", "Dach", solid, self.radiation.roof_insulation, self.noisy)
        for opening, surfaces in openings.items():
            yield from self._opening(opening, surfaces)

    def _on_roof(self, points: Sequence[tuple[float, float]]) -> Geometry:
        return Geometry.model_construct(
            kind="point" if len(points) == 1 else "area",
            points=tuple(points),
            ground=self.building.ground,
            height=self.building.height + STAND_OFF,
        )

    def _opening(self, opening: Opening, surfaces: Sequence[Surface]) -> Iterator[Fields]:
        opened = {
            period: hours_within(time, noisy) if (time := opening.open_time(period)) else _NEVER
            for period, noisy in self.noisy.items()
        }
        closed = {
            period: Operation(noisy.amount - opened[period].amount, noisy.in_rest - opened[period].in_rest)
            for period, noisy in self.noisy.items()
        }
        key = opening.id
        opens = any(time.amount for time in opened.values())
        name = f"{key}, geschlossen" if opens else key
        for fields in self._sources(key, name, surfaces, opening.insulation, closed):
            yield fields | {"opening": key, "lwa_max": None if opens else opening.lwa_max}
        for fields in self._sources(
            f"{key}:offen", f"{key}, offen", surfaces, opening.open_insulation, opened
        ):
            yield fields | {"opening": key, "is_open": True, "lwa_max": opening.lwa_max}

    def _sources(
        self,
        key: str,
        name: str,
        surfaces: Sequence[Surface],
        insulation: Insulation,
        times: Mapping[Period, Operation],
    ) -> Iterator[Fields]:
        if not any(time.amount for time in times.values()):
            return
        building, radiation = self.building, self.radiation
        surfaces = [surface for surface in surfaces if surface.area > _LEAST_AREA]
        for number, surface in enumerate(surfaces, start=1):
            id_part, name_part = (f".{number}", f", Teil {number}") if len(surfaces) > 1 else ("", "")
            yield {
                "id": f"{building.id}:{key}{id_part}",
                "name": f"{building.name or building.id}, {name}{name_part}",
                "building": building.id,
                "group": radiation.group or building.name or building.id,
                "role": radiation.role,
                "geometry": surface.geometry,
                "d_omega": surface.d_omega,
                "k_t": radiation.k_t,
                "k_i": radiation.k_i,
                "presets": radiation.presets,
                "times": radiation.times,
            } | {
                EMISSION_KEYS[period]: self._emission(period, time, insulation, surface.area)
                for period, time in times.items()
            }

    def _emission(
        self, period: Period, time: Operation, insulation: Insulation, area: float
    ) -> InteriorEmission | None:
        interior = self.radiation.interior(period)
        if interior is None or time.amount <= 0:
            return None
        return InteriorEmission.model_construct(
            kind="interior",
            level=interior.level,
            octaves=interior.octaves,
            insulation=insulation,
            diffusivity=self.radiation.diffusivity,
            area=area,
            hours=time.amount,
            rest_hours=time.in_rest,
            origin=self.radiation.origin,
        )
