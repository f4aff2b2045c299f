"""Octave spectra, and the ranking of sources."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from calc.basics.german import number
from calc.basics.levels import OCTAVES_HZ
from reports.document import TEXT_WIDTH_MM
from reports.figures.canvas import GREY, LIGHT, Canvas, Sketch, label_text, text_size
from reports.figures.legend import Fill, Legend, Marker, Stroke

_COLOURS = ("#17405c", "#c2410c", "#2b8a2e", "#8a2a8f", "#a8711c", "#2767c4", "#5b6570")
_SHAPES = ("o", "s", "^", "D", "v", "P", "X", "*")
_RIGHT = TEXT_WIDTH_MM - 1
_AXIS_MM = 12
_PLOT_MM = 58
_BAR_MM = 4.6


def spectra_chart(spectra: Mapping[str, ArrayLike]) -> Sketch:
    """A line for each of the labelled spectra of eight A-weighted sound powers."""
    looks = {
        label: Stroke(colour, marker=Marker(shape, colour, colour, 1.5))
        for label, colour, shape in zip(spectra, cycle(_COLOURS), cycle(_SHAPES), strict=False)
    }
    left = 13
    legend = Legend(looks, left)
    bottom = legend.height + _AXIS_MM
    ticks = _ticks(np.array(list(spectra.values())))
    xs = np.linspace(left + 8, _RIGHT - 8, len(OCTAVES_HZ))

    def y_of(levels: ArrayLike) -> np.ndarray:
        return np.interp(np.asarray(levels, dtype=float), (ticks[0], ticks[-1]), (bottom, bottom + _PLOT_MM))

    def draw(canvas: Canvas) -> None:
        canvas.lines(([(left, y), (_RIGHT, y)] for y in y_of(ticks)), LIGHT, 0.4)
        for tick, y in zip(ticks, y_of(ticks), strict=True):
            canvas.text(left - 1.5, y, str(tick), align="right")
        for x, hertz in zip(xs, OCTAVES_HZ, strict=True):
            canvas.text(x, bottom - 3, str(hertz), align="center")
        canvas.text(
            (left + _RIGHT) / 2, bottom - 7.5, "Oktavmittenfrequenz in Hz", align="center", colour=GREY
        )
        title = "Schallleistungspegel in dB(A)"
        canvas.text(2, bottom + _PLOT_MM / 2, title, align="center", colour=GREY, upwards=True)
        for label, look in looks.items():
            look.draw(canvas, [np.column_stack([xs, y_of(spectra[label])])])
        legend.draw(canvas)

    return Sketch((TEXT_WIDTH_MM, bottom + _PLOT_MM + 2), draw)


def ranking_chart(bars: Sequence[tuple[str, float, str]], looks: Mapping[str, Fill]) -> Sketch:
    """A bar for each name, level and key of `looks`, in the given order."""
    names = [label_text(name, 42) for name, _, _ in bars]
    left = max(text_size(name)[0] for name in names) + 3
    right = _RIGHT - 9
    legend = Legend({kind: looks[kind] for _, _, kind in bars}, 1)
    bottom = legend.height + _AXIS_MM
    top = bottom + _BAR_MM * len(bars)
    levels = np.array([level for _, level, _ in bars])
    ticks = _ticks(np.append(levels, levels.min() - 3))

    def x_of(level: float) -> float:
        return float(np.interp(level, (ticks[0], ticks[-1]), (left, right)))

    def draw(canvas: Canvas) -> None:
        canvas.lines(([(x_of(tick), bottom), (x_of(tick), top)] for tick in ticks), LIGHT, 0.4)
        for tick in ticks:
            canvas.text(x_of(tick), bottom - 3, str(tick), align="center")
        canvas.text((left + right) / 2, bottom - 7.5, "Teilpegel in dB(A)", align="center", colour=GREY)
        for row, (name, (_, level, kind)) in enumerate(zip(names, bars, strict=True)):
            y = top - (row + 0.5) * _BAR_MM
            canvas.boxes([(left, y - 1.5, x_of(level), y + 1.5)], looks[kind].colour, looks[kind].edge)
            canvas.text(left - 1.5, y, name, align="right")
            canvas.text(_RIGHT, y, number(level), align="right")
        legend.draw(canvas)

    return Sketch((TEXT_WIDTH_MM, top + 1), draw)


def _ticks(levels: np.ndarray) -> list[int]:
    step = 5 * max(1, math.ceil(float(np.ptp(levels)) / 45))
    return list(range(math.floor(levels.min() / step) * step, math.floor(levels.max()) + step + 1, step))
