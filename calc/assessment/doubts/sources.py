"""Findings on sources that were not examined: they never run, or their peaks are in doubt."""

import re
from collections.abc import Iterator, Sequence

from calc.assessment.doubts.finding import SETTINGS, Finding, warning
from calc.assessment.doubts.peaks import peak_findings
from calc.basics.errors import OBJECT_NAMES
from calc.basics.german import PERIOD_NAMES
from calc.emission.clock import times_for
from calc.emission.elements import timed
from calc.emission.events import uncounted_periods
from calc.project import PERIODS, ROLES_OF_LOAD, Period, Source
from calc.result import Result
from calc.site import Site

_RUNS_ALL_NIGHT = re.compile("kühl|kälte|verflüssiger|klima|wärmepumpe|lüft|trafo", re.IGNORECASE)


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
            yield from peak_findings(site, timed(site.project, source), periods)
            yield from _silenced(site, source, periods)


def count_findings(site: Site, result: Result) -> Iterator[Finding]:
    powers = {source.id: source.lwa for source in result.sources if source.role in ROLES_OF_LOAD["total"]}
    for source in site.project.sources:
        if source.id not in powers:
            continue
        if periods := [p for p in uncounted_periods(source) if powers[source.id][p] is not None]:
            message = (
                f"Schallquelle {source.id}: Ihr Pegel gilt für einen Vorgang je Stunde, doch die Zahl der "
                f"Vorgänge fehlt ({', '.join(PERIOD_NAMES[period] for period in periods)}). Gerechnet ist "
                "mit einem Vorgang je Stunde; 40 Vorgänge wären 16 dB lauter."
            )
            yield warning("events-missing", source.id, message).reserving(
                ("sources", source.id, None), periods
            )


def _silenced(site: Site, source: Source, periods: Sequence[Period]) -> Iterator[Finding]:
    """Cooling does not stop when the shop closes."""
    is_inherited = source.times is None and times_for(site.project, None, source.group, source.role)
    name = f"{source.id} {source.name or ''}"
    if is_inherited and source.night and "night" not in periods and _RUNS_ALL_NIGHT.search(name):
        message = (
            f"Schallquelle {source.id}: Sie hat eine Emission für die Nacht, ist aber durch die gemeinsamen "
            "Betriebszeiten nachts abgeschaltet. Läuft sie durch, braucht sie eigene Zeiten."
        )
        yield warning("times-silence", source.id, message).reserving(("sources", source.id, None))
