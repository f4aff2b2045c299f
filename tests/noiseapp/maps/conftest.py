import pytest

from calc.project_file import parse_project
from noiseapp.projects.services import create_project
from tests.terrain_files import site_data


@pytest.fixture
def make_site(organisation, planner):
    def make(**content):
        return create_project(
            organisation=organisation, user=planner, document=parse_project(site_data(**content))
        )

    return make


@pytest.fixture
def site(make_site):
    return make_site()
