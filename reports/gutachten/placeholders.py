"""Values that an author's text can name in braces, so that its figures follow the calculation."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from calc.assessment.judgement import Judgement
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.project import PERIODS, Project, ReportFields
from calc.result import Result
from reports.findings import Finding, findings_of, most_critical
from reports.gutachten.wording import undertaking
from reports.scope import Scope
from reports.text import one_line

TOKEN = re.compile(r"\{([^{}\n]{1,150})\}")
_BY_RECEIVER = {
    "pegel": "Gesamtbelastung",
    "zusatzbelastung": "Zusatzbelastung",
    "vorbelastung": "Vorbelastung",
    "beurteilungspegel": "Gerundeter Beurteilungspegel",
    "richtwert": "Richtwert",
    "spielraum": "Spielraum",
    "reserve": "Richtwert abzüglich Beurteilungspegel",
}


@dataclass(frozen=True)
class Placeholder:
    name: str
    description: str
    value: str
    """Levels come without their unit."""

    @property
    def token(self) -> str:
        return f"{{{self.name}}}"


def placeholders(
    project: Project, result: Result | None, judgement: Judgement | None = None
) -> list[Placeholder]:
    findings = findings_of(project, result, judgement) if result else []
    return [*_general(project, findings), *_by_receiver(project, findings)]


def filled(text: str, values: Mapping[str, str]) -> str:
    return TOKEN.sub(
        lambda match: values.get(match[1].strip(), f"[unbekannter Platzhalter: {match[1]}]"), text
    )


def _general(project: Project, findings: Sequence[Finding]) -> Iterator[Placeholder]:
    scope, fields = Scope(project), project.report or ReportFields()
    critical = most_critical(findings)
    values = {
        "projekt": ("Name des Projekts", project.name),
        "standort": ("Standort", fields.site),
        "auftraggeber": ("Auftraggeber, erste Zeile", (fields.client or "").strip().partition("\n")[0]),
        "büro": ("Büro, erste Zeile", (fields.office or "").strip().partition("\n")[0]),
        "berichtsnummer": ("Berichtsnummer", fields.number),
        "datenquelle": ("Herkunft der Projektdaten", project.source),
        "vorhaben": ("Das Vorhaben in Worten", undertaking(scope)),
        "anzahl_anlagen": ("Zahl der geplanten Windenergieanlagen", len(scope.turbines("planned"))),
        "anzahl_quellen": ("Zahl der geplanten gewerblichen Quellen", len(scope.sources("planned"))),
        "anzahl_immissionsorte": ("Zahl der Immissionsorte", len(project.receivers)),
        "kritischer_ort": (
            "Ungünstigster Immissionsort im Vergleich zum Richtwert",
            critical and critical.receiver.id,
        ),
        "kritischer_pegel": ("Beurteilungspegel an diesem Ort", critical and critical.result.rated),
    }
    for name, (description, value) in values.items():
        yield Placeholder(name, description, "–" if value in (None, "") else one_line(str(value)))


def _by_receiver(project: Project, findings: Sequence[Finding]) -> Iterator[Placeholder]:
    levels = {(finding.receiver.id, finding.period): _levels(finding) for finding in findings}
    for receiver in project.receivers:
        for period in PERIODS:
            values = levels.get((receiver.id, period), {})
            for kind, description in _BY_RECEIVER.items():
                name = f"{kind}:{receiver.id}:{PERIOD_NAMES[period].lower()}"
                yield Placeholder(
                    name, f"{description}, {receiver.id}, {PERIOD_NAMES[period]}", values.get(kind, "–")
                )


def _levels(finding: Finding) -> dict[str, str]:
    assessed = finding.result
    return {
        "pegel": number(assessed.total, 1 if assessed.uncertainty else finding.ruling.decimals),
        "zusatzbelastung": number(assessed.additional),
        "vorbelastung": number(assessed.existing),
        "beurteilungspegel": number(assessed.rated, 0),
        "richtwert": plain(assessed.limit),
        "spielraum": number(finding.ruling.margin, 2),
        "reserve": "–" if assessed.rated is None else plain(round(assessed.limit - assessed.rated, 6)),
    }
