"""Retention periods and use of the disk: the installation's, and an organisation's own."""

import shutil
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from noiseapp.accounts import audit
from noiseapp.accounts.access import require_role, require_site_administrator, signed_in
from noiseapp.accounts.models import Action, Organisation, Role
from noiseapp.privacy import retention
from noiseapp.privacy.forms import OrganisationPeriodsForm, SitePeriodsForm
from noiseapp.privacy.models import SitePeriods, Sweep
from noiseapp.privacy.usage import usage_of
from noiseapp.web.forms import page_with_form, submitted
from noiseapp.web.paging import page_of


@page_with_form
def site_periods(request: HttpRequest) -> HttpResponse:
    require_site_administrator(request)
    form = SitePeriodsForm(submitted(request), instance=SitePeriods.current())
    return _periods(request, form, "privacy/site_periods.html", None)


@page_with_form
def own_periods(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    organisation = require_role(request.user, organisation_id, Role.ADMIN).organisation
    form = OrganisationPeriodsForm(submitted(request), instance=retention.periods_of(organisation))
    return _periods(request, form, "privacy/own_periods.html", organisation)


def _periods(
    request: HttpRequest,
    form: SitePeriodsForm | OrganisationPeriodsForm,
    template: str,
    organisation: Organisation | None,
) -> HttpResponse:
    loss = form.unconfirmed_loss() if form.is_valid() else ""
    if form.is_valid() and not loss:
        values = (f"{form[name].label}: {form.cleaned_data[name] or 'keine'}" for name in form.Meta.fields)
        with transaction.atomic():
            form.save()
            owner = organisation.pk if organisation else None
            audit.record(Action.SETTINGS, "; ".join(values), by=signed_in(request), organisation=owner)
        retention.apply_periods(with_files=organisation is None)
        messages.success(request, "Die Fristen sind gespeichert und angewendet.")
        return redirect(request.path)
    context: dict[str, Any] = {"form": form, "loss": loss, "site": SitePeriods.current()}
    if organisation:
        context |= {"organisation": organisation, "is_admin": True, "usages": [usage_of(organisation)]}
    return render(request, template, context)


@require_safe
def disk(request: HttpRequest) -> HttpResponse:
    require_site_administrator(request)
    page = page_of(request, Organisation.objects.order_by("name", "pk"), per_page=20)
    context = {
        "page": page,
        "usages": [usage_of(organisation) for organisation in page],
        "free_bytes": shutil.disk_usage(settings.DATA_DIR).free,
        "oldest_sweep": Sweep.objects.order_by("created_at").first(),
    }
    return render(request, "privacy/disk.html", context)
