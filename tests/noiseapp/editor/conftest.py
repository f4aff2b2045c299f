import pytest
from django.urls import reverse

from noiseapp.projects.services import create_project


@pytest.fixture
def stored(organisation, planner):
    """Call it with a document to get it as a project of the planner."""
    return lambda document: create_project(organisation=organisation, user=planner, document=document)


@pytest.fixture
def ask(planner_client):
    """Call it with a route's name, a project, and a body to post or a query; it checks the status."""

    def request(name, project, body=None, *, status=200, **query):
        url, headers = reverse(f"editor:{name}", args=[project.pk]), {"Accept": "application/json"}
        if body is None:
            response = planner_client.get(url, query, headers=headers)
        else:
            response = planner_client.post(url, body, content_type="application/json", headers=headers)
        assert response.status_code == status, response.content
        return response.json()

    return request
