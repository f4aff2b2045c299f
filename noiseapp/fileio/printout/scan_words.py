"""Text recognition's usual slips in these reports, undone. The rows' arithmetic then checks the result."""

import re
from collections.abc import Iterator, Sequence

from noiseapp.fileio.printout.layout import Placed

_MISREAD = {
    r"^[|_—‘'\"„“”`´,.;:!\[\]]+$|^[_‘‚\[]+(?=[-\w])(?!m|dB|kW|Hz)|(?<=\d)[_\]‘]$|\|": "",
    r"(?<=\d[.,]\d)[.,]$": "",
    r"^(Mode|Modus|BM)?(?:O0|0O)$|^(Mode|Modus)[Oo]$": r"\1\2 0",
    r"^[Ss][Oo0]{1,2}(?=[1-9]\d?$)": "SO",
    r"^P[Oo0]{1,2}(?=[1-9]\d{3}$)": "PO",
    r"^(?:[Il][Oo0]{1,2}|1[Oo]{1,2})(?=(?:[1-9]\d?)?(?:-[A-Z]+)?$)": "IO",
    r"(?<=\d)(k?Hz)$": r" \1",
    r"^(\d{1,3},\d)(\d{1,3},\d)$": r"\1 \2",
    r"^(\d{1,3},\d\d)(-?\d{1,3},\d\d)$": r"\1 \2",
}
_DECIMAL = re.compile(r"(\d{1,3})([.,])(\d\d?)")
_LIKE_ITS_NEIGHBOUR = 25
_SAME_COLUMN = 20
"""Pixels."""


def mended_word(text: str) -> str:
    for pattern, word in _MISREAD.items():
        text = re.sub(pattern, word, text).strip()
    return text


def mended_rows(rows: Sequence[list[Placed]]) -> list[list[Placed]]:
    labels = [word for row in rows for word in row if re.fullmatch(r"IO\d*", word.text)]
    # Three rows that count 101, 102 and 103 at one place are labels too.
    counting = [next((w for row in rows for w in row[:2] if w.text == f"10{n}"), None) for n in (1, 2, 3)]
    if all(word and counting[0] and abs(word.right - counting[0].right) < _SAME_COLUMN for word in counting):
        labels += filter(None, counting)

    def labelled(word: Placed) -> Placed:
        """Above or below "IO2", 103 is no number."""
        is_aligned = any(
            min(abs(word.left - own.left), abs(word.right - own.right)) < _SAME_COLUMN
            and abs(word.top - own.top) < 40 * (word.bottom - word.top)
            for own in (labels if re.fullmatch(r"10([1-9]\d?)?", word.text) else ())
        )
        return word._replace(text=f"IO{word.text[2:]}") if is_aligned else word

    return [list(_with_commas([labelled(word) for word in row])) for row in rows]


def _with_commas(row: Sequence[Placed]) -> Iterator[Placed]:
    """In "95,6 993 101,9" a comma is lost."""
    for index, word in enumerate(row):
        before = _DECIMAL.fullmatch(row[index - 1].text.split()[-1]) if index else None
        after = row[index + 1].text.split()[0] if index + 1 < len(row) else "Ja"
        is_among_levels = before and (_DECIMAL.fullmatch(after) or after in ("Ja", "Nein"))
        if before and is_among_levels and re.fullmatch(r"[1-9]\d{2,4}", word.text):
            whole, decimals = word.text[: -len(before[3])], word.text[-len(before[3]) :]
            if abs(int(whole) - int(before[1])) <= _LIKE_ITS_NEIGHBOUR and int(before[1]) >= 30:
                word = word._replace(text=f"{whole}{before[2]}{decimals}")
        yield word
