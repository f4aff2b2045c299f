"""The reviewer's answers to the reservations and findings of a recomputation."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from calc.assessment.doubts.gaps import UNPROVEN_EXCESS
from noiseapp.accounts.models import Role
from noiseapp.documents.open_points import answer_field, grouped, orphaned_answers
from noiseapp.reviews import workflow
from noiseapp.reviews.access import get_party
from noiseapp.reviews.forms import DismissalForm, without_control_characters
from noiseapp.reviews.models import Version
from noiseapp.web.forms import cleaned, errors_as_messages


class AnswersForm(forms.Form):
    version_number = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, version: Version) -> None:
        super().__init__(data, initial={"version_number": version.number}, auto_id="answers_%s")
        judgement = version.report.judgement if version.report else None
        self.reservations = [
            e for e in (judgement.reservations if judgement else ()) if e.code != UNPROVEN_EXCESS
        ]
        self._keys: dict[str, str] = {}
        self._rejections: dict[str, str] = {}
        for entry in self.reservations:
            name, field = answer_field(entry)
            # Only what this reviewer has changed is saved, so a colleague's newer answer stays.
            field.label, field.show_hidden_initial = "Antwort der prüfenden Stelle", True
            self.fields[name], self._keys[name] = field, entry.key
            self.initial[name] = version.answers.get(entry.key, "")
            if entry.author_answer:
                box = f"reject_{name}"
                self.fields[box] = forms.BooleanField(
                    label="Die Antwort der Bearbeitung überzeugt nicht",
                    required=False,
                    show_hidden_initial=True,
                )
                self.initial[box], self._rejections[box] = entry.key in version.rejected, entry.key

    def changed_answers(self) -> dict[str, str]:
        changed = (name for name in self.changed_data if name in self._keys and name in self.cleaned_data)
        return {self._keys[name]: without_control_characters(self.cleaned_data[name]) for name in changed}

    def changed_rejections(self) -> dict[str, bool]:
        return {
            key: self.cleaned_data[box] for box, key in self._rejections.items() if box in self.changed_data
        }

    def groups(self) -> list[list[tuple[Any, ...]]]:
        boxes = {key: self[box] for box, key in self._rejections.items()}
        return [
            [(entry, field, None, boxes.get(entry.key)) for entry, field in group]
            for group in grouped(self, self.reservations)
        ]


@require_POST
def answer(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(request, submission_id, reviews=True, role=Role.EDIT)
    form = AnswersForm(request.POST, party.submission.version)
    for text in orphaned_answers(form, request.POST):
        messages.error(
            request,
            f"Die Nachrechnung hat sich inzwischen geändert. Diese Antwort ist nicht gespeichert: „{text}“",
        )
    with errors_as_messages(request):
        # One unusable text must not cost the other answers, and least of all a rejection.
        for entry in form.reservations:
            name = answer_field(entry)[0]
            if problems := form.errors.pop(name, None):
                text = request.POST.get(name, "")
                messages.error(request, f"{entry.title}: {problems[0]} Nicht gespeichert ist nur: „{text}“")
        version_number = cleaned(form)["version_number"]
        workflow.answer_reservations(
            party=party,
            answers=form.changed_answers(),
            rejections=form.changed_rejections(),
            version_number=version_number,
        )
    return redirect(party.url)


@require_POST
def dismiss(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(request, submission_id, reviews=True, role=Role.EDIT)
    with errors_as_messages(request):
        workflow.dismiss_finding(party=party, **cleaned(DismissalForm(request.POST)))
    return redirect(party.url)
