"""What a reviewer would look for in a prognosis."""

from calc.checks.findings import CODE_TITLES, SEVERITY_NAMES, CheckReport, Comparison, Finding
from calc.checks.run import check_project

__all__ = ["CODE_TITLES", "SEVERITY_NAMES", "CheckReport", "Comparison", "Finding", "check_project"]
