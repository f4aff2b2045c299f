"""Numbers each piece of text and each picture while WeasyPrint paints it, and notes whose it is.

WeasyPrint's own tags would not do: they end at each page and part, and they know no cells in the table rows
that `tables` sets as one line. Here such a line's glyphs are cut into their cells, which costs no layout.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, groupby, repeat
from operator import itemgetter
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

_INLINE = ("b", "span", "sub", "br")
_GLYPHS_OR_SHIFT = re.compile(r"<([0-9a-f]*)>|[^<]+")


class Mark(NamedTuple):
    page: int
    number: int
    """The MCID, which counts from 0 on each page."""


class Marks:
    def __init__(self, root: Element) -> None:
        self.of: dict[Element, list[Mark]] = defaultdict(list)
        self.labels: dict[Element, list[Mark]] = defaultdict(list)
        """The bullets or numbers of list items."""
        self.lines: dict[Element, list[list[list[Mark]]]] = defaultdict(list)
        """For a cell with `data-cuts`: each line's marks in each column."""
        self.counts: dict[int, int] = defaultdict(int)
        self._parents = {child: parent for parent in root.iter() for child in parent}
        self._in_heads = {element for head in root.iter("thead") for element in head.iter()}
        self._first_pages: dict[Element, int] = {}

    def watch(self, pages: list[Any]) -> None:
        for index, page in enumerate(pages):
            page.paint = partial(self._paint, page.paint, index)

    def _paint(self, paint: Callable[..., None], page: int, stream: Any, scale: float) -> None:
        # With this set, WeasyPrint marks rules and backgrounds as artifacts.
        stream._tags = {}
        stream.marked = partial(self._marked, stream, page)
        paint(stream, scale)

    @contextmanager
    def _marked(self, stream: Any, page: int, box: Any, tag: str) -> Iterator[None]:
        element = box.element
        while element.tag in _INLINE:
            element = self._parents[element]
        if element in self._in_heads and self._first_pages.setdefault(element, page) != page:
            with stream.artifact():  # a table's head, repeated on a further page
                yield
        elif tag == "Span" and not box.text:
            yield
        elif "data-cuts" in element.attrib:
            with self._cut_into_cells(stream, page, element):
                yield
        else:
            marks = self.labels if box.element_tag.endswith("::marker") else self.of
            marks[element].append(self._begin(stream, page, tag))
            yield
            stream.stream.append(b"EMC")

    def _begin(self, stream: Any, page: int, tag: str) -> Mark:
        mark = Mark(page, self.counts[page])
        self.counts[page] += 1
        stream.stream.append(f"/{tag}<</MCID {mark.number}>>BDC".encode())
        return mark

    @contextmanager
    def _cut_into_cells(self, stream: Any, page: int, element: Element) -> Iterator[None]:
        """`data-cuts` gives, for each line, how many characters each column has. Each is one glyph."""
        pending = element.attrib["data-cuts"].split(";")[len(self.lines[element]) :]
        lengths: list[int] = []
        while not any(lengths):  # a row of empty cells is never painted
            lengths = [int(length) for length in pending.pop(0).split()]
            self.lines[element].append([[] for _ in lengths])
        cells = self.lines[element][-1]
        columns = chain(
            (n for n, length in enumerate(lengths) for _ in range(length)), repeat(len(cells) - 1)
        )
        show = stream.show_text

        def show_by_cell(shown: str) -> None:
            for column, run in groupby(zip(_glyphs(shown), columns, strict=False), key=itemgetter(1)):
                cells[column].append(self._begin(stream, page, "Span"))
                show("".join(glyph for glyph, _ in run).replace("><", ""))
                stream.stream.append(b"EMC")

        stream.show_text = show_by_cell
        yield
        del stream.show_text


def _glyphs(shown: str) -> list[str]:
    """The operand of TJ, glyph by glyph, each with the shift before it."""
    glyphs, shift = [], ""
    for piece in _GLYPHS_OR_SHIFT.finditer(shown):
        if piece[1] is None:
            shift += f"{piece[0]} "
            continue
        for start in range(0, len(piece[1]), 4):
            glyphs.append(f"{shift}<{piece[1][start : start + 4]}>")
            shift = ""
    return [*glyphs[:-1], glyphs[-1] + shift] if glyphs else []
