"""What the table of routes and roles cannot show: here the body, not the path, names the project."""

from django.urls import reverse

from noiseapp.accounts.models import Role
from tests.noiseapp.reviews.cases import client_of


def test_submitting_through_the_api_takes_an_editor_of_the_project(
    revision, organisation, authority, reviewer, make_member
):
    data = {"revision": revision.pk, "authority": authority.pk, "file_number": "1"}
    for user, status in (
        (reviewer, 404),
        (make_member(organisation, Role.READ), 403),
        (make_member(organisation), 201),
    ):
        assert (
            client_of(user).post(reverse("api:submissions"), data, "application/json").status_code == status
        )
