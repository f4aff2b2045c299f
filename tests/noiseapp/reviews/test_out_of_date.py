"""The one rule for rows that keep a snapshot. It is tested here, where a project has every kind of them."""

import pytest
from django.apps import apps
from django.urls import reverse

from calc.basics.errors import InputError
from noiseapp.calculations.services import current_calculation
from noiseapp.documents.exports import request_export, request_issue
from noiseapp.maps.noise_maps import start_map
from noiseapp.planning.models import Kind
from noiseapp.planning.services import start_study
from noiseapp.projects.records import SnapshotRecord
from noiseapp.projects.services import edit_project
from noiseapp.reviews import workflow
from noiseapp.reviews.checking import check_own_project
from noiseapp.reviews.models import CheckRun, Status

OLD = "Berechnet wurde mit noiseapp 1.0.0"
RECORDS = [model for model in apps.get_models() if issubclass(model, SnapshotRecord)]


def age_everything():
    for model in RECORDS:
        model.objects.update(program_version="1.0.0")


@pytest.fixture
def records(revision, planner):
    order = {"project": revision.project, "user": planner}
    return {
        "result": revision.calculation,
        "map": start_map(**order),
        "study": start_study(**order, kind=Kind.OPTIMISATION, question={}),
        "study of a revision": start_study(**order, kind=Kind.OPTIMISATION, question={}, revision_number=1),
        "check": check_own_project(**order),
        "report": request_export(**order, format="docx"),
        "issued report": request_export(**order, revision=revision),
    }


def out_of_date(records):
    return {name for name, row in records.items() if not type(row).objects.get(pk=row.pk).is_current}


def test_every_model_with_a_snapshot_follows_the_rule():
    assert [m for m in apps.get_models() if "snapshot" in {f.name for f in m._meta.fields}] == RECORDS


def test_a_change_outdates_what_has_read_it_until_it_is_undone(records, revision, planner):
    annex_readers = {"check", "report"}
    for key, value, outdated in [
        ("name", "Anders", annex_readers | {"result", "map", "study"}),
        ("report", {"author": "Bearbeitung"}, annex_readers),
        ("review", {"notes": [{"kind": "assumption", "message": "Annahme"}]}, annex_readers),
    ]:
        for content, expected in (
            ({key: value}, outdated),
            ({key: revision.calculation.snapshot.get(key)}, set()),
        ):
            edit_project(project=revision.project, user=planner, edit=lambda d, c=content: d.update(c))
            assert out_of_date(records) == expected


def test_another_version_outdates_all_that_was_not_issued(records, revision, planner_client):
    age_everything()
    assert out_of_date(records) == set(records) - {"issued report"}
    for name in ("result", "study", "study of a revision", "report"):
        assert OLD in planner_client.get(records[name].get_absolute_url()).text
    assert OLD in planner_client.get(reverse("projects:list")).text
    assert planner_client.get(records["study of a revision"].form_url).status_code == 200


def test_an_old_result_is_not_reused(revision, planner):
    project = revision.project
    assert current_calculation(project) == revision.calculation
    assert request_export(project=project, user=planner).revision == revision
    age_everything()
    assert current_calculation(project) is None
    assert request_export(project=project, user=planner).revision is None
    assert request_issue(project=project, user=planner).issues


def test_an_old_check_carries_neither_a_confirmation_nor_a_note(at_authority, reviewer_client, run_jobs):
    submission = at_authority.submission
    workflow.change_status(party=at_authority, status=Status.IN_REVIEW, version_number=1)
    CheckRun.objects.update(errors=0)
    age_everything()
    for page in (
        at_authority.url,
        reverse("reviews:inbox"),
        reverse("reviews:review-checklist", args=[submission.pk]),
    ):
        assert OLD in reviewer_client.get(page).text
    with pytest.raises(InputError, match="veraltet"):
        workflow.change_status(party=at_authority, status=Status.CONFIRMED, version_number=1)
    with pytest.raises(InputError, match="veraltet"):
        workflow.order_note(party=at_authority, file_format="docx")

    workflow.recheck(party=at_authority)
    run_jobs()
    assert OLD not in reviewer_client.get(at_authority.url).text
    assert workflow.order_note(party=at_authority, file_format="docx").version.is_current
