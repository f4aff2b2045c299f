"""The page, the styles and the automatic numbering of a Word document."""

from docx import Document as new_document
from docx.document import Document as WordDocument
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm

from reports.document import TEXT_WIDTH_MM

HEADING_NUMBERS = 90
"""The id of the headings' numbering."""
_LIST_NUMBERS = 91
_BLUE = '<w:color w:val="17405C"/>'
_GREY = '<w:color w:val="444C55"/>'


def twips(mm: float) -> int:
    return round(mm * 1440 / 25.4)


def _spacing(before: float, after: float) -> str:
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}" w:line="240" w:lineRule="auto"/>'


def size(points: float) -> str:
    return f'<w:sz w:val="{round(2 * points)}"/>'


def _heading(level: int, before: float, points: float) -> tuple[str, str, str]:
    numbers = f'<w:numPr><w:ilvl w:val="{level - 1}"/><w:numId w:val="{HEADING_NUMBERS}"/></w:numPr>'
    layout = f'<w:keepNext/><w:keepLines/>{numbers}{_spacing(before, 2)}<w:outlineLvl w:val="{level - 1}"/>'
    return f"heading {level}", layout, f"<w:b/>{_BLUE}{size(points)}"


def _box(line: str, fill: str) -> str:
    border = f'<w:pBdr><w:left w:val="single" w:sz="24" w:space="8" w:color="{line}"/></w:pBdr>'
    shading = f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'
    return f'<w:keepLines/>{border}{shading}{_spacing(3, 3)}<w:ind w:left="220"/>'


def _entry(indent: float, before: float) -> str:
    tabs = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{twips(TEXT_WIDTH_MM)}"/></w:tabs>'
    return f'{tabs}{_spacing(before, 0.4)}<w:ind w:left="{twips(indent)}" w:hanging="{twips(indent)}"/>'


_RIGHT_TAB = f'<w:tabs><w:tab w:val="right" w:pos="{twips(TEXT_WIDTH_MM)}"/></w:tabs>'
# By id: the name, the paragraph's properties and those of its text.
_STYLES = {
    "Heading1": _heading(1, 8, 15),
    "Heading2": _heading(2, 5, 12),
    "Heading3": _heading(3, 4, 10.5),
    "Title": ("Title", _spacing(0, 4), f"<w:b/>{_BLUE}{size(26)}"),
    "Subtitle": ("Subtitle", _spacing(0, 10), size(16)),
    "Caption": ("caption", f"<w:keepLines/>{_spacing(3, 1.5)}", f"{_BLUE}{size(9)}"),
    "Header": ("header", _RIGHT_TAB + _spacing(0, 0), _GREY + size(8)),
    "Footer": ("footer", _RIGHT_TAB + _spacing(0, 0), _GREY + size(8)),
    "TOC1": ("toc 1", _entry(23, 1), "<w:b/>"),
    "TOC2": ("toc 2", _entry(23, 0), ""),
    "TOCHeading": ("TOC Heading", f"<w:keepNext/>{_spacing(8, 2)}", f"<w:b/>{_BLUE}{size(15)}"),
    "TableofFigures": ("table of figures", _entry(10, 0), ""),
    "Tabellentext": ("Tabellentext", _spacing(0.4, 0.4), size(9)),
    "Tabellenzahl": ("Tabellenzahl", f'{_spacing(0.4, 0.4)}<w:jc w:val="right"/>', size(9)),
    "Anmerkung": ("Anmerkung", _spacing(1, 3), _GREY + size(8.5)),
    "Formel": ("Formel", f'<w:keepLines/><w:ind w:left="{twips(12)}"/>', ""),
    "Ergebnis": ("Ergebnis", _box("17405C", "EDF3F7"), ""),
    "Warnung": ("Warnung", _box("A32020", "FBEFEE"), ""),
}
_DEFAULTS = (
    '<w:rPrDefault><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/>'
    f'{size(10.5)}<w:lang w:val="de-DE"/></w:rPr></w:rPrDefault>'
    '<w:pPrDefault><w:pPr><w:spacing w:after="130" w:line="264" w:lineRule="auto"/></w:pPr></w:pPrDefault>'
)
_TABLE_STYLE = (
    '<w:name w:val="Berichtstabelle"/><w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>'
    '<w:bottom w:val="single" w:sz="4" w:space="0" w:color="C3CBD3"/>'
    '<w:insideH w:val="single" w:sz="2" w:space="0" w:color="C3CBD3"/></w:tblBorders>'
    '<w:tblCellMar><w:left w:w="45" w:type="dxa"/><w:right w:w="45" w:type="dxa"/></w:tblCellMar></w:tblPr>'
)


def styled_document() -> WordDocument:
    word = new_document()
    section = word.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin = Mm(23), Mm(187 - TEXT_WIDTH_MM)
    section.top_margin, section.bottom_margin = Mm(28), Mm(23)
    section.header_distance = section.footer_distance = Mm(11)

    styles = word.styles.element
    styles.replace(
        styles.find(qn("w:docDefaults")),
        parse_xml(f"<w:docDefaults {nsdecls('w')}>{_DEFAULTS}</w:docDefaults>"),
    )
    for style_id, (name, layout, text) in _STYLES.items():
        if (old := styles.get_by_id(style_id)) is not None:
            styles.remove(old)
        content = (
            f'<w:name w:val="{name}"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>'
            f"<w:pPr>{layout}</w:pPr><w:rPr>{text}</w:rPr>"
        )
        styles.append(parse_xml(_style("paragraph", style_id, content)))
    styles.append(parse_xml(_style("table", "Berichtstabelle", _TABLE_STYLE)))
    levels = ["%1", "%1.%2", "%1.%2.%3"]
    _add_numbering(word, HEADING_NUMBERS, [(f"Heading{n + 1}", text, 12) for n, text in enumerate(levels)])
    return word


def new_list(word: WordDocument) -> int:
    """The id of a numbering that starts at 1."""
    number = _LIST_NUMBERS + len(word.part.numbering_part.element.num_lst)
    _add_numbering(word, number, [("", "%1.", 7)])
    return number


def _style(kind: str, style_id: str, content: str) -> str:
    return f'<w:style {nsdecls("w")} w:type="{kind}" w:styleId="{style_id}">{content}</w:style>'


def _add_numbering(word: WordDocument, number: int, levels: list[tuple[str, str, float]]) -> None:
    """Each level has its style, its pattern and its indent in mm."""
    definition = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        + (f'<w:pStyle w:val="{style}"/>' if style else "")
        + f'<w:lvlText w:val="{pattern}"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{twips(indent)}" w:hanging="{twips(indent)}"/></w:pPr></w:lvl>'
        for level, (style, pattern, indent) in enumerate(levels)
    )
    numbering, namespace = word.part.numbering_part.element, nsdecls("w")
    numbering.insert(
        0, parse_xml(f'<w:abstractNum {namespace} w:abstractNumId="{number}">{definition}</w:abstractNum>')
    )
    numbering.append(
        parse_xml(f'<w:num {namespace} w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>')
    )
