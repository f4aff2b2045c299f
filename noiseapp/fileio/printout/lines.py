"""A line of a report, split into words that remember their cell."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import cached_property

MAX_LINE_LENGTH = 2_000
Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""

_MARKUP = re.compile(
    r"\*\*|</?(?:b|i|p|br|sub|sup|span|td|th|tr|table|thead|tbody)\b[^>]{0,80}>|^\s*#+ |[${}\\]"
)
_BAR = re.compile(r"[|│┃¦]")
_DASHES = str.maketrans("−–—‐‑", "-----", "\u00ad\u200b\ufeff")
_SPACED_THOUSANDS = re.compile(r"\d{1,2} \d{3} \d{3}(?:[.,]\d+)?|\d{1,3} \d{3}")
_TORN_COORDINATE = re.compile(r"(?<![\d.,])(?:[2-6] ?\. ?)?\d{3} ?\. ?\d{3}(?![\d.])")
"""As in "5.701 .740"."""
_TWO_GENERATORS = re.compile(r"(?<=\d)/ (?=\d)")
"""As in the rated power "600/ 150"."""
_GROUPED = re.compile(r"([1-9]\d{0,2}(?:[.,']\d{3})+)(?:[.,](\d{1,2}))?")
_PLAIN = re.compile(r"([-+]?\d{1,9})(?:[.,](\d{1,6}))?")
_LOOKALIKES = str.maketrans("OoIlS", "00115")
_LARGEST_COORDINATE = 4e7


CAPTION = re.compile(
    r"(?:Tabelle|Tab\.) ?([A-Z]?[ .-]?\d{1,2}(?:[.-]\d{1,2}){0,2})(?: ?[:–-] ?| (?=[A-ZÄÖÜ])|$)"
)


@dataclass(frozen=True)
class Word:
    text: str
    cell: int
    alone: bool
    """It fills its cell."""
    value: float | None = None
    decimals: int = 0
    repaired: bool = False
    """Letters were read as the digits that they resemble."""

    @property
    def is_northing(self) -> bool:
        return self.value is not None and 5.1e6 <= self.value <= 6.3e6


@dataclass(frozen=True)
class Line:
    raw: str
    number: int
    page: int | None = None
    spans: tuple[tuple[float, float], ...] = field(default=(), compare=False)
    """In a PDF: where each cell begins and ends."""
    band: tuple[float, float] | None = field(default=None, compare=False)
    """In a PDF: its top and bottom, in the unit of `spans`."""
    box: Box | None = field(default=None, compare=False)
    """In a PDF: its place as shares of the page."""
    recognised: bool = field(default=False, compare=False)

    @property
    def place(self) -> str:
        return f"Zeile {self.number}" if self.page is None else f"Seite {self.page}, Zeile {self.number}"

    def joined(self, following: "Line") -> "Line":
        """For a row that was wrapped."""
        return replace(self, raw=f"{self.raw} {following.raw}", spans=())

    @cached_property
    def cells(self) -> list[str]:
        text = unicodedata.normalize("NFKC", self.raw[:MAX_LINE_LENGTH]).translate(_DASHES)
        text = _TORN_COORDINATE.sub(lambda match: match[0].replace(" ", ""), text)
        text = _MARKUP.sub(" ", re.sub("</t[dh]>", "\t", text))
        if _BAR.search(text):
            text = _BAR.sub("\t", text.strip().strip("|│┃¦"))
        elif "\t" not in text and text.count(";") > 3:
            text = text.replace(";", "\t")
        return [" ".join(cell.split()).strip('"') for cell in text.split("\t")]

    @cached_property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @cached_property
    def words(self) -> list[Word]:
        words = []
        for index, cell in enumerate(self.cells):
            # In a PDF the cells are only inferred from gaps, so a space in one may part two numbers.
            if self.box is None and index and len(self.cells) > 3 and _SPACED_THOUSANDS.fullmatch(cell):
                cell = cell.replace(" ", ".")
            # windPRO cuts long texts with dots, and the next column follows without a space.
            parts = _TWO_GENERATORS.sub("/", cell).replace("...", "... ").split()
            words += [word_of(part, index, len(parts) == 1 and len(self.cells) > 1) for part in parts]
        return words

    @cached_property
    def numbers(self) -> list[float]:
        return [word.value for word in self.words if word.value is not None]


def word_of(text: str, cell: int, alone: bool) -> Word:
    digits = text.rstrip("*")
    if found := _number(digits):
        return Word(text, cell, alone, *found)
    looks_numeric = re.search(r"[.,]", digits) and sum(map(str.isdigit, digits)) >= 2
    if looks_numeric and (found := _number(digits.translate(_LOOKALIKES))):
        return Word(text, cell, alone, *found, repaired=True)
    return Word(text, cell, alone)


def _number(text: str) -> tuple[float, int] | None:
    """The value and its count of decimals.

    Text recognition mixes up dots and commas, and English printouts swap them. windPRO never prints three
    decimals, so three digits after either mark are thousands.
    """
    if match := _GROUPED.fullmatch(text):
        whole = re.sub(r"\D", "", match[1])
        if len(whole) > 12:
            return None
        if int(whole) > _LARGEST_COORDINATE and match[2] is None and text.count(text[-4]) == 1:
            return int(whole) / 1000, 3
    elif match := _PLAIN.fullmatch(text):
        whole = match[1]
    else:
        return None
    return float(f"{whole}.{match[2] or 0}"), len(match[2] or "")


def number_in(text: str) -> float | None:
    """The first number in a piece of running text."""
    match = re.search(r"-?\d{1,6}(?:[.,]\d{1,3})?", text)
    return float(match[0].replace(",", ".")) if match else None
