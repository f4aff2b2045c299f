"""What a comment can be attached to."""

import hashlib
from collections.abc import Sequence

from calc.basics.errors import OBJECT_NAMES
from calc.checks import Finding
from calc.checks.findings import SETTINGS
from calc.emission.elements import all_sources
from calc.project import Receiver, Source, Turbine
from noiseapp.reviews.access import Party


def finding_target(finding: Finding) -> str:
    """It stays the same when the checks run again."""
    return f"findings:{hashlib.sha256(finding.model_dump_json().encode()).hexdigest()[:16]}"


def targets_for(party: Party) -> dict[str, str]:
    """Each target with its name. A planner knows only of the findings that the authority has commented on."""
    version = party.submission.version
    document = version.document
    objects: dict[str, Sequence[Turbine | Source | Receiver]] = {
        "turbines": document.turbines,
        "sources": all_sources(document),
        "receivers": document.receivers,
    }
    targets = {
        f"{collection}:{item.id}": f"{OBJECT_NAMES[collection]} {item.id}"
        for collection, items in objects.items()
        for item in items
    }
    shared = set(party.log().values_list("target", flat=True))
    for finding in version.report.findings if version.report else ():
        target = finding_target(finding)
        if party.reviews or target in shared:
            subject = "" if finding.subject == SETTINGS else f" ({finding.subject})"
            targets[target] = f"Befund „{finding.title}“{subject}"
    return targets
