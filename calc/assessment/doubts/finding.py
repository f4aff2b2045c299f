"""A finding, and the reservation that it may carry."""

import hashlib
import re
from typing import Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from calc.project import Period
from calc.result import Reservation, ResultModel

Severity = Literal["error", "warning", "info"]
SEVERITY_NAMES: dict[Severity, str] = {"error": "Fehler", "warning": "Warnung", "info": "Hinweis"}
CODE_TITLES = {
    "level-mismatch": "Pegel nicht nachvollziehbar",
    "limit-exceeded": "Richtwert überschritten",
    "limit-mismatch": "Richtwert passt nicht zum Gebiet",
    "spectrum-sum": "Oktavsumme weicht ab",
    "tonality": "Tonhaltigkeit",
    "result-incomplete": "Ergebnis ohne alle Prüfungen",
    "excess-unverified": "Überschreitung bei lückenhafter Lesung",
    "level-unverified": "Abweichung bei lückenhafter Lesung",
    "report-draft": "Gutachten ist ein Entwurf",
    "propagation-unchecked": "Ausbreitung nicht nachgerechnet",
    "list-excess": "Angegebener Pegel über dem Richtwert",
    "list-sum": "Summe der Teilpegel weicht ab",
    "list-arithmetic": "Zeile geht nicht auf",
    "list-term-range": "Term außerhalb seines Bereichs",
    "list-emission": "Schallleistung nicht nachvollziehbar",
    "rest-periods-missing": "Ruhezeitenzuschlag fehlt",
    "list-screening": "Pegel ohne Abschirmung",
    "list-times": "Einwirkzeiten",
    "printout-contradiction": "Widerspruch im Ausdruck",
    "printout-gap": "Lücke beim Einlesen",
    "value-implausible": "Wert nicht plausibel",
    "source-silent": "Quelle nie in Betrieb",
    "events-missing": "Zahl der Vorgänge fehlt",
    "times-silence": "Dauerbetrieb durch Betriebszeiten abgeschaltet",
    "wall-reflection": "Reflexion der Wand an der Quelle",
    "own-facade": "Reflexion der eigenen Fassade",
    "barrier-buried": "Schirm im Gebäude",
    "uncertainty-missing": "Unsicherheit nicht berücksichtigt",
    "uncertainty-unverified": "Zuschlag nicht erkennbar",
    "permit-level-unclear": "Art des genehmigten Pegels offen",
    "method-outdated": "Verfahren überholt",
    "interim-low-source": "Interimsverfahren bei niedriger Nabe",
    "sigma-too-small": "Unsicherheit zu klein angesetzt",
    "verdict-rounding": "Bewertung hängt an der Rundung",
    "verdict-allowance": "Bewertung hängt an der 1-dB-Regel",
    "allowance-unsupported": "1-dB-Regel ohne nennenswerte Vorbelastung",
    "exception-on-plan-limit": "Ausnahme von einem festgesetzten Wert",
    "rare-event-turbines": "Dauerbetrieb als seltenes Ereignis",
    "repowering-exemption": "Überschreitung beim Repowering",
    "repowering-undecided": "Repowering nicht eindeutig belegt",
    "peak-missing": "Geräuschspitze nicht untersucht",
    "peak-too-low": "Geräuschspitze zu niedrig angesetzt",
    "peak-existing": "Geräuschspitze der Vorbelastung",
    "traffic-measures": "Verkehr auf öffentlichen Straßen",
    "limit-override": "Abweichender Richtwert",
    "limit-above-mixed": "Richtwert über dem des Mischgebiets",
    "register-missing": "Registrierte Anlage fehlt",
    "building-louder": "Gebäude lauter als der Immissionsort",
    "source-indoors": "Quelle teilweise im Gebäude",
    "lwa-understated": "Pegel unter den eigenen Belegen",
    "manufacturer-data": "Herstellerangabe ohne Vermessung",
    "tonality-measurement": "Tonhaltigkeit nachzumessen",
    "spectrum-unweighted": "Spektrum wirkt unbewertet",
    "spectrum-weighted-twice": "Spektrum wirkt doppelt bewertet",
    "c0-interim": "C0 im Interimsverfahren",
    "terrain-doubtful": "Geländemodell zweifelhaft",
    "ground-terrain": "Geländehöhe weicht vom Modell ab",
    "per-unit-looks-total": "Bezogene Schallleistung wirkt wie eine Summe",
    "hub-height-mismatch": "Daten für eine andere Nabenhöhe",
    "verdict-irrelevance": "Zulässig wegen Irrelevanz",
    "verdict-outside": "Außerhalb des Einwirkungsbereichs",
    "repowering": "Vergleich nach § 16b BImSchG",
    "claims-rounded": "Angaben in ganzen dB",
    "printout-assumption": "Annahme beim Einlesen",
}
"""In the order in which findings of one severity are listed."""
SETTINGS = "settings"
"""The subject of a finding about the project as a whole."""

Place = tuple[str, str | None, str | None]
"""Where something is mended: the project's list or section, the object's id, and its key."""


class Finding(ResultModel):
    code: str
    severity: Severity
    subject: str
    """The id of a receiver, turbine, mode, source, building or register unit, or "settings"."""
    message: str
    # Not stored, because a reviewer's comment refers to a finding by the hash of its JSON.
    reservation: SkipJsonSchema[Reservation | None] = Field(default=None, exclude=True, repr=False)

    @property
    def title(self) -> str:
        return CODE_TITLES.get(self.code, self.code)

    def reserving(self, place: Place, *facts: object, period: Period | None = None) -> "Finding":
        """This finding as one that a pass is reserved for. See `reservation` for the `facts`."""
        reserved = reservation(self.code, self.message, place, *facts, period=period)
        return self.model_copy(update={"reservation": reserved})


def reservation(
    code: str, message: str, place: Place, *facts: object, period: Period | None = None
) -> Reservation:
    """`facts` are the input that an answer speaks of. When one changes, the answer lapses with the key."""
    collection, subject, field = place
    digest = hashlib.sha256(_spelled([field, period, *facts]).encode()).hexdigest()[:8]
    return Reservation(
        key=f"{code}:{subject or collection}:{digest}",
        code=code,
        title=CODE_TITLES[code],
        message=message,
        collection=collection,
        subject=subject,
        field=field,
        period=period,
    )


def is_a_reason(text: str | None) -> bool:
    """A dash or a question mark only fills the field."""
    return bool(re.search(r"[^\W\d_]{2}", text or ""))


def _spelled(fact: object) -> str:
    """The same for 2 and 2.0, and for a list and a tuple, as storing a project turns one into the other."""
    if isinstance(fact, list | tuple):
        return f"[{'|'.join(map(_spelled, fact))}]"
    return f"{fact + 0.0:.9g}" if isinstance(fact, int | float) else str(fact)


def error(code: str, subject: str, message: str) -> Finding:
    return Finding(code=code, severity="error", subject=subject, message=message)


def warning(code: str, subject: str, message: str) -> Finding:
    return Finding(code=code, severity="warning", subject=subject, message=message)


def info(code: str, subject: str, message: str) -> Finding:
    return Finding(code=code, severity="info", subject=subject, message=message)
