"""From words with positions to lines with cells, for a PDF's text and for recognised text alike."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from noiseapp.fileio.printout.lines import Box, Line

_CELL_GAP = 0.55
"""A gap wider than this share of the line's height separates two cells. A space is a quarter."""
_WORD_GAP = 0.08
_SAME_LINE = 0.36


class Placed(NamedTuple):
    """A word, in points, with y downwards."""

    text: str
    left: float
    top: float
    right: float
    bottom: float


def rows_of(words: Sequence[Placed]) -> Iterator[list[Placed]]:
    """The words of each line. A subscript stays in its line; a cell centred between two does not."""
    row: list[Placed] = []
    middle = height = 0.0
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        own_middle, own_height = (word.top + word.bottom) / 2, word.bottom - word.top
        if row and own_middle - middle > _SAME_LINE * max(height, own_height):
            yield row
            row = []
        if not row or own_height > 1.2 * height:
            middle, height = own_middle, own_height
        row.append(word)
    if row:
        yield row


def line_of(
    row: Sequence[Placed], number: int, page: int, on_page: Callable[[Box], Box], recognised: bool
) -> Line:
    """`on_page` turns a box into shares of the page as it is shown."""
    words = sorted(row, key=lambda word: word.left)
    height = sorted(word.bottom - word.top for word in words)[len(words) // 2]
    last = words[0]
    text, spans = [last.text], [(last.left, last.right)]
    for word in words[1:]:
        # Some PDF printers make text bold by printing it twice.
        if word.text == last.text and word.left - last.left < 0.2 * height:
            continue
        gap = word.left - last.right
        if gap > _CELL_GAP * height:
            text.append("\t")
            spans.append((word.left, word.right))
        else:
            is_subscript = word.bottom - word.top < 0.85 * (last.bottom - last.top)
            text.append("" if is_subscript and abs(gap) < _WORD_GAP * height and not recognised else " ")
            spans[-1] = spans[-1][0], max(word.right, spans[-1][1])
        text.append(word.text)
        last = word
    top, bottom = min(word.top for word in words), max(word.bottom for word in words)
    box = on_page((words[0].left, top, spans[-1][1], bottom))
    return Line("".join(text), number, page, tuple(spans), (top, bottom), box, recognised)
