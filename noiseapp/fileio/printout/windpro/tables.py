"""Match a row's words to a table's columns, whatever separates them and wherever the columns stand."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from calc.basics.errors import InputError
from noiseapp.fileio.printout.lines import Line, Word

MAX_WORDS_IN_ROW = 80
Fit = Callable[[Word], float | None]
"""How well a word suits a column, or None if it cannot stand there."""

_MOST_EFFORT = 10_000_000
"""Aligning costs the square of a row's words. This allows some 15,000 irregular rows in a table."""
_MATCH, _OWN_CELL, _GAP = 2.0, 0.5, -1.5
_NUMBERED_LABEL = re.compile(r"[^\W\d]{2,8}\.? \d{1,2}[a-z]?")
YES, NO = ("ja", "yes"), ("nein", "no")


def numeric(low: float, high: float, decimals: int) -> Fit:
    def fit(word: Word) -> float | None:
        if word.value is None or not low <= word.value <= high:
            return None
        # A whole number is more likely part of a name than a figure that lost its decimals.
        return 1.0 if word.decimals == decimals else 0.0 if word.decimals else -0.5

    return fit


def matching(pattern: str, otherwise: Fit = lambda word: None) -> Fit:
    compiled = re.compile(pattern, re.IGNORECASE)
    return lambda word: 1.0 if compiled.fullmatch(word.text) else otherwise(word)


@dataclass(frozen=True, eq=False)
class Column:
    key: str
    heading: str
    """A regular expression."""
    fit: Fit | None = None
    """None for free text, which takes the words between its neighbours."""
    required: bool = False
    rare: bool = False
    """It is looked for only where the head names it."""


LABEL = Column("label", r"Nr\b|No\.", lambda word: 0.0, required=True)
Order = Sequence[Column]


@dataclass(frozen=True)
class Row:
    line: Line
    found: dict[str, list[Word]]
    score: float = 0.0

    def text(self, key: str) -> str:
        return " ".join(word.text for word in self.found.get(key, ()))

    def get(self, key: str) -> float | None:
        return self.found[key][0].value if self.found.get(key) else None

    def __getitem__(self, key: str) -> float:
        value = self.get(key)
        if value is None:
            raise KeyError(key)
        return value

    @cached_property
    def label(self) -> str:
        return self.text("label")[:60]


@dataclass
class Table:
    """Reads rows by the latest head. `columns` is in windPRO's usual order."""

    columns: Order
    plausibility: Callable[[Row], float] = lambda row: 0.0
    """Added to a reading's score: what the row's own redundancy says about it."""
    _head: list[list[tuple[int, Column]]] = field(default_factory=list)
    _orders: list[Order] = field(default_factory=list)
    _head_is_over: bool = True
    _effort: int = 0

    def __post_init__(self) -> None:
        self._headings = re.compile(
            "|".join(f"(?<![^\\W\\d])(?P<{c.key}>{c.heading})" for c in self.columns), re.IGNORECASE
        )
        self._by_key = {column.key: column for column in self.columns}
        self._orders = [[column for column in self.columns if not column.rare]]

    def take_head(self, line: Line) -> bool:
        """Remember `line` if it is part of the table's head."""
        if "=" in line.text or len(line.numbers) > 3:
            return False
        found: dict[Column, int] = {}
        for index, cell in enumerate(line.cells):
            for match in self._headings.finditer(cell):
                found.setdefault(self._by_key[str(match.lastgroup)], index)
        if len(found) < 2:
            return False
        earlier = [] if self._head_is_over else self._head[-3:]
        self._head = [*earlier, [(index, column) for column, index in found.items()]]
        self._head_is_over = False
        self._orders = list(dict.fromkeys(map(tuple, self._likely_orders())))
        return True

    def _likely_orders(self) -> Iterator[Order]:
        """A head of several lines gives its order by its fullest line, or by its cells."""
        named = {column for line in self._head for _, column in line}
        wanted = [c for c in self.columns if c in named or c.required]
        by_cell = sorted((pair for line in self._head for pair in line), key=lambda pair: pair[0])
        for pairs in (max(self._head, key=len), by_cell):
            order = list(dict.fromkeys(column for _, column in pairs))
            for position, column in enumerate(wanted):
                if column not in order:
                    order.insert(order.index(wanted[position - 1]) + 1 if position else 0, column)
            yield order
        yield [column for column in self.columns if column in named or not column.rare]

    def read(self, line: Line) -> Row | None:
        words = _with_whole_label(line.words)
        if len(words) > MAX_WORDS_IN_ROW:
            return None
        best = None
        for order in self._orders:
            exact = _one_word_a_column(line, words, order)
            self._effort += 0 if exact else len(words) ** 2
            if self._effort > _MOST_EFFORT:
                raise InputError("Der Ausdruck hat zu viele Zeilen, die nicht zu ihrem Tabellenkopf passen.")
            if row := exact or _aligned(line, words, order):
                plausibility = self.plausibility(row)
                row = replace(row, score=row.score + plausibility)
                best = row if best is None or row.score > best.score else best
                if exact and plausibility >= 0:
                    break
        self._head_is_over |= best is not None
        return best


def _with_whole_label(words: list[Word]) -> list[Word]:
    """Labels such as "WEA 3" and "IO 12a" as one word."""
    start = " ".join(word.text for word in words[:2])
    if _NUMBERED_LABEL.fullmatch(start) and words[0].cell == words[1].cell:
        return [Word(start, words[0].cell, alone=False), *words[2:]]
    return words


def _gain(column: Column, word: Word) -> float | None:
    fit = column.fit(word) if column.fit else None
    return None if fit is None else _MATCH + fit + _OWN_CELL * word.alone


def _one_word_a_column(line: Line, words: list[Word], order: Order) -> Row | None:
    if len(words) != len(order):
        return None
    gains = [_gain(column, word) for column, word in zip(order, words, strict=True)]
    if None in gains:
        return None
    found = {column.key: [word] for column, word in zip(order, words, strict=True)}
    return Row(line, found, sum(filter(None, gains)))


def _aligned(line: Line, words: list[Word], order: Order) -> Row | None:
    """The best match that keeps the order. Words that no text column can take count against it."""
    # By the next free word and whether a text column may take words there: score and matched positions.
    states: dict[tuple[int, bool], tuple[float, dict[str, int]]] = {(0, False): (0.0, {})}
    for column in order:
        following: dict[tuple[int, bool], tuple[float, dict[str, int]]] = {}
        gains = [(at, gain) for at, word in enumerate(words) if (gain := _gain(column, word)) is not None]
        for (start, is_open), (score, places) in states.items():
            steps = [] if column.required else [((start, is_open or column.fit is None), score, -1)]
            steps += [
                ((at + 1, False), score + gain + (_GAP if at > start and not is_open else 0), at)
                for at, gain in gains
                if at >= start
            ]
            for state, total, at in steps:
                if state not in following or total > following[state][0]:
                    following[state] = total, places if at < 0 else {**places, column.key: at}
        states = following
    if not states:
        return None
    # Of equal readings the one that reaches further wins: a mode's name often quotes a level.
    score, places = states[max(states, key=lambda state: (states[state][0], state[0]))]
    return Row(line, _with_texts(words, order, places), score)


def _with_texts(words: list[Word], order: Order, places: dict[str, int]) -> dict[str, list[Word]]:
    found: dict[str, list[Word]] = {}
    start, previous, texts = 0, "", []
    for column in order:
        if column.fit is None:
            texts.append(column.key)
        elif column.key in places:
            between = words[start : places[column.key]]
            if previous == "label" and not texts:
                found["label"] += between
            found |= _shared_out(between, texts)
            found[column.key] = [words[places[column.key]]]
            start, previous, texts = places[column.key] + 1, column.key, []
    return found | _shared_out(words[start:], texts)


def _shared_out(words: list[Word], keys: list[str]) -> dict[str, list[Word]]:
    """Neighbouring text columns take a cell each, or a word each; the last takes the rest."""
    by_cell = len({word.cell for word in words}) >= len(keys)
    shares = {}
    for key in keys[:-1]:
        count = sum(word.cell == words[0].cell for word in words) if by_cell else 1
        shares[key], words = words[:count], words[count:]
    return shares | ({keys[-1]: words} if keys else {})


def named(row: Row) -> str:
    """A turbine or receiver as the printout calls it."""
    name = row.text("name")
    return f"{row.label} ({name[:40]})" if name and name != row.label else row.label
