"""Read documents back, as their readers' programs do."""

import io
from pathlib import Path

import docx
import openpyxl
from docx.table import Table

from reports.rasters import opened_pdf


def _content(file):
    return file.read_bytes() if isinstance(file, Path) else file


def _normalised(text):
    return " ".join(text.split())


def pdf_pages(file):
    """The lines of each page."""
    with opened_pdf(_content(file)) as pdf:
        texts = [page.get_textpage().get_text_range() for page in pdf]
    return [[_normalised(line) for line in text.replace("\ufffe", "-").splitlines()] for text in texts]


def pdf_lines(file):
    return [line for page in pdf_pages(file) for line in page]


def pdf_text(file):
    return _normalised(" ".join(pdf_lines(file)))


def docx_lines(file):
    """A line for each paragraph and each row of a table."""
    lines = []
    for block in docx.Document(io.BytesIO(_content(file))).iter_inner_content():
        if isinstance(block, Table):
            lines += [
                " ".join(p.text for cell in row.tc_lst for p in cell.p_lst) for row in block._tbl.tr_lst
            ]
        else:
            lines.append(block.text)
    return [_normalised(line) for line in lines]


def docx_text(file):
    return _normalised(" ".join(docx_lines(file)))


def xlsx_sheets(file):
    """The rows of each sheet, by the title in its first cell."""
    book = openpyxl.load_workbook(io.BytesIO(_content(file)))
    return {sheet["A1"].value: list(sheet.iter_rows(values_only=True)) for sheet in book}
