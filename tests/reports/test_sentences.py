"""The Gutachten asserts only what the program knows, and each of its conditions can fail."""

import pytest

from calc.assessment.permit import comparison_values, planned_transfers
from calc.basics.german import number
from calc.emission.turbines import le_max_octaves
from calc.engine import calculate
from calc.planning.acceptance import Measurement, assess_acceptance
from calc.project_file import parse_project
from reports.gutachten.fields import missing_fields
from tests.calc.assessment.scenes import fault_data, judged, site, unit
from tests.reports.cases import AUTHOR, document_of, wording
from tests.support import example_data, point_source, project_data, receiver, turbine

APPROVAL = "keine Bedenken"


def text_of(data, **options):
    return wording(parse_project(data), **options)


# What the report of each file must say, and what it must not.
SENTENCES = {
    "repowering-with-cooler": (
        ["nicht: Der Immissionsrichtwert", "gilt nur für Windenergieanlagen"],
        [APPROVAL],
    ),
    "repowering-too-far": (
        ["Abstände nach § 16b Abs. 2", "also 1.100 m"],
        [APPROVAL, "Monaten nach dem Rückbau der ersetzten"],
    ),
    "no-plan": (["Die vorhandenen Anlagen überschreiten"], ["irrelevant", APPROVAL]),
    "neighbours-peak": (["Dem Vorhaben ist sie nicht zuzurechnen", APPROVAL], ["unter Vorbehalt"]),
    "repowering-old-gets-surcharge": (
        [
            "unter Vorbehalt",
            "43,00 dB(A) statt 42,50 dB(A)",
            "innerhalb von 48 Monaten nach dem Rückbau der ersetzten",
        ],
        [APPROVAL],
    ),
    "repowering-propagated": (["unter Vorbehalt", "nur in einem der beiden Vergleiche"], [APPROVAL]),
    "planned-zero-surcharge": (
        ["unter Vorbehalt", "weist die obere Grenze deshalb nicht nach"],
        [APPROVAL, "jeder Anlage hinzugefügt"],
    ),
    "existing-tonal-4": (
        ["unter Vorbehalt", "KTN = 4 dB", "Ton- und Impulshaltigkeit für die Vorbelastung"],
        [APPROVAL, "Einzelton"],
    ),
    "gemengelage-48": (["eingehalten, Vorbehalt", "über den 45 dB(A) eines Mischgebiets"], [APPROVAL]),
    "tolerated-negligible-existing": (
        ["unter Vorbehalt", "nicht einmal im Einwirkungsbereich"],
        [APPROVAL, "dauerhaft sicherzustellen"],
    ),
    "own-limit-lower": (["Festsetzung im Bebauungsplan"], ["Gemengelage", "Nr. 6.7"]),
    "impact-propagated": (["Nachts liegt der Immissionsort IO1 darin"], ["Am geringsten"]),
    "outside-area-verdict": (["nach Nr. 2.2 TA Lärm nicht entgegen"], ["irrelevant", "Nr. 3.2.1 Abs. 2"]),
    "existing-never-examined": (
        [
            "Dieser Bericht ist ein Entwurf",
            "Das Gelände ist als eben angenommen",
            "beträgt 900 m",
            "8 D 15/23.AK",
        ],
        ["NHN", "nicht Gegenstand dieser Prognose"],
    ),
    "existing-permit-level": (
        ["Art des genehmigten Pegels", "wie ein Pegel ohne Unsicherheit behandelt"],
        ["(permit_level)"],
    ),
    "small-turbine": (["für Quellen über 30 m bestimmt", "Anhaltswerte des Beiblatts 1 zu DIN 45680"], []),
    "barrier-and-peaks": (
        ["Nicht untersucht sind die Spitzen von Lkw", "10 kg/m²"],
        [APPROVAL, "Spitzenpegel werden eingehalten"],
    ),
}


@pytest.mark.parametrize("name", SENTENCES)
def test_the_cases_that_release_1_misworded(name):
    text, (wanted, barred) = text_of(fault_data(name)), SENTENCES[name]
    assert [phrase for phrase in wanted if phrase not in text] == []
    assert [phrase for phrase in barred if phrase in text] == []


def test_an_answer_is_printed_with_its_reservation_and_stays_text():
    data = site(unit("W", "planned", 35, surcharge=0))
    (reservation,) = judged(data).reservations
    text = text_of(
        data | {"report": AUTHOR | {"answers": {reservation.key: "Enthalten, siehe K_T <b>{x}</b>."}}}
    )
    assert f"{reservation.message} Antwort der Bearbeitung: Enthalten, siehe K_T <b>{{x}}</b>." in text
    assert APPROVAL in text and "unter Vorbehalt" not in text


def test_an_appendix_on_its_own_says_that_it_is_reserved():
    assert "Gesamtbeurteilung: unter Vorbehalt" in text_of(
        fault_data("planned-zero-surcharge"), part="main-result"
    )


@pytest.mark.parametrize(
    ("kind", "says", "omits"),
    [
        ("gemengelage", "lässt Nr. 6.7 TA Lärm einen Zwischenwert zu", "BauGB"),
        ("outer_edge", "am Rand zum Außenbereich", "Gemengelage"),
        ("development_plan", "§ 9 Abs. 1 Nr. 23 BauGB", "Nr. 6.7"),
        ("other", "Anderer Grund", "Nr. 6.7"),
    ],
)
def test_an_own_limit_is_named_for_what_it_is(kind, says, omits):
    own = receiver(x=0, area="WA", limit_night=42, limit_kind=kind, limit_reason="Bescheid")
    text = text_of(site(unit("W", "planned", 41), receivers=[own]))
    assert says in text and omits not in text


def test_missing_particulars_make_a_draft_and_leave_the_outcome_alone():
    data = fault_data("existing-never-examined")
    assert document_of(parse_project(data)).draft and APPROVAL in text_of(data)
    data["turbine_types"][0]["reference"] = "Datenblatt 7"
    data["report"]["texts"] = {
        "zoning": "Die nächsten Wohnhäuser.",
        "existing": "Auskunft des Kreises: keine.",
    }
    assert missing_fields(parse_project(data)) == []
    data["sources"] = [
        point_source(x=400, geometry={"kind": "point", "points": [[400, 0]], "height": 2, "ground": 0})
    ]
    assert missing_fields(parse_project(data)) == [
        "Beschreibung des Betriebs",
        "Herkunft der Schalldaten für Q1",
    ]


def test_a_level_visibly_rounds_in_every_table():
    tables = [
        block
        for block in document_of(parse_project(site(unit("W", "planned", 40.47)))).blocks
        if hasattr(block, "columns")
    ]
    shown = [
        [column.shown(cell) for column, cell in zip(table.columns, row.cells, strict=True)]
        for table in tables
        if table.key == "summary-night" or table.title == "Immissionsorte, Nacht"
        for row in table.each_row()
    ]
    assert [row[row.index("40,47") + 1] for row in shown] == ["40", "40"]


def test_wording_that_was_wrong():
    turbines = [turbine("7", x=900), turbine("8", x=1900, role="existing", ground=None)]
    data = project_data(
        turbines=turbines, receivers=[receiver(x=0)], settings={"rounding": "twice", "impact_threshold": 15}
    )
    data["turbine_types"][0]["modes"][0] |= {
        "basis": "permit",
        "permit_level": "lw",
        "reference": "Genehmigung [15]",
    }
    text = text_of(data)
    assert "liefert dort die Anlage 7" in text and "Herkunft: Genehmigung [15]." in text
    assert "darf der Einwirkungsbereich nicht erweitert werden" in text
    assert "wird zunächst auf eine Nachkommastelle" in text
    rieden = text_of(example_data("rieden"))
    assert "zusammen 110,4 dB(A). Mit dieser Schallleistung ist gerechnet." in rieden
    assert "ein Geländemodell liegt der Berechnung nicht zugrunde" in rieden
    assert [words for words in ("zu laut gerechnet", "Faktor der Abbildung", "NHN") if words in rieden] == []


@pytest.mark.parametrize("uncertainty", ["emission", "propagated", "none"])
def test_comparison_values_are_the_levels_of_a_turbine_that_emits_le_max(uncertainty):
    project = parse_project(site(unit("W", "planned", 38, k_t=3), settings={"uncertainty": uncertainty}))
    value = comparison_values(project, planned_transfers(calculate(project)))["night"]["W"]["IO1"]
    le_max = le_max_octaves(project.turbine_types[0].modes[0], project.settings).tolist()
    at_the_limit = project.model_dump(mode="json") | {"settings": {"uncertainty": "none"}}
    at_the_limit["turbine_types"][0]["modes"] = [{"id": "W", "octaves": le_max}]
    assert value == pytest.approx(calculate(parse_project(at_the_limit)).receivers[0].periods["night"].total)
    # A permit never allows more than was rated.
    assert value + 3 <= calculate(project).receivers[0].periods["night"].upper("total") + 1e-9
    tables = [
        block for block in document_of(project).blocks if getattr(block, "key", "") == "comparison-values"
    ]
    assert [tables[0].columns[2].shown(row[2]) for row in tables[0].rows] == [number(value, 2)]


def test_a_quiet_turbine_does_not_make_up_for_one_above_its_comparison_value():
    project = parse_project(project_data(turbines=[turbine(), turbine("W2", y=100)], receivers=[receiver()]))
    le_max = le_max_octaves(project.turbine_types[0].modes[0], project.settings)
    measurements = [
        Measurement(turbines=[name], mode="loud", octaves=(le_max + change).tolist(), uncertainty=0)
        for name, change in (("W1", 0.5), ("W2", -3))
    ]
    outcome = assess_acceptance(project, measurements)
    assert (outcome.passes, outcome.receivers[0].louder) == (False, ["W1"])
    assert outcome.receivers[0].measured < outcome.receivers[0].permitted


def test_a_plants_conditions_fix_what_an_inspector_can_count():
    wall = {"kind": "interior", "level": 85, "insulation": 25, "diffusivity": -4, "area": 20}
    sources = [
        point_source("Tor", day=wall, night=wall),
        point_source(
            "Presse", day={"kind": "power", "lwa": 90, "hours": 0.5, "rest_hours": 0.25}, night=None
        ),
        point_source("Rampe", day={"kind": "power", "lwa": 80, "events": 12}, night=None, lwa_max=105),
    ]
    text = text_of(project_data(sources=sources, receivers=[receiver(area="WA")]))
    wanted = [
        "1 h; Innenpegel 85 dB(A); Schalldämm-Maß 25 dB",
        "30 min (15)",
        "12 Vorgänge (0)",
        "geschlossen zu halten",
    ]
    assert [phrase for phrase in wanted if phrase not in text] == []
