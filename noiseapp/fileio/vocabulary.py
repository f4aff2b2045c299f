"""The words that tables use for areas, roles and a turbine that stands still."""

import re

from calc.project import Area, Role
from noiseapp.fileio.text import simplified

_AREA_WORDS: dict[Area, str] = {
    "GI": r"industrie",
    "GE": r"gewerbe",
    "MU": r"urban",
    "MK": r"\bkern",
    "MD": r"\bdorf ?(geb|$|misch|und|u\b)|\bmdw\b|dorflich\w* wohn",
    "MI": r"misch",
    "AB": r"au(ss|s| )enber",
    "WA": r"\ballg\w* wohn",
    "WS": r"kleinsiedl",
    "WR": r"\brein\w* wohn",
    "KUR": r"\bkur ?(geb|$)|krankenh|pflege|klinik",
}
_ROLE_WORDS: dict[Role, str] = {
    "ignored": r"ignored|ignoriert|nicht ber[u ]cksichtig\w*|unberucksichtigt",
    "dismantled": r"dismantled|r[u ]ckbau\w*|abbau|(zu)?ruckzubaund\w*|(wird )?(zu)?ruckgebaut",
    "existing": r"existing|bestand\w*|bestehend\w*|vorbelastung|vb|vorhanden\w*"
    r"|genehmigt\w*|in betrieb|errichtet",
    "planned": r"planned|geplant\w*|(in )?planung|zusatzbelastung|zb|neu\w*|beantragt\w*|vorhaben",
}
_OFF = (
    r"(nachts? |wea |anlage )?(aus|off|stopp?|stillstand|(nacht)?abschaltung|abgeschaltet|ausgeschaltet"
    r"|ausser betrieb|kein (nacht)?betrieb|shut ?down)"
)


def areas_in(text: str) -> list[Area]:
    """The area codes that `text` names, by code or in words, in the order in which it names them."""
    text = text[:200]
    words = simplified(text)
    found = {}
    for code, pattern in _AREA_WORDS.items():
        # "ab" is also a word, so inside a longer text only capitals are a code.
        by_code = words == code.lower() or re.search(rf"(?<![^\W\d]){code}(?![^\W\d])", text)
        if match := re.search(rf"\b{code.lower()}\b" if by_code else pattern, words):
            found[code] = match.start()
    return sorted(found, key=found.__getitem__)


def role_of(text: str) -> Role | None:
    words = re.sub(r"\b(wea|wka|(windenergie)?anlagen?|der|die)\b", "", simplified(text[:200])).split()
    # In "Bestand (Vorbelastung)", every word must say the same.
    of_each_word = set(map(_role, words))
    return _role(" ".join(words)) or (of_each_word.pop() if len(of_each_word) == 1 else None)


def _role(words: str) -> Role | None:
    return next((role for role, pattern in _ROLE_WORDS.items() if re.fullmatch(pattern, words)), None)


def means_off(text: str) -> bool:
    return bool(re.fullmatch(_OFF, simplified(text)))


def says_nothing(text: str) -> bool:
    """A dash or a question mark in place of a value."""
    return not re.search(r"\w", text) or simplified(text) in ("offen", "unbekannt", "tbd", "keine angabe")
