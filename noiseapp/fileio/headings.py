"""What a column's heading says that it holds.

A heading is recognised only if each of its terms belongs to one rule. With a further term it merely
resembles that rule, and the user is asked before its column is read or passed over.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from calc.validation.fields import FIELD_NAMES
from noiseapp.fileio.reading import Kind
from noiseapp.fileio.terms import FOREIGN, terms_of
from noiseapp.fileio.text import simplified

BANDS = (63, 125, 250, 500, 1000, 2000, 4000, 8000)
BAND_KEYS = tuple(f"octave_{band}" for band in BANDS)
LEVEL_KEYS = ("lwa", "lwa_day", "lwa_night")
SURCHARGE_KEYS = ("surcharge", "k_t", "k_i", "k_tn", "sigma_r", "sigma_p")
_PLACE = ("id", "name", "x", "y", "crs", "ground")
KEYS: dict[Kind, tuple[str, ...]] = {
    "turbines": (
        *_PLACE,
        *("hub_height", "elevation", "type", "role", "day_mode", "night_mode", "mode", "register_id", "note"),
        *(*LEVEL_KEYS, *SURCHARGE_KEYS, "rated_power", "rotor_diameter", *BAND_KEYS),
    ),
    "receivers": (
        *_PLACE,
        *("height", "elevation", "floor", "area", "limit_day", "limit_night", "limits"),
        *("area_reason", "limit_reason", "polygon"),
    ),
    "buildings": (
        "id",
        "name",
        "ground",
        "height",
        "elevation",
        "eaves",
        "storeys",
        "function",
        "reflection_loss",
    ),
}
UNCLEAR_HEIGHT = "?"
"""A height that does not say above what."""
_KEY_NAMES = {
    **FIELD_NAMES,
    **{key: f"Oktave {band} Hz" for key, band in zip(BAND_KEYS, BANDS, strict=True)},
    "area": "Gebiet",
    "mode": "Modus am Tag und in der Nacht",
    "lwa": "LWA am Tag und in der Nacht",
    "lwa_day": "LWA am Tag",
    "lwa_night": "LWA in der Nacht",
    "surcharge": "Zuschlag für die Unsicherheit",
    "sigma_r": "σR",
    "sigma_p": "σP",
    "k_tn": "Tonhaltigkeit im Nahbereich",
    "limits": "Richtwerte Tag / Nacht",
    "eaves": "Traufe, neben dem First",
    "floor": "Geschoss",
    "storeys": "Zahl der Geschosse",
    "register_id": "MaStR-Nummer",
    "note": "Bemerkung",
    "area_reason": "Begründung des Gebiets",
    "limit_reason": "Begründung des Richtwerts",
    "function": "Gebäudefunktion",
}
_ELEVATION_NAMES = {"turbines": "Nabe", "receivers": "Immissionsort", "buildings": "Dach"}


def key_name(key: str, kind: Kind) -> str:
    return f"{_ELEVATION_NAMES[kind]} über NHN" if key == "elevation" else _KEY_NAMES[key]


class Meaning(NamedTuple):
    key: str
    rank: int = 0
    """Of two columns with one key, the lower rank is read."""
    is_sure: bool = True


WEAK = 1
"""The rank of a heading that may be about something else, so that its values must bear it out."""
DEGREES = 2
"""The rank of longitude and latitude."""
SEA_LEVEL, Z_VALUE = 1, 2
"""The ranks of a height above sea level that does not say of what."""
NOT_THE_GROUND = 1
"""The rank of an unclear height that is certainly the object's."""


class _Rule(NamedTuple):
    key: str
    rank: int
    needs: list[set[str]]
    allows: set[str]


def _rules(*lines: tuple[str, int, str, str]) -> list[_Rule]:
    """Each needed term is one word; "a|b" needs either."""
    rules = []
    for key, rank, needed, allowed in lines:
        needs = [set(choice.split("|")) for choice in needed.split()]
        rules.append(_Rule(key, rank, needs, set(allowed.split()).union(*needs)))
    return rules


_SYSTEM = "system zone crs coordinate degrees object"
_OWNERS = "turbine receiver building object"
_AXES = _rules(
    ("x", 0, "east|x", f"{_SYSTEM} {_OWNERS} e y"),
    ("y", 0, "north", f"{_SYSTEM} {_OWNERS} n x y h"),
    ("y", 0, "y", f"{_SYSTEM} {_OWNERS}"),
    ("x", DEGREES, "longitude", f"{_SYSTEM} {_OWNERS} east e x"),
    ("y", DEGREES, "latitude", f"{_SYSTEM} {_OWNERS} north n y"),
    ("x", WEAK, "e", _SYSTEM),
    ("y", WEAK, "n|h", _SYSTEM),
    ("crs", 0, "zone|crs", "system"),
)
_GROUND = _rules(
    ("ground", 0, "ground", f"height h z sea old_sea absolute altitude top {_OWNERS} system coordinate"),
    ("ground", SEA_LEVEL, "sea|altitude", "height h z absolute system coordinate"),
    ("ground", Z_VALUE, "z", "height system coordinate"),
    (UNCLEAR_HEIGHT, 0, "height|h|gh", "system coordinate"),
)


def _labels(own: str) -> list[_Rule]:
    return _rules(
        ("id", 0, "id", _OWNERS),
        ("id", 1, "label", _OWNERS),
        ("id", 1, f"{own}|object", _OWNERS),
        ("id", 2, "name", f"label {_OWNERS}"),
        ("id", 3, "number", f"label {_OWNERS}"),
        ("id", 4, "running", f"number {_OWNERS}"),
    )


def _by_period(stem: str, rank: int, needed: str, allowed: str, both: str) -> list[_Rule]:
    return _rules(
        (stem.format("day"), rank, f"{needed} day|t", allowed),
        (stem.format("night"), rank, f"{needed} night|n", allowed),
        *([(both, rank, needed, f"{allowed} day night t n")] if both else []),
    )


_ABOUT_A_MODE = "mode operation sound permitted turbine label name"
_ABOUT_A_LEVEL = (
    f"{_ABOUT_A_MODE} lwa decibel level maximum including surcharge uncertainty le_max upper_bound"
)
_ABOUT_A_LIMIT = "decibel receiver law permitted sound"
_ABOUT_AN_AREA = "area use plan type kind category law receiver label"
_RULES: dict[Kind, list[_Rule]] = {
    "turbines": [
        *_AXES,
        *_GROUND,
        *_labels("turbine"),
        *_rules(
            ("hub_height", 0, "hub", "height h agl turbine"),
            ("elevation", 0, "hub sea|absolute|old_sea", "height h turbine"),
            (UNCLEAR_HEIGHT, NOT_THE_GROUND, "height|h turbine|agl", "sea absolute"),
            (UNCLEAR_HEIGHT, 0, "height|h|z absolute", "sea"),
            ("type", 0, "type", "turbine label name maker"),
            ("type", WEAK, "object_description", ""),
            ("role", 0, "role", "kind turbine"),
            ("role", 0, "status", "operation turbine object"),
            ("role", WEAK, "object_type|stand|category|kind", "turbine"),
            ("register_id", 0, "register", "number id object"),
            ("note", 0, "note|description", ""),
            ("surcharge", 0, "surcharge uncertainty|upper_bound", "decibel"),
            ("surcharge", 0, "safety_margin", "decibel"),
            ("sigma_r", 0, "sigma_r", "decibel"),
            ("sigma_p", 0, "sigma_p", "decibel"),
            ("k_t", 0, "k_t", "decibel surcharge"),
            ("k_i", 0, "k_i", "decibel surcharge"),
            ("k_tn", 0, "k_tn", "decibel k_t"),
            ("rated_power", 0, "power", "kw mw turbine"),
            ("rotor_diameter", 0, "rotor", "diameter turbine"),
        ),
        *_by_period("{}_mode", 0, "mode|operation", _ABOUT_A_MODE, "mode"),
        *_by_period("{}_mode", WEAK, "", "", ""),
        *_by_period("lwa_{}", 0, "lwa|le_max", _ABOUT_A_LEVEL, "lwa"),
        *_by_period("lwa_{}", WEAK, "level", _ABOUT_A_LEVEL, "lwa"),
        *_by_period("lwa_{}", WEAK, "", "decibel", ""),
    ],
    "receivers": [
        *_AXES,
        *_GROUND,
        *_labels("receiver"),
        *_rules(
            ("height", 0, "height|h|z receiver|agl", "system coordinate"),
            ("elevation", 0, "height|h|z receiver sea|absolute|old_sea", ""),
            (UNCLEAR_HEIGHT, 0, "height|h|z absolute", "sea system coordinate"),
            ("floor", 0, "floor", "receiver"),
            ("area", 0, "area", _ABOUT_AN_AREA),
            ("area", WEAK, "use|plan|category", _ABOUT_AN_AREA),
            ("area_reason", 0, "area reason", ""),
            ("limit_reason", 0, "limit reason", ""),
            ("polygon", 0, "outline", "wkt"),
            ("name", 0, "address|description", "receiver label place"),
            ("name", WEAK, "place", "number"),
        ),
        *_by_period("limit_{}", 0, "limit", _ABOUT_A_LIMIT, "limits"),
        # RW is short for Richtwert as well as for Rechtswert.
        *_by_period("limit_{}", WEAK, "", f"{_ABOUT_A_LIMIT} east", ""),
    ],
    "buildings": [
        *_GROUND,
        *_labels("building"),
        *_rules(
            ("height", 0, "height|h building|object|agl", ""),
            ("height", 0, "roof agl", "height h top"),
            ("elevation", 0, "roof|building|object sea|absolute|old_sea", "height h top"),
            (UNCLEAR_HEIGHT, NOT_THE_GROUND, "roof height|h|top", "building"),
            ("ground", 0, "z minutes", ""),
            ("elevation", 0, "z maximum", ""),
            ("storeys", 0, "floor|storeys", "count building agl"),
            ("function", 0, "function|use", "building kind"),
            ("reflection_loss", 0, "reflection", "loss decibel"),
        ),
    ],
}
# The project file's keys and OpenStreetMap's tags mean just this, although the words alone would not say so.
_EXACT: dict[Kind, dict[str, Meaning]] = {
    "turbines": {},
    "receivers": {"height": Meaning("height")},
    "buildings": {"height": Meaning("height"), "building": Meaning("function", WEAK)},
}
_BAND = re.compile(r"((l ?w ?a?|okt\w*|octave|f) )*(?P<band>[1248] (k|khz|000)|\d{2,4})( hz)?( db( ?a)?)?")
_QUALIFIERS = {"agl", "sea", "decibel", "degrees", "minutes", "seconds", "kw", "mw", "day", "night", "ground"}


@lru_cache(maxsize=4096)
def meanings(heading: str, kind: Kind) -> tuple[Meaning, ...]:
    """What the heading is recognised as, or else what it resembles. The values decide among several."""
    words = simplified(heading[:200])
    if exact := _EXACT[kind].get(words.removesuffix(" m")):
        return (exact,)
    if kind == "turbines" and re.match(r"h_?N\b", heading):
        return (Meaning("hub_height"),)
    if kind == "turbines" and (band := _band_key(words)):
        return (Meaning(band),)
    terms = terms_of(heading).found
    if FOREIGN in terms:
        return ()
    met = [rule for rule in _RULES[kind] if all(terms & choice for choice in rule.needs)]
    sure = [Meaning(rule.key, rule.rank) for rule in met if terms <= rule.allows]
    # One period's rule is more exact than that of both.
    if any(re.search("day|night", each.key) for each in sure):
        sure = [each for each in sure if each.key not in ("mode", "lwa", "limits")]
    resembled = sorted(met, key=lambda rule: len(terms - rule.allows))
    return tuple(sure or (Meaning(rule.key, rule.rank, False) for rule in resembled))


def recognised(heading: str, kind: Kind) -> set[str]:
    return {each.key for each in meanings(heading, kind) if each.is_sure}


def only_qualifies(heading: str) -> bool:
    """Whether it is a unit, or a word such as "Nacht" that needs the heading above it."""
    terms = terms_of(heading).found
    return terms <= _QUALIFIERS and not (terms == {"ground"} and not re.search(r"\bm\b", heading))


def foreign_unit(heading: str) -> str | None:
    match = re.search(r"\b(km|dm|cm|mm|ft|feet)\b", simplified(heading))
    return match[0] if match else None


def _band_key(words: str) -> str | None:
    match = _BAND.fullmatch(words)
    key = f"octave_{re.sub(' (khz|k|000)', '000', match['band'])}" if match else None
    return key if key in BAND_KEYS else None
