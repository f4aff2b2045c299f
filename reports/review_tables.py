"""The tables of a Prüfvermerk: what was recomputed, and what came of it."""

from collections.abc import Iterator

from calc.assessment.audit.levels import audited_levels
from calc.assessment.judgement import Judgement
from calc.assessment.rounding import decimals_that_round
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, ROLE_NAMES, number, plain
from calc.checks import CheckReport
from calc.checks.claims import LEVEL_TOLERANCE
from calc.emission.elements import all_sources
from calc.emission.turbines import emission_surcharge
from calc.project import LOADS, Period, Project
from calc.project.listing import Listing
from reports.columns import MODE_COLUMNS, level_column, octave_columns, term_column
from reports.conditions.turbine_tables import day_unread
from reports.document import Cell, Column, Row, Table
from reports.scope import Scope, type_name
from reports.text import symbols

_PERIODS: tuple[Period, ...] = ("night", "weekday", "sunday")


def _position(*heights: str) -> list[Column]:
    lengths = [Column(name, "m", decimals=0) for name in ("Ost", "Nord")]
    return [*lengths, *(Column(name, "m", decimals=1) for name in ("Gelände", *heights))]


def input_tables(project: Project, report: CheckReport) -> Iterator[Table]:
    scope = Scope(project)
    if project.turbines:
        yield _turbines(scope)
        yield _modes(scope)
    if sources := all_sources(project):
        powers = {source.id: source.lwa for source in report.result.sources}
        columns = [Column("Quelle"), Column("Bezeichnung"), Column("Rolle")]
        columns += [Column(PERIOD_NAMES[period], "dB(A)", decimals=1) for period in _PERIODS]
        rows: list[list[Cell]] = [
            [s.id, s.name, ROLE_NAMES[s.role], *(powers.get(s.id, {}).get(period) for period in _PERIODS)]
            for s in sources
        ]
        yield Table(columns, rows, "Schallquellen mit ihrer beurteilten Schallleistung", dense=True)
    if project.receivers:
        rows = [[r.id, r.name, r.area, r.x, r.y, r.ground, r.height] for r in project.receivers]
        columns = [Column("Immissionsort"), Column("Bezeichnung"), Column("Gebiet"), *_position("Höhe")]
        yield Table(columns, rows, "Immissionsorte", dense=True)


def _turbines(scope: Scope) -> Table:
    project, unread = scope.project, day_unread(scope)
    rows: list[list[Cell]] = [
        [
            *(t.id, t.type and type_name(project.turbine_type(t.type)), ROLE_NAMES[t.role]),
            *(t.x, t.y, t.ground, t.hub_height),
            "nicht angegeben" if t.id in unread else t.day_mode or "aus",
            t.night_mode or "aus",
        ]
        for t in project.turbines
    ]
    columns = [
        Column("WEA"),
        Column("Typ"),
        Column("Rolle"),
        *_position("Nabe"),
        Column("Modus tags"),
        Column("Modus nachts"),
    ]
    return Table(columns, rows, "Windenergieanlagen", dense=True)


def _modes(scope: Scope) -> Table:
    modes = scope.modes("planned", "existing", "dismantled")
    has_octaves = any(used.mode.octaves for used in modes)
    rows: list[list[Cell]] = [
        [
            *u.names,
            u.mode.lwa,
            emission_surcharge(u.mode, scope.settings),
            *((u.mode.octaves or [None] * 8) if has_octaves else ()),
        ]
        for u in modes
    ]
    columns = [
        *MODE_COLUMNS,
        level_column("L_WA"),
        term_column("Zuschlag"),
        *(octave_columns() if has_octaves else ()),
    ]
    note = (
        "Der Zuschlag für die Unsicherheit kommt zum Pegel hinzu. Wo er 0 ist, gilt der Pegel wie angegeben."
    )
    return Table(columns, rows, "Betriebsmodi", note=note, dense=True)


def load_tables(project: Project, report: CheckReport, judgement: Judgement) -> Iterator[Table]:
    """The day only where its modes are given, and the Sunday only where it differs from a weekday."""
    result, rounding = report.result, project.settings.rounding
    unread = day_unread(Scope(project))
    planned = [turbine.id for turbine in project.turbines if turbine.role == "planned"]
    is_day_unread = (
        bool(planned) and set(planned) <= set(unread) and all(c.period == "night" for c in project.claims)
    )
    is_sunday_alike = all(r.periods["sunday"].total == r.periods["weekday"].total for r in result.receivers)
    for period in _PERIODS[: 1 if is_day_unread else 2 if is_sunday_alike else 3]:
        rows = []
        for receiver in result.receivers:
            assessed, ruling = receiver.periods[period], judgement.rulings[receiver.id][period]
            levels = [
                number(own := assessed.upper(load), decimals_that_round(own, rounding)) for load in LOADS
            ]
            cells: list[Cell] = [receiver.id, *levels, assessed.rated, plain(assessed.limit), ruling.label]
            rows.append(Row(cells, strong=ruling.tone != "good"))
        columns = [
            Column("Immissionsort"),
            *(Column(LOAD_NAMES[load], "dB(A)", decimals=1) for load in LOADS),
        ]
        columns += [
            Column(symbols("L_r"), "dB(A)", decimals=0),
            Column("IRW", "dB(A)", decimals=0),
            Column("Bewertung"),
        ]
        note = symbols(
            "L_r: gerundeter Beurteilungspegel der Gesamtbelastung; IRW: Immissionsrichtwert. Ein Pegel "
            "hat so "
            "viele Nachkommastellen, dass seine Rundung zu sehen ist."
        )
        note += " Der Tag ist nicht beurteilt, weil seine Modi nicht angegeben sind." if is_day_unread else ""
        when = "Werktag und Sonntag" if period == "weekday" and is_sunday_alike else PERIOD_NAMES[period]
        yield Table(columns, rows, f"Belastungen nach der Nachrechnung, {when}", note=note)


def comparison_table(report: CheckReport) -> Table:
    """The night's total load in full; of the other levels, those that differ."""
    leading = min(report.comparisons, key=lambda c: (_PERIODS.index(c.period), c.load != "total"))
    shown = [
        c for c in report.comparisons if not c.agrees or (c.period, c.load) == (leading.period, leading.load)
    ]
    note = f"Toleriert sind {plain(LEVEL_TOLERANCE)} dB."
    if len(shown) < len(report.comparisons):
        note += " Alle übrigen Angaben stimmen mit der Nachrechnung überein."
    columns = [Column("Immissionsort"), Column("Belastung")]
    columns += [Column(title, unit="dB(A)", decimals=2) for title in ("Angegeben", "Nachgerechnet")]
    columns += [Column("Differenz", unit="dB", decimals=2, signed=True), Column("Stimmt")]
    rows = [
        Row(
            [
                c.receiver,
                f"{LOAD_NAMES[c.load]}, {PERIOD_NAMES[c.period]}",
                *(c.stated, number(c.recomputed, c.recomputed_decimals), c.difference),
                "ja" if c.agrees else "nein",
            ],
            strong=not c.agrees,
        )
        for c in shown
    ]
    return Table(columns, rows, "Angegebene und nachgerechnete Pegel", note=note)


def audit_table(listing: Listing) -> Table:
    titles = ("Angegeben", "Summe der Zeilen", "Ohne Abschirmung")
    columns = [
        Column("Immissionsort"),
        Column("Belastung"),
        *(Column(t, "dB(A)", decimals=1) for t in titles),
    ]
    columns += [Column("IRW", "dB(A)", decimals=0), Column("Bewertung")]
    rows = [
        Row(
            [
                a.receiver.id,
                a.meaning,
                number(a.stated, a.decimals),
                number(a.added, a.decimals),
                a.unscreened,
                a.limit,
                a.label,
            ],
            strong=a.exceeds or not a.sum_holds,
        )
        for a in audited_levels(listing)
    ]
    return Table(columns, rows, "Pegel ohne Nachrechnung", dense=True)
