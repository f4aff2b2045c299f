"""The words that tables use for areas, roles, floors and a turbine that stands still.

A text has a meaning only if all its words are understood: "kein Mischgebiet" is no Mischgebiet.
"""

import re
from functools import lru_cache

from calc.assessment import TA_LAERM_LIMITS
from calc.project import Area, Role
from noiseapp.fileio.text import simplified

_AREA_WORDS: dict[Area, str] = {
    "GI": r"industrie(gebiet)?|gi ?e?",
    "GE": r"gewerbe(gebiet)?|ge ?e?",
    "MU": r"urban\w*|mu",
    "MK": r"kern(gebiet)?|mk",
    "MD": r"dorflich\w* wohngebiet|dorf(gebiet)?|mdw?",
    "MI": r"misch(gebiet)?|mi",
    "AB": r"au(ss|s| )enber\w*|ab",
    "WA": r"allg\w* wohn\w*|wa",
    "WS": r"kleinsiedl\w*|ws",
    "WR": r"rein\w* wohn\w*|wr",
    "KUR": r"kur(gebiet)?|krankenh\w*|pflege(anstalt\w*|heim\w*)|klinik\w*",
}
_AREA_PATTERN = re.compile("|".join(rf"\b(?P<{code}>{words})e?\b" for code, words in _AREA_WORDS.items()))
_BESIDE_AN_AREA = re.compile(
    r"\b(gebiet|eingeschr\w*|faktisch\w*|und|u|oder|bzw|wie|im|wohnen|wohnhaus|nach|gem|gemass|lt|laut"
    r"|bau ?gb|bau ?nvo|b ?plan|bebauungsplan|fnp|nr|\d+ ?[a-z]?)\b"
)
_ROLE_WORDS: dict[Role, str] = {
    "ignored": r"ignored|ignoriert|nicht ber[u ]cksichtig\w*|unberucksichtigt"
    r"|(endgultig )?stillgelegt|abgelehnt|zuruckgezogen|erloschen",
    "dismantled": r"dismantled|(geplanter )?r[u ]ckbau\w*( geplant)?|abbau|abzubaund\w*|(zu)?ruckzubaund\w*"
    r"|(wird )?(zu)?ruckgebaut",
    "existing": r"existing|operational|operating|bestand\w*|bestehend\w*|existierend\w*|vorbelastung\w*|vb"
    r"|vorhanden\w*|genehmigt\w*|in betrieb|errichtet\w*|im bau|vor inbetriebnahme"
    r"|fremd(anlagen?|planung\w*)?",
    "planned": r"planned|proposed|new|geplant\w*|(in )?planung|zusatzbelastung|zb|neu[ner]?"
    r"|neu(bau|planung|anlagen?)|beantragt\w*|vorhaben",
}
_ROLE_PATTERN = re.compile("|".join(rf"\b(?P<{role}>{words})\b" for role, words in _ROLE_WORDS.items()))
_BESIDE_A_ROLE = re.compile(
    r"\b(wea|wka|wtgs?|(wind(energie|kraft))?anlagen?|turbines?|der|die|und|als|zur|tab|tabelle|table|liste"
    r"|koordinaten|standorte?|(kenn)?daten|ubersicht|lage|berucksichtigten|\d+|[a-z]|i+)\b"
)
_SITE_NAME = re.compile(r"\b(wp|windpark|windfeld|gemeinde|gemarkung)\b.*")
_ASIDE = re.compile(r"\W*(seite \d|page \d|fortsetzung\W*$|quelle:|stand:)|[*¹²³]", re.IGNORECASE)
_OFF = (
    r"(nachts? |wea |anlage )?(aus|off|stopp?|stillstand|(nacht)?abschaltung|abgeschaltet|ausgeschaltet"
    r"|ausser betrieb|kein (nacht)?betrieb|shut ?down)"
)
_FLOOR = re.compile(r"\b(?:(eg|erdgeschoss)|(\d{1,2}) (?:og|obergeschoss)|og (\d{1,2})|(og|obergeschoss))$")
_ATTIC = re.compile(r"\b(dg|dachgeschoss)$")


@lru_cache(maxsize=1024)
def areas_in(text: str) -> tuple[Area, ...]:
    """The areas that `text` names, by code or in words and in its order. None if it says more than that."""
    # Simplifying would make "GEe" and "Geo" alike.
    words = simplified(re.sub(r"\b(G[EI])e\b", r"\1", text[:200]))
    if _BESIDE_AN_AREA.sub("", _AREA_PATTERN.sub("", words)).strip():
        return ()
    named = (match.lastgroup for match in _AREA_PATTERN.finditer(words))
    return tuple(dict.fromkeys(code for name in named for code in _AREA_WORDS if code == name))


def area_of(text: str) -> Area | None:
    """ "MD/MI" and "Außenbereich (MI)" name two areas, but one pair of limits."""
    named = areas_in(text)
    return named[0] if len({TA_LAERM_LIMITS[code] for code in named}) == 1 else None


@lru_cache(maxsize=1024)
def roles_in(text: str) -> frozenset[Role]:
    """Every role that one of the words suggests, whatever the others say."""
    named = {match.lastgroup for match in _ROLE_PATTERN.finditer(simplified(text[:300]))}
    return frozenset(role for role in _ROLE_WORDS if role in named)


@lru_cache(maxsize=1024)
def role_of(text: str) -> Role | None:
    """The role that the whole text states, as "Tabelle 2: Vorbelastung" or "Bestand WP Nord" does."""
    own = _SITE_NAME.sub("", simplified(text[:300]))
    is_understood = not _BESIDE_A_ROLE.sub("", _ROLE_PATTERN.sub("", own)).strip()
    roles = roles_in(text)
    return next(iter(roles)) if is_understood and len(roles) == 1 and roles_in(own) else None


def names_a_site(text: str) -> bool:
    return bool(_SITE_NAME.fullmatch(simplified(text[:300]))) and not roles_in(text)


def is_an_aside(text: str) -> bool:
    """A page number or a footnote, which parts no rows from those above."""
    return bool(_ASIDE.match(text)) and not roles_in(text)


def floor_of(text: str) -> int | None:
    """The floor that ends a text such as "IO 3, 2. OG". 0 is the ground floor."""
    # In "IO 3 OG" the figure is the receiver's.
    match = _FLOOR.search(
        simplified(re.sub(r"\d+\s+(?=OG$)", "", text[:100]) if text[:1].isalpha() else text[:100])
    )
    return None if match is None else 0 if match[1] else int(match[2] or match[3] or 1)


def is_an_attic(text: str) -> bool:
    return bool(_ATTIC.search(simplified(text[:100])))


def means_off(text: str) -> bool:
    return bool(re.fullmatch(_OFF, simplified(text)))


def says_nothing(text: str) -> bool:
    """A dash or a question mark in place of a value."""
    return not re.search(r"\w", text) or simplified(text) in ("offen", "unbekannt", "tbd", "keine angabe")
