"""IMMI's data of the sources: a block of labelled values for each, in which the columns may have slipped."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from calc.emission.kinds import search_traffic_surcharge
from calc.project import Period
from calc.project.listing import MAX_LISTED
from noiseapp.fileio.printout.lines import Line, number_in
from noiseapp.fileio.printout.notes import Note, all_quoted
from noiseapp.fileio.printout.reader import Entry

ELEMENT = re.compile(r"(?:EZQ|L[Il1]Q|FLQ|PRK|STR|SR\d|WEA|[A-Z]{3})[A-Za-z1\d] ?[\dO]{3}\b")
_NUMBER = r"-?\d{1,6}(?:[.,]\d{1,3})?"
_OPENING = re.compile(rf"({ELEMENT.pattern}) Bezeichnung (.*?)(?= Wirkradius| C\(diffus|$)")
_SECTION = re.compile(r"(.*(?:-SQ|lärmstudie).*?) ?\((\d+)\)")
_EMISSION = re.compile(rf"\b(Tag|Nacht) ({_NUMBER}) ({_NUMBER}|-) ({_NUMBER}|-) ({_NUMBER})(?: {_NUMBER})?$")
_BY_PERIOD = re.compile(rf"\b(Lw|N) \((Tag|Nacht)\)(?: /dB\(A\))? ({_NUMBER})")
_VALUES = {
    "length": re.compile(rf"Länge ?/m ({_NUMBER})"),
    "area": re.compile(rf"Fläche ?/m2 ({_NUMBER})"),
    "diffus": re.compile(rf"C ?\(diffus\).*?({_NUMBER})$"),
    "k_pa": re.compile(rf"\bKpa ?/dB ({_NUMBER})"),
    "k_i": re.compile(rf"\bKi\*? ?/dB ({_NUMBER})"),
    "units": re.compile(rf"(?:^| )B ({_NUMBER})$"),
    "factor": re.compile(rf"(?:^| )f ({_NUMBER})$"),
}
_KINDS = {
    "interior": r"Innenpegel",
    "per_metre": r"längenbez",
    "per_square_metre": r"flächenbez",
    "total": r"Schall+eistungspegel",
    "car_park": r"Parkplatz \(PLS",
}
_SURFACES = {
    "Asphalt": 0.0,
    r"Fugen ?(<|≤)": 0.5,
    r"Fugen ?>": 1.0,
    "[Ww]assergeb|Kies": 2.5,
    "Naturstein": 3.0,
}
_OWN_LINE = re.compile(
    r"Gruppe|Knotenzahl|Länge|Fläche|Emi\.Variante|Berechnung Park|Parkplatz|Modus|Oberfläche"
)
_OFF = -98.0
_LINES_OF_FURNITURE = 8


def element_id(text: str) -> str:
    """Text recognition reads the i of "FLQi018" as I, l or 1."""
    squeezed = text.replace(" ", "")
    return re.sub(r"^L.Q", "LIQ", re.sub(r"(?<=Q)[Il1]", "i", squeezed[:4])) + squeezed[4:].replace("O", "0")


def period_named(word: str) -> Period:
    return "night" if word == "Nacht" else "sunday" if word == "Sonntag" else "weekday"


@dataclass
class _Source:
    name: str
    line: Line
    text: str = ""
    values: dict[str, float] = field(default_factory=dict)
    emissions: dict[Period, Entry] = field(default_factory=dict)


class SourceData:
    def __init__(self) -> None:
        self._sources: dict[str, _Source] = {}
        self._counts: dict[str, int] = {}
        self._open: _Source | None = None
        self._since = 0

    def take(self, line: Line) -> bool:
        text = line.text
        if section := _SECTION.match(text):
            self._counts[section[1][:6]] = int(section[2])
            return True
        if (opening := _OPENING.match(text)) and len(self._sources) < MAX_LISTED:
            self._open = self._sources.setdefault(element_id(opening[1]), _Source(opening[2][:200], line))
        elif "Bezeichnung" in text and "Wirkradius" in text:
            self._open = None
        if self._open is None:
            return False
        is_own = self._read(self._open, line) or opening is not None or _OWN_LINE.match(text) is not None
        self._since = 0 if is_own else self._since + 1
        if self._since > _LINES_OF_FURNITURE or "Lange Liste" in text:
            self._open = None
        return is_own

    def _read(self, source: _Source, line: Line) -> bool:
        text, found = line.text, False
        source.text = f"{source.text[:2000]} {text}"
        for key, pattern in _VALUES.items():
            if match := pattern.search(text):
                source.values.setdefault(key, number_in(match[1]) or 0.0)
                found = True
        if row := _EMISSION.search(text):
            given, insulation, correction, lw = (number_in(cell) or 0.0 for cell in row.groups()[1:])
            own = {"given": given, "insulation": insulation, "correction": correction, "lw": lw}
            source.emissions.setdefault(period_named(row[1]), own | {"place": line.place})
        elif row := _BY_PERIOD.search(text):
            entry = source.emissions.setdefault(period_named(row[2]), {"place": line.place})
            entry.setdefault("lw" if row[1] == "Lw" else "movements", abs(number_in(row[3]) or 0.0))
        return found or row is not None

    def power(self, source: str, period: Period) -> float | None:
        emission = self._sources[source].emissions.get(period) if source in self._sources else None
        return emission.get("lw") if emission else None

    def sources(self) -> list[Entry]:
        return [_entry(name, source) for name, source in self._sources.items()]

    def notes(self) -> Iterator[Note]:
        if (due := sum(self._counts.values())) > len(self._sources):
            message = f"Die Eingabedaten kündigen {due} Schallquellen an; gelesen sind {len(self._sources)}."
            yield Note("unreadable", message, doubts=())
        if lacking := [source.line for source in self._sources.values() if not source.emissions]:
            yield Note(
                "unreadable",
                f"Die Emission dieser Quellen ist nicht gelesen. {all_quoted(lacking)}",
                doubts=(),
            )


def _entry(name: str, source: _Source) -> Entry:
    values = source.values
    kind = next((kind for kind, words in _KINDS.items() if re.search(words, source.text)), None)
    size, constant = values.get("length" if kind == "per_metre" else "area"), 0.0
    if kind == "interior":
        constant = values.get("diffus", 0.0)
        kind = kind if "diffus" in values else None
    elif kind == "car_park":
        size = values.get("units")
        surface = next((k for words, k in _SURFACES.items() if re.search(words, source.text)), None)
        constant = 63 + values.get("k_pa", 0) + values.get("k_i", 0)
        if "zusammengefasst" in source.text:
            constant += (surface or 0) + search_traffic_surcharge((size or 0) * values.get("factor", 1))
        kind = kind if surface is not None and values.keys() >= {"k_pa", "k_i"} else None
    emissions = [
        {"period": period} | own
        for period, own in source.emissions.items()
        if _OFF < own.get("lw", _OFF) < 200
    ]
    content = {"given_as": kind, "size": size if size and size > 0 else None, "constant": round(constant, 2)}
    return {"id": name, "name": source.name, **content, "emissions": emissions}
