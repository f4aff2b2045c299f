"""A document as blocks, whatever format it is written in. `reports.text` gives the markup of its strings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from calc.basics.german import number
from calc.basics.levels import round_half_up
from reports.text import shortened

Cell = str | float | None
TEXT_WIDTH_MM = 170
"""Between the margins of an A4 page."""


class Drawing(Protocol):
    @property
    def size_mm(self) -> tuple[float, float]: ...

    def svg(self) -> bytes: ...

    def png(self) -> bytes: ...


@dataclass(frozen=True)
class Picture:
    """A JPEG or PNG image."""

    content: bytes
    pixels: tuple[int, int]

    def fitted(self, width: float, height: float) -> tuple[float, float]:
        """Its size when it is as large as that box allows."""
        scale = min(width / self.pixels[0], height / self.pixels[1])
        return self.pixels[0] * scale, self.pixels[1] * scale


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    """1 to 3; 0 is the title of a document without a title page."""
    numbered: bool = True
    key: str | None = None
    new_page: bool = False
    appendix: int | None = None
    """The number of the appendix that this heading opens."""
    listed: bool = True
    """Whether it stands in the table of contents."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class Callout:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Formula:
    text: str


@dataclass(frozen=True)
class Facts:
    """Labels beside their values."""

    rows: Sequence[tuple[str, str]]
    small: bool = False
    narrow: bool = False
    """The labels are symbols or numbers."""


@dataclass(frozen=True)
class Column:
    title: str
    unit: str = ""
    decimals: int | None = None
    """Makes it a column of numbers."""
    group: str = ""
    """A title above neighbouring columns."""
    signed: bool = False

    def shown(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        decimals = self.decimals or 0
        sign = "+" if self.signed and cell is not None and round_half_up(cell, decimals) > 0 else ""
        return sign + number(cell, decimals)


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    strong: bool = False


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row | Sequence[Cell]]
    caption: str = ""
    """Numbers the table and puts it in the list of tables."""
    key: str | None = None
    note: str = ""
    title: str = ""
    """In place of a caption: names one of a series of tables, which share a worksheet."""
    dense: bool = False

    def each_row(self) -> Iterator[Row]:
        return (row if isinstance(row, Row) else Row(row) for row in self.rows)


@dataclass(frozen=True)
class Figure:
    drawing: Drawing
    caption: str = ""
    key: str | None = None
    description: str = ""
    """What it shows, for those who cannot see it. It follows the caption in the alternative text."""


@dataclass(frozen=True)
class Photo:
    picture: Picture
    caption: str = ""
    key: str | None = None
    whole_page: bool = False
    alternative_text: str = ""
    """In place of the caption, where that does not say what it shows."""

    @property
    def size_mm(self) -> tuple[float, float]:
        return self.picture.fitted(TEXT_WIDTH_MM, 215 if self.whole_page else 98)


@dataclass(frozen=True)
class Enclosure:
    """The pages of a PDF, each reduced onto a page of the document."""

    content: bytes
    pages: int
    title: str

    def page_label(self, index: int) -> str:
        return f"{shortened(self.title, 110)}, Blatt {index + 1} von {self.pages}"


@dataclass(frozen=True)
class Signatures:
    """Lines to sign on, each with a role and a name."""

    signers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Contents:
    of: Literal["headings", "figures", "tables"] = "headings"


@dataclass(frozen=True)
class PageBreak:
    pass


Block = (
    Heading
    | Paragraph
    | Bullets
    | Callout
    | Formula
    | Facts
    | Table
    | Figure
    | Photo
    | Enclosure
    | Signatures
    | Contents
    | PageBreak
)


@dataclass(frozen=True)
class SheetHead:
    """What the pages of an appendix say about their calculation, from the heading `key` onwards."""

    key: str
    lines: Sequence[str]


@dataclass(frozen=True)
class TitlePage:
    title: str
    subtitle: str = ""
    facts: Sequence[tuple[str, str]] = ()
    office: str = ""
    logo: Picture | None = None


@dataclass(frozen=True)
class EmbeddedFile:
    name: str
    content: bytes
    media_type: str
    description: str
    relationship: Literal["Source", "Data", "Supplement"]
    """To the document, in the terms of PDF/A-3."""


@dataclass(frozen=True)
class Document:
    title: str
    head: str
    blocks: Sequence[Block]
    foot: str = ""
    author: str = ""
    draft: bool = False
    title_page: TitlePage | None = None
    files: Sequence[EmbeddedFile] = ()
    sheet_heads: Sequence[SheetHead] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    """What `reports.text.ref` gives for keys that no block has, such as those of cited sources."""


def texts_of(blocks: Iterable[Block]) -> Iterator[str]:
    """Every string that the blocks print, in reading order."""
    for block in blocks:
        match block:
            case Heading() | Paragraph() | Callout() | Formula():
                yield block.text
            case Bullets():
                yield from block.items
            case Facts():
                yield from (text for row in block.rows for text in row)
            case Figure() | Photo():
                yield block.caption
            case Table():
                yield from (block.caption, block.title)
                yield from (text for c in block.columns for text in (c.group, c.title, c.unit))
                yield from (cell for row in block.each_row() for cell in row.cells if isinstance(cell, str))
                yield block.note
