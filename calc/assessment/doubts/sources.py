"""Findings on sources that were not examined: they never run, or their peaks are in doubt."""

from collections.abc import Iterator

from calc.assessment.doubts.finding import SETTINGS, Finding, warning
from calc.assessment.doubts.peaks import peak_findings
from calc.basics.errors import OBJECT_NAMES
from calc.project import PERIODS, ROLES_OF_LOAD
from calc.result import Result
from calc.site import Site


def source_findings(site: Site, result: Result) -> Iterator[Finding]:
    counted = [source for source in result.sources if source.role in ROLES_OF_LOAD["total"]]
    judged = [source for source in counted if source.role == "planned"] or counted
    running = {s.id: [period for period in PERIODS if s.lwa[period] is not None] for s in judged}
    if not any(running.values()):
        message = "Keine der zu beurteilenden Quellen ist in Betrieb. Die Berechnung belegt deshalb nichts."
        finding = warning("source-silent", SETTINGS, message)
        yield finding.reserving(("turbines" if site.turbines else "sources", None, None))
        return
    for collection, emitters in (("turbines", site.turbines), ("sources", site.project.sources)):
        for emitter in emitters:
            if emitter.role == "planned" and not running[emitter.id]:
                message = (
                    f"{OBJECT_NAMES[collection]} {emitter.id} ist geplant, aber weder tags noch nachts in "
                    "Betrieb und in keinem Pegel enthalten."
                )
                yield warning("source-silent", emitter.id, message).reserving((collection, emitter.id, None))
    for source in site.project.sources:
        if periods := running.get(source.id):
            yield from peak_findings(site, source, periods)
