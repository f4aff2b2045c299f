"""A row of a propagation list. Empty cells leave no trace in text, so its arithmetic places the rest."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice

from noiseapp.fileio.printout.lines import Line, Word

_GAINS = ("gain", "size", "surcharge", "time", "rest")
_LOSSES = ("a_div", "a_atm", "a_gr", "a_bar", "a_misc", "c_met")
_ALWAYS = ("lw", "a_div", "a_gr", "a_bar", "a_atm")
_UNIT = re.compile(r"[/(\[]*(dB|dB\(A|m|m2|m,m2|Hz|A)[)\]]*|/|,")
_FITS, _MOST_TRIED = 0.35, 3_000
_HIDDEN_SOLID_ANGLES = (0.0, 3.0, 6.0)
Terms = dict[str, float]


@dataclass(frozen=True)
class Dialect:
    symbols: Mapping[str, str]
    """By the pattern of a heading: the key of `ListedPath` that it adds to, or "" for a figure that is no
    term. A key that ends in ":day" or ":night" is for that period alone."""
    loss_sign: int = 1
    hides_solid_angle: bool = False
    """Its column can be left out of the list."""


@dataclass
class Head:
    keys: list[str]
    dialect: Dialect
    cells: dict[int, str] = field(default_factory=dict)
    """The index of each key's cell, where the head has one cell for each."""
    has_solid_angle: bool = True
    _layouts: dict[int, Sequence[str]] = field(default_factory=dict)

    def read(self, line: Line) -> tuple[str, dict[str, Terms]] | None:
        """The row's name, and its terms by "day", "night" or "" for any period."""
        figures = _figures(line.words)
        if len(figures) < len(_ALWAYS) + 1:
            return None
        # A name may end in a number, which has no decimals.
        starts = [0] if figures[0].decimals else range(min(4, len(figures) - len(_ALWAYS)))
        best: tuple[float, int, Sequence[str]] | None = None
        for misfit, start, keys in self._readings(figures, starts):
            if best is None or misfit < best[0] - 0.1:
                best = misfit, start, keys
            if misfit <= _FITS:
                break
        if best is None:
            return None
        misfit, start, keys = best
        if misfit <= _FITS:
            self._layouts[len(keys)] = keys
        first = next(index for index, word in enumerate(line.words) if word is figures[start])
        return " ".join(word.text for word in line.words[:first]), self._by_period(keys, figures[start:])

    def _readings(
        self, figures: list[Word], starts: Sequence[int]
    ) -> Iterator[tuple[float, int, Sequence[str]]]:
        starts = sorted(starts, key=lambda start: not figures[start].decimals)
        for start in starts:
            own = figures[start:]
            by_cell = [self.cells.get(word.cell) for word in own]
            if len({word.cell for word in own}) == len(own) and None not in by_cell and _is_whole(by_cell):
                keys = [key or "" for key in by_cell]
                if (misfit := self._misfit(keys, own)) < 10:
                    yield misfit, start, keys
                    return
        for start in starts:
            own = figures[start:]
            known = [self._layouts[len(own)]] if len(own) in self._layouts else []
            for layout in (*known, *islice(self._possible(len(own)), _MOST_TRIED)):
                yield self._misfit(layout, own), start, layout

    def _possible(self, count: int) -> Iterator[list[str]]:
        optional = [n for n, key in enumerate(self.keys) if key not in (*_ALWAYS, "level")]
        optional.sort(key=lambda n: (self.keys[n] not in ("", "a_misc", "distance"), ":" not in self.keys[n]))
        if 0 <= (blank := len(self.keys) - count) <= len(optional):
            for omitted in combinations(optional, blank):
                if _is_whole(keys := [key for n, key in enumerate(self.keys) if n not in omitted]):
                    yield keys

    def _by_period(self, keys: Sequence[str], figures: Sequence[Word]) -> dict[str, Terms]:
        periods = [key.partition(":")[2] for key in keys if key.startswith("level")]
        found: dict[str, Terms] = {period: {} for period in periods}
        for key, word in zip(keys, figures, strict=True):
            name, _, only = key.partition(":")
            value = (word.value or 0.0) * (self.dialect.loss_sign if name in _LOSSES else 1)
            for period, terms in found.items():
                if name and only in ("", period):
                    terms[name] = round(terms.get(name, 0.0) + value, 3)
        if not self.has_solid_angle:
            for terms in found.values():
                hidden = min(_HIDDEN_SOLID_ANGLES, key=lambda angle: abs(_residual(terms) + angle))
                terms["gain"] = terms.get("gain", 0.0) + hidden
        return found

    def _misfit(self, keys: Sequence[str], figures: Sequence[Word]) -> float:
        misfit = 0.0
        for terms in self._by_period(keys, figures).values():
            misfit += abs(_residual(terms)) + 20 * (not 5 <= terms.get("a_div", 0) <= 110)
            if "distance" in terms:
                due = 20 * math.log10(max(terms["distance"], 0.01)) + 11
                misfit += min(max(abs(due - terms.get("a_div", 0)) - 1, 0), 3)
            misfit += sum(terms.get(key, 0) < 0 for key in ("rest", "a_bar", "a_atm", "a_misc", "c_met"))
        return misfit


def _is_whole(keys: Sequence[str | None]) -> bool:
    names = {(key or "").partition(":")[0] for key in keys}
    return names >= {"lw", "a_div", "level"}


def _residual(terms: Terms) -> float:
    gains, losses = (sum(terms.get(key, 0.0) for key in keys) for keys in (_GAINS, _LOSSES))
    return terms.get("lw", 0.0) + gains - losses - terms["level"]


def _figures(words: Sequence[Word]) -> list[Word]:
    """The numbers that end the row. The name of its period may stand among them."""
    figures: list[Word] = []
    for word in reversed(words):
        if word.value is not None:
            figures.append(word)
        elif not re.fullmatch(r"Lr[TN]|-+", word.text):
            break
    return figures[::-1]


def head_of(lines: Sequence[Line], dialect: Dialect) -> Head | None:
    """From the last line that names the terms, or from all the lines if each has only a heading or two."""
    candidates = [line.cells for line in reversed(lines) if "=" not in line.text]
    short = [line.text for line in lines if len(line.words) <= 4 and "=" not in line.text]
    for cells in (*candidates, [" ".join(short)]):
        pairs = [(index, own) for index, cell in enumerate(cells) for own in _symbols(cell)]
        keys = [(index, _key(symbol, dialect)) for index, symbol in pairs]
        first = next((n for n, (_, key) in enumerate(keys) if key is not None), len(keys))
        named = [key or "" for _, key in keys[first:]]
        if _is_whole(named) and named.count("a_div") == 1:
            by_cell = {index: key or "" for index, key in keys[first:]}
            has_angle = not dialect.hides_solid_angle or any(re.fullmatch("K[o0O]", s) for _, s in pairs)
            return Head(named, dialect, by_cell if len(by_cell) == len(named) else {}, has_angle)
    return None


def _symbols(cell: str) -> list[str]:
    text = re.sub(
        r" ?_ ?|(?<=\bA) (?=div|atm|gr|bar|fol|h[ao]us|misc)|(?<=\b[LDC]) (?=w|c|fT|met|r\b)", "", cell
    )
    text = re.sub(
        r"\b[lIi1] (oder|or|o\.) [SA]\b", "Größe", re.sub(r"(?<=\w) ?\( ?(Lr[TN]) ?\)", r"(\1)", text)
    )
    return [word for word in text.split() if not _UNIT.fullmatch(word)]


def _key(symbol: str, dialect: Dialect) -> str | None:
    return next(
        (key for pattern, key in dialect.symbols.items() if re.fullmatch(pattern, symbol, re.I)), None
    )
