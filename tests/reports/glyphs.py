"""The glyphs that a PDF's pages draw, looked up in its embedded fonts."""

import io
import struct
from functools import cache

from fontTools.pens.boundsPen import BoundsPen
from fontTools.ttLib import TTFont
from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import resolve1


class _Glyphs(PDFDevice):
    def __init__(self, resources):
        super().__init__(resources)
        self.drawn = set()

    def render_string(self, textstate, seq, *state):
        # `font.decode` yields nothing for the very encoding that WeasyPrint gives a font with .notdef.
        codes = b"".join(piece for piece in seq if isinstance(piece, bytes))
        self.drawn.update((textstate.font, glyph) for (glyph,) in struct.iter_unpack(">H", codes))


@cache
def _embedded(font):
    stream = next(value for key, value in font.descriptor.items() if key.startswith("FontFile"))
    return TTFont(io.BytesIO(resolve1(stream).get_data()))


def _has_ink(font, glyph):
    """WeasyPrint keeps the numbers of a font's glyphs. Number 0 is .notdef, as is any beyond the last."""
    embedded = _embedded(font)
    if not 0 < glyph < embedded["maxp"].numGlyphs:
        return None
    shapes = embedded.getGlyphSet()
    shapes[embedded.getGlyphName(glyph)].draw(pen := BoundsPen(shapes))
    return pen.bounds is not None


def drawn_glyphs(content):
    """For each glyph, the text that it stands for and whether it has an outline; None if it is .notdef."""
    resources = PDFResourceManager()
    device = _Glyphs(resources)
    interpreter = PDFPageInterpreter(resources, device)
    for page in PDFPage.get_pages(io.BytesIO(content)):
        interpreter.process_page(page)
    return {(font.unicode_map.cid2unichr.get(cid, "?"), _has_ink(font, cid)) for font, cid in device.drawn}


def unseen_letters(content):
    """Those that are drawn as .notdef, or as nothing although they are no space."""
    return {text for text, ink in drawn_glyphs(content) if ink is None or (not ink and text.strip())}
