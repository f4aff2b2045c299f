"""Recompute a project and apply every check."""

from collections.abc import Sequence
from pathlib import Path

from calc.assessment.audit import listing_of
from calc.assessment.doubts.gaps import Gaps, unproven_excesses
from calc.assessment.doubts.ground import ground_findings
from calc.assessment.judgement import Judgement, doubts, judge
from calc.assessment.permit import planned_transfers
from calc.basics.levels import Progress
from calc.checks.claims import claim_findings, compare_claims
from calc.checks.dismissal import dismissal_key, unless_dismissed
from calc.checks.findings import CODE_TITLES, SETTINGS, SEVERITY_NAMES, CheckReport, Finding, warning
from calc.checks.neighbours import louder_buildings
from calc.checks.verdicts import judgement_findings
from calc.engine import calculate, require_assessable
from calc.project import Project
from calc.result import Result
from calc.site import Site


def require_checkable(project: Project) -> None:
    """Lists are audited without any receiver or source to recompute."""
    if listing_of(project) is None or project.receivers:
        require_assessable(project)


def check_project(
    project: Project, base_dir: Path | None = None, *, progress: Progress | None = None
) -> CheckReport:
    """Raises InputError for a project that cannot be calculated. `base_dir` holds the terrain file."""
    require_checkable(project)
    site = Site(project, base_dir)
    has_planned_turbines = any(turbine.role == "planned" for turbine in site.turbines)
    result = calculate(project, base_dir, paths=has_planned_turbines, progress=progress)
    transfers, result = planned_transfers(result), result.without_paths()
    judgement, comparisons = judge(project, result), compare_claims(project, result)
    findings = [
        *claim_findings(site, result, comparisons),
        *judgement_findings(project, result, judgement),
        *doubts(site, result, judgement.rulings),
        *(found for _, _, found in unproven_excesses(result, judgement.rulings, Gaps(project, comparisons))),
        *ground_findings(site),
        *louder_buildings(site, result),
    ]
    findings += _found_at_the_site(result, findings)
    keys: dict[Finding, str | None] = {}
    for finding in findings:
        key = dismissal_key(finding, judgement)
        settled = _unless_answered(unless_dismissed(finding, key, project), judgement)
        keys.setdefault(settled.model_copy(update={"reservation": None}), key)
    severities, codes = list(SEVERITY_NAMES), list(CODE_TITLES)
    ordered = sorted(keys, key=lambda f: (severities.index(f.severity), codes.index(f.code)))
    return CheckReport(
        findings=ordered,
        comparisons=comparisons,
        result=result,
        judgement=judgement,
        transfers=transfers,
        dismissal_keys=[keys[finding] for finding in ordered],
    )


def _found_at_the_site(result: Result, findings: Sequence[Finding]) -> list[Finding]:
    """What the calculation itself has found, unless a finding says it already."""
    reported = {finding.reservation.key for finding in findings if finding.reservation}
    return [
        warning(entry.code, entry.subject or SETTINGS, entry.message)
        for entry in result.site_reservations or ()
        if entry.key not in reported
    ]


def _unless_answered(finding: Finding, judgement: Judgement) -> Finding:
    """What the judgement no longer counts must not fail the check."""
    key = finding.reservation.key if finding.reservation else None
    if finding.severity == "info" or (
        key is None and finding.code not in ("level-mismatch", "level-unverified")
    ):
        return finding
    # A bundle, like the one reservation on the stated levels, stands for all findings of its code.
    own = [entry for entry in judgement.reservations if entry.code == finding.code]
    own = [entry for entry in own if entry.key == key] or own
    if not own or any(entry.is_open for entry in own):
        return finding
    return finding.model_copy(
        update={"severity": "info", "message": f"{finding.message} Das ist beantwortet."}
    )
