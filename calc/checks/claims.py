"""Findings on a report's stated levels, each with its likely cause."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.assessment.doubts.claims import LEVEL_TOLERANCE, Comparison, compare_claims
from calc.assessment.doubts.finding import SETTINGS, Finding, error, info, warning
from calc.assessment.doubts.gaps import Gaps, what_to_supply
from calc.assessment.doubts.limits import limit_findings
from calc.assessment.limits import LIMIT_CLAUSES
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, number, plain
from calc.checks.causes import Explainer
from calc.project import Load, Period
from calc.result import Result
from calc.site import Site

__all__ = ["LEVEL_TOLERANCE", "LIMIT_CLAUSES", "claim_findings", "compare_claims"]


def claim_findings(site: Site, result: Result, comparisons: Sequence[Comparison]) -> Iterator[Finding]:
    columns: dict[tuple[Period, Load], list[Comparison]] = defaultdict(list)
    for comparison in comparisons:
        columns[comparison.period, comparison.load].append(comparison)
    explainer, gaps = Explainer(site), Gaps(site.project, comparisons)
    for column in columns.values():
        if all(comparison.agrees for comparison in column):
            continue
        for comparison, cause in zip(column, explainer.causes(column), strict=True):
            if comparison.agrees:
                continue
            if notes := gaps.behind(comparison):
                message = f"{_both_levels(comparison)} {what_to_supply(notes)}"
                yield warning("level-unverified", comparison.receiver, message)
            else:
                yield error("level-mismatch", comparison.receiver, f"{_mismatch(comparison)} {cause}".strip())
    if any(c.agrees and abs(c.difference or 0) > LEVEL_TOLERANCE + 1e-6 for c in comparisons):
        yield info(
            "claims-rounded",
            SETTINGS,
            "Pegel sind in ganzen dB angegeben und wurden mit den nach DIN 1333 gerundeten Werten "
            "verglichen. Abweichungen bis 0,5 dB bleiben dabei unerkannt.",
        )
    yield from limit_findings(site.project, result)


def _both_levels(comparison: Comparison) -> str:
    stated = (
        f"Immissionsort {comparison.receiver}, {LOAD_NAMES[comparison.load]} "
        f"({PERIOD_NAMES[comparison.period]}): Angegeben sind {comparison.as_stated} dB(A)"
    )
    if comparison.recomputed is None:
        return f"{stated}, doch zu dieser Belastung trägt keine Quelle des Projekts bei."
    including = " einschließlich Unsicherheit" if comparison.includes_uncertainty else ""
    return (
        f"{stated}, die Nachrechnung nach Nr. A.2.3 TA Lärm ergibt{including} "
        f"{number(comparison.recomputed, comparison.recomputed_decimals)} dB(A)."
    )


def _mismatch(comparison: Comparison) -> str:
    if (difference := comparison.difference) is None:
        return _both_levels(comparison)
    return (
        f"{_both_levels(comparison)} Die Angabe ist {number(abs(difference), 2)} dB zu "
        f"{'hoch' if difference > 0 else 'niedrig'}; toleriert sind {plain(LEVEL_TOLERANCE)} dB."
    )
