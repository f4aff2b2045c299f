"""The rows of a very long document, written straight onto its pages.

WeasyPrint spends most of such a document's time on single glyphs. So it only reserves the rows' room, with
their rules and page breaks, and the text is drawn there afterwards. It then follows the rest of the page's
text in the file, which is why shorter documents do without.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from pypdf import PdfWriter
from pypdf.generic import IndirectObject

from reports.pdf.overlay import add_stream, pdf_dictionary
from reports.pdf.renderer import Box, Renderer
from reports.typeface import glyph_ids, width

Line = Sequence[tuple[float, str]]
"""Each cell's text, after where it starts in em."""

# As templates/reports/print.css sets a dense table.
_LINE_HEIGHT = 1.14
_FIRST_BASELINE = 0.24 + 0.926
_INK = "0.106 0.122 0.141 rg"


class StampedRows:
    def __init__(self) -> None:
        self._commands: dict[str, tuple[int, float, str]] = {}
        self._table = 0
        self._letters = {" "}

    def begin_table(self) -> None:
        self._table += 1

    def reserve(self, lines: Sequence[Line], size: float) -> str:
        """The attributes of the empty cell that will hold `lines` in type of `size` points."""
        anchor = f"rows{len(self._commands)}"
        self._commands[anchor] = self._table, size, " T* ".join(map(self._shown, lines))
        return f'id={anchor} style="height:{len(lines) * _LINE_HEIGHT:.2f}em"'

    def forms(
        self, writer: PdfWriter, renderer: Renderer, anchors: Mapping[str, tuple[int, Box]]
    ) -> Iterator[tuple[int, str, IndirectObject]]:
        """For each table on each page: the page, the anchor of its first rows there, and what to draw."""
        if not self._commands:
            return
        # WeasyPrint embeds the font, with the glyph numbers of its file, for a page of the letters in use.
        sample = renderer.render(f"<p>0 {escape(' '.join(sorted(self._letters)))}").pdf.pages[0]
        (font,) = sample.get("/Resources", {})["/Font"].values()
        resources = pdf_dictionary(Font=pdf_dictionary(F=font.clone(writer)))
        pieces: dict[tuple[int, int], dict[str, str]] = defaultdict(dict)
        for anchor, (table, size, text) in self._commands.items():
            page, (left, _, _, top) = anchors[anchor]
            start = f"{left:.2f} {top - _FIRST_BASELINE * size:.2f} Td"
            pieces[page, table][anchor] = f"BT /F {size} Tf {_LINE_HEIGHT * size:.3f} TL {start} {text} ET"
        for (page, _), commands in pieces.items():
            content = "\n".join([_INK, *commands.values()]).encode()
            yield (
                page,
                next(iter(commands)),
                add_stream(
                    writer,
                    content,
                    Type="/XObject",
                    Subtype="/Form",
                    BBox=sample.mediabox,
                    Resources=resources,
                ),
            )

    def _shown(self, line: Line) -> str:
        pieces, pen = [], 0.0
        for start, text in line:
            self._letters.update(text)
            pieces.append(f"{1000 * (pen - start):.0f}<{f'{text} '.translate(glyph_ids())}>")
            pen = start + width(text) + width(" ")
        return f"[{''.join(pieces)}] TJ"
