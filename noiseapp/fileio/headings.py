"""What a column's heading says that it holds. The patterns are written for `text.simplified`."""

import re
from functools import lru_cache
from typing import NamedTuple

from calc.validation.fields import FIELD_NAMES
from noiseapp.fileio.reading import Kind
from noiseapp.fileio.text import simplified

_PLACE = ("id", "name", "x", "y", "crs", "ground")
KEYS: dict[Kind, tuple[str, ...]] = {
    "turbines": (
        *_PLACE,
        *("hub_height", "elevation", "type", "role", "day_mode", "night_mode", "mode", "register_id", "note"),
    ),
    "receivers": (
        *_PLACE,
        *("height", "elevation", "area", "limit_day", "limit_night", "limits"),
        *("area_reason", "limit_reason", "polygon"),
    ),
    "buildings": ("id", "name", "ground", "height", "elevation", "function", "reflection_loss"),
}
UNCLEAR_HEIGHT = "?"
"""A height that does not say above what."""
_KEY_NAMES = {
    **FIELD_NAMES,
    "area": "Gebiet",
    "mode": "Modus am Tag und in der Nacht",
    "limits": "Richtwerte Tag / Nacht",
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


DEGREES = 2
"""The rank of longitude and latitude."""
HUB_OR_TIP = 1
"""The rank of an unclear height that is certainly not the ground's."""
GENERIC_SEA_LEVEL = 1
"""The rank of a height above sea level that does not say of what."""

_HEIGHT = r"h[o ]?he|height|hoh?$|\bh\b"
_SEA = (
    r"\b(m? ?u?(ber)?nh?n|[dr]hhn|hn|a?[ms]sl|asl|abs|absolut\w*|meer\w*|normal\w*|seehohe|sea)\b|hohe ?nh?n"
)
_ABOVE_GROUND = (
    r"\b(u|uber|ber|ab|above) (dem )?(gr|grund|gel\w*|gok|boden|ground|terrain)\b|\b(agl|rel|relativ\w*)\b"
)
_GROUND = (
    r"gel[a ]?nde|\bg?ok ?g?\b|\bground|terrain|boden|\bfu(ss)? ?p|\bfuss|\bdgm"
    r"|standorth|grundh|basish"
)
_NOT_OURS = (
    r"abstand|entfernung|distance|gesamth|spitze|tip h|total h|bauh|rotor|durchm|fundament|genauig|qulle"
)
_LEVEL = r"\blwa?\b|pegel|\bdb\b|\bkw\b|\bleistung\b|nennl"
_MODE = r"modus|\bmod[eiu]\b|betriebsw|betriebsart|betriebsmo|\bbm\b|(tag|nacht)(es)?(betr|mod)|\bbetrieb\b"
_DAY = r"(?<!sonn)tag|\bday\b|\b0?6 (00 )?(bis )?22\b| t$"
_NIGHT = r"nacht|nach?$|\bnigh|\b22 (00 )?(bis )?0?6\b| n$"
_LIMIT = r"richtw|\birw|grenzw|\blimit|immissionsr|orientierungsw|\brw (tag|nacht)"
_OBJECT = (
    r"(wea|wka|wtg|windenergieanlagen?|windkraftanlagen?|anlagen?|turbine|io|ip|immi\w*(ort|punkt)e?s?"
    r"|aufpunkt|receiver|gebaudes?|punkt|objekt|standort)"
)
_QUALIFIER = (
    r"(in|m|u|uber|nh?n|mu|munh?n|grund|gr|gok|db|a|grad|kw|tags?|tagsuber|nachts?|uhr|bis|\d+|km|cm|mm|ft)"
)
_SYSTEM = r"\b(3[23] [nu]|utm|etrs|gk|wgs|dhdn|epsg|zone|gauss|kruger|koord\w*|coord\w*|wert|in|m|grad|\d+)\b"

_AXES = (
    (r"\b(ostwert|rechtsw\w*|easting)\b", Meaning("x")),
    (r"\b(nordwert|hochwert|northing)\b", Meaning("y")),
    (r"\b(lon|lng|long|longitude|l[a ]nge|l[a ]ngengr\w*)\b", Meaning("x", DEGREES)),
    (r"\b(lat|latitude|breite|breitengr\w*)\b", Meaning("y", DEGREES)),
    (r"\b(utm|gk)?(ost|rechts|east)(koord\w*)?\b", Meaning("x")),
    (r"\b(utm|gk)?(nord|hoch|north)(koord\w*)?\b", Meaning("y")),
    (r"\b(utm)?x(koord\w*|coord\w*|wert)?\b", Meaning("x")),
    (r"\b(utm)?y(koord\w*|coord\w*|wert)?\b", Meaning("y")),
)
_AXIS_LETTERS = {"rw": "x", "e": "x", "o": "x", "r": "x", "hw": "y", "n": "y", "h": "y"}
_COMMON = (
    (
        r"bemerk|anmerk|kommentar|hinweis|notiz|^(note|comment|remark)s?$|^beschreib|^descript",
        Meaning("note"),
    ),
    (
        r"^(utm |gk )?zone$|^(epsg( code)?|crs|srs|kbs|koordinatensys\w*|bezugssystem|lagebezug)$",
        Meaning("crs"),
    ),
    (
        r"^(ma ?st ?r( (nr|nummer|id))?( der einheit)?|register( id?)?|einheit mastr nummer)$",
        Meaning("register_id"),
    ),
)
_LABELS = (
    (rf"^({_OBJECT} ?)?(id|kennung|kurzel|kurzbez\w*)$|^(gml id|oid|uuid)$", Meaning("id")),
    (
        rf"^({_OBJECT} ?)?(bez|bezeichn\w*|label)( de[rs] {_OBJECT}| {_OBJECT})?$|^{_OBJECT}$",
        Meaning("id", 1),
    ),
    (rf"^({_OBJECT} ?)?name( de[rs] {_OBJECT}| {_OBJECT})?$", Meaning("id", 2)),
    (rf"^({_OBJECT} ?)?(nr|nummer|no|number)( de[rs] {_OBJECT}| {_OBJECT})?$", Meaning("id", 3)),
    (r"^(lfd|laufende) ?(nr|nummer)$|^(pos|fid|objectid|index)$", Meaning("id", 4)),
)
_BY_KIND: dict[Kind, tuple[tuple[str, Meaning], ...]] = {
    "turbines": (
        (r"(?<!betriebs)typ(e|en ?bez\w*)?\b|anlagenty|\bmodell?\b", Meaning("type")),
        (r"^(rolle|role|(art der )?belastung\w*|vor zusatzbelastung)$", Meaning("role")),
        (r"^(\w* ?status|stand|kategorie|art)$", Meaning("role", 1)),
    ),
    "receivers": (
        (r"^area reas|begrundung.*gebiet", Meaning("area_reason")),
        (r"^limit reas|begrundung.*richtwert", Meaning("limit_reason")),
        (r"^(umriss|polygon)( wkt)?$", Meaning("polygon")),
        (r"gebiet|^area( type)?$|einstufung|schutz(an|be|w)|baunvo", Meaning("area")),
        (r"nutz|widmung|kategorie", Meaning("area", 1)),
        (r"adresse|address|anschrift|^beschreib|^lage", Meaning("name")),
        (r"^strasse|^ort$|^ortslage|^ortsteil", Meaning("name", 1)),
    ),
    "buildings": (
        (
            r"funktion|^function|^gfk|^gebaudefu|^funk|^nutzung|^residenti|^wohn|^building$",
            Meaning("function"),
        ),
        (r"^reflection|^reflexion", Meaning("reflection_loss")),
    ),
}


@lru_cache(maxsize=4096)
def meaning(heading: str, kind: Kind) -> Meaning | None:
    words = simplified(heading[:200])
    found = (
        _first(words, _COMMON if kind == "turbines" else _COMMON[1:])
        or (_by_period(words, kind) if kind != "buildings" else None)
        or (_axis(words) if kind != "buildings" else None)
        or _height(words, kind)
        or _first(words, _LABELS)
        or _first(words, _BY_KIND[kind])
    )
    return found if found and found.key in (*KEYS[kind], UNCLEAR_HEIGHT) else None


def only_qualifies(heading: str) -> bool:
    """Whether it is a unit, or a word such as "Nacht" that needs the heading above it."""
    return bool(re.fullmatch(f"({_QUALIFIER}( |$))*", simplified(heading[:200])))


def foreign_unit(heading: str) -> str | None:
    match = re.search(r"\b(km|dm|cm|mm|ft|feet)\b", simplified(heading))
    return match[0] if match else None


def _first(words: str, patterns: tuple[tuple[str, Meaning], ...]) -> Meaning | None:
    return next((found for pattern, found in patterns if re.search(pattern, words)), None)


def _axis(words: str) -> Meaning | None:
    if re.search(rf"{_NOT_OURS}|{_SEA}|h[o ]he", words):
        return None
    letter = re.sub(_SYSTEM, "", words).strip()
    return Meaning(_AXIS_LETTERS[letter], 1) if letter in _AXIS_LETTERS else _first(words, _AXES)


def _by_period(words: str, kind: Kind) -> Meaning | None:
    day, night = bool(re.search(_DAY, words)), bool(re.search(_NIGHT, words))
    bare = day != night and only_qualifies(words)
    if kind == "receivers":
        if day != night and (bare or re.search(_LIMIT, words)):
            return Meaning("limit_day" if day else "limit_night", int(bare))
        if re.search(_LIMIT, words) and not re.search("begrund|reas|spitze|reduz", words):
            return Meaning("limits")
    elif (bare or re.search(_MODE, words)) and not re.search(rf"{_LEVEL}|sonntag|\bin betrieb", words):
        return Meaning("mode" if day == night else "day_mode" if day else "night_mode", int(bare))
    return None


def _height(words: str, kind: Kind) -> Meaning | None:
    if re.search(_NOT_OURS, words):
        return None
    above_ground = bool(re.search(_ABOVE_GROUND, words))
    above_sea = bool(re.search(_SEA, words))
    own = "hub_height" if kind == "turbines" else "height"
    of_object = {
        "turbines": r"nabe|\bnh\b|\bhub|\bhh\b",
        "receivers": r"(immi\w*|aufpunkt|\bi[op]|fenster|empfanger|receiver|mess|rechen).*(h[o ]he|height)"
        r"|h[o ]he (de[sr] )?(immi|aufpunkt|i[op]\b)|^immissionsh|^aufpunkth",
        "buildings": r"(geb\w*|building|bldg|measured|dach|roof|objekt) ?(h[o ]?|hei)|^(h[o ]he|height) geb",
    }[kind]
    if re.search(of_object, words):
        return Meaning("elevation" if above_sea else own)
    if kind == "turbines" and (words.startswith("anlagenh") or (above_ground and re.search(_HEIGHT, words))):
        return Meaning(UNCLEAR_HEIGHT, HUB_OR_TIP)
    if above_ground:
        return Meaning(own) if re.search(_HEIGHT, words) else None
    if re.search(_GROUND, words):
        return Meaning("ground")
    if above_sea or re.search(r"^(elev\w*|ele|alt|altitude|h[o ]henlage)\b", words):
        return Meaning("ground", GENERIC_SEA_LEVEL)
    if re.fullmatch(rf"(h[o ]?he )?z( wert)?( {_SYSTEM})*", words):
        return Meaning("ground", GENERIC_SEA_LEVEL + 1)
    if re.fullmatch(r"height( m)?", words) and kind != "turbines":
        return Meaning(own)
    if re.fullmatch(r"(h[o ]?he|height|g?h)( in)?( [mck]?m| ft)?", words):
        return Meaning(UNCLEAR_HEIGHT)
    return None
