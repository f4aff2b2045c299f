"""The reservations that only a calculation can find, because they need the terrain or further levels."""

from calc.assessment.doubts.finding import reservation
from calc.assessment.doubts.ground import ground_findings
from calc.assessment.homes import home_reservations
from calc.basics.levels import Progress
from calc.result import Reservation, Result
from calc.site import Site
from calc.validation.commercial import sources_partly_indoors


def site_reservations(site: Site, result: Result, progress: Progress | None = None) -> list[Reservation]:
    indoors = [
        reservation("source-indoors", str(problem), ("sources", problem.subject, None), problem.message)
        for problem in site.derived(sources_partly_indoors)
    ]
    grounds = [finding.reservation for finding in ground_findings(site) if finding.reservation]
    return [*home_reservations(site, result, progress), *indoors, *grounds]
