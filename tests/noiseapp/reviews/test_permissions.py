"""Every route of this app, for every side and role."""

import pytest
from django.test import Client
from django.urls import reverse

from noiseapp.accounts.models import Organisation, Role
from noiseapp.projects.files import store_file
from noiseapp.reviews import urls
from noiseapp.reviews.checking import check_own_project
from noiseapp.reviews.models import Draft, LogEntry, ReviewNote
from tests.noiseapp.reviews.cases import client_of

R, E = Role.READ, Role.EDIT
# Route: the side whose members may use it, and the role that each method takes
PAGES = {
    "checks": ("office", {"get": R}),
    "start-checks": ("office", {"post": E}),
    "checks-register": ("office", {"post": E}),
    "submit": ("office", {"get": E, "post": E}),
    "submission": ("office", {"get": R, "post": E}),
    "resubmit": ("office", {"post": E}),
    "submission-status": ("office", {"post": E}),
    "submission-report": ("office", {"get": R}),
    "submission-archive": ("office", {"get": R}),
    "inbox": ("any", {"get": R}),
    "external": ("any", {"get": E, "post": E}),
    "manual": ("any", {"get": E, "post": E}),
    "draft": ("authority", {"get": E, "post": E}),
    "draft-file": ("authority", {"get": E}),
    "draft-reread": ("authority", {"post": E}),
    "draft-discard": ("authority", {"post": E}),
    "review": ("authority", {"get": R}),
    "review-inputs": ("authority", {"get": R}),
    "review-checklist": ("authority", {"get": R, "post": E}),
    "review-log": ("authority", {"get": R, "post": E}),
    "review-assign": ("authority", {"post": E}),
    "review-recheck": ("authority", {"post": E}),
    "review-register": ("authority", {"post": E}),
    "review-copy": ("authority", {"post": E}),
    "review-note": ("authority", {"get": R}),
    "review-status": ("authority", {"post": E}),
    "review-report": ("authority", {"get": R}),
    "review-archive": ("authority", {"get": R}),
    "review-upload": ("authority", {"get": E, "post": E}),
    "review-manual": ("authority", {"get": E, "post": E}),
}
OF_A_SIDE = {
    "": {"get": R},
    "-log": {"get": R},
    "-report": {"get": R},
    "-snapshot": {"get": R},
    "-comments": {"post": E},
    "-status": {"post": E},
}
API = {
    "checks": ("office", {"post": E}),
    "check": ("office", {"get": R}),
    "authorities": ("any", {"get": R}),
    "submissions": ("any", {"get": R}),
    "submission-versions": ("office", {"post": E}),
    "reviews": ("any", {"get": R}),
    "review-assignment": ("authority", {"put": E}),
    "review-checks": ("authority", {"get": R, "post": E}),
    "review-notes": ("authority", {"post": E}),
    "review-note": ("authority", {"get": R}),
    **{f"submission{suffix}": ("office", methods) for suffix, methods in OF_A_SIDE.items()},
    **{f"review{suffix}": ("authority", methods) for suffix, methods in OF_A_SIDE.items()},
}


@pytest.mark.parametrize(
    ("namespace", "table", "patterns"),
    [("reviews", PAGES, urls.urlpatterns), ("api", API, urls.api_urlpatterns)],
)
def test_who_may_do_what(
    namespace, table, patterns, submission, revision, planner, organisation, authority, make_member
):
    assert {pattern.name for pattern in patterns} == set(table)
    sha256 = store_file(authority, b"Inhalt")
    ids = {
        "project_id": revision.project_id,
        "revision_id": revision.pk,
        "submission_id": submission.pk,
        "check_id": check_own_project(project=revision.project, user=planner).pk,
        "draft_id": Draft.objects.create(organisation=authority, sha256=sha256, filename="a.txt").pk,
        "note_id": ReviewNote.objects.create(version=submission.version, sha256=sha256, filename="v.pdf").pk,
        "number": 1,
    }
    sides = {
        "stranger": Organisation.objects.create(name="Andere Behörde", is_authority=True),
        "office": organisation,
        "authority": authority,
    }
    clients = {
        (side, role): client_of(make_member(own, role)) for side, own in sides.items() for role in (R, E)
    }
    for pattern in sorted(patterns, key=lambda pattern: pattern.name == "draft-discard"):
        url = reverse(
            f"{namespace}:{pattern.name}", kwargs={key: ids[key] for key in pattern.pattern.converters}
        )
        owner, methods = table[pattern.name]
        for method, needed in methods.items():
            assert getattr(Client(), method)(url).status_code == (401 if namespace == "api" else 302)
            for (side, role), client in clients.items():
                entries = LogEntry.objects.count()
                status = getattr(client, method)(url, {}, content_type="application/json").status_code
                refusal = 404 if owner not in ("any", side) else 403 if role < needed else None
                # Only a report made elsewhere takes a new version from the reviewer.
                refusal = refusal or (404 if pattern.name in ("review-upload", "review-manual") else None)
                assert status == refusal if refusal else status in (200, 202, 302, 400), (
                    url,
                    method,
                    side,
                    role,
                )
                if refusal or method == "get":
                    assert LogEntry.objects.count() == entries


def test_submitting_through_the_api_takes_an_editor_of_the_project(
    revision, organisation, authority, reviewer, make_member
):
    data = {"revision": revision.pk, "authority": authority.pk, "file_number": "1"}
    for user, status in (
        (reviewer, 404),
        (make_member(organisation, R), 403),
        (make_member(organisation), 201),
    ):
        assert (
            client_of(user).post(reverse("api:submissions"), data, "application/json").status_code == status
        )
