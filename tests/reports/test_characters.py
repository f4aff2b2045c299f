"""No PDF draws .notdef, whichever way a character reaches it, and the author learns what was replaced."""

import datetime
import io
import re

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pypdf import PdfReader, PdfWriter

from calc.checks import check_project
from calc.planning.acceptance import Measurement, assess_acceptance
from calc.project_file import project_json
from reports import glyphs
from reports.acceptance import acceptance_proof
from reports.document import Column, Document, Figure, Table
from reports.embedded import read_embedded
from reports.figures.canvas import Sketch
from reports.figures.charts import ranking_chart
from reports.figures.legend import Fill
from reports.output import write_document
from reports.pdf import writer
from reports.pdf.enclosures import archivable_pages
from reports.pdf.renderer import Renderer
from reports.replaced import replaced_characters
from reports.review_note import Review, review_note
from tests.reports.archival import archival_faults
from tests.reports.cases import AUTHOR, CONCLUSIONS, farm
from tests.reports.glyphs import drawn_glyphs, unseen_letters
from tests.reports.reading import pdf_text
from tests.support import example, receiver, turbine

NAMES = "Łódź Şişli İğdır Жуковка Θήβα Nguyễn Երևան"
INSTALLED = "風"
ODD = f"{NAMES} {INSTALLED} 北 🦄 \ue001 Ａ u\u0308 q\u0323 x\u200by \u202e40\ufe0f"
PRINTED = f"{NAMES} {INSTALLED} [U+5317] [U+1F984] [U+E001] A ü q\u0323 xy 40"
NOTE = "ersetzt: [U+5317], [U+1F984], [U+E001] und „A“ für U+FF21."


@pytest.fixture(scope="module", autouse=True)
def _one_system_font(tmp_path_factory):
    """Whatever the machine has, fontconfig finds only a font with one Chinese and one private character."""
    folder = tmp_path_factory.mktemp("fonts")
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    font, shape, names = FontBuilder(1000), pen.glyph(), [".notdef", "wind"]
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord(INSTALLED): "wind", 0xE001: "wind"})
    font.setupGlyf(dict.fromkeys(names, shape))
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Wind", "styleName": "Regular"})
    font.setupOS2(usWeightClass=400)
    font.setupPost()
    font.save(folder / "wind.ttf")
    (folder / "fonts.conf").write_text(
        f"<fontconfig><dir>{folder}</dir><cachedir>{folder}</cachedir></fontconfig>"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FONTCONFIG_FILE", str(folder / "fonts.conf"))
        _forget_fonts()
        yield
    _forget_fonts()


def _forget_fonts():
    glyphs._system_fonts.cache_clear()
    glyphs._printed.cache_clear()


def written(document, folder):
    write_document(document, folder / "a.pdf")
    return (folder / "a.pdf").read_bytes()


def test_the_glyph_reader_sees_notdef():
    content = Renderer().render("<p>a北").pdf.stream.getvalue()
    assert drawn_glyphs(content) == {("a", True), ("北", None)}


def test_a_character_is_kept_simplified_numbered_or_dropped():
    assert glyphs.printable(ODD) == PRINTED
    assert glyphs.printable("＜b＞\u3000\u2028x") == "<b>  x"


def test_a_gutachten_has_no_notdef_and_its_author_is_told(cli, tmp_path):
    project = farm(
        turbine("W南", x=1200),
        receivers=[receiver("IO東", x=0, area="WA", name=ODD)],
        name="Park 西 Жуковка",
        report={
            **AUTHOR,
            "number": "7-中",
            "office": "Büro 🦊",
            "texts": AUTHOR["texts"] | {"zoning": f"＜b＞ {ODD}"},
        },
    )
    (tmp_path / "p.json").write_text(project_json(project), encoding="utf-8")
    done = cli("report", tmp_path / "p.json", "-o", tmp_path / "a.pdf")
    content = (tmp_path / "a.pdf").read_bytes()
    assert unseen_letters(content) == set() and archival_faults(tmp_path / "a.pdf") == []
    assert set(NAMES + INSTALLED) <= {text for text, _ in drawn_glyphs(content)}
    text = pdf_text(content)
    assert "Bericht 7-[U+4E2D] · Revision 0" in text and "Büro [U+1F98A] · Park [U+897F] Жуковка" in text
    assert "<b> Łódź" in text and "Ersetzte Zeichen." in text
    assert read_embedded(content).project == project
    hints = done.err.splitlines()
    assert done.status == 0 and len(hints) == 4
    assert "„W南“: Keine Schrift enthält diese Zeichen. Im PDF steht [U+5357] für „南“." in hints[1]
    assert "A für „Ａ“" in hints[2] and f"„{INSTALLED}“" not in done.err and "„Ж“" not in done.err


def test_ordinary_projects_and_documents_get_no_hint(tmp_path):
    named = farm(turbine(x=900), receivers=[receiver(name=f"{NAMES} „σ“ ≤ 5 € – u\u0308\u200b")])
    assert replaced_characters(named) == replaced_characters(example("rieden")) == []
    assert "Ersetzte" not in pdf_text(written(Document("T", "Kopf", [Table([Column(NAMES)], [])]), tmp_path))


def test_stamped_rows_have_no_notdef(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "ROWS_IN_A_PART", 2)
    table = Table([Column("Name")], [[word] for word in ODD.split()], dense=True)
    content = written(Document("T", "Kopf", [table]), tmp_path)
    assert "/Overlay2" in PdfReader(tmp_path / "a.pdf").pages[0]["/Resources"]["/XObject"]
    assert unseen_letters(content) == set()
    assert {"Жуковка", "Θήβα", "[U+5317]", "xy"} <= set(pdf_text(content).split())


@pytest.mark.filterwarnings("error:Glyph")
def test_a_figure_has_no_notdef_and_is_covered_by_the_note(tmp_path):
    line = Sketch((170, 10), lambda canvas: canvas.text(1, 5, ODD))
    chart = ranking_chart([("北" * 60, 30.0, "a")], {"a": Fill("red", "red")})
    content = written(Document("T", "Kopf", [Figure(line), Figure(chart)]), tmp_path)
    assert unseen_letters(content) == set() and (INSTALLED, True) in drawn_glyphs(content)
    assert "ersetzt: [U+5317], [U+1F984] und [U+E001]." in pdf_text(content)
    assert "Teilpegel in dB(A)" in pdf_text(content)
    assert line.png().startswith(b"\x89PNG")  # For the DOCX. matplotlib warns of each glyph that it lacks.


def test_an_enclosed_page_with_notdef_becomes_a_picture():
    def stays_text(content):
        return bool(next(archivable_pages(content)).extract_text().strip())

    sound, mapped = (Renderer().render(f"<p>{text}").pdf for text in ("ab", "a北"))
    direct = PdfWriter(clone_from=sound)
    drawing = direct.pages[0].get_contents()
    drawing.set_data(re.sub(rb"\[<\w{4}>", b"[<0000>", drawing.get_data()))
    direct.pages[0].replace_contents(drawing)
    direct.write(file := io.BytesIO())
    assert stays_text(sound.stream.getvalue())
    assert not stays_text(mapped.stream.getvalue()) and not stays_text(file.getvalue())


def test_the_pruefvermerk_names_what_it_replaces(tmp_path):
    project, day = CONCLUSIONS["complies"], datetime.date(2026, 3, 2)
    names = dict.fromkeys(("authority", "file_number", "applicant", "subject", "reviewer", "opinion"), ODD)
    review = Review(**names, date=day, status="bestätigt", is_decided=True, checklist=[])
    content = written(review_note(project, check_project(project), review), tmp_path)
    assert unseen_letters(content) == set() and NOTE in pdf_text(content)


def test_the_acceptance_proof_names_what_it_replaces(tmp_path):
    project = CONCLUSIONS["complies"]
    planned = project.turbines[0]
    measured = Measurement(turbines=[planned.id], mode=planned.night_mode, octaves=[90] * 8, reference=ODD)
    proof = acceptance_proof(project, assess_acceptance(project, [measured]), None, datetime.date(2026, 3, 2))
    content = written(proof, tmp_path)
    assert unseen_letters(content) == set() and NOTE in pdf_text(content)
