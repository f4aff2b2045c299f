import pytest

from tests.services import servers
from tests.support import missing


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.services)


def _server(kind):
    if not servers.installed():
        missing("PostgreSQL and Redis are not installed; only an office's installation needs them")
    server = kind()
    yield server
    server.close()


@pytest.fixture(scope="module")
def postgres():
    yield from _server(servers.Postgres)


@pytest.fixture(scope="module")
def redis():
    yield from _server(servers.Redis)
