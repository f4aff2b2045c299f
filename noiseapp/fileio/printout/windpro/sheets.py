"""Find DECIBEL's sheets in a longer text, and tell which calculation each belongs to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from calc.basics.errors import InputError
from calc.basics.german import LOAD_NAMES
from calc.project import Load, Period
from noiseapp.fileio.printout.lines import CAPTION, Line

MAX_CALCULATIONS = 50
_KINDS = {
    "main": r"Haupt\W*ergebnis|Main result",
    "details": r"Detail+ierte|Detailed",
    "assumptions": r"Annahmen|Assumptions",
    "other": r"Karte|Map\b",
}
_HEADING = re.compile(
    r"(?:DEC[I1l]BEL|^D\S{4,7} -)\W{0,5}(?:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in _KINDS.items())
    + ")",
    re.I,
)
DISTANCES = re.compile(r"(?:Abst[äa]e?nde|Distances) ?(?:\(m\)|\[m\]|$)", re.I)
_OTHER_MODULE = re.compile(r"(SHADOW|PARK|NORD2000|BASIS|ZVI|METEO) ?- ")
_TITLE = re.compile(r"(?:^|\s)(?:Berechnung|Calculation) ?: ?(.*)")
_AFTER_TITLE = re.compile(r"Schallberechnungs-? ?Modell|Noise calculation model|Lizenzierte|Datei:")
_OPENING = re.compile(r"\bC0\b|Koordinatenangaben|Detaillierte Prognose")
"""Only the first page of a main result says this."""
_LINES_TO_TITLE = 8
_LINES_OF_PROSE = 60
_OWN_LINE = re.compile(
    r"Schall-? ?(Immissionsort|richtwert)|Schallkritisch|Noise (sensitive|demand)|^Summe? "
)
_OTHER_PROGRAM = re.compile(r"Lange Liste|Mittlere Ausbreitung|ISO 9613, Bez")
_SAME_TITLE = 0.85
_LOAD_WORDS: dict[Load, str] = {
    "total": r"(?i:gesamt|total)|(?<![A-Z])GB(?![A-Z])",
    "additional": (
        r"(?i:zusatz|additional|planung|geplant|beantragt|neuanlage|\bneue\b)|(?<![A-Z])ZB(?![A-Z])"
    ),
    "existing": r"(?i:vorbel|bestand|bestehend|vorhanden|fremd|existing)|(?<![A-Z])VB(?![A-Z])",
}
_PERIOD_WORDS: dict[Period, str] = {
    "night": r"nacht|night",
    "sunday": r"sonn-|sonntag|feiertag|sunday",
    "weekday": r"werktag|(?<![a-z])tag(?:s|es\w*|betrieb|zeit\w*)?(?![a-z])|\bday",
}


@dataclass
class Sheets:
    """The lines of one calculation, by kind of sheet."""

    title: str
    lines: dict[str, list[Line]] = field(default_factory=dict)


def load_in(title: str) -> Load | None:
    # "Zusatzbelastung ohne Vorbelastung" names what it leaves out; "VB + ZB" is their sum.
    title = re.sub(r"(?i)ohne \w+", "", title)
    named = loads_in(title)
    # "Vorbelastung durch geplante Anlagen Dritter" is what its own word says.
    proper = [load for load in named if LOAD_NAMES[load].lower() in title.lower()]
    if len(proper) == 1 and not re.search(r"\+|&|\b(und|mit|plus|inkl)\b", title):
        return proper[0]
    return "total" if len(named) > 1 else next(iter(named), None)


def loads_in(title: str) -> list[Load]:
    return [load for load, words in _LOAD_WORDS.items() if re.search(words, title)]


def period_in(title: str) -> Period | None:
    return next((period for period, words in _PERIOD_WORDS.items() if re.search(words, title, re.I)), None)


def find_calculations(lines: Sequence[Line]) -> tuple[list[Sheets], set[Line]]:
    """The calculations, and the lines of all windPRO's sheets."""
    sheets = list(_sheets(lines))
    has_titles = any(title for kind, title, _ in sheets if kind != "other")
    used = {line for kind, title, body in sheets if title or not has_titles for line in body}
    sheets = [sheet for sheet in sheets if sheet[0] != "other"]
    calculations: list[Sheets] = []
    current: Sheets | None = None
    previous_kind = ""
    for kind, title, body in sheets:
        if has_titles and not title and (current is None or _is_a_mention(body)):
            continue
        used.update(body)
        owner = _namesake(title, calculations, current)
        if kind == "main" and (previous_kind != "main" or any(_OPENING.search(line.text) for line in body)):
            owner = owner if owner and "main" not in owner.lines else None
        elif owner is None and current is not None and _may_be_the_same(title, current.title):
            owner = current
        if owner is None:
            owner = Sheets(title)
            calculations.append(owner)
            if len(calculations) > MAX_CALCULATIONS:
                raise InputError(f"Die Datei enthält mehr als {MAX_CALCULATIONS} DECIBEL-Berechnungen.")
        owner.lines.setdefault(kind, []).extend(body)
        current, previous_kind = owner, kind
    return calculations, used


def _is_a_mention(body: Sequence[Line]) -> bool:
    """In a table of contents, or in the report's text."""
    return sum(len(line.numbers) > 3 for line in body[:_LINES_OF_PROSE]) == 0


def _sheets(lines: Sequence[Line]) -> Iterator[tuple[str, str, list[Line]]]:
    starts = [
        (index, match.lastgroup or "other")
        for index, line in enumerate(lines)
        if (match := _HEADING.search(line.text) or _OTHER_MODULE.match(line.text))
    ]
    for (start, kind), (end, _) in zip(starts, [*starts[1:], (len(lines), "")], strict=False):
        body = _without_what_follows(lines[start:end], kind)
        yield kind, _title(body[:_LINES_TO_TITLE]), body


def _without_what_follows(lines: Sequence[Line], kind: str) -> list[Line]:
    """A sheet has no mark at its end. It is over where the report's own text or tables go on."""
    since_figures, is_past_places = 0, kind in ("details", "assumptions")
    for index, line in enumerate(lines):
        is_place = len(line.numbers) > 2 and any(word.is_northing for word in line.words)
        is_own = len(line.numbers) > 3 or _OWN_LINE.search(line.text)
        since_figures = 0 if is_own else since_figures + 1
        if is_place and is_past_places:
            # The head of that table belongs to it.
            own = (
                n
                for n in range(index - 1, 0, -1)
                if len(lines[n].numbers) > 3 or _OWN_LINE.search(lines[n].text)
            )
            return list(lines[: next(own, index - 1) + 1])
        is_over = (
            CAPTION.match(line.text) or _OTHER_PROGRAM.search(line.text) or since_figures > _LINES_OF_PROSE
        )
        if index and (is_over or (kind == "other" and line.page != lines[0].page)):
            return list(lines[:index])
        is_past_places |= kind == "main" and DISTANCES.match(line.text) is not None
    return list(lines)


def _title(lines: Sequence[Line]) -> str:
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        if match := _TITLE.search(line.text):
            title = match[1] or (following.text if following else "")
            return _AFTER_TITLE.split(title)[0].strip()[:200]
    return ""


def _may_be_the_same(title: str, other: str) -> bool:
    """For a sheet whose title was garbled: neither names a load or a period that the other rules out."""
    pairs = (load_in(title), load_in(other)), (period_in(title), period_in(other))
    return all(ours == theirs or None in (ours, theirs) for ours, theirs in pairs)


def _namesake(title: str, calculations: Sequence[Sheets], current: Sheets | None) -> Sheets | None:
    """The calculation of that title. Recognition errors may change letters, but not what it is about."""

    def essence(text: str) -> tuple[object, ...]:
        return load_in(text), period_in(text), re.findall(r"\d+|\b[A-Z]\b", text)

    likeness = [
        (SequenceMatcher(None, title, c.title).ratio(), c is current, index)
        for index, c in enumerate(calculations)
        if essence(c.title) == essence(title)
    ]
    ratio, _, index = max(likeness, default=(0.0, False, 0))
    return calculations[index] if ratio >= _SAME_TITLE else None
