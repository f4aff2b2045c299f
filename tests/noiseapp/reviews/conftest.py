import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from noiseapp.accounts.models import Organisation
from noiseapp.reviews.access import Party
from noiseapp.reviews.submitting import submit
from tests.noiseapp.reviews.cases import client_of, first_revision


@pytest.fixture
def authority(db):
    return Organisation.objects.create(name="Landkreis", is_authority=True)


@pytest.fixture
def reviewer(authority, make_member):
    return make_member(authority)


@pytest.fixture
def reviewer_client(reviewer):
    return client_of(reviewer)


@pytest.fixture
def revision(organisation, planner):
    return first_revision(organisation, planner)


@pytest.fixture
def submission(revision, planner, authority, reviewer, run_jobs):
    submission = submit(revision=revision, user=planner, authority_id=authority.pk, file_number="Ö 12/26")
    run_jobs()
    submission.refresh_from_db()
    return submission


@pytest.fixture
def at_authority(submission, reviewer, authority):
    return Party(submission, reviewer, authority, True)


@pytest.fixture
def at_office(submission, planner, organisation):
    return Party(submission, planner, organisation, True)


@pytest.fixture
def upload(reviewer_client, run_jobs):
    def read(content, url=None, name="Anhang.txt"):
        response = reviewer_client.post(
            url or reverse("reviews:external"), {"file": SimpleUploadedFile(name, content)}
        )
        run_jobs()
        return reviewer_client.get(response.url)

    return read


@pytest.fixture
def send(reviewer_client, run_jobs):
    """Sends a draft's page back as a browser would, with some fields changed."""

    def post(page, **changed):
        forms = (page.context[name] for name in ("values", "paste", "form"))
        data = {field.html_name: field.value() or "" for form in forms for field in form}
        data["revision"] = page.context["form"]["revision"].value()
        response = reviewer_client.post(page.context["draft"].get_absolute_url(), data | changed)
        run_jobs()
        return response

    return post
