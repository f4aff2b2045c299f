"""Isophone and impact-area maps, on a grid that is as fine as a report can afford."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import cycle
from pathlib import Path

import numpy as np
import shapely

from calc.basics.german import plain
from calc.basics.levels import Array, Progress, to_energy, to_level
from calc.maps import Grid, NoiseGrid, isophones
from calc.maps.bands import bands
from calc.maps.cells import CellLevels, cell_points
from calc.maps.colours import colour_of
from calc.maps.coverage import terrain_notes
from calc.maps.impact import (
    ImpactArea,
    ImpactRule,
    impact_areas,
    impact_grid,
    impact_quantities,
    impact_rules,
)
from calc.maps.interim import Floats
from calc.maps.quantity import Quantity
from calc.project import ROLES_OF_LOAD, Geometry, Load, Period
from calc.propagation.loads import source_powers
from calc.propagation.obstacles import Obstacles, inside_buildings
from calc.propagation.precision import is_fast, maps_are_fast
from calc.site import Site
from reports.figures.canvas import INK, Sketch
from reports.figures.frame import Section
from reports.figures.layers import Layer, points_of
from reports.figures.legend import Fill, Stroke
from reports.figures.plans import FULL_HEIGHT_MM, Plan

_MOST_CELLS = 30_000
"""About one for each square millimetre of the printed map."""
_LEAST_CELLS = 900
_LEAST_HEIGHT_MM = 120
_FILL_OPACITY = 0.55
_TRACED_PAIRS = 160_000
"""Of a cell and a piece of a source whose rays are traced, in one map."""
_TURBINE_PAIRS = 2_000_000
_FAST_PAIRS = 800_000
"""Of a cell and a source, by the fast calculation: some minutes."""
_COST_OF_ORDER = (0.3, 1, 6)
_BETWEEN_HOUSES = 4.9
"""A spacing that shows the gaps between them, m."""
_LEAST_CELLS_IN_TOWN = 5000
_IMPACT_COLOURS = ("#2b8a2e", "#c9a800", "#ee6a00", "#9b111e", "#8a2a8f")


def _pieces(geometry: Geometry, map_width: float) -> float:
    """Roughly into how many a source is split for a cell: the more, the more of the map it spans."""
    span = float(np.hypot(*np.ptp(geometry.points, axis=0))) / map_width
    return 1 + span * (15 if geometry.kind == "line" else 30)


class NoiseMaps:
    def __init__(self, plan: Plan, base_dir: Path | None, progress: Progress | None = None) -> None:
        self._plan = plan
        self._site = Site(plan.project, base_dir)
        self._progress = progress
        self._computed: dict[tuple[Quantity, Grid], NoiseGrid] = {}
        self._layers: dict[tuple[Quantity, Grid], Floats] = {}
        self._spreads = self._site.settings.uncertainty == "propagated" and bool(self._site.turbines)
        self.notes: tuple[str, ...] = ()
        """On the terrain under the map that was drawn last."""

    @cached_property
    def _section(self) -> Section:
        points = points_of(self._plan.layers(ROLES_OF_LOAD["total"]))
        section = Section.holding(points, FULL_HEIGHT_MM, spare=1.1)
        return replace(section, height=max(section.height, _LEAST_HEIGHT_MM))

    @cached_property
    def are_approximated(self) -> bool:
        site = self._site
        is_traced = site.sources or site.settings.turbine_method != "interim" or site.project.buildings
        return bool(is_traced) and maps_are_fast(site)

    @property
    def spacing(self) -> float:
        """Of the isophone maps."""
        return self._grid(self._section.bounds).spacing

    def isophone_map(self, period: Period, load: Load) -> Sketch:
        noise = self._noise(
            Quantity(period, load, uncertainty=self._spreads), self._grid(self._section.bounds)
        )
        lines = [
            Layer(
                "",
                Stroke(colour_of(isophone.level), 0.5),
                self._in_the_open(isophone.lines),
                label_colour=INK,
                line_label=plain(isophone.level),
            )
            for isophone in isophones(noise)
        ]
        filled = [
            Layer(band.name, Fill(band.colour, "none", _FILL_OPACITY), band.rings) for band in bands(noise)
        ]
        # An area source's tint would change the colour of the class under it.
        objects = [
            replace(layer, look=replace(layer.look, alpha=0)) if isinstance(layer.look, Fill) else layer
            for layer in self._plan.layers(ROLES_OF_LOAD[load])
        ]
        return self._plan.sketch(self._section, objects, [*filled, *lines])

    def _in_the_open(self, lines: list[Array]) -> list[Array]:
        """So that no label lands on a roof."""
        footprints = self._site.derived(Obstacles).footprints if self._site.project.buildings else ()
        if not len(footprints):
            return lines
        roofs = shapely.transform(shapely.union_all(footprints), self._site.frame.to_grid)
        parts = shapely.get_parts(shapely.difference([shapely.LineString(line) for line in lines], roofs))
        return [shapely.get_coordinates(part) for part in parts if part.length]

    def impact_map(self, period: Period, limit_name: str) -> tuple[Sketch, bool]:
        """The map, and whether it holds all of the impact area."""
        rules = impact_rules(self._plan.project, period)
        section, areas = self._section, []
        if not any(turbine.role == "planned" for turbine in self._site.turbines):
            areas = self._impact(rules, self._grid(section.bounds))
        if not areas or not all(area.is_complete for area in areas):
            section = self._impact_section(rules)
            areas = self._impact(rules, self._grid(section.bounds))
        layers = []
        for area, colour in zip(areas, cycle(_IMPACT_COLOURS), strict=False):
            if not area.polygons:
                continue
            level, limit = plain(area.rule.level), plain(area.rule.limit)
            name = f"über {level} dB(A): {limit_name} {limit} dB(A) ({', '.join(area.rule.areas)})"
            rings = [ring for polygon in area.polygons for ring in polygon]
            layers.append(Layer("", Fill(colour, "none", 0.12), rings))
            layers.append(Layer(name, Stroke(colour, 1.1), area.lines, line_label=level))
        sketch = self._plan.sketch(section, self._plan.layers(["planned"]), layers)
        return sketch, all(area.is_complete for area in areas)

    def _impact_section(self, rules: Sequence[ImpactRule]) -> Section:
        """The impact area can reach well past the receivers; a coarse grid finds how far."""
        reach = impact_grid(self._site, rules, None, None).bounds
        outlines = [
            polygon[0]
            for area in self._impact(rules, self._grid(reach, _LEAST_CELLS))
            for polygon in area.polygons
        ]
        return Section.holding(
            np.concatenate([points_of(self._plan.layers(["planned"])), *outlines]), FULL_HEIGHT_MM
        )

    def _impact(self, rules: Sequence[ImpactRule], grid: Grid) -> list[ImpactArea]:
        return impact_areas(rules, [self._noise(quantity, grid) for quantity in impact_quantities(rules)])

    def _grid(self, bounds: Sequence[float], most: int = _MOST_CELLS) -> Grid:
        """Its cell centres reach past `bounds`, so that lines run up to the map's edge."""
        site, project = self._site, self._site.project
        west, south, east, north = bounds
        traced = sum(_pieces(source.geometry, east - west) for source in site.sources)
        traced += len(site.turbines) * bool(project.buildings or project.barriers) / 10
        affordable = 1 / (traced / _TRACED_PAIRS + len(site.turbines) / _TURBINE_PAIRS)
        area = (east - west) * (north - south)
        if is_fast(site):
            cost = (len(site.sources) + len(site.turbines) / 100) * _COST_OF_ORDER[
                site.settings.reflection_order
            ]
            enough = max(area / _BETWEEN_HOUSES**2, _LEAST_CELLS_IN_TOWN)
            # A wider section only shows how far the impact area reaches.
            pairs = _FAST_PAIRS if tuple(bounds) == tuple(self._section.bounds) else _FAST_PAIRS / 4
            affordable = max(affordable, min(pairs / max(cost, 1), enough))
        exact = math.sqrt(area / min(most, max(_LEAST_CELLS, affordable)))
        step = 10 ** math.floor(math.log10(exact)) / 2
        spacing = round(math.ceil(exact / step) * step, 2)
        return Grid.covering((west - spacing, south - spacing, east + spacing, north + spacing), spacing)

    def _advance(self, done: float) -> None:
        """How many maps will follow is not known, so each takes a share of what is left."""
        if self._progress:
            self._progress(1 - 0.6 ** (len(self._computed) + done))

    def _under_buildings(self, levels: Floats, grid: Grid) -> Floats:
        """Cells in buildings take the nearest level outside, so that lines run up to the walls."""
        indoors = (
            inside_buildings(self._site, cell_points(self._site, grid))
            if self._site.project.buildings
            else None
        )
        if indoors is None or indoors.all():
            return levels
        from scipy.ndimage import distance_transform_edt

        nearest = distance_transform_edt(
            indoors.reshape(levels.shape), return_distances=False, return_indices=True
        )
        return levels[tuple(nearest)]

    def _levels(self, quantity: Quantity, grid: Grid) -> Floats:
        if (quantity, grid) not in self._layers:
            is_shared = self.are_approximated and grid == self._grid(self._section.bounds)
            others = [other for other in self._usual_quantities() if other != quantity] if is_shared else []
            cells = CellLevels(self._site, quantity, others)
            layers = cells.layers_of_rows(grid, range(grid.rows), self._advance)
            self._layers |= {(q, grid): layer for q, layer in zip(cells.quantities, layers, strict=True)}
        return self._layers[quantity, grid]

    def _usual_quantities(self) -> Iterator[Quantity]:
        """Those of the isophone maps, which cost little more together than one alone."""
        site = self._site
        for period in ("night", "weekday"):
            roles = {
                s.role for s, power in zip(site.sources, source_powers(site, period), strict=True) if power
            }
            for load in ("additional", "existing"):
                if roles.intersection(ROLES_OF_LOAD[load]):
                    yield Quantity(period, load, uncertainty=self._spreads)

    def _noise(self, quantity: Quantity, grid: Grid) -> NoiseGrid:
        if (quantity, grid) not in self._computed:
            parts = [
                self._computed.get((replace(quantity, load=load), grid))
                for load in ("additional", "existing")
            ]
            known = [part.levels for part in parts if part is not None]
            if quantity.load == "total" and len(known) == 2 and not quantity.uncertainty:
                levels = to_level(to_energy(known).sum(axis=0)).astype(np.float32)
            else:
                levels = self._under_buildings(self._levels(quantity, grid), grid)
            notes = terrain_notes(self._site, grid, levels)
            self._computed[quantity, grid] = NoiseGrid(grid, levels, quantity, self._plan.project.crs, notes)
        self.notes = self._computed[quantity, grid].notes
        return self._computed[quantity, grid]
