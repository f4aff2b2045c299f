"""DIN 18005 beside the TA Lärm, for a development plan."""

from collections.abc import Iterator

from calc.assessment.limits import DIN_18005_VALUES
from reports.columns import level_column
from reports.document import Block, Cell, Column, Heading, Paragraph, Row, Table
from reports.findings import at_receivers
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.text import ref


def is_shown(case: Case) -> bool:
    """A limit that a development plan has set shows that there is one."""
    has_plan = any(receiver.limit_kind == "development_plan" for receiver in case.project.receivers)
    return not case.is_zoning_plan and (case.settings.development_plan == "din_18005" or has_plan)


def _rows(case: Case) -> Iterator[Row]:
    for weekday, sunday, night in case.by_receiver():
        values = DIN_18005_VALUES.get(night.receiver.area)
        by_day = max((f.result.rated for f in (weekday, sunday) if f.result.rated is not None), default=None)
        cells: list[Cell] = [night.receiver.id, night.receiver.area]
        is_above = False
        for index, (finding, rated) in enumerate(((weekday, by_day), (night, night.result.rated))):
            cells += [rated, finding.result.limit, values[index] if values else None]
            is_above |= values is not None and rated is not None and rated > values[index]
        verdict = "kein Wert" if values is None else "überschritten" if is_above else "eingehalten"
        yield Row([*cells, verdict], strong=is_above)


def verdict(case: Case) -> str:
    rows = list(_rows(case))
    if above := [str(row.cells[0]) for row in rows if row.strong]:
        return (
            f"Die Orientierungswerte der DIN 18005 werden {at_receivers(above, case.project)} überschritten. "
            "Sie sind keine Grenzwerte; die Überschreitung ist in die Abwägung einzustellen."
        )
    if all(row.cells[-1] == "kein Wert" for row in rows):
        return "Für die Gebiete der Immissionsorte nennt DIN 18005 keine Orientierungswerte."
    return "Die Orientierungswerte der DIN 18005 werden eingehalten, wo das Gebiet solche hat."


def section(case: Case) -> Iterator[Block]:
    if not is_shown(case):
        return
    yield Heading("Orientierungswerte für die Bauleitplanung", 2)
    yield Paragraph(
        f"Für den Bebauungsplan stellt {ref('guide-values')} die Gesamtbelastung auch den "
        "Orientierungswerten "
        f"(OW) für Gewerbelärm nach Beiblatt 1 zu DIN 18005 {cite('DIN 18005')} gegenüber. {verdict(case)}"
    )
    columns = [Column("IO"), Column("Gebiet")]
    for time in ("Tag", "Nacht"):
        columns += [level_column("L_r", time, 0), case.limit_column(time), level_column("OW", time, 0)]
    note = "Tag: der lautere von Werktag und Sonntag."
    caption = "TA Lärm und DIN 18005 nebeneinander"
    yield Table([*columns, Column("DIN 18005")], list(_rows(case)), caption, key="guide-values", note=note)
