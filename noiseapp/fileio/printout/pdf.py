"""The lines of a PDF's pages, and which pages are scans."""

import ctypes
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

import pypdfium2
from pypdfium2 import raw

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from noiseapp.fileio.printout.layout import Placed, line_of, rows_of
from noiseapp.fileio.printout.lines import Box, Line
from reports.rasters import opened_pdf

MAX_PAGES = 1_000
MAX_WORDS = 2_000_000
_WORD = re.compile(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?")
"""PDFium gives a hyphen at the end of a line as one of these two characters, and no line break."""
_HYPHENS = str.maketrans("\x02\ufffe", "--")
_FEWEST_CHARACTERS = 40
_FRAME_CHARACTERS = 350
"""A running head and foot around a pasted picture have no more."""
_PASTED_SHARE, _SCANNED_SHARE = 0.25, 0.8
_OUTLINED_GLYPHS = 200
_FIGURE = re.compile(r"\b(Abbildung|Abb\.|Bild|Foto|\w*[Kk]arte|Lageplan|Isophonen?)\b")
_DEVICE = 10_000


@dataclass
class PdfText:
    pages: int
    lines: list[Line] = field(default_factory=list)
    scans: list[int] = field(default_factory=list)
    """The pages whose content is a picture without text behind it."""
    blank: list[int] = field(default_factory=list)


def pdf_text(content: bytes, progress: Progress) -> PdfText:
    with _opened(content) as pdf:
        if len(pdf) > MAX_PAGES:
            raise InputError(
                f"Die PDF-Datei hat {len(pdf)} Seiten; höchstens {MAX_PAGES} sind möglich. "
                "Bitte speichern Sie nur den Text des Gutachtens und die Berechnungen."
            )
        found, words = PdfText(len(pdf)), 0
        for index in range(len(pdf)):
            progress(index / len(pdf))
            with closing(pdf[index]) as page:
                words += _read_page(page, index + 1, found)
            if words > MAX_WORDS:
                raise InputError(f"Die PDF-Datei hat mehr als {MAX_WORDS} Wörter.")
    return found


@contextmanager
def _opened(content: bytes) -> Iterator[pypdfium2.PdfDocument]:
    try:
        with opened_pdf(content) as pdf:
            yield pdf
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(
                "Die PDF-Datei ist mit einem Kennwort verschlüsselt. Bitte speichern Sie sie ohne Kennwort."
            ) from None
        raise InputError("Die PDF-Datei ist beschädigt und lässt sich nicht lesen.") from error


def _read_page(page: pypdfium2.PdfPage, number: int, found: PdfText) -> int:
    with closing(page.get_textpage()) as text:
        by_turn = _words(text)
    words = [word.text for own in by_turn.values() for word in own]
    characters = sum(map(len, words))
    is_garbled = sum(map(str.isalnum, "".join(words[:200]))) < 0.3 * len(
        "".join(words[:200]).replace(".", "")
    )
    pictured = _pictured_share(page)
    is_framed = characters < _FRAME_CHARACTERS and not _FIGURE.search(" ".join(words))
    if is_garbled or (is_framed and (pictured > _PASTED_SHARE or _is_outlined(page, characters))):
        found.scans.append(number)
    elif characters < _FEWEST_CHARACTERS and not pictured:
        found.blank.append(number)
    # A scanner's own text recognition lies behind a picture of the whole page.
    recognised = pictured > _SCANNED_SHARE
    rows = [
        (turn, row)
        for turn in sorted(by_turn, key=lambda t: -len(by_turn[t]))
        for row in rows_of(by_turn[turn])
    ]
    found.lines += (
        line_of(row, count, number, _on_page(page, turn), recognised)
        for count, (turn, row) in enumerate(rows, 1)
    )
    return len(words)


def _pictured_share(page: pypdfium2.PdfPage) -> float:
    pictures = page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE], max_depth=3) if _may_be_a_scan(page) else ()
    sides = [ctypes.c_float() for _ in range(4)]
    area = 0.0
    for picture in pictures:
        raw.FPDFPageObj_GetBounds(picture, *sides)
        left, bottom, right, top = (side.value for side in sides)
        area += (right - left) * (top - bottom)
    return area / max(page.get_width() * page.get_height(), 1)


def _may_be_a_scan(page: pypdfium2.PdfPage) -> bool:
    """Scanners put the picture first or last, so a page full of text need not be searched."""
    count = raw.FPDFPage_CountObjects(page)
    ends = {*range(min(count, 30)), *range(max(count - 30, 0), count)}
    kinds = (raw.FPDFPageObj_GetType(raw.FPDFPage_GetObject(page, index)) for index in ends)
    return any(kind in (raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM) for kind in kinds)


def _is_outlined(page: pypdfium2.PdfPage, characters: int) -> bool:
    """Some printer drivers draw each letter as a curve."""
    return characters < _FEWEST_CHARACTERS and bool(raw.FPDFPage_CountObjects(page) > _OUTLINED_GLYPHS)


def _words(text: pypdfium2.PdfTextPage) -> dict[int, list[Placed]]:
    """By the quarter turns of their writing, each in coordinates in which it is upright.

    Only a word's first and last letter are measured, which is what makes this fast.
    """
    count, handle = text.count_chars(), text.raw
    characters = text.get_text_range() if count else ""
    if len(characters) != count:
        characters = "".join(chr(min(raw.FPDFText_GetUnicode(handle, n), 0x10FFFF)) for n in range(count))
    rectangle, matrix = raw.FS_RECTF(), raw.FS_MATRIX()

    def placed(start: int, end: int, turn: int) -> Placed:
        raw.FPDFText_GetLooseCharBox(handle, start, rectangle)
        left, top, _, bottom = first = _upright(rectangle, turn)
        raw.FPDFText_GetLooseCharBox(handle, end - 1, rectangle)
        last = _upright(rectangle, turn)
        return Placed(characters[start:end].translate(_HYPHENS), left, top, max(first[2], last[2]), bottom)

    by_turn: dict[int, list[Placed]] = defaultdict(list)
    for match in _WORD.finditer(characters):
        start, end = match.span()
        raw.FPDFText_GetMatrix(handle, start, matrix)
        angle = math.degrees(math.atan2(matrix.b, matrix.a))
        # Slanted text is a watermark or a label on a map.
        if not math.isfinite(angle) or 10 < angle % 90 < 80:
            continue
        turn = round(angle / 90) % 4
        word = placed(start, end, turn)
        if all(map(math.isfinite, word[1:])) and word.bottom > word.top:
            by_turn[turn].append(word)
    return by_turn


def _upright(rectangle: raw.FS_RECTF, turn: int) -> Box:
    left, top, right, bottom = rectangle.left, rectangle.top, rectangle.right, rectangle.bottom
    if turn == 0:
        return left, -top, right, -bottom
    if turn == 1:
        return bottom, left, top, right
    return (-right, bottom, -left, top) if turn == 2 else (-top, -right, -bottom, -left)


def _on_page(page: pypdfium2.PdfPage, turn: int) -> Callable[[Box], Box]:
    def shown(along: float, down: float) -> tuple[float, float]:
        x, y = ((along, -down), (down, along), (-along, down), (-down, -along))[turn]
        column, row = ctypes.c_int(), ctypes.c_int()
        raw.FPDF_PageToDevice(page, 0, 0, _DEVICE, _DEVICE, 0, x, y, column, row)
        return column.value / _DEVICE, row.value / _DEVICE

    def convert(box: Box) -> Box:
        (x1, y1), (x2, y2) = shown(box[0], box[1]), shown(box[2], box[3])
        return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)

    return convert
