"""A turbine's sound power from a cell of free text, such as "106,5 dB(A) tags, 99,5 nachts".

The text is read only if every part of it is understood, and a spectrum only if it has its stated sum.
"""

import re
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from calc.basics.errors import InputError
from calc.basics.german import number
from calc.basics.levels import energy_sum
from calc.emission.turbines import SPECTRUM_SUM_TOLERANCE
from calc.project.plausibility import doubt
from noiseapp.fileio.headings import BANDS
from noiseapp.fileio.numbers import parse_number
from noiseapp.fileio.text import quoted

DAY, NIGHT = "day_mode", "night_mode"


class Level(NamedTuple):
    lwa: float
    octaves: tuple[float, ...] | None = None


OFF = Level(0)


class UnlabelledPair(InputError):
    """Two levels, and no word on which holds when."""


_LONGEST = 1000
_NUMBER = r"\d{1,3}(?:[.,]\d{1,2})?(?!\d)"
_BAR = r"[ |I/,;]+"
_SPECTRUM = (
    rf"(?:31[.,]5/{_NUMBER}{_BAR})?"
    + "".join(rf"{band} ?/ ?({_NUMBER}){_BAR}" for band in BANDS[:-1])
    + rf"(?:8000 ?/ ?(?:({_NUMBER})|-+|\?)?(?:{_BAR})?)?(?:SLP|LSP|LWA) ?=? ?({_NUMBER})"
)
_TOKENS = {
    "spectrum": _SPECTRUM,
    "off": r"nachts? aus\b|nachtbetrieb unzulässig|kein nachtbetrieb|nachtabschaltung",
    "both": r"tags? ?(\+|und|&) ?nachts?\b",
    DAY: r"tags?(über)?\b",
    NIGHT: r"nachts?\b",
    "level": _NUMBER,
    # Units with their slips of the pen, and "ungeprüft, unter Vorbehalt", which says nothing on the value.
    "nothing": r"hz ?/ ?(?=db)|db[ /)(]*a?\b|\(a\)|ungeprüft|u\.* ?v\b|oktavpegel|genehmigt\b|wka\b|wea\b"
    r"|keine oktavschallpegel( im schallgutachten)?|(slp|lsp|lwa) ?=?|[ |;,/:().*]|- ",
}
_PATTERNS = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in _TOKENS.items()}


@lru_cache(maxsize=4096)
def read_levels(text: str, *, pairs: bool = False) -> dict[str | None, Level]:
    """By DAY and NIGHT, or under None where the text names no period. InputError says what is unclear.

    With `pairs`, the higher of two levels without a period is the day's.
    """
    tokens = _tokens(text)
    levels = [token for token in tokens if isinstance(token, Level)]
    if not levels or len(levels) > 2:
        raise InputError("Sie nennt mehr als zwei Pegel." if levels else "Sie nennt keinen Pegel.")
    if len(levels) == len(tokens) or "both" in tokens:
        return _unlabelled(levels, pairs and "both" not in tokens)
    readings = [found for found in _labelled(tokens) if _is_louder_by_day(found)]
    if not readings or any(found != readings[0] for found in readings):
        # Equal levels make the order of the labels irrelevant.
        if readings and len({level.lwa for level in levels}) == 1:
            return _unlabelled(levels, False)
        raise InputError("Es ist unklar, welcher Pegel am Tag und welcher nachts gilt.")
    return readings[0]


def checked_level(lwa: float, octaves: tuple[float, ...] | None = None) -> Level:
    if unusual := doubt("modes", "lwa", lwa):
        raise InputError(unusual)
    total = float(energy_sum(octaves)) if octaves else lwa
    if abs(total - lwa) > SPECTRUM_SUM_TOLERANCE:
        raise InputError(f"Die Oktaven ergeben {number(total)} dB(A) statt {number(lwa)} dB(A).")
    return Level(lwa, octaves)


def _tokens(text: str) -> list[Level | str]:
    if len(text) > _LONGEST:
        raise InputError("Sie ist zu lang.")
    tokens: list[Level | str] = []
    at = 0
    while at < len(text):
        found = ((name, match) for name, pattern in _PATTERNS.items() if (match := pattern.match(text, at)))
        name, match = next(found, (None, None))
        if name is None or match is None:
            raise InputError(f"Nicht verstanden ist {quoted(text[at:], 30)}.")
        at = match.end()
        if name == "spectrum":
            # Permits often leave out 8 kHz, which the air absorbs within 200 m.
            *octaves, total = (parse_number(figure or "0") for figure in match.groups())
            tokens.append(checked_level(total, tuple(octaves)))
        elif name == "level":
            if re.match(r"(63|125|31[.,]5) ?/", text[match.start() :]):
                raise InputError("Das Spektrum ist unvollständig oder hat keine Summe.")
            tokens.append(checked_level(parse_number(match[0])))
        elif name != "nothing":
            tokens += [NIGHT, OFF] if name == "off" else [name]
    return tokens


def _unlabelled(levels: list[Level], pairs: bool) -> dict[str | None, Level]:
    with_octaves = {level for level in levels if level.octaves}
    if len({level.lwa for level in levels}) == 1 and len(with_octaves) < 2:
        return {None: with_octaves.pop() if with_octaves else levels[0]}
    first, second = levels
    # A permit gives the night's spectrum, and the day's level may follow it.
    day, night = (second, first) if first.octaves and not second.octaves else (first, second)
    if day.lwa <= night.lwa or len(with_octaves) == 2:
        raise InputError("Sie nennt zwei Pegel, und es ist unklar, welcher gilt.")
    if not pairs:
        raise UnlabelledPair("Sie nennt zwei Pegel, aber nicht, welcher wann gilt.")
    return {DAY: day, NIGHT: night}


def _labelled(tokens: list[Level | str]) -> list[dict[str | None, Level]]:
    """Every way to give each label to the level before or after it. A bare level takes the other period."""
    places = [index for index, token in enumerate(tokens) if isinstance(token, Level)]
    labels = [(index, token) for index, token in enumerate(tokens) if isinstance(token, str)]
    if len(labels) > 2 or len({label for _, label in labels}) < len(labels):
        return []
    levels = {index: token for index, token in enumerate(tokens) if isinstance(token, Level)}
    readings = []
    for steps in product((-1, 1), repeat=len(labels)):
        owners = {label: index + step for (index, label), step in zip(labels, steps, strict=True)}
        if not set(owners.values()) <= set(places) or len(set(owners.values())) < len(owners):
            continue
        for rest in set(places) - set(owners.values()):
            owners[NIGHT if DAY in owners else DAY] = rest
        found: dict[str | None, Level] = {label: levels[index] for label, index in owners.items()}
        readings.append(found)
    return readings


def _is_louder_by_day(found: dict[str | None, Level]) -> bool:
    return len(found) < 2 or found[DAY].lwa >= found[NIGHT].lwa
