from datetime import date

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict

from noiseapp.accounts.models import Action, AuditEvent, User
from noiseapp.privacy import retention
from noiseapp.privacy.models import LegalText, OrganisationPeriods, SitePeriods

MAX_LEGAL_TEXT = 100_000


def _period(label: str, help_text: str, *, most: int = 36_500, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, help_text=help_text, min_value=1, max_value=most, required=required
    )


class _PeriodsForm(forms.ModelForm):
    """A period that would erase something at once is saved only when the user has seen how much."""

    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)

    def due(self) -> dict[str, int]:
        raise NotImplementedError

    def unconfirmed_loss(self) -> str:
        """Of a valid form: what would be erased, in words. Empty if nothing, or if that was confirmed."""
        loss = ", ".join(f"{what}: {count}" for what, count in self.due().items() if count)
        return "" if loss == self.cleaned_data["confirmed"] else loss


class SitePeriodsForm(_PeriodsForm):
    bin_days = _period(
        "Papierkorb (Tage)",
        "Danach wird ein Projekt endgültig gelöscht, sofern seine Organisation keine eigene Frist hat. "
        "Leer: nie.",
        required=False,
    )
    scratch_days = _period(
        "Zwischendateien (Tage)",
        "Nicht übernommene Uploads und Dateien, auf die nichts mehr verweist. Leer: Sie bleiben bis zum "
        "nächsten endgültigen Löschen.",
        required=False,
    )
    login_days = _period("Anmeldungen (Tage)", "Gelungene und gescheiterte, mit ihrer IP-Adresse.")
    audit_days = _period("Übriges Protokoll (Tage)", "Rollen, Exporte, Revisionen und Löschungen.")
    session_days = _period("Sitzungen (Tage)", "So lange nach der Anmeldung endet eine Sitzung.", most=365)
    invitation_days = _period("Abgelaufene Einladungen (Tage)", "Gezählt ab ihrem Ablauf.")

    class Meta:
        model = SitePeriods
        fields = ["bin_days", "scratch_days", "login_days", "audit_days", "session_days", "invitation_days"]

    def due(self) -> dict[str, int]:
        return {"Projekte im Papierkorb": retention.projects_due_by_site(self.instance).count()}


class OrganisationPeriodsForm(_PeriodsForm):
    bin_days = _period(
        "Papierkorb (Tage)",
        "Danach wird ein Projekt endgültig gelöscht. Leer: Es gilt die Frist der Installation.",
        required=False,
    )
    case_years = _period(
        "Abgeschlossene Prüfvorgänge (Jahre)",
        "Gezählt ab dem Ende des Jahres, in dem der Verlauf zuletzt einen Eintrag erhielt. Leer: nie.",
        most=100,
        required=False,
    )

    class Meta:
        model = OrganisationPeriods
        fields = ["bin_days", "case_years"]

    def due(self) -> dict[str, int]:
        return {
            "Projekte im Papierkorb": retention.projects_due(self.instance).count(),
            "Prüfvorgänge": retention.cases_due(self.instance).count(),
        }


class LegalTextsForm(forms.Form):
    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data, initial=dict(LegalText.objects.values_list("kind", "text")))
        for kind, label in LegalText.Kind.choices:
            self.fields[kind] = forms.CharField(
                label=label, required=False, max_length=MAX_LEGAL_TEXT, widget=forms.Textarea({"rows": 12})
            )


class TrailFilterForm(forms.Form):
    art = forms.ChoiceField(label="Ereignis", choices=[("", "Alle"), *Action.choices], required=False)
    person = forms.CharField(label="Person (Name oder Adresse)", max_length=150, required=False)
    von = forms.DateField(label="Von", required=False, widget=forms.DateInput({"type": "date"}))
    bis = forms.DateField(
        label="Bis einschließlich", required=False, widget=forms.DateInput({"type": "date"})
    )

    def clean_bis(self) -> date | None:
        last: date | None = self.cleaned_data["bis"]
        if last and last < (self.cleaned_data.get("von") or last):
            raise forms.ValidationError("Das Ende liegt vor dem Anfang.")
        return last

    def matching(self, events: QuerySet[AuditEvent]) -> QuerySet[AuditEvent]:
        if not self.is_valid():
            return events.none()
        data = self.cleaned_data
        if person := data["person"]:
            people = User.objects.filter(Q(username__icontains=person) | Q(first_name__icontains=person))
            events = events.filter(Q(actor__in=people) | Q(account__in=people))
        lookups = {"action": data["art"], "at__date__gte": data["von"], "at__date__lte": data["bis"]}
        return events.filter(**{lookup: value for lookup, value in lookups.items() if value})
