"""The conclusion. Each sentence follows from the verdicts, and names the clause that it relies on."""

from collections.abc import Iterator, Sequence

from calc.basics.german import PERIOD_NAMES, number, plain
from calc.basics.levels import round_half_up
from reports.conditions import AUDIBLE_TONE
from reports.document import Block, Bullets, Callout, Paragraph
from reports.findings import Finding, at_receivers, most_critical
from reports.gutachten.case import Case
from reports.gutachten.chapters.quality import reservations_of
from reports.gutachten.chapters.special_tests import peak_verdict, traffic_verdict
from reports.text import bold, capitalised, joined, ref

_MOST_LISTED = 12


def conclusion(case: Case) -> Iterator[Block]:
    above = [finding for finding in case.findings if finding.result.verdict != "complies"]
    yield Paragraph(" ".join(_overview(case, above)))
    if above and not case.has_exceptions:
        yield Paragraph(f"{_exceeded(case, above)}:")
        yield _figures(above)
    elif above:
        yield from _by_verdict(case, above)
    if any(finding.result.peak for finding in case.findings):
        yield Paragraph(peak_verdict(case))
    if case.project.public_roads:
        yield Paragraph(traffic_verdict(case))
    yield from _rounding(case)
    if caveats := list(_caveats(case)):
        yield Paragraph(" ".join(caveats))
    yield Callout(_outcome(case, above), warning=is_refused(case) or (bool(above) and case.is_zoning_plan))


def is_refused(case: Case) -> bool:
    return any(finding.fails for finding in case.findings) or bool(_failing_peaks(case))


def _failing_peaks(case: Case) -> list[Finding]:
    """A plan without peaks of its own does not answer for those of its neighbours."""
    planned = case.emitters("planned")
    if planned and all(source.lwa_max is None for source in case.sources("planned")):
        return []
    return [finding for finding in case.findings if finding.peak_fails]


def _overview(case: Case, above: Sequence[Finding]) -> Iterator[str]:
    project = case.project
    if "existing" not in case.loads:
        yield "Eine Vorbelastung ist nicht angesetzt; die Gesamtbelastung ist gleich der Zusatzbelastung."
    troubled = {finding.receiver.id for finding in above}
    if fine := [receiver.id for receiver in project.receivers if receiver.id not in troubled]:
        clause = "" if case.is_zoning_plan else " (Nr. 3.2.1 Abs. 1 TA Lärm)"
        yield (
            f"Die {case.limit_name}e werden {at_receivers(fine, project)} tags und nachts "
            f"eingehalten{clause}."
        )
    else:
        yield (
            "An keinem Immissionsort liegt die Gesamtbelastung zu allen Zeiten innerhalb der "
            f"{case.limit_name}e."
        )
    critical = most_critical(case.findings)
    if critical is None:
        yield "In keinem Zeitraum ist eine Quelle in Betrieb."
    elif not above:
        yield (
            f"Am geringsten ist die Reserve {critical.place}: Dort steht einem {case.limit_name} von "
            f"{plain(critical.result.limit)} dB(A) ein Pegel von {_unambiguous(critical)} dB(A) gegenüber, "
            f"gerundet {critical.result.rated} dB(A)."
        )


def _unambiguous(finding: Finding) -> str:
    """The level with enough decimals that it visibly rounds to the rated one: 40,47 and not 40,5."""
    level = finding.level or 0
    fitting = (n for n in (1, 2, 3) if round_half_up(round_half_up(level, n)) == finding.result.rated)
    return number(level, next(fitting, 4))


def _exceeded(case: Case, findings: Sequence[Finding]) -> str:
    excess = {round(-(finding.margin or 0), 6) for finding in findings}
    amount = f"{'bis zu ' * (len(excess) > 1)}{plain(max(excess))} dB"
    return f"Der {case.limit_name} wird {case.where(findings)} um {amount} überschritten"


def _figures(findings: Sequence[Finding]) -> Bullets:
    worst = sorted(findings, key=lambda finding: finding.margin or 0)[:_MOST_LISTED]
    lines = []
    for finding in (finding for finding in findings if finding in worst):
        assessed = finding.result
        parts = [f"Beurteilungspegel {assessed.rated} dB(A) statt höchstens {plain(assessed.limit)} dB(A)"]
        if assessed.existing_rated is not None:
            parts.append(f"Vorbelastung {assessed.existing_rated} dB(A)")
            own = assessed.additional_rated
            parts.append("keine Zusatzbelastung" if own is None else f"Zusatzbelastung {own} dB(A)")
        if assessed.repowering and assessed.repowering.planned is not None and assessed.verdict == "exceeds":
            old, new = (
                number(level, 2) for level in (assessed.repowering.dismantled, assessed.repowering.planned)
            )
            parts.append(f"Beitrag vor dem Repowering {old} dB(A), danach {new} dB(A)")
        lines.append(f"{finding.receiver.id}, {PERIOD_NAMES[finding.period]}: {'; '.join(parts)}.")
    if len(findings) > len(worst):
        lines.append(f"Die übrigen Fälle stehen in {ref('summary-night')} und {ref('summary-day')}.")
    return Bullets(lines)


def _by_verdict(case: Case, above: Sequence[Finding]) -> Iterator[Block]:
    failing = [finding for finding in above if finding.fails]
    groups = (
        (
            [finding for finding in above if finding.result.verdict == "irrelevant"],
            "Die Zusatzbelastung bleibt dort jedoch mindestens 6 dB unter dem Richtwert und ist damit "
            "irrelevant. Nach Nr. 3.2.1 Abs. 2 TA Lärm darf die Genehmigung wegen dieser Vorbelastung im "
            "Regelfall nicht versagt werden",
        ),
        (
            [finding for finding in above if finding.result.verdict == "tolerated"],
            "Die Zusatzbelastung allein hält den Richtwert dort ein; erst die Vorbelastung führt zur "
            "Überschreitung. Nach Nr. 3.2.1 Abs. 3 TA Lärm soll die Genehmigung deshalb nicht versagt "
            "werden, wenn dauerhaft sichergestellt ist, dass die Überschreitung nicht mehr als 1 dB beträgt",
        ),
        (
            [finding for finding in above if finding.privileged],
            "Der Beitrag der Windenergieanlagen ist dort nach dem Repowering jedoch niedriger als zuvor. "
            "Nach § 16b Abs. 3 BImSchG ist die Überschreitung deshalb kein Grund, die Genehmigung zu "
            "versagen, sofern die Planung dem Stand der Technik entspricht",
        ),
        (
            failing,
            _why_it_fails(failing),
        ),
    )
    for findings, reason in groups:
        if findings:
            yield Paragraph(f"{_exceeded(case, findings)}. {reason}:")
            yield _figures(findings)


def _why_it_fails(failing: Sequence[Finding]) -> str:
    reason = "Das geht allein auf das Vorhaben zurück"
    if any(finding.result.existing is not None for finding in failing):
        reason = (
            "Die Zusatzbelastung ist dort relevant, und die Überschreitung ist nicht nach Nr. 3.2.1 Abs. 3 "
            "TA Lärm hinzunehmen"
        )
    if any(finding.result.repowering for finding in failing):
        reason += ". Auch § 16b Abs. 3 BImSchG greift dort nicht"
    return reason


def _rounding(case: Case) -> Iterator[Block]:
    other = {
        "once": "erst auf eine Nachkommastelle und dann auf ganze Dezibel",
        "twice": "in einem Schritt auf ganze Dezibel",
    }[case.settings.rounding]
    sensitive: dict[str, list[Finding]] = {}
    for finding in case.findings:
        name = case.verdict_name(finding.result.other_rounding_verdict)
        if name != case.verdict_name(finding.result.verdict):
            sensitive.setdefault(name, []).append(finding)
    if sensitive:
        changes = joined(f"{case.where(findings)} „{name}“" for name, findings in sensitive.items())
        yield Paragraph(
            f"Die Bewertung hängt von der Rundung ab: Würde {other} gerundet, so lautete sie {changes}."
        )


def _caveats(case: Case) -> Iterator[str]:
    if own := [receiver.id for receiver in case.project.receivers if case.has_own_limit(receiver)]:
        yield (
            f"{capitalised(at_receivers(own, case.project))} beruht die Beurteilung auf abweichenden Werten "
            f"({ref('own-limits')})."
        )
    if case.settings.limit_basis == "rare_event":
        yield (
            "Die Beurteilung gilt nur für seltene Ereignisse (Nr. 6.3 und Nr. 7.2 TA Lärm), nicht für den "
            "Regelbetrieb."
        )
    if case.modes() and case.settings.uncertainty == "none":
        yield "Ein Zuschlag für die Unsicherheit der Prognose ist nicht enthalten."
    if case.sources("planned") and not any(finding.result.peak for finding in case.findings):
        yield "Kurzzeitige Geräuschspitzen sind nicht geprüft, weil kein Spitzenpegel angesetzt ist."
    if any(reservations_of(case)):
        yield f"Die Hinweise in {ref('quality')} sind zu beachten."


def _outcome(case: Case, above: Sequence[Finding]) -> str:
    peaks = _failing_peaks(case)
    if case.is_zoning_plan:
        if not above:
            return bold(
                "Die Orientierungswerte der DIN 18005 werden eingehalten."
            ) + f" {peak_verdict(case)}" * bool(peaks)
        return (
            f"{bold('Die Orientierungswerte der DIN 18005 werden überschritten.')} Sie sind keine "
            "Grenzwerte: Die Überschreitung ist in die Abwägung einzustellen, und Maßnahmen des "
            "Schallschutzes sind zu prüfen."
        )
    if not case.emitters("planned"):
        verdict = (
            "überschreiten die Werte der TA Lärm" if above or peaks else "halten die Immissionsrichtwerte ein"
        )
        return (
            f"{bold(f'Die vorhandenen Anlagen {verdict}.')} Eine Zusatzbelastung ist nicht Gegenstand der "
            "Untersuchung."
        )
    if is_refused(case):
        failing = [finding for finding in above if finding.fails]
        broken = [f"der Immissionsrichtwert wird {case.where(failing)} überschritten"] * bool(failing)
        broken += [f"der zulässige Spitzenpegel wird {case.where(peaks)} überschritten"] * bool(peaks)
        return (
            f"{bold('Das Vorhaben erfüllt die Anforderungen der TA Lärm in der untersuchten Form nicht:')} "
            f"{capitalised(joined(broken))}. Es sind Maßnahmen zur Minderung und eine neue Berechnung "
            "erforderlich."
        )
    clauses = {
        "Nr. 3.2.1 Abs. 2 TA Lärm": any(finding.result.verdict == "irrelevant" for finding in above),
        "Nr. 3.2.1 Abs. 3 TA Lärm": any(finding.result.verdict == "tolerated" for finding in above),
        "§ 16b Abs. 3 BImSchG": any(finding.privileged for finding in above),
    }
    if above:
        relied_on = joined(clause for clause, applies in clauses.items() if applies)
        opening = (
            f"Die Überschreitung der Immissionsrichtwerte steht dem Vorhaben nach {relied_on} nicht entgegen."
        )
    else:
        opening = "Die Immissionsrichtwerte der TA Lärm werden eingehalten."
    if any((used.mode.k_tn or 0) > AUDIBLE_TONE for used in case.modes("planned")):
        return (
            f"{bold(opening)} Wegen ihrer Tonhaltigkeit entspricht die Planung jedoch nicht dem Stand der "
            "Technik."
        )
    return (
        f"{bold(opening)} Aus schalltechnischer Sicht bestehen gegen das Vorhaben keine Bedenken, wenn es "
        "wie beschrieben betrieben wird und die vorgeschlagenen Nebenbestimmungen eingehalten werden."
    )
