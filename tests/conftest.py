import gc
import itertools
from dataclasses import dataclass

import pytest
from django.test import override_settings
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from noiseapp.accounts.models import Membership, Organisation, Role, User
from noiseapp.cli.main import main
from noiseapp.jobs.runner import run_next
from tests.support import PASSWORD

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
hypothesis_settings.load_profile("seeded")


def pytest_collection_finish():
    # Thousands of collected tests and their libraries would be searched for garbage again and again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _own_file_storage(tmp_path_factory):
    with override_settings(MEDIA_ROOT=tmp_path_factory.mktemp("files")):
        yield


@pytest.fixture
def organisation(db):
    return Organisation.objects.create(name="Planungsbüro")


@pytest.fixture
def make_member(db):
    numbers = itertools.count(1)

    def make(organisation, role=Role.EDIT):
        address = f"konto{next(numbers)}@example.org"
        user = User.objects.create_user(username=address, email=address, password=PASSWORD)
        Membership.objects.create(user=user, organisation=organisation, role=role)
        return user

    return make


@pytest.fixture
def planner(organisation, make_member):
    return make_member(organisation)


@pytest.fixture
def planner_client(client, planner):
    client.force_login(planner, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def run_jobs(db, django_capture_on_commit_callbacks):
    """Call it to run every waiting job in this thread."""

    def run():
        busy = True
        while busy:
            with django_capture_on_commit_callbacks(execute=True):
                busy = run_next()

    return run


@dataclass
class Finished:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Call it with the words after `noiseapp`."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Finished(status, *capsys.readouterr())

    return run
