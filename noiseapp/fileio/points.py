"""Turbines and receivers from tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calc.basics.errors import InputError, raise_if_any
from calc.basics.german import ROLE_NAMES
from calc.basics.levels import Array
from calc.basics.limits import MAX_OBJECTS
from calc.project import Project, Receiver, Turbine
from calc.validation.coordinates import coordinate_problems
from calc.validation.fields import validate
from noiseapp.fileio.delimited import read_delimited
from noiseapp.fileio.headings import KEYS, meaning
from noiseapp.fileio.layout import Block, blocks_of, has_numbers, is_number
from noiseapp.fileio.mapping import LENGTHS, Mapper, kind_evidence
from noiseapp.fileio.placement import named_system, place, within_radius
from noiseapp.fileio.point_rows import outline, receiver_row, turbine_row
from noiseapp.fileio.reading import KIND_NAMES, Kind, Options, Reading, listed
from noiseapp.fileio.table import Row, Table, cell_text, column_letter
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.values import Values
from noiseapp.fileio.vocabulary import role_of

_OTHER_KIND: dict[Kind, Kind] = {"turbines": "receivers", "receivers": "turbines"}
_DATIVE = {"turbines": "Windenergieanlagen", "receivers": "Immissionsorten"}
_TELLING = {
    "turbines": ("hub_height", "day_mode", "night_mode", "mode"),
    "receivers": ("area", "limit_night"),
}
_LOWEST_USUAL_HUB = 20.0
_TOTAL = r"(gesamt)?summe|gesamt|total|sum|mittel(wert)?|durchschnitt|min(imum)?|max(imum)?"
_FOOTER = rf"({_TOTAL}|gesamt\w*|anzahl|stand|datum|erstellt|seite|qulle)\b"


@dataclass
class _Entry:
    place: str
    fields: dict[str, Any]
    shape: Array
    hint: str


def read_pasted(
    text: str,
    kind: Kind,
    *,
    crs: str | None,
    order: Sequence[str] = (),
    near: Sequence[tuple[float, float]] = (),
) -> Reading:
    """Rows from the clipboard. Without a row of headings, the columns are the keys in `order`."""
    table = read_delimited(text)
    options = Options(crs=crs, local=crs is None, near=near)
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
    for block in _suitable_blocks(tables, options, reading, together):
        entries = list(_entries(block, options, reading))
        shapes = place(
            [e.shape for e in entries], [e.hint for e in entries], block.table.crs, options, reading
        )
        options = replace(options, crs=reading.crs)
        inside = within_radius(np.array([shape[0] for shape in shapes]), options, reading)
        for entry, shape, wanted in zip(entries, shapes, inside, strict=True):
            (x, y), *polygon = shape.tolist()
            if wanted:
                reading.rows.append(
                    entry.fields | {"x": x, "y": y} | ({"polygon": polygon} if polygon else {})
                )
                reading.places.append(entry.place)
    if not (reading.rows or reading.problems or options.radius):
        raise InputError(f"Die Datei enthält keine Zeilen mit Koordinaten für {KIND_NAMES[reading.kind]}.")
    _check_rows(reading)
    _note_gaps(reading)


def _suitable_blocks(tables: list[Table], options: Options, reading: Reading, together: bool) -> list[Block]:
    kind, other = reading.kind, _OTHER_KIND[reading.kind]
    blocks = [block for table in tables for block in blocks_of(table)]
    if not blocks:
        raise InputError("Die Datei ist leer.")
    blocks = [block for block in blocks if any(map(has_numbers, block.rows))] or blocks[:1]
    with_axes = [b for b in blocks if any((m := meaning(h, kind)) and m.key == "x" for h in b.headings)]
    blocks = with_axes or blocks
    evidence = [(kind_evidence(block, kind), kind_evidence(block, other)) for block in blocks]
    pairs = list(zip(blocks, evidence, strict=True))
    suitable = [block for block, (own, foreign) in pairs if own >= min(foreign, 2)]
    if not suitable and not options.columns and evidence[0][1] >= 2:
        raise InputError(f"Die Tabelle enthält {KIND_NAMES[other]}, keine {KIND_NAMES[kind]}.")
    suitable = suitable or blocks
    named = {block.table.name for block, (own, foreign) in pairs if own > foreign}
    suitable = [block for block in suitable if block.table.name in named] or suitable
    names = list(dict.fromkeys(block.table.name for block in suitable))
    if len(names) > 1 and not together:
        raise InputError(
            f"Mehrere Blätter kommen in Frage: {listed(map(quoted, names))}. Bitte wählen Sie eines "
            "(--sheet)."
        )
    reading.sheet = names[0] if len(names) == 1 else None
    for table in tables:
        if table.name not in names and table.rows:
            reading.skipped.append(f"{quoted(table.name)}: sieht nicht nach {_DATIVE[kind]} aus (--sheet)")
    for block in blocks:
        if block.table.name in names and not any(block is each for each in suitable):
            reading.skipped.append(f"Tabelle ab Zeile {block.rows[0].number}: enthält {KIND_NAMES[other]}")
    return suitable


def _entries(block: Block, options: Options, reading: Reading) -> Iterator[_Entry]:
    columns = Mapper(block, reading).columns(options)
    word = "Objekt" if block.table.has_geometry else "Zeile"
    reasons = _reasons_to_skip(block, columns, reading.kind)
    values = Values(block, columns, [row for row in block.rows if row.number not in reasons])
    hint = _hint(block, columns, reasons)
    role = options.role or role_of(block.table.name) or "planned"
    for row in block.titles:
        if has_numbers(row) and any(is_number(cell) and len(cell_text(cell)) > 6 for cell in row.cells[1:]):
            reading.note(f"Achtung: Zeile {row.number} enthält Zahlen, steht aber über den Überschriften.")
        reasons[row.number] = "steht über den Überschriften"
    count = len(reading.rows)
    for row in (*block.titles, *block.rows):
        if row.number in reasons:
            reading.skipped.append(f"{word} {row.number} ({quoted(row.text, 40)}): {reasons[row.number]}")
            if reading.kind == "turbines" and (section := role_of(row.text)):
                role = section
                reading.note(f"Die Anlagen nach Zeile {row.number} haben die Rolle „{ROLE_NAMES[role]}“.")
            continue
        count += 1
        id = values.text(row, "id") or f"{'WEA' if reading.kind == 'turbines' else 'IO'} {count}"
        where = f"{word} {row.number} ({quoted(id, 30)})"
        if values.text(row, "id") is None:
            reading.note("Objekte ohne Kennung wurden durchnummeriert.")
        try:
            _check_width(block, row)
            shape = np.vstack([values.point(row), outline(values, row)])
            if reading.kind == "turbines":
                fields = turbine_row(values, row, id, role, reading)
            else:
                fields = receiver_row(values, row, id, options, reading)
        except InputError as error:
            reading.refuse(where, str(error))
        else:
            yield _Entry(where, fields, shape, values.text(row, "crs") or hint)


def _hint(block: Block, columns: dict[str, int], skipped: dict[int, str]) -> str:
    """What the text nearest to the coordinates says about their system."""
    axes = [columns["x"], columns["y"]]
    own = " ".join([*map(block.heading, axes), *(block.groups[c] for c in axes if c < len(block.groups))])
    around = [*block.titles, *(row for row in block.rows if row.number in skipped and not has_numbers(row))]
    texts = [own, block.table.name, *(row.text[:300] for row in around[:30])]
    return own if named_system(own) else " | ".join(texts)


def _reasons_to_skip(block: Block, columns: dict[str, int], kind: Kind) -> dict[int, str]:
    """Why a row is no object, by its number. A row that only lacks something is a fault instead."""
    other = _OTHER_KIND[kind]
    foreign = [
        c for c, h in enumerate(block.headings) if (m := meaning(h, other)) and m.key in _TELLING[other]
    ]
    own = [columns[key] for key in _TELLING[kind] if key in columns]
    label = columns.get("id", 0)
    forms = {_form(row[label]) for row in block.rows if has_numbers(row)}
    reasons = {}
    for row in block.rows:
        placed = is_number(row[columns["x"]]) and is_number(row[columns["y"]])
        has_values = any(is_number(row[columns[key]]) for key in LENGTHS if key in columns)
        like_the_others = len(row.filled) > 1 and row[label] != "" and _form(row[label]) in forms
        first = "" if block.table.has_geometry else simplified(cell_text(row.filled[0])[:40])
        lacks_something = has_values or like_the_others or (has_numbers(row) and len(row.filled) > 2)
        is_object = block.table.has_geometry or placed or (lacks_something and not re.match(_FOOTER, first))
        if re.fullmatch(_TOTAL, first):
            reasons[row.number] = "eine Zusammenfassung"
        elif not is_object:
            reasons[row.number] = "keine Koordinaten"
        elif own and any(row[c] != "" for c in foreign) and all(row[c] == "" for c in own):
            reasons[row.number] = f"gehört zur Art „{KIND_NAMES[other]}“"
    return reasons


def _form(label: str | float) -> str:
    return re.sub(r"\d+", "0", cell_text(label))


def _check_width(block: Block, row: Row) -> None:
    separator, expected = block.table.separator, len(block.headings)
    if not (separator and expected):
        return
    surplus = any(cell != "" for cell in row.cells[expected:])
    if separator == "," and len(row.cells) > expected:
        # A decimal comma may also have pushed just an empty cell over the edge.
        surplus = surplus or not any(re.search(r"\d\.\d", each.text) for each in block.rows[:50])
    if separator == " " and len(row.cells) != expected:
        cause = "Die Spalten lassen sich an den Leerzeichen nicht trennen."
    elif surplus and (separator == "," or len({len(each.cells) for each in block.rows[:50]}) > 1):
        cause = f"Vermutlich steht das Trennzeichen „{separator}“ auch in einem Wert, etwa als Dezimalkomma."
    else:
        return
    raise InputError(f"Die Zeile hat {len(row.cells)} Zellen, die Überschrift {expected}. {cause}")


def _check_rows(reading: Reading) -> None:
    if len(reading.rows) > MAX_OBJECTS[reading.kind]:
        raise InputError(
            f"Die Datei enthält {len(reading.rows)} {KIND_NAMES[reading.kind]}; ein Projekt fasst höchstens "
            f"{MAX_OBJECTS[reading.kind]}. Bitte grenzen Sie den Umkreis ein."
        )
    places: dict[str, str] = {}
    objects = []
    for row, where in zip(reading.rows, reading.places, strict=True):
        if places.setdefault(row["id"], where) is not where:
            reading.refuse(where, f"Die Kennung ist doppelt vergeben, zuerst in {places[row['id']]}.")
        try:
            # A receiver's area may still be chosen.
            objects.append(
                validate(Turbine, row)
                if reading.kind == "turbines"
                else validate(Receiver, {"area": "MI"} | row)
            )
        except InputError as error:
            for problem in error.problems:
                reading.refuse(where, problem.message)
    content: dict[str, Any] = {"crs": reading.crs, reading.kind: tuple(objects)}
    for problem in coordinate_problems(Project.model_construct(**content)):
        reading.refuse(places.get(problem.subject or "", "Koordinaten"), problem.message)


def _note_gaps(reading: Reading) -> None:
    gaps = {
        "turbines": {
            "type": "Unvollständig, weil der Anlagentyp fehlt",
            "hub_height": "Unvollständig, weil die Nabenhöhe fehlt",
            "ground": "Ohne Geländehöhe",
        },
        "receivers": {
            "area": "Ohne Gebiet (--area)",
            "height": "Mit 5 m über Grund angesetzt, weil die Höhe fehlt",
            "ground": "Ohne Geländehöhe",
        },
    }[reading.kind]
    found = {text: [row["id"] for row in reading.rows if row.get(key) is None] for key, text in gaps.items()}
    found["Unvollständig, bis ein Modus gewählt ist"] = [
        row["id"] for row in reading.rows if row.get("needs_mode")
    ]
    at: dict[tuple[float, float], list[str]] = {}
    for row in reading.rows:
        at.setdefault((row["x"], row["y"]), []).append(row["id"])
    if reading.kind == "turbines":
        found["Achtung, am selben Standort"] = [id for ids in at.values() if len(ids) > 1 for id in ids]
        low = (
            row["id"] for row in reading.rows if (row["hub_height"] or _LOWEST_USUAL_HUB) < _LOWEST_USUAL_HUB
        )
        found["Achtung, ungewöhnlich niedrige Nabe"] = list(low)
    for text, ids in found.items():
        if ids:
            reading.note(f"{text}: {'alle' if len(ids) == len(reading.rows) > 1 else listed(ids)}.")
