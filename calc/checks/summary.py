"""The outcome of the checks in three sentences: do the numbers hold, are the limits kept, what was found."""

from calc.assessment.judgement import outcome_sentence
from calc.basics.german import number
from calc.checks.findings import CheckReport

EXCEPTIONS = ("verdict-allowance", "verdict-irrelevance", "verdict-outside", "repowering-exemption")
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
        return f"Der angegebene Pegel ist {'nicht ' if wrong else ''}nachvollziehbar.{largest}"
    if not wrong:
        return f"Alle {len(comparisons)} angegebenen Pegel sind nachvollziehbar.{largest}"
    verb = "ist" if len(wrong) == 1 else "sind"
    if unverified := sum(finding.code == "level-unverified" for finding in report.findings):
        share = "" if unverified >= len(wrong) else f" Bei {unverified} davon"
        largest += f"{share} kann das" if share else " Das kann"
        largest += " an Lücken beim Einlesen liegen."
    return f"{len(wrong)} von {len(comparisons)} angegebenen Pegeln {verb} nicht nachvollziehbar.{largest}"


def compliance(report: CheckReport) -> str:
    judgement = report.judgement
    if judgement is None:
        return "Diese Prüfung stammt aus einer älteren Programmversion und enthält keine Gesamtbeurteilung."
    return outcome_sentence(judgement)


def tally(report: CheckReport) -> str:
    warnings, infos = report.count("warning"), report.count("info")
    return (
        f"{report.count('error')} Fehler, {warnings} {'Warnung' if warnings == 1 else 'Warnungen'}, "
        f"{infos} {'Hinweis' if infos == 1 else 'Hinweise'}."
    )
