"""The uncertainty of the prognosis, and the assumptions behind it."""

from collections.abc import Iterator

from calc.assessment.doubts.emission import emission_findings
from calc.assessment.doubts.methods import method_findings
from calc.basics.german import PERIOD_NAMES, plain
from calc.emission.doubts import doubts
from calc.emission.presets import unverified_presets
from calc.emission.turbines import emission_surcharge, propagated_sigma, sigma_emission, sigma_p, sigma_total
from calc.project import PERIODS
from calc.propagation.precision import CELL_ERROR, LOAD_ERROR, SOURCE_ERROR, USUAL_CELL_ERROR
from reports.columns import MODE_COLUMNS, decimals_for, level_column, term_column
from reports.document import Block, Bullets, Cell, Column, Formula, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.fields import open_permit_levels
from reports.gutachten.literature import cite
from reports.outcome import typeset
from reports.scope import UsedMode
from reports.text import joined, ref, symbols

_TOO_LITTLE = ("uncertainty-missing", "uncertainty-unverified", "sigma-too-small")

_INCLUDED = {"le_max": symbols("genehmigt als L_e,max"), "upper_bound": "genehmigt als obere Grenze"}

_MOST_DAGGERS = 3


def chapter(case: Case) -> Iterator[Block]:
    yield Heading("Qualität der Prognose", key="quality")
    yield Paragraph("Nr. A.2.6 TA Lärm verlangt eine Aussage zur Qualität der Prognose.")
    yield from case.text("sound_data")
    if case.modes():
        yield from {"emission": _on_emission, "propagated": _propagated, "none": _none}[
            case.settings.uncertainty
        ](case)
        yield from _how_far_it_holds(case)
    if case.sources():
        yield Paragraph(
            "Für die Ausbreitungsrechnung gewerblicher Quellen schätzt Tabelle 5 der DIN ISO 9613-2 die "
            "Genauigkeit bis 1000 m Abstand je nach Höhe und Entfernung auf ±1 dB bis ±3 dB, solange keine "
            "Abschirmung und keine Reflexion wirkt. Ein Zuschlag für die Unsicherheit ist bei diesen "
            "Quellen nicht angesetzt; die Sicherheit der Prognose hängt davon ab, dass ihre "
            "Emissionsansätze den Betrieb nach oben abschätzen."
        )
    yield from _approximation(case)
    if assumptions := list(_cautious_assumptions(case)):
        yield Paragraph("Folgende Annahmen liegen auf der sicheren Seite:")
        yield Bullets(assumptions)
    if remarks := list(remarks_of(case)):
        yield Paragraph("Bei der Bewertung der Ergebnisse ist zu beachten:")
        yield Bullets(remarks)
    yield from case.text("quality")


def _approximation(case: Case) -> Iterator[Block]:
    sentences = []
    if case.result.precision == "fast":
        sentences.append(
            "Wegen der dichten Bebauung ist von den schwachen Schallstrahlen eine gewichtete Stichprobe "
            "berechnet; alle Gebäude sind berücksichtigt. In Vergleichsrechnungen weichen Beurteilungs- und "
            f"Spitzenpegel dadurch um höchstens {plain(LOAD_ERROR)} dB von der vollständigen Rechnung ab, "
            "die "
            f"Teilpegel der maßgeblichen Quellen um höchstens {plain(SOURCE_ERROR)} dB. Wo eine Bewertung "
            "von "
            "dieser Abweichung abhängen könnte, ist vollständig nachgerechnet."
        )
    if case.maps and case.maps.are_approximated:
        sentences.append(
            "Die Karten sind mit einer Näherung berechnet, die in Vergleichsrechnungen um höchstens "
            f"{plain(CELL_ERROR)} dB "
            f"und in 95 % der Rasterzellen um höchstens {plain(USUAL_CELL_ERROR)} dB von der vollständigen "
            "Rechnung abweicht."
        )
    if sentences:
        yield Paragraph(" ".join(sentences))


def remarks_of(case: Case) -> Iterator[str]:
    """What a reader should know of the input, although the judgement does not hang on it."""
    site = case.site
    restated = [(source.id, doubt) for source in case.sources() for doubt in doubts(source) if doubt.fact]
    to_the_author = tuple(doubt.message for _, doubt in restated)
    yield from (note for note in case.result.notes if not note.endswith(to_the_author))
    for source, doubt in restated:
        yield f"Quelle „{source}“: {doubt.fact} Mit dieser Schallleistung ist gerechnet."
    for finding in (*method_findings(site), *emission_findings(site)):
        if finding.code in ("interim-low-source", "hub-height-mismatch"):
            yield finding.message
    unverified = unverified_presets(case.project)
    if len(unverified) > _MOST_DAGGERS:
        labels = "; ".join(f"„{preset.label}“" for preset in unverified)
        yield f"† Diese Ansätze konnten nicht an ihrer Quelle geprüft werden: {labels}."
        return
    for preset in unverified:
        yield f"† Der Ansatz „{preset.label}“ konnte nicht an seiner Quelle geprüft werden: {preset.origin}."


def reservations_of(case: Case) -> Iterator[str]:
    """The judgement's open reservations, and the remarks."""
    yield from (f"Vorbehalt: {typeset(entry.message)}" for entry in case.judgement.open_reservations)
    yield from remarks_of(case)


def _sigma_columns(titles: tuple[str, ...], rows: list[list[float]]) -> list[Column]:
    by_column = zip(*rows, strict=True)
    return [
        term_column(t, decimals=max(1, decimals_for(v, 2))) for t, v in zip(titles, by_column, strict=True)
    ]


def _on_emission(case: Case) -> Iterator[Block]:
    modes, settings = case.modes(), case.settings
    yield Paragraph(
        f"Nach den LAI-Hinweisen {cite('LAI-Hinweise')} ist für Windenergieanlagen die obere Grenze des "
        "einseitigen Vertrauensbereichs von 90 % zu beurteilen. "
        + symbols(
            "Die Unsicherheit der Typvermessung σ_R, die Serienstreuung σ_P und die Unsicherheit des "
            "Prognosemodells σ_Prog ergeben die Gesamtunsicherheit σ_ges und daraus den Zuschlag ΔL:"
        )
    )
    yield Formula(symbols("σ_ges = √(σ_R² + σ_P² + σ_Prog²)\nΔL = 1,28 · σ_ges"))
    yield Paragraph(
        f"{ref('uncertainty')} nennt für jeden Betriebsmodus den Zuschlag, den seine Emission erhält, und "
        "woraus er folgt."
    )
    surcharges = [emission_surcharge(used.mode, settings) for used in modes]
    sigmas = [
        [u.mode.sigma_r, sigma_p(u.mode), settings.sigma_prognosis, sigma_total(u.mode, settings)]
        for u in modes
    ]
    columns = [
        *MODE_COLUMNS,
        level_column("L_WA"),
        *_sigma_columns(("σ_R", "σ_P", "σ_Prog", "σ_ges"), sigmas),
        term_column("ΔL", decimals=max(1, decimals_for(surcharges, 2))),
        level_column("L_WA + ΔL"),
        Column("Ansatz"),
    ]
    rows: list[list[Cell]] = []
    for used, computed, surcharge in zip(modes, sigmas, surcharges, strict=True):
        is_computed = used.mode.surcharge is None and used.mode.permit_level != "upper_bound"
        shown = [sigma if is_computed else None for sigma in computed]
        rows.append(
            [*used.names, used.mode.lwa, *shown, surcharge, used.mode.lwa + surcharge, _approach(used)]
        )
    note = "Ein berechneter Zuschlag ist auf 0,1 dB gerundet."
    if any(used.mode.permit_level == "le_max" for used in modes):
        note += symbols(" Ein genehmigtes L_e,max erhält nur den Rest 1,28 · (σ_ges − √(σ_R² + σ_P²)).")
    yield Table(columns, rows, "Unsicherheit und Zuschlag je Betriebsmodus", key="uncertainty", note=note)


def _approach(used: UsedMode) -> str:
    if used.mode.surcharge is not None:
        return "fest vorgegeben"
    return _INCLUDED.get(used.mode.permit_level or "", "berechnet")


def _how_far_it_holds(case: Case) -> Iterator[Block]:
    sentences = []
    if any(entry.code in _TOO_LITTLE for entry in case.judgement.reservations):
        sentences.append(
            "Die angesetzte Unsicherheit bleibt hinter diesen Vorgaben zurück oder lässt sich nicht "
            "nachvollziehen. Die Berechnung selbst weist die obere Grenze deshalb nicht nach; "
            f"{ref('summary')} geht darauf ein."
        )
    if unclear := [used.label for used in open_permit_levels(case)]:
        sentences.append(
            f"Für {joined(unclear)} ist nicht angegeben, ob der genehmigte Pegel eine Unsicherheit schon "
            "enthält. Er ist wie ein Pegel ohne Unsicherheit behandelt."
        )
    if sentences:
        yield Paragraph(" ".join(sentences))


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
    sigmas = [
        [sigma_emission(u.mode), settings.sigma_prognosis, propagated_sigma(u.mode, settings)] for u in modes
    ]
    columns = [*MODE_COLUMNS, level_column("L_WA"), *_sigma_columns(("σ_WEA", "σ_Prog", "σ_g"), sigmas)]
    rows: list[list[Cell]] = [[*u.names, u.mode.lwa, *sigma] for u, sigma in zip(modes, sigmas, strict=True)]
    note = ""
    if included := [
        u.label for u in modes if u.mode.sigma_emission is None and u.mode.permit_level in _INCLUDED
    ]:
        note = (
            f"{symbols('σ_g')} ist um die Unsicherheit gemindert, die der genehmigte Pegel schon enthält: "
            f"{'; '.join(included)}."
        )
    yield Table(columns, rows, "Unsicherheit je Betriebsmodus", key="uncertainty", note=note)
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
