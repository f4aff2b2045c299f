"""Figures of a condition. None is rounded so that it allows more than was calculated."""

import math

from calc.basics.german import plain


def at_most(value: float, decimals: int = 1) -> float:
    return math.floor(round(value * 10**decimals, 6)) / 10**decimals


def at_least(value: float, decimals: int = 1) -> float:
    return math.ceil(round(value * 10**decimals, 6)) / 10**decimals


def cap(value: float, decimals: int = 1) -> str:
    return plain(at_most(value, decimals))


def minimum(value: float, decimals: int = 1) -> str:
    return plain(at_least(value, decimals))


def duration(hours: float) -> str:
    if hours >= 1 and at_most(hours, 2) == round(hours, 6):
        return f"{cap(hours, 2)} {'Stunde' if hours == 1 else 'Stunden'}"
    minutes = at_most(60 * hours, 0 if hours >= 1 else 2)
    return f"{plain(minutes)} {'Minute' if minutes == 1 else 'Minuten'}"
