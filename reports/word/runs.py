"""Text and fields as WordprocessingML."""

from collections.abc import Iterator
from xml.sax.saxutils import escape

from reports.numbering import Numbering
from reports.text import spans, split_at_references


def runs(text: str, properties: str = "") -> str:
    """`properties` is XML for every run, such as its size."""
    return "".join(_runs(text, properties))


def _runs(text: str, properties: str) -> Iterator[str]:
    for span in spans(text):
        style = "<w:b/>" * span.bold + properties + '<w:vertAlign w:val="subscript"/>' * span.subscript
        lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in span.text.split("\n"))
        yield f"<w:r>{f'<w:rPr>{style}</w:rPr>' if style else ''}{'<w:br/>'.join(lines)}</w:r>"


def linked_runs(text: str, numbering: Numbering) -> str:
    """Like `runs`, with references to tables and figures as fields that follow a renumbering."""
    pieces = []
    for index, piece in enumerate(split_at_references(text)):
        label = numbering.labels.get(piece, piece) if index % 2 else piece
        target = numbering.by_key.get(piece) if index % 2 else None
        is_caption = target is not None and hasattr(target.block, "caption")
        pieces.append(field(f"REF {target.anchor} \\h", label) if target and is_caption else runs(label))
    return "".join(pieces)


def field_start(instruction: str) -> str:
    return (
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f'<w:r><w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText></w:r>'
        '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
TAB = "<w:r><w:tab/></w:r>"


def field(instruction: str, shown: str) -> str:
    return field_start(instruction) + runs(shown) + FIELD_END


def bookmarked(content: str, anchor: str) -> str:
    number = int(anchor.removeprefix("_Ref"))
    return f'<w:bookmarkStart w:id="{number}" w:name="{anchor}"/>{content}<w:bookmarkEnd w:id="{number}"/>'


def paragraph(content: str, style: str = "Normal", properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'
