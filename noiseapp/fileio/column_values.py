"""Whether a column's values are what a key holds."""

from collections.abc import Callable

from calc.assessment import TA_LAERM_LIMITS
from calc.project.plausibility import USUAL
from noiseapp.fileio.assignment import Assignment
from noiseapp.fileio.headings import BAND_KEYS, LEVEL_KEYS, SURCHARGE_KEYS
from noiseapp.fileio.table import Cell, cell_text
from noiseapp.fileio.values import possible_range, rough_number, rough_numbers
from noiseapp.fileio.vocabulary import areas_in, means_off, role_of

_LIMITS = {"limit_day": (0,), "limit_night": (1,), "limits": (0, 1)}


def mostly(table: Assignment, column: int, test: Callable[[Cell], object]) -> bool:
    """At least half of the cells: one slip does not speak against a column."""
    cells = table.values[column]
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def is_usual(table: Assignment, column: int, key: str) -> bool:
    usual = USUAL[table.kind][key]
    return _numbers_within(table, column, key, usual.low, usual.high)


def suits(table: Assignment, column: int, key: str, *, strictly: bool = False) -> bool:
    """`strictly` is for a heading that says little: then the values must positively be of this kind."""
    if key in ("role", "area"):
        known = role_of if key == "role" else areas_in
        return not strictly or any(map(known, set(table.texts(column))))
    if key == "type":
        return not all(map(role_of, set(table.texts(column))))
    if key.endswith("mode"):
        return not (strictly and _holds_levels(table, column))
    if key in LEVEL_KEYS:
        return _holds_levels(table, column) or (
            not strictly and not _numbers_within(table, column, key, 0, 1e9)
        )
    if key in ("k_t", "k_i") and {text.lower() for text in table.texts(column)} <= {"ja", "nein", "0"}:
        return True
    if key in _LIMITS:
        return mostly(table, column, lambda cell: _is_limit(cell, key, strictly))
    if key in (
        *BAND_KEYS,
        *SURCHARGE_KEYS,
        "ground",
        "elevation",
        "storeys",
        "rotor_diameter",
        "rated_power",
    ):
        return _numbers_within(table, column, key, *possible_range(key))
    if key in ("height", "hub_height"):
        return is_usual(table, column, key) if strictly else _numbers_within(table, column, key, 0, 400)
    return True


def _numbers_within(table: Assignment, column: int, key: str, low: float, high: float) -> bool:
    def lies_within(cell: Cell) -> bool:
        value = rough_number(cell, key)
        return value is not None and low <= value <= high

    return mostly(table, column, lies_within)


def _holds_levels(table: Assignment, column: int) -> bool:
    usual = USUAL["modes"]["lwa"]

    def is_level(cell: Cell) -> bool:
        values = rough_numbers(cell, "lwa")
        return bool(values) and all(map(usual.holds, values))

    cells = table.values[column]
    return any(map(is_level, cells)) and mostly(
        table, column, lambda c: is_level(c) or means_off(cell_text(c))
    )


def _is_limit(cell: Cell, key: str, strictly: bool) -> bool:
    """A column headed only "Nacht" may hold rating levels, unless its values are the TA Lärm's own."""
    values = rough_numbers(cell, key)
    listed = {limits[period] for limits in TA_LAERM_LIMITS.values() for period in _LIMITS[key]}
    low, high = USUAL["receivers"]["limit_night"].low, USUAL["receivers"]["limit_day"].high
    return bool(values) and all(value in listed if strictly else low <= value <= high for value in values)
