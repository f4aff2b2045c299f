"""Several windPRO calculations, wind speeds and sheets make one project, and nothing of them is lost."""

import pytest

from calc.checks import check_project
from calc.project_file import dump_project, parse_project
from noiseapp.fileio.printout import read_printout
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.noiseapp.fileio.printout.support import checked, flagged, said, sample
from tests.noiseapp.fileio.printout.typeset import farm


def errors(report):
    return {(finding.code, finding.subject) for finding in report.findings if finding.severity == "error"}


@pytest.mark.parametrize(
    ("name", "claims"), [("control", 2), ("fremdbelastung", 4), ("orphan-details", 4), ("c0-windpro4", 1)]
)
def test_correct_printouts_are_read_whole(name, claims):
    report = checked(sample(name))
    assert [comparison.agrees for comparison in report.comparisons] == [True] * claims
    assert {code for code, _ in flagged(report)} == {"method-outdated", "uncertainty-unverified"}


def test_what_the_samples_hold():
    def read(name):
        return read_printout(sample(name)).project()

    assert read("c0-windpro4").settings.c0 == 2
    assert [profile.mean_height for profile in read("orphan-details").path_profiles] == [25] * 4
    assert {t.id: t.role for t in read("fremdbelastung").turbines} == {
        "N1": "planned",
        "N2": "planned",
        "B1": "existing",
    }
    loudest = read("two-wind-speeds")
    assert loudest.mode_of(loudest.turbines[0], "night").lwa == 103


@pytest.mark.parametrize("name", ["two-wind-speeds", "unreadable-receiver"])
def test_the_receiver_that_exceeds_is_not_lost(name):
    assert errors(checked(sample(name))) == {("limit-exceeded", "G")}


@pytest.mark.parametrize("garbled", [b"5.7#1.740", b"", b"570174"])
def test_a_receiver_that_cannot_be_read_is_quoted(garbled):
    report = checked(sample("unreadable-receiver").replace(b"5.701 .740", garbled))
    assert "G Forsthaus" in said(report, "printout-gap") and "46,2" in said(report, "printout-gap")


def test_an_excess_under_open_roles_is_reserved_and_no_answer_lifts_that():
    data = read_printout(sample("title-bestand")).document
    report = check_project(parse_project(data))
    assert (report.judgement.outcome, errors(report)) == ("reserved", set())
    assert ("excess-unverified", "G") in flagged(report) and "ist offen" in report.judgement.summary
    data["review"]["answers"] = {entry.key: "Geprüft." for entry in report.judgement.reservations}
    assert check_project(parse_project(data)).judgement.outcome == "reserved"


def test_the_reviewer_can_say_what_a_calculation_is():
    reading = read_printout(sample("fremdbelastung"), meanings={1: ("dismantled", "night")})
    assert {t.id: t.role for t in reading.project().turbines}["B1"] == "dismantled"
    assert [c.evidence[:16] for c in reading.calculations] == ["von der prüfende", "nach ihrem Titel"]


def part_of(project, turbines=slice(None), receivers=slice(None)):
    data = dump_project(project)
    return parse_project(
        data | {"turbines": data["turbines"][turbines], "receivers": data["receivers"][receivers]}
    )


def test_a_second_calculation_for_other_receivers():
    whole = farm(0, exceeds=True, existing=False)
    halves = [Printer(part_of(whole, receivers=own)).rows() for own in (slice(3, 6), slice(0, 3))]
    report = checked(as_text([*halves[0], *halves[1]]))
    assert len(report.comparisons) == 6 and flagged(report) == {("limit-exceeded", "IO 3")}


@pytest.mark.parametrize("titles", [("Vorbelastung", "Fremdbelastung"), ("VB Teil 1", "VB Teil 2")])
def test_the_parts_of_a_load_are_added(titles):
    whole = farm(0)
    rows = Printer(whole, "Zusatzbelastung", "additional").rows()
    for title, own in zip(titles, (slice(4, 6), slice(6, 7)), strict=True):
        rows += Printer(part_of(whole, turbines=own), title, "existing").rows()
    report = checked(as_text(rows))
    assert [c.agrees for c in report.comparisons if c.load == "existing"] == [True] * 6 and not errors(report)


def test_a_part_of_a_load_is_not_compared_with_the_whole():
    whole = farm(0)
    rows = [*Printer(whole).rows(), *Printer(whole, "Zusatzbelastung", "additional").rows()]
    report = checked(
        as_text(rows + Printer(part_of(whole, turbines=slice(6, 7)), "Fremdbelastung", "existing").rows())
    )
    assert {c.load for c in report.comparisons} == {"total", "additional"} and not errors(report)


def test_details_of_turbines_that_no_main_result_has_are_a_gap():
    whole = farm(0)
    rows = Printer(whole, "Zusatzbelastung", "additional").rows() + Printer(whole, sheets=("details",)).rows()
    report = checked(as_text(rows))
    assert "Von diesen Anlagen fehlen deshalb Lage und Höhe" in said(report, "printout-gap")
    assert "level-unverified" in {code for code, _ in flagged(report)} and not errors(report)


def test_a_footnote_letter_dashes_and_rows_that_run_together():
    text = sample("two-wind-speeds").decode().replace("12,0\t103,0", "12,0\t103,0 h")
    text = text.replace("0,49\t0,00\t0,00\t0,00\t59,73\t0,00\nSumme", "-\t-\t0,00\t0,00 Summe").replace(
        "\t", " "
    )
    report = checked(text.encode())
    assert errors(report) == {("limit-exceeded", "G")} and not said(report, "printout-contradiction")


def test_a_difference_is_an_error_only_where_the_reading_is_whole():
    data = read_printout(as_text(Printer(farm(0, existing=False)).rows())).document
    for claim in data["claims"][:2]:
        claim["level"] -= 1
    data["review"]["notes"].append({"kind": "unreadable", "subject": "IO 1", "message": "Die Höhe fehlt."})
    report = check_project(parse_project(data))
    assert errors(report) == {("level-mismatch", "IO 2")}
    assert "Bitte ergänzen oder bestätigen Sie: Die Höhe fehlt." in said(report, "level-unverified")
