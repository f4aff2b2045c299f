"""Which columns hold the ground, the height above it, and the height above sea level."""

from calc.project.plausibility import USUAL
from noiseapp.fileio.assignment import Assignment, Candidate
from noiseapp.fileio.column_values import is_usual, suits
from noiseapp.fileio.headings import NOT_THE_GROUND, UNCLEAR_HEIGHT, Z_VALUE, key_name
from noiseapp.fileio.text import simplified
from noiseapp.fileio.values import rough_number

_HIGHEST_USUAL_WINDOW = 30.0
_LONGEST_BLADE = 130.0
_LOWEST_ROOF = 1.5
# windPRO, whose Z is the ground, calls the heights so. CadnaA and IMMI give the object's own Z.
_WINDPRO_HEIGHTS = {
    "turbines": ("nabe", "nh", "hub"),
    "receivers": ("aufpunkthohe", "immission height", "imission height"),
}
_HIGHEST_USUAL_HOUSE = 20.0


def own_key(table: Assignment) -> str:
    return "hub_height" if table.kind == "turbines" else "height"


def settle_heights(table: Assignment) -> None:
    """For the columns that do not say which height they hold, once those that do are chosen."""
    _question_unusual_height(table)
    _pair_eaves_and_ridge(table)
    for each in _filled(table, "ground"):
        if each.rank and each.is_sure and suits(table, each.column, "ground"):
            _settle_sea_level(table, each)
    for each in _filled(table, UNCLEAR_HEIGHT):
        if table.numbers(each.column, "elevation"):
            _settle_unclear(table, each)


def _filled(table: Assignment, key: str) -> list[Candidate]:
    return [
        each
        for each in table.candidates(key)
        if table.values[each.column] and not table.is_explained(each.column)
    ]


def _pair_eaves_and_ridge(table: Assignment) -> None:
    roofs = {
        simplified(table.block.heading(each.column))[:5]: each.column
        for each in _filled(table, UNCLEAR_HEIGHT)
    }
    if table.kind == "buildings" and {"trauf", "first"} <= set(roofs) and not table.is_settled("eaves"):
        table.chosen["eaves"] = roofs["trauf"]


def _take(table: Assignment, key: str, column: int, *, is_doubtful: bool = False) -> None:
    table.chosen[key] = column
    text = f"Die Spalte {table.label(column)} gilt als {key_name(key, table.kind)}."
    (table.reading.doubt if is_doubtful else table.reading.note)(text)


def _ask(
    table: Assignment, column: int, keys: list[str], why: str = "sagt nicht, welche Höhe sie meint"
) -> None:
    names = [key_name(key, table.kind) for key in keys]
    names += ["Gesamthöhe (nicht lesen)"] if table.kind == "turbines" else []
    table.ask(f"Die Spalte {table.label(column)} {why}: {' oder '.join(names)}?", [column], keys)


def _open_keys(table: Assignment) -> list[str]:
    return [key for key in (own_key(table), "ground", "elevation") if not table.is_settled(key)]


def _question_unusual_height(table: Assignment) -> None:
    """A "Gebäudehöhe" of 92 m is probably above sea level. One that says "über Grund" is only doubted."""
    key = own_key(table)
    column = table.chosen.get(key)
    if column is None or key in table.given or "agl" in table.terms(column):
        return
    lowest = min(table.numbers(column, key), default=0)
    is_too_high = lowest > USUAL[table.kind][key].low and not is_usual(table, column, key)
    # In the north, a roof above sea level is no higher than a block of flats. But not all houses are such.
    is_too_high |= table.kind == "buildings" and lowest > _HIGHEST_USUAL_HOUSE
    is_project_key = simplified(table.block.heading(column)) in ("height", "hub height")
    if is_too_high and not is_project_key:
        del table.chosen[key]
        _ask(table, column, [key, "elevation"], "enthält ungewöhnlich große Höhen. Ist sie")


def _settle_sea_level(table: Assignment, candidate: Candidate) -> None:
    column, has_own = candidate.column, table.is_settled(own_key(table), "elevation")
    if table.is_settled("ground"):
        is_same = "ground" in table.chosen and table.values[column] == table.values[table.chosen["ground"]]
        if has_own or is_same:
            table.explain(column, "weitere Höhe")
        elif table.kind == "turbines":
            _ask(table, column, ["elevation"])
        else:
            _take(table, "elevation", column)
        return
    headings = " ".join(map(simplified, table.block.headings))
    is_z = candidate.rank == Z_VALUE or "z" in table.terms(column)
    if (
        table.kind != "buildings"
        and is_z
        and not any(word in headings for word in _WINDPRO_HEIGHTS[table.kind])
    ):
        _ask(table, column, ["ground", "elevation"] + ([] if has_own else [own_key(table)]))
    elif table.kind == "buildings" and not has_own and not _filled(table, UNCLEAR_HEIGHT):
        _ask(table, column, ["ground", "elevation"])
    else:
        _take(table, "ground", column, is_doubtful=True)


def _settle_unclear(table: Assignment, candidate: Candidate) -> None:
    column, own = candidate.column, own_key(table)
    has_own = table.is_settled(own, "elevation")
    is_objects = candidate.rank == NOT_THE_GROUND
    if has_own and (table.is_settled("ground") or is_objects):
        table.explain(column, "weitere Höhe")
    elif has_own and not candidate.is_sure:
        table.explain(column, "nicht als Geländehöhe erkannt")
        table.reading.doubt(
            f"Die Spalte {table.label(column)} ist nicht gelesen. Falls sie die Geländehöhe enthält, ordnen "
            "Sie sie "
            "bitte zu (--column)."
        )
    elif candidate.is_sure and (key := _evident_key(table, candidate)):
        _take(table, key, column, is_doubtful=key != own)
        if "first" in simplified(table.block.heading(column)) and "eaves" not in table.chosen:
            table.reading.doubt(
                "Ein Block in Firsthöhe schirmt mehr ab als das Haus mit seinem geneigten Dach."
            )
    else:
        _ask(table, column, [key for key in _open_keys(table) if key != "ground" or not is_objects])


def _evident_key(table: Assignment, candidate: Candidate) -> str | None:
    """The one height that these values can be."""
    column, own = candidate.column, own_key(table)
    values = table.numbers(column, "elevation")
    terms = table.terms(column)
    if "absolute" in terms:
        # IMMI's z(abs) beside its z(rel).
        is_paired = own in table.chosen and {"z", "agl"} <= table.terms(table.chosen[own])
        return "elevation" if is_paired and "z" in terms else None
    # GH is the ground to one office and the blade tip to the next.
    if len(_filled(table, UNCLEAR_HEIGHT)) > 1 or "gh" in terms:
        return None
    if table.kind == "turbines":
        # A blade tip stands a rotor radius above the hub, however many types the list has.
        above_hub = _differences(table, column, own)
        return (
            "ground"
            if above_hub and 2 * sum(0 <= d < _LONGEST_BLADE for d in above_hub) < len(above_hub)
            else None
        )
    if table.is_settled(own):
        return "ground" if table.kind == "receivers" and own in table.chosen else None
    if "elevation" in table.chosen and table.kind != "receivers":
        return None
    usual = USUAL[table.kind][own]
    above_ground = _differences(table, column, "ground")
    fits_elevation = bool(above_ground) and 2 * sum(
        _LOWEST_ROOF <= each <= usual.high for each in above_ground
    ) > len(above_ground)
    if table.kind == "buildings":
        fits_height = is_usual(table, column, own) and (
            min(values) <= _HIGHEST_USUAL_HOUSE or bool(above_ground)
        )
    else:
        # Land by the coast is as high as a window, but rarely so alike from house to house.
        alike = len(set(values)) <= len(values) // 3 or all(value % 0.5 == 0 for value in values)
        is_low = min(values) >= usual.low and max(values) <= _HIGHEST_USUAL_WINDOW
        fits_height = is_low and (alike or "ground" in table.chosen or _tells_floors_apart(table, column))
        fits_elevation = fits_elevation and not (is_low and len(set(values)) == 1 < len(values))
    return None if fits_height == fits_elevation else own if fits_height else "elevation"


def _tells_floors_apart(table: Assignment, column: int) -> bool:
    """The ground has one height at one place."""
    x, y = table.chosen.get("x", column), table.chosen.get("y", column)
    places = {(row[x], row[y]) for row in table.rows}
    return table.is_settled("floor") or len({(row[x], row[y], row[column]) for row in table.rows}) > len(
        places
    )


def _differences(table: Assignment, column: int, key: str) -> list[float]:
    """The column's values less those of `key`, row by row."""
    if key not in table.chosen:
        return []
    pairs = (
        (
            rough_number(row[column], "elevation"),
            rough_number(row[table.chosen[key]], key),
        )
        for row in table.rows
    )
    return [first - second for first, second in pairs if first is not None and second is not None]
