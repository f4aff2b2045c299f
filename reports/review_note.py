"""The Prüfvermerk: what the review of a prognosis found, and the permit conditions that follow from it."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from calc.assessment.judgement import Judgement, judge
from calc.basics.german import LOAD_NAMES, METHOD_NAMES, PERIOD_NAMES, plain
from calc.checks import CheckReport, summary
from calc.checks.claims import LEVEL_TOLERANCE
from calc.emission.turbines import UPPER_90_PERCENT
from calc.geometry.crs import crs_name
from calc.project import Mode, Period, Project
from calc.project.review import PrintedMode
from reports.conditions import permit_conditions
from reports.document import (
    Block,
    Bullets,
    Callout,
    Column,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    Signatures,
    Table,
)
from reports.figures.plans import site_plan
from reports.outcome import reservation_blocks, typeset
from reports.text import bold, symbols

TITLE = "Prüfvermerk"
_SEVERITY_HEADINGS = {"error": "Fehler", "warning": "Warnungen", "info": "Hinweise"}
_PERIODS: tuple[Period, ...] = ("night", "weekday", "sunday")


@dataclass(frozen=True)
class ChecklistLine:
    question: str
    answer: str
    remark: str


@dataclass(frozen=True)
class Review:
    """What only the reviewing organisation knows."""

    authority: str
    file_number: str
    applicant: str
    subject: str
    reviewer: str
    date: datetime.date
    status: str
    is_decided: bool
    opinion: str
    checklist: Sequence[ChecklistLine]
    checksum: str = ""
    """Of the project as it was submitted, which a Gutachten from noiseapp prints too."""
    reason: str = ""
    """What the reviewer gave for the decision."""


def review_note(project: Project, report: CheckReport, review: Review) -> Document:
    judgement = report.judgement or judge(project, report.result)
    report = report.model_copy(update={"judgement": judgement})
    facts = [
        ("Prüfende Stelle", review.authority),
        ("Aktenzeichen", review.file_number),
        ("Vorhaben", project.name),
        ("Eingereicht von", review.applicant),
        ("Gegenstand", f"Schallimmissionsprognose, {review.subject}"),
        ("Prüfsumme der Fassung", review.checksum[:12]),
        ("Stand", f"{review.status}, {review.date:%d.%m.%Y}"),
    ]
    blocks: list[Block] = [
        Heading(TITLE, level=0),
        Facts([(label, text) for label, text in facts if text]),
        Heading("Ergebnis"),
        *_decision(review),
        Callout(
            f"{summary.agreement(report)} {summary.compliance(report)}".strip(),
            warning=judgement.outcome != "no_objection" or bool(report.count("error")),
        ),
        *reservation_blocks(judgement),
        *(Paragraph(text.strip()) for text in review.opinion.split("\n\n") if text.strip()),
        *_findings(report),
        *_recomputation(project, report, judgement),
        Heading("Checkliste"),
        Table(
            [Column("Prüfpunkt"), Column("Erfüllt"), Column("Anmerkung")],
            [[line.question, line.answer, line.remark] for line in review.checklist],
            "Prüfpunkte",
        ),
        *_conditions(project, report, judgement),
        Signatures([("Geprüft", review.reviewer)]),
    ]
    head = f"{TITLE} · Az. {review.file_number}"
    return Document(
        title=TITLE, head=head, blocks=blocks, author=review.authority, draft=not review.is_decided
    )


def _decision(review: Review) -> Iterator[Block]:
    """The reviewer decides, and may differ from the recomputation."""
    if review.is_decided:
        yield Paragraph(
            f"{bold(f'Entscheidung der prüfenden Stelle: {review.status}.')} {review.reason}".strip()
        )
        yield Paragraph("Die Nachrechnung für sich ergibt:")


def _findings(report: CheckReport) -> Iterator[Block]:
    yield Heading("Befunde")
    if not report.findings:
        yield Paragraph("Die Nachrechnung und die automatischen Prüfungen ergeben keinen Befund.")
    else:
        yield Paragraph(f"Die Nachrechnung und die automatischen Prüfungen ergeben: {summary.tally(report)}")
    for severity, own in groupby(report.findings, key=lambda finding: finding.severity):
        yield Heading(_SEVERITY_HEADINGS[severity], level=2)
        yield Bullets(
            [f"{bold(finding.title + '.')} {typeset(finding.message)}" for finding in own], numbered=True
        )


def _recomputation(project: Project, report: CheckReport, judgement: Judgement) -> Iterator[Block]:
    settings, result = project.settings, report.result
    kinds = {source.kind for source in result.sources}
    methods = [f"Windenergieanlagen: {METHOD_NAMES[settings.turbine_method]}"] if "turbine" in kinds else []
    methods += [f"gewerbliche Quellen: {METHOD_NAMES[settings.source_method]}"] if "source" in kinds else []
    yield Heading("Nachrechnung")
    yield Paragraph(
        f"Die Prognose wurde aus ihren Eingangsdaten mit noiseapp {result.program_version} nach DIN ISO "
        f"9613-2 nachgerechnet ({'; '.join(methods)}). Koordinatensystem: {crs_name(project.crs)}. "
        f"Prüfsumme der Eingabe samt den angegebenen Pegeln: {result.checksum[:12]}. Ob die Eingangsdaten "
        "zutreffen, zeigt eine Nachrechnung nicht."
    )
    if report.comparisons:
        yield from _comparisons(report)
    yield _assessment(project, report, judgement)
    yield Figure(site_plan(project, result), "Quellen und Immissionsorte")


def _assessment(project: Project, report: CheckReport, judgement: Judgement) -> Table:
    columns = [Column("Immissionsort"), Column("Gebiet")]
    has_fractions = any(p.limit % 1 for r in report.result.receivers for p in r.periods.values())
    for period in _PERIODS:
        group = PERIOD_NAMES[period]
        columns += [
            Column("IRW", decimals=1 if has_fractions else 0, group=group),
            Column(symbols("L_r"), decimals=0, group=group),
        ]
    rows = []
    for receiver, outcome in zip(project.receivers, report.result.receivers, strict=True):
        periods = [outcome.periods[period] for period in _PERIODS]
        rulings = judgement.rulings[receiver.id]
        remarks = [f"{PERIOD_NAMES[p]}: {rulings[p].label}" for p in _PERIODS if rulings[p].tone != "good"]
        if len({ruling.label for ruling in rulings.values()}) == 1:
            remarks = [rulings["night"].label] if remarks else []
        levels = [cell for assessed in periods for cell in (assessed.limit, assessed.rated)]
        rows.append(
            Row(
                [receiver.id, receiver.area, *levels, "; ".join(remarks) or "eingehalten"],
                strong=bool(remarks),
            )
        )
    note = symbols("IRW: Immissionsrichtwert; L_r: Beurteilungspegel der Gesamtbelastung; beide in dB(A).")
    return Table([*columns, Column("Bewertung")], rows, "Beurteilung nach der Nachrechnung", note=note)


def _comparisons(report: CheckReport) -> Iterator[Block]:
    """The night's total load in full; of the other levels, those that differ."""
    leading = min(report.comparisons, key=lambda c: (_PERIODS.index(c.period), c.load != "total"))
    shown = [
        c for c in report.comparisons if not c.agrees or (c.period, c.load) == (leading.period, leading.load)
    ]
    note = f"Toleriert sind {plain(LEVEL_TOLERANCE)} dB."
    if len(shown) < len(report.comparisons):
        note += " Alle übrigen Angaben stimmen mit der Nachrechnung überein."
    yield Table(
        [
            Column("Immissionsort"),
            Column("Belastung"),
            Column("Angegeben", unit="dB(A)", decimals=2),
            Column("Nachgerechnet", unit="dB(A)", decimals=2),
            Column("Differenz", unit="dB", decimals=2, signed=True),
            Column("Stimmt"),
        ],
        [
            Row(
                [
                    c.receiver,
                    f"{LOAD_NAMES[c.load]}, {PERIOD_NAMES[c.period]}",
                    *(c.stated, c.recomputed, c.difference),
                    "ja" if c.agrees else "nein",
                ],
                strong=not c.agrees,
            )
            for c in shown
        ],
        "Angegebene und nachgerechnete Pegel",
        note=note,
    )


def _conditions(project: Project, report: CheckReport, judgement: Judgement) -> Iterator[Block]:
    yield Heading("Vorschlag für Nebenbestimmungen")
    if project.settings.limit_basis == "din_18005":
        yield Paragraph("Die Prognose gilt einer Bauleitplanung; Nebenbestimmungen entfallen.")
        return
    conditions = permit_conditions(_with_surcharges_apart(project), report.result, report.transfers)
    if not conditions:
        yield Paragraph("Die Prognose enthält keine geplante Anlage.")
        return
    if report.count("error"):
        yield Callout(
            "Der Vorschlag setzt voraus, dass die oben genannten Fehler ausgeräumt werden.", warning=True
        )
    elif judgement.open_reservations:
        yield Callout(
            "Der Vorschlag setzt voraus, dass die oben genannten Vorbehalte geklärt werden.", warning=True
        )
    if project.review and project.review.printed_modes:
        yield Paragraph(
            symbols(
                "Die Schallleistungspegel stammen aus dem Gutachten. Wo dessen Modusname den enthaltenen "
                "Zuschlag nennt, ist er für L_e,max herausgerechnet; sonst ist L_e,max der angesetzte "
                "Pegel und anhand des Gutachtens um den Anteil der Prognoseunsicherheit zu mindern. Liegt "
                "nur eine Nachtberechnung vor, stehen deren Modi auch für den Tag."
            )
        )
    yield from conditions


def _with_surcharges_apart(project: Project) -> Project:
    """Le,max leaves out the model's uncertainty, which a printed sound power includes."""
    review = project.review
    if review is None:
        return project

    def apart(mode: Mode, printed: PrintedMode | None) -> Mode:
        if printed is None or not (included := printed.included_surcharge) or mode.surcharge != 0:
            return mode
        variance = (included / UPPER_90_PERCENT) ** 2 - project.settings.sigma_prognosis**2
        sigma_r = min(mode.sigma_r, math.sqrt(max(variance, 0)))
        return mode.model_copy(
            update={
                "lwa": mode.lwa - included,
                "octaves": mode.octaves and tuple(band - included for band in mode.octaves),
                "surcharge": included,
                "sigma_r": sigma_r,
                "sigma_p": math.sqrt(max(variance - sigma_r**2, 0)),
            }
        )

    types = tuple(
        entry.model_copy(
            update={"modes": tuple(apart(m, review.printed_mode(entry.id, m.id)) for m in entry.modes)}
        )
        for entry in project.turbine_types
    )
    return project.model_copy(update={"turbine_types": types})
