"""Scanned reports, with and without Tesseract."""

import io
from dataclasses import replace

import pypdf
import pytest

from calc.basics.errors import InputError
from calc.checks import check_project
from noiseapp.fileio.printout import read_printout, reading, scans
from noiseapp.fileio.printout.pages import report_lines
from tests.noiseapp.fileio.printout.decibel import Printer, as_pdf, as_text
from tests.noiseapp.fileio.printout.support import checked, flagged, said
from tests.noiseapp.fileio.printout.typeset import farm, scanned, scanned_printout


@pytest.fixture(scope="module")
def site():
    return farm(0, existing=False)


def test_a_crooked_scan_on_its_side_is_read_and_marked(site):
    read = read_printout(scanned_printout(site, turn=90))
    project = read.project()
    report = check_project(project)
    assert [(t.x, t.y, t.hub_height) for t in project.turbines] == [
        (t.x, t.y, t.hub_height) for t in site.turbines
    ]
    assert [c.agrees for c in report.comparisons] == [True] * 6 and not report.count("error")
    assert "stammen aus einer Texterkennung" in said(report, "printout-assumption")
    spot = read.spots[read.sources[f"turbines/{project.turbines[0].id}"][0][0]]
    left, top, right, bottom = spot["box"]
    assert spot["recognised"] and right - left < 0.05 < 0.3 < bottom - top


def test_without_tesseract_a_scan_says_so(site, monkeypatch, tmp_path):
    text = as_pdf(Printer(site).rows())
    scan = scanned(as_pdf([["Anhang"]]))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert scans.tesseract() is None
    with pytest.raises(InputError, match="Tesseract ist auf diesem Rechner nicht installiert"):
        read_printout(scan)
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(text))
    writer.append(io.BytesIO(scan))
    writer.write(both := io.BytesIO())
    report = checked(both.getvalue())
    assert f"nicht gelesen: {len(writer.pages)}. Die Texterkennung Tesseract" in said(report, "printout-gap")
    assert report.judgement.outcome == "reserved"


@pytest.fixture
def as_if_recognised(monkeypatch):
    """Tesseract does not misread a chosen digit on request."""

    def lines(*arguments):
        return [replace(line, recognised=True, page=1) for line in report_lines(*arguments)]

    monkeypatch.setattr(reading, "report_lines", lines)


@pytest.mark.parametrize("column", ["Ost", "Nord", "Von WEA", "LWA"])
def test_the_printouts_arithmetic_puts_a_misread_digit_right(site, as_if_recognised, column):
    rows = Printer(site).rows()
    head = next(n for n, row in enumerate(rows) if column in row)
    at = rows[head].index(column)
    right = rows[head + 1][at]
    rows[head + 1][at] = right[:-3] + ("8" if right[-3] != "8" else "3") + right[-2:]
    report = checked(as_text(rows))
    assert flagged(report) == set() and all(c.agrees for c in report.comparisons)
    assert rows[head + 1][at] in said(report, "printout-assumption")


def test_a_recognised_level_that_nothing_confirms_is_no_error(site, as_if_recognised):
    rows = Printer(site, sheets=("main", "assumptions")).rows()
    head = next(n for n, row in enumerate(rows) if "Von WEA" in row)
    rows[head + 1][rows[head].index("Von WEA")] = "31,1"
    assert flagged(checked(as_text(rows))) == {("level-unverified", "IO 1")}
