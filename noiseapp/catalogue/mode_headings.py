"""What the headings of a table of modes mean. A heading counts only if every word of it is known."""

import re
from collections.abc import Sequence
from functools import lru_cache

from calc.basics.levels import OCTAVES_HZ
from noiseapp.catalogue.derivation import THIRDS_HZ
from noiseapp.fileio.numbers import readings
from noiseapp.fileio.text import simplified

_FREQUENCIES = (*(10, 12.5, 16, 20, 25, 31.5, 32, 40), *THIRDS_HZ, *(12_500, 16_000, 20_000))
_BAND = re.compile(r"(?:l ?w ?a?[ ,_]*|f ?=? ?)?([\d., ]*\d) ?(k)? ?(?:hz)?(?: (?:in )?db ?a?)?")
_LEAST_OCTAVES = 6
_FILLERS = "in db a der des"
_SPECTRUM = (
    "f fm hz frequenz frequency freq mittenfrequenz oktavmittenfrequenz oktavbandmittenfrequenz oktave "
    "oktaven oktav okt oktavband oktavbander oktavpegel oktavbandpegel oktavspektrum "
    "oktavschallleistungspegel terz terzen terzband terzpegel terzmittenfrequenz octave octaves band bands "
    "centre center"
)
_MODE = "modus modi mode modes betriebsmodus betriebsmodi betriebsweise betriebsart schallmodus kennung"
_LEVEL = (
    "lwa lw wa lwages schallleistungspegel schalleistungspegel schallleistung slp summe summenpegel gesamt "
    "gesamtpegel summenschallleistungspegel gesamtschallleistungspegel sum total overall sound"
)
_MEANINGS = {
    "id": (_MODE, f"betriebs operating operation operational noise sound bezeichnung name {_SPECTRUM}"),
    "lwa": (_LEVEL, f"l w max maximal maximaler maximum ges pegel power level levels {_SPECTRUM}"),
    "power": (
        "leistung nennleistung pnenn pn pel power kw mw p",
        "p nenn n el elektrische rated nominal max maximale",
    ),
    "hub_height": ("nabenhohe nh hub", "height m"),
    "octaves": ("oktavpegel oktaven oktavspektrum", "63 hz bis 8 k khz"),
    "sigma_r": ("sigmar messunsicherheit", ""),
    "sigma_p": ("sigmap serienstreuung", ""),
    "sigma_emission": ("sigmaemission", ""),
    "surcharge": ("zuschlag", ""),
    "k_t": ("kt tonzuschlag", ""),
    "k_i": ("ki impulszuschlag", ""),
    "k_tn": ("ktn", ""),
    "basis": ("grundlage", ""),
    "permit_level": ("genehmigter", "pegel ist"),
    "reference": ("quelle", "daten"),
    "name": ("bezeichnung name", ""),
}
"""For each key: the words of which a heading needs one, and those that it may have besides."""
_WITH_SURCHARGE = re.compile(
    r"\bl ?e ?max|\bl ?o\b|\bl ?w ?a? ?90\b|vertra\w*bereich"
    r"|\b(inkl\w*|incl\w*|mit) (\w+ )?(\w*zuschlag|unsicherheit|uncertainty)"
)
_UNWEIGHTED = re.compile(r"\bdb ?(lin|z|l)\b|\blinear|\bunbewertet|\bunweighted|\bl ?w ?z\b")


@lru_cache(maxsize=512)
def _words(text: str) -> frozenset[str]:
    """Symbols are one word, however they are spaced: "σ R", "K_TN"."""
    text = re.sub(r"(?i)(?:σ|sigma)[ _]?(r|p|emission)\b", lambda match: f"sigma{match[1].lower()}", text)
    text = re.sub(r"\bK[ _](?=TN?\b|I\b)", "K", text.replace("Σ", " Summe ").replace("∑", " Summe "))
    return frozenset(simplified(re.sub(r"\*+\)?|[¹²³\d]\)$", "", text).lower().replace("dba", "db")).split())


def meaning(heading: str) -> str | None:
    """The key of a mode that the heading names."""
    words = _words(heading)
    for key, (needed, allowed) in _MEANINGS.items():
        if words & _words(needed) and words <= _words(f"{needed} {allowed} {_FILLERS}"):
            return key
    return None


def may_head_the_names(heading: str) -> bool:
    """A table's corner is often empty, or speaks of the frequencies beside it."""
    return _words(heading) <= _words(f"{_SPECTRUM} {_FILLERS}")


def bands_in(cells: Sequence[str]) -> dict[int, float]:
    """The frequencies by position, if this is a line of them. Wind speeds and levels are not."""
    found = {at: frequency for at, cell in enumerate(cells) if (frequency := _frequency(cell))}
    return found if len(set(found.values()) & set(OCTAVES_HZ)) >= _LEAST_OCTAVES else {}


def _frequency(cell: str) -> float | None:
    match = _BAND.fullmatch(" ".join(re.sub(r"[()\[\]*]", " ", cell.lower()).split()))
    values = [value * (1000 if match[2] else 1) for value in readings(match[1]).values()] if match else []
    return next((value for value in values if value in _FREQUENCIES), None)


def speaks_of_surcharge(text: str) -> bool:
    return bool(_WITH_SURCHARGE.search(simplified(text.lower())))


def speaks_of_unweighted(text: str) -> bool:
    return bool(_UNWEIGHTED.search(simplified(text.lower())))
