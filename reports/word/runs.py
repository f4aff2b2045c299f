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
    return "".join(f"<w:r>{mark}</w:r>" for mark in _opening_marks(instruction))


def _opening_marks(instruction: str) -> tuple[str, str, str]:
    return (
        '<w:fldChar w:fldCharType="begin"/>',
        f'<w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )


def word_only_field(instruction: str) -> tuple[str, str]:
    """The start and the end of a field. A program that lacks Word 2013's extensions sees only its content."""
    return "".join(map(_for_word_only, _opening_marks(instruction))), _for_word_only(_CLOSING_MARK)


def _for_word_only(mark: str) -> str:
    return (
        '<w:r><mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
        f'<mc:Choice Requires="w15">{mark}</mc:Choice><mc:Fallback/></mc:AlternateContent></w:r>'
    )


_CLOSING_MARK = '<w:fldChar w:fldCharType="end"/>'
FIELD_END = f"<w:r>{_CLOSING_MARK}</w:r>"
TAB = "<w:r><w:tab/></w:r>"


def field(instruction: str, shown: str) -> str:
    return field_start(instruction) + runs(shown) + FIELD_END


def bookmarked(content: str, anchor: str) -> str:
    number = int(anchor.removeprefix("_Ref"))
    return f'<w:bookmarkStart w:id="{number}" w:name="{anchor}"/>{content}<w:bookmarkEnd w:id="{number}"/>'


def paragraph(content: str, style: str = "Normal", properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'
