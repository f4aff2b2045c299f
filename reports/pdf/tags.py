"""One structure tree for the merged parts, which makes the file a tagged PDF."""

from collections.abc import Iterator, Sequence
from typing import Any

from pypdf import PdfWriter
from pypdf.generic import BooleanObject, DictionaryObject, NameObject, NumberObject, PdfObject

from reports.pdf.marking import Mark
from reports.pdf.overlay import add_object, pdf_dictionary
from reports.pdf.renderer import Rendered
from reports.pdf.structure import Node

_KEPT_WHEN_EMPTY = ("TD", "TH", "TR")


class _Written(PdfObject):
    """An object in PDF syntax. A tree has tens of thousands, and pypdf's own would take ten times as long."""

    syntax = ""

    def write_to_stream(self, stream: Any, encryption_key: object = None) -> None:
        stream.write(self.syntax.encode())


class Tags:
    def __init__(self, writer: PdfWriter, parts: Sequence[Rendered]) -> None:
        self._writer = writer
        self._root = Node("Document")
        self._counts: list[int] = []
        self._anchored: dict[str, Node] = {}
        self._links: dict[Node, tuple[int, DictionaryObject]] = {}
        for part in parts:
            first = len(self._counts)
            self._root.kids += part.structure
            self._counts += (part.mark_counts.get(page, 0) for page in range(len(part.pdf.pages)))
            for node in _descend(part.structure):
                node.kids = [Mark(first + k.page, k.number) if isinstance(k, Mark) else k for k in node.kids]
                self._anchored[node.anchor] = node

    def opening(self, anchor: str, page: int) -> str:
        """The operator that makes what is drawn next on `page` the content of the element `anchor`."""
        node, mark = self._anchored[anchor], Mark(page, self._counts[page])
        self._counts[page] += 1
        node.kids.append(mark)
        return f"/{node.role}<</MCID {mark.number}>>BDC"

    def add_link(self, anchor: str, page: int, annotation: DictionaryObject) -> None:
        self._links[self._anchored[anchor]] = page, annotation

    def write(self) -> None:
        writer, root = self._writer, _Written()
        reference = add_object(writer, root)
        self._pages = [f"{page.indirect_reference.idnum} 0 R" for page in writer.pages]  # type: ignore[union-attr]
        self._owners = [["null"] * count for count in self._counts]
        self._link_owners: list[str] = []
        _prune(self._root)
        document = self._write(self._root, f"{reference.idnum} 0 R")
        parents = [*(f"[{' '.join(owners)}]" for owners in self._owners), *self._link_owners]
        numbers = "\n".join(f"{key} {parent}" for key, parent in enumerate(parents))
        root.syntax = (
            f"<</Type/StructTreeRoot/K[{document}]/ParentTree<</Nums[{numbers}]>>"
            f"/ParentTreeNextKey {len(parents)}>>"
        )
        for index, page in enumerate(writer.pages):
            page.update(pdf_dictionary(StructParents=NumberObject(index), Tabs="/S"))
        marked = pdf_dictionary(Marked=BooleanObject(True))
        writer.root_object.update(pdf_dictionary(StructTreeRoot=reference, MarkInfo=marked))

    def _write(self, node: Node, parent: str) -> str:
        written = _Written()
        own = f"{add_object(self._writer, written).idnum} 0 R"
        page = next((kid.page for kid in node.kids if isinstance(kid, Mark)), None)
        kids = []
        for kid in node.kids:
            if isinstance(kid, Node):
                kids.append(self._write(kid, own))
                continue
            self._owners[kid.page][kid.number] = own
            elsewhere = f"<</Type/MCR/Pg {self._pages[kid.page]}/MCID {kid.number}>>"
            kids.append(str(kid.number) if kid.page == page else elsewhere)
        if node in self._links:
            at, link = self._links[node]
            link[NameObject("/StructParent")] = NumberObject(len(self._owners) + len(self._link_owners))
            self._link_owners.append(own)
            kids.append(f"<</Type/OBJR/Pg {self._pages[at]}/Obj {link.indirect_reference.idnum} 0 R>>")  # type: ignore[union-attr]
        entries = [f"/S/{node.role}/P {parent}/K[{' '.join(kids)}]"]
        if page is not None:
            entries.append(f"/Pg {self._pages[page]}")
        if node.attributes:
            entries.append(f"/A<<{node.attributes}>>")
        if node.alt:
            entries.append(f"/Alt<feff{node.alt.encode('utf-16-be', errors='replace').hex()}>")
        written.syntax = f"<<{''.join(entries)}>>"
        return own


def _descend(kids: Sequence[Node | Mark]) -> Iterator[Node]:
    for kid in kids:
        if isinstance(kid, Node):
            yield kid
            yield from _descend(kid.kids)


def _prune(node: Node) -> bool:
    """Drop the elements without content, such as a page break. True if `node` stays."""
    node.kids = [kid for kid in node.kids if isinstance(kid, Mark) or _prune(kid)]
    return bool(node.kids) or node.role in _KEPT_WHEN_EMPTY
