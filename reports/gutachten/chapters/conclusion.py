"""The conclusion: the judgement in words. Each sentence names the clause that it relies on."""

from collections.abc import Iterator, Sequence

from calc.assessment.doubts.exceptions import before_and_after
from calc.assessment.grounds import CLAUSES, GROUND_NAMES, Ground, clause_of
from calc.assessment.objections import why_no_repowering
from calc.assessment.repowering import MONTHS
from calc.assessment.verdicts import IMPACT_MARGIN, IRRELEVANCE_MARGIN
from calc.basics.german import PERIOD_NAMES, number, plain
from reports.document import Block, Bullets, Callout, Paragraph
from reports.findings import Finding, at_receivers
from reports.gutachten.case import Case
from reports.gutachten.chapters import guide_values
from reports.gutachten.chapters.measures import reliance
from reports.gutachten.chapters.quality import remarks_of
from reports.gutachten.chapters.special_tests import has_site_traffic, peak_verdict, traffic_verdict
from reports.outcome import reservation_blocks, typeset
from reports.text import bold, capitalised, joined, ref

_MOST_LISTED = 12


def conclusion(case: Case) -> Iterator[Block]:
    above = [finding for finding in case.findings if finding.ruling.ground != "complies"]
    yield Paragraph(" ".join(_overview(case, above)))
    if above and not case.has_exceptions:
        yield Paragraph(f"{_exceeded(case, above)}:")
        yield _figures(above)
    elif above:
        yield from _by_ground(case, above)
    if any(finding.result.peak for finding in case.findings):
        yield Paragraph(peak_verdict(case))
    yield from (Paragraph(typeset(o.message)) for o in case.judgement.objections if o.code == "tonality")
    if case.project.public_roads or has_site_traffic(case):
        yield Paragraph(traffic_verdict(case))
    if guide_values.is_shown(case):
        yield Paragraph(guide_values.verdict(case))
    if relied_on := reliance(case):
        yield Paragraph(relied_on)
    yield from _rounding(case)
    if caveats := list(_caveats(case)):
        yield Paragraph(" ".join(caveats))
    yield from reservation_blocks(case.judgement)
    yield Callout(_outcome(case, above), warning=case.judgement.outcome != "no_objection")


def is_refused(case: Case) -> bool:
    return case.judgement.outcome == "objection"


def _overview(case: Case, above: Sequence[Finding]) -> Iterator[str]:
    project = case.project
    if "existing" not in case.loads:
        yield "Eine Vorbelastung ist nicht angesetzt; die Gesamtbelastung ist gleich der Zusatzbelastung."
    troubled = {finding.receiver.id for finding in above}
    if fine := [receiver.id for receiver in project.receivers if receiver.id not in troubled]:
        clause = f" ({clause_of('complies', case.settings)})" if case.has_exceptions else ""
        values = f"Die {'angesetzten ' if case.own_limits else ''}{case.limit_name}e"
        proviso = "Mit den Ansätzen dieser Prognose" if case.judgement.open_reservations else ""
        opening = f"{proviso} werden d{values[1:]}" if proviso else f"{values} werden"
        yield f"{opening} {at_receivers(fine, project)} tags und nachts eingehalten{clause}."
    else:
        yield (
            f"Die Gesamtbelastung liegt {'am' if len(project.receivers) == 1 else 'an jedem'} Immissionsort "
            f"in mindestens einem Zeitraum über dem {case.limit_name}."
        )
    audible = [finding for finding in case.findings if finding.ruling.margin is not None]
    if not audible:
        yield "In keinem Zeitraum ist eine Quelle in Betrieb."
    elif not above:
        critical = min(audible, key=lambda finding: finding.ruling.margin or 0)
        opening = f"Am geringsten ist der Spielraum {critical.place}: Dort"
        if len(project.receivers) == 1:
            opening = capitalised(critical.place)
        yield (
            f"{opening} steht einem {case.limit_name} von {plain(critical.result.limit)} dB(A) ein Pegel "
            f"von {number(critical.level, critical.ruling.decimals)} dB(A) gegenüber, gerundet "
            f"{critical.result.rated} dB(A)."
        )


def _exceeded(case: Case, findings: Sequence[Finding]) -> str:
    excess = {round(-(finding.margin or 0), 6) for finding in findings}
    amount = f"{'bis zu ' if len(excess) > 1 else ''}{plain(max(excess))} dB"
    return f"Der {case.limit_name} wird {case.where(findings)} um {amount} überschritten"


def _figures(findings: Sequence[Finding]) -> Bullets:
    worst = sorted(findings, key=lambda finding: finding.margin or 0)[:_MOST_LISTED]
    lines = []
    for finding in (finding for finding in findings if finding in worst):
        assessed, compared = finding.result, finding.result.repowering
        parts = [f"Beurteilungspegel {assessed.rated} dB(A) statt höchstens {plain(assessed.limit)} dB(A)"]
        if assessed.existing_rated is not None:
            parts.append(f"Vorbelastung {assessed.existing_rated} dB(A)")
            own = assessed.additional_rated
            parts.append("keine Zusatzbelastung" if own is None else f"Zusatzbelastung {own} dB(A)")
        if finding.privileged and compared and compared.with_uncertainty and compared.without_uncertainty:
            parts.append(
                "Beitrag der Windenergieanlagen mit Zuschlägen "
                f"{before_and_after(compared.with_uncertainty)}, ohne Zuschläge "
                f"{before_and_after(compared.without_uncertainty)}"
            )
        lines.append(f"{finding.receiver.id}, {PERIOD_NAMES[finding.period]}: {'; '.join(parts)}.")
    if len(findings) > len(worst):
        lines.append(f"Die übrigen Fälle stehen in {ref('summary-night')} und {ref('summary-day')}.")
    return Bullets(lines)


def _by_ground(case: Case, above: Sequence[Finding]) -> Iterator[Block]:
    lower = "niedriger als der der ersetzten"
    if any(entry.code == "repowering-undecided" for entry in case.judgement.reservations):
        lower = "in mindestens einem der beiden Vergleiche niedriger als der der ersetzten"
    reasons: dict[Ground, str] = {
        "outside": (
            "Die Zusatzbelastung bleibt dort jedoch mindestens "
            f"{plain(max(case.settings.impact_threshold, IMPACT_MARGIN))} dB unter dem Richtwert. So weit "
            "reicht der Einwirkungsbereich des Vorhabens nicht (Nr. 2.2 TA Lärm)"
        ),
        "irrelevant": (
            "Die auf ganze Dezibel gerundete Zusatzbelastung bleibt dort jedoch mindestens "
            f"{IRRELEVANCE_MARGIN} dB unter dem Richtwert und ist damit irrelevant. Nach Nr. 3.2.1 Abs. 2 "
            "TA Lärm darf die Genehmigung wegen dieser Vorbelastung im Regelfall nicht versagt werden"
        ),
        "tolerated": (
            "Die Zusatzbelastung allein hält den Richtwert dort ein; erst mit der Vorbelastung wird er "
            "überschritten. Nach Nr. 3.2.1 Abs. 3 TA Lärm soll die Genehmigung deshalb nicht versagt "
            "werden, wenn dauerhaft sichergestellt ist, dass die Überschreitung nicht mehr als 1 dB "
            "beträgt. Dazu begrenzen die Nebenbestimmungen die Emission des Vorhabens; die Vorbelastung "
            "ist angesetzt, wie in diesem Gutachten beschrieben"
        ),
        "repowering": (
            f"Der Beitrag der geplanten Windenergieanlagen ist dort jedoch {lower}. Nach § 16b Abs. 3 "
            "BImSchG ist die Überschreitung bei einem niedrigeren Beitrag kein Grund, die Genehmigung zu "
            f"versagen, sofern die Anlagen dem Stand der Technik entsprechen und innerhalb von {MONTHS} "
            "Monaten nach dem Rückbau errichtet werden"
        ),
        "exceeds": _why_it_fails(case, [finding for finding in above if finding.fails]),
    }
    for ground, reason in reasons.items():
        if findings := [finding for finding in above if finding.ruling.ground == ground]:
            yield Paragraph(f"{_exceeded(case, findings)}. {reason}:")
            yield _figures(findings)


def _why_it_fails(case: Case, failing: Sequence[Finding]) -> str:
    reason = "Das geht allein auf das Vorhaben zurück"
    if any(finding.result.existing is not None for finding in failing):
        reason = (
            "Die Zusatzbelastung ist dort relevant, und die Überschreitung ist nicht nach Nr. 3.2.1 Abs. 3 "
            "TA Lärm hinzunehmen"
        )
    compared = [finding for finding in failing if finding.result.repowering]
    if worst := min(compared, key=lambda finding: finding.margin or 0, default=None):
        cause = why_no_repowering(case.site, worst.result)
        example = f" ({worst.receiver.id}, {PERIOD_NAMES[worst.period]})" if len(compared) > 1 else ""
        reason += f". Auch § 16b Abs. 3 BImSchG greift dort nicht. {cause}{example}"
    return reason


def _rounding(case: Case) -> Iterator[Block]:
    other = {
        "once": "erst auf eine Nachkommastelle und dann auf ganze Dezibel",
        "twice": "in einem Schritt auf ganze Dezibel",
    }[case.settings.rounding]
    sensitive: dict[str, list[Finding]] = {}
    for finding in case.findings:
        if finding.ruling.other_rounding != finding.ruling.ground:
            sensitive.setdefault(GROUND_NAMES[finding.ruling.other_rounding], []).append(finding)
    if sensitive:
        changes = joined(f"{case.where(findings)} „{name}“" for name, findings in sensitive.items())
        yield Paragraph(
            f"Die Bewertung hängt von der Rundung ab: Würde {other} gerundet, so lautete sie {changes}."
        )


def _caveats(case: Case) -> Iterator[str]:
    if case.own_limits:
        places = capitalised(at_receivers([receiver.id for receiver in case.own_limits], case.project))
        yield f"{places} beruht die Beurteilung auf abweichenden Werten ({ref('own-limits')})."
    if case.settings.limit_basis == "rare_event":
        yield (
            "Die Beurteilung gilt nur für seltene Ereignisse (Nr. 6.3 und Nr. 7.2 TA Lärm), nicht für den "
            "Regelbetrieb."
        )
    if case.modes() and case.settings.uncertainty == "none":
        yield "Ein Zuschlag für die Unsicherheit der Prognose ist nicht enthalten."
    if case.sources("planned") and not any(finding.result.peak for finding in case.findings):
        yield "Kurzzeitige Geräuschspitzen sind nicht geprüft, weil kein Spitzenpegel angesetzt ist."
    if any(remarks_of(case)):
        yield f"Die Hinweise in {ref('quality')} sind zu beachten."


def _outcome(case: Case, above: Sequence[Finding]) -> str:
    if case.judgement.outcome == "objection":
        return _objection(case)
    if case.is_zoning_plan:
        kept = (
            f"Die {'angesetzten Werte' if case.own_limits else 'Orientierungswerte der DIN 18005'} "
            f"werden{{}} eingehalten."
        )
    elif not case.emitters("planned"):
        kept = "Die vorhandenen Anlagen halten die Immissionsrichtwerte{} ein."
    elif above:
        grounds = {finding.ruling.ground for finding in above}
        relied_on = joined(clause_of(ground, case.settings) for ground in CLAUSES if ground in grounds)
        kept = (
            f"Die Überschreitung der Immissionsrichtwerte steht dem Vorhaben{{}} nach {relied_on} nicht "
            "entgegen."
        )
    else:
        values = "angesetzten Immissionsrichtwerte" if case.own_limits else "Immissionsrichtwerte der TA Lärm"
        kept = f"Die {values} werden{{}} eingehalten."
    if still_open := case.judgement.open_reservations:
        titles = "; ".join(dict.fromkeys(entry.title for entry in still_open))
        return (
            f"{bold(kept.format(' nur unter Vorbehalt'))} Offen ist: {titles}. Solange das nicht geklärt "
            "ist, belegt diese Prognose nicht, dass die Anforderungen erfüllt sind."
        )
    if case.is_zoning_plan:
        return bold(kept.format(""))
    if not case.emitters("planned"):
        return f"{bold(kept.format(''))} Eine Zusatzbelastung ist nicht Gegenstand der Untersuchung."
    built = ", die Schallschutzmaßnahmen umgesetzt sind" if case.needed_barriers else ""
    return (
        f"{bold(kept.format(''))} Aus schalltechnischer Sicht bestehen gegen das Vorhaben keine Bedenken, "
        f"wenn es wie beschrieben betrieben wird{built} und die vorgeschlagenen Nebenbestimmungen "
        "eingehalten "
        "werden."
    )


def _objection(case: Case) -> str:
    broken = []
    if failing := [finding for finding in case.findings if finding.fails]:
        broken.append(f"der {case.limit_name} wird {case.where(failing)} überschritten")
    if peaks := [finding for finding in case.findings if finding.ruling.peak == "exceeds"]:
        broken.append(f"der zulässige Spitzenpegel wird {case.where(peaks)} überschritten")
    if any(objection.code == "tonality" for objection in case.judgement.objections):
        broken.append("die Planung entspricht wegen ihrer Tonhaltigkeit nicht dem Stand der Technik")
    why = f"{capitalised(joined(broken))}."
    if case.is_zoning_plan and failing:
        return (
            f"{bold('Die Orientierungswerte der DIN 18005 werden überschritten.')} {why} Orientierungswerte "
            "sind keine Grenzwerte: Die Überschreitung ist in die Abwägung einzustellen, und Maßnahmen des "
            "Schallschutzes sind zu prüfen."
        )
    if not case.emitters("planned"):
        return (
            f"{bold('Die vorhandenen Anlagen überschreiten die Werte der TA Lärm:')} {why} Eine "
            "Zusatzbelastung ist nicht Gegenstand der Untersuchung."
        )
    return (
        f"{bold('Das Vorhaben erfüllt die Anforderungen der TA Lärm in der untersuchten Form nicht:')} "
        f"{why} Es sind Maßnahmen zur Minderung und eine neue Berechnung erforderlich."
    )
