"""Tables that a reviewer types or pastes from a report, added to a draft's document."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from calc.basics.errors import InputError, Problem
from calc.basics.levels import round_half_up
from calc.emission.turbines import UPPER_90_PERCENT
from calc.project import Load, Period
from noiseapp.fileio.delimited import read_delimited
from noiseapp.fileio.layout import is_number
from noiseapp.fileio.numbers import parse_number
from noiseapp.fileio.points import read_pasted
from noiseapp.fileio.table import cell_text

Data = dict[str, Any]
_TYPE = "Eingabe"
_TURBINE_COLUMNS = ("id", "x", "y", "ground", "hub_height", "night_mode", "role", "day_mode")
_RECEIVER_COLUMNS = ("id", "x", "y", "ground", "height", "area")
_LEVELS = (-50, 180)
_LARGEST_SIGMA = 5


def add_pasted(
    document: Data, texts: Mapping[str, str], *, period: Period, load: Load, includes_surcharge: bool
) -> list[str]:
    """`texts` has the keys modes, turbines, receivers and levels. A problem's field is the key at fault."""
    steps = {
        "modes": ("Modi", lambda text: _add_modes(document, text, includes_surcharge)),
        "turbines": ("Anlagen", lambda text: _add_turbines(document, text)),
        "receivers": ("Immissionsorte", lambda text: _add_receivers(document, text)),
        "levels": ("Pegel", lambda text: _add_levels(document, text, period, load)),
    }
    changes = []
    for key, (name, step) in steps.items():
        if texts.get(key):
            try:
                changes.append(f"{name} eingegeben: {', '.join(step(texts[key]))}")
            except InputError as error:
                raise InputError(Problem(str(problem), field=key) for problem in error.problems) from None
    return changes


def _named_figures(text: str, counts: Sequence[int], expected: str) -> Iterator[tuple[str, list[float]]]:
    """Rows of a name and some numbers, below an optional heading."""
    for index, row in enumerate(read_delimited(text).rows):
        name, *cells = row.cells
        while cells and cells[-1] == "":
            cells.pop()
        if index == 0 and cells and cell_text(cells[0])[:1].isalpha():
            continue
        if name == "" or len(cells) not in counts or not all(map(is_number, cells)):
            raise InputError(f"Zeile {row.number}: Erwartet werden {expected}.")
        yield cell_text(name), [parse_number(cell_text(cell), _LEVELS) for cell in cells]


def _put(items: list[Data], entry: Data) -> str:
    """An entry replaces the one of the same id, so that pasting again mends a mistake."""
    at = next((index for index, item in enumerate(items) if item["id"] == entry["id"]), len(items))
    items[at : at + 1] = [entry]
    return entry["id"]


def _require_distinct(ids: Sequence[str]) -> None:
    seen: set[str] = set()
    for name in ids:
        if name in seen:
            raise InputError(f"„{name}“ steht zweimal in der Liste.")
        seen.add(name)


def _add_modes(document: Data, text: str, includes_surcharge: bool) -> list[str]:
    types = document.setdefault("turbine_types", [])
    if not any(entry["id"] == _TYPE for entry in types):
        types.append({"id": _TYPE, "modes": []})
    modes = next(entry["modes"] for entry in types if entry["id"] == _TYPE)
    printed = document["review"].setdefault("printed_modes", [])
    rows = list(
        _named_figures(
            text,
            (1, 3, 9, 11),
            "der Name, der Schallleistungspegel, wahlweise σR und σP und keine oder acht Oktaven",
        )
    )
    _require_distinct([name for name, _ in rows])
    for name, (lwa, *rest) in rows:
        mode: Data = {"id": name, "lwa": lwa, "surcharge": 0.0 if includes_surcharge else None}
        entry: Data = {"type": _TYPE, "mode": name}
        if len(rest) in (2, 10):
            # A report prints them before or after the octaves.
            sigmas, rest = (rest[:2], rest[2:]) if max(rest[:2]) <= _LARGEST_SIGMA else (rest[-2:], rest[:-2])
            if not 0 <= min(sigmas) <= max(sigmas) <= _LARGEST_SIGMA:
                raise InputError(
                    f"Modus „{name}“: σR und σP müssen zwischen 0 und {_LARGEST_SIGMA} dB liegen."
                )
            mode |= {"sigma_r": sigmas[0], "sigma_p": sigmas[1]}
            if includes_surcharge:
                spread = math.hypot(*sigmas, document["settings"].get("sigma_prognosis", 1.0))
                entry["included_surcharge"] = round_half_up(UPPER_90_PERCENT * spread, 1)
        _put(modes, mode | {"octaves": rest or None})
        printed[:] = [*(own for own in printed if (own["type"], own["mode"]) != (_TYPE, name)), entry]
    return [name for name, _ in rows]


def _rows(document: Data, text: str, kind: Any, order: Sequence[str]) -> list[Data]:
    reading = read_pasted(text, kind, crs=document["crs"], order=order)
    if reading.skipped:
        raise InputError(map(Problem, reading.skipped))
    _require_distinct([row["id"] for row in reading.rows])
    return reading.rows


def _add_turbines(document: Data, text: str) -> list[str]:
    types = {
        mode["id"]: entry["id"] for entry in document.get("turbine_types", []) for mode in entry["modes"]
    }
    added = []
    for row in _rows(document, text, "turbines", _TURBINE_COLUMNS):
        night = row.get("night_mode")
        day = row.get("day_mode") or night
        for mode in (night or day, day):
            if mode not in types:
                known = ", ".join(types) or "keine"
                cause = f"Den Modus „{mode}“ gibt es nicht" if mode else "Der Modus fehlt"
                raise InputError(f"Anlage „{row['id']}“: {cause}. Eingegebene Modi: {known}.")
        if not row.get("day_mode") and row["id"] not in (
            unread := document["review"].setdefault("day_unread", [])
        ):
            unread.append(row["id"])
        modes = {"type": types[night or day], "day_mode": day, "night_mode": night, "needs_mode": False}
        added.append(_put(document.setdefault("turbines", []), row | modes))
    return added


def _add_receivers(document: Data, text: str) -> list[str]:
    rows = _rows(document, text, "receivers", _RECEIVER_COLUMNS)
    if lacking := [row["id"] for row in rows if "area" not in row]:
        raise InputError(f"Das Gebiet (etwa WA oder MI) fehlt bei: {', '.join(lacking)}.")
    return [_put(document.setdefault("receivers", []), row) for row in rows]


def _add_levels(document: Data, text: str, period: Period, load: Load) -> list[str]:
    known = {receiver["id"] for receiver in document.get("receivers", [])}
    rows = list(_named_figures(text, (1, 2), "der Immissionsort, der Pegel und wahlweise der Richtwert"))
    _require_distinct([name for name, _ in rows])
    claims = {(c["receiver"], c["period"], c["load"]): c for c in document.get("claims", [])}
    for name, (level, *limit) in rows:
        if name not in known:
            raise InputError(f"Den Immissionsort „{name}“ gibt es nicht.")
        where = {"receiver": name, "period": period, "load": load}
        claims[name, period, load] = where | {"level": level, "limit": limit[0] if limit else None}
    document["claims"] = list(claims.values())
    return [name for name, _ in rows]
