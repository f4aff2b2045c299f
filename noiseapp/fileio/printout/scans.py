"""Text recognition by Tesseract, where it is installed."""

import math
import os
import shutil
import statistics
import subprocess
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pypdfium2
from PIL import Image

from noiseapp.fileio.printout.layout import Placed, line_of
from noiseapp.fileio.printout.lines import Box, Line
from noiseapp.fileio.printout.scan_pictures import DPI, cleaned, skew_of
from noiseapp.fileio.printout.scan_words import mended_rows, mended_word
from reports.rasters import opened_pdf

MAX_SCANNED_PAGES = 200
_MOST_PIXELS = 20e6
_SECONDS_A_PAGE = 180
_MOST_PROCESSES = 4
_SURE, _LEGIBLE = 70, 55
"""Of Tesseract's confidence, in per cent."""
_WORDS_OF_A_TEXT = 60


@dataclass(frozen=True)
class Recognised:
    page: int
    lines: list[Line]
    failed: bool = False
    """The page seems to hold text that could not be read."""


def tesseract() -> str | None:
    return shutil.which("tesseract")


def recognise(content: bytes, pages: Sequence[int]) -> Iterator[Recognised]:
    program = tesseract()
    assert program is not None
    languages = _run([program, "--list-langs"], b"").split()
    command = [program, "stdin", "stdout", "--psm", "6", "--dpi", str(DPI)]
    command += ["-l", "deu"] if "deu" in languages else []
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_PROCESSES))
    try:
        yield from pool.map(lambda page: _page(content, page, [*command, "tsv"]), pages)
    finally:
        pool.shutdown(cancel_futures=True)


def _run(command: list[str], given: bytes) -> str:
    """Empty if the program fails."""
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    try:
        done = subprocess.run(
            command, input=given, capture_output=True, timeout=_SECONDS_A_PAGE, env=environment, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode(errors="replace")


def _page(content: bytes, number: int, command: list[str]) -> Recognised:
    try:
        with opened_pdf(content) as pdf, closing(pdf[number - 1]) as page:
            scale = min(DPI / 72, math.sqrt(_MOST_PIXELS / max(page.get_width() * page.get_height(), 1)))
            with closing(page.render(scale=scale, grayscale=True)) as bitmap:
                picture = bitmap.to_pil().convert("L")
    except (pypdfium2.PdfiumError, ValueError):
        return Recognised(number, [], failed=True)
    most_words = 0
    for turn in (0, 270, 90, 180):
        upright = picture.rotate(turn, expand=True)
        skew = skew_of(upright)
        table = _run(command, cleaned(upright.rotate(skew, Image.Resampling.BICUBIC, fillcolor=255)))
        if not table:
            return Recognised(number, [], failed=True)
        rows, confidences = _rows(table)
        if (
            confidences
            and statistics.median(confidences) >= _SURE
            and statistics.mean(confidences) >= _LEGIBLE
        ):
            view = _View(upright.size, turn, skew)
            lines = [line_of(row, count, number, view.on_page, True) for count, row in enumerate(rows, 1)]
            return Recognised(number, lines)
        if (most_words := max(most_words, len(confidences))) < _WORDS_OF_A_TEXT:
            break
    return Recognised(number, [], failed=most_words >= _WORDS_OF_A_TEXT)


def _rows(table: str) -> tuple[list[list[Placed]], list[float]]:
    """Each word gets its line's height, because its own depends on its letters."""
    found: dict[tuple[str, ...], list[Placed]] = {}
    confidences = []
    for cells in (line.split("\t") for line in table.splitlines()[1:]):
        if len(cells) == 12 and cells[0] == "5" and (text := mended_word(cells[11])):
            left, top, width, height = map(float, cells[6:10])
            found.setdefault(tuple(cells[1:5]), []).append(
                Placed(text, left, top, left + width, top + height)
            )
            confidences.append(float(cells[10]))
    rows = []
    for words in found.values():
        top, bottom = statistics.median(w.top for w in words), statistics.median(w.bottom for w in words)
        lead = 0.3 * (bottom - top)
        rows.append([word._replace(top=top - lead, bottom=bottom + lead) for word in words])
    return mended_rows(rows), confidences


@dataclass(frozen=True)
class _View:
    """How the page was turned for Tesseract."""

    size: tuple[int, int]
    turn: int
    skew: float

    def on_page(self, box: Box) -> Box:
        corners = [self._shown(x, y) for x in box[::2] for y in box[1::2]]
        across, down = zip(*corners, strict=True)
        return min(across), min(down), max(across), max(down)

    def _shown(self, x: float, y: float) -> tuple[float, float]:
        width, height = self.size
        turned = complex(x - width / 2, y - height / 2) * np.exp(1j * math.radians(self.skew))
        share = complex(turned.real / width, turned.imag / height) * 1j ** (self.turn // 90)
        return share.real + 0.5, share.imag + 0.5
