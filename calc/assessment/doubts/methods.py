"""Findings on the propagation method and on the turbines' uncertainty."""

from collections.abc import Iterator

from calc.assessment.doubts.finding import SETTINGS, Finding, info, warning
from calc.assessment.doubts.modes import LAI
from calc.assessment.doubts.uncertainty import uncertainty_findings
from calc.basics.german import METHOD_NAMES, plain
from calc.site import Site

HIGH_SOURCE = 30.0
"""The interim method is for sources above this height."""


def method_findings(site: Site) -> Iterator[Finding]:
    if not site.turbines:
        return
    settings = site.settings
    highest = max(turbine.hub_height or 0 for turbine in site.turbines)
    if settings.turbine_method != "interim" and highest > HIGH_SOURCE:
        finding = warning(
            "method-outdated",
            SETTINGS,
            f"Die Anlagen (Nabenhöhe bis {plain(highest)} m) sind nach DIN ISO 9613-2 gerechnet "
            f"({METHOD_NAMES[settings.turbine_method]}). Für Quellen über {plain(HIGH_SOURCE)} m verlangen "
            f"die {LAI} (Nr. 2) das Interimsverfahren, das in großem Abstand meist höhere Pegel ergibt.",
        )
        yield finding.reserving(("settings", None, "turbine_method"), settings.turbine_method)
    for turbine in site.turbines:
        if settings.turbine_method == "interim" and (turbine.hub_height or 0) <= HIGH_SOURCE:
            yield warning(
                "interim-low-source",
                turbine.id,
                f"Die Anlage {turbine.id} hat eine Nabenhöhe von {plain(turbine.hub_height or 0)} m. Das "
                f"Interimsverfahren ist für Quellen über {plain(HIGH_SOURCE)} m bestimmt ({LAI}, Nr. 2). Es "
                "rechnet ohne Bodendämpfung und ergibt hier eher zu hohe Pegel.",
            )
    if settings.turbine_method == "interim" and settings.c0:
        # Other sources do use C0.
        yield (info if site.sources else warning)(
            "c0-interim",
            SETTINGS,
            f"Eingestellt ist C0 = {plain(settings.c0)} dB. Das Interimsverfahren kennt keine "
            f"meteorologische Korrektur ({LAI}, Nr. 2); für die Windenergieanlagen ist deshalb mit Cmet = 0 "
            "gerechnet.",
        )
    if settings.limit_basis == "rare_event" and any(turbine.role == "planned" for turbine in site.turbines):
        message = (
            "Geplante Windenergieanlagen sind an den Richtwerten für seltene Ereignisse gemessen. Diese "
            "gelten an höchstens zehn Tagen oder Nächten eines Jahres (Nr. 7.2 TA Lärm), nicht für den "
            "Regelbetrieb."
        )
        yield warning("rare-event-turbines", SETTINGS, message).reserving(("settings", None, "limit_basis"))
    yield from uncertainty_findings(site)
