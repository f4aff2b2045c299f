"""Which column holds which value: by the user's word, or by a recognised heading and values that suit it.

Whatever else could hold a value that changes a level is a question. There is no fallback column.
"""

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.errors import InputError
from noiseapp.fileio.assignment import Assignment, Candidate
from noiseapp.fileio.column_values import mostly, suits
from noiseapp.fileio.headings import (
    BAND_KEYS,
    KEYS,
    LEVEL_KEYS,
    SURCHARGE_KEYS,
    foreign_unit,
    key_name,
    recognised,
)
from noiseapp.fileio.height_columns import settle_heights
from noiseapp.fileio.leftovers import look_at_leftovers
from noiseapp.fileio.reading import listed
from noiseapp.fileio.table import cell_text
from noiseapp.fileio.text import quoted
from noiseapp.fileio.vocabulary import area_of, role_of

_LENGTHS = ("ground", "hub_height", "height", "elevation")
_CHOSEN_ELSEWHERE = ("id", "name", "x", "y", "crs", "polygon")
# Passing over one of these changes no level, or shows as an incomplete object.
_HARMLESS = (
    *("note", "register_id", "area_reason", "limit_reason", "function", "reflection_loss"),
    *("rated_power", "rotor_diameter", "type", "floor", "storeys"),
)


def choose_values(table: Assignment) -> None:
    """Give the columns beside place and labels their keys."""
    keys = [key for key in KEYS[table.kind] if key not in _CHOSEN_ELSEWHERE]
    for key in keys:
        if key not in SURCHARGE_KEYS or table.is_settled(*LEVEL_KEYS, *BAND_KEYS):
            _choose(table, key)
    settle_heights(table)
    _ask_about_the_rest(table, keys)
    look_at_leftovers(table)
    for key in _LENGTHS:
        if key in table.chosen and (unit := foreign_unit(table.block.heading(table.chosen[key]))):
            raise InputError(
                f"Die Spalte {table.label(table.chosen[key])} ist in {unit} angegeben. Nötig sind Meter."
            )
    if table.kind == "turbines":
        _tie_levels_to_periods(table)
    if not table.block.headings and not table.given and table.free_columns:
        text = "Die Tabelle hat keine Überschriften. Was enthalten ihre übrigen Spalten?"
        table.reading.ask(text, "--column SCHLÜSSEL=SPALTE", map(table.letter, table.free_columns))


def choose_outline(table: Assignment) -> None:
    """Building land is placed with its points, before the other columns are looked at."""
    _choose(table, "polygon")


def _choose(table: Assignment, key: str) -> None:
    sure = [each for each in table.candidates(key) if each.is_sure and not (key == "ground" and each.rank)]
    filled = [each for each in sure if table.values[each.column]]
    suited = [each for each in filled if suits(table, each.column, key, strictly=each.rank > 0)]
    if not suited:
        if sure and not filled and sure[0].rank == 0:
            table.chosen[key] = sure[0].column
        return
    best, *others = suited
    # Areas and roles must agree wherever they stand. For other keys, a weaker heading gives way.
    rivals = [
        each.column
        for each in others
        if (each.rank == best.rank or key in ("area", "role"))
        and _differ(table, key, best.column, each.column)
    ]
    if rivals and key not in _HARMLESS:
        table.ask_which(key, [best.column, *rivals])
        return
    table.chosen[key] = best.column
    for each in others:
        table.explain(each.column, f"steht schon in Spalte {table.letter(best.column)}")


def _differ(table: Assignment, key: str, first: int, second: int) -> bool:
    """Whether the second column says anything that the first does not."""

    def sense(text: str) -> object:
        area = area_of(text) if key == "area" else None
        return TA_LAERM_LIMITS[area] if area else (key == "role" and role_of(text)) or text

    pairs = {(cell_text(row[first]), cell_text(row[second])) for row in table.rows}
    if key == "area":
        # "Nutzung" may say "Wohnhaus" in one row and "MD" in the next.
        pairs = {pair for pair in pairs if area_of(pair[1]) or "area" in table.terms(second)}
    return any(other and sense(own) != sense(other) for own, other in pairs)


def _ask_about_the_rest(table: Assignment, keys: list[str]) -> None:
    suspects: dict[int, list[str]] = {}
    for key in keys:
        if key in _HARMLESS and (key != "type" or table.is_settled(key)):
            continue
        for each in [*table.candidates(key), *_told_by_values(table, key)]:
            if table.values[each.column] and _is_suspect(table, key, each):
                suspects.setdefault(each.column, []).append(key)
    asked = table.reading.asked_columns
    for column, found in suspects.items():
        key, samples = found[0], listed(map(quoted, dict.fromkeys(table.texts(column)[:3])))
        if table.letter(column) in asked:
            continue
        if key in table.chosen:
            table.ask_which(key, [table.chosen[key], column])
        else:
            names = " oder ".join(f"„{key_name(each, table.kind)}“" for each in dict.fromkeys(found))
            is_named = key in recognised(table.block.heading(column), table.kind)
            doubt = "hat ungewöhnliche Werte" if is_named else "ist nicht sicher erkannt"
            text = f"Die Spalte {table.label(column)} {doubt} ({samples}). Enthält sie {names}?"
            table.ask(text, [column], dict.fromkeys(found))


def _told_by_values(table: Assignment, key: str) -> list[Candidate]:
    """Columns of areas or roles under any heading, and columns of crosses under a role."""
    if key not in ("area", "role") or key in table.given:
        return []
    known = area_of if key == "area" else role_of
    notes = [
        table.chosen[each] for each in ("note", "name") if each in table.chosen and each not in table.given
    ]
    return [
        Candidate(0, column, False)
        for column in (*table.free_columns, *notes)
        if table.values[column]
        and (
            mostly(table, column, lambda cell: known(cell_text(cell)))
            or (key == "role" and _marks_a_role(table, column))
        )
        and not (column in notes and (key in table.chosen or column == table.chosen.get("name")))
    ]


def _marks_a_role(table: Assignment, column: int) -> bool:
    marks = {"x", "ja", "nein", "j", "n", "1", "0", "true", "false", "wahr", "falsch"}
    return (
        bool(role_of(table.block.heading(column))) and {text.lower() for text in table.texts(column)} <= marks
    )


def _is_suspect(table: Assignment, key: str, candidate: Candidate) -> bool:
    column = candidate.column
    if key in SURCHARGE_KEYS and not table.is_settled(*LEVEL_KEYS, *BAND_KEYS):
        if candidate.is_sure and {text.lower() for text in table.texts(column)} - {"0", "nein"}:
            table.explain(column, "gehört zum Modus")
            table.reading.doubt(
                f"Die Spalte {table.label(column)} wirkt nicht, weil die Liste keinen Pegel nennt. Es "
                "gelten die "
                "Zuschläge der Modi."
            )
        return False
    if key in table.chosen:
        is_rival = not candidate.is_sure and _differ(table, key, table.chosen[key], column)
        return is_rival and (_marks_a_role(table, column) or suits(table, column, key, strictly=True))
    if key == "ground" and candidate.rank:
        # "Höhe über NHN" with an unknown word is no ground. An object without one shows as such.
        return False
    if candidate.is_sure:
        # Recognised, but its values did not suit. A bare "Tag" may hold what another key has taken.
        return candidate.rank == 0 or (key.startswith("limit") and suits(table, column, key))
    is_bare_period = candidate.rank > 0 and key.endswith("mode")
    return not is_bare_period and (
        _marks_a_role(table, column) or suits(table, column, key, strictly=not key.startswith("limit"))
    )


def _tie_levels_to_periods(table: Assignment) -> None:
    """One column of levels cannot stand for two different modes."""
    chosen = table.chosen
    if "lwa" not in chosen or "lwa" in table.given or {"day", "night"} <= table.terms(chosen["lwa"]):
        return
    modes = [chosen.get(key) for key in ("day_mode", "night_mode")]
    has_one_period = (modes[0] is None) != (modes[1] is None) or {"lwa_day", "lwa_night"} & set(chosen)
    if has_one_period or (
        None not in modes and any(row[modes[0] or 0] != row[modes[1] or 0] for row in table.rows)
    ):
        column = chosen.pop("lwa")
        keys = [key for key in ("lwa_night", "lwa_day") if key not in chosen]
        if len(keys) == 1:
            chosen[keys[0]] = column
            table.reading.doubt(f"Die Spalte {table.label(column)} gilt als {key_name(keys[0], table.kind)}.")
        elif keys:
            text = f"Gilt der Pegel in Spalte {table.label(column)} am Tag, in der Nacht oder für beide?"
            table.ask(text, [column], [*keys, "lwa"])
