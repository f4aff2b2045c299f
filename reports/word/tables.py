"""Tables as WordprocessingML. python-docx's own cell access takes quadratic time."""

from collections.abc import Iterable, Sequence

from reports.document import TEXT_WIDTH_MM, Facts, Table
from reports.numbering import Numbering
from reports.table_layout import PADDING, column_groups, lay_out
from reports.text import bold
from reports.word.runs import paragraph, runs
from reports.word.styles import size, twips

_HEAD_SHADING = '<w:shd w:val="clear" w:color="auto" w:fill="E4ECF2"/><w:vAlign w:val="bottom"/>'
_KEEP = "<w:keepNext/>"


def data_table(table: Table, numbering: Numbering) -> str:
    layout = lay_out(table, numbering.resolve)
    # Calibri runs a little wider than the typeface that the columns are measured in.
    type_size = size(layout.size - 0.5)
    styles = ["Tabellentext" if column.decimals is None else "Tabellenzahl" for column in table.columns]
    indents = ['<w:ind w:left="120"/>' * (indent > PADDING) for indent in layout.indents]

    def cells(texts: Iterable[str], head: bool = False, keep: bool = True) -> str:
        return "".join(
            _cell(paragraph(runs(text, type_size), style, _KEEP * keep + indent), _HEAD_SHADING * head)
            for text, style, indent in zip(texts, styles, indents, strict=True)
        )

    rows = []
    if any(column.group for column in table.columns):
        centred = f'{_KEEP}<w:jc w:val="center"/>'
        groups = (
            _cell(
                paragraph(runs(bold(title), type_size), "Tabellentext", centred),
                f'<w:gridSpan w:val="{len(run)}"/>{_HEAD_SHADING}',
            )
            for title, run in column_groups(table.columns)
        )
        rows.append(_row("".join(groups), head=True))
    rows.append(_row(cells((bold(column.title) for column in table.columns), head=True), head=True))
    if any(column.unit for column in table.columns):
        rows.append(_row(cells((column.unit for column in table.columns), head=True), head=True))
    for index, (texts, strong) in enumerate(layout.rows, start=1):
        before_the_note = index == len(layout.rows) and bool(table.note)
        rows.append(_row(cells(map(bold, texts) if strong else texts, keep=before_the_note)))
    return _table(layout.widths_mm, rows)


def facts_table(facts: Facts, numbering: Numbering) -> str:
    rows = [
        _row("".join(_cell(paragraph(runs(numbering.resolve(text)), "Tabellentext")) for text in fact))
        for fact in facts.rows
    ]
    label_width = 24 if facts.narrow else 50
    return _table([label_width, TEXT_WIDTH_MM - label_width], rows) if rows else ""


def _cell(content: str, properties: str = "") -> str:
    return f"<w:tc>{f'<w:tcPr>{properties}</w:tcPr>' if properties else ''}{content}</w:tc>"


def _row(cells: str, head: bool = False) -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * head}</w:trPr>{cells}</w:tr>"


def _table(widths_mm: Sequence[float], rows: Sequence[str]) -> str:
    grid = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths_mm)
    return (
        '<w:tbl><w:tblPr><w:tblStyle w:val="Berichtstabelle"/>'
        f'<w:tblW w:w="{twips(TEXT_WIDTH_MM)}" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
