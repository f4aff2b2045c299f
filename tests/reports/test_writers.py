"""The document model in PDF, apart from any Gutachten."""

import re

import pdfplumber
import pytest
from pypdf import PdfReader
from weasyprint.urls import FatalURLFetchingError

from reports.document import Column, Contents, Document, Heading, Paragraph, Row, Table
from reports.output import write_document
from reports.pdf import writer
from reports.pdf.renderer import Renderer
from reports.text import ref
from tests.reports.archival import archival_faults
from tests.reports.cases import picture
from tests.reports.reading import pdf_pages


def test_rows_set_as_lines_align_with_rows_of_cells(tmp_path):
    rows = [["i" * n, "W" * (9 - n), 1.5 * 10**n, "Ende"] for n in range(1, 6)]
    rows += [["umbrochen " * 30, "x", 2.5, "Ende"], Row(["Summe", "", 3.5, "Ende"], strong=True)]
    table = Table([Column("A"), Column("B"), Column("Zahl", decimals=1), Column("C")], rows)
    write_document(Document("T", "Kopf", [table]), tmp_path / "t.pdf")
    with pdfplumber.open(tmp_path / "t.pdf") as pdf:
        words = pdf.pages[0].extract_words()
    right = [word["x1"] for word in words if re.fullmatch(r"\d+,\d|Zahl", word["text"])]
    left = [word["x0"] for word in words if word["text"] in ("Ende", "C")]
    for edges in (right, left):
        assert len(edges) == 8 and max(edges) - min(edges) < 0.5


def test_a_document_in_parts_reads_as_one(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "ROWS_IN_A_PART", 60)
    tables = [
        Table([Column("Kennung")], [[f"Z{t}-{n}"] for n in range(70)], f"Liste {t}", f"t{t}")
        for t in range(3)
    ]
    blocks = [Contents("tables"), Heading("Kapitel"), Paragraph(f"Siehe {ref('t2')}."), *tables]
    write_document(Document("T", "Kopf", blocks), tmp_path / "t.pdf")
    pages = pdf_pages(tmp_path / "t.pdf")
    lines = [line for page in pages for line in page]
    assert [line for line in lines if line.startswith("Z")] == [
        f"Z{t}-{n}" for t in range(3) for n in range(70)
    ]
    assert all("Kennung" in page for page in pages[1:])
    assert "Siehe Tabelle 3." in lines and f"Seite {len(pages)} von {len(pages)}" in " ".join(pages[-1])
    start = next(index for index, page in enumerate(pages, start=1) if "Tabelle 3: Liste 2" in page)
    assert f"Tabelle 3 Liste 2 {start}" in " ".join(pages[0])
    assert archival_faults(tmp_path / "t.pdf") == []


def test_stamped_rows_stand_where_typeset_ones_do(tmp_path, monkeypatch):
    rows = [[f"Größe <{n}>", n * 3.25 - 40, "" if n % 3 else "σ"] for n in range(90)]
    columns = [Column("A"), Column("Zahl", decimals=2), Column("C")]
    document = Document("T", "Kopf", [Table(columns, rows, dense=True)])
    places = []
    for name, rows_in_a_part in (("typeset", 100), ("stamped", 10)):
        monkeypatch.setattr(writer, "ROWS_IN_A_PART", rows_in_a_part)
        write_document(document, tmp_path / f"{name}.pdf")
        with pdfplumber.open(tmp_path / f"{name}.pdf") as pdf:
            places.append([word for page in pdf.pages for word in page.extract_words()])
    assert "/Overlay2" in PdfReader(tmp_path / "stamped.pdf").pages[0]["/Resources"]["/XObject"]
    assert archival_faults(tmp_path / "stamped.pdf") == []
    for typeset, stamped in zip(*places, strict=True):
        assert stamped["text"] == typeset["text"]
        assert (stamped["x0"], stamped["top"]) == pytest.approx((typeset["x0"], typeset["top"]), abs=0.4)


def test_the_renderer_opens_no_file(tmp_path):
    (tmp_path / "a.jpg").write_bytes(picture())
    with pytest.raises(FatalURLFetchingError):
        Renderer().render(f'<img src="{(tmp_path / "a.jpg").as_uri()}">')
