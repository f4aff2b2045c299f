"""The barriers that the levels rest on, and the levels with and without them."""

from collections.abc import Iterator, Sequence

from calc.assessment.grounds import rule_on
from calc.assessment.judgement import law_of
from calc.planning.measures.effect import BarrierEffect
from calc.project import PERIODS, Period
from calc.result import PeriodResult, ReceiverResult
from reports.columns import level_column, term_column
from reports.conditions.barriers import barrier_name, barrier_table, specification
from reports.document import Block, Bullets, Cell, Column, Figure, Heading, Paragraph, Row, Table
from reports.findings import at_receivers
from reports.gutachten.case import Case
from reports.text import bold, by_number, joined, ref

_MOST_NAMED = 12
_TIMES: dict[str, Sequence[Period]] = {"Tag": PERIODS[:2], "Nacht": PERIODS[2:]}


def chapter(case: Case) -> Iterator[Block]:
    effect = case.barrier_effect
    if effect is None and not case.sources("planned"):
        return
    yield Heading("Schallschutzmaßnahmen", key="measures")
    if effect is None:
        yield Paragraph("Die Pegel beruhen auf keiner Lärmschutzwand und keinem Wall.")
    else:
        yield from _barriers(case, effect)
        yield from _with_and_without(case, effect)
    if off := [barrier_name(barrier) for barrier in case.project.barriers if not barrier.enabled]:
        yield Paragraph(f"Im Rechenmodell ausgeschaltet und in keinem Pegel enthalten: {joined(off)}.")
    if case.sources("planned"):
        where = "" if case.is_zoning_plan else f" Die Nebenbestimmungen in {ref('summary')} halten sie fest."
        yield Paragraph(
            f"Die Betriebszeiten, Zahlen und Schallleistungen aus {ref('emissions')} sind Voraussetzungen "
            "des "
            f"Ergebnisses.{where}"
        )
    yield from case.text("measures")


def _barriers(case: Case, effect: BarrierEffect) -> Iterator[Block]:
    barriers, scale = effect.barriers, case.result.scale_factor
    yield Heading("Wände und Wälle", 2)
    yield Paragraph(
        "Alle Ergebnisse gelten mit "
        f"{by_number(barriers, 'dem folgenden Schirm', 'den folgenden Schirmen')}. "
        f"{ref('measure-plan')} zeigt die Lage, {ref('barriers')} die Abschnitte."
    )
    if len(barriers) <= _MOST_NAMED:
        states = {"planned": "geplant", "existing": "vorhanden"}
        yield Bullets(
            [f"{bold(barrier_name(b))}, {states[b.role]}: {specification(b, scale)}" for b in barriers]
        )
    yield barrier_table(barriers, scale, "Lage und Ausführung der Schirme", "barriers")
    yield Figure(
        case.plan.measures(barriers),
        "Lage und Höhe der Schirme",
        key="measure-plan",
        description="Karte mit den Schirmen, deren Abschnitte die vorige Tabelle nennt.",
    )


def _failing_without(case: Case, effect: BarrierEffect) -> list[str]:
    law = law_of(case.site)
    return [r.id for r in effect.without.receivers if any(rule_on(p, law).fails for p in r.periods.values())]


def reliance(case: Case) -> str:
    """For the conclusion: what it rests on. Empty without barriers."""
    if (effect := case.barrier_effect) is None:
        return ""
    names = [barrier_name(barrier) for barrier in effect.barriers]
    listed = joined(names) if len(names) <= _MOST_NAMED else f"{len(names)} Schirme"
    return f"Diese Beurteilung setzt voraus: {listed} ({ref('measures')}). {_without_them(case, effect)}"


def _without_them(case: Case, effect: BarrierEffect) -> str:
    them = by_number(effect.barriers, "den Schirm", "die Schirme")
    if failing := _failing_without(case, effect):
        return f"Ohne {them} wären die zulässigen Werte {at_receivers(failing, case.project)} überschritten."
    return f"Auch ohne {them} ergäbe sich keine unzulässige Überschreitung."


def _level(receiver: ReceiverResult, periods: Sequence[Period]) -> float | None:
    return max(
        (level for p in periods if (level := receiver.periods[p].upper("total")) is not None), default=None
    )


def _peak(receiver: ReceiverResult, periods: Sequence[Period]) -> float | None:
    assessed: list[PeriodResult] = [receiver.periods[period] for period in periods]
    return max((each.peak.level for each in assessed if each.peak), default=None)


def _with_and_without(case: Case, effect: BarrierEffect) -> Iterator[Block]:
    yield Heading("Pegel mit und ohne Schirm", 2)
    has_peaks = any(finding.result.peak for finding in case.findings)
    peaks = f", {ref('measure-peaks')} die Geräuschspitzen" if has_peaks else ""
    yield Paragraph(
        f"{ref('measure-levels')} vergleicht die Gesamtbelastung{peaks}. {_without_them(case, effect)}"
    )
    failing = _failing_without(case, effect)
    note = "Tag: der lautere von Werktag und Sonntag. Hervorgehoben: ohne Schirm unzulässig."
    for key, caption, level_of in (
        ("levels", "Gesamtbelastung", _level),
        ("peaks", "Geräuschspitzen", _peak),
    ):
        if key == "peaks" and not has_peaks:
            continue
        columns = [Column("IO")]
        for time in _TIMES:
            columns.append(case.limit_column(time, "Zulässig" if key == "peaks" else ""))
            columns += [level_column("ohne", time), level_column("mit", time), term_column("Minderung", time)]
        rows = []
        for bare, built in zip(effect.without.receivers, case.result.receivers, strict=True):
            cells: list[Cell] = [built.id]
            for periods in _TIMES.values():
                before, after = level_of(bare, periods), level_of(built, periods)
                limits = [peak.limit for p in periods if (peak := built.periods[p].peak)]
                limit = min(limits, default=None) if key == "peaks" else built.periods[periods[0]].limit
                cells += [limit, before, after, None if before is None or after is None else before - after]
            rows.append(Row(cells, strong=built.id in failing))
        yield Table(columns, rows, f"{caption} ohne und mit Schirm", key=f"measure-{key}", note=note)
