"""Erasing what has outlived its retention period."""

from datetime import datetime, timedelta

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from noiseapp.accounts.audit import SIGN_INS
from noiseapp.accounts.lockout import LOGIN_TABLES
from noiseapp.accounts.models import AuditEvent, Invitation, Organisation
from noiseapp.accounts.sessions import stored_sessions
from noiseapp.imports.models import Upload
from noiseapp.imports.uploads import discard
from noiseapp.jobs.models import OPEN as OPEN_JOBS
from noiseapp.maps.models import TerrainUpload
from noiseapp.privacy import erasure, sweeping
from noiseapp.privacy.models import OrganisationPeriods, SitePeriods
from noiseapp.projects.models import Project
from noiseapp.reviews.models import OPEN, Submission
from noiseapp.scratch import remove_abandoned


def apply_periods(*, with_files: bool = True) -> None:
    """`with_files` also looks for unused files, which reads every snapshot."""
    site = SitePeriods.current()
    _forget_sign_ins(site)
    AuditEvent.objects.exclude(action__in=SIGN_INS).filter(at__lt=_ago(site.audit_days)).delete()
    Invitation.objects.filter(expires_at__lt=_ago(site.invitation_days)).delete()
    remove_abandoned()
    if site.scratch_days is not None and with_files:
        _remove_scratch_files(site.scratch_days)
    projects, cases = projects_due_by_site(site), Submission.objects.none()
    for periods in OrganisationPeriods.objects.all():
        projects, cases = projects | projects_due(periods), cases | cases_due(periods)
    if projects.exists() or cases.exists():
        with erasure.erasing():
            erasure.delete_projects(projects, None)
            erasure.delete_cases(cases, None)


def projects_due_by_site(site: SitePeriods) -> QuerySet[Project]:
    with_own_period = OrganisationPeriods.objects.exclude(bin_days=None).values("organisation")
    return _binned_for(site.bin_days).exclude(organisation__in=with_own_period)


def projects_due(periods: OrganisationPeriods) -> QuerySet[Project]:
    return _binned_for(bin_days(periods)).filter(organisation=periods.organisation_id)


def bin_days(periods: OrganisationPeriods) -> int | None:
    return periods.bin_days or SitePeriods.current().bin_days


def periods_of(organisation: Organisation) -> OrganisationPeriods:
    stored = OrganisationPeriods.objects.filter(organisation=organisation).first()
    return stored or OrganisationPeriods(organisation=organisation)


def cases_due(periods: OrganisationPeriods) -> QuerySet[Submission]:
    """The period of a closed case begins with the end of the year of its log's last entry."""
    if periods.case_years is None:
        return Submission.objects.none()
    closed = Submission.objects.filter(authority=periods.organisation_id).exclude(status__in=OPEN)
    return closed.filter(last_entry__created_at__year__lt=timezone.localdate().year - periods.case_years)


def _ago(days: int) -> datetime:
    return timezone.now() - timedelta(days=days)


def _binned_for(days: int | None) -> QuerySet[Project]:
    return Project.objects.none() if days is None else Project.objects.filter(deleted_at__lt=_ago(days))


def _forget_sign_ins(site: SitePeriods) -> None:
    AuditEvent.objects.filter(action__in=SIGN_INS, at__lt=_ago(site.login_days)).delete()
    AccessAttempt.objects.filter(attempt_time__lt=timezone.now() - settings.AXES_COOLOFF_TIME).delete()
    for table in LOGIN_TABLES:
        table.objects.filter(attempt_time__lt=_ago(site.login_days)).delete()
    Session.objects.filter(expire_date__lt=timezone.now()).delete()
    for session in stored_sessions():
        if session.began_at < _ago(site.session_days):
            Session.objects.filter(session_key=session.key).delete()


def _remove_scratch_files(days: int) -> None:
    for upload in Upload.objects.filter(created_at__lt=_ago(days)):
        discard(upload)
    # The files of a failed or cancelled upload then have no row, and go with the other unnamed ones.
    ended = TerrainUpload.objects.filter(job__created_at__lt=_ago(days)).exclude(job__status__in=OPEN_JOBS)
    ended.exclude(files=[]).update(files=[])
    owners = list(Organisation.objects.values_list("pk", flat=True))
    for owner in owners:
        sweeping.remove_unused_files(owner, stored_before=_ago(days))
    sweeping.remove_unnamed_files(owners, older_than=timedelta(days=days).total_seconds())
