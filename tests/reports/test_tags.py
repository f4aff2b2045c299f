"""What a screen reader finds in our PDFs, read back with PDFMiner, and what veraPDF says."""

from collections import defaultdict
from types import SimpleNamespace

import pdfplumber
import pytest
from pypdf import PdfReader

from calc.engine import calculate
from reports import document as model
from reports.gutachten import write_report
from reports.gutachten.appendices.attached import photos
from reports.output import write_document
from reports.pdf import writer
from tests.reports import verapdf
from tests.reports.cases import farm, picture, vector_pdf
from tests.reports.test_review_note import note_text
from tests.support import missing, receiver, turbine

COLUMNS = [
    model.Column("Ort"),
    model.Column("Pegel", "dB(A)", 1, "Nacht"),
    model.Column("Urteil", group="Nacht"),
]
ROWS = [[f"IO {n}", 30 + n / 10, "" if n % 4 else "zu laut"] for n in range(70)]
ROWS[7], ROWS[8] = ["", "", ""], ["IO 8", 30.8, "lang " * 40]
ROWS[25], ROWS[26] = [" ", "", ""], ["Süd-Öst fi", -0.5, "„§ 5“"]


class Element:
    def __init__(self, entry, texts, pages):
        self.role, self.alt, self.attributes = entry["/S"][1:], entry.get("/Alt"), entry.get("/A", {})
        self.kids, pieces = [], []
        for kid in (kid.get_object() for kid in entry["/K"]):
            if isinstance(kid, int):
                pieces.append(texts.pop((pages[entry.raw_get("/Pg").idnum], kid), ""))
            elif "/MCID" in kid:
                pieces.append(texts.pop((pages[kid.raw_get("/Pg").idnum], kid["/MCID"]), ""))
            elif "/S" in kid:
                self.kids.append(Element(kid, texts, pages))
                pieces.append(self.kids[-1].text)
        self.text = " ".join(" ".join(pieces).split())

    def all(self, *roles):
        return [found for kid in self.kids for found in [kid] * (kid.role in roles) + kid.all(*roles)]


def read(path):
    """The tree. Every character on the pages must be in it or be an artifact."""
    texts, reader = defaultdict(str), PdfReader(path, strict=True)
    with pdfplumber.open(path) as pdf:
        for index, page in enumerate(pdf.pages):
            for char in page.chars:
                if char["tag"] != "Artifact":
                    texts[index, char["mcid"]] += char["text"]
    pages = {page.indirect_reference.idnum: index for index, page in enumerate(reader.pages)}
    root = Element(reader.root_object["/StructTreeRoot"]["/K"][0].get_object(), texts, pages)
    assert (
        texts == {} and reader.root_object["/Lang"] == "de-DE" and reader.root_object["/MarkInfo"]["/Marked"]
    )
    return root


@pytest.fixture(scope="module")
def every_block(tmp_path_factory):
    """In parts and with stamped rows, as a very long document is."""
    photo = model.Picture(picture(), (400, 300))
    blocks = [
        model.Contents(),
        model.Heading("Erstes Kapitel"),
        model.Bullets(["eins", "zwei"], numbered=True),
        model.Facts([("Büro", "Schall & Rauch")]),
        model.Table(COLUMNS, ROWS, "Pegel", dense=True),
        model.Heading("Bilder", 2),
        model.Photo(photo, 'Blick "nach" <Süden>'),
        model.Photo(photo),
        model.Photo(photo, "IMG_1.jpg", alternative_text="Foto"),
        model.Signatures([("Bearbeitung", "Leitung")]),
        model.Heading("Listen", appendix=1, new_page=True),
        *(model.Table(COLUMNS, ROWS[10:20], title=f"Liste {n}", dense=True) for n in "AB"),
        model.Enclosure(vector_pdf("Datenblatt"), 1, "Typ X"),
    ]
    title_page = model.TitlePage("Gutachten", office="Büro", logo=photo)
    path = tmp_path_factory.mktemp("tags") / "blocks.pdf"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "ROWS_IN_A_PART", 30)
        write_document(model.Document("Titel", "Kopf", blocks, title_page=title_page), path)
    return path


@pytest.fixture(scope="module")
def tree(every_block):
    return read(every_block)


def test_headings_contents_and_lists(tree):
    headings = [(entry.role, entry.text) for entry in tree.all("H1", "H2")]
    assert headings == [("H1", "1 Erstes Kapitel"), ("H2", "1.1 Bilder"), ("H1", "Anhang 1 Listen")]
    assert [link.text.rpartition(" ")[0] for link in tree.all("TOC")[0].all("Link")] == [
        t for _, t in headings
    ]
    assert [[part.text for part in item.kids] for item in tree.all("LI")] == [["1.", "eins"], ["2.", "zwei"]]
    assert "Kopf" not in tree.text and "Seite" not in tree.text


def test_a_table_over_several_pages_is_one_table_with_every_cell_in_its_column(tree):
    facts, table = tree.all("Table")
    assert [(cell.role, cell.text) for cell in facts.all("TH", "TD")] == [
        ("TH", "Büro"),
        ("TD", "Schall & Rauch"),
    ]
    head, body = table.kids
    assert [[cell.text for cell in row.kids] for row in head.kids] == [
        ["", "Nacht"],
        ["Ort", "Pegel", "Urteil"],
        ["", "dB(A)", ""],
    ]
    assert {(cell.role, cell.attributes["/Scope"]) for cell in head.all("TH", "TD")} == {("TH", "/Column")}
    assert head.kids[0].kids[1].attributes["/ColSpan"] == 2
    shown = [[column.shown(cell).strip() for column, cell in zip(COLUMNS, row, strict=True)] for row in ROWS]
    assert [[cell.text for cell in row.kids] for row in body.kids] == shown
    assert {tuple(cell.role for cell in row.kids) for row in body.kids} == {("TH", "TD", "TD")}


def test_listings_are_read_in_their_order(tree):
    assert tree.text.index("Liste A") < tree.text.rindex("IO 19 31,9", 0, tree.text.index("Liste B"))
    assert tree.text.count("IO 19 31,9") == 3


def test_every_picture_has_an_alternative_text(tree):
    assert [figure.alt for figure in tree.all("Figure")] == [
        "Logo des Büros",
        'Blick "nach" <Süden>',
        "Abbildung zu „Bilder“",
        "Foto",
        "Wiedergabe eines fremden Dokuments: Typ X, Blatt 1 von 1",
    ]


def test_a_files_name_is_no_alternative_text(tmp_path):
    (tmp_path / "IMG_1.png").write_bytes(picture())
    project = farm(attachments=[{"id": "F", "kind": "photo", "file": "IMG_1.png"}])
    [photo] = photos(SimpleNamespace(project=project, base_dir=tmp_path))
    assert photo.alternative_text == "Foto der Fotodokumentation, ohne Beschreibung"


def test_verapdf_finds_only_that_pdf_ua_is_not_claimed(every_block, tmp_path):
    if not verapdf.is_installed():
        missing("veraPDF needs a JDK and Debian's libjaxb-java")
    project, report, note = (
        farm(turbine(), receivers=[receiver()]),
        tmp_path / "gutachten.pdf",
        tmp_path / "vermerk.pdf",
    )
    write_report(project, calculate(project), report)
    note_text(project, note, is_decided=True)
    broken = verapdf.broken_rules(every_block, report, note)
    assert [set(rules) for rules in broken.values()] == [{verapdf.NO_CLAIM_OF_PDF_UA}] * 3, broken
