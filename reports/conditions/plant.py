"""Conditions on a planned commercial plant, and on the barriers that its levels rest on."""

from collections.abc import Iterator, Sequence

from calc.basics.german import PERIOD_NAMES
from calc.emission.sources import source_power
from calc.project import PERIODS, Period, Source
from calc.project.emissions import InteriorEmission
from calc.project.obstacles import LEAST_MASS
from calc.result import Result
from reports.columns import level_column
from reports.conditions.activities import activity_conditions
from reports.conditions.barriers import barrier_conditions, barrier_table
from reports.conditions.figures import at_most
from reports.conditions.halls import hall_conditions
from reports.conditions.operation import operation_table
from reports.document import Cell, Column, Table
from reports.scope import Scope
from reports.text import one_line, ref, symbols

BARRIER_MASS = LEAST_MASS
_QUIET_TIMES: dict[Period, str] = {"night": "Nachts (22 bis 6 Uhr)", "sunday": "An Sonn- und Feiertagen tags"}


def plant_conditions(scope: Scope, result: Result) -> Iterator[str]:
    yield from barrier_conditions(scope.project, scope.needed_barriers, result.scale_factor)
    if not (everything := scope.sources("planned")):
        return
    for period, words in _QUIET_TIMES.items():
        if not any(source_power(source, period) for source in everything):
            yield f"{words} ist der gewerbliche Betrieb nicht gestattet."
    sources = scope.drawn_sources("planned")
    yield from activity_conditions(sources, scope.has_rest_periods)
    yield from hall_conditions(scope)
    if scope.has_rest_periods:
        yield (
            "Ruhezeiten sind werktags 6 bis 7 und 20 bis 22 Uhr, an Sonn- und Feiertagen 6 bis 9, 13 bis 15 "
            "und 20 bis 22 Uhr. Der Tag dauert von 6 bis 22 Uhr."
        )
    if sources:
        yield from _by_the_tables(sources)


def _by_the_tables(sources: Sequence[Source]) -> Iterator[str]:
    yield (
        "Die beurteilte Schallleistung jeder gewerblichen Quelle darf den Wert nicht übersteigen, den "
        f"{ref('permitted-powers')} für sie und den Zeitraum nennt. Sie enthält die Einwirkzeit oder die "
        "Zahl "
        f"der Vorgänge nach {ref('permitted-operation')} und die Zuschläge für Ton- und Impulshaltigkeit. "
        "Keine Quelle darf höher liegen oder näher an einen Immissionsort rücken, als die Prognose es "
        "ansetzt."
    )
    if any(isinstance(source.emission(period), InteriorEmission) for source in sources for period in PERIODS):
        yield (
            f"Die Innenpegel nach {ref('permitted-operation')} dürfen nicht überschritten und die dort "
            "genannten Schalldämm-Maße nicht unterschritten werden. Tore, Türen und Fenster sind "
            "geschlossen zu halten, soweit diese Maße es voraussetzen. "
            "Bleiben sie länger geschlossen als angesetzt, gilt das nicht als Überschreitung."
        )
    if any(source.lwa_max is not None for source in sources):
        yield (
            f"Kurzzeitige Geräuschspitzen dürfen die Schallleistung {symbols('L_WA,max')} nach "
            f"{ref('permitted-powers')} nicht übersteigen."
        )


def plant_tables(scope: Scope, result: Result) -> Iterator[Table]:
    if barriers := scope.needed_barriers:
        yield barrier_table(barriers, result.scale_factor, "Festzusetzende Schirme", "permitted-barriers")
    if scope.drawn_sources("planned"):
        yield _powers(scope, result)
        yield operation_table(scope)


def _powers(scope: Scope, result: Result) -> Table:
    columns = [
        Column("Quelle"),
        Column("Bezeichnung"),
        *(level_column(PERIOD_NAMES[period], symbols("L_WA,r")) for period in PERIODS),
        level_column("L_WA,max"),
    ]
    rows: list[list[Cell]] = []
    for source in scope.drawn_sources("planned"):
        powers = (source_power(source, period, result.scale_factor) for period in PERIODS)
        levels = [*(power.lwa if power else None for power in powers), source.lwa_max]
        rows.append([source.id, one_line(source.name or ""), *(level and at_most(level) for level in levels)])
    note = symbols(
        "L_WA,r: über 16 Stunden am Tag, über die lauteste Stunde in der Nacht, auf 0,1 dB abgerundet. Steht "
        "dort kein Wert, darf die Quelle in diesem Zeitraum kein Betriebsgeräusch abgeben."
    )
    return Table(columns, rows, "Festzusetzende Emissionen", key="permitted-powers", note=note, dense=True)
