"""The Prüfvermerk: what the review of a prognosis found, and the permit conditions that follow from it."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from calc.assessment.audit import listing_of
from calc.assessment.judgement import Judgement, judge
from calc.basics.german import METHOD_NAMES
from calc.checks import CheckReport, summary
from calc.geometry.crs import crs_name
from calc.project import Project, ReportFields
from reports.document import (
    Block,
    Bullets,
    Callout,
    Column,
    Document,
    Figure,
    Heading,
    Paragraph,
    Picture,
    Signatures,
    Table,
    TitlePage,
)
from reports.figures.plans import site_plan
from reports.outcome import reservation_blocks, typeset
from reports.review_conditions import condition_blocks
from reports.review_tables import audit_table, comparison_table, input_tables, load_tables
from reports.text import bold, one_line, shortened

TITLE = "Prüfvermerk"
_SEVERITY_HEADINGS = {"error": "Fehler", "warning": "Warnungen", "info": "Hinweise"}
_LONGEST_FACT = 200


@dataclass(frozen=True)
class Letter:
    """A query, or an answer to one."""

    date: datetime.date
    sender: str
    title: str
    text: str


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
    letterhead: str = ""
    """Name and address on several lines. By default `authority`."""
    logo: Picture | None = None
    letters: Sequence[Letter] = ()
    draft_mark: str = ""
    """Why the report under review is a draft, unless the project's `review` says so."""


def review_note(project: Project, report: CheckReport, review: Review) -> Document:
    judgement = report.judgement or judge(project, report.result)
    report = report.model_copy(update={"judgement": judgement})
    draft_mark = review.draft_mark or (project.review and project.review.draft_mark)
    blocks: list[Block] = [
        Heading("Ergebnis"),
        *_decision(review),
        Callout(
            f"{summary.agreement(report)} {summary.compliance(report)}".strip(),
            warning=judgement.outcome != "no_objection" or bool(report.count("error")),
        ),
        *([Callout(draft_mark, warning=True)] if draft_mark else []),
        *reservation_blocks(judgement),
        *(Paragraph(text.strip()) for text in review.opinion.split("\n\n") if text.strip()),
        *_letters(review.letters),
        *_findings(report, judgement),
        *_recomputation(project, report, judgement),
        Heading("Checkliste"),
        Table(
            [Column("Prüfpunkt"), Column("Erfüllt"), Column("Anmerkung")],
            [[line.question, line.answer, line.remark] for line in review.checklist],
            "Prüfpunkte",
        ),
        *condition_blocks(project, report, judgement),
        Signatures([("Geprüft", review.reviewer)]),
    ]
    return Document(
        title=TITLE,
        head=f"{TITLE} · Az. {review.file_number}",
        foot=review.authority,
        blocks=blocks,
        author=review.authority,
        draft=not review.is_decided,
        title_page=_title_page(project, review),
    )


def _title_page(project: Project, review: Review) -> TitlePage:
    fields = project.report or ReportFields()
    unknown = "nicht angegeben"
    office = (fields.office or "").strip().partition("\n")[0]
    facts = [
        ("Aktenzeichen", review.file_number),
        ("Eingereicht von", review.applicant),
        ("Gegenstand", f"{fields.title or 'Schallimmissionsprognose'}, {review.subject}"),
        ("Verfasst von", ", ".join(filter(None, (office, fields.author))) or unknown),
        ("Berichtsnummer", fields.number or unknown),
        ("Berichtsdatum", f"{fields.date:%d.%m.%Y}" if fields.date else unknown),
        ("Prüfsumme der Fassung", review.checksum[:12]),
        ("Stand", f"{review.status}, {review.date:%d.%m.%Y}"),
    ]
    name, _, address = (review.letterhead or review.authority).strip().partition("\n")
    return TitlePage(
        title=TITLE,
        subtitle=one_line(project.name),
        facts=[(label, shortened(one_line(text), _LONGEST_FACT)) for label, text in facts if text],
        office=f"{bold(name)}\n{address}".strip(),
        logo=review.logo,
    )


def _letters(letters: Sequence[Letter]) -> Iterator[Block]:
    if letters:
        yield Heading("Nachfragen und Antworten")
        items = [f"{bold(f'{own.date:%d.%m.%Y}, {own.sender}, {own.title}.')} {own.text}" for own in letters]
        yield Bullets(items, numbered=True)


def _decision(review: Review) -> Iterator[Block]:
    """The reviewer decides, and may differ from the recomputation."""
    if review.is_decided:
        yield Paragraph(
            f"{bold(f'Entscheidung der prüfenden Stelle: {review.status}.')} {review.reason}".strip()
        )
        yield Paragraph("Die Nachrechnung für sich ergibt:")


def _findings(report: CheckReport, judgement: Judgement) -> Iterator[Block]:
    yield Heading("Befunde")
    if not report.findings:
        yield Paragraph("Die Nachrechnung und die automatischen Prüfungen ergeben keinen Befund.")
        return
    reserved = {entry.message for entry in judgement.reservations}
    others = [
        f for f in report.findings if f.severity == "error" or not any(map(f.message.startswith, reserved))
    ]
    above = (
        " Die oben genannten Vorbehalte sind hier nicht wiederholt."
        if len(others) < len(report.findings)
        else ""
    )
    yield Paragraph(
        f"Die Nachrechnung und die automatischen Prüfungen ergeben: {summary.tally(report)}{above}"
    )
    for severity, own in groupby(others, key=lambda finding: finding.severity):
        yield Heading(_SEVERITY_HEADINGS[severity], level=2)
        yield Bullets(
            [f"{bold(finding.title + '.')} {typeset(finding.message)}" for finding in own], numbered=True
        )


def _recomputation(project: Project, report: CheckReport, judgement: Judgement) -> Iterator[Block]:
    settings, result = project.settings, report.result
    if inputs := list(input_tables(project, report)):
        yield Heading("Eingangsdaten")
        origin = f"Herkunft der Werte: {project.source.rstrip('.')}. " if project.source else ""
        yield Paragraph(f"{origin}Koordinatensystem: {crs_name(project.crs)}.")
        yield from inputs
    if project.receivers:
        kinds = {source.kind for source in result.sources}
        methods = (
            [f"Windenergieanlagen: {METHOD_NAMES[settings.turbine_method]}"] if "turbine" in kinds else []
        )
        methods += (
            [f"gewerbliche Quellen: {METHOD_NAMES[settings.source_method]}"] if "source" in kinds else []
        )
        yield Heading("Nachrechnung")
        yield Paragraph(
            f"Die Prognose wurde aus ihren Eingangsdaten mit noiseapp {result.program_version} nach DIN ISO "
            f"9613-2 nachgerechnet ({'; '.join(methods)}). Prüfsumme der Eingabe samt den angegebenen "
            "Pegeln: "
            f"{result.checksum[:12]}. Ob die Eingangsdaten zutreffen, zeigt eine Nachrechnung nicht."
        )
        if report.comparisons:
            yield comparison_table(report)
        yield from load_tables(project, report, judgement)
        yield Figure(site_plan(project, result), "Quellen und Immissionsorte")
    if listing := listing_of(project):
        yield Heading("Prüfung ohne Nachrechnung")
        yield Paragraph(
            "Für die folgenden Immissionsorte fehlt die Geometrie. Die Schallausbreitung ist dort nicht "
            "nachgerechnet; geprüft sind nur die Angaben des Gutachtens in sich."
        )
        yield audit_table(listing)
