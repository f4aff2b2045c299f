"""The outcome of the checks in three sentences: do the numbers hold, are the limits kept, what was found."""

from calc.basics.german import PERIOD_NAMES, number, plain
from calc.checks.findings import CheckReport

EXCEPTIONS = ("verdict-allowance", "verdict-irrelevance", "repowering-exemption")
"""The findings for a limit that is exceeded lawfully."""


def summary(report: CheckReport) -> list[str]:
    return [sentence for sentence in (agreement(report), compliance(report), tally(report)) if sentence]


def agreement(report: CheckReport) -> str:
    """Empty for a project without claims."""
    comparisons = report.comparisons
    if not comparisons:
        return ""
    wrong = [comparison for comparison in comparisons if not comparison.agrees]
    worst = max(wrong or comparisons, key=lambda comparison: abs(comparison.difference or 0))
    largest = f" Die größte Abweichung beträgt {number(abs(worst.difference or 0), 2)} dB ({worst.receiver})."
    largest = largest if round(worst.difference or 0, 2) else ""
    if len(comparisons) == 1:
        return f"Der angegebene Pegel ist {'nicht ' * len(wrong)}nachvollziehbar.{largest}"
    if not wrong:
        return f"Alle {len(comparisons)} angegebenen Pegel sind nachvollziehbar.{largest}"
    verb = "ist" if len(wrong) == 1 else "sind"
    return f"{len(wrong)} von {len(comparisons)} angegebenen Pegeln {verb} nicht nachvollziehbar.{largest}"


def compliance(report: CheckReport) -> str:
    def receivers_with(*codes: str) -> str:
        return ", ".join(dict.fromkeys(f.subject for f in report.findings if f.code in codes))

    if exceeded := receivers_with("limit-exceeded"):
        return f"Der Richtwert ist unzulässig überschritten an: {exceeded}."
    if excused := receivers_with(*EXCEPTIONS):
        return f"Der Richtwert ist überschritten, aber nach einer Ausnahmeregel zulässig an: {excused}."
    margins = [
        (assessed.limit - assessed.total - assessed.uncertainty, receiver.id, period, assessed)
        for receiver in report.result.receivers
        for period, assessed in receiver.periods.items()
        if assessed.total is not None
    ]
    if not margins:
        return "Keine Quelle ist in Betrieb."
    _, receiver_id, period, closest = min(margins, key=lambda entry: entry[0])
    return (
        f"Die Richtwerte sind eingehalten, am knappsten an {receiver_id} ({PERIOD_NAMES[period]}) mit "
        f"{closest.rated} dB(A) bei einem Richtwert von {plain(closest.limit)} dB(A)."
    )


def tally(report: CheckReport) -> str:
    warnings, infos = report.count("warning"), report.count("info")
    return (
        f"{report.count('error')} Fehler, {warnings} {'Warnung' if warnings == 1 else 'Warnungen'}, "
        f"{infos} {'Hinweis' if infos == 1 else 'Hinweise'}."
    )
