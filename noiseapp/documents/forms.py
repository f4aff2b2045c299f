from typing import Any

from django import forms

import calc.project
from calc.basics.json_text import read_json
from noiseapp.documents.attachments import KIND_NAMES
from noiseapp.documents.base_map import BaseMapUse
from noiseapp.documents.exports import FORMAT_NAMES, WHOLE
from noiseapp.projects.merging import MergingForm
from reports.gutachten.fields import FIELD_LABELS, REQUIRED_FIELDS
from reports.gutachten.parts import available_parts
from reports.gutachten.text_blocks import text_blocks

_ADDRESSES = ("office", "client")
_DATES = ("date", "site_visit")
_HELP = {
    "title": "Ohne Angabe: Schallimmissionsprognose.",
    "site": "Etwa Gemeinde und Landkreis.",
    "date": "Ohne Angabe: der Tag der Ausgabe.",
    "office": "Name und Anschrift.",
    "client": "Name und Anschrift.",
    "site_visit": "Ohne Angabe erwähnt das Gutachten keinen.",
}


class FieldsForm(MergingForm):
    def add_fields(self, document: calc.project.Project) -> None:
        for key, label in FIELD_LABELS.items():
            if key in _DATES:
                field: forms.Field = forms.DateField(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
            else:
                field = forms.CharField(widget=forms.Textarea({"rows": 4}) if key in _ADDRESSES else None)
            field.label = f"{label} *" if key in REQUIRED_FIELDS else label
            field.required, field.help_text = False, _HELP.get(key, "")
            self.add(key, ("report", key), field)

    def groups(self) -> list[list[forms.BoundField]]:
        lines = [self[key] for key in FIELD_LABELS if key not in _ADDRESSES]
        return [lines, [self[key] for key in _ADDRESSES]]


class LetterheadForm(forms.Form):
    letterhead = forms.UUIDField()


class TextsForm(MergingForm):
    """A text that equals the standard one is not stored, so that it keeps following the project."""

    def add_fields(self, document: calc.project.Project) -> None:
        self.chapters: dict[str, list[forms.BoundField]] = {}
        for block in text_blocks(document):
            name = f"text_{block.key}"
            widget = forms.Textarea({"rows": 2, "data-default": block.default})
            field = forms.CharField(label=block.label, help_text=block.hint, required=False, widget=widget)
            self.add(name, ("report", "texts", block.key), field, fallback=block.default)
            self.chapters.setdefault(block.chapter, []).append(self[name])


class ExportForm(forms.Form):
    part = forms.ChoiceField(label="Umfang", initial=WHOLE)
    format = forms.ChoiceField(label="Format", choices=list(FORMAT_NAMES.items()))

    def __init__(self, data: Any, document: calc.project.Project) -> None:
        super().__init__(data)
        self.fields["part"].choices = list(available_parts(document).items())  # type: ignore[attr-defined]


class IssueForm(forms.Form):
    note = forms.CharField(
        label="Anlass",
        max_length=300,
        required=False,
        help_text="Steht in der Revisionstabelle des Gutachtens.",
    )
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)
    base_map = forms.ChoiceField(choices=BaseMapUse.choices, widget=forms.HiddenInput, required=False)

    def clean_base_map(self) -> str:
        return self.cleaned_data["base_map"] or BaseMapUse.REQUIRED


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        return [super(_FilesField, self).clean(file) for file in data or [None]]


class DescriptionForm(forms.Form):
    caption = forms.CharField(label="Beschriftung", max_length=300, required=False)
    receiver = forms.ChoiceField(label="Immissionsort auf dem Foto", required=False)

    def __init__(self, data: Any, files: Any, document: calc.project.Project) -> None:
        super().__init__(data, files)
        receivers = [(receiver.id, f"{receiver.id} {receiver.name or ''}") for receiver in document.receivers]
        self.fields["receiver"].choices = [("", "Keiner"), *receivers]  # type: ignore[attr-defined]


class UploadForm(DescriptionForm):
    kind = forms.ChoiceField(label="Art", choices=list(KIND_NAMES.items()))
    uploads = _FilesField(
        label="Dateien",
        allow_empty_file=True,
        widget=_ManyFiles({"accept": "image/*,.heic,.heif,.pdf"}),
        help_text="JPEG, PNG oder HEIC, Datenblätter auch PDF. Fotos werden gedreht und verkleinert.",
    )
    field_order = ["kind", "uploads"]


class AttachmentForm(DescriptionForm):
    """`shown` is the attachment as the page showed it."""

    shown = forms.CharField()
    remove = forms.BooleanField(required=False)

    def clean_shown(self) -> dict[str, Any]:
        shown = read_json(self.cleaned_data["shown"])
        if not isinstance(shown, dict) or not isinstance(shown.get("id"), str):
            raise forms.ValidationError("Das Formular ist unvollständig. Bitte laden Sie die Seite neu.")
        return shown


class ImportForm(forms.Form):
    file = forms.FileField(
        label="Datei", allow_empty_file=True, widget=forms.FileInput({"accept": ".json,.zip,.pdf"})
    )
