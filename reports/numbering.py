"""The numbers of a document's headings, tables and figures, which every format prints alike."""

from collections.abc import Iterator
from dataclasses import dataclass

from reports.document import Block, Contents, Document, Figure, Heading, Photo, Table
from reports.text import resolved


@dataclass(frozen=True)
class Numbered:
    block: Block
    anchor: str
    number: str = ""
    """As it is printed before the title: "3.1", "Anhang 2", "Tabelle 4"."""

    @property
    def title(self) -> str:
        if isinstance(self.block, Heading):
            return self.block.text
        return self.block.caption if isinstance(self.block, Table | Figure | Photo) else ""


class Numbering:
    def __init__(self, document: Document) -> None:
        self.items = [
            Numbered(block, f"_Ref{index:06d}", number)
            for index, (block, number) in enumerate(zip(document.blocks, _numbers(document), strict=True))
        ]
        self.by_key = {key: item for item in self.items if (key := getattr(item.block, "key", None))}
        self.labels = {**document.labels, **{key: _label(item) for key, item in self.by_key.items()}}

    def resolve(self, text: str) -> str:
        return resolved(text, self.labels)

    def listed(self, contents: Contents) -> list[Numbered]:
        if contents.of == "headings":
            return [
                item
                for item in self.items
                if isinstance(item.block, Heading) and item.block.listed and item.block.level in (1, 2)
            ]
        kind = Table if contents.of == "tables" else (Figure, Photo)
        return [item for item in self.items if isinstance(item.block, kind) and item.number]


def _numbers(document: Document) -> Iterator[str]:
    chapter: list[int] = []
    prefix = ""
    tables = figures = 0
    for block in document.blocks:
        match block:
            case Heading(appendix=int(appendix)):
                chapter, prefix = [appendix], "A"
                yield f"Anhang {appendix}"
            case Heading(numbered=True, level=level) if level:
                chapter = [*chapter, 0, 0, 0][:level]
                chapter[-1] += 1
                yield prefix + ".".join(map(str, chapter))
            case Table() if block.caption:
                tables += 1
                yield f"Tabelle {tables}"
            case Figure() | Photo() if block.caption:
                figures += 1
                yield f"Abbildung {figures}"
            case _:
                yield ""


def _label(item: Numbered) -> str:
    if isinstance(item.block, Heading) and item.block.appendix is None:
        kind = "Kapitel" if item.block.level == 1 else "Abschnitt"
        return f"{kind} {item.number}" if item.number else f"„{item.block.text}“"
    return item.number
