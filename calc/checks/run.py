"""Recompute a project and apply every check."""

from pathlib import Path

from calc.basics.levels import Progress
from calc.checks.claims import claim_findings, compare_claims
from calc.checks.emission import emission_findings
from calc.checks.findings import CODE_TITLES, SETTINGS, SEVERITY_NAMES, CheckReport, Finding, info, warning
from calc.checks.methods import method_findings
from calc.checks.neighbours import louder_buildings
from calc.checks.site import ground_findings, register_findings
from calc.checks.verdicts import verdict_findings
from calc.engine import calculate, require_assessable
from calc.project import Project
from calc.site import Site


def check_project(
    project: Project, base_dir: Path | None = None, *, progress: Progress | None = None
) -> CheckReport:
    """Raises InputError for a project that cannot be calculated. `base_dir` holds the terrain file."""
    require_assessable(project)
    site = Site(project, base_dir)
    result = calculate(project, base_dir, paths=False, progress=progress)
    comparisons = compare_claims(project, result)
    findings = [
        *claim_findings(site, result, comparisons),
        *verdict_findings(project, result),
        *emission_findings(site),
        *method_findings(site),
        *ground_findings(site),
        *register_findings(site),
        *louder_buildings(site, result),
        *_reading_notes(project),
    ]
    severities, codes = list(SEVERITY_NAMES), list(CODE_TITLES)
    ordered = sorted(
        dict.fromkeys(findings), key=lambda f: (severities.index(f.severity), codes.index(f.code))
    )
    return CheckReport(findings=ordered, comparisons=comparisons, result=result)


def _reading_notes(project: Project) -> list[Finding]:
    kinds = {
        "contradiction": (warning, "printout-contradiction"),
        "unreadable": (warning, "printout-gap"),
        "assumption": (info, "printout-assumption"),
    }
    findings = []
    for note in project.review.notes if project.review else ():
        finding, code = kinds[note.kind]
        findings.append(finding(code, note.subject or SETTINGS, note.message))
    return findings
