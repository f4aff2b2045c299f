import datetime

import pytest

from calc.checks import check_project
from calc.project_file import parse_project
from noiseapp.fileio.printout import read_printout
from reports.output import write_document
from reports.review_note import ChecklistLine, Review, review_note
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.noiseapp.fileio.printout.typeset import farm
from tests.reports.reading import docx_text, pdf_text
from tests.support import example, project_data, receiver, turbine

READERS = {"pdf": pdf_text, "docx": docx_text}


def note_text(project, target, is_decided):
    review = Review(
        authority="Landkreis",
        file_number="12/26",
        applicant="Planungsbüro",
        subject="Fassung 1",
        reviewer="Sachbearbeitung",
        date=datetime.date(2026, 3, 2),
        status="bestätigt" if is_decided else "in Prüfung",
        is_decided=is_decided,
        opinion="Die Ortsbesichtigung <b>steht aus</b>.",
        checklist=[ChecklistLine("Die Vorbelastung ist vollständig.", "nein", "Biogasanlage fehlt")],
    )
    write_document(review_note(project, check_project(project), review), target)
    return READERS[target.suffix[1:]](target)


@pytest.mark.parametrize("suffix", READERS)
def test_findings_levels_and_conditions_of_a_printout(suffix, tmp_path):
    data = read_printout(as_text(Printer(example("stralendorf")).rows())).document
    data["claims"][0]["level"] = 39.7
    text = note_text(parse_project(data), tmp_path / f"vermerk.{suffix}", is_decided=False)
    assert "1 von 18 angegebenen Pegeln ist nicht nachvollziehbar" in text
    assert "39,70 40,41" in text and "Biogasanlage fehlt" in text and "<b>steht aus</b>" in text
    assert "Abnahmemessung" in text and "Fehler ausgeräumt" in text
    # BM 0 s is printed with 108.1 dB(A): 106.0 and 2.1, of which Le,max keeps 1.7.
    assert "1,7 107,7 91,3 97,3 100,1 102,2 102,0 99,3 90,1 67,1" in text


def test_the_1_db_allowance_becomes_a_condition(tmp_path):
    text = note_text(example("gebhardshain"), tmp_path / "vermerk.pdf", is_decided=True)
    assert "die festgesetzten Emissionen dauerhaft einhält" in text and "0 Fehler, 2 Warnungen" in text
    assert "ENTWURF" not in text


def test_conditions_fix_only_what_the_printout_gives(tmp_path):
    printed = as_text(Printer(farm(0, existing=False)).rows())
    text = note_text(read_printout(printed).project(), tmp_path / "a.docx", is_decided=True)
    assert "darf nachts (22 bis 6 Uhr) nur" in text and "tags abzuschalten" not in text
    assert "Mode 0 105,6 dB(A) + 2,1 dB nicht angegeben WEA 1, WEA 4" in text and "Vergleichswerte an" in text
    text = note_text(
        read_printout(printed.replace(b" + 2,1 dB", b"")).project(), tmp_path / "b.docx", is_decided=True
    )
    assert "Mode 0 105,6 dB(A) offen offen" in text and "Vergleichswerte an" not in text


def test_a_level_visibly_rounds_to_its_rating(tmp_path):
    data = project_data(turbines=[turbine()], receivers=[receiver(x=400)])
    level = check_project(parse_project(data)).result.receivers[0].periods["night"].total
    data["turbine_types"][0]["modes"][0]["lwa"] += 45.496 - level
    data["claims"] = [{"receiver": "IO1", "period": "night", "load": "total", "level": 45.5}]
    text = note_text(parse_project(data), tmp_path / "a.docx", is_decided=True)
    assert "45,50 45,496" in text and "45,496 45,496 45 45" in text
