"""A real printout, with its recognition errors."""

import json

import pytest

from calc.checks import check_project
from noiseapp.fileio.printout import read_printout
from tests.noiseapp.fileio.printout.decibel import as_pdf
from tests.support import example, shared_file

SAMPLE = "samples/printout-windpro-3.2.txt"


@pytest.fixture(scope="module")
def text():
    return shared_file(SAMPLE).read_text(encoding="utf-8")


def with_bars(text):
    return "\n".join(
        f"| {line.replace(chr(9), ' | ')} |" if "\t" in line else line for line in text.splitlines()
    )


FORMS = {
    "tabs": lambda text: text.encode(),
    "spaces": lambda text: text.replace("\t", " ").encode(),
    "bars": lambda text: with_bars(text).encode(),
    "html": lambda text: (
        "\n".join(f"<td>{line}</td>" for line in text.splitlines()).replace("\t", "</td><td>").encode()
    ),
    "wrapped": lambda text: (
        text.replace("\t90,5\t67,5", "\n90,5\t67,5").replace("\t(95%)", "\n(95%)").encode()
    ),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252", "replace"),
    "utf-16": lambda text: text.encode("utf-16"),
    "pdf": lambda text: as_pdf([line.split("\t") for line in text.splitlines()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_recomputes_to_its_own_levels(text, form):
    project, original = read_printout(FORMS[form](text)).project(), example("stralendorf")
    report = check_project(project)
    assert len(report.comparisons) == 18
    assert max(abs(comparison.difference) for comparison in report.comparisons) < 0.06
    assert [(f.code, f.subject) for f in report.findings if f.severity != "info"] == [
        ("printout-contradiction", "W2")
    ]
    assert project.crs == "EPSG:25833"
    assert [(t.id, t.x, t.y, t.ground, t.hub_height) for t in project.turbines] == [
        (t.id, t.x, t.y, t.ground, t.hub_height) for t in original.turbines
    ]
    assert [(r.id, r.x, r.y, r.area) for r in project.receivers] == [
        (r.id, r.x, r.y, r.area) for r in original.receivers
    ]
    assert project.mode_of(project.turbines[1], "night").octaves == (
        90.1,
        95.8,
        98.6,
        100.5,
        100.3,
        97.7,
        88.5,
        65.3,
    )


def test_the_contradiction_reaches_the_terminal_and_the_check(cli, tmp_path):
    imported = cli("import", shared_file(SAMPLE), "--as", "printout")
    assert imported.status == 0
    assert "WEA 2" in imported.err and "108,1" in imported.err and "106,1" in imported.err
    (tmp_path / "p.json").write_text(imported.out, encoding="utf-8")
    checked = cli("check", tmp_path / "p.json", "--json")
    assert checked.status == 0
    assert "108,1" in json.loads(checked.out)["findings"][0]["message"]


def without(text, first, until=None):
    return text[: text.index(f"DECIBEL - {first}")] + (
        text[text.index(f"DECIBEL - {until}") :] if until else ""
    )


def test_without_the_details_the_assumptions_settle_the_contradiction(text):
    report = check_project(read_printout(without(text, "Detail", "Annahmen").encode()).project())
    assert [(f.code, f.subject) for f in report.findings if f.severity != "info"] == [
        ("printout-contradiction", "W2")
    ]


def test_the_main_result_alone_still_shows_the_contradiction_and_blames_its_gaps(text):
    findings = check_project(read_printout(without(text, "Detail").encode()).project()).findings
    assert [f.subject for f in findings if f.code == "printout-contradiction"] == ["W2"]
    assert "mit Lücken gelesen" in findings[0].message


def test_a_tone_without_a_surcharge_is_reported(text):
    reading = read_printout(text.replace("105,6\tNein", "105,6\tJa", 1).encode())
    (finding,) = (f for f in check_project(reading.project()).findings if "Einzelton" in f.message)
    assert (finding.code, finding.subject) == ("printout-contradiction", "W1")
