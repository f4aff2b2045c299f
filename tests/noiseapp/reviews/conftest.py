import pytest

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
