"""The lists of what an organisation reviews, and of what it has submitted."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from noiseapp.accounts.access import active_organisation, memberships_of, signed_in
from noiseapp.accounts.models import Role
from noiseapp.reviews.access import by_urgency, listed
from noiseapp.reviews.forms import FilterForm
from noiseapp.web.paging import page_of

_DRAFTS_SHOWN = 10


@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    organisation = active_organisation(request)
    reviews = request.GET.get("fach", "eingang" if organisation.is_authority else "") == "eingang"
    form = FilterForm(request.GET)
    form.is_valid()
    chosen = form.cleaned_data
    submissions = listed(
        organisation.reviews.all() if reviews else organisation.submissions.all(),
        search=chosen.get("suche", ""),
        status=chosen.get("status", ""),
    )
    if reviews:
        submissions = by_urgency(
            submissions.filter(assignee=signed_in(request)) if chosen.get("meine") else submissions
        )
    can_edit = memberships_of(request)[0].role >= Role.EDIT
    context = {
        "organisation": organisation,
        "reviews": reviews,
        "can_edit": can_edit,
        "form": form,
        "is_filtered": any(chosen.values()),
        "page": page_of(request, submissions),
        "drafts": organisation.review_drafts.only("filename", "created_at", "organisation")[
            : _DRAFTS_SHOWN * can_edit
        ],
    }
    return render(request, "reviews/inbox.html", context)
