"""Imprint, privacy notice and accessibility statement."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from markdown_it import MarkdownIt

from noiseapp.accounts import audit
from noiseapp.accounts.access import require_site_administrator, signed_in
from noiseapp.accounts.models import Action
from noiseapp.privacy.forms import LegalTextsForm
from noiseapp.privacy.models import LegalText
from noiseapp.web.forms import page_with_form, submitted


@login_not_required
@require_safe
def legal_page(request: HttpRequest, kind: LegalText.Kind) -> HttpResponse:
    stored = LegalText.objects.filter(kind=kind).first()
    context = {"title": kind.label, "stored": stored, "html": _as_html(stored.text) if stored else ""}
    return render(request, "privacy/legal.html", context)


@page_with_form
def edit_texts(request: HttpRequest) -> HttpResponse:
    require_site_administrator(request)
    form = LegalTextsForm(submitted(request))
    if not form.is_valid():
        return render(request, "privacy/legal_texts.html", {"form": form})
    with transaction.atomic():
        for kind in form.changed_data:
            LegalText.objects.filter(kind=kind).delete()
            if text := form.cleaned_data[kind]:
                LegalText.objects.create(kind=kind, text=text)
            audit.record(Action.SETTINGS, LegalText.Kind(kind).label, by=signed_in(request))
    messages.success(request, "Die Texte sind gespeichert.")
    return redirect("privacy:legal-texts")


def _as_html(text: str) -> str:
    """HTML stays text. Line breaks count, as an address needs them."""
    markdown = MarkdownIt("commonmark", {"html": False, "breaks": True}).enable("table").disable("image")
    tokens = markdown.parse(text)
    for token in tokens:
        token.attrs.pop("style", None)  # the Content-Security-Policy allows none
        if token.tag == "h1":  # the page has its own
            token.tag = "h2"
        elif token.type == "table_open":
            token.attrSet("class", "data")
    return str(markdown.renderer.render(tokens, markdown.options, {}))
