"""Forms for a type and a mode. They start from, and clean to, objects of the project file."""

from collections.abc import Callable
from typing import Any

from django import forms

from calc.basics.errors import InputError
from calc.basics.german import PERMIT_LEVEL_NAMES, number, plain
from calc.basics.levels import OCTAVES_HZ, energy_sum, round_half_up
from calc.emission.turbines import measurement_statistics, spectrum_mismatch
from calc.project import Mode, TurbineType
from calc.validation.fields import validate
from noiseapp.catalogue.derivation import a_weighted_octaves, decisive_wind
from noiseapp.catalogue.pasted import parse_curve, parse_levels, parse_spectrum
from noiseapp.web.forms import GermanFloatField, add_problems

BASIS_NAMES = {"manufacturer": "Herstellerangabe", "measured": "Vermessung", "permit": "Genehmigung"}


def _number(label: str, help_text: str = "") -> GermanFloatField:
    return GermanFloatField(label=label, help_text=help_text, required=False)


def _lines(label: str, help_text: str, rows: int) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": rows, "spellcheck": "false"})
    return forms.CharField(label=label, help_text=help_text, required=False, widget=widget, max_length=50_000)


def _filled(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value not in (None, "", []) and value is not False}


class TypeForm(forms.Form):
    id = forms.CharField(label="Kennung", help_text="Kurz, wie in Tabellen, etwa E-138.")
    manufacturer = forms.CharField(label="Hersteller", required=False)
    name = forms.CharField(label="Typbezeichnung", required=False)
    rotor_diameter = _number("Rotordurchmesser in m")
    rated_power = _number("Nennleistung in kW")
    reference = _lines("Quelle", "Die Datenblätter oder Messberichte, mit Nummer und Datum.", 2)

    cleaned_type: dict[str, Any]

    def __init__(self, data: Any = None, *, stored: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=stored)
        self._modes = (stored or {}).get("modes", [])

    def clean(self) -> None:
        if not self.errors:
            self.cleaned_type = _filled(self.cleaned_data) | {"modes": self._modes}
            try:
                validate(TurbineType, self.cleaned_type)
            except InputError as error:
                add_problems(self, error)


class ModeForm(forms.Form):
    id = forms.CharField(label="Kennung", help_text="Wie im Datenblatt, etwa BM 0 s.")
    basis = forms.ChoiceField(
        label="Grundlage", choices=[("", "nicht angegeben"), *BASIS_NAMES.items()], required=False
    )
    permit_level = forms.ChoiceField(
        label="Ein genehmigter Pegel ist",
        choices=[("", "nicht angegeben"), *PERMIT_LEVEL_NAMES.items()],
        required=False,
        help_text=(
            "LW erhält den vollen Zuschlag für die Unsicherheit, Le,max nur den Rest, die obere Grenze "
            "keinen."
        ),
    )
    reference = forms.CharField(label="Quelle", required=False, help_text="Wenn es nicht die des Typs ist.")
    power = _number("Nennleistung in kW")
    hub_height = _number("Gilt für die Nabenhöhe in m")
    lwa = _number(
        "Schallleistungspegel in dB(A)",
        "Ohne Zuschlag. Leer: aus Messungen, sonst Pegeln je Windgeschwindigkeit, sonst dem Spektrum.",
    )
    measurements = forms.CharField(
        label="Einzelmessungen in dB(A)", required=False, max_length=2_000, help_text="Etwa 103,0 103,7 103,2"
    )
    octaves = _lines(
        "Oktaven oder Terzen",
        "8 Oktaven oder 24 Terzen eintippen oder einfügen, auch mit den Frequenzen. Leer: "
        "Referenzspektrum der LAI.",
        3,
    )
    weighting = forms.ChoiceField(
        label="Bewertung dieser Pegel",
        choices=[("A", "A-bewertet"), ("Z", "unbewertet (linear)")],
        required=False,
    )
    shift_octaves = forms.BooleanField(
        label="Spektrum auf den Schallleistungspegel verschieben", required=False
    )
    lwa_by_hub_wind = _lines(
        "Pegel je Windgeschwindigkeit", "Je Zeile m/s in Nabenhöhe und dB(A), oder zwei Zeilen.", 5
    )
    power_curve = _lines("Leistungskurve", "Je Zeile m/s in Nabenhöhe und kW, oder zwei Zeilen.", 5)
    sigma_r = _number("Messunsicherheit σR in dB", "Leer: 0,5.")
    sigma_p = _number("Serienstreuung σP in dB", "Leer: aus mindestens drei Messungen, sonst 1,2.")
    surcharge = _number(
        "Fester Zuschlag in dB",
        "Leer: der berechnete, mit den Vorgaben 2,1 dB. Tragen Sie 0 ein, wenn der Pegel ihn schon enthält.",
    )
    sigma_emission = _number("σ der Emission in dB", "Nur für die Fortpflanzung der Unsicherheit.")
    k_tn = _number("Tonhaltigkeit im Nahbereich KTN in dB")
    k_t = _number("Tonzuschlag KT in dB")
    k_i = _number("Impulszuschlag KI in dB")

    cleaned_mode: dict[str, Any]

    def __init__(
        self, data: Any = None, *, stored: dict[str, Any] | None = None, origins: dict[str, str] | None = None
    ) -> None:
        self._stored, self._origins = stored or {}, origins or {}
        self.origins: dict[str, str] = {}
        shown = {
            "octaves": " ".join(map(plain, self._stored.get("octaves") or ())),
            "measurements": " ".join(map(plain, self._stored.get("measurements") or ())),
            **{
                key: "\n".join("\t".join(map(plain, pair)) for pair in self._stored.get(key) or ())
                for key in ("lwa_by_hub_wind", "power_curve")
            },
        }
        super().__init__(data, initial=self._stored | shown)
        if "lwa" in self._origins:
            # A derived level stays derived, and so follows what it is derived from.
            self.fields["lwa"].widget.attrs["placeholder"] = plain(self.initial.pop("lwa"))

    def clean(self) -> None:
        values = self.cleaned_data
        weighting = values.pop("weighting", None) or "A"
        parsers: dict[str, Callable[[str], Any]] = {
            "measurements": parse_levels,
            "octaves": lambda text: self._octaves(text, weighting),
            "lwa_by_hub_wind": lambda text: parse_curve(text, (50, 130)),
            "power_curve": lambda text: parse_curve(text, (10, 50_000)),
        }
        for key, parse in parsers.items():
            try:
                values[key] = parse(values.get(key, ""))
            except InputError as error:
                self.add_error(key, str(error))
        if self.errors:
            return
        try:
            # The other values are checked first, so that the level is derived from sound ones.
            mode = validate(Mode, {"lwa": 100} | _filled(values))
            self.cleaned_mode = {"lwa": values["lwa"] or self._derived_level(mode)} | _filled(values)
            self._check_sum(validate(Mode, self.cleaned_mode))
        except InputError as error:
            add_problems(self, error)
            return
        for key, origin in self._origins.items():
            if self.cleaned_mode.get(key) == self._stored.get(key) and (key != "lwa" or not values["lwa"]):
                self.origins[key] = origin

    def _octaves(self, text: str, weighting: Any) -> list[float]:
        if not text:
            return []
        frequencies, levels = parse_spectrum(text)
        spectrum = a_weighted_octaves(frequencies, levels, weighting)
        if weighting != "A" or len(levels) != len(OCTAVES_HZ):
            self.origins["octaves"] = spectrum.origin
        return spectrum.octaves

    def _derived_level(self, mode: Mode) -> float:
        if mode.measurements:
            level, count = measurement_statistics(mode.measurements).mean, len(mode.measurements)
            origin = f"Energetisches Mittel aus {count} Messungen" if count > 1 else "Die eine Messung"
        elif mode.lwa_by_hub_wind:
            row, origin = decisive_wind(mode.lwa_by_hub_wind, mode.power_curve, mode.power)
            level = mode.lwa_by_hub_wind[row][1]
        elif mode.octaves:
            level, origin = float(energy_sum(mode.octaves)), "Summe der Oktaven"
        else:
            raise InputError("Bitte geben Sie den Schallleistungspegel an, oder Werte, aus denen er folgt.")
        self.origins["lwa"] = origin
        return round_half_up(level, 1)

    def _check_sum(self, mode: Mode) -> None:
        total = spectrum_mismatch(mode)
        is_new = any(self.cleaned_mode.get(key) != self._stored.get(key) for key in ("lwa", "octaves"))
        if total is not None and is_new:
            self.add_error(
                "octaves",
                f"Die Oktaven ergeben {number(total)} dB(A), der Schallleistungspegel ist "
                f"{number(mode.lwa)} dB(A). "
                "Bitte prüfen Sie Werte und Bewertung, oder lassen Sie das Spektrum verschieben.",
            )


class ModeTableForm(forms.Form):
    text = forms.CharField(
        label="Tabelle hier einfügen (Strg+V)",
        help_text="Die Modi dürfen in Zeilen oder in Spalten stehen. Kopieren Sie die Überschriften "
        "mit, etwa Modus, Leistung, LWA und die Frequenzen der Oktaven oder Terzen. Pegel ohne Zuschläge.",
        strip=False,
        widget=forms.Textarea(attrs={"rows": 8, "wrap": "off", "spellcheck": "false", "autofocus": True}),
    )
    basis = forms.ChoiceField(
        label="Grundlage der Werte", choices=[("", "nicht angegeben"), *BASIS_NAMES.items()], required=False
    )
