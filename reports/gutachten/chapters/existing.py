"""The existing load, and what is left out of it."""

from collections.abc import Iterator

from reports.document import Block, Column, Figure, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.chapters.emissions import derivations
from reports.gutachten.chapters.turbines import mode_table, position_table, tonality
from reports.gutachten.front_matter import MISSING
from reports.gutachten.wording import name_of, turbines_in_words
from reports.text import by_number, counted, joined, ref


def chapter(case: Case) -> Iterator[Block]:
    turbines, sources = case.turbines("existing"), case.sources("existing")
    yield Heading("Vorbelastung")
    parts = [turbines_in_words(case, "existing")] if turbines else []
    parts += (
        [counted(len(sources), "gewerbliche Schallquelle", "gewerbliche Schallquellen")] if sources else []
    )
    if parts:
        verb = by_number([*turbines, *sources], "wird", "werden")
        yield Paragraph(f"Als Vorbelastung {verb} {joined(parts, 'sowie')} berücksichtigt.")
    else:
        yield Paragraph(
            "Es ist keine Vorbelastung durch andere Anlagen im Geltungsbereich der TA Lärm angesetzt. Die "
            "Gesamtbelastung ist deshalb gleich der Zusatzbelastung."
        )
    if case.settings.legal_basis == "section_22" and not case.is_zoning_plan:
        yield Paragraph(
            "Nach Nr. 4.2 Buchstabe c TA Lärm muss die Vorbelastung nur berücksichtigt werden, wenn konkrete "
            "Anhaltspunkte absehen lassen, dass die Anlage relevant zu einer Überschreitung beiträgt, und "
            "Abhilfe "
            "bei den anderen Anlagen offensichtlich nicht in Betracht kommt."
        )
    if not parts and not case.is_zoning_plan and all(f.result.additional_irrelevant for f in case.findings):
        yield Paragraph(
            "Die Bestimmung der Vorbelastung kann nach Nr. 3.2.1 Abs. 6 TA Lärm entfallen, weil die auf "
            "ganze Dezibel gerundete Zusatzbelastung überall mindestens 6 dB unter den "
            "Immissionsrichtwerten bleibt."
        )
    elif not parts and case.has_exceptions and case.sources("planned"):
        relevant = [finding for finding in case.findings if not finding.result.additional_irrelevant]
        yield Paragraph(
            f"Die Zusatzbelastung ist {case.where(relevant)} relevant (Nr. 3.2.1 Abs. 2 TA Lärm). Dort gilt "
            "die Beurteilung nur, wenn keine andere Anlage nennenswert einwirkt."
        )
    yield from case.text("existing")
    if not case.fields.texts.get("existing", "").strip():
        yield Paragraph(f"Wie nach vorhandenen Anlagen gesucht wurde: {MISSING}")
    if turbines:
        yield from _turbines(case)
    if sources:
        yield Heading("Gewerbliche Quellen", 2)
        yield Paragraph(
            f"{ref('existing-plan')} zeigt die Lage; die folgenden Abschnitte leiten die Emission her."
        )
        yield Figure(
            case.plan.sources(["existing"]),
            "Quellenplan der Vorbelastung",
            key="existing-plan",
            description="Karte der vorhandenen Quellen, die die folgenden Abschnitte beschreiben.",
        )
        yield from derivations(case, "existing", level=3)
    if old := case.sources("dismantled"):
        yield Heading("Entfallende Quellen", 2)
        subject = by_number(old, "Die Quelle {} entfällt und ist", "Die Quellen {} entfallen und sind")
        yield Paragraph(
            f"{subject.format(joined(source.id for source in old))} in keiner Belastung enthalten."
        )
    if ignored := case.emitters("ignored"):
        yield Heading("Nicht berücksichtigte Anlagen", 2)
        subject = by_number(ignored, "Die Anlage in {} ist", "Die Anlagen in {} sind").format(ref("ignored"))
        yield Paragraph(f"{subject} im Lageplan eingetragen, aber in keinem Pegel enthalten.")
        rows = [[item.id, name_of(item) or None, (item.note or "").strip() or MISSING] for item in ignored]
        columns = [Column("Kennung"), Column("Bezeichnung"), Column("Grund")]
        yield Table(columns, rows, "Nicht berücksichtigte Anlagen", key="ignored")


def _turbines(case: Case) -> Iterator[Block]:
    modes = case.modes("existing")
    yield Heading("Windenergieanlagen", 2)
    levels = f", {ref('existing-modes')} die Schallleistungspegel" if modes else ""
    yield Paragraph(f"{ref('existing-turbines')} nennt Standorte und Betriebsmodi{levels}.")
    yield position_table(case, "existing", "Standorte und Betriebsmodi der Vorbelastung")
    if modes:
        yield mode_table(case, "existing", "Schallleistungspegel der Vorbelastung")
    notes: dict[str, list[str]] = {}
    for turbine in case.turbines("existing"):
        if note := (turbine.note or "").strip():
            notes.setdefault(note, []).append(turbine.id)
    if notes:
        rows = [[", ".join(ids), note] for note, ids in notes.items()]
        yield Table([Column("WEA"), Column("Herkunft und Anmerkungen")], rows, "Herkunft der Vorbelastung")
    if any(used.mode.k_tn is not None or used.mode.k_t or used.mode.k_i for used in modes):
        yield from tonality(modes, "existing")
