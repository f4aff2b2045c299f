"""The rated levels beside their limits, the conclusion, and the proposed conditions."""

from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES
from calc.result import VERDICTS_BY_SEVERITY
from reports.columns import level_column
from reports.conditions import conditions_and_modes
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
    subject = f"Das Vorhaben umfasst {undertaking(case)}. " * bool(case.emitters("planned"))
    yield Paragraph(
        f"{subject}{ref('summary-night')} und {ref('summary-day')} vergleichen den Beurteilungspegel der "
        f"Gesamtbelastung mit dem {case.limit_name}."
    )
    yield _table(case, "night", "Beurteilung der Gesamtbelastung in der Nacht")
    yield _table(case, "day", "Beurteilung der Gesamtbelastung am Tag")
    yield Heading("Beurteilung", 2)
    yield from conclusion(case)
    yield from case.text("summary")
    if not case.is_zoning_plan and (conditions := conditions_and_modes(case, case.result)):
        yield Heading("Vorschlag für Nebenbestimmungen", 2)
        if is_refused(case):
            yield Paragraph(
                "Die folgenden Bestimmungen beschreiben den untersuchten Betrieb. Sie beseitigen die "
                "festgestellte Überschreitung nicht und sind anzupassen, sobald eine geänderte Planung "
                "nachgerechnet ist:"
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
    columns = [Column("IO"), Column("Bezeichnung"), case.limit_column()]
    for group in groups:
        columns += [level_column("Pegel", group), level_column("L_r", group, 0), case.margin_column(group)]
    rows = [_row(case, findings[2:] if time == "night" else findings[:2]) for findings in case.by_receiver()]
    exact = ", aus dem ungerundeten Pegel gerundet" * (case.settings.rounding == "once")
    note = "Pegel: mit dem Zuschlag für die Unsicherheit. " * case.is_propagated
    note += symbols(f"L_r: Beurteilungspegel{exact}. Reserve: {case.limit_symbol} − L_r.")
    return Table([*columns, Column("Bewertung")], rows, caption, key=f"summary-{time}", note=note)


def _row(case: Case, findings: tuple[Finding, ...]) -> Row:
    worst = max(findings, key=lambda f: (VERDICTS_BY_SEVERITY.index(f.result.verdict), f.fails))
    cells: list[Cell] = [worst.receiver.id, name_of(worst.receiver), worst.result.limit]
    cells += (
        value for finding in findings for value in (finding.level, finding.result.rated, finding.margin)
    )
    verdict = case.verdict_name(worst.result.verdict) + " (§ 16b)" * (
        worst.privileged and not case.is_zoning_plan
    )
    return Row([*cells, verdict], strong=worst.result.verdict != "complies")
