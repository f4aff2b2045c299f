"""A mixed project with attachments, very long names, and names that look like markup."""

import docx
import numpy as np
import openpyxl
import pytest
from pypdf import PdfReader

from calc.engine import calculate
from calc.project_file import parse_project
from reports.embedded import read_embedded
from reports.rasters import opened_pdf
from tests.reports.archival import archival_faults
from tests.reports.cases import crowded_data, write_every_format
from tests.reports.reading import docx_text, pdf_pages, pdf_text

MARKUP = '<b>&amp; $x^2$ <img src="file:///etc/hostname"> _1 {a}'
MM = 72 / 25.4


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("crowded")


@pytest.fixture(scope="module")
def project(folder):
    return parse_project(crowded_data(folder))


@pytest.fixture(scope="module")
def written(project, folder):
    result, steps = calculate(project, folder), []
    return write_every_format(project, result, folder, steps.append) | {"steps": steps}


def test_progress_rises_to_the_end(written):
    assert written["steps"] == sorted(written["steps"]) and written["steps"][-1] == 1


def test_a_users_text_stays_text(written):
    for text in (pdf_text(written["pdf"]), docx_text(written["docx"])):
        assert MARKUP in text and "$W_2$" in text
    cells = [cell for sheet in openpyxl.load_workbook(written["xlsx"]) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "=SUMME(A1)")} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_no_text_leaves_the_margins_or_covers_other_text(written):
    with opened_pdf(written["pdf"].read_bytes()) as pdf:
        for number, page in enumerate(pdf, start=1):
            text = page.get_textpage()
            boxes = np.array([text.get_rect(index) for index in range(text.count_rects())]) / MM
            assert boxes[:, 0].min() > 22.5 and boxes[:, 2].max() < 193.5, number
            shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(
                boxes[:, None, :2], boxes[:, :2]
            )
            collisions = np.argwhere(np.triu((shared > 0.8).all(axis=2), k=1))
            assert [text.get_text_bounded(*boxes[first] * MM) for first, _ in collisions] == [], number


def test_the_title_page_is_one_page(written):
    first, second = pdf_pages(written["pdf"])[:2]
    assert "Prüfung Qualitätssicherung" in first and second[0] == "Vorbemerkung"


def test_data_sheets_are_appended_and_the_file_stays_archival(written, folder):
    text = pdf_text(written["pdf"])
    assert "Datenblatt quer" in text, "a page with embedded fonts stays text"
    assert "bericht.pdf, Blatt 1 von 1" in text and "Messbericht" not in text, "the other becomes a picture"
    assert archival_faults(written["pdf"]) == []
    assert "font /Helvetica is not embedded" in archival_faults(folder / "bericht.pdf")


def test_the_photo_is_scaled_down(written):
    (photo,) = PdfReader(written["pdf"]).pages[-1].images
    assert photo.image.size == (1800, 1200)


def test_the_project_comes_back_with_its_files(written, project, folder):
    found = read_embedded(written["pdf"].read_bytes())
    assert (found.project, found.missing) == (project, [])
    assert found.files == {a.file: (folder / a.file).read_bytes() for a in project.attachments}


def test_word_gets_styles_fields_and_repeated_heads(written):
    word = docx.Document(written["docx"])
    styles = {paragraph.text: paragraph.style.name for paragraph in word.paragraphs}
    assert (styles["Aufgabenstellung"], styles["Einwirkungsbereich"]) == ("Heading 1", "Heading 2")
    assert styles["Abbildung 1: Lageplan"] == "Caption"
    fields = {text.split()[0] for text in word.element.xpath("//w:instrText/text()")}
    assert fields == {"TOC", "PAGEREF", "SEQ", "REF"}
    assert word.element.xpath("//w:tblHeader") and word.element.xpath('//w:vertAlign[@w:val="subscript"]')
    assert "Prüfsumme" in word.sections[-1].header.paragraphs[-1].text
