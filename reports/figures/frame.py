"""A map's section at a round scale, with its coordinate grid, scale bar and north arrow."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from calc.basics.german import number
from calc.basics.levels import Array
from calc.maps.grid import Bounds
from reports.document import TEXT_WIDTH_MM
from reports.figures.canvas import GREY, INK, LIGHT, Box, Canvas
from reports.figures.labels import Labels

LEFT = 4.5
WIDTH = TEXT_WIDTH_MM - LEFT - 0.5
_SCALE_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 8, 10)
_LARGEST_SCALE = 200
_MARGIN_MM = 11
_LEAST_HEIGHT_MM = 85
_BASE_MAP_PIXELS_PER_MM = 7


class BaseMapPicture(Protocol):
    @property
    def image(self) -> bytes: ...

    @property
    def attribution(self) -> str: ...


BaseMapProvider = Callable[[str, Bounds, tuple[int, int]], BaseMapPicture | None]
"""Takes the CRS, the bounds, and the width and height in pixels.

It is asked for a project in local metres, with the CRS "", only if it has a true attribute `needs_no_crs`.
"""


@dataclass(frozen=True)
class Section:
    """`height` mm of map, `WIDTH` wide, at 1 : `scale`."""

    centre: tuple[float, float]
    scale: float
    height: float

    @classmethod
    def holding(cls, points: ArrayLike, most_height: float, spare: float = 1.0) -> Self:
        """The largest round scale at which `points`, spread by the factor `spare`, fit."""
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        size = (high - low) * spare * 1000
        needed = max(_LARGEST_SCALE, *(size / (np.array([WIDTH, most_height]) - 2 * _MARGIN_MM)))
        decade = 10 ** math.floor(math.log10(needed))
        scale = next(step * decade for step in _SCALE_STEPS if step * decade >= needed)
        height = max(min(_LEAST_HEIGHT_MM, most_height), size[1] / scale + 2 * _MARGIN_MM)
        x, y = (low + high) / 2
        return cls((x, y), scale, min(most_height, math.ceil(height) + 10))

    @property
    def bounds(self) -> Bounds:
        (x, y), reach = self.centre, self.scale / 2000
        return x - WIDTH * reach, y - self.height * reach, x + WIDTH * reach, y + self.height * reach

    @property
    def scale_text(self) -> str:
        return f"1:{number(self.scale, 0, grouped=True)}".replace(".", " ")


class Frame:
    """A section on a canvas, with its lower edge at `bottom`."""

    def __init__(self, canvas: Canvas, section: Section, bottom: float) -> None:
        self.canvas = canvas
        self.section = section
        self.box: Box = (LEFT, bottom, LEFT + WIDTH, bottom + section.height)
        self.labels = Labels(self.box)
        self._bar_metres = _round_length(40 * section.scale / 1000)
        bar = self._bar_metres * 1000 / section.scale
        self._bar_box: Box = (LEFT + 1, bottom + 1, LEFT + bar + 11, bottom + 8)
        self._arrow_box: Box = (self.box[2] - 8, self.box[3] - 14, self.box[2] - 1, self.box[3] - 1)
        self.labels.reserve(self._bar_box)
        self.labels.reserve(self._arrow_box)

    def to_mm(self, points: ArrayLike) -> Array:
        offset = np.asarray(points, dtype=float) - self.section.bounds[:2]
        return offset * 1000 / self.section.scale + self.box[:2]

    def shows(self, point_mm: Array) -> bool:
        return bool((point_mm >= self.box[:2]).all() and (point_mm <= self.box[2:]).all())

    def draw_ground(self, crs: str | None, base_map: BaseMapProvider | None) -> str:
        """The base map, or else the coordinate grid. Returns the base map's attribution."""
        pixels = (
            round(WIDTH * _BASE_MAP_PIXELS_PER_MM),
            round(self.section.height * _BASE_MAP_PIXELS_PER_MM),
        )
        is_placed = crs or getattr(base_map, "needs_no_crs", False)
        picture = base_map(crs or "", self.section.bounds, pixels) if base_map and is_placed else None
        if picture:
            with Image.open(io.BytesIO(picture.image)) as image:
                white = Image.new("RGBA", image.size, "white")
                faded = Image.blend(Image.alpha_composite(white, image.convert("RGBA")), white, 0.3)
            self.canvas.picture(np.asarray(faded.convert("RGB")), self.box)
        self._draw_grid(lines=picture is None)
        return picture.attribution if picture else ""

    def draw_furniture(self) -> None:
        canvas = self.canvas
        canvas.boxes([self._bar_box, self._arrow_box], "white", alpha=0.85)
        canvas.boxes([self.box], "none", INK)
        left, bottom, right, _ = self._bar_box
        edges = np.linspace(left + 2.5, right - 7.5, 5)
        for index in range(4):
            segment = (edges[index], bottom + 1.3, edges[index + 1], bottom + 2.6)
            canvas.boxes([segment], "white" if index % 2 else INK, INK)
        canvas.text(edges[0], bottom + 4.9, "0", align="center", size=7)
        canvas.text(edges[-1], bottom + 4.9, f"{self._bar_metres} m", align="center", size=7)
        x, y = self._arrow_box[0] + 3.5, self._arrow_box[1] + 1
        canvas.areas([[(x, y + 8), (x - 2, y), (x, y + 2), (x + 2, y)]], INK)
        canvas.text(x, y + 10.2, "N", align="center", bold=True)

    def _draw_grid(self, lines: bool) -> None:
        west, south, east, north = self.section.bounds
        left, bottom, right, top = self.box
        step = _round_length(45 * self.section.scale / 1000)
        strokes = []
        for easting in range(math.ceil(west / step) * step, math.ceil(east), step):
            x = self.to_mm((easting, south))[0]
            strokes.append([(x, bottom), (x, top if lines else bottom + 2)])
            if left + 6 < x < right - 6:
                self.canvas.text(x, bottom - 2, str(easting), align="center", size=6.5, colour=GREY)
        for northing in range(math.ceil(south / step) * step, math.ceil(north), step):
            y = self.to_mm((west, northing))[1]
            strokes.append([(left, y), (right if lines else left + 2, y)])
            if bottom + 6 < y < top - 6:
                self.canvas.text(
                    left - 2, y, str(northing), align="center", size=6.5, colour=GREY, upwards=True
                )
        self.canvas.lines(strokes, LIGHT if lines else INK, 0.4)


def _round_length(most: float) -> int:
    decade = 10 ** math.floor(math.log10(most))
    return max(step * decade for step in (1, 2, 5) if step * decade <= most)
