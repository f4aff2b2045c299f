"""Columns that many tables share."""

from collections.abc import Iterable, Sequence

from calc.basics.levels import OCTAVES_HZ
from reports.document import Column
from reports.text import symbols

_RECEIVERS_ACROSS = 12
MODE_COLUMNS = (Column("Typ"), Column("Modus"))
POSITION_COLUMNS = (Column("Ost", "m", 0), Column("Nord", "m", 0), Column("Gelände", "m", 1))


def level_column(title: str, group: str = "", decimals: int = 1) -> Column:
    return Column(symbols(title), "dB(A)", decimals, group)


def term_column(title: str, group: str = "", decimals: int = 1, signed: bool = False) -> Column:
    return Column(symbols(title), "dB", decimals, group, signed)


def octave_columns(group: str = "Oktavpegel in dB(A)", decimals: int = 1) -> list[Column]:
    titles = (f"{hertz} Hz" if hertz < 1000 else f"{hertz // 1000} kHz" for hertz in OCTAVES_HZ)
    return [Column(title, decimals=decimals, group=group) for title in titles]


def decimals_for(values: Iterable[float | None], most: int = 3) -> int:
    """As many as show all of `values` exactly, up to `most`."""
    known = [value for value in values if value is not None]
    exact = (
        count for count in range(most) if all(abs(round(value, count) - value) < 1e-9 for value in known)
    )
    return next(exact, most)


def receivers_across(ids: Sequence[str]) -> list[Sequence[str]]:
    """The receivers in even batches, each of which fits across a page as columns."""
    most = _RECEIVERS_ACROSS if max(map(len, ids)) <= 8 else _RECEIVERS_ACROSS // 2
    tables = -(-len(ids) // most)
    across = -(-len(ids) // tables)
    return [ids[first : first + across] for first in range(0, len(ids), across)]
