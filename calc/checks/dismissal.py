"""A reviewer's dismissal of a finding. It is stored like an answer, under the finding's key."""

import hashlib

from calc.assessment.doubts.finding import Finding, is_a_reason
from calc.assessment.doubts.gaps import UNPROVEN_EXCESS
from calc.assessment.judgement import Judgement
from calc.project import Project


def dismissal_key(finding: Finding, judgement: Judgement) -> str | None:
    """That of its reservation if it has one. None for an objection, which no reason removes."""
    is_objection = any(
        objection.code == finding.code and (finding.code != "tonality" or finding.reservation is None)
        for objection in judgement.objections
    )
    if is_objection or finding.severity == "info" or finding.code == UNPROVEN_EXCESS:
        return None
    if finding.reservation and any(entry.key == finding.reservation.key for entry in judgement.reservations):
        return finding.reservation.key
    return f"finding:{finding.code}:{hashlib.sha256(finding.message.encode()).hexdigest()[:12]}"


def unless_dismissed(finding: Finding, key: str | None, project: Project) -> Finding:
    reason = project.review.answers.get(key or "", "") if project.review else ""
    if not (key or "").startswith("finding:") or not is_a_reason(reason):
        return finding
    message = f"{finding.message} Von der prüfenden Stelle verworfen: {reason.strip()}"
    return finding.model_copy(update={"severity": "info", "message": message})
