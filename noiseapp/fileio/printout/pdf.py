"""The lines of the DECIBEL pages in a PDF."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import pdfplumber
import pypdf
from pdfplumber.utils import cluster_objects

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from noiseapp.fileio.printout.lines import Line

MAX_PAGES = 1_000
_FEWEST_CHARACTERS = 40
_CELL_GAP = 0.9
"""A gap wider than this share of the type's height separates two cells."""

# Both libraries log every flaw that they repair, which would reach the user's terminal.
for _library in ("pypdf", "pdfminer"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)


def pdf_lines(content: bytes, progress: Progress) -> tuple[list[Line], list[int]]:
    """The lines, and the numbers of the pages without text."""
    texts = _page_texts(content, progress)
    blank = [number for number, text in enumerate(texts, 1) if len(text) < _FEWEST_CHARACTERS]
    wanted = list(_decibel_pages(texts))
    if not wanted and blank:
        raise InputError(_scan_message(len(blank), len(texts)))
    with _parsing():
        pages = pdfplumber.open(io.BytesIO(content), pages=wanted).pages if wanted else []
    lines: list[Line] = []
    for done, page in enumerate(pages):
        progress(0.3 + 0.7 * done / len(pages))
        with _parsing():
            lines += [Line(text, row, page.page_number) for row, text in enumerate(_rows(page), 1)]
            page.close()
    return lines, blank


@contextmanager
def _parsing() -> Iterator[None]:
    """A damaged PDF makes the parsers raise nearly anything."""
    try:
        yield
    except Exception as error:
        raise InputError("Die PDF-Datei ist beschädigt und lässt sich nicht lesen.") from error


def _page_texts(content: bytes, progress: Progress) -> list[str]:
    """Each page's characters, by the faster of the two libraries, which is enough to find the printout."""
    with _parsing():
        reader = pypdf.PdfReader(io.BytesIO(content))
        count = None if reader.is_encrypted and not reader.decrypt("") else len(reader.pages)
    if count is None:
        raise InputError(
            "Die PDF-Datei ist mit einem Kennwort verschlüsselt. Bitte speichern Sie sie ohne Kennwort."
        )
    if count > MAX_PAGES:
        raise InputError(
            f"Die PDF-Datei hat {count} Seiten; höchstens {MAX_PAGES} sind möglich. "
            "Bitte speichern Sie nur den Anhang mit dem Ausdruck."
        )
    texts = []
    for index in range(count):
        progress(0.3 * index / count)
        with _parsing():
            texts.append("".join(reader.pages[index].extract_text().split()))
    return texts


def _decibel_pages(texts: list[str]) -> Iterator[int]:
    within = False
    for number, text in enumerate(texts, 1):
        continues = within and re.search(r"\d[.,]\d|Schall|WEA", text) is not None
        within = "DECIBEL" in text.upper() or continues
        if within:
            yield number


def _scan_message(blank: int, pages: int) -> str:
    found = (
        "Die PDF-Datei enthält keinen Text"
        if blank == pages
        else f"Im Text steht kein DECIBEL-Ausdruck, und {blank} von {pages} Seiten sind ohne Text"
    )
    return (
        f"{found}: vermutlich ein Scan. Lassen Sie eine Texterkennung (OCR) darüber laufen, fordern Sie "
        "die Originaldatei an oder geben Sie die Werte von Hand ein."
    )


def _rows(page: Any) -> Iterator[str]:
    # Some PDF printers make text bold by printing it twice.
    words = page.dedupe_chars().extract_words(x_tolerance_ratio=0.15, y_tolerance=2)
    for row in cluster_objects([word for word in words if word["upright"]], "bottom", 2):
        row.sort(key=lambda word: word["x0"])
        gaps = (
            "\t" if right["x0"] - left["x1"] > _CELL_GAP * left["height"] else " "
            for left, right in pairwise(row)
        )
        yield row[0]["text"] + "".join(gap + word["text"] for gap, word in zip(gaps, row[1:], strict=True))
