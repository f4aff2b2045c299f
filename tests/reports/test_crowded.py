"""A mixed project with attachments, very long names, and names that look like markup."""

import itertools

import docx
import openpyxl
import pdfplumber
import pytest
from pypdf import PdfReader

from calc.engine import calculate
from calc.project_file import parse_project
from reports.embedded import read_embedded
from reports.figures import noise_maps
from reports.gutachten import write_report
from tests.reports.archival import archival_faults
from tests.reports.cases import crowded_data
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
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(noise_maps, "_TRACED_PAIRS", 1)
        write_report(project, result, folder / "report.pdf", base_dir=folder, progress=steps.append)
        for suffix in ("docx", "xlsx"):
            write_report(project, result, folder / f"report.{suffix}", base_dir=folder)
    return {suffix: folder / f"report.{suffix}" for suffix in ("pdf", "docx", "xlsx")} | {"steps": steps}


def test_progress_rises_to_the_end(written):
    assert written["steps"] == sorted(written["steps"]) and written["steps"][-1] == 1


def test_a_users_text_stays_text(written):
    for text in (pdf_text(written["pdf"]), docx_text(written["docx"])):
        assert MARKUP in text and "$W_2$" in text
    cells = [cell for sheet in openpyxl.load_workbook(written["xlsx"]) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "=SUMME(A1)")} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_no_text_leaves_the_margins_or_covers_other_text(written):
    with pdfplumber.open(written["pdf"]) as pdf:
        for page in pdf.pages:
            words = page.extract_words(use_text_flow=True, extra_attrs=["size"])
            words = sorted((word for word in words if word["upright"]), key=lambda word: word["top"])
            assert min(word["x0"] for word in words) > 22.5 * MM, page.page_number
            assert max(word["x1"] for word in words) < 193.5 * MM, page.page_number
            for index, first in enumerate(words):
                middle = first["top"] + first["height"] / 2
                for second in itertools.takewhile(
                    lambda w, middle=middle: w["top"] < middle, words[index + 1 :]
                ):
                    overlap = min(first["x1"], second["x1"]) - max(first["x0"], second["x0"])
                    assert overlap < 1, (page.page_number, first["text"], second["text"])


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
