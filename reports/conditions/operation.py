"""The operation that a plant's permit fixes: what an inspector can count without measuring."""

from calc.basics.german import PERIOD_NAMES
from calc.emission.sources import source_power
from calc.emission.times import operation
from calc.project import PERIODS, Period, Source
from calc.project.emissions import InteriorEmission
from reports.conditions.figures import cap, minimum
from reports.document import Cell, Column, Table
from reports.scope import Scope
from reports.text import one_line


def operation_table(scope: Scope) -> Table:
    columns = [Column("Quelle"), Column("Bezeichnung"), *(Column(PERIOD_NAMES[period]) for period in PERIODS)]
    rows: list[list[Cell]] = [
        [
            s.id,
            one_line(s.name or ""),
            *(operation_in_short(s, period, scope.has_rest_periods) for period in PERIODS),
        ]
        for s in scope.drawn_sources("planned")
    ]
    note = "Nachts gelten die Angaben für die lauteste volle Stunde."
    if scope.has_rest_periods:
        note += " In Klammern: davon höchstens in den Ruhezeiten nach Nr. 6.5 TA Lärm."
    return Table(columns, rows, "Festzusetzender Betrieb", key="permitted-operation", note=note, dense=True)


def operation_in_short(source: Source, period: Period, has_rest_periods: bool) -> str | None:
    emission = source.emission(period)
    if emission is None or source_power(source, period) is None:
        return None
    running = operation(emission, period)
    factor, unit = (1, "h") if running.amount >= 1 else (60, "min")
    if running.counts_events:
        one, many = ("Fahrt", "Fahrten") if emission.about.counts_trips else ("Vorgang", "Vorgänge")
        factor, unit = 1, one if running.amount == 1 else many
    rest = f" ({_figure(factor * running.in_rest)})" if has_rest_periods and period != "night" else ""
    parts = [f"{_figure(factor * running.amount)} {unit}{rest}"]
    parts += (
        f"{entry.caption or entry.label}: {_figure(value)}"
        for key, entry in emission.about.inputs.items()
        if (entry.is_usage or key == "units") and (value := getattr(emission, key))
    )
    if isinstance(emission, InteriorEmission):
        parts += _envelope(emission)
    return "; ".join(parts)


def _envelope(emission: InteriorEmission) -> list[str]:
    level = "in Oktaven wie angesetzt" if emission.octaves else f"{cap(emission.level or 0)} dB(A)"
    insulation = emission.insulation
    if isinstance(insulation, tuple):
        return [f"Innenpegel {level}", "Schalldämm-Maß in Oktaven wie angesetzt"]
    return [f"Innenpegel {level}", f"Schalldämm-Maß {minimum(insulation)} dB" if insulation else "Öffnung"]


def _figure(value: float) -> str:
    return cap(value, 3)
