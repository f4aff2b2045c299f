"""Conditions on a planned commercial plant, and on the barriers that its levels rest on."""

from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES, number
from calc.emission.sources import source_power
from calc.geometry.shape import path_length
from calc.project import PERIODS, Barrier, Period, Source
from calc.project.emissions import InteriorEmission
from calc.result import Result
from reports.columns import level_column
from reports.conditions.operation import operation_table
from reports.document import Cell, Column, Table
from reports.scope import Scope
from reports.text import by_number, joined, one_line, ref, symbols

BARRIER_MASS = 10
"""kg/m², the least at which DIN ISO 9613-2, 7.4 lets an object screen."""
_QUIET_TIMES: dict[Period, str] = {"night": "Nachts (22 bis 6 Uhr)", "sunday": "An Sonn- und Feiertagen tags"}
_MOST_NAMED = 12


def plant_conditions(scope: Scope, result: Result) -> Iterator[str]:
    if sources := scope.sources("planned"):
        peaks = any(source.lwa_max is not None for source in sources)
        yield (
            "Die beurteilte Schallleistung jeder gewerblichen Quelle darf den Wert nicht übersteigen, den "
            f"{ref('permitted-powers')} für sie und den Zeitraum nennt. Sie enthält die Einwirkzeit oder "
            "die Zahl der Vorgänge und die Zuschläge für Ton- und Impulshaltigkeit. Keine Quelle darf "
            "höher liegen oder näher an einen Immissionsort rücken, als die Prognose es ansetzt."
        )
        if any(
            isinstance(source.emission(period), InteriorEmission) for source in sources for period in PERIODS
        ):
            yield (
                f"Die Innenpegel nach {ref('permitted-operation')} dürfen nicht überschritten und die dort "
                "genannten Schalldämm-Maße nicht unterschritten werden. Tore, Türen und Fenster sind "
                "geschlossen zu halten, soweit diese Maße es voraussetzen. "
                "Bleiben sie länger geschlossen als angesetzt, gilt das nicht als Überschreitung."
            )
        yield (
            f"Die Einwirkzeiten und die Zahl der Vorgänge nach {ref('permitted-operation')} dürfen nicht "
            "überschritten werden."
        )
        yield from _quiet_times(sources, result)
        if peaks:
            yield (
                f"Kurzzeitige Geräuschspitzen dürfen die Schallleistung {symbols('L_WA,max')} nach "
                f"{ref('permitted-powers')} nicht übersteigen."
            )
    if barriers := _screening(scope):
        subject = by_number(barriers, "Der Schirm nach {} muss", "Die Schirme nach {} müssen").format(
            ref("permitted-barriers")
        )
        yield (
            f"{subject} vor der Inbetriebnahme in der dort genannten Lage, Länge und Höhe stehen und "
            f"erhalten bleiben, ohne Fugen und Öffnungen und mit einer Masse von mindestens {BARRIER_MASS} "
            "kg/m²."
        )


def _quiet_times(sources: list[Source], result: Result) -> Iterator[str]:
    powers = {source.id: source.lwa for source in result.sources if source.kind == "source"}
    for period, words in _QUIET_TIMES.items():
        silent = [source for source in sources if powers[source.id][period] is None]
        # A wall is not operated. The table says when nothing may sound through it.
        names = [_name(s) for s in silent if s.day is not None and not isinstance(s.day, InteriorEmission)]
        if len(silent) == len(sources):
            yield f"{words} ist der gewerbliche Betrieb nicht gestattet."
        elif len(names) > _MOST_NAMED:
            yield (
                f"{words} sind die Vorgänge nicht gestattet, für die {ref('permitted-powers')} dann keinen "
                "Wert nennt."
            )
        elif names:
            yield f"{words} {by_number(names, 'ist', 'sind')} nicht gestattet: {joined(names)}."


def _name(source: Source) -> str:
    name = one_line(source.name or "")
    return f"{name} ({source.id})" if name and name != source.id else f"der Betrieb der Quelle {source.id}"


def _screening(scope: Scope) -> tuple[Barrier, ...]:
    """Nothing screens a turbine."""
    return scope.project.barriers if scope.sources("planned", "existing") else ()


def plant_tables(scope: Scope, result: Result) -> Iterator[Table]:
    if scope.sources("planned"):
        yield _powers(scope, result)
        yield operation_table(scope)
    if barriers := _screening(scope):
        columns = [
            Column(title) for title in ("Schirm", "Bezeichnung", "Von (Ost / Nord)", "Bis (Ost / Nord)")
        ]
        columns += [Column("Länge", "m", 1), Column("Höhe, mindestens"), Column("Reflexionsverlust", "dB", 1)]
        rows = [_barrier(barrier, result.scale_factor) for barrier in barriers]
        note = (
            "Reflexionsverlust: der angesetzte, bei Oktavwerten der bei 500 Hz. Er ist mindestens zu "
            "erreichen."
        )
        yield Table(columns, rows, "Festzusetzende Schirme", key="permitted-barriers", note=note)


def _powers(scope: Scope, result: Result) -> Table:
    columns = [
        Column("Quelle"),
        Column("Bezeichnung"),
        *(level_column(PERIOD_NAMES[period], symbols("L_WA,r")) for period in PERIODS),
        level_column("L_WA,max"),
    ]
    rows: list[list[Cell]] = []
    for source in scope.sources("planned"):
        powers = {period: source_power(source, period, result.scale_factor) for period in PERIODS}
        rated = [power.lwa if power else None for power in powers.values()]
        rows.append([source.id, one_line(source.name or ""), *rated, source.lwa_max])
    note = symbols(
        "L_WA,r: über 16 Stunden am Tag, über die lauteste Stunde in der Nacht. Steht dort kein Wert, darf "
        "die Quelle in diesem Zeitraum kein Betriebsgeräusch abgeben."
    )
    return Table(columns, rows, "Festzusetzende Emissionen", key="permitted-powers", note=note, dense=True)


def _barrier(barrier: Barrier, scale: float) -> list[Cell]:
    ends = [" / ".join(map(number, point)) for point in (barrier.line[0], barrier.line[-1])]
    height = f"{number(barrier.height, 2)} m über Grund"
    if barrier.tops is not None:
        tops = "; ".join(number(top, 2) for top in barrier.tops)
        height = f"Oberkante an den Eckpunkten auf {tops} m"
    loss = barrier.reflection_loss
    at_500_hz = loss[3] if isinstance(loss, tuple) else loss
    return [
        barrier.id,
        one_line(barrier.name or ""),
        *ends,
        path_length(barrier.line) / scale,
        height,
        at_500_hz,
    ]
