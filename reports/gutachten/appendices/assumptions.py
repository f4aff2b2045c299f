"""Annahmen für Schallberechnung: every setting, and the input of every object."""

from collections.abc import Iterator

from calc.basics.german import AREA_NAMES, number
from calc.emission.turbines import turbine_power
from reports.columns import MODE_COLUMNS, level_column, octave_columns, term_column
from reports.document import Block, Bullets, Cell, Column, Facts, Heading, Table
from reports.gutachten.appendices import source_data
from reports.gutachten.appendices.main_result import method_facts
from reports.gutachten.appendices.settings import setting_rows
from reports.gutachten.case import Case
from reports.gutachten.chapters.method import absorption_table
from reports.gutachten.chapters.quality import reservations_of
from reports.gutachten.wording import name_of
from reports.scope import COUNTED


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
    project = case.project
    yield "Maßstabsfaktor", number(case.result.scale_factor, 6)
    terrain = "keines"
    if project.terrain:
        terrain = project.terrain.file or f"{len(project.terrain.points or ())} Höhenpunkte"
    yield "Geländemodell", terrain
    yield from setting_rows(case)


def _modes(case: Case) -> Table:
    by_octave = case.turbines_use_octaves
    columns = [
        *MODE_COLUMNS,
        level_column("L_WA"),
        term_column("ΔL"),
        term_column("K"),
        level_column("Summe"),
        *(octave_columns("Verwendete Oktavpegel in dB(A)") if by_octave else []),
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
                *(power.bands.tolist() if by_octave else []),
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
