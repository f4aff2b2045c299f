"""Every cell of permissions.txt, and the ways round it that must be closed."""

from collections import Counter
from dataclasses import replace

import pytest

from noiseapp.accounts.models import ApiToken, Organisation, User
from noiseapp.projects.models import Project
from tests.noiseapp.security.payloads import Form
from tests.noiseapp.security.table import AUTHORITY, OFFICE, PARAMETERS, ROWS, Row, each, routes
from tests.noiseapp.security.world import AUTHORITY_SECRET, IN_THE_BIN, OFFICE_SECRET, SUBMITTED

ONLY_COMPUTE = {
    *(f"editor:{name}" for name in ("preview", "numbers", "places", "rows", "mode", "mode-table")),
    *(f"api:{name}-preview" for name in ("source", "building", "facade")),
}
READERS = {OFFICE_SECRET: OFFICE, AUTHORITY_SECRET: AUTHORITY, SUBMITTED: OFFICE + AUTHORITY}
PASSIVE_TYPES = ("application/json", "image/jpeg", "image/png", "image/webp")
WRITES = [row for row in ROWS if row.method != "GET"]
OWNERS = ("project_id", "organisation_id", "submission_id", "key")
LEGAL_PAGES = ("impressum", "datenschutz", "barrierefreiheit")
NOT_OBJECTS = {"number", "kind", "format", "suffix"}


def check(row, role, outcome):
    assert outcome.answer == row.answers[role], (role, outcome.content[:1000])
    takes_effect = outcome.answer == "ok" and row.method != "GET" and row.route not in ONLY_COMPUTE
    assert bool(outcome.changed) == takes_effect, (role, outcome.changed)
    if outcome.answer == "ok" and row.method == "GET":
        assert outcome.response.status_code == 200
        assert outcome.content
    if outcome.response.get("Content-Type", "").startswith("text/html") and outcome.content:
        assert all(outcome.shows(f'href="/{page}/"') for page in LEGAL_PAGES)
    assert [word for word, readers in READERS.items() if role not in readers and outcome.shows(word)] == []


def check_headers(response):
    policy = response["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert response["X-Content-Type-Options"] == "nosniff"
    if response.streaming and response["Content-Type"] not in PASSIVE_TYPES:
        assert response["Content-Disposition"].startswith("attachment")


def assert_refused(outcome, *answers):
    assert outcome.answer in answers, outcome.content[:1000]
    assert outcome.changed == set()


def test_the_table_has_every_route_and_no_other():
    assert Counter(name for name, _ in routes()) == Counter({row.route for row in ROWS})
    assert len(ROWS) == len({str(row) for row in ROWS})


@each(ROWS)
def test_each_role_gets_what_the_table_says(visitor, row):
    for role in row.answers:
        outcome = visitor.send(row, role)
        check(row, role, outcome)
        check_headers(outcome.response)


@pytest.mark.parametrize("route", sorted({row.route for row in ROWS}))
def test_methods_without_a_row_are_not_offered(visitor, route):
    rows = {row.method: row for row in ROWS if row.route == route}
    row = next(iter(rows.values()))
    for method in {"GET", "POST", "PUT", "PATCH", "DELETE"} - rows.keys():
        assert_refused(visitor.send(replace(row, method=method), row.owner, payload={}), "405")


@pytest.mark.parametrize(
    ("route", "word"),
    [
        ("projects:list", OFFICE_SECRET),
        ("api:projects", OFFICE_SECRET),
        ("reviews:review-log", AUTHORITY_SECRET),
    ],
)
def test_the_owners_do_see_the_words_that_others_must_not(visitor, route, word):
    assert visitor.send(Row(route, "GET", {}), READERS[word][0]).shows(word)


@each(row for row in ROWS if row.is_api)
def test_a_token_has_the_rights_of_its_user_until_it_is_revoked(visitor, world, row):
    def send(role):
        return visitor.send(row, "nobody", token=world.tokens[role], csrf=False)

    one_role_for_each_answer = {row.answers[role]: role for role in reversed(world.tokens)}
    for role in one_role_for_each_answer.values():
        check(row, role, send(role))
    ApiToken.objects.all().delete()
    assert_refused(send(row.owner), "login")


def test_a_read_only_token_changes_nothing(visitor, world):
    ApiToken.objects.update(read_only=True)
    for row in WRITES:
        if row.is_api:
            assert_refused(visitor.send(row, "nobody", token=world.tokens[row.owner]), "403")


def test_a_missing_second_factor_closes_every_route_but_its_own(visitor, world):
    Organisation.objects.update(requires_second_factor=True)
    for row in ROWS:
        if row.answers["nobody"] == "login" and row.owner not in (None, "site administrator"):
            outcome = visitor.send(row, row.owner)
            if row.route.startswith("api:"):
                assert_refused(outcome, "403")
            elif row.route not in ("accounts:second-factor", "accounts:logout"):
                assert (outcome.response["Location"], outcome.changed) == ("/konto/zweiter-faktor/", set())


def test_a_token_opens_no_page(visitor, world):
    for row in ROWS:
        if not row.is_api and row.answers["nobody"] == "login" and row.owner:
            assert_refused(visitor.send(row, "nobody", token=world.tokens[row.owner]), "login")


def test_a_deactivated_account_loses_its_session_and_its_token(visitor, world):
    User.objects.filter(pk=world.planner.pk).update(is_active=False)
    row = Row("api:project", "GET", {})
    assert_refused(visitor.send(row, "editing planner"), "login")
    assert_refused(visitor.send(row, "nobody", token=world.tokens["editing planner"]), "login")


@each(WRITES)
def test_a_write_in_a_session_needs_the_csrf_token(visitor, row):
    assert_refused(visitor.send(row, row.owner, csrf=False), "403")


@each(
    row
    for row in ROWS
    if len(set(PARAMETERS[row.route]) - NOT_OBJECTS) > 1 and PARAMETERS[row.route][0] in OWNERS
)
def test_an_object_of_others_is_not_found_under_an_own_address(visitor, world, row):
    owner = PARAMETERS[row.route][0]
    path = world.path(row.route, **{owner: getattr(world.of_strangers, owner)})
    assert_refused(visitor.send(row, "stranger", path=path), "404")


def test_an_object_of_others_cannot_be_named_in_a_request(visitor, world):
    def send(method, route, payload):
        path = world.path(route, project_id=world.of_strangers.project_id, key=world.of_strangers.key)
        return visitor.send(Row(route, method, {}), "stranger", path=path, payload=payload)

    key, revision = {"key": world.turbine_type.key}, {"revision": str(world.revisions[0].pk)}
    assert_refused(send("GET", "editor:catalogue-type", key), "404")
    assert_refused(send("POST", "api:project-catalogue-types", key), "404")
    assert_refused(send("POST", "api:reports", revision), "404")
    assert_refused(send("POST", "catalogue:use", Form(project=world.project.pk)), "404")
    assert_refused(send("POST", "api:project-attachments", world.document["attachments"][0]), "400")
    assert_refused(send("PATCH", "api:project", {"terrain": world.document["terrain"]}), "400")
    assert_refused(send("POST", "api:projects", world.document), "400")


@each(
    row
    for row in ROWS
    if str(row)
    in {
        *(f"GET api:{name}" for name in ("projects", "catalogue-types", "submissions", "reviews")),
        *(f"POST api:{name}" for name in ("projects", "project-import", "catalogue-types", "catalogue-iec")),
    }
)
def test_an_organisation_of_others_cannot_be_asked_for(visitor, world, row):
    path = f"{world.path(row.route)}?organisation={world.office.pk}"
    assert visitor.send(row, "editing planner", path=path).answer == "ok"
    assert_refused(visitor.send(row, "stranger", path=path), "404")


@each(row for row in ROWS if {"project_id", "revision_id"} & set(PARAMETERS[row.route]))
def test_a_project_in_the_bin_can_only_be_restored_or_erased(visitor, world, row):
    Project.objects.update(deleted_at=world.binned.deleted_at)
    outcome = visitor.send(row, row.owner)
    if row.route in IN_THE_BIN:
        check(row, row.owner, outcome)
    else:
        assert_refused(outcome, "404")


def test_the_authority_keeps_what_it_was_given_when_the_project_is_deleted(visitor, world):
    Project.objects.update(deleted_at=world.binned.deleted_at)
    for route in ("reviews:review", "reviews:review-report", "reviews:review-archive"):
        assert visitor.send(Row(route, "GET", {}), "reviewer").response.status_code == 200
