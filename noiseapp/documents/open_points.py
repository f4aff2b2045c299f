"""All that stands between a project and a final report without reservations, and where each is mended."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.urls import reverse

import calc.project
from calc.assessment.doubts.finding import is_a_reason
from calc.basics.errors import OBJECT_NAMES
from calc.basics.german import PERMIT_LEVEL_NAMES, number
from calc.emission.turbines import emission_surcharge
from calc.result import Reservation
from noiseapp.projects.merging import MergingForm
from noiseapp.projects.models import Project
from noiseapp.projects.storage import Data
from reports.gutachten.fields import Particular, missing_particulars, open_permit_levels
from reports.scope import Scope, UsedMode

MAX_ANSWER_LENGTH = 5_000
ANSWER_PREFIX = "answer_"


@dataclass(frozen=True)
class Link:
    label: str
    url: str


def link_to(project: Project, collection: str, subject: str | None, field: str | None) -> Link:
    """To the page, and if possible the cell, that holds `field`."""

    def page(name: str, anchor: str | None = None) -> str:
        return reverse(name, args=[project.pk]) + (f"#{anchor}" if anchor else "")

    if collection == "settings":
        return Link("Einstellungen", page("projects:settings", field and f"id_{field}"))
    if collection == "report" and field and field.startswith("texts."):
        return Link("Texte", page("documents:texts", f"id_text_{field.removeprefix('texts.')}"))
    if collection == "report":
        return Link("Angaben", page("documents:report", f"id_{field}"))
    if collection == "terrain":
        return Link("Gelände", page("maps:terrain"))
    if collection in ("review", "claims"):
        return Link("Prüfung", page("reviews:checks"))
    target = {"liste": collection, "objekt": subject, "feld": field}
    query = urlencode({key: value for key, value in target.items() if value})
    label = f"{OBJECT_NAMES[collection]} {subject} im Editor" if subject else "Editor"
    return Link(label, f"{page('editor:workbench')}?{query}")


def particulars_with_links(
    project: Project, document: calc.project.Project
) -> Iterator[tuple[str, list[Link]]]:
    for particular in missing_particulars(document):
        yield particular.label, list(_links(project, particular))


def _links(project: Project, particular: Particular) -> Iterator[Link]:
    if particular.field == "permit_level":
        yield Link("Frage beantworten", "#genehmigte-pegel")
        return
    yield link_to(project, particular.collection, particular.subject, particular.field)
    if particular.text_block:
        yield Link(
            "für alle unter Texte", link_to(project, "report", None, f"texts.{particular.text_block}").url
        )


def answer_field(entry: Reservation) -> tuple[str, forms.Field]:
    """A field with its name, which is the same on every request."""
    widget = forms.Textarea({"rows": 2, "data-code": entry.code})
    field = forms.CharField(
        label="Antwort",
        required=False,
        max_length=MAX_ANSWER_LENGTH,
        widget=widget,
        validators=[_require_words],
    )
    return ANSWER_PREFIX + _digest(entry.key), field


def _require_words(text: str) -> None:
    if not is_a_reason(text):
        raise forms.ValidationError("Bitte begründen Sie in Worten, oder lassen Sie das Feld leer.")


def grouped(
    form: forms.Form, reservations: Sequence[Reservation]
) -> list[list[tuple[Reservation, forms.BoundField]]]:
    """By their code, each with its field of `form`."""
    pairs = [(entry, form[answer_field(entry)[0]]) for entry in reservations]
    return [list(own) for _, own in groupby(pairs, key=lambda pair: pair[0].code)]


def orphaned_answers(form: forms.Form, data: QueryDict) -> list[str]:
    """What was typed for reservations that have changed since the page was shown."""
    names = (name for name in data if name.startswith(ANSWER_PREFIX) and name not in form.fields)
    return [text[:MAX_ANSWER_LENGTH] for name in names if (text := data.get(name, "").strip())]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class AnswersForm(MergingForm):
    """The author's answers to the reservations, and to what each permitted level is."""

    def __init__(
        self, data: QueryDict | None, document: calc.project.Project, reservations: Sequence[Reservation]
    ) -> None:
        self.reservations = reservations
        super().__init__(data, document)

    def add_fields(self, document: calc.project.Project) -> None:
        for entry in self.reservations:
            name, field = answer_field(entry)
            self.add(name, ("report", "answers", entry.key), field)
        self._permits: dict[str, UsedMode] = {}
        for used in open_permit_levels(Scope(document)):
            name = f"permit_{_digest(repr((used.type.id, used.mode.id)))}"
            self._permits[name] = used
            self.fields[name] = forms.ChoiceField(
                label=f"{used.label}: Die genehmigten {number(used.mode.lwa)} dB(A) sind …",
                choices=[("", "noch offen"), *_permit_choices(used, document.settings)],
                required=False,
            )

    def permit_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._permits]

    def _merge(self, data: Data) -> None:
        super()._merge(data)
        chosen = {
            (used.type.id, used.mode.id): self.cleaned_data[name] for name, used in self._permits.items()
        }
        for turbine_type in data.get("turbine_types", ()):
            for mode in turbine_type["modes"]:
                if level := chosen.get((turbine_type["id"], mode["id"])):
                    mode["permit_level"] = level


def _permit_choices(used: UsedMode, settings: calc.project.Settings) -> Iterator[tuple[str, Any]]:
    for level, name in PERMIT_LEVEL_NAMES.items():
        added = emission_surcharge(used.mode.model_copy(update={"permit_level": level}), settings)
        yield (
            level,
            f"{name} (Zuschlag {number(added, 2)} dB)" if settings.uncertainty == "emission" else name,
        )
