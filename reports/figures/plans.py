"""Maps of a project: the site, its sources, and layers of results over them."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.geometry.crs import crs_name
from calc.project import ROLES_OF_LOAD, Barrier, Project, Role
from calc.result import Result
from reports.document import TEXT_WIDTH_MM
from reports.figures import layers as objects
from reports.figures.canvas import GREY, Canvas, Sketch, label_text
from reports.figures.frame import LEFT, BaseMapProvider, Frame, Section
from reports.figures.layers import ALL_ROLES, Layer
from reports.figures.legend import Legend, Marker
from reports.text import counted

FULL_HEIGHT_MM = 160
_SOURCE_PLAN_HEIGHT_MM = 203
_MEASURE_PLAN_HEIGHT_MM = 125
_SURROUNDINGS_M = 40
_BELOW_THE_FRAME_MM = 13


@dataclass(frozen=True)
class Plan:
    """What the maps of one project share."""

    project: Project
    result: Result | None = None
    base_map: BaseMapProvider | None = None

    def layers(self, roles: Sequence[Role] = ALL_ROLES, label_sources: bool = False) -> list[Layer]:
        return [
            *objects.source_layers(self.project, roles, label_sources),
            *objects.turbine_layers(self.project, roles),
            *objects.receiver_layers(self.project, self.result),
        ]

    def site(self, roles: Sequence[Role] = ALL_ROLES, height: float = FULL_HEIGHT_MM) -> Sketch:
        layers = self.layers(roles)
        return self.sketch(Section.holding(objects.points_of(layers), height), layers)

    def sources(self, roles: Sequence[Role]) -> Sketch:
        """The commercial sources from close by, with their ids."""
        points = objects.points_of(objects.source_layers(self.project, roles, labelled=False))
        points = np.vstack([points, points.mean(axis=0) + np.outer((-1, 1), (_SURROUNDINGS_M,) * 2)])
        return self.sketch(
            Section.holding(points, _SOURCE_PLAN_HEIGHT_MM), self.layers(roles, label_sources=True)
        )

    def measures(self, barriers: Sequence[Barrier]) -> Sketch:
        layers = [*self.layers(ROLES_OF_LOAD["total"]), objects.barrier_labels(barriers)]
        near = [*objects.source_layers(self.project, ["planned"], labelled=False), layers[-1]]
        return self.sketch(
            Section.holding(objects.points_of(near), _MEASURE_PLAN_HEIGHT_MM, spare=1.3), layers
        )

    def sketch(self, section: Section, layers: Sequence[Layer], results: Sequence[Layer] = ()) -> Sketch:
        """`results` lie below the buildings and `layers`."""
        groups = (objects.ground_layers(self.project), results, objects.obstacle_layers(self.project), layers)
        ground, results, obstacles, layers = (objects.within(group, section.bounds) for group in groups)
        legend = Legend(
            {
                layer.name: layer.look
                for layer in [*reversed(layers), *obstacles, *ground, *results]
                if layer.name
            },
            LEFT,
        )
        bottom = legend.height + _BELOW_THE_FRAME_MM

        def draw(canvas: Canvas) -> None:
            frame = Frame(canvas, section, bottom)
            attribution = frame.draw_ground(self.project.crs, self.base_map)
            _draw_layers(frame, [*ground, *results, *obstacles, *layers])
            frame.draw_furniture()
            remarks = [f"Maßstab {section.scale_text} bei Druck auf A4", crs_name(self.project.crs)]
            if frame.labels.left_out:
                missing = counted(frame.labels.left_out, "Beschriftung", "Beschriftungen")
                remarks.append(f"{missing} aus Platzgründen weggelassen")
            canvas.text(LEFT, bottom - 6.5, label_text(" · ".join(remarks), 150), size=7, colour=GREY)
            if attribution:
                _draw_credit(canvas, f"Karte: {attribution}", bottom - 9.8)
            legend.draw(canvas)

        return Sketch((TEXT_WIDTH_MM, bottom + section.height + 0.5), draw)


def site_plan(project: Project, result: Result | None = None) -> Sketch:
    return Plan(project, result).site()


def _draw_credit(canvas: Canvas, credit: str, y: float) -> None:
    """A long one takes two smaller lines, so that its licence's address is not cut off."""
    if len(credit) <= 120:
        canvas.text(LEFT, y, credit, size=7, colour=GREY)
        return
    for index, line in enumerate(textwrap.wrap(credit, 140, max_lines=2, break_on_hyphens=False)):
        canvas.text(LEFT, y + 0.6 - 2.4 * index, line, size=6, colour=GREY)


def _draw_layers(frame: Frame, layers: Sequence[Layer]) -> None:
    canvas, labels = frame.canvas, frame.labels
    canvas.clip_to(frame.box)
    shapes = [[frame.to_mm(shape) for shape in layer.shapes] for layer in layers]
    for layer, drawn in zip(layers, shapes, strict=True):
        layer.look.draw(canvas, drawn)
        if isinstance(layer.look, Marker):
            labels.keep_clear(np.array(drawn), layer.look.size / 2)
    canvas.clip_to(None)
    # The top layer, the receivers, gets the first pick of the room.
    for layer, drawn in reversed(list(zip(layers, shapes, strict=True))):
        for point, text in layer.labels:
            if frame.shows(place := frame.to_mm(point)):
                labels.name(place, text, layer.label_colour, layer.bold, isinstance(layer.look, Marker))
        if layer.line_label:
            labels.along(drawn, layer.line_label, layer.label_colour)
    labels.draw(canvas)
