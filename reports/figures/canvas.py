"""A matplotlib figure that is drawn on in millimetres. It uses no pyplot, so any thread may draw."""

import io
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager, get_font
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from numpy.typing import ArrayLike

from reports.glyphs import FALLBACK_FAMILY, font_file, printable, system_font_files
from reports.text import shortened, unmarked
from reports.typeface import FAMILY, MM_PER_POINT, exact_width, width

INK = "#1b1f24"
GREY = "#5b6570"
LIGHT = "#d5dbe1"
TEXT_SIZE = 7.5
Box = tuple[float, float, float, float]
"""Left, bottom, right and top, in mm."""
_MM_PER_INCH = 25.4
_PNG_DPI = 200
_MATPLOTLIB = threading.Lock()


@cache
def _register_fonts() -> None:
    for bold in (False, True):
        fontManager.addfont(font_file(bold))


@cache
def _family_of(file: os.PathLike[str]) -> str:
    fontManager.addfont(os.fspath(file))
    return get_font(os.fspath(file)).family_name


def label_text(text: str, most: int) -> str:
    """As it is printed, in at most that many letters. A stand-in is longer than its character."""
    return shortened(printable(text), most)


def text_size(text: str, size: float = TEXT_SIZE, bold: bool = False) -> tuple[float, float]:
    """Width and height in mm."""
    return width(text, bold) * size * MM_PER_POINT, size * MM_PER_POINT


class Canvas:
    """What is drawn later lies on top."""

    def __init__(self, size_mm: tuple[float, float]) -> None:
        self.figure = Figure(figsize=(size_mm[0] / _MM_PER_INCH, size_mm[1] / _MM_PER_INCH))
        self._axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, size_mm[0]), ylim=(0, size_mm[1]))
        self._axes.set_axis_off()
        self._axes.set_autoscale_on(False)
        self._clip: Rectangle | None = None

    def clip_to(self, box: Box | None) -> None:
        self._clip = box and Rectangle(
            box[:2], box[2] - box[0], box[3] - box[1], transform=self._axes.transData
        )

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        align: str = "left",
        size: float = TEXT_SIZE,
        bold: bool = False,
        colour: str = INK,
        upwards: bool = False,
    ) -> None:
        """One line whose capitals are centred on `y`, or on `x` if it runs upwards."""
        text = printable(unmarked(text))
        # Aligned here: WeasyPrint cuts off the first letter of centred or right-aligned SVG text.
        back = text_size(text, size, bold)[0] * {"left": 0, "center": 0.5, "right": 1}[align]
        drop = 0.33 * size * MM_PER_POINT
        x, y = (x + drop, y - back) if upwards else (x - back, y - drop)
        font: dict[str, Any] = {"family": FAMILY, "weight": 600 if bold else 400, "size": size}
        if exact_width(text) is None:
            font = {
                "family": [FAMILY, FALLBACK_FAMILY, *map(_family_of, system_font_files(text))],
                "size": size,
            }
        turn: dict[str, Any] = {"rotation": 90 * upwards, "rotation_mode": "anchor"}
        self._axes.text(x, y, text, color=colour, parse_math=False, zorder=1, **font, **turn)

    def lines(self, lines: Iterable[ArrayLike], colour: str, weight: float, dashes: Any = "solid") -> None:
        paths = [Path(np.asarray(line, dtype=float)) for line in lines]
        self._patch(
            paths, fill=False, edgecolor=colour, linewidth=weight, linestyle=dashes, joinstyle="round"
        )

    def areas(
        self, rings: Iterable[ArrayLike], fill: str, edge: str = "none", weight: float = 0.5, alpha: float = 1
    ) -> None:
        """Rings that run against the others are holes."""
        closed = (np.asarray(ring, dtype=float) for ring in rings)
        paths = [Path(np.vstack([ring, ring[:1]]), closed=True) for ring in closed]
        self._patch(
            paths, facecolor="none" if fill == "none" else (fill, alpha), edgecolor=edge, linewidth=weight
        )

    def boxes(self, boxes: Iterable[Box], fill: str, edge: str = "none", alpha: float = 1) -> None:
        rings = ([(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, y0, x1, y1 in boxes)
        self.areas(rings, fill, edge, alpha=alpha)

    def markers(self, points: ArrayLike, shape: str, size: float, fill: str, edge: str) -> None:
        """`shape` is a matplotlib marker, `size` in mm."""
        x, y = np.reshape(points, (-1, 2)).T
        look: dict[str, Any] = {"ms": size / MM_PER_POINT, "mfc": fill, "mec": edge, "mew": 0.7}
        self._add(Line2D(x, y, linestyle="none", marker=shape, **look))

    def picture(self, pixels: ArrayLike, box: Box) -> None:
        extent = (box[0], box[2], box[1], box[3])
        self._axes.imshow(pixels, extent=extent, aspect="auto", interpolation="none", zorder=0)

    def _patch(self, paths: Sequence[Path], **look: Any) -> None:
        if paths:
            self._add(PathPatch(Path.make_compound_path(*paths), **look))

    def _add(self, artist: Artist) -> None:
        artist.set_zorder(1)
        self._axes.add_artist(artist)
        if self._clip:
            artist.set_clip_path(self._clip)


@dataclass(frozen=True)
class Sketch:
    """A drawing that is made only when a writer asks for it."""

    size_mm: tuple[float, float]
    draw: Callable[[Canvas], None]

    def svg(self) -> bytes:
        return self._saved("svg")

    def png(self) -> bytes:
        return self._saved("png")

    def _saved(self, file_format: str) -> bytes:
        file = io.BytesIO()
        # matplotlib takes this option, which keeps text searchable, only from its global settings.
        with _MATPLOTLIB, matplotlib.rc_context({"svg.fonttype": "none"}):
            _register_fonts()
            canvas = Canvas(self.size_mm)
            self.draw(canvas)
            canvas.figure.savefig(file, format=file_format, dpi=_PNG_DPI)
        return file.getvalue()
