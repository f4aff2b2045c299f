"""The Gutachten of a commercial plant: its measures, and conditions in plain words."""

from calc.project_file import parse_project
from reports.conditions.figures import cap, minimum
from tests.calc.commercial.test_modelling import case
from tests.reports.cases import wording
from tests.support import example


def test_the_example_rests_on_section_22_and_names_its_wall():
    text = wording(example("supermarket"))
    for words in (
        "Nr. 4.2 TA Lärm",
        "keine Bedenken",
        "setzt voraus: Lärmschutzwand S1",
        "DIN 18005 nebeneinander",
    ):
        assert words in text
    assert "Verflüssiger (Q7): Schallleistung tags höchstens 82 dB(A); nachts höchstens 78 dB(A)." in text


def test_conditions_speak_of_halls_and_gates_and_of_an_existing_wall():
    data = case("6")
    data["barriers"][0]["role"] = "existing"
    text = wording(parse_project(data))
    conditions = text.rpartition("Vorschlag für Nebenbestimmungen")[2].partition("Abkürzungen")[0]
    assert "solange der vorhandene Schirm" in conditions
    assert "Gebäude G2: Kein Betrieb im Gebäude von 22 bis 6 Uhr." in conditions
    assert "Tor 1: Von 22 bis 6 Uhr geschlossen zu halten." in conditions
    assert "G2:W" not in conditions
    assert "ist nicht rechnerisch geprüft" in text


def test_a_condition_never_allows_more_than_was_calculated():
    assert (cap(77.96), cap(78.1), minimum(24.01), minimum(2.3)) == ("77,9", "78,1", "24,1", "2,3")
