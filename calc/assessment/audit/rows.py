"""Each row of a propagation list: its arithmetic, and whether its terms are possible by DIN ISO 9613-2."""

import math
from collections.abc import Iterator

from calc.assessment.doubts.finding import Finding, warning
from calc.assessment.doubts.modes import some_of
from calc.basics.german import PERIOD_NAMES, number
from calc.project.listing import ListedPath, Listing

_ROUNDED_TERMS = 0.35
"""Some ten terms, each rounded to a tenth."""
_AVERAGED_TERMS = 3.0
_DIVERGENCE_SLACK = 0.15
_RANGES = {
    "a_bar": ("Abar", -0.05, 25.05),
    "a_gr": ("Agr", -6.05, 20.0),
    "a_atm": ("Aatm", -0.05, 200.0),
    "a_misc": ("Amisc", -0.05, 25.0),
    "c_met": ("Cmet", -0.05, 5.05),
    "gain": ("Richtwirkung und Reflexion", -25.0, 20.0),
    "rest": ("Ruhezeitenzuschlag", 0.0, 6.05),
    "surcharge": ("Ton- und Impulszuschlag", 0.0, 15.0),
}
_MOST_ABSORPTION = 0.117
"""dB a metre, at 8 kHz."""


def level_from_terms(path: ListedPath) -> float:
    gains = path.gain + path.size + path.surcharge + path.time + path.rest
    return path.lw + gains - path.a_div - path.a_atm - path.a_gr - path.a_bar - path.a_misc - path.c_met


def adds_up(path: ListedPath) -> bool:
    return abs(level_from_terms(path) - path.level) <= (_AVERAGED_TERMS if path.averaged else _ROUNDED_TERMS)


def row_findings(listing: Listing) -> Iterator[Finding]:
    for receiver in listing.receivers:
        for listed in receiver.levels:
            where = f"Immissionsort {receiver.id} ({PERIOD_NAMES[listed.period]})"
            wrong = [
                f"{path.source} mit {number(path.level)} statt {number(level_from_terms(path))} dB(A) "
                f"({path.place})"
                for path in listed.paths
                if not adds_up(path)
            ]
            odd = [f"{p.source} mit {term} ({p.place})" for p in listed.paths for term in _out_of_range(p)]
            for code, lead, rows in (
                ("list-arithmetic", "Der Teilpegel folgt nicht aus den Termen seiner Zeile", wrong),
                ("list-term-range", "Ein Term liegt außerhalb dessen, was DIN ISO 9613-2 ergibt", odd),
            ):
                if rows:
                    finding = warning(code, receiver.id, f"{where}: {lead}: {some_of(rows)}.")
                    yield finding.reserving(("review", receiver.id, "listing"), listed.period, rows)


def _out_of_range(path: ListedPath) -> Iterator[str]:
    for key, (name, low, high) in _RANGES.items():
        if not low <= getattr(path, key) <= high:
            yield f"{name} = {number(getattr(path, key))} dB"
    if path.a_atm > _MOST_ABSORPTION * 10 ** ((min(path.a_div, 120) - 11) / 20) + 0.1:
        yield f"Aatm = {number(path.a_atm)} dB bei Adiv = {number(path.a_div)} dB"
    if path.distance:
        due = 20 * math.log10(path.distance) + 11
        slack = _AVERAGED_TERMS if path.averaged else _DIVERGENCE_SLACK + 4.4 / path.distance
        if abs(due - path.a_div) > slack:
            yield f"Adiv = {number(path.a_div)} statt {number(due)} dB in {number(path.distance, 0)} m"
