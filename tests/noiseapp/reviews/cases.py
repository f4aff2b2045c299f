"""Projects and revisions for the tests of reviews."""

from django.test import Client

from calc.engine import calculate
from calc.project_file import parse_project
from noiseapp.documents.revisions import record_revision
from noiseapp.projects.services import create_project, edit_project
from noiseapp.projects.snapshots import snapshot
from tests.support import project_data, receiver, turbine

PDF = b"%PDF-1.7 Gutachten"


def loud_farm(**content):
    """It exceeds the night's limit at IO1 until W1 runs in the mode "quiet"."""
    receivers = [receiver(x=650, area="WA"), receiver("IO2", x=-1500)]
    return parse_project(
        project_data(name="Windpark Süd", turbines=[turbine()], receivers=receivers, **content)
    )


def issue(project, user):
    document = snapshot(project)
    pdf = PDF + str(project.revision).encode()
    return record_revision(project=project, user=user, document=document, result=calculate(document), pdf=pdf)


def first_revision(organisation, user, document=None):
    return issue(create_project(organisation=organisation, user=user, document=document or loud_farm()), user)


def quieter_revision(project, user):
    edit_project(project=project, user=user, edit=lambda data: data["turbines"][0].update(night_mode="quiet"))
    return issue(project, user)


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content
