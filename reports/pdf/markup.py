"""A document's blocks as HTML for templates/reports/print.css."""

from collections.abc import Callable, Iterator, Mapping
from html import escape

from reports import document as model
from reports.glyphs import CODE
from reports.numbering import Numbered, Numbering
from reports.pdf.inline import inline
from reports.pdf.stamped_rows import StampedRows
from reports.pdf.tables import table_html
from reports.replaced import closing_note
from reports.text import one_line, unmarked

AssetUrl = Callable[[bytes], str]
_ROWS_KEPT_TOGETHER = 22
_LOGO_BOX_MM = (60, 26)


class Markup:
    def __init__(self, numbering: Numbering, asset_url: AssetUrl, stamped: StampedRows | None) -> None:
        self._stamped = stamped
        self._numbering = numbering
        self._asset_url = asset_url
        self._drawn: list[str] = []
        self._last_heading = ""

    def block(self, item: Numbered, page_numbers: Mapping[str, int]) -> str:
        """`page_numbers`, by anchor, are for tables of contents."""
        block = item.block
        match block:
            case model.Heading():
                self._last_heading = block.text
                return self._heading(item, block)
            case model.Paragraph():
                styles = "small" * block.small + " lead-in" * block.text.endswith(":")
                return f'<p class="{styles}">{self._text(block.text)}</p>'
            case model.Bullets():
                tag = "ol" if block.numbered else "ul"
                return f"<{tag}>{''.join(f'<li>{self._text(entry)}' for entry in block.items)}</{tag}>"
            case model.Callout():
                return f'<p class="callout{" warning" * block.warning}">{self._text(block.text)}</p>'
            case model.Formula():
                return f"<p class=formula>{self._text(block.text)}</p>"
            case model.Facts():
                return self._facts(block)
            case model.Table():
                return self._table(item, block)
            case model.Figure():
                svg = block.drawing.svg()
                self._drawn += (code[0] for code in CODE.finditer(svg.decode()))
                return self._figure(item, svg, block.drawing.size_mm, block.description)
            case model.Photo():
                return self._figure(item, block.picture.content, block.size_mm, "", block.alternative_text)
            case model.Enclosure():
                return "".join(self._enclosure(item, block))
            case model.Signatures():
                cells = (f"<td><div>{inline(role)}<br>{inline(name)}</div>" for role, name in block.signers)
                return f"<table data-role=Div class=signatures><tr>{''.join(cells)}</table>"
            case model.Contents():
                return self._contents(block, page_numbers)
            case model.PageBreak():
                return "<div class=page-break></div>"

    def title_page(self, page: model.TitlePage, draft: bool) -> str:
        logo = (
            self._image(page.logo.content, page.logo.fitted(*_LOGO_BOX_MM), "Logo des Büros")
            if page.logo
            else ""
        )
        length = len(page.title + page.subtitle + page.office) + sum(len(text) for _, text in page.facts)
        return (
            f'<section class="title-page{" crowded" * (length > 500)}">'
            "<table data-role=Div class=letterhead>"
            f"<tr><td>{inline(page.office)}<td class=logo>{logo}</table>"
            f"<p class=document-title>{inline(page.title)}</p><p class=subtitle>{inline(page.subtitle)}</p>"
            f"{'<p><span class=draft>ENTWURF</span></p>' * draft}"
            f"{self._facts(model.Facts(page.facts))}</section>"
        )

    def ending(self, document: model.Document) -> str:
        """What follows the last block, once all blocks have been asked for."""
        note = closing_note(document, " ".join(self._drawn))
        return f"<p class=ending>{inline(note)}</p>" if note else ""

    def _text(self, text: str) -> str:
        return inline(self._numbering.resolve(text))

    def _heading(self, item: Numbered, heading: model.Heading) -> str:
        if heading.level == 0:
            return f"<p class=document-title id={item.anchor}>{self._text(heading.text)}</p>"
        hangs = item.number and heading.appendix is None
        styles = "new-page" * heading.new_page + " hanging" * bool(hangs)
        number = f"<span class=number>{item.number}</span> " if item.number else ""
        tag = f"h{heading.level}"
        return f'<{tag} id={item.anchor} class="{styles}">{number}{self._text(heading.text)}</{tag}>'

    def _facts(self, facts: model.Facts) -> str:
        rows = (f"<tr><th>{self._text(label)}<td>{self._text(text)}" for label, text in facts.rows)
        styles = "facts" + " small" * facts.small + " narrow" * facts.narrow
        return f'<table data-row-heads class="{styles}">{"".join(rows)}</table>'

    def _caption(self, item: Numbered) -> str:
        if not item.number:
            return ""
        words = f"<b>{item.number}:</b> {self._text(item.title)}"
        return f"<p data-role=Caption class=caption id={item.anchor}>{words}</p>"

    def _table(self, item: Numbered, table: model.Table) -> str:
        note = f"<p class=note>{self._text(table.note)}</p>" if table.note else ""
        whole = " whole" * (len(table.rows) <= _ROWS_KEPT_TOGETHER)
        body = table_html(table, self._numbering.resolve, self._stamped)
        return f'<div class="table{whole}">{self._caption(item)}{body}{note}</div>'

    def _image(self, content: bytes, size_mm: tuple[float, float], alt: str) -> str:
        size = f"width:{size_mm[0]}mm;height:{size_mm[1]}mm"
        return f'<img src="{self._asset_url(content)}" alt="{self._spoken(alt)}" style="{size}">'

    def _spoken(self, text: str) -> str:
        return escape(one_line(unmarked(self._numbering.resolve(text))))

    def _figure(
        self,
        item: Numbered,
        content: bytes,
        size_mm: tuple[float, float],
        description: str,
        subject: str = "",
    ) -> str:
        subject = subject or item.title or f"Abbildung zu „{self._last_heading}“"
        alt = f"{subject}. {description}" if description else subject
        return f"<figure>{self._image(content, size_mm, alt)}{self._caption(item)}</figure>"

    def _enclosure(self, item: Numbered, enclosure: model.Enclosure) -> Iterator[str]:
        for page in range(enclosure.pages):
            label = enclosure.page_label(page)
            alt = self._spoken(f"Wiedergabe eines fremden Dokuments: {label}")
            room = f'<div id={item.anchor}-{page} data-role=Figure data-alt="{alt}"></div>'
            yield f"<div class=enclosure>{room}<p class=note>{inline(label)}</p></div>"

    def _contents(self, contents: model.Contents, page_numbers: Mapping[str, int]) -> str:
        rows = []
        for item in self._numbering.listed(contents):
            style = f"level{item.block.level}" if isinstance(item.block, model.Heading) else ""
            rows.append(
                f'<tr class="{style}"><td class=number>{item.number}'
                f"<td id=to{item.anchor}>{self._text(item.title)}"
                f"<td class=page>{page_numbers.get(item.anchor, '')}"
            )
        return f'<table data-role=TOC class="contents {contents.of}">{"".join(rows)}</table>'
