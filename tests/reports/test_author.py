"""What the author adds: fields, texts with live figures, and revisions."""

import datetime
import re

import pytest

from calc.basics.german import number
from calc.engine import calculate
from reports.document import Bullets, Paragraph
from reports.gutachten.fields import REQUIRED_FIELDS, missing_fields
from reports.gutachten.text_blocks import paragraphs, text_blocks, text_problems
from reports.revisions import Revision
from tests.reports.cases import AUTHOR, document_of, farm, wording
from tests.support import point_source, receiver, turbine


def with_texts(x=1200, **texts):
    return farm(turbine(x=x), report={**AUTHOR, "texts": {**AUTHOR["texts"], **texts}})


@pytest.mark.parametrize("field", REQUIRED_FIELDS)
def test_an_empty_required_field_makes_a_draft(field):
    assert not document_of(farm(turbine(x=1200))).draft
    assert document_of(farm(turbine(x=1200), report={**AUTHOR, field: " "})).draft


def test_reasons_that_only_a_person_knows_are_asked_for():
    receivers = [
        receiver(x=0, area="WA", limit_night=43),
        receiver("IO2", x=9, limit_night=45, area_reason="§ 34"),
    ]
    unexplained = farm(
        turbine(x=900),
        turbine("K1", x=500, role="ignored"),
        receivers=receivers,
        report={**AUTHOR, "texts": {}},
    )
    assert missing_fields(unexplained) == [
        "Wie die Immissionsorte ausgewählt wurden",
        "Grundlage der Gebietseinstufung für IO1",
        "Begründung des abweichenden Richtwerts für IO1",
        "Wie die Vorbelastung ermittelt wurde",
        "Herkunft der Schalldaten für T",
        "Grund der Nichtberücksichtigung für K1",
    ]


def test_a_site_visit_is_claimed_only_with_its_date():
    assert "besichtigt" not in wording(farm(turbine(x=1200)))
    visited = farm(turbine(x=1200), report={**AUTHOR, "site_visit": "2026-03-01"})
    assert "wurde am 1. März 2026 besichtigt" in wording(visited)


def test_every_offered_text_block_is_printed_in_its_order():
    mixed = {"turbines": [turbine(x=1200)], "sources": [point_source(x=300, lwa=70)]}
    keys = [block.key for block in text_blocks(farm(*mixed["turbines"], sources=mixed["sources"]))]
    report = {**AUTHOR, "texts": {key: f"«{key}»" for key in keys}}
    text = wording(farm(*mixed["turbines"], sources=mixed["sources"], report=report))
    assert re.findall("«(.*?)»", text) == keys
    assert "Fremdgeräusche sind alle" not in text


@pytest.mark.parametrize("x", [900, 1400])
def test_figures_in_a_text_follow_the_calculation(x):
    project = with_texts(x, summary="Am {kritischer_ort}: {pegel:IO1:nacht} von {richtwert:IO1:nacht} dB(A).")
    level = calculate(project).receivers[0].periods["night"].total
    assert f"Am IO1: {number(level)} von 40 dB(A)." in wording(project)


def test_a_placeholder_that_names_nothing_is_marked():
    project = with_texts(results="Dort {pegel:IO9:nacht} dB(A).")
    (problem,) = text_problems(project)
    assert problem.field == "texts.results" and "{pegel:IO9:nacht}" in problem.message
    assert "[unbekannter Platzhalter: pegel:IO9:nacht]" in wording(project)
    assert document_of(project).draft


def test_paragraphs_and_lists():
    blocks = list(paragraphs("Erstens\r\nweiter\r\n \r\nZweitens:\n- a\n- b\n-3 dB"))
    assert blocks == [
        Paragraph("Erstens\nweiter"),
        Paragraph("Zweitens:"),
        Bullets(["a", "b"]),
        Paragraph("-3 dB"),
    ]


def test_the_revision_table_lists_the_changes():
    revisions = [
        Revision(0, datetime.date(2026, 1, 5)),
        Revision(1, datetime.date(2026, 2, 9), ["W1 verschoben", "IO2 neu"]),
    ]
    project = farm(turbine(x=1200))
    rows = "0 5. Januar 2026 Erstfassung 1 9. Februar 2026 W1 verschoben IO2 neu"
    assert rows in " ".join(wording(project, revisions=revisions).split())
    assert document_of(project, revisions=revisions).head == "Bericht SIP-26-041 · Revision 1"


def test_the_literature_is_what_was_cited():
    body, _, literature = wording(farm(turbine(x=1200))).partition(" Literatur ")
    assert set(re.findall(r"\[\d+\]", body)) == set(re.findall(r"\[\d+\]", literature)) != set()
    assert "Parkplatzlärmstudie" not in literature
