"""The logical structure of a part's HTML, with the marks of what was painted. `data-role` sets a role."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from reports.pdf.marking import Mark, Marks

_ROLES = {
    **{"p": "P", "h1": "H1", "h2": "H2", "h3": "H3", "img": "Figure", "ul": "L", "ol": "L"},
    **{"section": "Sect", "figure": "Div", "div": "Div"},
}
_LIST_NUMBERING = {"ul": "Disc", "ol": "Decimal"}


@dataclass(eq=False)
class Node:
    role: str
    kids: list["Node | Mark"] = field(default_factory=list)
    attributes: str = ""
    """The entries of its attribute dictionary, in PDF syntax."""
    alt: str = ""
    anchor: str = ""
    """The id by which content that is drawn later, or a link, finds it."""


def structure_of(element: Element, marks: Marks) -> list[Node]:
    role = element.get("data-role") or _ROLES.get(element.tag)
    if element.tag == "table":
        return [_TABLES[role or "Table"](element, marks)]
    if element.tag == "li":
        label, body = Node("Lbl", [*marks.labels[element]]), Node("LBody", [*marks.of[element]])
        return [Node("LI", [label, body])]
    below = [node for child in element for node in structure_of(child, marks)]
    if role is None:
        return below
    node = Node(role, [*marks.of[element], *below], anchor=element.get("id", ""))
    node.alt = element.get("alt") or element.get("data-alt", "")
    if numbering := _LIST_NUMBERING.get(element.tag):
        node.attributes = f"/O/List/ListNumbering/{numbering}"
    return [node]


def _content(cell: Element, marks: Marks) -> list[Node | Mark]:
    inner = (mark for child in cell.iter("div") for mark in marks.of[child])
    pictures = (node for child in cell.iter("img") for node in structure_of(child, marks))
    return [*marks.of[cell], *inner, *pictures]


def _data_table(table: Element, marks: Marks) -> Node:
    groups = []
    for group in table:
        if group.tag in ("thead", "tbody"):
            is_head, names_rows = group.tag == "thead", "data-row-heads" in table.attrib
            rows = [row for tr in group for row in _rows(tr, marks, is_head, names_rows)]
            groups.append(Node("THead" if is_head else "TBody", [*rows]))
    return Node("Table", [*groups])


def _rows(tr: Element, marks: Marks, is_head: bool, names_rows: bool) -> Iterator[Node]:
    rows: list[list[tuple[list[Node | Mark], str]]]
    if "data-cuts" in tr[0].attrib:
        count, columns = tr[0].attrib["data-cuts"].count(";") + 1, int(tr[0].attrib["colspan"])
        empty: list[list[Mark]] = [[]] * columns
        lines = (marks.lines[tr[0]] + [empty] * count)[:count]
        rows = [[([*cell], "1") for cell in line] for line in lines]
    else:
        rows = [[(_content(cell, marks), cell.get("colspan", "1")) for cell in tr]]
    for cells in rows:
        row = Node("TR")
        for column, (content, span) in enumerate(cells):
            scope = "Column" if is_head else "Row" if names_rows and column == 0 else ""
            entries = (f"/Scope/{scope}" if scope else "") + (f"/ColSpan {span}" if span != "1" else "")
            row.kids.append(Node("TH" if scope else "TD", content, entries and f"/O/Table{entries}"))
        yield row


def _paragraphs(table: Element, marks: Marks) -> Node:
    """For a table that only places things, and for the long listings: each cell or line is a paragraph."""
    node = Node("Div")
    for cell in (cell for tr in table.iter("tr") for cell in tr):
        if cell.get("class") == "lines" and "id" not in cell.attrib:
            node.kids += (Node("P", [mark]) for mark in marks.of[cell])
        else:
            node.kids.append(Node("P", _content(cell, marks), anchor=cell.get("id", "")))
    return node


def _contents(table: Element, marks: Marks) -> Node:
    node = Node("TOC")
    for tr in table.iter("tr"):
        content = [kid for cell in tr for kid in _content(cell, marks)]
        node.kids.append(Node("TOCI", [Node("Link", content, anchor=tr[1].attrib["id"])]))
    return node


_TABLES = {"Table": _data_table, "Div": _paragraphs, "TOC": _contents}
