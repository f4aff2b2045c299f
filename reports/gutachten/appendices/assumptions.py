"""Annahmen für Schallberechnung: every setting, and the input of every object."""

from collections.abc import Iterator

from calc.basics.german import AREA_NAMES, number, plain
from calc.emission.turbines import turbine_power
from reports.columns import MODE_COLUMNS, level_column, octave_columns, term_column
from reports.document import Block, Bullets, Cell, Column, Facts, Heading, Table
from reports.gutachten.appendices import source_data
from reports.gutachten.appendices.main_result import method_facts
from reports.gutachten.case import Case
from reports.gutachten.chapters.method import absorption_table
from reports.gutachten.chapters.quality import reservations_of
from reports.gutachten.wording import name_of
from reports.scope import COUNTED
from reports.text import symbols

_UNCERTAINTY = {
    "emission": "Zuschlag auf die Emission",
    "propagated": "bis zum Immissionsort fortgepflanzt",
    "none": "kein Zuschlag",
}
_GROUPS = {"mode": "je Typ und Modus", "turbine": "je Anlage"}
_ROUNDING = {"once": "einmal, auf ganze dB", "twice": "zweimal, auf 0,1 dB und dann auf ganze dB"}
_LIMITS = {
    "ta_laerm": "Nr. 6.1 TA Lärm",
    "rare_event": "seltene Ereignisse, Nr. 6.3 TA Lärm",
    "din_18005": "Beiblatt 1 zu DIN 18005",
}


def appendix(case: Case) -> Iterator[Block]:
    yield _heading("Einstellungen")
    yield Facts([*method_facts(case, COUNTED), *_settings(case)], small=True)
    yield absorption_table(case)
    if reservations := list(reservations_of(case)):
        yield _heading("Hinweise")
        yield Bullets(reservations)
    if case.modes():
        yield _heading("Schalldaten der Betriebsmodi")
        yield _modes(case)
    yield _heading("Immissionsorte")
    yield _receivers(case)
    if case.sources():
        yield _heading("Gewerbliche Quellen")
        yield from source_data.sources(case)
    if surroundings := list(source_data.surroundings(case)):
        yield _heading("Ausbreitungsweg und Straßen" if case.project.public_roads else "Ausbreitungsweg")
        yield from surroundings


def _heading(text: str) -> Heading:
    return Heading(text, 2, listed=False)


def _settings(case: Case) -> Iterator[tuple[str, str]]:
    settings, project = case.settings, case.project
    yield "Maßstabsfaktor", number(case.result.scale_factor, 6)
    terrain = "keines"
    if project.terrain:
        terrain = project.terrain.file or f"{len(project.terrain.points or ())} Höhenpunkte"
    yield "Geländemodell", terrain
    if case.turbines():
        groups = f", {_GROUPS[settings.uncertainty_groups]}" * case.is_propagated
        yield "Unsicherheit der WEA", _UNCERTAINTY[settings.uncertainty] + groups
        if settings.uncertainty != "none":
            yield symbols("Prognosemodell σ_Prog"), f"{plain(settings.sigma_prognosis)} dB"
        if case.turbines_use_octaves and any(used.mode.octaves is None for used in case.modes()):
            yield "Referenzspektrum bei 8 kHz", f"{number(settings.reference_8khz)} dB"
    if (case.turbines() and settings.turbine_method == "general") or (
        case.sources() and settings.source_method == "general"
    ):
        yield "Bodenfaktor G", plain(settings.ground_factor)
    yield (
        "Reflexionsordnung",
        f"{settings.reflection_order}{' (ohne Gebäude und Schirme unwirksam)' * (not case.has_obstacles)}",
    )
    if case.sources():
        yield "Größe der Teilquellen", f"unter dem {plain(settings.split_ratio)}-Fachen des Abstands"
    yield f"{case.limit_name}e", _LIMITS[settings.limit_basis]
    yield "Rundung", _ROUNDING[settings.rounding]
    yield "Einwirkungsbereich", f"bis {plain(settings.impact_threshold)} dB unter dem {case.limit_name}"


def _modes(case: Case) -> Table:
    by_octave = case.turbines_use_octaves
    columns = [
        *MODE_COLUMNS,
        level_column("L_WA"),
        term_column("ΔL"),
        term_column("K"),
        level_column("Summe"),
        *octave_columns("Verwendete Oktavpegel in dB(A)") * by_octave,
    ]
    rows: list[list[Cell]] = []
    for used in case.modes():
        power = turbine_power([*used.by_day, *used.by_night][0], used.mode, "night", case.settings)
        rows.append(
            [
                *used.names,
                used.mode.lwa,
                power.surcharge,
                power.k,
                power.lwa,
                *power.bands.tolist() * by_octave,
            ]
        )
    note = (
        "ΔL: Zuschlag für die Unsicherheit. K: Zuschläge für Ton- und Impulshaltigkeit. Summe: damit wird "
        "gerechnet."
    )
    return Table(columns, rows, note=note, dense=True)


def _receivers(case: Case) -> Table:
    columns = [
        *(Column(title) for title in ("Nr.", "Name", "Gebiet")),
        Column("Aufpunkthöhe", "m", 1),
        *(case.limit_column("Richtwert", title) for title in ("Tag", "Nacht")),
    ]
    rows: list[list[Cell]] = [
        [r.id, name_of(r), AREA_NAMES[r.area], r.height, day.result.limit, night.result.limit]
        for r, (day, _, night) in zip(case.project.receivers, case.by_receiver(), strict=True)
    ]
    return Table(columns, rows, dense=True)
