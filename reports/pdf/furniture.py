"""Running heads and page numbers, which are known only once all parts of a document are laid out."""

from collections.abc import Iterator, Mapping

from reports.document import Document, Heading
from reports.numbering import Numbering
from reports.pdf.inline import inline
from reports.text import shortened, unmarked
from reports.typeface import width

# What fits on one line, in em of its type size.
_HEAD, _CHAPTER, _FOOT, _SHEET_LINE = 28, 23, 48, 66


def page_frames(document: Document, numbering: Numbering, pages: Mapping[str, int], total: int) -> list[str]:
    """For each page, the HTML of its head and foot but for the page number. `pages` are indexes by anchor."""
    sheets = {head.key: head.lines for head in document.sheet_heads}
    openers: dict[int, tuple[str, str]] = {}
    chapter = sheet = ""
    for item in numbering.items:
        if isinstance(item.block, Heading) and item.anchor in pages:
            if item.block.level == 1:
                chapter, sheet = (f"{item.number} · {item.title}" if item.block.appendix else ""), ""
            if item.block.key in sheets:
                sheet = "<br>".join(_fitted(line, _SHEET_LINE) for line in sheets[item.block.key])
            openers[pages[item.anchor]] = chapter, sheet
    frames, current = [], ("", "")
    for page in range(total):
        current = openers.get(page, current)
        frames.append(_frame(document, *current))
    return frames


def page_numbers(total: int) -> Iterator[str]:
    return (f"<p class=page-number>Seite {page} von {total}</p>" for page in range(1, total + 1))


def _frame(document: Document, chapter: str, sheet: str) -> str:
    draft = " <span class=draft>ENTWURF</span>" * document.draft
    head = _fitted(document.head, _HEAD if chapter else _HEAD + _CHAPTER)
    return (
        "<section class=frame><p class=head><span "
        f"class=right>{_fitted(chapter, _CHAPTER)}{draft}</span>{head}</p><p class=sheet>{sheet}</p><p "
        f"class=foot>{_fitted(document.foot, _FOOT)}</p></section>"
    )


def _fitted(text: str, room: float) -> str:
    """`text` on one line. It loses its middle, since a revision or a checksum stands at its end."""
    text = shortened(unmarked(text), 1000)
    start, end = text[: len(text) // 3], text[len(text) // 3 :]
    while width(text) > room:
        start, end = (start, end[1:]) if len(end) > len(start) else (start[:-1], end)
        text = f"{start}…{end}"
    return inline(text)
