import pytest

from noiseapp.accounts.models import Organisation, Role
from noiseapp.reviews.access import Party
from noiseapp.reviews.submitting import submit
from tests.noiseapp.reviews.cases import first_revision


@pytest.fixture
def administrator(organisation, make_member):
    return make_member(organisation, Role.ADMIN)


@pytest.fixture
def site_administrator(django_user_model):
    return django_user_model.objects.create_superuser("system@example.org", password="ein langes Kennwort")


@pytest.fixture
def case(organisation, planner, make_member):
    """A submission, as the authority's administrator sees it."""
    authority = Organisation.objects.create(name="Landkreis", is_authority=True)
    revision = first_revision(organisation, planner)
    submission = submit(revision=revision, user=planner, authority_id=authority.pk, file_number="1/26")
    return Party(submission, make_member(authority, Role.ADMIN), authority, True)
