import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from noiseapp.projects.services import create_project, empty_document
from tests.support import example


@pytest.fixture
def blank(organisation, planner):
    return create_project(
        organisation=organisation, user=planner, document=empty_document("Neu", "EPSG:25832")
    )


@pytest.fixture
def stralendorf(organisation, planner):
    return create_project(organisation=organisation, user=planner, document=example("stralendorf"))


@pytest.fixture
def send(planner_client):
    def post(project, content, collection="turbines", preview=False, **choices):
        file = SimpleUploadedFile("liste.csv", content.encode())
        body = {"file": file, "collection": collection, "preview": preview, "choices": json.dumps(choices)}
        return planner_client.post(reverse("api:imports", args=[project.pk]), body)

    return post
