"""The DOCX's lists of headings, figures and tables."""

import re
import shutil
import subprocess
import zipfile

import pdfplumber
import pytest
from lxml import etree

from reports.document import Column, Contents, Document, Heading, Photo, Picture, SheetHead, Table, TitlePage
from reports.output import write_document
from tests.reports.cases import picture
from tests.support import missing


@pytest.fixture
def docx(tmp_path):
    def table(caption, rows):
        return Table([Column("Wert")], [["x"]] * rows, caption)

    blocks = [
        *map(Contents, ("headings", "figures", "tables")),
        Heading("Anfang", new_page=True),
        table("Lange Liste", 110),
        Heading("Mitte", level=2),
        Photo(Picture(picture((30, 40)), (30, 40)), "Ansicht", whole_page=True),
        Heading("Blatt", key="sheet", new_page=True, appendix=1),
        table("Kurze Liste", 2),
    ]
    heads = [SheetHead("sheet", ["Berechnung"])]
    write_document(
        Document("T", "K", blocks, title_page=TitlePage("T"), sheet_heads=heads), tmp_path / "a.docx"
    )
    return tmp_path / "a.docx"


def test_libreoffice_shows_the_page_of_each_entry(docx, tmp_path):
    program = shutil.which("soffice") or missing(
        "LibreOffice Writer is not installed; only this test needs it"
    )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, docx]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    with pdfplumber.open(tmp_path / "a.pdf") as pdf:
        pages = [page.extract_text().splitlines() for page in pdf.pages]
    entries = (re.fullmatch(r"(.+?) ?\.{3,} ?(\d*)", line) for line in pages[1])
    listed = {entry[1]: entry[2] for entry in entries if entry}
    titles = ["1 Anfang", "1.1 Mitte", "Anhang 1 Blatt", "Abbildung 1: Ansicht"]
    titles += ["Tabelle 1: Lange Liste", "Tabelle 2: Kurze Liste"]
    found = {title: str(n) for n, page in enumerate(pages, start=1) for title in titles if title in page}
    assert listed == found and len(found) == 6 and len(set(found.values())) >= 3


def test_word_gets_each_list_as_one_field_round_its_page_references(docx):
    with zipfile.ZipFile(docx) as archive:
        body = etree.fromstring(archive.read("word/document.xml"))
    for choice in body.iter("{*}Choice"):
        assert choice.nsmap[choice.get("Requires")] == "http://schemas.microsoft.com/office/word/2012/wordml"
    depth, fields = 0, []
    for mark in body.iter("{*}fldChar", "{*}instrText"):
        if mark.text:
            fields.append((depth, mark.text.split()[0]))
        else:
            depth += {"begin": 1, "separate": 0, "end": -1}[mark.values()[0]]
    toc, page = (1, "TOC"), (2, "PAGEREF")
    assert fields == [toc, page, page, page, toc, page, toc, page, page, *[(1, "SEQ")] * 3] and depth == 0
