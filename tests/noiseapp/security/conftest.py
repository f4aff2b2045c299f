import pytest
from django.conf import settings
from django.db import transaction
from django.test import override_settings

from tests.identity_provider import identity_provider
from tests.map_service import map_service
from tests.noiseapp.security.visitor import Visitor
from tests.noiseapp.security.world import World


@pytest.fixture(scope="module", autouse=True)
def _own_file_storage(tmp_path_factory):
    """One for each module here, since the world outlives a test."""
    with override_settings(MEDIA_ROOT=tmp_path_factory.mktemp("files")):
        yield


@pytest.fixture(scope="module")
def _module_visitor(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        with override_settings(EMAIL_ENABLED=True), map_service(settings), identity_provider():
            yield Visitor(World())
        transaction.set_rollback(True)


@pytest.fixture
def visitor(_module_visitor, db):
    return _module_visitor


@pytest.fixture
def world(visitor):
    return visitor.world
