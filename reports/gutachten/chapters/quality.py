"""The uncertainty of the prognosis, and the assumptions behind it."""

import math
from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES
from calc.emission.presets import unverified_presets
from calc.emission.turbines import emission_surcharge, sigma_emission, sigma_p, sigma_total
from calc.project import PERIODS
from reports.columns import MODE_COLUMNS, decimals_for, level_column, term_column
from reports.document import Block, Bullets, Cell, Column, Formula, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.text import ref, symbols


def chapter(case: Case) -> Iterator[Block]:
    yield Heading("Qualität der Prognose", key="quality")
    if case.modes():
        yield from {"emission": _on_emission, "propagated": _propagated, "none": _none}[
            case.settings.uncertainty
        ](case)
    if case.sources():
        yield Paragraph(
            "Für die Ausbreitungsrechnung gewerblicher Quellen schätzt Tabelle 5 der DIN ISO 9613-2 die "
            "Genauigkeit bis 1000 m Abstand je nach Höhe und Entfernung auf ±1 dB bis ±3 dB, solange keine "
            "Abschirmung und keine Reflexion wirkt. Ein Zuschlag für die Unsicherheit ist bei diesen "
            "Quellen nicht angesetzt; die Sicherheit der Prognose hängt davon ab, dass ihre "
            "Emissionsansätze den Betrieb nach oben abschätzen."
        )
    if assumptions := list(_cautious_assumptions(case)):
        yield Paragraph("Folgende Annahmen liegen auf der sicheren Seite:")
        yield Bullets(assumptions)
    if reservations := list(reservations_of(case)):
        yield Paragraph("Bei der Bewertung der Ergebnisse ist zu beachten:")
        yield Bullets(reservations)
    yield from case.text("quality")


def reservations_of(case: Case) -> Iterator[str]:
    """Input that was used, but looks wrong or could not be verified."""
    yield from case.result.notes
    if case.turbines() and case.settings.turbine_method != "interim":
        yield (
            "Die Windenergieanlagen sind nicht nach dem Verfahren berechnet, das die LAI-Hinweise von 2016 "
            "für hoch liegende Quellen vorsehen. Jenes ergibt in größeren Abständen meist höhere Pegel."
        )
    for source in case.sources():
        warnings = (w for derivation in case.derivations[source.id].values() for w in derivation.warnings)
        yield from (
            f"Quelle „{source.id}“: {warning}"
            for warning in dict.fromkeys(warnings)
            if not _is_noted(case, warning)
        )
    for preset in unverified_presets(case.project):
        yield f"† Der Ansatz „{preset.label}“ konnte nicht an seiner Quelle geprüft werden: {preset.origin}."


def _is_noted(case: Case, warning: str) -> bool:
    return any(warning in note for note in case.result.notes)


def _sigma_columns(titles: tuple[str, ...], rows: list[list[float]]) -> list[Column]:
    by_column = zip(*rows, strict=True)
    return [
        term_column(t, decimals=max(1, decimals_for(v, 2))) for t, v in zip(titles, by_column, strict=True)
    ]


def _on_emission(case: Case) -> Iterator[Block]:
    modes, settings = case.modes(), case.settings
    yield Paragraph(
        f"Nach den LAI-Hinweisen {cite('LAI-Hinweise')} wird für Windenergieanlagen die obere Grenze des "
        "Vertrauensbereichs von 90 % beurteilt. "
        + symbols(
            "Die Unsicherheit der Typvermessung σ_R, die Serienstreuung σ_P und die Unsicherheit des "
            "Prognosemodells σ_Prog ergeben die Gesamtunsicherheit σ_ges und daraus den Zuschlag ΔL:"
        )
    )
    yield Formula(symbols("σ_ges = √(σ_R² + σ_P² + σ_Prog²)\nΔL = 1,28 · σ_ges"))
    yield Paragraph(
        "Der Zuschlag wird auf 0,1 dB gerundet und der Emission jeder Anlage hinzugefügt "
        f"({ref('uncertainty')})."
    )
    sigmas = [
        [u.mode.sigma_r, sigma_p(u.mode), settings.sigma_prognosis, sigma_total(u.mode, settings)]
        for u in modes
    ]
    columns = [
        *MODE_COLUMNS,
        level_column("L_WA"),
        *_sigma_columns(("σ_R", "σ_P", "σ_Prog", "σ_ges"), sigmas),
        term_column("ΔL"),
        level_column("L_WA + ΔL"),
    ]
    rows: list[list[Cell]] = []
    for used, computed in zip(modes, sigmas, strict=True):
        surcharge = emission_surcharge(used.mode, settings)
        shown = computed if used.mode.surcharge is None else [None] * len(computed)
        rows.append([*used.names, used.mode.lwa, *shown, surcharge, used.mode.lwa + surcharge])
    note = (
        "Wo keine Unsicherheiten stehen, ist der Zuschlag fest vorgegeben, etwa weil ein genehmigter Pegel "
        "ihn schon enthält."
    )
    fixed = any(used.mode.surcharge is not None for used in modes)
    yield Table(
        columns, rows, "Unsicherheit und Zuschlag je Betriebsmodus", key="uncertainty", note=note * fixed
    )


def _propagated(case: Case) -> Iterator[Block]:
    modes, settings = case.modes(), case.settings
    groups = {
        "mode": (
            "Anlagen desselben Typs im selben Modus bilden eine Gruppe g, deren Fehler gleichgerichtet sind."
        ),
        "turbine": "Jede Anlage bildet eine eigene Gruppe g; die Fehler der Anlagen gelten als unabhängig.",
    }[settings.uncertainty_groups]
    yield Paragraph(
        f"Die Unsicherheit der Windenergieanlagen wird bis zum Immissionsort fortgepflanzt. {groups} "
        + symbols(
            "Aus der Unsicherheit σ_WEA der Emission, der des Prognosemodells σ_Prog und der Schallenergie "
            "E_g am Immissionsort folgt der Zuschlag ΔL für die obere Grenze des Vertrauensbereichs von 90 "
            "%:"
        )
    )
    yield Formula(symbols("σ_g = √(σ_WEA² + σ_Prog²)\nΔL = 1,28 · √(Σ (σ_g · E_g)²) / Σ E_g"))
    measured = (
        f" Aus Messungen ist {symbols('σ_WEA')} nach IEC TS 61400-14 {cite('IEC TS 61400-14')} abgeleitet."
    )
    measured *= any(used.mode.measurements and used.mode.sigma_emission is None for used in modes)
    yield Paragraph(
        f"{ref('uncertainty')} nennt die Unsicherheiten, {ref('propagated')} den Zuschlag an jedem "
        f"Immissionsort.{measured}"
    )
    pairs = [(sigma_emission(used.mode), settings.sigma_prognosis) for used in modes]
    sigmas = [[*pair, math.hypot(*pair)] for pair in pairs]
    columns = [*MODE_COLUMNS, level_column("L_WA"), *_sigma_columns(("σ_WEA", "σ_Prog", "σ_g"), sigmas)]
    rows: list[list[Cell]] = [[*u.names, u.mode.lwa, *sigma] for u, sigma in zip(modes, sigmas, strict=True)]
    yield Table(columns, rows, "Unsicherheit je Betriebsmodus", key="uncertainty")
    columns = [Column("IO")]
    for group in (PERIOD_NAMES[period] for period in PERIODS):
        columns += [level_column("Pegel", group), term_column("ΔL", group, 2), level_column("mit ΔL", group)]
    rows = [
        [
            findings[0].receiver.id,
            *(v for f in findings for v in (f.result.total, f.result.uncertainty, f.level)),
        ]
        for findings in case.by_receiver()
    ]
    yield Table(columns, rows, "Gesamtbelastung und fortgepflanzte Unsicherheit", key="propagated")


def _none(case: Case) -> Iterator[Block]:
    yield Paragraph(
        "Die Pegel der Windenergieanlagen sind ohne Zuschlag für die Unsicherheit berechnet. Den Nachweis "
        f"für die obere Grenze des Vertrauensbereichs von 90 %, den die LAI-Hinweise {cite('LAI-Hinweise')} "
        "verlangen, führt die Prognose deshalb nur, wenn die angesetzten Schallleistungspegel einen "
        "solchen Zuschlag schon enthalten."
    )


def _cautious_assumptions(case: Case) -> Iterator[str]:
    settings, project = case.settings, case.project
    only_interim = not case.sources() and settings.turbine_method == "interim"
    if only_interim or not settings.c0:
        yield "Für alle Schallwege zugleich ist Mitwind unterstellt."
    if case.turbines():
        yield (
            "Alle Windenergieanlagen in Betrieb laufen gleichzeitig und durchgehend mit dem angesetzten "
            "Pegel."
        )
        yield (
            "Der Schall der Windenergieanlagen wird weder durch Gebäude abgeschirmt noch durch Bewuchs "
            "gedämpft."
        )
    if (
        any(case.emitted[source.id].lwa["night"] is not None for source in case.sources())
        and len(case.sources()) > 1
    ):
        yield "Alle nächtlichen Vorgänge fallen in dieselbe Stunde."
    if case.sources() and not project.foliage:
        yield "Für die gewerblichen Quellen ist keine Dämpfung durch Bewuchs angerechnet."
