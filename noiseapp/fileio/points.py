"""Turbines and receivers from tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.basics.errors import InputError, raise_if_any
from calc.project import Area
from noiseapp.fileio.assignment import Assignment
from noiseapp.fileio.axes import choose_axes
from noiseapp.fileio.delimited import read_delimited
from noiseapp.fileio.entries import Entry, with_distinct_ids
from noiseapp.fileio.floors import give_floors_heights
from noiseapp.fileio.headings import BAND_KEYS, KEYS, LEVEL_KEYS
from noiseapp.fileio.labels import choose_labels
from noiseapp.fileio.layout import SAMPLE_ROWS, Block, blocks_of
from noiseapp.fileio.leftovers import tells_of_the_past
from noiseapp.fileio.listed_modes import ListedTypes
from noiseapp.fileio.located import Located, locate
from noiseapp.fileio.mapping import choose_outline, choose_values
from noiseapp.fileio.point_rows import fill_receiver, fill_turbine
from noiseapp.fileio.reading import KIND_NAMES, Kind, Options, Reading, listed
from noiseapp.fileio.roles import Roles, Statement
from noiseapp.fileio.row_checks import check_rows, note_gaps, refuse_if_mostly_bad
from noiseapp.fileio.row_kinds import hides_an_object, sorted_rows
from noiseapp.fileio.table import Table, column_letter
from noiseapp.fileio.table_choice import OTHER_KIND, is_official, suitable_blocks, telling_columns
from noiseapp.fileio.text import quoted
from noiseapp.fileio.values import Values
from noiseapp.fileio.vocabulary import role_of

_QUALIFIES_LEVELS = re.compile(r"nacht|\btag|unbewertet|linear|zuschlag|unsicherheit|\bdB\b", re.IGNORECASE)
_TEXT_ROWS = "Titel-, Summen- und Textzeilen"


def read_pasted(
    text: str,
    kind: Kind,
    *,
    crs: str | None,
    order: Sequence[str] = (),
    near: Sequence[tuple[float, float]] = (),
    area: Area | None = None,
) -> Reading:
    """Rows from the clipboard. Without a row of headings, the columns are the keys in `order`."""
    table = read_delimited(text)
    options = Options(crs=crs, local=crs is None, near=near, areas={"": area} if area else {})
    if order and not any(block.headings for block in blocks_of(table)):
        width = max((len(row.cells) for row in table.rows), default=0)
        columns = {key: f"${column_letter(n)}" for n, key in enumerate(order[:width]) if key in KEYS[kind]}
        options = replace(options, columns=columns)
    reading = Reading(kind)
    with reading.collecting():
        read_points([table], options, reading)
    raise_if_any(reading.without_flags().problems)
    return reading


def read_points(tables: list[Table], options: Options, reading: Reading, *, together: bool = False) -> None:
    """Fill `reading`. `together` takes every suitable table, where otherwise the user must choose one."""
    blocks = suitable_blocks(tables, options, reading, together)
    if reading.kind == "turbines":
        is_load = options.role == "existing" and options.radius is not None
        reading.is_regional = is_load or any(map(is_official, blocks))
    roles = Roles(options, reading, has_several_lists=len({block.table.name for block in blocks}) > 1)
    types = ListedTypes(options, reading)
    entries: list[Entry] = []
    for block in blocks:
        entries += _entries(block, options, reading, roles, types)
        options = replace(options, crs=reading.crs or options.crs)
    if reading.kind == "receivers":
        give_floors_heights(entries, reading)
    entries = with_distinct_ids(entries, reading)
    if pairs := [entry for entry in entries if entry.level_pair]:
        reading.has_level_pairs = True
        ids = [str(entry.id) for entry in pairs]
        reading.doubt(
            f"Zwei Pegel in einer Zelle, wie {quoted(pairs[0].level_pair, 40)}, sagen nicht, welcher wann "
            "gilt. "
            f"Ohne Ihre Angabe dazu (--level-pairs) bleiben offen: {listed(ids, 4)}.",
            *ids,
        )
    for entry in entries:
        _add(entry, reading)
    check_rows(reading, {str(entry.id): entry.where for entry in entries})
    refuse_if_mostly_bad(reading, [f"{each.where}: {each.doubts[0]}" for each in entries if each.is_damaged])
    if not (reading.rows or reading.problems or options.radius):
        raise InputError(f"Die Datei enthält keine Zeilen mit Koordinaten für {KIND_NAMES[reading.kind]}.")
    reading.types = types.types()
    note_gaps(reading)


def _add(entry: Entry, reading: Reading) -> None:
    id = str(entry.id)
    reading.rows.append({"id": id, **entry.fields})
    reading.open_modes.update((id, key) for key in entry.open_modes)
    reading.usual_limits.update((id, key) for key in entry.usual_limits)
    if entry.has_stated_role:
        reading.stated_roles.add(id)
    for doubt in entry.doubts:
        reading.doubt(f"{entry.where}: {doubt}", id)


def _entries(
    block: Block, options: Options, reading: Reading, roles: Roles, types: ListedTypes
) -> Iterator[Entry]:
    table = Assignment(block, options, reading)
    roles.enter(block)
    try:
        has_axes = choose_axes(table)
        choose_labels(table)
        located, above = _located(table, options, roles) if has_axes else ([], {})
        # Rows outside the radius have no say.
        if located:
            table.look_at([each.row for each in located[:SAMPLE_ROWS]])
        if located or not has_axes or not options.radius:
            choose_values(table)
    finally:
        table.report()
    if table.is_settled(*LEVEL_KEYS, *BAND_KEYS):
        for line in (*block.titles, *(row for row in block.rows[-20:] if len(row.filled) == 1)):
            if _QUALIFIES_LEVELS.search(line.text):
                reading.doubt(
                    f"Zeile {line.number} ({quoted(line.text, 80)}) ist beim Lesen der Pegel nicht beachtet."
                )
    values = Values(block, table.chosen, [each.row for each in located], table.parts)
    has_roles = ("role" in table.chosen and bool(table.values[table.chosen["role"]])) or tells_of_the_past(
        table
    )
    for row, where, shape in located:
        entry = Entry(where, values.text(row, "id"))
        values.remarks.clear()
        try:
            if reading.kind == "turbines":
                role, entry.has_stated_role = roles.role(
                    above[row.number], values.text(row, "role"), has_column=has_roles
                )
                fill_turbine(entry, values, row, role, types, reading)
            else:
                subheading = above[row.number][-1].text if above[row.number] else ""
                fill_receiver(entry, values, row, subheading, options, reading)
        except InputError as error:
            reading.lose(where, str(error))
            continue
        (x, y), *polygon = shape.tolist()
        entry.fields |= {"x": x, "y": y} | ({"polygon": polygon} if polygon else {})
        entry.doubts += dict.fromkeys(values.remarks)
        yield entry


def _located(
    table: Assignment, options: Options, roles: Roles
) -> tuple[list[Located], dict[int, list[Statement]]]:
    """The objects' rows, and by row number what the lines above say of them."""
    block, reading = table.block, table.reading
    for row in block.titles:
        where = f"Zeile {row.number} ({quoted(row.text, 40)})"
        if hides_an_object(row):
            reading.lose(where, "enthält Koordinaten, steht aber über den Überschriften")
        else:
            reading.skip(f"{where}: steht über den Überschriften", _TEXT_ROWS)
    other = OTHER_KIND[reading.kind]
    own, foreign = telling_columns(block, reading.kind), telling_columns(block, other)
    rows, texts, above = [], [row.text for row in block.titles], {}
    for row, reason in sorted_rows(table):
        where = f"Zeile {row.number} ({quoted(row.text, 40)})"
        if reason:
            reading.skip(
                f"{where}: {'eine Zwischenüberschrift' if role_of(row.text) else reason}", _TEXT_ROWS
            )
            roles.pass_line(row)
            texts.append(row.text)
        elif own and any(row[c] != "" for c in foreign) and all(row[c] == "" for c in own):
            reading.skip(f"{where}: gehört zur Art „{KIND_NAMES[other]}“", KIND_NAMES[other])
        else:
            rows.append(row)
            above[row.number] = roles.statements(row)
    choose_outline(table)
    return locate(table, rows, texts, options), above
