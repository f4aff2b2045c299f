"""How things look in a figure, and the legend that says so."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reports.document import TEXT_WIDTH_MM
from reports.figures.canvas import Canvas, label_text, text_size

_ROW_MM = 4.6
_SAMPLE_MM = 8
_LONGEST = 70


@dataclass(frozen=True)
class Marker:
    shape: str
    fill: str
    edge: str
    size: float = 2.2
    blades: str | None = None
    """The colour of a rotor inside the marker."""

    def draw(self, canvas: Canvas, points: Sequence[ArrayLike]) -> None:
        canvas.markers(np.array(points), self.shape, self.size, self.fill, self.edge)
        if self.blades:
            canvas.markers(np.array(points), "2", 0.85 * self.size, self.blades, self.blades)

    def sample(self, canvas: Canvas, x: float, y: float) -> None:
        self.draw(canvas, [(x + 3, y)])


@dataclass(frozen=True)
class Stroke:
    colour: str
    weight: float = 1.0
    dashes: Any = "solid"
    marker: Marker | None = None

    def draw(self, canvas: Canvas, lines: Sequence[ArrayLike]) -> None:
        canvas.lines(lines, self.colour, self.weight, self.dashes)
        if self.marker:
            self.marker.draw(canvas, list(np.concatenate([np.asarray(line) for line in lines])))

    def sample(self, canvas: Canvas, x: float, y: float) -> None:
        canvas.lines([[(x, y), (x + 6, y)]], self.colour, self.weight, self.dashes)
        if self.marker:
            self.marker.sample(canvas, x, y)


@dataclass(frozen=True)
class Fill:
    colour: str
    edge: str
    alpha: float = 1.0

    def draw(self, canvas: Canvas, rings: Sequence[ArrayLike]) -> None:
        canvas.areas(rings, self.colour, self.edge, alpha=self.alpha)

    def sample(self, canvas: Canvas, x: float, y: float) -> None:
        canvas.boxes([(x, y - 1.3, x + 6, y + 1.3)], self.colour, self.edge, self.alpha)


Look = Marker | Stroke | Fill


class Legend:
    """Entries in as many columns as fit, from the figure's lower edge up to `height`."""

    def __init__(self, entries: Mapping[str, Look], left: float) -> None:
        self._entries = [(label_text(text, _LONGEST), look) for text, look in entries.items()]
        self._left = left
        widest = max((text_size(text)[0] for text, _ in self._entries), default=0) + _SAMPLE_MM + 3
        self._columns = max(1, int((TEXT_WIDTH_MM - left) // widest))
        self.height = _ROW_MM * -(-len(self._entries) // self._columns)

    def draw(self, canvas: Canvas) -> None:
        for index, (text, look) in enumerate(self._entries):
            row, column = divmod(index, self._columns)
            x = self._left + column * (TEXT_WIDTH_MM - self._left) / self._columns
            y = self.height - (row + 0.5) * _ROW_MM
            look.sample(canvas, x, y)
            canvas.text(x + _SAMPLE_MM, y, text)
