import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.edit_round_trip import wind_farm
from noiseapp.accounts.models import Organisation, Role
from noiseapp.editor.urls import urlpatterns
from noiseapp.projects.services import apply_changes
from noiseapp.projects.snapshots import snapshot
from tests.support import project, receiver, turbine


@pytest.fixture
def farm(stored):
    return stored(project(turbines=[turbine(), turbine("W2", y=500)], receivers=[receiver()]))


def change(before, **fields):
    return {"collection": "turbines", "id": before["id"], "before": before, "after": before | fields}


def test_a_save_answers_with_the_objects_as_stored(ask, farm):
    changes = [
        {"collection": "receivers", "id": "IO2", "before": None, "after": receiver("IO2", x=900)},
        change(turbine(), id=" Nord "),
        {"collection": "turbines", "id": "W2", "before": turbine("W2", y=500), "after": None},
    ]
    answer = ask("save", farm, {"revision": 1, "changes": changes})
    assert answer == {"revision": 2, "saved": [receiver("IO2", x=900, height=5), turbine("Nord"), None]}


def test_a_save_brings_along_what_a_colleague_saved(ask, farm, organisation, make_member):
    apply_changes(project=farm, user=make_member(organisation), changes=[change(turbine("W2", y=500), x=7)])
    answer = ask("save", farm, {"revision": 1, "changes": [change(turbine(), x=3)]})
    assert [item["x"] for item in answer["document"]["turbines"]] == [3, 7]


def test_a_save_that_changes_nothing_does_not_hide_the_work_of_another_tab(ask, farm, planner):
    apply_changes(project=farm, user=planner, changes=[change(turbine("W2", y=500), x=7)])
    answer = ask("save", farm, {"revision": 1, "changes": [change(turbine(), needs_mode=False)]})
    assert answer["document"]["turbines"][1]["x"] == 7


def test_a_conflict_names_the_colleague_and_saves_nothing(ask, farm, organisation, make_member):
    colleague = make_member(organisation)
    apply_changes(project=farm, user=colleague, changes=[change(turbine(), x=7)])
    changes = [change(turbine("W2", y=500), x=1), change(turbine(), x=3)]
    answer = ask("save", farm, {"revision": 1, "changes": changes})
    assert answer["conflict"]
    assert "„W1“" in answer["message"]
    assert str(colleague) in answer["message"]
    assert [item["x"] for item in answer["document"]["turbines"]] == [7, 0]
    assert [item.x for item in snapshot(farm).turbines] == [7, 0]


def test_bad_input_is_refused_with_its_cause(ask, farm):
    answer = ask("save", farm, {"revision": 1, "changes": [change(turbine(), hub_height=20)]}, status=400)
    assert (answer["problems"][0]["subject"], answer["problems"][0]["field"]) == ("W1", "hub_height")


def test_the_state_is_sent_only_when_it_is_new(ask, farm, organisation, make_member):
    assert ask("state", farm, revision=1) == {"revision": 1}
    colleague = make_member(organisation)
    apply_changes(project=farm, user=colleague, changes=[change(turbine(), x=7)])
    answer = ask("state", farm, revision=1)
    assert (answer["revision"], answer["editor"], answer["document"]["turbines"][0]["x"]) == (
        2,
        str(colleague),
        7,
    )


def test_a_round_trip_takes_a_constant_number_of_queries(ask, stored):
    def queries(turbines, receivers, edited):
        document = wind_farm(turbines, receivers)
        farm = stored(document)
        changes = [change(item.model_dump(), x=item.x + 10) for item in document.turbines[:edited]]
        with CaptureQueriesContext(connection) as captured:
            assert len(ask("save", farm, {"revision": 1, "changes": changes})["saved"]) == edited
            assert len(ask("levels", farm)["result"]["receivers"]) == receivers
        return len(captured)

    assert queries(2, 1, edited=1) == queries(100, 50, edited=1) == queries(100, 50, edited=20) <= 45


FOR_READERS = {"workbench", "state", "levels", "ranking", "places", "place"}


@pytest.mark.parametrize("route", [pattern.name for pattern in urlpatterns[0].url_patterns])
def test_who_may_use_a_route(client, farm, organisation, make_member, route):
    def statuses(user):
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        url = reverse(f"editor:{route}", args=[farm.pk])
        return {client.get(url).status_code, client.post(url, {}, "application/json").status_code} - {405}

    assert statuses(make_member(Organisation.objects.create(name="Anderes Büro"))) == {404}
    assert (statuses(make_member(organisation, Role.READ)) == {403}) == (route not in FOR_READERS)


@pytest.mark.parametrize("route", ["save", "preview", "numbers", "places", "rows", "mode"])
@pytest.mark.parametrize("body", ["[]", "{", '{"text": 1, "changes": {}, "objects": [1], "cells": 2}'])
def test_a_malformed_body_is_refused(ask, farm, route, body):
    assert ask(route, farm, body, status=400)["detail"]
