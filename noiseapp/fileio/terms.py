"""A heading as the terms that it is made of: "Nabenhöhe ü. NN" is hub, height and sea.

A word that is not listed here stays unknown, and no heading with an unknown word is taken on trust.
All patterns are written for `text.simplified`.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from noiseapp.fileio.text import simplified

UNKNOWN = "?"
FOREIGN = "foreign"
"""A term that makes a column certainly none of ours, such as a distance or the blade tip."""
_NOTHING = ""

_LOST_UMLAUTS = {"h he": "hohe", "gel nde": "gelande", "geb ude": "gebaude", r"\bl nge": "lange"}
_FOOTNOTE = re.compile(r"[¹²³⁴⁵]\)?|(?<![(\d])\d\)\s*$")
_PHRASES = {
    r"\b(u|uber|ber|ab|above) (dem )?(gr|grund|gel\w*|gok|okg|boden|ground( level)?|terrain)\b": "agl",
    r"\bsea level\b|\b(m ?)?u(ber)? ?(nh?|h) ?n\b|\bdhhn( ?\d+)?\b|\bhohe ?(nh?|h)n\b": "sea",
    r"\b(utm|zone|etrs ?(19)?89)( ?(zone|z|utm|n))* ?3[23]( [nut])?\b|\b3[23] [nu]\b": "system",
    r"\b(epsg ?\d+|wgs ?84|etrs ?(19)?89|ed ?50|[rp]d ?83|s? ?42 83|(gk|zone|streifen) ?[2-5])\b": "system",
    r"\b0?6 (00 )?(uhr )?(bis )?22( 00)?\b": "day",
    r"\b22 (00 )?(uhr )?(bis )?0?6( 00)?\b": "night",
    r"\b((nach|gem|gemass|laut|lt) )?((nr|ziffer|ziff) 6 1 )?(der )?ta ?larm( (nr )?6 1)?\b": "law",
    r"\bnach (?=bau|b plan|fnp)|\bohne (zuschlag\w*|unsicherheit\w*)|\blautest\w+ (nacht)?stunde\b": _NOTHING,
    r"\bdb ?a?\b": "decibel",
    r"\bdgm ?\d*\b|\bstandort ?(?=hohe)|(?<=hohe) (de[sr] )?standorte?s?\b": "ground",
    r"\bland use\b": "use",
    r"\bb ?plan\b": "plan",
    r"\bbau ?nvo\b": "area",
    r"\bma ?st ?r\b": "register",
    r"\buser label\b": "id",
    r"\bobje[ck]t ?type?\b": "object_type",
    r"\b(object description|objektbeschreibung)\b": "object_description",
    r"\bsound power( level)?\b|\bl ?w ?a\b": "lwa",
    r"\bl ?e max\b": "le_max",
    r"\bsigma ?r\b": "sigma_r",
    r"\bsigma ?p\b": "sigma_p",
    r"\bk tn\b": "k_tn",
    r"\bk t\b": "k_t",
    r"\bk i\b": "k_i",
    r"\bvor zusatzbelastung\b": "role",
    r"\bgeschoss ?hohe|\bin betrieb|\b(haus|flur) ?(nr|nummer)|\balt name\b|\bmin (height|level)": FOREIGN,
}
_WORDS = {
    _NOTHING: "der die das des dem den von vom fur in im am an of the at und zur zum je uhr bis laut lt gem "
    "gemass ca m km dm cm mm ft feet u uber ber above gml user",
    FOREIGN: "tip total tot plz lr datum date rd hst",
    "id": "id oid uuid",
    "label": "bez",
    "number": "nr no",
    "running": "lfd pos fid objectid index",
    "turbine": "wea wka wtg w anl we",
    "receiver": "io ip ios",
    "building": "geb bldg",
    "east": "rw",
    "north": "hw",
    "x": "x",
    "y": "y",
    "z": "z",
    "e": "e o r",
    "n": "n",
    "h": "h",
    "t": "t d",
    "gh": "gh",
    "longitude": "lon lng long",
    "latitude": "lat",
    "system": "gk dhdn etrs wgs gauss kruger bessel geogr geografische geographische dez",
    "crs": "epsg crs srs kbs",
    "minutes": "min",
    "seconds": "sek sec",
    "hub": "nh hh",
    "ground": "gok okg gokg gel okf",
    "top": "ok",
    "sea": "nn nhn msl asl amsl",
    "old_sea": "hn",
    "absolute": "abs",
    "altitude": "ele elev",
    "agl": "agl rel",
    "mode": "bm",
    "lwa": "lw slp lwea",
    "upper_bound": "ovb",
    "including": "inkl incl mit",
    "maximum": "max",
    "kw": "kw",
    "mw": "mw",
    "k_t": "kt ton",
    "safety_margin": "sz",
    "k_i": "ki",
    "k_tn": "ktn",
    "plan": "fnp",
    "function": "gfk fkt funk gebaudefu",
    "storeys": "anzahlgs aog",
    "floor": "sw",
    "wkt": "wkt",
    "place": "ort",
    "kind": "art",
    "stand": "stand",
}
"""Only as whole words."""
_STEMS = {
    "height": "hohe height hoh",
    _NOTHING: "wert value meter metre angabe code",
    FOREIGN: "abstand entfernung distanz distance gesamth spitze blatt flugel bauh fundament genauig qulle "
    "maximalpegel kurzzeit beurteilung uberschreit differenz reserve inbetrieb sonntag bezug flurst "
    "postleit unterirdisch underground keller immissionspegel immissionsanteil teilpegel",
    "id": "kennung kurzel kurzbezeichnung",
    "label": "bezeichnung label",
    "name": "name",
    "number": "nummer number",
    "running": "laufend",
    "turbine": "anlage windenergie windkraft turbine windrad",
    "receiver": "immissionsort immissionspunkt immission aufpunkt receiver receptor empfanger fenster mess "
    "rechen berechnung",
    "building": "gebaude building bauwerk haus measured",
    "object": "objekt object standort punkt einheit",
    "east": "ost rechts east easting",
    "north": "nord hoch north northing",
    "longitude": "lange longitude",
    "latitude": "breite latitude",
    "system": "utm geometrie",
    "coordinate": "koordinate koord coordinate coord",
    "crs": "koordinatensystem bezugssystem lagebezug",
    "zone": "zone",
    "degrees": "grad dezimal degree",
    "minutes": "minute",
    "seconds": "sekunde second",
    "hub": "nabe hub",
    "ground": "gelande terrain ground boden grund basis fusspunkt fuss turmfuss mastfuss",
    "top": "oberkante niveau",
    "sea": "meer meeresspiegel normalnull normalhohennull seehohe",
    "absolute": "absolut",
    "altitude": "elevation altitude hohenlage",
    "agl": "relativ",
    "roof": "dach roof first trauf",
    "day": "tag day tagsuber tagzeit tageszeit werktag",
    "night": "nacht night nachtzeit",
    "mode": "modus mode modi betriebsweise betriebsart",
    "operation": "betrieb",
    "sound": "schall sound noise",
    "level": "pegel",
    "lwa": "schallleistung schalleistung emissionspegel",
    "permitted": "genehmigt zulassig angesetzt",
    "maximum": "maximal",
    "surcharge": "zuschlag korrektur surcharge",
    "uncertainty": "unsicherheit sicherheit uncertainty sigma",
    "upper_bound": "vertrauensbereich vertrauensbereichsgrenze ober",
    "k_t": "tonzuschlag tonhaltigkeit einzelton tonality",
    "k_i": "impulszuschlag impulshaltigkeit",
    "power": "leistung nennleistung power rated",
    "rotor": "rotor",
    "diameter": "durchmesser diameter",
    "type": "typ modell model",
    "maker": "hersteller fabrikat manufacturer",
    "role": "rolle role belastung",
    "status": "status genehmigungsstand verfahrensstand",
    "category": "kategorie",
    "kind": "art",
    "register": "register",
    "note": "bemerkung anmerkung kommentar hinweis notiz note comment remark",
    "description": "beschreibung description",
    "area": "gebiet area einstufung schutzanspruch schutzbedurftigkeit schutzwurdigkeit ausweisung "
    "einordnung charakter",
    "use": "nutzung widmung",
    "plan": "bebauungsplan flachennutzungsplan bauplanungsrechtlich planungsrechtlich",
    "limit": "richtwert irw grenzwert limit orientierungswert zwischenwert gemengelage anforderung demand",
    "reason": "begrundung reason",
    "outline": "umriss polygon",
    "address": "adresse address anschrift lage",
    "place": "strasse ortslage ortsteil",
    "floor": "geschoss stockwerk etage floor level storey vollgeschoss",
    "count": "anzahl zahl oberirdisch",
    "function": "funktion function residential wohn",
    "reflection": "reflexion reflection",
    "loss": "verlust loss",
}
"""Also as parts of a compound."""
_TERM_OF_STEM = {stem: term for term, stems in _STEMS.items() for stem in stems.split()}
_TERM_OF_WORD = {word: term for term, words in _WORDS.items() for word in words.split()}
_LONGEST_FIRST = sorted(_TERM_OF_STEM, key=len, reverse=True)
_JOINTS = ("", "s", "n", "e", "en", "es", "er")
_LONGEST_WORD = 50
# A shapefile cuts its names at ten bytes.
_CUT_LENGTHS = range(8, 11)


class Terms(NamedTuple):
    found: frozenset[str]
    night_first: bool
    """Where both periods are named."""


@lru_cache(maxsize=4096)
def terms_of(heading: str) -> Terms:
    words = simplified(_FOOTNOTE.sub("", heading[:200]).replace("σ", "sigma "))
    for broken, whole in _LOST_UMLAUTS.items():
        words = re.sub(broken, whole, words)
    for phrase, term in _PHRASES.items():
        words = re.sub(phrase, f" <{term}> ", words)
    may_be_cut = len(heading) in _CUT_LENGTHS or heading.endswith(".")
    listed = words.split()
    terms = [
        term
        for index, word in enumerate(listed, start=1)
        for term in _terms_of_word(word, may_be_cut and index == len(listed))
    ]
    # OpenStreetMap's roof:height is the roof alone, not the house.
    if heading.lower().startswith("roof:"):
        terms.append(FOREIGN)
    periods = [term for term in terms if term in ("day", "night")]
    return Terms(frozenset(terms) - {_NOTHING}, periods[:1] == ["night"])


def _terms_of_word(word: str, may_be_cut: bool) -> list[str]:
    if word[0] == "<":
        return [word[1:-1]]
    if word in _TERM_OF_WORD:
        return [_TERM_OF_WORD[word]]
    if len(word) <= _LONGEST_WORD:
        parts = _parts(word, False) or (_parts(word, True) if may_be_cut and len(word) > 2 else None)
        if parts:
            return parts
    return [UNKNOWN, *(term for stem, term in _TERM_OF_STEM.items() if len(stem) > 3 and stem in word)]


@lru_cache(maxsize=4096)
def _parts(word: str, is_cut: bool) -> list[str] | None:
    for stem in filter(word.startswith, _LONGEST_FIRST):
        rest = word[len(stem) :]
        if rest in _JOINTS:
            return [_TERM_OF_STEM[stem]]
        for joint in filter(rest.startswith, _JOINTS):
            if tail := _parts(rest[len(joint) :], is_cut):
                return [_TERM_OF_STEM[stem], *tail]
    completed = (term for stem, term in _TERM_OF_STEM.items() if is_cut and stem.startswith(word))
    return next(([term] for term in completed), None)
