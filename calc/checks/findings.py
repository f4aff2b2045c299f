"""The outcome of the checks."""

from calc.assessment.doubts.claims import Comparison
from calc.assessment.doubts.finding import (
    CODE_TITLES,
    SETTINGS,
    SEVERITY_NAMES,
    Finding,
    Severity,
    error,
    info,
    warning,
)
from calc.assessment.judgement import Judgement
from calc.assessment.permit import Transfers
from calc.result import Result, ResultModel

__all__ = [
    "CODE_TITLES",
    "SETTINGS",
    "SEVERITY_NAMES",
    "CheckReport",
    "Comparison",
    "Finding",
    "Severity",
    "error",
    "info",
    "warning",
]


class CheckReport(ResultModel):
    findings: list[Finding]
    """Errors first, then warnings, then infos."""
    comparisons: list[Comparison]
    result: Result
    """Without paths."""
    judgement: Judgement | None = None
    """Null in a check of release 1.0."""
    transfers: Transfers = {}
    """For the comparison values: by period, planned turbine and receiver, the level less the sound power."""
    dismissal_keys: list[str | None] = []
    """For each finding, the key in `review.answers` that dismisses it. Null where none does."""

    def count(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)
