"""Blocks as Word paragraphs and tables, with real styles, captions, cross-references and contents."""

import datetime
import io
from collections.abc import Sequence
from pathlib import Path

from docx.enum.section import WD_SECTION
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm
from lxml.etree import _Element

from calc.basics.levels import Progress
from reports import document as model
from reports.attachments import as_picture
from reports.numbering import Numbered, Numbering
from reports.rasters import pdf_page_picture
from reports.text import bold, shortened, unmarked
from reports.word.runs import TAB, bookmarked, field, linked_runs, paragraph, runs, word_only_field
from reports.word.styles import new_list, size, styled_document, twips
from reports.word.tables import data_table, facts_table

_KEEP = "<w:keepNext/>"
_UNNUMBERED = '<w:numPr><w:numId w:val="0"/></w:numPr>'
_DRAFT = runs(bold("ENTWURF"), '<w:color w:val="A32020"/>')
_AFTER_TABLE = paragraph("", properties='<w:spacing w:after="0" w:line="160" w:lineRule="exact"/>')
_CONTENTS_FIELDS = {
    "headings": 'TOC \\o "1-2" \\h',
    "figures": 'TOC \\h \\c "Abbildung"',
    "tables": 'TOC \\h \\c "Tabelle"',
}


def write_docx(document: model.Document, target: Path, progress: Progress) -> None:
    writer = _Writer(document)
    for index, item in enumerate(writer.numbering.items):
        writer.add(item)
        progress(0.9 * index / len(document.blocks))
    writer.word.save(str(target))


def _elements(xml: str) -> list[_Element]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


class _Writer:
    def __init__(self, document: model.Document) -> None:
        self.document = document
        self.numbering = Numbering(document)
        self.word = styled_document()
        self._sheets = {head.key: head.lines for head in document.sheet_heads}
        self._describe()
        self._running_head(())
        number = runs("Seite ") + field("PAGE", "1") + runs(" von ") + field("NUMPAGES", "1")
        footer = paragraph(runs(shortened(document.foot, 100)) + TAB + number, "Footer")
        self.word.sections[0].footer._element[:] = _elements(footer)
        if document.title_page:
            self._title_page(document.title_page)

    def add(self, item: Numbered) -> None:
        block = item.block
        match block:
            case model.Heading():
                self._heading(item, block)
            case model.Paragraph():
                self._paragraph(
                    block.text, "Anmerkung" if block.small else "Normal", _KEEP * block.text.endswith(":")
                )
            case model.Bullets():
                self._bullets(block)
            case model.Callout():
                self._paragraph(block.text, "Warnung" if block.warning else "Ergebnis")
            case model.Formula():
                self._paragraph(block.text, "Formel")
            case model.Facts():
                self._append(facts_table(block, self.numbering) + _AFTER_TABLE)
            case model.Table():
                self._table(item, block)
            case model.Figure():
                self._picture(block.drawing.png(), block.drawing.size_mm, block.caption)
                self._caption(item)
            case model.Photo():
                self._picture(block.picture.content, block.size_mm, block.alternative_text or block.caption)
                self._caption(item)
            case model.Enclosure():
                self._enclosure(block)
            case model.Signatures():
                for role, name in block.signers:
                    self._paragraph(
                        f"{'_' * 40}\n{role}\n{name}", "Normal", '<w:keepLines/><w:spacing w:before="800"/>'
                    )
            case model.Contents():
                self._contents(block)
            case model.PageBreak():
                self.word.add_page_break()

    def _describe(self) -> None:
        properties = self.word.core_properties
        properties.title = shortened(unmarked(self.document.title), 255)
        properties.author = properties.last_modified_by = shortened(unmarked(self.document.author), 255)
        properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
        properties.language, properties.comments = "de-DE", ""
        if any(isinstance(block, model.Contents) for block in self.document.blocks):
            # Only Word knows the page numbers of its own layout.
            self.word.settings.element.find(qn("w:compat")).addprevious(
                *_elements('<w:updateFields w:val="true"/>')
            )

    def _append(self, xml: str) -> None:
        end = self.word.element.body[-1]
        for element in _elements(xml):
            end.addprevious(element)

    def _paragraph(self, text: str, style: str, properties: str = "") -> None:
        self._append(paragraph(linked_runs(text, self.numbering), style, properties))

    def _running_head(self, sheet: Sequence[str]) -> None:
        header = self.word.sections[-1].header
        header.is_linked_to_previous = False
        first = paragraph(runs(self.document.head) + TAB + _DRAFT * self.document.draft, "Header")
        header._element[:] = _elements(
            first + "".join(paragraph(runs(line, size(7)), "Header") for line in sheet)
        )

    def _title_page(self, page: model.TitlePage) -> None:
        self.word.sections[0].different_first_page_header_footer = True
        if page.logo:
            self._picture(page.logo.content, page.logo.fitted(60, 26), "Logo", WD_ALIGN_PARAGRAPH.RIGHT)
        self._paragraph(page.office, "Normal")
        self._paragraph(page.title, "Title", f'<w:spacing w:before="{twips(35)}"/>')
        self._paragraph(page.subtitle, "Subtitle")
        self._append(
            paragraph(_DRAFT * self.document.draft, "Subtitle")
            + facts_table(model.Facts(page.facts), self.numbering)
        )
        self._new_section(())

    def _new_section(self, sheet: Sequence[str]) -> None:
        self.word.add_section(WD_SECTION.NEW_PAGE).different_first_page_header_footer = False
        self._running_head(sheet)

    def _heading(self, item: Numbered, heading: model.Heading) -> None:
        new_page = heading.new_page
        if heading.key in self._sheets:
            opens = new_page and item is not self.numbering.items[0]
            (self._new_section if opens else self._running_head)(self._sheets[heading.key])
            new_page = False
        content = linked_runs(heading.text, self.numbering)
        properties = "<w:pageBreakBefore/>" * new_page
        style = "Title" if heading.level == 0 else f"Heading{heading.level}"
        if heading.level == 1 and not heading.listed:
            style = "TOCHeading"
        elif not item.number[:1].isdigit():
            content = runs(f"{item.number}  " if item.number else "") + content
            properties += _UNNUMBERED + '<w:ind w:left="0" w:firstLine="0"/>'
        self._append(paragraph(bookmarked(content, item.anchor), style, properties))

    def _bullets(self, bullets: model.Bullets) -> None:
        style, properties = "ListBullet", ""
        if bullets.numbered:
            style = "ListNumber"
            properties = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{new_list(self.word)}"/></w:numPr>'
        for entry in bullets.items:
            self._paragraph(entry, style, properties + '<w:contextualSpacing w:val="0"/>')

    def _caption(self, item: Numbered, properties: str = "") -> None:
        if item.number:
            kind, count = item.number.split()
            label = bookmarked(runs(f"{kind} ") + field(f"SEQ {kind} \\* ARABIC", count), item.anchor)
            self._append(
                paragraph(label + linked_runs(f": {item.title}", self.numbering), "Caption", properties)
            )

    def _table(self, item: Numbered, table: model.Table) -> None:
        self._caption(item, _KEEP)
        if table.title:
            self._paragraph(bold(table.title), "Caption", _KEEP)
        self._append(data_table(table, self.numbering) + _AFTER_TABLE * (not table.note))
        if table.note:
            self._paragraph(table.note, "Anmerkung")

    def _picture(
        self,
        content: bytes,
        size_mm: tuple[float, float],
        description: str,
        alignment: WD_ALIGN_PARAGRAPH = WD_ALIGN_PARAGRAPH.CENTER,
    ) -> None:
        holder = self.word.add_paragraph()
        holder.alignment, holder.paragraph_format.keep_with_next = alignment, True
        shape = holder.add_run().add_picture(io.BytesIO(content), Mm(size_mm[0]), Mm(size_mm[1]))
        shape._inline.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
        shape._inline.docPr.set("descr", unmarked(self.numbering.resolve(description)))

    def _enclosure(self, enclosure: model.Enclosure) -> None:
        for index in range(enclosure.pages):
            picture = as_picture(pdf_page_picture(enclosure.content, index), "JPEG")
            self._picture(picture.content, picture.fitted(model.TEXT_WIDTH_MM, 218), enclosure.title)
            self._paragraph(enclosure.page_label(index), "Anmerkung")

    def _contents(self, contents: model.Contents) -> None:
        entries = self.numbering.listed(contents)
        # LibreOffice fills in a page reference by itself, but not one inside a TOC field.
        opening, closing = word_only_field(_CONTENTS_FIELDS[contents.of])
        for index, item in enumerate(entries):
            is_heading = isinstance(item.block, model.Heading)
            style = f"TOC{item.block.level}" if isinstance(item.block, model.Heading) else "TableofFigures"
            line = (
                runs(item.number)
                + (TAB if is_heading else runs(": "))
                + runs(self.numbering.resolve(item.title))
            )
            line += TAB + field(f"PAGEREF {item.anchor} \\h", "")
            start = opening if index == 0 else ""
            end = closing if index == len(entries) - 1 else ""
            self._append(
                paragraph(f'{start}<w:hyperlink w:anchor="{item.anchor}">{line}</w:hyperlink>{end}', style)
            )
