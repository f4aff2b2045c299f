"""The rated levels beside their limits, the conclusion, and the proposed conditions."""

from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES
from reports.columns import level_column
from reports.conditions import numbered_conditions
from reports.document import Block, Cell, Column, Heading, Paragraph, Row, Signatures, Table
from reports.findings import Finding
from reports.gutachten.case import Case
from reports.gutachten.chapters.conclusion import conclusion, is_refused
from reports.gutachten.fields import FIELD_LABELS
from reports.gutachten.wording import name_of, undertaking
from reports.text import one_line, ref, symbols


def chapter(case: Case) -> Iterator[Block]:
    yield Heading("Zusammenfassung", key="summary", new_page=True)
    yield Heading("Beurteilungspegel", 2)
    subject = f"Das Vorhaben umfasst {undertaking(case)}. " if case.emitters("planned") else ""
    yield Paragraph(
        f"{subject}{ref('summary-night')} und {ref('summary-day')} vergleichen den Beurteilungspegel der "
        f"Gesamtbelastung mit dem {case.limit_name}."
    )
    yield _table(case, "night", "Beurteilung der Gesamtbelastung in der Nacht")
    yield _table(case, "day", "Beurteilung der Gesamtbelastung am Tag")
    yield Heading("Beurteilung", 2)
    yield from conclusion(case)
    yield from case.text("summary")
    if not case.is_zoning_plan and (
        conditions := numbered_conditions(case, case.result, case.findings, True)
    ):
        yield Heading("Vorschlag für Nebenbestimmungen", 2)
        if is_refused(case):
            yield Paragraph(
                "Die folgenden Bestimmungen beschreiben den untersuchten Betrieb. Sie beseitigen die "
                "festgestellten Mängel nicht und sind anzupassen, sobald eine geänderte Planung "
                "nachgerechnet ist:"
            )
        elif case.judgement.open_reservations:
            yield Paragraph(
                "Die folgenden Bestimmungen beschreiben den untersuchten Betrieb. Die genannten Vorbehalte "
                "räumen sie nicht aus:"
            )
        else:
            yield Paragraph(
                "Damit der Betrieb der Prognose entspricht, werden folgende Bestimmungen vorgeschlagen:"
            )
        yield conditions[0]
        yield from case.text("conditions")
        yield from conditions[1:]
    signers = [
        (FIELD_LABELS[role], one_line(getattr(case.fields, role) or "")) for role in ("author", "checker")
    ]
    yield Signatures(signers if signers[1][1] else signers[:1])


def _table(case: Case, time: str, caption: str) -> Table:
    groups = [""] if time == "night" else [PERIOD_NAMES["weekday"], PERIOD_NAMES["sunday"]]
    shown = [findings[2:] if time == "night" else findings[:2] for findings in case.by_receiver()]
    decimals = max(finding.ruling.decimals for findings in shown for finding in findings)
    columns = [Column("IO"), Column("Bezeichnung"), case.limit_column()]
    for group in groups:
        columns += [
            level_column("Pegel", group, decimals),
            level_column("L_r", group, 0),
            case.margin_column(group),
        ]
    notes = [
        "Pegel: mit dem Zuschlag für die Unsicherheit." if case.is_propagated else "",
        symbols("L_r: Beurteilungspegel, auf ganze Dezibel gerundet."),
        "Spielraum: Abstand des ungerundeten Pegels zu dem Wert, ab dem die Bewertung ungünstiger "
        "ausfiele; bei einer Ausnahme für die Belastung, die diese begrenzt. Ein negativer Wert ist die "
        "nötige Minderung.",
        case.outcome_note,
    ]
    note = " ".join(filter(None, notes))
    return Table(
        [*columns, Column("Bewertung")], list(map(_row, shown)), caption, key=f"summary-{time}", note=note
    )


def _row(findings: tuple[Finding, ...]) -> Row:
    worst = max(findings, key=lambda finding: finding.ruling.severity)
    cells: list[Cell] = [worst.receiver.id, name_of(worst.receiver), worst.result.limit]
    cells += (value for f in findings for value in (f.level, f.result.rated, f.ruling.margin))
    return Row([*cells, worst.ruling.label], strong=worst.ruling.tone != "good")
