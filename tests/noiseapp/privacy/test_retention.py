import os
import time
from datetime import datetime, timedelta

import pytest
from axes.models import AccessLog
from django.contrib.sessions.models import Session
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from noiseapp.accounts import services as accounts
from noiseapp.accounts.models import Action, AuditEvent, Invitation
from noiseapp.imports.models import Upload
from noiseapp.imports.uploads import keep_upload
from noiseapp.privacy.models import OrganisationPeriods, SitePeriods
from noiseapp.privacy.retention import apply_periods
from noiseapp.projects.files import store_file
from noiseapp.projects.models import Project, StoredFile
from noiseapp.reviews import workflow
from noiseapp.reviews.models import Submission
from tests.noiseapp.reviews.cases import client_of
from tests.support import PASSWORD

SITE = {"login_days": 90, "audit_days": 730, "session_days": 14, "invitation_days": 30}


@pytest.fixture
def apply_at(monkeypatch):
    """Call it with a moment, or with the days from now."""
    start = timezone.now()

    def run(when):
        moment = when if isinstance(when, datetime) else start + timedelta(days=when)
        monkeypatch.setattr(timezone, "now", lambda: moment)
        apply_periods()

    return run


def test_without_a_period_no_project_file_or_case_ever_goes(case, organisation, planner, apply_at):
    workflow.change_status(party=case, status="in_review", version_number=1)
    workflow.change_status(party=case, status="objected", version_number=1, message="Zu laut.")
    keep_upload(project=Project.objects.get(), user=planner, file=ContentFile(b"x", "a.csv"))
    Project.objects.update(deleted_at=timezone.now())
    store_file(organisation, b"unbenutzt")
    before = [table.objects.count() for table in (Project, Submission, StoredFile, Upload)]
    apply_at(36_500)
    assert [table.objects.count() for table in (Project, Submission, StoredFile, Upload)] == before


@pytest.mark.parametrize(("own", "due"), [(None, 30), (5, 5), (60, 60)])
def test_the_bin(case, organisation, apply_at, own, due):
    SitePeriods.objects.create(bin_days=30)
    OrganisationPeriods.objects.create(organisation=organisation, bin_days=own)
    apply_at(100)
    Project.objects.update(deleted_at=timezone.now())
    apply_at(100 + due - 0.1)
    assert Project.objects.exists()
    apply_at(100 + due + 0.1)
    assert not Project.objects.exists() and Submission.objects.exists()
    assert AuditEvent.objects.get(action=Action.ERASURE).detail == "Projekt nach Ablauf der Frist"


def test_a_case_goes_by_the_authoritys_period_once_it_is_closed(case, organisation, apply_at, monkeypatch):
    OrganisationPeriods.objects.create(organisation=organisation, case_years=1)
    OrganisationPeriods.objects.create(organisation=case.organisation, case_years=10)
    year = timezone.localtime(case.submission.last_entry.created_at).year
    end = timezone.make_aware(datetime(year + 11, 1, 1))
    apply_at(end)
    assert Submission.objects.exists()
    Submission.objects.update(status="confirmed")
    apply_at(end - timedelta(minutes=1))
    assert Submission.objects.exists()
    apply_at(end)
    assert not Submission.objects.exists() and Project.objects.exists()
    assert not StoredFile.objects.filter(organisation=case.organisation).exists()


def test_sessions_invitations_sign_ins_and_the_trail(organisation, administrator, client, apply_at):
    SitePeriods.objects.create(session_days=2, invitation_days=1, login_days=20, audit_days=30)
    client.post(reverse("accounts:login"), {"username": administrator.username, "password": PASSWORD})
    client.post(reverse("accounts:new-token"), {"label": "Skript"})
    assert Session.objects.get().expire_date < timezone.now() + timedelta(days=2)
    AccessLog.objects.create(username="aus-release-1@example.org")
    accounts.invite(organisation=organisation, email="neu@example.org", role=1, invited_by=administrator)
    for days, left in (
        (1.9, [1, 1, 1, 2]),
        (2.1, [0, 1, 1, 2]),
        (15.1, [0, 0, 1, 2]),
        (20.1, [0, 0, 0, 1]),
        (30.1, [0] * 4),
    ):
        apply_at(days)
        assert [table.objects.count() for table in (Session, Invitation, AccessLog, AuditEvent)] == left


def test_a_shorter_period_also_ends_the_sessions_that_are_open(planner_client, apply_at):
    SitePeriods.objects.create(session_days=1)
    apply_at(1.1)
    assert not Session.objects.exists()


def test_scratch_files(case, organisation, planner, apply_at):
    SitePeriods.objects.create(scratch_days=7)
    needed = set(StoredFile.objects.all())
    upload = keep_upload(project=Project.objects.get(), user=planner, file=ContentFile(b"x", "a.csv"))
    spare = StoredFile.objects.get(sha256=store_file(organisation, b"unbenutzt"))
    old, young, foreign = (
        default_storage.save(name, ContentFile(b"x")) for name in ("exports/alt", "exports/neu", "fremd/alt")
    )
    apply_at(6)
    assert Upload.objects.exists() and default_storage.exists(spare.path)
    for path in (old, foreign, *(file.path for file in needed)):
        os.utime(default_storage.path(path), (0, time.time() - 8 * 86400))
    apply_at(8)
    assert not any(map(default_storage.exists, (upload.path, spare.path, old)))
    assert all(map(default_storage.exists, (young, foreign, *(file.path for file in needed))))
    assert set(StoredFile.objects.all()) == needed


def test_a_period_that_erases_at_once_asks_first(case, site_administrator):
    Project.objects.update(deleted_at=timezone.now() - timedelta(days=40))
    client, path = client_of(site_administrator), reverse("privacy:site-periods")
    assert "größer oder gleich 1" in client.post(path, SITE | {"bin_days": 0}).text
    asked = client.post(path, SITE | {"bin_days": 30})
    assert asked.context["loss"] == "Projekte im Papierkorb: 1"
    assert Project.objects.exists() and not SitePeriods.objects.exists()
    client.post(path, SITE | {"bin_days": 30, "confirmed": asked.context["loss"]})
    assert not Project.objects.exists() and SitePeriods.current().bin_days == 30
