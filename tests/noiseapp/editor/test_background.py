"""A town's levels come from a thread beside the requests."""

import math
import threading

import pytest

from calc.basics.memory import Memory
from calc.engine import calculate
from noiseapp.editor import background, live
from noiseapp.projects.snapshots import snapshot
from tests.calc.propagation.towns import both, small_town, stored_town
from tests.support import project, turbine


@pytest.fixture
def town(stored, organisation, tmp_path, monkeypatch):
    monkeypatch.setattr(live, "MEMORY", Memory())
    monkeypatch.setattr(background, "PATIENCE", 0.05)
    return stored(stored_town(tmp_path, organisation))


@pytest.fixture
def held(monkeypatch):
    """Call it with a step of the calculation, which then waits for the event that is returned."""
    gates = []

    def hold(name):
        step, gate = getattr(background, name), threading.Event()
        monkeypatch.setattr(background, name, lambda *a, **k: gate.wait() and step(*a, **k))
        gates.append(gate)
        return gate

    yield hold
    for gate in gates:
        gate.set()


def first(ask, town, until, **query):
    while not until(answer := ask("levels", town, **query)):
        pass
    return answer


def finished(ask, town):
    return first(ask, town, lambda answer: "pending" not in answer)


def edit(ask, town, source, **changed):
    before = source.model_dump(mode="json")
    change = {"collection": "sources", "id": source.id, "before": before, "after": before | changed}
    ask("save", town, {"revision": town.revision, "changes": [change]})


def test_the_levels_come_first_and_are_no_pass_until_all_is_checked(ask, town, held, tmp_path):
    levels, survey = held("assess"), held("surveyed")
    answer = ask("levels", town)
    assert (answer["pending"], answer["result"], answer["problems"]) == ("levels", None, [])
    levels.set()
    early = first(ask, town, lambda answer: answer["result"])
    assert early["pending"] == "checks"
    assert "result-incomplete" in [entry["code"] for entry in early["result"]["judgement"]["reservations"]]
    assert ask("levels", town, bekannt=early["revision"])["result"] is None
    survey.set()
    document = snapshot(town)
    assert finished(ask, town)["result"] == live.judged(document, calculate(document, tmp_path, paths=False))


def test_an_edit_supersedes_the_run_before_it(ask, town, held):
    gate = held("assess")
    ask("levels", town)
    edit(ask, town, snapshot(town).sources[0], night={"kind": "power", "lwa": 111})
    assert ask("levels", town)["revision"] == 2
    gate.set()
    answer = finished(ask, town)
    assert (answer["revision"], answer["result"]["sources"][0]["lwa"]["night"]) == (2, pytest.approx(111))


def test_a_close_call_is_reserved_until_it_is_exact(ask, town, held, tmp_path):
    lot, (_, exactly) = snapshot(town).sources[-1], both(small_town(tmp_path))
    paths = calculate(exactly, tmp_path, survey=False).receivers[0].paths
    (path,) = (path for path in paths if (path.source, path.period) == (lot.id, "night"))
    others = sum(10 ** (p.level / 10) for p in paths if p.period == "night" and p is not path)
    receiver = snapshot(town).receivers[0].model_dump(mode="json")
    change = {"collection": "receivers", "id": receiver["id"], "before": receiver}
    ask("save", town, {"revision": 1, "changes": [change | {"after": receiver | {"limit_night": 60}}]})
    wanted = 10 * math.log10(10**6.0501 - others)
    edit(
        ask, town, snapshot(town).sources[-1], night={"kind": "power", "lwa": path.lwa + wanted - path.level}
    )
    gate = held("surveyed")
    early = first(ask, town, lambda answer: answer["result"])["result"]["judgement"]["reservations"]
    assert ("result-incomplete", receiver["id"]) in [(entry["code"], entry["subject"]) for entry in early]
    gate.set()
    night = finished(ask, town)["result"]["receivers"][0]["periods"]["night"]
    assert (night["total"], night["verdict"]) == (pytest.approx(60.501, abs=5e-4), "exceeds")


def test_what_cannot_be_calculated_is_said(ask, stored, planner_client):
    planner_client.defaults["HTTP_PREFER"] = "respond-async"
    incomplete = stored(project(turbines=[turbine(type=None)]))
    answer = finished(ask, incomplete)
    assert incomplete.pk in background._runs
    assert answer["result"] is None
    assert "unvollständig" in answer["problems"][0]["text"]
