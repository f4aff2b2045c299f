"""Labels that cover neither each other nor a symbol. One that finds no room is left out."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from reports.figures.canvas import GREY, Box, Canvas, label_text, text_size

_SIZE = 7.0
_PADDING = 0.35
_LONGEST = 22
_BESIDE_A_SYMBOL = 1.9
_LEADER_LENGTHS = (5, 8, 11, 15, 19, 24, 30, 37, 45)
_ANGLES = np.radians((0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248))
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_MM_BETWEEN_LINE_LABELS = 170


@dataclass(frozen=True)
class _Label:
    box: Box
    text: str
    colour: str
    bold: bool


class Labels:
    def __init__(self, frame: Box) -> None:
        self.left_out = 0
        self._frame = frame
        self._symbols = np.empty((0, 4))
        self._texts = np.empty((0, 4))
        self._placed: list[_Label] = []
        self._leaders: list[Array] = []

    def keep_clear(self, points: Array, radius: float) -> None:
        self._symbols = np.vstack([self._symbols, np.hstack([points - radius, points + radius])])

    def reserve(self, box: Box) -> None:
        self._texts = np.vstack([self._texts, box])

    def name(self, point: Array, text: str, colour: str, bold: bool, has_symbol: bool) -> None:
        """Beside a symbol, or right on a line or area; failing that, at the end of a leader."""
        text = label_text(text, _LONGEST)
        half = self._half_size(text, bold)
        for distance in (_BESIDE_A_SYMBOL if has_symbol else 0, *_LEADER_LENGTHS):
            has_leader = distance in _LEADER_LENGTHS
            directions = _DIRECTIONS if distance else np.zeros((1, 2))
            ends = point + distance * directions
            centres = ends + half * np.clip(1.5 * directions, -1, 1)
            free = self._are_free(centres, half)
            for end, centre in zip(ends[free], centres[free], strict=True):
                if has_leader:
                    leader = np.linspace(point, end, math.ceil(distance / 0.8))[2:]
                    if _hits(leader, leader, self._texts).any():
                        continue
                    self._leaders.append(np.array([point, end]))
                    self.keep_clear(leader[:-1], 0.2)
                self._place(centre, half, text, colour, bold)
                return
        self.left_out += 1

    def along(self, lines: Iterable[Array], text: str, colour: str) -> None:
        """On each line that is long enough, and repeatedly on long ones."""
        half = self._half_size(text, bold=True)
        for line in lines:
            run = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
            if run[-1] < 8 * half[0]:
                continue
            stretches = min(len(line), math.ceil(run[-1] / _MM_BETWEEN_LINE_LABELS))
            for stretch in np.array_split(np.arange(len(line)), stretches):
                from_the_middle = stretch[np.argsort(np.abs(stretch - stretch.mean()), kind="stable")]
                places = line[from_the_middle[::2]]
                for centre in places[self._are_free(places, half + 0.5)][:1]:
                    self._place(centre, half, text, colour, bold=True)

    def draw(self, canvas: Canvas) -> None:
        canvas.lines(self._leaders, GREY, 0.35)
        canvas.boxes((label.box for label in self._placed), "white", alpha=0.85)
        for label in self._placed:
            left, bottom, _, top = label.box
            canvas.text(
                left + _PADDING,
                (bottom + top) / 2,
                label.text,
                size=_SIZE,
                bold=label.bold,
                colour=label.colour,
            )

    @staticmethod
    def _half_size(text: str, bold: bool) -> Array:
        return np.array(text_size(text, _SIZE, bold)) / 2 + (_PADDING, 0.15)

    def _are_free(self, centres: Array, half: Array) -> NDArray[np.bool_]:
        low, high = centres - half, centres + half
        inside = ((low >= self._frame[:2]) & (high <= self._frame[2:])).all(axis=1)
        return inside & ~_hits(low, high, self._texts) & ~_hits(low, high, self._symbols)

    def _place(self, centre: Array, half: Array, text: str, colour: str, bold: bool) -> None:
        (left, bottom), (right, top) = centre - half, centre + half
        self.reserve((left - 0.2, bottom, right + 0.2, top))
        self._placed.append(_Label((left, bottom, right, top), text, colour, bold))


def _hits(low: Array, high: Array, boxes: Array) -> NDArray[np.bool_]:
    """Which of the boxes from `low` to `high` (n, 2) overlap any of `boxes` (m, 4)."""
    left, bottom, right, top = boxes.T
    across = (low[:, :1] < right) & (high[:, :1] > left)
    return (across & (low[:, 1:] < top) & (high[:, 1:] > bottom)).any(axis=1)
