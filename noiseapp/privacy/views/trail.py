"""The audit trail as a page and as CSV: the installation's, and an organisation's own."""

import io
from collections.abc import Iterable
from uuid import UUID

from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from noiseapp.accounts import audit
from noiseapp.accounts.access import organisations_of, require_role, require_site_administrator, signed_in
from noiseapp.accounts.models import Action, AuditEvent, Organisation, Role, User
from noiseapp.fileio.export import as_csv
from noiseapp.privacy.forms import TrailFilterForm
from noiseapp.projects.models import Project
from noiseapp.reviews.models import Submission
from noiseapp.web.paging import page_of

_COLUMNS = ["Zeit", "Ereignis", "Einzelheit", "Durch", "Betrifft"]
_SITE_COLUMNS = [*_COLUMNS, "Organisation", "IP-Adresse"]


@require_safe
def site_trail(request: HttpRequest) -> HttpResponseBase:
    require_site_administrator(request)
    return _trail(request, "privacy/site_trail.html", None)


@require_safe
def own_trail(request: HttpRequest, organisation_id: UUID) -> HttpResponseBase:
    organisation = require_role(request.user, organisation_id, Role.ADMIN).organisation
    return _trail(request, "privacy/own_trail.html", organisation)


def _trail(request: HttpRequest, template: str, organisation: Organisation | None) -> HttpResponseBase:
    user, form = signed_in(request), TrailFilterForm(request.GET)
    events = form.matching(audit.events_of(organisation) if organisation else AuditEvent.objects.all())
    events = events.select_related("actor", "account", "organisation")
    columns = _COLUMNS if organisation else _SITE_COLUMNS
    if request.GET.get("format") == "csv" and form.is_valid():
        content = as_csv(columns, _rows(events.iterator(), columns, user))
        owner = organisation.pk if organisation else None
        audit.record(Action.EXPORT, "Protokoll, CSV-Datei", by=user, organisation=owner)
        return FileResponse(io.BytesIO(content), as_attachment=True, filename="protokoll.csv")
    page = page_of(request, events)
    context = {"form": form, "page": page, "rows": _rows(page, columns, user)}
    return render(request, template, context | {"organisation": organisation, "is_admin": bool(organisation)})


def _rows(events: Iterable[AuditEvent], columns: list[str], reader: User) -> list[list[str]]:
    names = _names_known_to(reader)
    return [
        [
            f"{timezone.localtime(event.at):%d.%m.%Y %H:%M:%S}",
            str(event),
            event.detail,
            _person(event.actor, event.had_actor),
            names.get(event.subject, str(event.subject))
            if event.subject
            else _person(event.account, event.had_account),
            str(event.organisation or ""),
            event.ip_address,
        ][: len(columns)]
        for event in events
    ]


def _person(user: User | None, existed: bool) -> str:
    return user.username if user else "Gelöschtes Konto" if existed else ""


def _names_known_to(reader: User) -> dict[UUID, str]:
    """A name is looked up while its thing exists, and only for those who may see that thing."""
    own = organisations_of(reader)
    cases = Submission.objects.filter(authority__in=own) | Submission.objects.filter(planner__in=own)
    names = dict(Project.objects.filter(organisation__in=own).values_list("pk", "name"))
    return names | {key: f"Az. {number}" for key, number in cases.values_list("pk", "file_number")}
