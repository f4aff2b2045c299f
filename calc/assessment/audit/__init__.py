"""The audit of another program's lists, whose propagation cannot be recomputed."""

from collections.abc import Iterator

from calc.assessment.audit.emission import emission_findings
from calc.assessment.audit.levels import level_findings
from calc.assessment.audit.rows import row_findings
from calc.assessment.doubts.finding import SETTINGS, Finding, warning
from calc.assessment.doubts.modes import some_of
from calc.project import Project
from calc.project.listing import Listing


def listing_of(project: Project) -> Listing | None:
    listing = project.review.listing if project.review else None
    return listing if listing and listing.receivers else None


def audit_findings(project: Project) -> Iterator[Finding]:
    if (listing := listing_of(project)) is None:
        return
    ids = [receiver.id for receiver in listing.receivers]
    rows = sum(len(level.paths) for receiver in listing.receivers for level in receiver.levels)
    checked = "Geprüft sind nur die angegebenen Pegel gegen die Richtwerte."
    if rows:
        checked = (
            f"Die Listen aus {listing.program or 'dem Programm'} enthalten die Geometrie nicht. Geprüft sind "
            f"die Rechnung in jeder der {rows} Zeilen, die Summen und Wertebereiche, "
            "Emissionsansätze, Einwirkzeiten, Ruhezeiten und Richtwerte, soweit die Listen sie nennen. "
            "Abstände, Abschirmung, Reflexionen, Spitzenpegel und Vorbelastung sind am Gutachten zu prüfen."
        )
    message = f"Die Schallausbreitung ist nicht nachgerechnet ({some_of(ids)}). {checked}"
    yield warning("propagation-unchecked", SETTINGS, message).reserving(
        ("review", None, "listing"), ids, rows
    )
    yield from row_findings(listing)
    yield from emission_findings(listing)
    yield from level_findings(project, listing)
