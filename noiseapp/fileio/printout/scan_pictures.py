"""A scanned page, straightened and cleared of what disturbs text recognition."""

import io
import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PIL import Image

DPI = 300
_SKEWS = np.arange(-60, 61) / 20
_RULE_ACROSS, _RULE_DOWN = DPI // 3, DPI // 5
"""No stroke of a letter is so long, in pixels."""
_HALF_A_LINE, _CELL_GAP, _HIGHEST_ROW = DPI // 25, DPI // 13, DPI


def skew_of(picture: Image.Image) -> float:
    """The turn in degrees at which the ink falls into the fewest rows."""
    rows, columns = np.nonzero(np.asarray(picture.reduce(3)) < 140)
    if not len(rows):
        return 0.0
    step = max(1, len(rows) // 60_000)
    rows, columns = rows[::step], columns[::step]

    def sharpness(angle: float) -> float:
        sheared = np.rint(rows - columns * math.tan(math.radians(angle))).astype(int)
        return float((np.bincount(sheared - sheared.min()).astype(float) ** 2).sum())

    return float(max(sorted(_SKEWS, key=abs), key=sharpness))


def cleaned(picture: Image.Image) -> bytes:
    """A table's rules would be read as letters, or swallow the digits beside them."""
    pixels = np.array(picture)
    ink = pixels < 170
    across = _in_long_runs(ink, _RULE_ACROSS)
    rules = across | _in_long_runs(ink.T, _RULE_DOWN).T
    for axis in (0, 1, 0, 1):
        rules |= np.roll(rules, 1, axis) | np.roll(rules, -1, axis)
    paper = int(np.median(pixels[::16, ::16]))
    pixels[rules] = paper
    ruled = np.flatnonzero(across.sum(axis=1) > 2 * _RULE_ACROSS)
    for top, bottom in pairwise(ruled.tolist()):
        if 2 * _HALF_A_LINE < bottom - top < _HIGHEST_ROW:
            _align_at_the_top(pixels[top:bottom], paper)
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "PPM")
    return file.getvalue()


def _align_at_the_top(row: NDArray[np.uint8], paper: int) -> None:
    """A cell that is centred beside a wrapped one stands between its lines, and Tesseract mixes the three."""
    ink = row < 140
    columns = np.flatnonzero(ink.sum(axis=0) > 1)
    cells = np.split(columns, np.flatnonzero(np.diff(columns) > _CELL_GAP) + 1)
    if len(cells) < 3:
        return
    spans = [slice(max(int(cell[0]) - 4, 0), int(cell[-1]) + 5) for cell in cells]
    tops = [int(np.argmax(ink[:, span].sum(axis=1) > 1)) for span in spans]
    for span, top in zip(spans, tops, strict=True):
        if (shift := top - min(tops)) >= _HALF_A_LINE:
            row[:-shift, span] = row[shift:, span].copy()
            row[-shift:, span] = paper


def _in_long_runs(ink: NDArray[np.bool_], length: int) -> NDArray[np.bool_]:
    edges = np.diff(np.pad(ink, ((0, 0), (1, 1))).astype(np.int8), axis=1)
    rows, starts = np.nonzero(edges == 1)
    ends = np.nonzero(edges == -1)[1]
    found, long = np.zeros(ink.shape, dtype=bool), ends - starts >= length
    for row, start, end in zip(rows[long], starts[long], ends[long], strict=True):
        found[row, start:end] = True
    return found
