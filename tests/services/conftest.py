import pytest

from tests.services import servers


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.services)


def _server(kind):
    if not servers.installed():
        pytest.skip("PostgreSQL and Redis are not installed; only an office's installation needs them")
    server = kind()
    yield server
    server.close()


@pytest.fixture(scope="module")
def postgres():
    yield from _server(servers.Postgres)


@pytest.fixture(scope="module")
def redis():
    yield from _server(servers.Redis)
