"""Findings on the assessment: exceeded limits, and verdicts that rest on an exception."""

from collections.abc import Iterator

from calc.assessment import IRRELEVANCE_MARGIN, rate
from calc.basics.german import PERIOD_NAMES, VERDICT_NAMES, number, plain
from calc.checks.claims import LIMIT_CLAUSES
from calc.checks.findings import Finding, error, info, warning
from calc.project import Project, Settings
from calc.result import PeriodResult, ReceiverResult, Repowering, Result


def verdict_findings(project: Project, result: Result) -> Iterator[Finding]:
    peak_clause = LIMIT_CLAUSES["rare_event" if project.settings.limit_basis == "rare_event" else "ta_laerm"]
    for receiver in result.receivers:
        for period, assessed in receiver.periods.items():
            where = f"Immissionsort {receiver.id} ({PERIOD_NAMES[period]})"
            yield from _verdict(receiver.id, where, assessed, project.settings)
            yield from _rounding(receiver.id, where, assessed, project.settings)
            if (peak := assessed.peak) and not peak.complies:
                yield error(
                    "limit-exceeded",
                    receiver.id,
                    f"{where}: Der Spitzenpegel aus {peak.source} erreicht {number(peak.level)} dB(A). "
                    f"Zulässig sind {plain(peak.limit)} dB(A) ({peak_clause}).",
                )
        night = receiver.periods["night"]
        if night.repowering and night.verdict != "exceeds":
            yield info(
                "repowering",
                receiver.id,
                f"Immissionsort {receiver.id} (Nacht): {_comparison(night.repowering)} Auf § 16b Abs. 3 "
                "BImSchG kommt es hier nicht an, weil die TA Lärm erfüllt ist.",
            )
        yield from _traffic(receiver)


def _verdict(subject: str, where: str, assessed: PeriodResult, settings: Settings) -> Iterator[Finding]:
    if assessed.verdict == "complies" or assessed.rated is None:
        return
    above = (
        f"{where}: Der Beurteilungspegel von {assessed.rated} dB(A) (ungerundet "
        f"{number(_exact(assessed), 2)}) liegt {plain(assessed.rated - assessed.limit)} dB über dem "
        f"Richtwert von {plain(assessed.limit)} dB(A) ({LIMIT_CLAUSES[settings.limit_basis]})."
    )
    additional = f"Die Zusatzbelastung von {assessed.additional_rated} dB(A)"
    repowering = assessed.repowering
    if assessed.verdict == "irrelevant":
        reason = (
            "Das Vorhaben trägt dazu nichts bei"
            if assessed.additional is None
            else f"{additional} bleibt mindestens {IRRELEVANCE_MARGIN} dB darunter und ist nicht relevant"
        )
        yield info("verdict-irrelevance", subject, f"{above} {reason} (Nr. 3.2.1 Abs. 2 TA Lärm).")
    elif assessed.verdict == "tolerated":
        yield warning(
            "verdict-allowance",
            subject,
            f"{above} {additional} hält ihn ein. Zulässig ist das nur nach Nr. 3.2.1 Abs. 3 TA Lärm: Es muss "
            "dauerhaft sichergestellt sein, dass die Überschreitung nicht mehr als 1 dB beträgt.",
        )
    elif repowering and repowering.improves:
        yield warning(
            "repowering-exemption",
            subject,
            f"{above} {_comparison(repowering)} Nach § 16b Abs. 3 BImSchG ist die Überschreitung dann kein "
            "Versagungsgrund, sofern die neuen Anlagen dem Stand der Technik entsprechen.",
        )
    else:
        rest = f" {_comparison(repowering)} § 16b Abs. 3 BImSchG greift nicht." if repowering else ""
        yield error(
            "limit-exceeded",
            subject,
            f"{above} {additional} ist nicht irrelevant, und die 1-dB-Regel greift nicht "
            f"(Nr. 3.2.1 Abs. 2 und 3 TA Lärm).{rest}",
        )


def _exact(assessed: PeriodResult) -> float:
    return (assessed.total or 0) + assessed.uncertainty


def _comparison(repowering: Repowering) -> str:
    planned = "nichts" if repowering.planned is None else f"{number(repowering.planned, 2)} dB(A)"
    return (
        f"Die geplanten Anlagen tragen {planned} bei, also "
        f"{'weniger' if repowering.improves else 'nicht weniger'} als die ersetzten mit "
        f"{number(repowering.dismantled, 2)} dB(A)."
    )


def _rounding(subject: str, where: str, assessed: PeriodResult, settings: Settings) -> Iterator[Finding]:
    if assessed.other_rounding_verdict == assessed.verdict:
        return
    name, level = "Die Gesamtbelastung", _exact(assessed)
    if rate(level, "once") == rate(level, "twice") and assessed.additional is not None:
        name, level = "Die Zusatzbelastung", assessed.additional + assessed.additional_uncertainty
    verdicts = [VERDICT_NAMES[assessed.verdict], VERDICT_NAMES[assessed.other_rounding_verdict]]
    once, twice = verdicts if settings.rounding == "once" else reversed(verdicts)
    yield warning(
        "verdict-rounding",
        subject,
        f"{where}: {name} von {number(level, 3)} dB(A) ergibt einmal gerundet (DIN 1333, wie es die "
        f"LAI-Hinweise empfehlen) {rate(level, 'once')} dB(A) und die Bewertung „{once}“, über eine "
        f"Nachkommastelle gerundet {rate(level, 'twice')} dB(A) und „{twice}“.",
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
