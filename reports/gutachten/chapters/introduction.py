"""The task, the site, and the two chapters of standard text."""

from collections.abc import Iterator

from calc.basics.german import number
from calc.geometry.crs import crs_name
from calc.project import Receiver, Source, Turbine
from reports.document import Block, Figure, Heading, Paragraph
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.gutachten.wording import long_date
from reports.text import counted, joined, one_line, ref

TURBINE_METHODS = {
    "interim": "Interimsverfahren",
    "alternative": "alternativen Verfahren",
    "general": "allgemeinen Verfahren",
}
"""After "nach dem"."""


def task(case: Case) -> Iterator[Block]:
    yield Heading("Aufgabenstellung", new_page=True)
    yield from case.text("task")
    if procedure := one_line(case.fields.procedure or ""):
        yield Paragraph(f"Das Gutachten ist für folgendes Verfahren bestimmt: {procedure.rstrip('.')}.")
    places = counted(len(case.project.receivers), "Immissionsort", "Immissionsorten", one="einem")
    ta_laerm = f"der Technischen Anleitung zum Schutz gegen Lärm (TA Lärm) {cite('TA Lärm')}"
    if case.is_zoning_plan:
        yield Paragraph(
            f"Für die städtebauliche Planung werden die Geräusche an {places} nach {ta_laerm} ermittelt und "
            f"mit den Orientierungswerten des Beiblatts 1 zu DIN 18005 {cite('DIN 18005')} für Gewerbelärm "
            "verglichen."
        )
    else:
        rare = " für seltene Ereignisse" if case.settings.limit_basis == "rare_event" else ""
        yield Paragraph(
            f"Nach dem Bundes-Immissionsschutzgesetz (BImSchG) {cite('BImSchG')} ist die Nachbarschaft vor "
            "schädlichen Umwelteinwirkungen durch Geräusche zu schützen. Dazu werden die Beurteilungspegel "
            f"an {places} berechnet und mit den Immissionsrichtwerten {ta_laerm}{rare} verglichen."
        )
        if case.settings.legal_basis == "section_22":
            yield Paragraph(
                "Die Anlage bedarf keiner Genehmigung nach dem BImSchG. Nach § 22 BImSchG ist sie so zu "
                "errichten "
                "und zu betreiben, dass nach dem Stand der Technik vermeidbare schädliche Umwelteinwirkungen "
                "verhindert und unvermeidbare auf ein Mindestmaß beschränkt werden. Geprüft wird das nach "
                "Nr. 4.2 TA Lärm."
            )
    methods = []
    if case.turbines():
        method = case.settings.turbine_method
        source = f" {cite('Interimsverfahren')}" if method == "interim" else ""
        methods.append(f"für Windenergieanlagen (WEA) nach dem {TURBINE_METHODS[method]}{source}")
    if case.sources():
        methods.append(f"für gewerbliche Quellen nach dem {TURBINE_METHODS[case.settings.source_method]}")
    yield Paragraph(
        f"Die Schallausbreitung wird auf Grundlage der DIN ISO 9613-2 {cite('DIN ISO 9613-2')} berechnet, "
        f"und zwar {joined(methods)}. Die Beurteilung ist in {ref('summary')} zusammengefasst."
    )


def location(case: Case) -> Iterator[Block]:
    yield Heading("Örtliche Beschreibung")
    sentences = []
    if site := one_line(case.fields.site or ""):
        sentences.append(f"Standort: {site.rstrip('.')}.")
    if case.fields.site_visit:
        sentences.append(f"Die Örtlichkeit wurde am {long_date(case.fields.site_visit)} besichtigt.")
    if sentences:
        yield Paragraph(" ".join(sentences))
    yield from case.text("location")
    yield Paragraph(" ".join(_coordinates_and_heights(case)))
    yield Figure(
        case.plan.site(),
        "Lageplan",
        key="site-plan",
        description="Karte der Quellen und Immissionsorte. Ihre Koordinaten stehen in den Tabellen.",
    )


def other_noise(case: Case) -> Iterator[Block]:
    yield Heading("Fremdgeräusche")
    yield from case.text("background")
    yield Heading("Tieffrequente Geräusche")
    if case.least_distance:
        distance, turbine, receiver = case.least_distance
        yield Paragraph(
            "Der geringste Abstand einer geplanten Windenergieanlage zu einem Immissionsort beträgt "
            f"{number(distance, 0, grouped=True)} m (Anlage {turbine.id}, Immissionsort {receiver.id})."
        )
    yield from case.text("low_frequency")


def _coordinates_and_heights(case: Case) -> Iterator[str]:
    project = case.project
    yield f"{ref('site-plan')} zeigt die Lage der Quellen und Immissionsorte."
    if project.crs is None:
        yield "Die Koordinaten sind in einem lokalen System in Metern angegeben."
    else:
        yield (
            f"Die Koordinaten sind im System {crs_name(project.crs)} angegeben. Gerechnet wird mit den "
            "Abständen in der Natur; dazu sind die Kartenabstände durch den Maßstabsfaktor der "
            f"Kartenprojektion, {number(case.result.scale_factor, 5)}, geteilt."
        )
    grounds = [finding.result.position.ground for finding in case.findings]
    lowest, highest = number(min(grounds)), number(max(grounds))
    if case.is_flat:
        yield "Das Gelände ist als eben angenommen."
        return
    span = f"auf {lowest} m" if lowest == highest else f"zwischen {lowest} m und {highest} m"
    where = "Am Immissionsort" if len(project.receivers) == 1 else "An den Immissionsorten"
    yield f"{where} liegt das Gelände {span}. Alle Geländehöhen gelten im Höhenbezug der Eingangsdaten."
    typed = [
        item.given_ground is not None
        for _, item in project.placed_objects()
        if isinstance(item, Turbine | Receiver | Source) and not item.is_ignored
    ]
    if project.terrain is None:
        yield (
            "Sie sind für jedes Objekt einzeln angegeben; ein Geländemodell liegt der Berechnung nicht "
            "zugrunde."
        )
    elif all(typed):
        yield (
            "Für Quellen und Immissionsorte sind sie einzeln angegeben; dazwischen gilt ein digitales "
            "Geländemodell."
        )
    elif any(typed):
        yield (
            f"Sie sind für {sum(typed)} der {len(typed)} Quellen und Immissionsorte einzeln angegeben und "
            "stammen sonst aus einem digitalen Geländemodell."
        )
    else:
        yield "Für Quellen und Immissionsorte stammen sie aus einem digitalen Geländemodell."
