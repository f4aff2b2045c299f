"""The audit trail, a person's export, the use of the disk and the legal pages."""

import csv
import json
from datetime import datetime

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from lxml import html

from noiseapp.accounts import audit
from noiseapp.accounts.models import Action, AuditEvent, Role
from noiseapp.accounts.tokens import create_token
from noiseapp.privacy.retention import apply_periods
from noiseapp.privacy.usage import usage_of
from noiseapp.projects.files import store_file
from noiseapp.projects.models import Project
from noiseapp.reviews import workflow
from tests.noiseapp.reviews.cases import PDF, body, client_of
from tests.support import PASSWORD


def trail(user, *arguments, route="privacy:own-trail", **query):
    page = html.fromstring(client_of(user).get(reverse(route, args=arguments), query).content)
    return [[" ".join(cell.text_content().split()) for cell in row][1:] for row in page.xpath("//tbody/tr")][
        ::-1
    ]


def test_the_trail(case, organisation, planner, administrator, site_administrator, client):
    project, login = Project.objects.get(), reverse("accounts:login")
    client.post(login, {"username": "mein-passwort@example.org", "password": "x"})
    client.post(login, {"username": planner.username, "password": "x"})
    client.post(login, {"username": planner.username, "password": PASSWORD})
    body(client.get(reverse("documents:archive", args=[project.pk])))
    bearer = {"Authorization": f"Bearer {create_token(user=planner, name='Skript')}"}
    body(Client().get(reverse("api:project-export", args=[project.pk]), headers=bearer))
    body(client_of(case.user).get(reverse("reviews:review-report", args=[case.submission.pk, 1])))
    member = reverse("accounts:member", args=[organisation.pk, planner.memberships.get().pk])
    client_of(administrator).post(member, {"role": 1, "shown_role": 2})

    who = planner.username
    assert trail(administrator, organisation.pk) == [
        ["Revision ausgestellt Revision 1", who, project.name],
        ["Anmeldung gescheitert Passwort", "–", who],
        ["Anmeldung Passwort", who, who],
        ["Export Projektarchiv, ZIP-Datei", who, project.name],
        ["API-Token angelegt", who, who],
        ["Export Projektdatei, JSON-Datei über die API", who, project.name],
        ["Rolle geändert Bearbeiten und prüfen → Lesen", administrator.username, who],
    ]
    assert trail(case.user, case.organisation.pk) == [
        ["Export Eingereichtes Gutachten, Fassung 1, PDF-Datei", case.user.username, "Az. 1/26"]
    ]
    assert trail(site_administrator, route="privacy:site-trail", art="revision") == [
        ["Revision ausgestellt Revision 1", who, str(project.pk), "Planungsbüro", "–"]
    ]
    assert "mein-passwort" not in str(list(AuditEvent.objects.values()))


def test_the_trail_begins_when_a_member_joins(organisation, administrator, site_administrator):
    def note(detail):
        audit.record(Action.SIGNED_IN, detail, by=site_administrator, account=site_administrator)

    note("vorher")
    organisation.memberships.create(user=site_administrator, role=Role.READ)
    note("nachher")
    assert [row[0] for row in trail(administrator, organisation.pk)] == ["Anmeldung nachher"]


def test_filtering_and_downloading_the_trail(organisation, administrator, planner):
    project = Project.objects.create(organisation=organisation, name='=1+1;"x"')
    for at, user in (
        ("01T23:59", planner),
        ("02T00:01", planner),
        ("02T23:59", administrator),
        ("03T00:01", planner),
    ):
        when = timezone.make_aware(datetime.fromisoformat(f"2026-06-{at}"))
        AuditEvent.objects.create(
            at=when, action=Action.EXPORT, actor=user, organisation=organisation, subject=project.pk
        )
    day = {"von": "2026-06-02", "bis": "2026-06-02"}
    assert [row[1] for row in trail(administrator, organisation.pk, **day)] == [
        planner.username,
        administrator.username,
    ]
    client, path = client_of(administrator), reverse("privacy:own-trail", args=[organisation.pk])
    text = body(client.get(path, day | {"person": planner.username.upper(), "format": "csv"})).decode(
        "utf-8-sig"
    )
    assert list(csv.reader(text.splitlines(), delimiter=";")) == [
        ["Zeit", "Ereignis", "Einzelheit", "Durch", "Betrifft"],
        ["02.06.2026 00:01:00", "Export", "", planner.username, f"'{project.name}"],
    ]
    assert trail(administrator, organisation.pk)[-1][0] == "Export Protokoll, CSV-Datei"
    assert "vor dem Anfang" in client.get(path, day | {"bis": "2026-06-01", "format": "csv"}).text


def test_a_failed_sign_in_stores_what_the_lockout_needs_while_it_needs_it(planner, settings):
    for browser in ("Fuchs 1", "Fuchs 2"):
        form = {"username": "fuchs@example.org", "password": "fuchs", "other": "fuchs"}
        Client().post("/anmelden/?q=fuchs", form, headers={"User-Agent": browser, "Accept": "text/fuchs"})
    apply_periods(with_files=False)
    row = AccessAttempt.objects.values().get()
    assert row["failures_since_start"] == 2 and "fuchs" not in str(row).lower()
    AccessAttempt.objects.update(attempt_time=timezone.now() - settings.AXES_COOLOFF_TIME)
    apply_periods(with_files=False)
    assert not AccessAttempt.objects.exists()


def test_a_persons_export(case, planner, site_administrator):
    workflow.comment(party=case, text="Nur intern", internal=True)
    secret, client = create_token(user=planner, name="Skript"), client_of(planner)
    text = body(client.get(reverse("privacy:own-data"))).decode()
    data = json.loads(text)
    assert data["account"]["email"] == planner.email and data["api_tokens"][0]["name"] == "Skript"
    assert data["memberships"][0].pop("joined_at")
    assert data["memberships"] == [{"organisation": "Planungsbüro", "role": "Bearbeiten und prüfen"}]
    assert [entry["title"] for entry in data["review_log"]] == ["Fassung 1 (Revision 1) eingereicht"]
    assert {"projects.project", "documents.revision"} <= {entry["kind"] for entry in data["work"]}
    hidden = (secret, planner.password, planner.api_tokens.get().secret_hash, client.session.session_key)
    assert len(data["sessions"]) == 1 and not any(word in text for word in (*hidden, case.user.email))

    assert b"Nur intern" in body(client_of(case.user).get(reverse("api:account-export")))
    for_another = body(
        client_of(site_administrator).get(reverse("privacy:account-data", args=[case.user.pk]))
    )
    assert b"Nur intern" not in for_another and len(json.loads(for_another)["review_log"]) == 1


def test_the_use_of_the_disk(case, organisation, site_administrator):
    store_file(organisation, bytes(3 * 2**20))
    office, authority = usage_of(organisation), usage_of(case.organisation)
    assert (office.projects, office.cases, office.files, office.file_bytes) == (
        1,
        0,
        2,
        3 * 2**20 + len(PDF) + 1,
    )
    assert (authority.projects, authority.cases, authority.file_bytes) == (0, 1, len(PDF) + 1)
    assert authority.database_bytes > len(json.dumps(case.submission.version.snapshot))
    assert "3,0\xa0MB" in client_of(site_administrator).get(reverse("privacy:disk")).text


@pytest.mark.parametrize("kind", ["imprint", "notice", "accessibility"])
def test_a_legal_text_is_public_and_stays_text(kind, site_administrator, client):
    path = reverse(f"privacy:{kind}")
    assert "noch keinen Text" in client.get(path).text
    text = "# Landkreis\nPostfach 1\n12345 Ort\n\n"
    text += "<script>x</script> [a](javascript:x) [Post](mailto:a@example.org)"
    client_of(site_administrator).post(reverse("privacy:legal-texts"), {kind: text})
    article = html.fromstring(client.get(path).content).find(".//article")
    assert article.findtext("h2") == "Landkreis" and article.find("p/br") is not None
    assert article.xpath(".//a/@href") == ["mailto:a@example.org"] and "<script>" in article.text_content()
