"""Hauptergebnis: for each load its sources, its receivers, and the distances between them."""

from collections.abc import Iterator, Sequence

from calc.basics.german import PERIOD_NAMES, plain
from calc.geometry.crs import crs_name
from calc.project import PERIODS, ROLES_OF_LOAD, Load, Period, Role
from reports.columns import level_column
from reports.document import Block, Cell, Column, Facts, Figure, Heading, Table
from reports.findings import Finding
from reports.gutachten.appendices.settings import setting_row
from reports.gutachten.appendices.sheets import printed_periods
from reports.gutachten.case import Case
from reports.gutachten.wording import name_of, yes_or_no
from reports.scope import type_name
from reports.text import symbols

_MAP_HEIGHT_MM = 100
_RECEIVERS_ACROSS = 12
_PLACE = (Column("Ost", "m", 0), Column("Nord", "m", 0), Column("Z", "m", 1))


def appendix(case: Case) -> Iterator[Block]:
    for index, load in enumerate(case.loads):
        roles = ROLES_OF_LOAD[load]
        yield Heading(case.load_name(load), 2, key=f"main-result-{load}", new_page=index > 0)
        yield Facts(list(method_facts(case, roles)), small=True)
        yield Figure(case.plan.site(roles, _MAP_HEIGHT_MM))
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
        Column("Einzelton"),
    ]
    rows: list[list[Cell]] = []
    for turbine in case.turbines(*roles):
        kind, emitted = case.project.turbine_type(turbine.type), case.emitted[turbine.id]
        mode = case.project.mode_of(turbine, period)
        rows.append(
            [
                *(turbine.id, turbine.x, turbine.y, emitted.ground),
                *(kind.manufacturer or None, type_name(kind, manufacturer=False)),
                *(kind.rated_power, kind.rotor_diameter, turbine.hub_height),
                *(mode.id if mode else "abgeschaltet", emitted.lwa[period]),
                f"{plain(mode.k_t)} dB" if mode and mode.k_t else "nein",
            ]
        )
    note = symbols("Z: Gelände über NHN. L_WA: mit allen Zuschlägen auf die Emission.")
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
    columns = [
        Column("Nr."),
        Column("Name"),
        *_PLACE,
        Column("Aufpunkthöhe", "m", 1),
        case.limit_column(title="Richtwert"),
        level_column("Beurteilungspegel"),
        level_column("gerundet", decimals=0),
        Column("erfüllt?"),
    ]
    rows: list[list[Cell]] = []
    for finding in case.in_period(period):
        receiver, assessed, place = finding.receiver, finding.result, finding.result.position
        level, rated = _rated(finding, load)
        meets = yes_or_no(rated is None or rated <= assessed.limit)
        if load == "total" and case.has_exceptions:
            meets = {"irrelevant": "irrelevant", "tolerated": "ja (+1 dB)"}.get(assessed.verdict, meets)
        rows.append(
            [
                receiver.id,
                name_of(receiver),
                place.x,
                place.y,
                place.ground,
                receiver.height,
                assessed.limit,
                level,
                rated,
                meets,
            ]
        )
    note = "Der Beurteilungspegel enthält die fortgepflanzte Unsicherheit." * case.is_propagated
    return Table(columns, rows, title=f"Immissionsorte, {PERIOD_NAMES[period]}", note=note, dense=True)


def _rated(finding: Finding, load: Load) -> tuple[float | None, int | None]:
    assessed = finding.result
    uncertainty, rated = {
        "existing": (assessed.existing_uncertainty, assessed.existing_rated),
        "additional": (assessed.additional_uncertainty, assessed.additional_rated),
        "total": (assessed.uncertainty, assessed.rated),
    }[load]
    level = assessed.load(load)
    return None if level is None else level + uncertainty, rated


def _distances(case: Case, roles: Sequence[Role]) -> Iterator[Table]:
    receivers = case.result.receivers
    # The night's paths come last, so building land has the distances of the point that the maps show.
    distances = [{p.source: p.distance for p in receiver.paths if p.role in roles} for receiver in receivers]
    ids = [emitter.id for emitter in case.emitters(*roles) if emitter.id in distances[0]]
    longest = max(len(receiver.id) for receiver in receivers)
    tables = -(-len(receivers) // (_RECEIVERS_ACROSS if longest <= 8 else _RECEIVERS_ACROSS // 2))
    across = -(-len(receivers) // tables)
    for first in range(0, len(receivers) * bool(ids), across):
        chosen = slice(first, first + across)
        columns = [Column("Quelle"), *(Column(receiver.id, decimals=0) for receiver in receivers[chosen])]
        rows: list[list[Cell]] = [[source, *(known[source] for known in distances[chosen])] for source in ids]
        yield Table(columns, rows, title="Abstände in m" + " (Fortsetzung)" * (first > 0), dense=True)
