"""Hauptergebnis: for each load its sources, its receivers, and the distances between them."""

from collections.abc import Iterator, Sequence

from calc.assessment.rounding import decimals_that_round
from calc.basics.german import PERIOD_NAMES
from calc.geometry.crs import crs_name
from calc.project import PERIODS, ROLES_OF_LOAD, Load, Period, Role
from reports.columns import level_column, receivers_across, term_column
from reports.document import Block, Cell, Column, Facts, Figure, Heading, Table
from reports.findings import Finding
from reports.gutachten.appendices.settings import setting_row
from reports.gutachten.appendices.sheets import printed_periods
from reports.gutachten.case import Case
from reports.gutachten.wording import name_of, yes_or_no
from reports.scope import type_name
from reports.text import symbols

_MAP_HEIGHT_MM = 100
_PLACE = (Column("Ost", "m", 0), Column("Nord", "m", 0), Column("Z", "m", 1))


def appendix(case: Case) -> Iterator[Block]:
    for index, load in enumerate(case.loads):
        roles = ROLES_OF_LOAD[load]
        yield Heading(case.load_name(load), 2, key=f"main-result-{load}", new_page=index > 0)
        yield Facts(list(method_facts(case, roles)), small=True)
        yield Figure(
            case.plan.site(roles, _MAP_HEIGHT_MM),
            description="Karte der Quellen und Immissionsorte. Die folgenden Tabellen nennen ihre Lage.",
        )
        if case.sources(*roles):
            yield _sources(case, roles)
        for period in printed_periods(case, roles):
            if case.turbines(*roles):
                yield _turbines(case, roles, period)
            yield _receivers(case, load, period)
        yield from _distances(case, roles)


def method_facts(case: Case, roles: Sequence[Role]) -> Iterator[tuple[str, str]]:
    settings = case.settings
    if case.turbines(*roles):
        yield setting_row(case, "turbine_method")
    if case.sources(*roles):
        yield setting_row(case, "source_method")
    only_interim = settings.turbine_method == "interim" and not case.sources(*roles)
    yield setting_row(case, "c0", 0 if only_interim else settings.c0)
    yield "Koordinatensystem", crs_name(case.project.crs)


def _turbines(case: Case, roles: Sequence[Role], period: Period) -> Table:
    columns = [
        Column("Nr."),
        *_PLACE,
        Column("Hersteller"),
        Column("Typ"),
        Column("Nennleistung", "kW", 0),
        Column("Rotordurchmesser", "m", 1),
        Column("Nabenhöhe", "m", 1),
        Column("Modus"),
        level_column("L_WA"),
        term_column("K_T"),
    ]
    rows: list[list[Cell]] = []
    for turbine in case.turbines(*roles):
        kind, emitted = case.project.turbine_type(turbine.type), case.emitted[turbine.id]
        mode = case.project.mode_of(turbine, period)
        rows.append(
            [
                *(turbine.id, turbine.x, turbine.y, case.ground(emitted.ground)),
                *(kind.manufacturer or None, type_name(kind, manufacturer=False)),
                *(kind.rated_power, kind.rotor_diameter, turbine.hub_height),
                *(mode.id if mode else "abgeschaltet", emitted.lwa[period]),
                mode.k_t if mode else None,
            ]
        )
    note = symbols(
        "Z: Geländehöhe. L_WA: mit allen Zuschlägen auf die Emission. K_T: der darin angesetzte Tonzuschlag."
    )
    return Table(columns, rows, title=f"Windenergieanlagen, {PERIOD_NAMES[period]}", note=note, dense=True)


def _sources(case: Case, roles: Sequence[Role]) -> Table:
    columns = [Column(title) for title in ("Element", "Bezeichnung", "Gruppe")]
    columns += [level_column(PERIOD_NAMES[period], symbols("L_WA,r")) for period in PERIODS]
    rows: list[list[Cell]] = [
        [s.id, name_of(s), s.group or None, *(case.emitted[s.id].lwa[period] for period in PERIODS)]
        for s in case.sources(*roles)
    ]
    return Table(columns, rows, title="Gewerbliche Quellen", dense=True)


def _receivers(case: Case, load: Load, period: Period) -> Table:
    findings, is_total = case.in_period(period), load == case.loads[-1]
    columns = [
        Column("Nr."),
        Column("Name"),
        *_PLACE,
        Column("Aufpunkthöhe", "m", 1),
        case.limit_column(title="Richtwert"),
        level_column(
            "Beurteilungspegel",
            decimals=max(decimals_that_round(f.result.upper(load), case.settings.rounding) for f in findings),
        ),
        level_column("gerundet", decimals=0),
        Column("Bewertung" if is_total else "Für sich eingehalten"),
    ]
    rows: list[list[Cell]] = []
    for finding in findings:
        receiver, assessed, place = finding.receiver, finding.result, finding.result.position
        level, rated = _rated(finding, load)
        meets = finding.ruling.label if is_total else yes_or_no(rated is None or rated <= assessed.limit)
        rows.append(
            [
                receiver.id,
                name_of(receiver),
                place.x,
                place.y,
                case.ground(place.ground),
                receiver.height,
                assessed.limit,
                level,
                rated,
                meets,
            ]
        )
    note = "Der Beurteilungspegel enthält die fortgepflanzte Unsicherheit." if case.is_propagated else ""
    if is_total:
        note = f"{note} {case.outcome_note}".strip()
    return Table(columns, rows, title=f"Immissionsorte, {PERIOD_NAMES[period]}", note=note, dense=True)


def _rated(finding: Finding, load: Load) -> tuple[float | None, int | None]:
    assessed = finding.result
    rated = {
        "existing": assessed.existing_rated,
        "additional": assessed.additional_rated,
        "total": assessed.rated,
    }
    return assessed.upper(load), rated[load]


def _distances(case: Case, roles: Sequence[Role]) -> Iterator[Table]:
    receivers = case.result.receivers
    # The night's paths come last, so building land has the distances of the point that the maps show.
    distances = {r.id: {p.source: p.distance for p in r.paths if p.role in roles} for r in receivers}
    ids = [emitter.id for emitter in case.emitters(*roles) if emitter.id in distances[receivers[0].id]]
    for index, chosen in enumerate(receivers_across(list(distances)) if ids else ()):
        columns = [Column("Quelle"), *(Column(name, decimals=0) for name in chosen)]
        rows: list[list[Cell]] = [[source, *(distances[name][source] for name in chosen)] for source in ids]
        yield Table(columns, rows, title="Abstände in m" + (" (Fortsetzung)" if index else ""), dense=True)
