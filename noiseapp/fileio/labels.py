"""Which columns hold an object's id and its name."""

import re

from noiseapp.fileio.assignment import Assignment, Candidate
from noiseapp.fileio.headings import recognised
from noiseapp.fileio.text import simplified

_LABEL, _NAME, _NUMBER, _RUNNING = 1, 2, 3, 4
_AFTER_THE_STREET = (r"haus ?(nr|nummer)|hnr?", "ort")


def choose_labels(table: Assignment) -> None:
    found = [each for each in table.candidates("id") if table.values[each.column]]
    labels = [each for each in found if each.is_sure]
    if not table.block.headings and not table.given and table.chosen.get("x") == 1:
        labels = [Candidate(0, 0)]
    # A wrong id changes no level, so a leading "Nr. im Plan" will do where its values are distinct.
    labels = labels or [each for each in found if each.column == 0 and _are_distinct(table, each.column)]
    labels.sort(key=lambda each: (_is_description(table, each), _suitability(table, each)))
    if labels and not _is_description(table, labels[0]):
        table.chosen["id"] = labels.pop(0).column
        _complete_id(table, [each.column for each in found if each.rank == _NUMBER])
    if "name" not in table.given:
        _choose_name(table)


def _are_distinct(table: Assignment, *columns: int) -> bool:
    """But for a few slips."""
    keys = [tuple(row[column] for column in columns) for row in table.rows]
    return len(set(keys)) > 0.9 * len(keys)


def _suitability(table: Assignment, candidate: Candidate) -> tuple[int, int]:
    texts = table.texts(candidate.column)
    if candidate.rank == 0:
        return 0, 0
    if all(re.fullmatch(r"\D{1,12}\d+ ?\w?", text) for text in texts):
        return 1, candidate.rank
    is_short = len(set(texts)) == len(texts) and candidate.rank < _RUNNING and max(map(len, texts)) < 9
    return (2 if is_short else 3), candidate.rank


def _is_description(table: Assignment, candidate: Candidate) -> bool:
    """A name that repeats, such as "Wohnhaus", cannot be an id. A repeated "IO 3" is a floor or a slip."""
    texts = table.texts(candidate.column)
    is_code = all(re.fullmatch(r"\D{0,5}\d+ ?\w?", text) for text in texts)
    has_floors = any("floor" in recognised(heading, table.kind) for heading in table.block.headings)
    repeats = len(set(texts)) < len(texts) and not (is_code or has_floors)
    return table.kind != "turbines" and candidate.rank in (_LABEL, _NAME) and repeats


def _complete_id(table: Assignment, numbers: list[int]) -> None:
    """An authority counts the turbines anew for each site, so the site's number belongs to the id."""
    own = table.chosen["id"]
    if table.kind == "turbines" and not _are_distinct(table, own):
        others = [c for c in numbers if table.is_free(c) and _are_distinct(table, c, own)]
        table.parts.update({"id": others[:1]} if others else {})


def _choose_name(table: Assignment) -> None:
    ids = table.values[table.chosen["id"]] if "id" in table.chosen else None
    named = [
        column
        for column in table.free_columns
        if table.values[column] != ids and "id" in recognised(table.block.heading(column), table.kind)
    ]
    worded = [column for column in named if not table.terms(column) & {"id", "number", "running"}]
    others = [each.column for each in table.candidates("name") if each.is_sure and table.values[each.column]]
    if columns := worded + others:
        table.chosen["name"] = columns[0]
        _complete_address(table, columns[0])
    for column in filter(table.is_free, named + others):
        table.explain(column, "weitere Bezeichnung")


def _complete_address(table: Assignment, street: int) -> None:
    words = {column: simplified(table.block.heading(column)) for column in (street, *table.free_columns)}
    if words[street] == "strasse":
        found = [
            column for name in _AFTER_THE_STREET for column in words if re.fullmatch(name, words[column])
        ]
        table.parts.update({"name": found} if found else {})
