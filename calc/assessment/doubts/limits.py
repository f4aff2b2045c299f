"""Findings on limits that are not those of the receiver's area."""

from collections.abc import Iterator

from calc.assessment.doubts.finding import Finding, error, is_a_reason, warning
from calc.assessment.limits import LIMIT_CLAUSES, TA_LAERM_LIMITS, area_limit, receiver_limit
from calc.basics.german import AREA_NAMES, number, plain
from calc.project import Period, Project, Receiver, Settings
from calc.result import Result

_LIMIT_FIELDS: dict[Period, str] = {"weekday": "limit_day", "night": "limit_night"}


def limit_findings(project: Project, result: Result) -> Iterator[Finding]:
    yield from _claimed(project, result)
    for receiver in project.receivers:
        for period in _LIMIT_FIELDS:
            yield from _raised(receiver, period, project.settings)


def _claimed(project: Project, result: Result) -> Iterator[Finding]:
    receivers = {r.id: (r, outcome) for r, outcome in zip(project.receivers, result.receivers, strict=True)}
    clause = LIMIT_CLAUSES[project.settings.limit_basis]
    for claim in project.claims:
        receiver, outcome = receivers[claim.receiver]
        usual, applied = (
            area_limit(receiver.area, claim.period, project.settings),
            outcome.periods[claim.period].limit,
        )
        if claim.limit not in (None, usual, applied):
            own = (
                "" if applied == usual else f" Im Projekt sind abweichend {plain(applied)} dB(A) festgelegt."
            )
            finding = error(
                "limit-mismatch",
                receiver.id,
                f"Immissionsort {receiver.id}: Angegeben ist {_when(claim.period)} ein Richtwert von "
                f"{plain(claim.limit or 0)} dB(A). Für das Gebiet ({AREA_NAMES[receiver.area]}) gelten nach "
                f"{clause} {number(usual, 0)} dB(A).{own}",
            )
            yield finding.reserving(
                ("receivers", receiver.id, "area"), _when(claim.period), claim.limit, applied
            )


def _raised(receiver: Receiver, period: Period, settings: Settings) -> Iterator[Finding]:
    applied, usual = receiver_limit(receiver, period, settings), area_limit(receiver.area, period, settings)
    clause = LIMIT_CLAUSES[settings.limit_basis]
    if usual is None:
        usual, clause = TA_LAERM_LIMITS[receiver.area][period == "night"], LIMIT_CLAUSES["ta_laerm"]
    if applied <= usual:
        return
    raised = (
        f"Immissionsort {receiver.id}: Beurteilt wird {_when(period)} mit {plain(applied)} dB(A) statt mit "
        f"{plain(usual)} dB(A) ({AREA_NAMES[receiver.area]}, {clause})."
    )
    # The limit by day is that of two periods.
    facts, only = (applied, receiver.area, _when(period)), period if period == "night" else None
    if not is_a_reason(receiver.limit_reason):
        message = f"{raised} Ein höherer Wert als der des Gebiets braucht eine Begründung; sie fehlt."
        finding = warning("limit-override", receiver.id, message)
        yield finding.reserving(("receivers", receiver.id, "limit_reason"), *facts, period=only)
    if applied > (mixed := TA_LAERM_LIMITS["MI"][period == "night"]):
        message = (
            f"{raised} Das liegt über den {plain(mixed)} dB(A) eines Mischgebiets, die nach Nr. 6.7 TA Lärm "
            "auch ein Zwischenwert nicht überschreiten soll."
        )
        finding = warning("limit-above-mixed", receiver.id, message)
        yield finding.reserving(("receivers", receiver.id, _LIMIT_FIELDS[period]), *facts, period=only)


def _when(period: Period) -> str:
    return "nachts" if period == "night" else "tags"
