"""Columns whose headings tell nothing, but whose values look as if they would change a level."""

import re
from datetime import date

from calc.assessment import TA_LAERM_LIMITS
from noiseapp.fileio.assignment import Assignment
from noiseapp.fileio.column_values import suits
from noiseapp.fileio.headings import BAND_KEYS, LEVEL_KEYS
from noiseapp.fileio.terms import FOREIGN
from noiseapp.fileio.text import simplified
from noiseapp.fileio.values import rough_numbers
from noiseapp.fileio.vocabulary import area_of

_OF_A_LEVEL = {"decibel", "surcharge", "uncertainty", "upper_bound", "k_t", "k_i", "sound"}
_OF_A_LIMIT = {"decibel", "sound", "day", "night"}
_HIGHEST_SURCHARGE = 6.0
_ABOUT_OPERATION = re.compile(r"stillleg|stillgel|abschalt|ruckbau|fundament|zeitraum")
_COMMISSIONED = re.compile(r"inbetriebn|baujahr|errichtet|in betrieb seit")


def look_at_leftovers(table: Assignment) -> None:
    asked = table.reading.asked_columns
    for column in table.free_columns:
        if table.kind == "turbines" and _ABOUT_OPERATION.search(simplified(table.block.heading(column))):
            table.reading.doubt(
                f"Die Spalte {table.label(column)} ist nicht gelesen und ändert an den Anlagen nichts."
            )
        if table.letter(column) in asked or FOREIGN in table.terms(column) or table.is_explained(column):
            continue
        if table.kind == "receivers":
            _of_receivers(table, column)
        elif table.kind == "turbines":
            _of_turbines(table, column)
        _height_flags(table, column)
    if "limits" in table.chosen:
        _single_limits(table, table.chosen["limits"])


def tells_of_the_past(table: Assignment) -> bool:
    """Whether some turbines were built years ago, so that they cannot all be planned."""
    dated = [c for c in table.free_columns if _COMMISSIONED.search(simplified(table.block.heading(c)))]
    years = re.findall(
        r"\b(?:19|20)\d\d\b", " ".join(text for column in dated for text in table.texts(column))
    )
    return any(int(year) < date.today().year for year in years)


def _of_receivers(table: Assignment, column: int) -> None:
    keys = [key for key in ("limit_night", "limit_day") if not {key, "limits"} & set(table.given)]
    says_level = bool(table.terms(column) & _OF_A_LIMIT)
    is_limit = suits(table, column, "limits", strictly=not says_level)
    if keys and is_limit:
        table.ask(
            f"Die Spalte {table.label(column)} ist nicht erkannt. Enthält sie Richtwerte?", [column], keys
        )
    elif says_level and table.numbers(column, "limits"):
        _doubt(table, column, "Pegel")


def _of_turbines(table: Assignment, column: int) -> None:
    values, says_level = table.numbers(column, "surcharge"), bool(table.terms(column) & _OF_A_LEVEL)
    has_levels = table.is_settled(*LEVEL_KEYS, *BAND_KEYS)
    if not has_levels and suits(table, column, "lwa", strictly=True) and says_level:
        text = f"Die Spalte {table.label(column)} ist nicht erkannt. Enthält sie Schallleistungspegel?"
        table.ask(text, [column], LEVEL_KEYS)
    elif len(values) > 1 and values == list(range(1, len(values) + 1)) and not says_level:
        table.explain(column, "laufende Nummer")
    elif values and min(values) >= 0 and max(values) <= _HIGHEST_SURCHARGE:
        keys = [key for key in ("surcharge", "k_t", "k_i") if not table.is_settled(key)]
        if has_levels and says_level and keys:
            text = (
                f"Welchen Zuschlag enthält die Spalte {table.label(column)}? Einer für die Unsicherheit "
                "ersetzt den "
                "berechneten; einer für Ton oder Impuls kommt hinzu."
            )
            table.ask(text, [column], keys)
        elif any(values) and (has_levels or says_level):
            _doubt(table, column, "Zuschläge")
    elif says_level and values:
        _doubt(table, column, "Pegel")


def _doubt(table: Assignment, column: int, what: str) -> None:
    table.reading.doubt(f"Die Spalte {table.label(column)} könnte {what} enthalten, ist aber nicht gelesen.")


def _height_flags(table: Assignment, column: int) -> None:
    """CadnaA writes behind a height whether it is relative, absolute or above a roof."""
    flags = set(table.texts(column))
    if flags <= {"r", "a", "g"} and flags != {"r"} and column - 1 in table.chosen.values():
        table.reading.doubt(
            f"Laut Spalte {table.label(column)} zählen nicht alle Höhen in Spalte {table.label(column - 1)} "
            "vom "
            "Gelände: „a“ heißt über NHN, „g“ über dem Dach. Bitte prüfen Sie diese Zeilen."
        )


def _single_limits(table: Assignment, column: int) -> None:
    """One limit that is not the area's own must say when it holds."""
    area = table.chosen.get("area")
    for row in table.rows if area is not None and "limits" not in table.given else ():
        code, values = area_of(str(row[area or 0])), rough_numbers(row[column], "limits")
        if code and len(values) == 1 and values[0] not in TA_LAERM_LIMITS[code]:
            del table.chosen["limits"]
            text = f"Gelten die Richtwerte in Spalte {table.label(column)} am Tag oder in der Nacht?"
            table.ask(text, [column], ["limit_night", "limit_day"])
            return
