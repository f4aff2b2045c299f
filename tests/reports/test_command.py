"""`noiseapp report`."""

import pytest

from calc.engine import calculate
from calc.project_file import project_json
from reports.embedded import read_embedded
from reports.gutachten import write_report
from tests.reports.cases import CONCLUSIONS, farm, plain_pdf
from tests.reports.reading import pdf_text, xlsx_sheets
from tests.support import turbine


def saved(project, folder):
    (folder / "p.json").write_text(project_json(project), encoding="utf-8")
    return folder / "p.json"


def test_one_appendix_alone_is_a_marked_draft_with_its_project(cli, tmp_path):
    project = farm(turbine(x=1200), report=None)
    done = cli("report", saved(project, tmp_path), "-o", tmp_path / "A.PDF", "--part", "details")
    text = pdf_text(tmp_path / "A.PDF")
    assert done.status == 0 and "ENTWURF" in done.err and "ENTWURF" in text
    assert text.startswith("Anhang 2 Detaillierte Ergebnisse") and "Hauptergebnis" not in text
    assert read_embedded((tmp_path / "A.PDF").read_bytes()).project == project


def test_all_appendices_come_without_the_body(cli, tmp_path):
    done = cli(
        "report", saved(CONCLUSIONS["complies"], tmp_path), "-o", tmp_path / "a.xlsx", "--part", "appendix"
    )
    titles = list(xlsx_sheets(tmp_path / "a.xlsx"))[1:]
    assert (done.status, done.err) == (0, "")
    assert {title[:2] for title in titles} == {"A1", "A2", "A3"}
    assert {"A2.1 Zusatzbelastung, Nacht", "A2.2 Vorbelastung, Nacht", "A2.3 Gesamtbelastung, Nacht"} <= set(
        titles
    )


@pytest.mark.parametrize(
    ("project", "output", "part", "cause"),
    [
        (CONCLUSIONS["complies"], "a.odt", "all", ".pdf, .docx oder .xlsx"),
        (CONCLUSIONS["complies"], "a.pdf", "anhang", "Möglich sind: all, appendix"),
        (CONCLUSIONS["complies"], "a.pdf", "photos", "keinen Inhalt für den Anhang „Fotodokumentation“"),
        (CONCLUSIONS["complies"], "fehlt/a.pdf", "all", "Den Ordner gibt es nicht"),
        (farm(turbine(role="dismantled", x=900)), "a.pdf", "all", "weder eine geplante"),
        (farm(), "a.pdf", "all", "keine Windenergieanlage"),
        (
            farm(turbine(x=900), attachments=[{"id": "D1", "kind": "data_sheet", "file": "d.pdf"}]),
            "a.pdf",
            "all",
            "„d.pdf“ ist verschlüsselt",
        ),
    ],
)
def test_bad_input_leaves_no_file(project, output, part, cause, cli, tmp_path):
    (tmp_path / "d.pdf").write_bytes(plain_pdf(password="geheim"))
    done = cli("report", saved(project, tmp_path), "-o", tmp_path / output, "--part", part)
    assert done.status == 2 and "p.json" in done.err and cause in done.err
    assert {file.name for file in tmp_path.iterdir()} == {"p.json", "d.pdf"}


def test_a_result_of_other_input_or_without_paths_is_refused(tmp_path):
    project = CONCLUSIONS["complies"]
    for result in (calculate(CONCLUSIONS["exceeds"]), calculate(project, paths=False)):
        with pytest.raises(ValueError, match="result"):
            write_report(project, result, tmp_path / "a.pdf")


def test_a_report_never_replaces_an_attachment(cli, tmp_path):
    sheet = tmp_path / "blatt.pdf"
    sheet.write_bytes(b"%PDF")
    project = farm(turbine(x=1200), attachments=[{"id": "D", "kind": "data_sheet", "file": sheet.name}])
    done = cli("report", saved(project, tmp_path), "-o", sheet)
    assert done.status == 2 and "Eingabe des Projekts" in done.err
    assert sheet.read_bytes() == b"%PDF"
