"""The letterhead of an organisation's Prüfvermerke."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calc.basics.errors import InputError
from noiseapp.accounts.access import active_organisation
from noiseapp.accounts.models import Role
from noiseapp.projects.files import store_file
from noiseapp.reviews.forms import LetterheadForm
from noiseapp.reviews.models import Letterhead
from noiseapp.web.forms import add_problems, page_with_form, submitted


@page_with_form
def letterhead(request: HttpRequest) -> HttpResponse:
    from reports.attachments import MAX_ATTACHMENT_BYTES, prepare_upload

    organisation = active_organisation(request, Role.EDIT)
    stored = Letterhead.objects.filter(organisation=organisation).first() or Letterhead(
        address=organisation.name
    )
    form = LetterheadForm(submitted(request), request.FILES or None, initial={"address": stored.address})
    if form.is_valid():
        data = form.cleaned_data
        try:
            logo = "" if data["remove_logo"] else stored.logo
            if upload := data["logo"]:
                picture = prepare_upload("logo", upload.name, upload.read(MAX_ATTACHMENT_BYTES + 1))
                logo = store_file(organisation, picture.content)
        except InputError as error:
            add_problems(form, error)
        else:
            values = {"address": data["address"], "logo": logo}
            Letterhead.objects.update_or_create(organisation=organisation, defaults=values)
            messages.success(request, "Der Briefkopf ist gespeichert.")
            return redirect(request.path)
    context = {"form": form, "organisation": organisation, "has_logo": bool(stored.logo)}
    return render(request, "reviews/letterhead.html", context)
