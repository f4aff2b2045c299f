"""The figures of the three examples, read back out of every format."""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pdfplumber
import pytest
from pypdf import PdfReader

from calc.assessment.judgement import judge
from calc.basics.german import number
from calc.basics.levels import round_half_up
from calc.engine import calculate
from calc.project import Project
from calc.result import Result
from reports.embedded import read_embedded
from tests.reports.archival import archival_faults
from tests.reports.cases import write_every_format
from tests.reports.reading import docx_lines, pdf_pages, xlsx_sheets
from tests.support import example

ROW_ROUNDING = 0.05 + 8 * 0.005
"""LWA has one decimal, and the other terms two."""


@dataclass
class Written:
    name: str
    project: Project
    result: Result
    pdf: Path
    docx: Path
    xlsx: Path

    @cached_property
    def pages(self):
        return pdf_pages(self.pdf)

    @cached_property
    def lines(self):
        return {"pdf": [line for page in self.pages for line in page], "docx": docx_lines(self.docx)}

    @cached_property
    def text(self):
        return " ".join(filter(None, self.lines["pdf"]))


@pytest.fixture(scope="module", params=["stralendorf", "gebhardshain", "rieden"])
def report(request, tmp_path_factory):
    project, folder = example(request.param), tmp_path_factory.mktemp(request.param)
    result = calculate(project)
    return Written(request.param, project, result, **write_every_format(project, result, folder))


@pytest.fixture(params=["pdf", "docx"])
def lines(request, report):
    return report.lines[request.param]


def numbers_in(line):
    return [float(word.replace(",", ".")) for word in line.split() if re.fullmatch(r"-?\d+(,\d+)?", word)]


def test_the_summary_has_each_receivers_figures(report, lines):
    rulings = {name: own["night"] for name, own in judge(report.project, report.result).rulings.items()}
    decimals = max(ruling.decimals for ruling in rulings.values())
    for receiver, outcome in zip(report.project.receivers, report.result.receivers, strict=True):
        night = outcome.periods["night"]
        level, margin = (
            number(night.total + night.uncertainty, decimals),
            number(rulings[receiver.id].margin, 2),
        )
        row = f"{receiver.id} {receiver.name} {night.limit:.0f} {level} {night.rated} {margin} "
        assert any(line.startswith(row) for line in lines), row


def test_each_load_is_printed_for_each_period(report, lines):
    loads = ["additional", "existing", "total"] if report.name == "gebhardshain" else ["additional"]
    for (receiver, outcome), load in itertools.product(
        zip(report.project.receivers, report.result.receivers, strict=True), loads
    ):
        figures = " ".join(
            f"{period.limit:.0f} {number(period.load(load))}" for period in outcome.periods.values()
        )
        assert f"{receiver.id} {receiver.name} {figures}" in lines


def test_every_night_path_has_a_row_that_adds_up(report, lines):
    rows = {}
    for line in lines:
        rows.setdefault(line.partition(" ")[0], []).append(numbers_in(line))
    paths = [
        path for receiver in report.result.receivers for path in receiver.paths if path.period == "night"
    ]
    for path in paths:
        level, a_div = round_half_up(path.level, 2), round_half_up(path.a_div, 2)
        row = next(row for row in rows[path.source] if level in row and a_div in row and len(row) >= 11)
        if report.name == "rieden":
            lw, dc, *losses, reflections, printed = row[-10:]
            assert lw + dc - sum(losses) + reflections == pytest.approx(printed, abs=10 * 0.005)
        else:
            c_met = row[-1] if report.name == "gebhardshain" else 0
            printed, lwa, dc, *losses, a = row[-10:-1] if report.name == "gebhardshain" else row[-9:]
            assert sum(losses) == pytest.approx(a, abs=6 * 0.005)
            assert lwa + dc - a - c_met == pytest.approx(printed, abs=ROW_ROUNDING)
        assert printed == level
    assert len(paths) == {"stralendorf": 342, "gebhardshain": 70, "rieden": 160}[report.name]


def test_the_workbook_has_the_levels_as_numbers(report):
    sheets = xlsx_sheets(report.xlsx)
    loads = next(
        rows
        for title, rows in sheets.items()
        if re.match(r"Tabelle \d+: .*Gesamtbelastung\)?$", title) and "Beurteilung" not in title
    )
    printed = {row[0]: row[-1] for row in loads[3:]}
    assert printed == {r.id: round_half_up(r.periods["night"].total, 1) for r in report.result.receivers}
    if report.name == "stralendorf":
        assert printed["IO1"] == 40.4
    texts = (cell for rows in sheets.values() for row in rows for cell in row if isinstance(cell, str))
    assert not [
        text for text in texts if re.fullmatch(r"-?\d+,\d+", text) and not text.startswith(("0,99", "1,00"))
    ]


def test_the_method_chapter_names_only_what_was_used(report):
    # A reservation names the method that should have been used.
    text = report.text.replace("(Nr. 2) das Interimsverfahren", "")
    phrases = {
        "Interimsverfahren": {"stralendorf"},
        "Alternatives Verfahren": {"gebhardshain", "rieden"},
        "Windenergieanlage": {"stralendorf", "gebhardshain"},
        "Abschirmmaß": {"rieden"},
        "Parkplatzlärmstudie": {"rieden"},
        "fortgepflanzt": {"gebhardshain"},
        "Nr. 3.2.1 Abs. 3": {"gebhardshain"},
        "Referenzspektrum": set(),
        "Repowering": set(),
        "windPRO": set(),
    }
    assert {phrase for phrase in phrases if phrase in text} == {
        p for p, names in phrases.items() if report.name in names
    }


def test_every_commercial_source_is_listed_in_the_appendix(report):
    appendix = report.text.partition("Lage und Größe")[2]
    assert [s.id for s in report.project.sources if f"{s.id} {s.name}" not in appendix] == []


def test_the_text_is_german(lines):
    text = " ".join(lines)
    without_clauses = re.sub(
        r"(Nr\.|Abschnitt|noiseapp|Fassung) [A\d][-\d.]*|(^|\n)A?\d+(\.\d+)+ ", "", "\n".join(lines)
    )
    assert re.findall(r"\d\.\d", without_clauses) == []
    assert (
        re.findall(r"\b(?:None|nan|inf|True|False|night|weekday|sunday|planned|existing|total)\b", text) == []
    )


def test_pages_are_numbered_and_the_contents_find_them(report):
    pages = report.pages
    for index, page in enumerate(pages[1:], start=2):
        assert f"Seite {index} von {len(pages)}" in " ".join(page)
    with pdfplumber.open(report.pdf, pages=[3, 4]) as pdf:
        listed = [line for page in pdf.pages for line in page.extract_text().splitlines()]
    pattern = r"((?:Anhang|Tabelle|Abbildung)? ?A?[\d.]+) ([^\W\d]\w+).* (\d+)"
    entries = [entry for line in listed if (entry := re.fullmatch(pattern, line))]
    assert len(entries) > 40
    for entry in entries:
        assert any(
            re.match(rf"{entry[1]}:? {re.escape(entry[2])}", line) for line in pages[int(entry[3]) - 1]
        ), entry[0]
    reader = PdfReader(report.pdf)
    bookmarks = {
        item.title: reader.get_destination_page_number(item)
        for item in reader.outline
        if not isinstance(item, list)
    }
    assert "Anhang 1 Hauptergebnis" in pages[bookmarks["Anhang 1 Hauptergebnis"]]


def test_each_appendix_sheet_names_its_input(report):
    pages = [" ".join(page) for page in report.pages]
    first = next(index for index, page in enumerate(pages) if "Anhang 1 · Hauptergebnis" in page)
    for page in pages[first:]:
        assert f"noiseapp {report.result.program_version} · Prüfsumme {report.result.checksum}" in page
        assert f"Projekt: {report.project.name} · Berechnung: " in page


def test_the_pdf_is_archival_and_restores_the_project(report):
    assert archival_faults(report.pdf) == []
    restored = read_embedded(report.pdf.read_bytes())
    assert restored.project == report.project
    assert restored.result == calculate(restored.project)
