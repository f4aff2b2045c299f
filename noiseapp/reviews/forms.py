from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from calc.basics.german import LOAD_NAMES, METHOD_NAMES, PERIOD_NAMES
from calc.geometry.crs import GERMAN_SYSTEMS
from calc.project.report import MAX_ADDRESS_LENGTH, MAX_ADDRESS_LINES
from noiseapp.accounts.models import Organisation, User
from noiseapp.reviews import checklist, pasted
from noiseapp.reviews.access import Party, authorities, reviewers_of
from noiseapp.reviews.models import Status, Version
from noiseapp.reviews.targets import targets_for
from noiseapp.reviews.workflow import MAX_TEXT
from noiseapp.web.forms import GermanFloatField

_CONTROL_CHARACTERS = dict.fromkeys({*range(32), 127, 0xFFFE, 0xFFFF} - {9, 10}, " ") | {13: ""}


def without_control_characters(text: str) -> str:
    """Pasted text brings them along, and a DOCX cannot hold them."""
    return text.translate(_CONTROL_CHARACTERS)


class TextField(forms.CharField):
    def to_python(self, value: Any) -> str | None:
        return super().to_python(without_control_characters(value) if isinstance(value, str) else value)


def _text(label: str, rows: int = 3, required: bool = False, **options: Any) -> TextField:
    widget = forms.Textarea(attrs={"rows": rows})
    return TextField(label=label, max_length=MAX_TEXT, required=required, widget=widget, **options)


class SubmitForm(forms.Form):
    authority = forms.ModelChoiceField(
        Organisation.objects.none(), label="Behörde", empty_label="bitte wählen"
    )
    file_number = TextField(label="Aktenzeichen", max_length=100)
    message = _text("Nachricht an die Behörde")

    def __init__(self, data: QueryDict | None, planner: Organisation) -> None:
        super().__init__(data)
        self.fields["authority"].queryset = authorities(planner)  # type: ignore[attr-defined]


class ResubmitForm(forms.Form):
    revision = forms.UUIDField(label="Revision")
    message = _text("Nachricht an die Behörde")


class StatusForm(forms.Form):
    status = forms.ChoiceField(label="Status", choices=Status.choices)
    version_number = forms.IntegerField(widget=forms.HiddenInput)
    message = _text("Begründung oder Nachricht")


class DismissalForm(forms.Form):
    key = TextField(max_length=300)
    version_number = forms.IntegerField()
    reason = _text("Begründung")


class LetterheadForm(forms.Form):
    address = TextField(
        label="Name und Anschrift",
        max_length=MAX_ADDRESS_LENGTH,
        widget=forms.Textarea({"rows": 6}),
        help_text=f"Höchstens {MAX_ADDRESS_LINES} Zeilen. Die erste wird fett gedruckt.",
    )
    logo = forms.FileField(label="Wappen oder Logo (PNG oder JPEG)", required=False)
    remove_logo = forms.BooleanField(label="Das gespeicherte Bild entfernen", required=False)

    def clean_address(self) -> str:
        address: str = self.cleaned_data["address"]
        if len(address.splitlines()) > MAX_ADDRESS_LINES:
            raise forms.ValidationError(f"Der Briefkopf hat mehr als {MAX_ADDRESS_LINES} Zeilen.")
        return address


class AssignmentForm(forms.Form):
    assignee = forms.ModelChoiceField(
        User.objects.none(), label="Zuständig", required=False, empty_label="niemand"
    )
    deadline = forms.DateField(
        label="Frist", required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )

    def __init__(self, data: QueryDict | None, party: Party) -> None:
        submission = party.submission
        super().__init__(data, initial={"assignee": submission.assignee_id, "deadline": submission.deadline})
        self.fields["assignee"].queryset = reviewers_of(party.organisation)  # type: ignore[attr-defined]


class CommentForm(forms.Form):
    target = forms.ChoiceField(label="Bezug", required=False)
    text = _text("Text", rows=4, required=True)
    internal = forms.BooleanField(required=False)

    def __init__(self, data: QueryDict | None, party: Party, target: str = "") -> None:
        super().__init__(data, initial={"target": target}, auto_id="comment_%s")
        self.fields["target"].choices = [("", "das ganze Gutachten"), *targets_for(party).items()]  # type: ignore[attr-defined]


class RegisterForm(forms.Form):
    extract = forms.FileField(label="Auszug (CSV oder XLSX)")
    radius = GermanFloatField(
        label="Umkreis der Immissionsorte in km", min_value=0.5, max_value=25, initial=5
    )


class ChecklistForm(forms.Form):
    version_number = forms.IntegerField(widget=forms.HiddenInput)
    revision = forms.IntegerField(widget=forms.HiddenInput)
    opinion = _text("Würdigung", rows=5, help_text="Steht im Prüfvermerk unter dem Ergebnis.")

    def __init__(self, data: QueryDict | None, version: Version) -> None:
        initial = {
            "version_number": version.number,
            "revision": version.checklist_revision,
            "opinion": version.opinion,
        }
        super().__init__(data, initial=initial)
        self.version, self.items = version, list(checklist.items_for(version.document))
        for item in self.items:
            given = version.checklist.get(item.key, {})
            self.fields[f"{item.key}-answer"] = forms.ChoiceField(
                choices=list(checklist.ANSWERS.items()), required=False, initial=given.get("answer")
            )
            self.fields[f"{item.key}-remark"] = TextField(
                max_length=500,
                required=False,
                initial=given.get("remark"),
                widget=forms.TextInput({"aria-label": f"Anmerkung: {item.question}"}),
            )

    def rows(self) -> Iterator[dict[str, Any]]:
        for item in self.items:
            fields = {part: self[f"{item.key}-{part}"] for part in ("answer", "remark")}
            yield {"question": item.question, "findings": item.findings_in(self.version.report), **fields}

    def answers(self) -> dict[str, dict[str, str]]:
        given = {
            i.key: {part: self.cleaned_data[f"{i.key}-{part}"] for part in ("answer", "remark")}
            for i in self.items
        }
        return {key: parts for key, parts in given.items() if any(parts.values())}


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Gutachten oder Ausdruck (PDF oder Text)",
        help_text="Gelesen werden seine Tabellen und Ausdrucke aus windPRO, IMMI, CadnaA und SoundPLAN.",
    )


def _table(label: str, columns: str, example: str, rows: int = 4) -> TextField:
    widget = forms.Textarea({"rows": rows, "placeholder": example, "wrap": "off", "spellcheck": "false"})
    return TextField(label=label, help_text=columns, required=False, max_length=200_000, widget=widget)


class PasteForm(forms.Form):
    modes = _table(
        "Modi",
        "Name; LWA; wahlweise σR und σP; wahlweise acht Oktaven von 63 Hz bis 8 kHz",
        "Volllast; 106,0; 0,5; 1,2",
    )
    turbines = _table(
        "Windenergieanlagen",
        "Kennung; Ost; Nord; Gelände ü. NHN; Nabe ü. Grund; Modus nachts; "
        "Rolle (geplant, Bestand); wahlweise Modus tags",
        "W1; 255.339; 5.939.060; 43,3; 160; Volllast; geplant",
    )
    receivers = _table(
        "Immissionsorte",
        "Kennung; Ost; Nord; Gelände ü. NHN; Höhe ü. Grund; Gebiet",
        "IO1; 255.193; 5.942.000; 72,1; 5; WA",
    )
    levels = _table("Angegebene Pegel", "Immissionsort; Pegel; wahlweise Richtwert", "IO1; 40,4; 40")
    period = forms.ChoiceField(
        label="Zeitraum der Pegel", choices=list(PERIOD_NAMES.items()), initial="night"
    )
    load = forms.ChoiceField(label="Belastung", choices=list(LOAD_NAMES.items()), initial="total")
    includes_surcharge = forms.BooleanField(
        label="Die Schallleistungspegel enthalten schon den Zuschlag für die Unsicherheit", required=False
    )

    def apply(self, document: dict[str, Any]) -> list[str]:
        options = {key: self.cleaned_data[key] for key in ("period", "load", "includes_surcharge")}
        return pasted.add_pasted(document, self.cleaned_data, **options)


class ManualForm(PasteForm):
    name = TextField(label="Vorhaben", max_length=300)
    crs = forms.ChoiceField(
        label="Koordinatensystem", choices=[("", "bitte wählen"), *GERMAN_SYSTEMS.items()]
    )
    method = forms.ChoiceField(label="Verfahren", choices=list(METHOD_NAMES.items()))
    report = forms.FileField(label="Gutachten zur Ablage (wahlweise)", required=False)
    tables = _table(
        "Tabellen wie gedruckt",
        "Kopieren Sie die Tabellen der Immissionsorte, Anlagen, Schallleistungspegel, Unsicherheiten und "
        "Ergebnisse nacheinander hierher, jede mit ihrem Kopf und ihrer Beschriftung.",
        "",
        rows=8,
    )


class ConfirmForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)
    file_number = TextField(label="Aktenzeichen", max_length=100, required=False)
    applicant = TextField(label="Eingereicht von", max_length=200, required=False)


class FilterForm(forms.Form):
    suche = forms.CharField(
        label="Suche",
        required=False,
        widget=forms.SearchInput({"placeholder": "Vorhaben, Aktenzeichen, Büro"}),
    )
    status = forms.ChoiceField(
        label="Status", required=False, choices=[("", "alle"), ("open", "offene"), *Status.choices]
    )
    meine = forms.BooleanField(label="Nur meine", required=False)
