"""The figures that a wind farm's permit fixes."""

from collections.abc import Iterator, Sequence

from calc.assessment.permit import Transfers, comparison_values
from calc.emission.turbines import le_max_octaves, le_max_surcharge
from calc.project import Turbine
from reports.columns import MODE_COLUMNS, level_column, octave_columns, receivers_across, term_column
from reports.document import Cell, Column, Table
from reports.scope import Scope
from reports.text import symbols

LE_MAX = symbols("L_e,max")


def has_octave_limits(scope: Scope) -> bool:
    return scope.turbines_use_octaves or all(used.mode.octaves for used in scope.modes("planned"))


def day_unread(scope: Scope) -> tuple[str, ...]:
    """In a report under review, the turbines whose mode by day it does not give."""
    return scope.project.review.day_unread if scope.project.review else ()


def mode_table(scope: Scope) -> Table:
    unread = "nicht angegeben" if all(t.id in day_unread(scope) for t in scope.turbines("planned")) else None
    rows = [
        [*used.names, _ids(used.by_day) or unread, _ids(used.by_night)] for used in scope.modes("planned")
    ]
    columns = [*MODE_COLUMNS, Column("Anlagen am Tag"), Column("Anlagen in der Nacht")]
    return Table(columns, rows, "Festzusetzende Betriebsmodi", key="permitted-modes")


def _ids(turbines: Sequence[Turbine]) -> str | None:
    return ", ".join(turbine.id for turbine in turbines) or None


def le_max_table(scope: Scope) -> Table:
    modes, settings = scope.modes("planned"), scope.settings
    columns = [*MODE_COLUMNS, term_column("Zuschlag"), level_column("L_e,max")]
    rows: list[list[Cell]] = []
    for used in modes:
        surcharge = le_max_surcharge(used.mode, settings)
        rows.append([*used.names, surcharge, used.mode.lwa + surcharge])
        if has_octave_limits(scope):
            rows[-1] += le_max_octaves(used.mode, settings).tolist()
    if has_octave_limits(scope):
        columns += octave_columns()
    note = symbols("L_e,max = L_WA + 1,28 · √(σ_R² + σ_P²).")
    if settings.uncertainty == "none":
        note = symbols("Die Prognose ist ohne Zuschlag gerechnet; L_e,max ist deshalb der angesetzte Pegel.")
    elif settings.uncertainty == "propagated":
        note += symbols(" Der Zuschlag ist auf 1,28 · σ_WEA begrenzt, den Ansatz der Prognose.")
    elif any(used.mode.surcharge is not None for used in modes):
        note += " Wo der Zuschlag der Prognose fest vorgegeben ist, begrenzt er auch diesen Zuschlag."
    if any(used.mode.permit_level in ("le_max", "upper_bound") for used in modes):
        note += " Ein genehmigter Pegel, der die Unsicherheit schon enthält, erhält keinen Zuschlag."
    return Table(columns, rows, f"Maximal zulässige Emissionspegel {LE_MAX}", key="le-max", note=note)


def comparison_tables(scope: Scope, transfers: Transfers) -> Iterator[Table]:
    """The first has the key `comparison-values`. A turbine has a row for the day only where that differs."""
    values = comparison_values(scope.project, transfers)
    night, day = values.get("night", {}), values.get("weekday", {})
    lines: list[tuple[str, str, dict[str, float]]] = []
    for turbine in scope.turbines("planned"):
        own = {"Nacht": night.get(turbine.id), "Tag": day.get(turbine.id)}
        if own["Nacht"] == own["Tag"]:
            own = {"beide": own["Nacht"]}
        lines += ((turbine.id, when, levels) for when, levels in own.items() if levels)
    note = (
        f"Teilpegel jeder Anlage in dB(A), berechnet mit {LE_MAX} ihres Modus und den Dämpfungen der "
        "Prognose, ohne Zuschläge für Töne, Impulse und Ruhezeiten. „beide“: am Tag und in der Nacht."
    )
    for index, ids in enumerate(receivers_across([r.id for r in scope.project.receivers]) if lines else ()):
        columns = [Column("WEA"), Column("Zeit"), *(Column(name, decimals=2) for name in ids)]
        rows: list[list[Cell]] = [[name, when, *(levels[r] for r in ids)] for name, when, levels in lines]
        caption = "Vergleichswerte an den Immissionsorten" + (" (Fortsetzung)" if index else "")
        yield Table(columns, rows, caption, key=None if index else "comparison-values", note=note, dense=True)
