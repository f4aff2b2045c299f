"""The sheet "Annahmen für Schallberechnung": each mode's octaves and each receiver's area."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from calc.basics.errors import InputError
from calc.basics.german import number
from calc.basics.levels import OCTAVES_HZ, energy_sum
from calc.emission.turbines import SPECTRUM_SUM_TOLERANCE
from calc.project import Area
from noiseapp.fileio.printout.lines import Line, number_in
from noiseapp.fileio.printout.notes import Note, quoted
from noiseapp.fileio.printout.zoning import area_in

MAX_SPECTRA = 500
RECEIVER_HEADING = re.compile(
    r"(?:Schall\W{0,3}Immissionsort|Schallkritisches Gebiet|Noise sensitive area|NSA\)?) ?: ?(.+)", re.I
)
_FIELD = re.compile(
    r"(?:(?P<type>WEA|WTG)|(?P<mode>Schall|Noise)|(?P<area>Vordefinierter \w+|Predefined[\w ]+)"
    r"|(?P<limit>Schallrichtwert|Noise demand)) ?:"
)


@dataclass(frozen=True)
class Spectrum:
    type: str
    mode: str
    lwa: float
    octaves: tuple[float, ...] | None
    other_values: tuple[float, ...]
    """Such as the hub height that it is for."""
    lines: tuple[Line, ...]


@dataclass
class Zoning:
    heading: str
    lines: list[Line]
    area: Area | None = None
    limit: float | None = None


@dataclass
class Assumptions:
    spectra: list[Spectrum] = field(default_factory=list)
    zonings: list[Zoning] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def read_assumptions(lines: Sequence[Line]) -> Assumptions:
    found = Assumptions()
    type_name = mode_name = ""
    mode_line: Line | None = None
    zoning: Zoning | None = None
    bands: Sequence[float] = OCTAVES_HZ
    for line, following in zip_longest(lines, lines[1:]):
        if following and _is_wrapped(line, following):
            line = line.joined(following)
        match = _FIELD.match(line.text)
        key, value = (match.lastgroup, line.text[match.end() :].strip()) if match else (None, "")
        if heading := RECEIVER_HEADING.match(line.text):
            zoning, mode_line = Zoning(heading[1], [line]), None
            found.zonings.append(zoning)
        elif key == "type":
            type_name, mode_name, mode_line, zoning = value, "", line, None
        elif key == "mode":
            mode_name, mode_line = value, line
        elif zoning and key == "area":
            zoning.area = area_in(value)
            zoning.lines.append(line)
        elif zoning and key == "limit":
            zoning.limit = number_in(value)
            zoning.lines.append(line)
        elif sorted(named := [n for n in line.numbers if n in OCTAVES_HZ]) == list(OCTAVES_HZ):
            bands = named
        elif mode_line and (levels := _levels(line)):
            if len(found.spectra) >= MAX_SPECTRA:
                raise InputError(f"Die Annahmen einer Berechnung nennen mehr als {MAX_SPECTRA} Spektren.")
            lwa, octaves, others = levels
            if octaves:
                octaves = tuple(level for _, level in sorted(zip(bands, octaves, strict=True)))
                if abs((total := float(energy_sum(octaves))) - lwa) > SPECTRUM_SUM_TOLERANCE:
                    message = (
                        f"Die Oktavpegel ergeben {number(total)} dB(A), daneben stehen {number(lwa)} "
                        "dB(A). Sie "
                        f"sind auf diesen Wert verschoben. {quoted(line)}"
                    )
                    found.notes.append(Note("contradiction", message, doubts=("levels",)))
                    octaves = tuple(round(band + lwa - total, 2) for band in octaves)
            elif len(others) > 4:
                message = f"Die Oktavpegel sind nicht vollständig lesbar. {quoted(line)}"
                found.notes.append(Note("unreadable", message))
            found.spectra.append(Spectrum(type_name, mode_name, lwa, octaves, others, (mode_line, line)))
    return found


def _is_wrapped(line: Line, following: Line) -> bool:
    """A row of octaves whose last bands stand alone on the next line."""
    rest = following.words
    is_short = (levels := _levels(line)) is not None and levels[1] is None
    return is_short and len(rest) < len(OCTAVES_HZ) and all(word.decimals for word in rest)


def _levels(line: Line) -> tuple[float, tuple[float, ...] | None, tuple[float, ...]] | None:
    """A row's total, octaves and other figures. The octaves are the run that sums to the total."""
    values = [w.value for w in line.words if w.value is not None and w.decimals and 0 <= w.value <= 300]
    flag = next((n for n, word in enumerate(line.words) if re.fullmatch("Ja|Nein|Yes|No", word.text)), None)
    before_flag = line.words[flag - 1].value if flag else None
    readings = [
        (abs(float(energy_sum(values[start : start + 8])) - total), at, start)
        for start in range(min(len(values), 20) - 7)
        for at, total in enumerate(values[:20])
        if not start <= at < start + 8 and 60 <= total <= 125 and max(values[start : start + 8]) <= 130
    ]
    # Where nothing adds up, the usual layout holds, and the sum is reported.
    usual = [reading for reading in readings if reading[1:] == (len(values) - 9, len(values) - 8)]
    best = min(readings, default=None)
    if best is not None and best[0] > SPECTRUM_SUM_TOLERANCE:
        best = usual[0] if usual and before_flag in (None, values[-9]) else None
    elif usual and usual[0][0] <= SPECTRUM_SUM_TOLERANCE:
        best = usual[0]
    if best is not None:
        _, at, start = best
        others = tuple(v for n, v in enumerate(values) if n != at and not start <= n < start + 8)
        return values[at], tuple(values[start : start + 8]), others
    if before_flag is not None and 60 <= before_flag <= 125:
        return before_flag, None, tuple(value for value in values if value != before_flag)
    return None
