import pytest

from tests.noiseapp.fileio.support import read, xlsx
from tests.noiseapp.fileio.test_columns import ASKED, outcome
from tests.noiseapp.fileio.test_geodata import IN_DEGREES, kml, placemark

P, E, D = "planned", "existing", "dismantled"


def roles(*lines, **options):
    """ "#" is a row of headings, and "+" a turbine, which may be followed by its status."""
    status = ";Status" if any(line.startswith("+") and line != "+" for line in lines) else ""
    rows = [
        f"WEA;Ost;Nord;NH{status}"
        if line == "#"
        else f"W{n};412{n}00;5712345;166;{line[1:]}".rstrip(";")
        if line[:1] == "+"
        else line
        for n, line in enumerate(lines)
    ]
    found = outcome("\n".join(rows), "turbines", ("role",), **options)
    return found if found == ASKED else [role for (role,) in found]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["Windpark Nord", "#", "+"], [P]),
        (["Tab. 3: Bestehende WEA", "#", "+"], [E]),
        (["#", "Vorbelastung WP Altdorf", "+", "Neubau", "+"], [E, P]),
        (["#", "Bestand", "+", "Seite 2", "#", "+"], [E, E]),
        (["#", "Bestand", "+", "* geschätzt", "+"], [E, E]),
        (["#", "Rückbau", "+", "Summe", "Planung", "WP Nord", "+"], [D, P]),
        (["Bestand", "#", "+", "Rückbau", "+"], [E, D]),
        (["#", "WP Nord", "+Bestand", "WP Süd", "+geplant"], [E, P]),
        (["#", "Bestand", "+", "+Rückbau"], [E, D]),
        (["#", "+", "Stand: 2024"], [P]),
        (["#", "Rückbau", "+", "Ersatzanlagen", "+"], ASKED),
        (["#", "Rückbau", "+", "Windpark Neuland II", "+"], ASKED),
        (["#", "Rückbau", "+", "Ersatz;1 Anlage;5,6 MW", "+"], ASKED),
        (["#", "Rückbau", "+", "Summe", "+"], ASKED),
        (["#", "Bestand", "+", "nach Rückbau neu", "+"], ASKED),
        (["Rückbau", "#", "+", "", "Tabelle 2: Erweiterung", "#", "+"], ASKED),
        (["Ersatz für den Bestand", "#", "+"], ASKED),
        (["Vorbelastung", "#", "+in Betrieb", "+geplant"], ASKED),
        (["#", "Rückbau", "+in Betrieb"], ASKED),
        (["#", "+Bestand", "+"], ASKED),
        (["#", "Rückbau", "+", "+", "", "+"], ASKED),
        (["Vorbelastung", "#", "+", "+", "", "+"], ASKED),
        (["#", "+Bestand", "+proposed", "", "+Rückbau geplant"], [E, P, D]),
        (["#", "+Bestand", "+nicht genehmigt"], ASKED),
    ],
)
def test_no_role_is_carried_past_an_unknown_line(lines, expected):
    assert roles(*lines) == expected


def test_each_distinct_value_can_be_mapped():
    lines = ["#", "+beantragt", "+ruht", "+ruht", "+"]
    assert roles(*lines, roles={"beantragt": E, "ruht": D}, role=P) == [E, D, D, P]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Gruppe", ["VB", "ZB"]), ("Rückbau", ["x", ""]), ("Bemerkung", ["Bestand", "neu"])],
)
def test_roles_under_another_heading_are_asked_about(heading, cells):
    content = f"WEA;Ost;Nord;{heading}\n" + "\n".join(
        f"{n};412{n}00;5712345;{cell}" for n, cell in enumerate(cells)
    )
    assert outcome(content, "turbines", ()) == ASKED


def test_in_an_authoritys_list_an_application_is_not_the_users_plan():
    content = (
        "Kreis;Gemeinde;Inbetriebnahme;Ost;Nord;Status\nA;B;2001;412345;5712345;in "
        "Betrieb\nA;B;;412790;5712020;beantragt"
    )
    assert outcome(content, "turbines", ()) == ASKED
    assert outcome(content, "turbines", ("role",), role=E) == [(E,), (E,)]


def test_sheets_that_are_named_by_role_are_read_together():
    head = ["WEA", "Ost", "Nord"]
    book = xlsx({"Planung": [head, ["W1", 255339, 5939060]], "Vorbelastung": [head, ["V1", 255464, 5939440]]})
    assert [row["role"] for row in read(book).rows] == [P, E]


def test_a_folder_without_a_role_among_others_is_asked_about():
    first, second = (placemark(item, "") for item in IN_DEGREES[:2])
    content = kml(Planung=[first], Nachbarn=[second])
    assert outcome(content, "turbines", ()) == ASKED
    assert outcome(content, "turbines", ("role",), roles={"Nachbarn": E}) == [(P,), (E,)]
