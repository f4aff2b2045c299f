"""The outcome of the checks."""

from typing import Literal

from calc.basics.german import number
from calc.project import Load, Period
from calc.result import Result, ResultModel

Severity = Literal["error", "warning", "info"]
SEVERITY_NAMES: dict[Severity, str] = {"error": "Fehler", "warning": "Warnung", "info": "Hinweis"}
CODE_TITLES = {
    "level-mismatch": "Pegel nicht nachvollziehbar",
    "limit-exceeded": "Richtwert überschritten",
    "limit-mismatch": "Richtwert passt nicht zum Gebiet",
    "spectrum-sum": "Oktavsumme weicht ab",
    "tonality": "Tonhaltigkeit",
    "printout-contradiction": "Widerspruch im Ausdruck",
    "printout-gap": "Lücke beim Einlesen",
    "uncertainty-missing": "Unsicherheit nicht berücksichtigt",
    "uncertainty-unverified": "Zuschlag nicht erkennbar",
    "method-outdated": "Verfahren überholt",
    "sigma-too-small": "Unsicherheit zu klein angesetzt",
    "verdict-rounding": "Bewertung hängt an der Rundung",
    "verdict-allowance": "Bewertung hängt an der 1-dB-Regel",
    "repowering-exemption": "Überschreitung beim Repowering",
    "traffic-measures": "Verkehr auf öffentlichen Straßen",
    "limit-override": "Abweichender Richtwert",
    "register-missing": "Registrierte Anlage fehlt",
    "building-louder": "Gebäude lauter als der Immissionsort",
    "lwa-understated": "Pegel unter den eigenen Belegen",
    "manufacturer-data": "Herstellerangabe ohne Vermessung",
    "tonality-measurement": "Tonhaltigkeit nachzumessen",
    "spectrum-unweighted": "Spektrum wirkt unbewertet",
    "spectrum-weighted-twice": "Spektrum wirkt doppelt bewertet",
    "c0-interim": "C0 im Interimsverfahren",
    "ground-terrain": "Geländehöhe weicht vom Modell ab",
    "per-unit-looks-total": "Bezogene Schallleistung wirkt wie eine Summe",
    "hub-height-mismatch": "Daten für eine andere Nabenhöhe",
    "verdict-irrelevance": "Zulässig wegen Irrelevanz",
    "repowering": "Vergleich nach § 16b BImSchG",
    "claims-rounded": "Angaben in ganzen dB",
    "printout-assumption": "Annahme beim Einlesen",
}
"""In the order in which findings of one severity are listed."""
SETTINGS = "settings"
"""The subject of a finding about the project as a whole."""


class Finding(ResultModel):
    code: str
    severity: Severity
    subject: str
    """The id of a receiver, turbine, mode, source, building or register unit, or "settings"."""
    message: str

    @property
    def title(self) -> str:
        return CODE_TITLES.get(self.code, self.code)


def error(code: str, subject: str, message: str) -> Finding:
    return Finding(code=code, severity="error", subject=subject, message=message)


def warning(code: str, subject: str, message: str) -> Finding:
    return Finding(code=code, severity="warning", subject=subject, message=message)


def info(code: str, subject: str, message: str) -> Finding:
    return Finding(code=code, severity="info", subject=subject, message=message)


class Comparison(ResultModel):
    """A claim beside the recomputed level."""

    receiver: str
    period: Period
    load: Load
    stated: float
    recomputed: float | None
    """Null where no source contributes to the load."""
    includes_uncertainty: bool
    """The claim fits the level with its propagated uncertainty better, so `recomputed` includes that."""
    in_whole_db: bool
    agrees: bool

    @property
    def decimals(self) -> int:
        """As many as the report gives."""
        return 0 if self.in_whole_db else 1 if round(self.stated, 1) == self.stated else 2

    @property
    def as_stated(self) -> str:
        return number(self.stated, self.decimals)

    @property
    def difference(self) -> float | None:
        return None if self.recomputed is None else self.stated - self.recomputed


class CheckReport(ResultModel):
    findings: list[Finding]
    """Errors first, then warnings, then infos."""
    comparisons: list[Comparison]
    result: Result
    """Without paths."""

    def count(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)
