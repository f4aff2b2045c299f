"""Numbers on the command line."""

import argparse
import sys
from collections.abc import Callable

from calc.basics.errors import InputError
from calc.basics.german import plain
from noiseapp.fileio.numbers import ANY, Range, parse_number, readings


def flag_number(text: str, plausible: Range = ANY, mark: str | None = None) -> float:
    """Scripts write decimal points, so "1.200" is 1.2 where both readings are plausible. That is said."""
    meanings = readings(text)
    value = parse_number(text, plausible, mark=mark, usual_mark="," if "," in text else ".")
    others = [
        other for other in meanings.values() if other != value and plausible[0] <= other <= plausible[1]
    ]
    if others and mark is None and "," not in text:
        print(
            f"Hinweis: „{text}“ ist als {plain(value)} gelesen, nicht als {plain(others[0])}.",
            file=sys.stderr,
        )
    return value


def number_flag(plausible: Range = ANY) -> Callable[[str], float]:
    """For the `type` of an argument."""

    def read(text: str) -> float:
        try:
            return flag_number(text, plausible)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read
