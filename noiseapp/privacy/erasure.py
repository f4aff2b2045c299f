"""Erasing a project, a case, an account or an organisation.

All rows go in one transaction, which also saves a `Sweep` for the files. So after a crash the thing is
either whole or invisible, and the next start finishes the rest.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet

from calc.basics.errors import InputError
from noiseapp.accounts import audit
from noiseapp.accounts.administration import administered_alone, require_another_site_administrator
from noiseapp.accounts.lockout import records_of
from noiseapp.accounts.models import Action, AuditEvent, Invitation, Organisation, Role, User
from noiseapp.accounts.sessions import end_sessions
from noiseapp.errors import Conflict
from noiseapp.jobs.models import OPEN, Job
from noiseapp.privacy.log_names import remove_name
from noiseapp.privacy.models import Sweep
from noiseapp.privacy.references import paths_of
from noiseapp.privacy.rows import Belongings, without_owner
from noiseapp.privacy.sweeping import finish_erasures
from noiseapp.projects.models import Project
from noiseapp.reviews.models import CheckRun, Submission

_BY_PERIOD = " nach Ablauf der Frist"


@contextmanager
def erasing() -> Iterator[None]:
    """One transaction. The files go once it has committed."""
    try:
        with transaction.atomic():
            yield
    except IntegrityError:
        raise Conflict(
            "Daran wurde im selben Augenblick gearbeitet. Es ist nichts gelöscht; bitte wiederholen Sie es."
        ) from None
    finish_erasures()


def erase_project(*, project: Project, by: User) -> None:
    with erasing():
        if not delete_projects(Project.objects.filter(pk=project.pk), by):
            raise Conflict("Endgültig löschen lässt sich nur ein Projekt, das im Papierkorb liegt.")


def empty_bin(*, organisation: Organisation, by: User, only: list[UUID] | None = None) -> int:
    """`only` are the projects that the user saw in it."""
    projects = organisation.projects.all()
    with erasing():
        return delete_projects(projects if only is None else projects.filter(pk__in=only), by)


def erase_case(*, submission: Submission, by: User) -> None:
    with erasing():
        delete_cases(Submission.objects.filter(pk=submission.pk), by)


def erase_organisation(*, organisation: Organisation, by: User) -> None:
    """Its members keep their accounts, and authorities what it has submitted."""
    with erasing():
        key = organisation.pk
        audit.record(Action.ERASURE, "Organisation", by=by, subject=key)
        _lock(Job.objects.filter(organisation=key))
        own = Organisation.objects.filter(pk=key)
        _lock(own)
        _delete(key, own, CheckRun.objects.filter(job__organisation=key))


def erase_account(*, user: User, by: User) -> None:
    """What it made stays with its organisations, without its name."""
    with erasing():
        require_another_site_administrator(user)
        _lock(Organisation.objects.filter(pk__in=user.memberships.values("organisation")))
        if names := [f"„{organisation}“" for organisation in administered_alone(user)]:
            raise InputError(
                f"Nur dieses Konto verwaltet {', '.join(names)}. Geben Sie die Rolle „{Role.ADMIN.label}“ "
                "zuerst jemand anderem, oder löschen Sie die Organisation."
            )
        owners: list[UUID | None] = [*user.memberships.values_list("organisation", flat=True)]
        for organisation_id in owners or [None]:
            audit.record(Action.ERASURE, "Konto", by=by, account=user, organisation=organisation_id)
        remove_name(user)
        end_sessions(user)
        AuditEvent.objects.filter(Q(actor=user) | Q(account=user)).update(ip_address="")
        _delete(
            None,
            User.objects.filter(pk=user.pk),
            Invitation.objects.filter(email=user.username),
            *records_of(user),
        )


def delete_projects(projects: QuerySet[Project], by: User | None) -> int:
    """Within `erasing`. Of `projects`, those that are in the bin at this moment."""
    binned = projects.exclude(deleted_at=None)
    _stop_jobs(binned)
    found = list(binned.select_for_update().order_by("pk").values_list("pk", "organisation"))
    for key, owner in found:
        _keep_variants_together(key)
        _delete(owner, Project.objects.filter(pk=key))
        audit.record(Action.ERASURE, _named("Projekt", by), by=by, organisation=owner, subject=key)
    for owner in {owner for _, owner in found}:
        _delete_leftovers(owner)
    return len(found)


def delete_cases(cases: QuerySet[Submission], by: User | None) -> int:
    """Within `erasing`."""
    _stop_jobs(cases)
    found = list(cases.select_for_update(of=["self"]).order_by("pk").values_list("pk", "authority"))
    for key, owner in found:
        _delete(owner, Submission.objects.filter(pk=key))
        audit.record(Action.ERASURE, _named("Vorgang", by), by=by, organisation=owner, subject=key)
    for owner in {owner for _, owner in found}:
        _delete_leftovers(owner)
    return len(found)


def _named(kind: str, by: User | None) -> str:
    return kind if by else kind + _BY_PERIOD


def _lock(rows: QuerySet[Any]) -> None:
    list(rows.select_for_update().order_by("pk").values_list("pk"))


def _stop_jobs(roots: QuerySet[Any]) -> None:
    """A finishing job locks its own row and then its project, so this takes the locks in that order."""
    for jobs in Belongings(roots).of(Job):
        _lock(jobs)


def _delete(owner: UUID | None, *roots: QuerySet[Any]) -> None:
    belongings = Belongings(*roots)
    Sweep.objects.create(organisation=owner, paths=paths_of(belongings))
    belongings.delete()


def _keep_variants_together(original: UUID) -> None:
    variants = Project.objects.filter(variant_of=original)
    if heir := variants.order_by("created_at").first():
        variants.exclude(pk=heir.pk).update(variant_of=heir)


def _delete_leftovers(owner: UUID) -> None:
    """Replaced checks keep a snapshot and replaced jobs a message, and neither says what it was about."""
    jobs = Job.objects.filter(organisation=owner, parent=None)
    waiting = jobs.filter(status__in=OPEN).exclude(kind="checks").values_list("params", flat=True)
    needed = [params["run"] for params in waiting if "run" in params]
    checks = without_owner(CheckRun.objects.filter(job__organisation=owner, project=None)).exclude(
        pk__in=needed
    )
    Belongings(checks, without_owner(jobs.exclude(status__in=OPEN))).delete()
