"""Stated levels and limits."""

import json

import pytest

from calc.checks import check_project
from calc.engine import calculate
from calc.project_file import parse_project
from tests.support import example, example_data, expected, project, project_data, receiver, turbine


def claims_of(data, period="night", load="total", decimals=1):
    result = calculate(parse_project(data), paths=False)
    return [
        {
            "receiver": r.id,
            "period": period,
            "load": load,
            "level": round(r.periods[period].load(load), decimals),
        }
        for r in result.receivers
    ]


def found(data, claims, code="level-mismatch"):
    return [f for f in check_project(parse_project(data | {"claims": claims})).findings if f.code == code]


@pytest.mark.parametrize("name", ["stralendorf", "gebhardshain", "rieden"])
def test_a_sound_report_has_no_error(name):
    claims = [
        {"receiver": row["receiver"], "period": "night", "load": "total", "level": row["night"]}
        for row in (expected(name)["receivers"] if name != "rieden" else ())
    ]
    assert check_project(parse_project(example_data(name) | {"claims": claims})).count("error") == 0


@pytest.mark.parametrize(("offset", "trips"), [(0.2, False), (-0.2, False), (0.21, True), (-0.21, True)])
def test_the_tolerance(offset, trips):
    data = example_data("stralendorf")
    claims = claims_of(data, decimals=12)
    claims[3]["level"] += offset
    findings = found(data, claims)
    assert [(f.subject, f.severity) for f in findings] == [("IO4", "error")] * trips
    assert all("38,37 dB(A)" in finding.message for finding in findings)


def without_surcharge(data):
    data["settings"]["uncertainty"] = "none"


def in_another_mode(data):
    data["turbines"][13]["night_mode"] = "BM 0 s"


def without_a_turbine(data):
    del data["turbines"][17]


def in_day_modes(data):
    for entry in data["turbines"]:
        entry["night_mode"] = entry["day_mode"]


def by_the_alternative_method(data):
    data["settings"]["turbine_method"] = "alternative"


def with_a_smaller_surcharge(data):
    for mode in data["turbine_types"][0]["modes"]:
        mode["surcharge"] = 1.4


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (without_surcharge, "Der Zuschlag für die Unsicherheit (2,1 dB) fehlt."),
        (
            in_another_mode,
            "Wahrscheinliche Ursache: Die Anlage W14 ist im Modus „BM 0 s“ gerechnet statt im Modus „BM "
            "500 kW s“",
        ),
        (without_a_turbine, "Wahrscheinliche Ursache: Die Anlage W18 fehlt in der Summe"),
        (in_day_modes, "Betriebsmodus des Tages"),
        (by_the_alternative_method, "Alternatives Verfahren"),
        (with_a_smaller_surcharge, "Alle Angaben weichen um etwa 0,7 dB ab"),
    ],
)
def test_the_cause_is_named(mistake, words):
    mistaken = example_data("stralendorf")
    mistake(mistaken)
    findings = found(example_data("stralendorf"), claims_of(mistaken))
    assert findings and all(words in finding.message for finding in findings)


def test_no_rest_period_surcharge():
    mistaken = example_data("stralendorf")
    for entry in mistaken["receivers"]:
        entry["area"] = "MI"
    findings = found(example_data("stralendorf"), claims_of(mistaken, "sunday"))
    assert {f.subject for f in findings} == {r.id for r in example("stralendorf").receivers if r.area == "WA"}
    assert all("Ruhezeiten (Nr. 6.5 TA Lärm) fehlt" in finding.message for finding in findings)


def test_the_existing_load_left_out():
    data = example_data("gebhardshain")
    claims = [claim | {"load": "total"} for claim in claims_of(data, load="additional")]
    assert "die Vorbelastung fehlt" in found(data, claims)[0].message


def test_a_lone_wrong_figure_is_blamed_on_no_source():
    data = example_data("stralendorf")
    claims = claims_of(data)
    claims[0]["level"] -= 0.6
    assert "Übertragungsfehler" in found(data, claims)[0].message


def test_a_claim_for_a_load_without_sources():
    claim = {"receiver": "IO1", "period": "night", "load": "existing", "level": 30.5}
    assert "keine Quelle" in found(example_data("stralendorf"), [claim])[0].message


def test_levels_in_whole_db_are_compared_rounded():
    data = example_data("stralendorf")
    claims = claims_of(data, decimals=0)
    assert found(data, claims) == []
    assert found(data, claims, "claims-rounded")
    claims[0]["level"] += 1
    assert [finding.subject for finding in found(data, claims)] == ["IO1"]


def test_a_whole_number_among_decimals_is_exact():
    data = example_data("stralendorf")
    claims = claims_of(data)
    claims[0]["level"] = 40
    assert [finding.subject for finding in found(data, claims)] == ["IO1"]
    assert found(data, claims, "claims-rounded") == []


@pytest.mark.parametrize(("level", "trips"), [(44.4, False), (45.96, False), (46, False), (45.2, True)])
def test_propagated_uncertainty_may_be_included(level, trips):
    claim = {"receiver": "A", "period": "night", "load": "total", "level": level}
    assert bool(found(example_data("gebhardshain"), [claim])) == trips


@pytest.mark.parametrize(
    ("fields", "limit", "trips"),
    [
        ({}, 40, False),
        ({}, 45, True),
        ({}, 35, True),
        ({"limit_night": 42}, 42, False),
        ({"limit_night": 42}, 45, True),
    ],
)
def test_limit_mismatch(fields, limit, trips):
    data = project_data(turbines=[turbine()], receivers=[receiver(area="WA", **fields)])
    findings = found(data, [claims_of(data)[0] | {"limit": limit}], "limit-mismatch")
    assert [(f.subject, f.severity) for f in findings] == [("IO1", "error")] * trips
    assert all("Nr. 6.1 TA Lärm 40 dB(A)" in finding.message for finding in findings)


@pytest.mark.parametrize(("reason", "trips"), [(None, True), ("Randlage zum Außenbereich", False)])
def test_a_higher_limit_needs_a_reason(reason, trips):
    checked = project(
        turbines=[turbine()], receivers=[receiver(area="WA", limit_night=43, limit_reason=reason)]
    )
    assert ("limit-override" in [finding.code for finding in check_project(checked).findings]) == trips


def test_the_command(cli, tmp_path):
    path, data = tmp_path / "p.json", example_data("stralendorf")
    claims = claims_of(data)
    path.write_text(json.dumps(data | {"claims": claims}))
    sound = cli("check", path)
    assert sound.status == 0 and "Alle 18 angegebenen Pegel sind nachvollziehbar" in sound.out

    claims[0]["level"] = 38.3
    path.write_text(json.dumps(data | {"claims": claims}))
    wrong = cli("check", path, "--json")
    (finding,) = json.loads(wrong.out)["findings"]
    assert wrong.status == 1 and list(finding) == ["code", "severity", "subject", "message"]

    path.write_text(json.dumps(data | {"receivers": []}))
    empty = cli("check", path)
    assert (empty.status, empty.out) == (2, "") and "keinen Immissionsort" in empty.err
