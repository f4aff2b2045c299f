"""The documents' typeface, which comes with a dependency, and the width of text set in it."""

import unicodedata
from functools import cache, lru_cache

from fontTools.ttLib import TTFont

from reports.glyphs import font_file, printable
from reports.text import spans

FAMILY = "Source Sans Pro"
SUBSCRIPT_SCALE = 0.72
MM_PER_POINT = 25.4 / 72
_WIDEST_GLYPH = 1.0


@cache
def _advances(bold: bool) -> dict[str, float]:
    with TTFont(font_file(bold), lazy=True) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


@cache
def glyph_ids() -> dict[int, str]:
    """For `str.translate`: each letter's glyph in the regular font, as four hexadecimal digits."""
    with TTFont(font_file(), lazy=True) as font:
        return {code: f"{font.getGlyphID(glyph):04x}" for code, glyph in font.getBestCmap().items()}


@lru_cache(maxsize=16384)
def exact_width(text: str, bold: bool = False) -> float | None:
    """In em, without kerning. None if `text` has markup, a line break, a loose accent or a foreign letter."""
    advances = _advances(bold)
    if any(map(unicodedata.combining, text)) or not (text.isprintable() or text.isspace()):
        return None
    try:
        return sum(advances[letter] for letter in text)
    except KeyError:
        return None


def width(text: str, bold: bool = False) -> float:
    """In em, of the longest line as it is printed. Letters from another font are taken to be wide."""
    exact = exact_width(text, bold)
    if exact is not None:
        return exact
    return max(
        sum(
            _advances(bold or span.bold).get(letter, _WIDEST_GLYPH)
            * (SUBSCRIPT_SCALE if span.subscript else 1)
            for span in spans(line)
            for letter in printable(span.text)
        )
        for line in text.split("\n")
    )
