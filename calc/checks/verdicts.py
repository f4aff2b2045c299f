"""The judgement as findings: exceeded limits, and passes that rest on an exception."""

from collections.abc import Iterator

from calc.assessment.doubts.exceptions import before_and_after
from calc.assessment.grounds import GROUND_NAMES, Ruling
from calc.assessment.judgement import Judgement, judge
from calc.assessment.objections import above_the_limit, peak_above_its_limit
from calc.assessment.repowering import MONTHS
from calc.assessment.rounding import rate
from calc.assessment.verdicts import IMPACT_MARGIN, IRRELEVANCE_MARGIN
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.checks.findings import Finding, error, info, warning
from calc.project import Period, Project, Receiver, Settings
from calc.result import PeriodResult, ReceiverResult, Result


def verdict_findings(project: Project, result: Result) -> Iterator[Finding]:
    return judgement_findings(project, result, judge(project, result))


def judgement_findings(project: Project, result: Result, judgement: Judgement) -> Iterator[Finding]:
    settings = project.settings
    for objection in judgement.objections:
        # A tonal mode and a listed level have their findings among the doubts.
        if objection.code == "limit-exceeded" and objection.collection == "receivers":
            yield error(objection.code, objection.subject, objection.message)
    for receiver, outcome in zip(project.receivers, result.receivers, strict=True):
        for period, assessed in outcome.periods.items():
            ruling = judgement.rulings[receiver.id][period]
            yield from _exception(receiver, period, assessed, ruling, settings)
            yield from _rounding(receiver.id, period, assessed, ruling, settings)
            if assessed.peak and not assessed.peak.complies and ruling.peak == "existing":
                above = peak_above_its_limit(receiver.id, period, assessed.peak, settings)
                cause = "Die Quelle gehört zur Vorbelastung; dem Vorhaben ist das nicht zuzurechnen."
                yield warning("peak-existing", receiver.id, f"{above} {cause}")
        night = outcome.periods["night"]
        if night.repowering and judgement.rulings[receiver.id]["night"].ground not in (
            "repowering",
            "exceeds",
        ):
            yield info(
                "repowering",
                receiver.id,
                f"Immissionsort {receiver.id} (Nacht): {_comparisons(night)} Auf § 16b Abs. 3 "
                "BImSchG kommt es hier nicht an, weil die TA Lärm erfüllt ist.",
            )
        yield from _traffic(outcome)


def _exception(
    receiver: Receiver, period: Period, assessed: PeriodResult, ruling: Ruling, settings: Settings
) -> Iterator[Finding]:
    if ruling.ground in ("complies", "exceeds"):
        return
    above = above_the_limit(receiver, period, assessed, ruling, settings)
    additional = f"Die Zusatzbelastung von {assessed.additional_rated} dB(A)"
    if ruling.ground == "outside":
        reason = "Das Vorhaben trägt dazu nichts bei"
        if assessed.additional is not None:
            reason = (
                f"{additional} bleibt mindestens {plain(max(settings.impact_threshold, IMPACT_MARGIN))} dB "
                "darunter"
            )
        message = f"{above} {reason}; der Ort liegt außerhalb des Einwirkungsbereichs ({ruling.clause})."
        yield info("verdict-outside", receiver.id, message)
    elif ruling.ground == "irrelevant":
        reason = f"{additional} bleibt mindestens {IRRELEVANCE_MARGIN} dB darunter und ist nicht relevant"
        yield info("verdict-irrelevance", receiver.id, f"{above} {reason} ({ruling.clause}).")
    elif ruling.ground == "tolerated":
        yield warning(
            "verdict-allowance",
            receiver.id,
            f"{above} {additional} hält ihn ein. Zulässig ist das nur nach {ruling.clause}: Es muss "
            "dauerhaft sichergestellt sein, dass die Überschreitung nicht mehr als 1 dB beträgt.",
        )
    else:
        yield warning(
            "repowering-exemption",
            receiver.id,
            f"{above} {_comparisons(assessed)} Tragen sie weniger als die ersetzten bei, so ist die "
            f"Überschreitung nach {ruling.clause} kein Versagungsgrund, sofern sie dem Stand der Technik "
            f"entsprechen und innerhalb von {MONTHS} Monaten nach dem Rückbau errichtet werden.",
        )


def _comparisons(assessed: PeriodResult) -> str:
    compared = assessed.repowering
    if compared is None or compared.with_uncertainty is None or compared.without_uncertainty is None:
        return ""
    return (
        f"Die geplanten Anlagen tragen mit Zuschlägen {before_and_after(compared.with_uncertainty)} bei, "
        f"ohne Zuschläge {before_and_after(compared.without_uncertainty)}."
    )


def _rounding(
    subject: str, period: Period, assessed: PeriodResult, ruling: Ruling, settings: Settings
) -> Iterator[Finding]:
    if ruling.other_rounding == ruling.ground:
        return
    name, level = "Die Gesamtbelastung", assessed.upper("total") or 0
    if (
        rate(level, "once") == rate(level, "twice")
        and (additional := assessed.upper("additional")) is not None
    ):
        name, level = "Die Zusatzbelastung", additional
    names = [GROUND_NAMES[ruling.ground], GROUND_NAMES[ruling.other_rounding]]
    once, twice = names if settings.rounding == "once" else reversed(names)
    yield warning(
        "verdict-rounding",
        subject,
        f"Immissionsort {subject} ({PERIOD_NAMES[period]}): {name} von {number(level, 3)} dB(A) ergibt "
        f"einmal gerundet (DIN 1333, wie es die LAI-Hinweise empfehlen) {rate(level, 'once')} dB(A) und die "
        f"Bewertung „{once}“, über eine Nachkommastelle gerundet {rate(level, 'twice')} dB(A) und „{twice}“.",
    )


def _traffic(receiver: ReceiverResult) -> Iterator[Finding]:
    if receiver.traffic is None:
        return
    for when, traffic in (("tags", receiver.traffic.day), ("nachts", receiver.traffic.night)):
        if traffic and traffic.measures_required:
            rise = "" if traffic.increase is None else f" um {number(traffic.increase)} dB"
            yield warning(
                "traffic-measures",
                receiver.id,
                f"Immissionsort {receiver.id}: Der Anlagenverkehr auf {traffic.road} hebt den Verkehrslärm "
                f"{when}{rise} auf {traffic.rated} dB(A), über den Grenzwert der 16. BImSchV von "
                f"{plain(traffic.limit)} dB(A), und ist noch nicht mit dem übrigen Verkehr vermischt. Nr. "
                "7.4 TA Lärm verlangt organisatorische Maßnahmen.",
            )
