"""Detaillierte Ergebnisse: for each receiver, every source's path with terms that add up to its level."""

from collections.abc import Iterator, Sequence

from calc.basics.german import PERIOD_NAMES, number
from calc.basics.levels import energy_sum
from calc.project import ROLES_OF_LOAD, Load, Role
from calc.result import PathResult
from reports.columns import level_column, term_column
from reports.document import Block, Cell, Column, Facts, Formula, Heading, Paragraph, Row, Table
from reports.findings import Finding
from reports.gutachten.appendices.sheets import printed_periods
from reports.gutachten.case import Case
from reports.gutachten.wording import id_and_name, name_of, yes_or_no
from reports.text import shortened, symbols

_NAME_LENGTH = 40
"""Of a source's name, which is repeated for every receiver. The list of sources has it in full."""


def appendix(case: Case) -> Iterator[Block]:
    yield from _legend(case)
    sheets: list[tuple[str, Sequence[Role], Load | None]] = [
        (case.load_name(load), ROLES_OF_LOAD[load], load) for load in case.loads
    ]
    sheets += [("Rückbau", ["dismantled"], None)] if case.emitters("dismantled") else []
    names = {source.id: shortened(name_of(source), _NAME_LENGTH) for source in case.sources()}
    first = True
    for name, roles, load in sheets:
        for period in printed_periods(case, roles):
            title = f"{name}, {PERIOD_NAMES[period]}"
            yield Heading(title, 2, key=f"details: {title}", new_page=not first)
            first = False
            for finding in case.in_period(period):
                yield from _receiver(
                    case, finding, case.paths(finding.receiver.id, period, roles), load, names
                )


def _legend(case: Case) -> Iterator[Block]:
    terms = [
        (
            "Abstand",
            "Waagerechter Abstand"
            + ("; bei ausgedehnten Quellen bis zu ihrer Mitte" if case.sources() else ""),
        )
    ]
    if case.turbines():
        c_met = " − C_met" if case.settings.turbine_method != "interim" else ""
        yield Paragraph("Der Teilpegel einer Windenergieanlage ist:")
        yield Formula(
            symbols(f"Berechnet = L_WA + D_c − A{c_met}\nA = A_div + A_atm + A_gr + A_bar + A_misc")
        )
        terms += [
            ("Schallweg", "Abstand von der Nabe zum Immissionsort"),
            ("L_WA", "Schallleistungspegel mit allen Zuschlägen auf die Emission"),
        ]
    if case.sources():
        yield Paragraph("Der Teilpegel einer gewerblichen Quelle ist:")
        yield Formula(symbols("Pegel = L_w + D_c − A_div − A_atm − A_gr − A_misc − A_bar − C_met + Refl."))
        terms += [
            ("L_w", "Beurteilte Schallleistung, mit Zuschlägen und Zeitkorrektur"),
            ("Refl.", "Erhöhung des Pegels durch alle Reflexionen"),
        ]
    reflects = case.turbines() and case.has_obstacles and case.settings.reflection_order
    terms += [
        (
            "D_c",
            "Richtwirkungskorrektur" + ("; bei Windenergieanlagen mit den Reflexionen" if reflects else ""),
        ),
        ("A_div, A_atm", "Dämpfung durch geometrische Ausbreitung und durch Luftabsorption"),
        ("A_gr, A_bar, A_misc", "Dämpfung durch den Boden, durch Abschirmung und durch Bewuchs"),
    ]
    if case.sources() or case.settings.turbine_method != "interim":
        terms.append(("C_met", "Meteorologische Korrektur"))
    yield Facts([(symbols(term), meaning) for term, meaning in terms], small=True)
    yield Paragraph(
        "Wo in Oktaven oder mit Teilquellen gerechnet wird, ist jede Dämpfung die Änderung des "
        "Summenpegels. Die Zeilen gehen so bis auf die Rundung der gedruckten Stellen auf. Ein Zeitraum "
        "ist nicht eigens abgedruckt, wenn alle Quellen in ihm wie in einem abgedruckten betrieben werden "
        "oder ruhen.",
        small=True,
    )


def _receiver(
    case: Case, finding: Finding, paths: Sequence[PathResult], load: Load | None, names: dict[str, str]
) -> Iterator[Table]:
    of_turbines = [path for path in paths if path.source not in names]
    of_sources = [path for path in paths if path.source in names]
    title = f"Immissionsort {shortened(id_and_name(finding.receiver), 200)}"
    level = finding.result.load(load) if load else None
    note = ""
    if load and ((of_turbines and of_sources) or any(path.rest_surcharge for path in paths)):
        rests = " mit dem Zuschlag für Ruhezeiten" if any(path.rest_surcharge for path in paths) else ""
        note = f"Summe aller Quellen{rests}: {number(level, 2)} dB(A)"
    if of_turbines:
        yield Table(
            *_turbine_rows(case, of_turbines), title=title, note="" if of_sources else note, dense=True
        )
    if of_sources:
        title += ", gewerbliche Quellen" if of_turbines else ""
        yield Table(*_source_rows(of_sources, names), title=title, note=note, dense=True)


def _terms(*titles: str) -> list[Column]:
    return [term_column(title, decimals=2) for title in titles]


def _with_sum(
    columns: list[Column], rows: list[list[Cell]], paths: Sequence[PathResult], under: Column
) -> tuple[list[Column], list[Row | list[Cell]]]:
    total = float(energy_sum([path.level for path in paths]))
    cells: list[Cell] = ["Summe", *(total if column is under else "" for column in columns[1:])]
    return columns, [*rows, Row(cells, strong=True)]


def _turbine_rows(case: Case, paths: Sequence[PathResult]) -> tuple[list[Column], list[Row | list[Cell]]]:
    method = case.settings.turbine_method
    has_profile, has_c_met = method == "alternative", method != "interim"
    level = level_column("Berechnet", decimals=2)
    columns = [
        Column("Nr."),
        Column("Abstand", "m", 0),
        Column("Schallweg", "m", 0),
        *([Column("Mittlere Höhe", "m", 1), Column("Sichtbar")] if has_profile else []),
        level,
        level_column("L_WA"),
        *_terms("D_c", "A_div", "A_atm", "A_gr", "A_bar", "A_misc", "A", *(["C_met"] if has_c_met else [])),
    ]
    rows: list[list[Cell]] = []
    for p in paths:
        profile: list[Cell] = [p.mean_height, yes_or_no(bool(p.visible))] if has_profile else []
        losses = [p.a_div, p.a_atm, p.a_gr, p.a_bar, p.a_misc]
        terms = [p.lwa, p.dc, *losses, sum(losses), *([p.c_met] if has_c_met else [])]
        rows.append([p.source, p.distance, p.path_length, *profile, p.level, *terms])
    return _with_sum(columns, rows, paths, level)


def _source_rows(
    paths: Sequence[PathResult], names: dict[str, str]
) -> tuple[list[Column], list[Row | list[Cell]]]:
    level = level_column("Pegel", decimals=2)
    columns = [
        Column("Element"),
        Column("Bezeichnung"),
        Column("Abstand", "m", 0),
        level_column("L_w", decimals=2),
        *_terms("D_c", "A_div", "A_atm", "A_gr", "A_misc", "A_bar", "C_met", "Refl."),
        level,
    ]
    rows: list[list[Cell]] = [
        [
            *(p.source, names[p.source], p.distance, p.lwa, p.dc - p.reflection),
            *(p.a_div, p.a_atm, p.a_gr, p.a_misc, p.a_bar, p.c_met, p.reflection, p.level),
        ]
        for p in paths
    ]
    return _with_sum(columns, rows, paths, level)
