"""The lists of IMMI, CadnaA and SoundPLAN are audited, since they cannot be recomputed."""

import json
import re

import pytest

from noiseapp.fileio.printout import read_printout
from tests.noiseapp.fileio.printout.decibel import as_pdf, as_text
from tests.noiseapp.fileio.printout.listed import RECEIVERS, Workshop
from tests.noiseapp.fileio.printout.support import checked, flagged, said
from tests.support import shared_file

PROGRAMS = ["soundplan", "soundplan_in_columns", "cadnaa", "immi"]
UNCHECKED = ("propagation-unchecked", "settings")
QUIET = -4


def codes(report):
    return {code for code, _ in flagged(report)} - {"propagation-unchecked", "list-screening"}


@pytest.mark.parametrize("separator", ["\t", " ", "|"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_a_sound_list_has_only_the_reservation_on_its_propagation(program, separator):
    workshop = Workshop(QUIET)
    content = as_text(workshop.report(program), separator)
    report, listing = checked(content), read_printout(content).project().review.listing
    assert codes(report) == set() and report.judgement.outcome == "reserved"
    assert "nicht nachgerechnet" in said(report, "propagation-unchecked")
    for receiver, given in zip(listing.receivers, RECEIVERS, strict=True):
        levels = {level.period: level for level in receiver.levels}
        assert [(len(levels[p].paths), levels[p].limit) for p in ("weekday", "night")] == [
            (3, given[3]),
            (2, given[4]),
        ]
        assert levels["night"].repeated == pytest.approx(workshop.level(given, "night"), abs=0.051)


def test_a_list_in_a_pdf_that_leaves_out_the_solid_angle():
    report = checked(as_pdf(Workshop(QUIET).report("soundplan", solid_angle=False)))
    assert codes(report) == set() and "jeder der 10 Zeilen" in said(report, "propagation-unchecked")


@pytest.mark.parametrize("program", PROGRAMS)
def test_an_excess_is_an_objection(program):
    report = checked(as_text(Workshop(louder=6).report(program), " "))
    assert report.judgement.outcome == "objection" and report.count("error") >= 1
    assert "(Nacht)" in said(report, "limit-exceeded")


@pytest.mark.parametrize("program", ["soundplan", "immi"])
def test_a_sum_that_is_understated_twice_is_an_error(program):
    report = checked(as_text(Workshop(QUIET, stated_less={"IO 2": 4}).report(program)))
    assert {(f.code, f.subject[:4]) for f in report.findings if f.severity == "error"} == {
        ("list-sum", "IO 2")
    }


@pytest.mark.parametrize("program", PROGRAMS)
def test_rest_periods_are_due_in_a_residential_area_only(program):
    report = checked(as_text(Workshop(QUIET, rest=0).report(program)))
    assert [f.subject[:4] for f in report.findings if f.code == "rest-periods-missing"] == ["IO 1"]


@pytest.mark.parametrize(
    ("printed", "misprinted", "code", "words"),
    [
        ("\t-9,4\t", "\t-6,4\t", "list-arithmetic", "Kühler Dach"),
        ("\t-9,4\t", "\t-29,4\t", "list-term-range", "Abar = 29,4"),
        ("\t98,53\t", "\t68,53\t", "list-term-range", "Adiv = 50,9 statt 47,7"),
        ("\t-3,0\t", "\t-9,0\t", "list-times", "lauteste volle Stunde"),
        ("RW,N 40", "RW,N 45", "limit-override", "45 dB(A)"),
    ],
)
def test_each_term_is_audited(printed, misprinted, code, words):
    text = as_text(Workshop(QUIET).report("soundplan")).decode()
    assert printed in text
    report = checked(text.replace(printed, misprinted, 1).encode())
    assert code in codes(report) and words in said(report, code) and not report.count("error")


def test_an_excess_in_one_place_only_may_be_misread():
    text = as_text(Workshop(QUIET).report("soundplan")).decode()
    report = checked(re.sub(r"LrN 3", "LrN 5", text, count=1).encode())
    assert "list-excess" in codes(report) and (report.judgement.outcome, report.count("error")) == (
        "reserved",
        0,
    )


def test_the_level_without_screening_and_the_operating_times():
    report = checked(as_text(Workshop(louder=3).report("soundplan")))
    assert "Die Einhaltung hängt an Gebäuden" in said(report, "list-screening")
    assert "Verladung Tor 2 (Werktag) 121 min" in said(report, "list-times")
    assert "Nachts nicht in Betrieb sind: Verladung Tor 2" in said(report, "list-times")


@pytest.fixture(scope="module")
def rieden():
    return shared_file("samples/printout-immi.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("separator", ["\t", " "])
def test_the_real_immi_lists_have_their_two_faults_and_no_other(rieden, separator):
    report = checked(rieden.replace("\t", separator).encode())
    assert flagged(report) == {
        UNCHECKED,
        ("per-unit-looks-total", "LIQi001"),
        ("rest-periods-missing", "IO5"),
    }
    assert "17,4 dB zu laut" in said(report, "per-unit-looks-total")
    assert "35,3 statt 33,4" in said(report, "rest-periods-missing")


@pytest.mark.parametrize(
    ("printed", "misprinted", "subject"),
    [("80,00\t25,00\t-\t75,00", "80,00\t20,00\t-\t75,00", "FLQi004"), ("B\t56,00", "B\t96,00", "PRKL005")],
)
def test_a_sound_power_must_follow_from_its_inputs(rieden, printed, misprinted, subject):
    assert ("list-emission", subject) in flagged(checked(rieden.replace(printed, misprinted, 1).encode()))


def test_lists_go_through_the_commands(cli, tmp_path):
    (tmp_path / "a.txt").write_bytes(as_text(Workshop(louder=6).report("cadnaa")))
    (tmp_path / "p.json").write_text(
        cli("import", tmp_path / "a.txt", "--as", "printout").out, encoding="utf-8"
    )
    done = cli("check", tmp_path / "p.json", "--json")
    assert (done.status, json.loads(done.out)["outcome"]) == (1, "objection")
