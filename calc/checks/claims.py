"""A report's stated levels and limits beside the recomputed ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.assessment import area_limit, rate
from calc.basics.german import AREA_NAMES, LOAD_NAMES, PERIOD_NAMES, number, plain
from calc.checks.causes import Explainer
from calc.checks.findings import SETTINGS, Comparison, Finding, error, info, warning
from calc.project import Load, Period, Project
from calc.result import Result
from calc.site import Site

LEVEL_TOLERANCE = 0.2
LIMIT_CLAUSES = {
    "ta_laerm": "Nr. 6.1 TA Lärm",
    "rare_event": "Nr. 6.3 TA Lärm",
    "din_18005": "DIN 18005 Beiblatt 1",
}


def compare_claims(project: Project, result: Result) -> list[Comparison]:
    """A column of whole numbers is taken for rated levels; one whole number among decimals is not."""
    with_decimals = {(claim.period, claim.load) for claim in project.claims if claim.level % 1}
    assessed = {receiver.id: receiver.periods for receiver in result.receivers}
    comparisons = []
    for claim in project.claims:
        outcome = assessed[claim.receiver][claim.period]
        level, whole = outcome.load(claim.load), (claim.period, claim.load) not in with_decimals
        uncertainty = {
            "existing": outcome.existing_uncertainty,
            "additional": outcome.additional_uncertainty,
            "total": outcome.uncertainty,
        }[claim.load]
        options = [] if level is None else [level, level + uncertainty]
        fitting = [option for option in options if _agrees(claim.level, option, whole)]
        nearest = min(fitting or options, key=lambda option: abs(option - claim.level), default=None)
        comparisons.append(
            Comparison(
                receiver=claim.receiver,
                period=claim.period,
                load=claim.load,
                stated=claim.level,
                recomputed=nearest,
                includes_uncertainty=nearest != level,
                in_whole_db=whole,
                agrees=bool(fitting),
            )
        )
    return comparisons


def _agrees(stated: float, level: float, whole: bool) -> bool:
    if whole and stated in (rate(level, "once"), rate(level, "twice")):
        return True
    return round(abs(stated - level), 6) <= LEVEL_TOLERANCE


def claim_findings(site: Site, result: Result, comparisons: Sequence[Comparison]) -> Iterator[Finding]:
    columns: dict[tuple[Period, Load], list[Comparison]] = defaultdict(list)
    for comparison in comparisons:
        columns[comparison.period, comparison.load].append(comparison)
    explainer = Explainer(site)
    for column in columns.values():
        if not all(comparison.agrees for comparison in column):
            for comparison, cause in zip(column, explainer.causes(column), strict=True):
                if not comparison.agrees:
                    yield error(
                        "level-mismatch", comparison.receiver, f"{_mismatch(comparison)} {cause}".strip()
                    )
    if any(c.agrees and abs(c.difference or 0) > LEVEL_TOLERANCE + 1e-6 for c in comparisons):
        yield info(
            "claims-rounded",
            SETTINGS,
            "Pegel sind in ganzen dB angegeben und wurden mit den nach DIN 1333 gerundeten Werten "
            "verglichen. Abweichungen bis 0,5 dB bleiben dabei unerkannt.",
        )
    yield from _limits(site.project, result)


def _mismatch(comparison: Comparison) -> str:
    stated = (
        f"Immissionsort {comparison.receiver}, {LOAD_NAMES[comparison.load]} "
        f"({PERIOD_NAMES[comparison.period]}): Angegeben sind {comparison.as_stated} dB(A)"
    )
    difference = comparison.difference
    if difference is None:
        return f"{stated}, doch zu dieser Belastung trägt keine Quelle des Projekts bei."
    including = " einschließlich Unsicherheit" if comparison.includes_uncertainty else ""
    return (
        f"{stated}, die Nachrechnung nach Nr. A.2.3 TA Lärm ergibt{including} "
        f"{number(comparison.recomputed, 2)} dB(A). Die Angabe ist {number(abs(difference), 2)} dB zu "
        f"{'hoch' if difference > 0 else 'niedrig'}; toleriert sind {plain(LEVEL_TOLERANCE)} dB."
    )


def _limits(project: Project, result: Result) -> Iterator[Finding]:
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
            yield error(
                "limit-mismatch",
                receiver.id,
                f"Immissionsort {receiver.id}: Angegeben ist {_when(claim.period)} ein Richtwert von "
                f"{plain(claim.limit or 0)} dB(A). Für das Gebiet ({AREA_NAMES[receiver.area]}) gelten nach "
                f"{clause} {number(usual, 0)} dB(A).{own}",
            )
    periods: tuple[Period, ...] = ("weekday", "night")
    for receiver, outcome in receivers.values():
        for period in periods:
            usual, applied = (
                area_limit(receiver.area, period, project.settings),
                outcome.periods[period].limit,
            )
            if usual is not None and applied > usual and not receiver.limit_reason:
                yield warning(
                    "limit-override",
                    receiver.id,
                    f"Immissionsort {receiver.id}: Beurteilt wird {_when(period)} mit {plain(applied)} "
                    f"dB(A) statt mit {plain(usual)} dB(A) ({AREA_NAMES[receiver.area]}, {clause}). Ein "
                    "Zwischenwert für eine Gemengelage (Nr. 6.7 TA Lärm) braucht eine Begründung; sie "
                    "fehlt.",
                )


def _when(period: Period) -> str:
    return "nachts" if period == "night" else "tags"
