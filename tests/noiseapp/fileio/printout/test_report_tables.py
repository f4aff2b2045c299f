"""Reports without a printout, and the tables of those that have one."""

import pytest

from calc.checks import check_project
from noiseapp.fileio.printout import read_printout
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.noiseapp.fileio.printout.support import checked, flagged, said, sample
from tests.noiseapp.fileio.printout.typeset import Report, extracted, farm
from tests.support import example, shared_file


def assert_read_whole(content, original):
    read = read_printout(content).project()
    report = check_project(read)
    assert flagged(report) == set() and report.judgement.outcome == "no_objection"

    def site(project):
        turbines = [
            (
                t.id,
                t.x,
                t.y,
                t.ground,
                t.hub_height,
                t.role,
                *(project.mode_of(t, p).lwa for p in ("weekday", "night")),
            )
            for t in project.turbines
        ]
        return turbines, [(r.id, r.x, r.y, r.ground, r.height) for r in project.receivers], project.crs

    assert site(read) == site(original)
    assert {claim.receiver for claim in read.claims} == {receiver.id for receiver in original.receivers}
    return read


@pytest.mark.parametrize("rough", [False, True], ids=["tabs", "rough"])
@pytest.mark.parametrize("seed", range(12))
def test_a_sound_report_of_any_office_comes_through_clean(seed, rough):
    original = farm(seed, existing=seed % 4 != 3, sigma_p=0.1 if seed % 5 == 4 else 1.2)
    assert_read_whole(Report(original, seed).text(rough), original)


@pytest.mark.parametrize("seed", [4, 9])
def test_a_pdf_and_the_text_that_is_copied_from_it(seed):
    original = farm(seed)
    pdf = Report(original, seed).pdf()
    assert_read_whole(extracted(pdf), original)
    read = assert_read_whole(pdf, original)
    assert (read.name, read.report.office, read.report.number, str(read.report.date)) == (
        "Windpark Altdorf",
        "Akustik Muster GmbH",
        "SP-24-117",
        "2024-06-14",
    )


@pytest.mark.parametrize(("name", "claims"), [("aligned", 18), ("copied", 18), ("rough", 54)])
def test_merged_headings_subheadings_and_modes_in_a_table_of_their_own(name, claims):
    report = checked(sample(f"tables-{name}"))
    assert (len(report.comparisons), flagged(report), len(report.result.sources)) == (claims, set(), 7)


@pytest.mark.parametrize("seed", range(4))
def test_a_wrong_level_and_an_excess_are_the_planners_errors(seed):
    wrong = checked(Report(farm(seed), seed, off={"IO 4": -1.5}).text(rough=True))
    assert {(f.code, f.subject) for f in wrong.findings if f.severity == "error"} == {
        ("level-mismatch", "IO 4")
    }
    loud = checked(Report(farm(seed, exceeds=True), seed).text(rough=True))
    assert ("limit-exceeded", "IO 3") in flagged(loud) and loud.judgement.outcome == "objection"


def test_the_figures_decide_the_coordinate_system():
    content = Report(farm(6), 6, system="UTM ETRS89 Zone 32").text(rough=True)
    report = checked(content)
    assert read_printout(content).project().crs == "EPSG:31467"
    assert flagged(report) == {("printout-contradiction", "settings")}
    assert "nicht zum genannten System" in said(report, "printout-contradiction")


def test_a_table_that_is_not_understood_is_quoted_with_its_page():
    unknown = b"\fTabelle 9: Vorbelastung durch Gewerbe\nBiogasanlage Hof Brink siehe Bescheid\n"
    report = checked(Report(farm(0), 0).text() + unknown)
    assert "Seite 2, Zeile 1: „Tabelle 9: Vorbelastung durch Gewerbe“" in said(report, "printout-gap")
    assert report.judgement.outcome == "reserved"


def test_a_draft_is_flagged():
    report = checked(b"VORABZUG\n" + Report(farm(0), 0).text())
    assert flagged(report) == {("report-draft", "settings")} and report.judgement.outcome == "no_objection"


def test_the_tables_give_a_printout_its_roles_day_modes_and_sigmas():
    original = farm(0, sigma_p=0.1)
    printout = as_text(Printer(original).rows()).replace(b"UTM", b"Existierende WEA\nUTM")
    assert checked(printout).judgement.outcome == "reserved"
    read = read_printout(Report(original, 0).text(rough=True) + b"\n" + printout).project()
    assert [t.role for t in read.turbines] == [t.role for t in original.turbines]
    assert [read.mode_of(t, "weekday").lwa for t in read.turbines[:4]] == [107.0] * 4
    assert read.mode_of(read.turbines[1], "night").sigma_p == 0.1 and not read.review.day_unread
    assert "Bestand" not in said(check_project(read), "printout-gap")


@pytest.fixture(scope="module")
def tables():
    return shared_file("samples/tables-stralendorf.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("separator", ["\t", " "])
def test_the_real_tables_lack_the_receivers_eastings_and_say_so(tables, separator):
    read = read_printout(tables.replace("\t", separator).encode()).project()
    report, original = check_project(read), example("stralendorf")
    assert [
        (t.x, t.y, t.role, read.mode_of(t, "night").octaves, read.mode_of(t, "weekday").lwa)
        for t in read.turbines
    ] == [(t.x, t.y, t.role, original.mode_of(t, "night").octaves, 106.0) for t in original.turbines]
    assert [r.id for r in read.review.listing.receivers] == [r.id for r in original.receivers]
    assert "fehlt der Ostwert" in said(report, "printout-gap")
    assert (report.judgement.outcome, report.count("error"), report.count("warning")) == ("reserved", 0, 2)


@pytest.mark.parametrize("separator", ["\t", " "])
def test_with_their_eastings_they_recompute(tables, separator):
    for receiver in example("stralendorf").receivers:
        tables = tables.replace(f"\t{receiver.y:.0f}\t", f"\t{receiver.x:.0f}\t{receiver.y:.0f}\t", 1)
    report = checked(tables.replace("\t", separator).encode())
    assert (len(report.comparisons), flagged(report), report.judgement.outcome) == (54, set(), "no_objection")


def test_the_real_tables_contradict_their_printout_once(tables):
    report = checked(tables.encode() + shared_file("samples/printout-windpro-3.2.txt").read_bytes())
    assert flagged(report) == {("printout-contradiction", "W2"), ("printout-contradiction", "W4")}
    assert "in der Tabelle 43 m, im Ausdruck 44,3 m" in said(report, "printout-contradiction")
    assert len(report.comparisons) == 54
