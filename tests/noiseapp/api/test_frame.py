import json

import pytest
from django.core.management import call_command

from calc.basics import json_text
from noiseapp.accounts.models import ApiToken, Membership, Organisation, Role
from noiseapp.accounts.tokens import create_token
from tests.support import project_data, receiver, turbine

PROJECTS = "/api/v1/projects/"
BAD_FILES = {
    "unknown key": json.dumps(project_data(turbines=[turbine(hub_hight=3)])),
    "NaN": json.dumps(project_data(receivers=[receiver(x=float("nan"))])),
    "repeated id": json.dumps(project_data(receivers=[receiver(), receiver()])),
    "newer version": json.dumps(project_data(version=2)),
    "degrees": json.dumps(project_data(crs="EPSG:4326")),
    "half a character": json.dumps(project_data(name="\ud83d")),
    "deep": "[" * 100_000,
    "cut off": '{"format": ',
    "a list": "[]",
    "large": " " * 200_001,
}


@pytest.fixture
def token(planner):
    return create_token(user=planner, name="Skript")


@pytest.mark.parametrize("scheme", ["Token", "Bearer", "bearer"])
def test_a_token_signs_in_until_it_is_revoked(client, token, scheme):
    headers = {"Authorization": f"{scheme} {token}"}
    assert client.get(PROJECTS, headers=headers).status_code == 200
    assert token not in str(ApiToken.objects.values().get())
    ApiToken.objects.get().delete()
    assert client.get(PROJECTS, headers=headers).status_code == 401


def test_a_deactivated_users_token_is_dead(client, token, planner):
    planner.is_active = False
    planner.save()
    assert client.get(PROJECTS, headers={"Authorization": f"Bearer {token}"}).status_code == 401


def test_without_a_token_the_answer_has_the_usual_shape(client, db):
    response = client.get(PROJECTS)
    assert (response.status_code, set(response.json())) == (401, {"code", "detail", "problems"})


def test_a_busy_script_is_throttled_while_the_pages_go_on(planner_client, token, settings):
    settings.API_REQUESTS_PER_MINUTE = {"token": 2, "session": 6000}
    # Five, in case a new minute begins among them.
    answers = [planner_client.get(PROJECTS, headers={"Authorization": f"Bearer {token}"}) for _ in range(5)]
    refused = next(answer for answer in answers if answer.status_code == 429)
    assert 0 < int(refused["Retry-After"]) <= 60
    assert planner_client.get(PROJECTS).status_code == 200


@pytest.mark.parametrize("kind", BAD_FILES)
def test_bad_input_reads_the_same_in_api_form_and_command_line(
    planner_client, cli, tmp_path, monkeypatch, kind
):
    monkeypatch.setattr(json_text, "MAX_PROJECT_BYTES", 200_000)
    file = tmp_path / "bad.json"
    file.write_text(BAD_FILES[kind])
    answer = planner_client.post(PROJECTS, file.read_bytes(), content_type="application/json")
    with file.open("rb") as upload:
        form = planner_client.post("/projekte/importieren/", {"file": upload}).context["form"]
    assert (answer.status_code, answer.json()["code"]) == (400, "invalid")
    texts = [problem["text"] for problem in answer.json()["problems"]]
    assert texts == [message for messages in form.errors.values() for message in messages]
    assert texts[0] in cli("calc", file).err


def test_a_member_of_several_organisations_names_one(planner_client, planner):
    second = Organisation.objects.create(name="Zweites Büro")
    Membership.objects.create(user=planner, organisation=second, role=Role.EDIT)
    assert planner_client.post(PROJECTS, project_data(), content_type="application/json").status_code == 400
    created = planner_client.post(f"{PROJECTS}?organisation={second.pk}", project_data(), "application/json")
    assert created.json()["organisation"] == str(second.pk)
    listed = planner_client.get("/api/v1/organisations/").json()["results"]
    assert [(entry["name"], entry["role"]) for entry in listed][1] == ("Zweites Büro", "edit")


def test_the_description_is_valid_and_made_from_the_project_files_types(tmp_path):
    file = tmp_path / "schema.json"
    call_command("spectacular", "--validate", "--fail-on-warn", "--format=openapi-json", f"--file={file}")
    schema = json.loads(file.read_text())
    body = schema["paths"]["/api/v1/projects/{project_id}/turbines/"]["post"]["requestBody"]
    name = body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
    assert schema["components"]["schemas"][name]["additionalProperties"] is False
    assert "hub_height" in schema["components"]["schemas"][name]["required"]
