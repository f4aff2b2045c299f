"""Find the tables in a text by what their rows hold, with each one's head and caption."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

from noiseapp.fileio.printout.lines import CAPTION, Line
from noiseapp.fileio.printout.report_tables.cells import head_text, prepared
from noiseapp.fileio.printout.report_tables.rows import Row, is_prose, is_subheading, rows_in

Kind = Literal["places", "levels", "sound", "bands"]
_LONGEST_HEAD, _LONGEST_WRAP = 60, 14
_PAGE_MARK = re.compile(r"\bSeite:? \d+( ?(von|/) ?\d+)?$|^Seite \d+ ?(von|/)|^- ?\d+ ?-$|^\(?Fortsetzung")
_SECTION = re.compile(r"1?\d(\.\d{1,2}){0,3}\.? [A-ZÄÖÜ][a-zäöüß]{3}\D*$")
_HEAD_WORD = re.compile(
    r"\[(m|dB)|\bdB ?\(A\)|\b(Nr\.|Ost|Nord|IRW|Hz|LWA)(?!\w)|Koordinat|[Hh]öhe\b|wert\b|pegel\b|Bezeichnung"
)
_END_OF_A_SENTENCE = re.compile(
    r"(?:\b(?!einschl|inklus|immiss)[a-zäöüß]{6,}|\S+ \S+ \S*[a-zäöüß\]]{5}|\b(?:ist|sind|wird|dar))[.:]$"
)
_SUBJECTS: dict[Kind, str] = {
    "places": "immissions(ort|punkt)|position|koordinat|lage|standort|anlagen|WEA",
    "levels": "ergebnis|belastung|beurteilung|immissionspegel",
    "sound": "oktav|schall+eistung|unsicherheit|emission|betrieb",
    "bands": "oktav|spektr",
}
_IN_A_LIST_OF_TABLES = re.compile(r"\.{4,}|(\. ){4,}|…")


@dataclass
class Block:
    kind: Kind
    rows: list[Row]
    head_lines: list[Line]
    start: int
    """With `end`: its first and last line among the report's."""
    end: int
    caption: Line | None = None
    intro: str = ""
    """The heading of its section."""

    @cached_property
    def head(self) -> str:
        return head_text(self.head_lines)

    @property
    def title(self) -> str:
        return self.caption.text if self.caption else ""

    @property
    def line(self) -> Line:
        return self.caption or self.rows[0].line


def without_furniture(lines: Sequence[Line]) -> list[Line]:
    """Running heads and feet would pass for a table's head, or for the rest of a wrapped row."""
    pages: dict[int | None, list[Line]] = {}
    for line in lines:
        pages.setdefault(line.page, []).append(line)
    edges = [line for own in pages.values() for line in dict.fromkeys([*own[:3], *own[-3:]])]
    if len(pages) == 1:
        marks = [n for n, line in enumerate(lines) if _PAGE_MARK.search(line.text)]
        edges = list(dict.fromkeys(line for n in marks for line in lines[max(n - 2, 0) : n + 3]))
        count = len(marks)
    else:
        count = len(pages)

    def shape(line: Line) -> str:
        return re.sub(r"\d+$|(?<=Seite )\d+", "", line.text)

    def may_run(line: Line) -> bool:
        is_content = (
            _HEAD_WORD.search(line.text)
            or CAPTION.match(line.text)
            or re.match(r"(I[OP]|WEA) ?\d", line.text)
        )
        return (
            len(line.text) > 12
            and not is_content
            and not any(w.decimals or w.is_northing for w in line.words)
        )

    counts = Counter(map(shape, edges))
    running = {line for line in edges if counts[shape(line)] >= max(2, 0.6 * count) and may_run(line)}
    numbered = [own[-1] for own in pages.values() if own[-1].text.isdigit()]
    running.update(numbered if len(numbered) > max(1, 0.6 * len(pages)) else ())
    return prepared([line for line in lines if line not in running and not _PAGE_MARK.search(line.text)])


def find_blocks(lines: Sequence[Line], kind_of: Callable[[Line], Kind | None]) -> list[Block]:
    kinds = [None if CAPTION.match(line.text) or is_prose(line) else kind_of(line) for line in lines]
    blocks: list[Block] = []
    for kind, anchors in _runs(lines, kinds):
        floor = blocks[-1].end + 1 if blocks else 0
        if not (anchors := [n for n in anchors if n >= floor]):
            continue
        if kind == "levels":
            anchors = _with_unlabelled(lines, anchors, floor)
        ceiling = anchors[-1] + 1
        while ceiling < min(len(lines), anchors[-1] + _LONGEST_WRAP) and not (
            kinds[ceiling]
            or (lines[ceiling].page != lines[anchors[-1]].page and _is_head(lines[ceiling]))
            or _parts(lines[ceiling])
            or (_is_section(lines[ceiling]) and len(lines[ceiling].text) > 14)
        ):
            ceiling += 1
        first = anchors[0]
        while first > max(floor, anchors[0] - _LONGEST_HEAD) and not _parts(lines[first - 1], in_head=True):
            first -= 1
        rows, begin, end = rows_in(
            lines[first:ceiling], [n - first for n in anchors], kind in ("places", "levels"), kind == "places"
        )
        block = Block(kind, rows, list(lines[first : first + begin]), first, first + end)
        block.intro = next(
            (own.text for own in reversed(lines[max(floor, first - 25) : first]) if _is_section(own)), ""
        )
        if blocks and _continues(blocks[-1], block, lines):
            _append(blocks[-1], block)
        else:
            blocks.append(block)
    _give_captions(blocks, lines)
    return blocks


def _with_unlabelled(lines: Sequence[Line], anchors: list[int], floor: int) -> list[int]:
    """A line with all the figures of a row is one, even if its label is garbled."""

    def levels(index: int) -> int:
        return sum(word.decimals > 0 and abs(word.value or 0) < 80 for word in lines[index].words)

    least = min(map(levels, anchors))
    near = range(max(anchors[0] - 2, floor), min(anchors[-1] + 3, len(lines))) if least else ()
    return sorted(
        {
            *anchors,
            *(n for n in near if levels(n) == least and len(lines[n].numbers) > 1 and not _parts(lines[n])),
        }
    )


def _is_section(line: Line) -> bool:
    return _SECTION.fullmatch(line.text) is not None and len(line.text) < 80 and len(line.cells) < 3


def _parts(line: Line, in_head: bool = False) -> bool:
    """Whether no table goes on across `line`."""
    ends_a_sentence = _END_OF_A_SENTENCE.search(line.text) and len(line.cells) == 1
    is_title = in_head and _is_section(line)
    return bool(CAPTION.match(line.text) or is_prose(line) or ends_a_sentence or is_title)


def _runs(lines: Sequence[Line], kinds: Sequence[Kind | None]) -> Iterator[tuple[Kind, list[int]]]:
    """The lines that mark rows, in runs that no text, head or page break parts."""
    run: list[int] = []
    kind: Kind = "places"
    for index, own in enumerate(kinds):
        if own is None:
            continue
        between = lines[run[-1] + 1 : index] if run else ()
        is_parted = any(_parts(line) or _is_head(line) for line in between) or len(between) > _LONGEST_WRAP
        is_parted |= bool(run) and lines[index].page != lines[run[-1]].page
        # Among places, a row without coordinates is one that has lost them, or the start of a wrapped one.
        is_near = any(other == "places" for other in kinds[index + 1 : index + 1 + _LONGEST_WRAP])
        if own in ("levels", "sound") and _is_among_places(
            lines, kinds, index, is_near, run and kind, is_parted
        ):
            continue
        if run and (is_parted or own != kind):
            yield kind, run
            run = []
        run.append(index)
        kind = own
    if run:
        yield kind, run


def _is_among_places(
    lines: Sequence[Line],
    kinds: Sequence[Kind | None],
    index: int,
    is_near: bool,
    after: object,
    is_parted: bool,
) -> bool:
    if after == "places" and not is_parted:
        return True
    if not is_near:
        return False
    following = next(n for n in range(index + 1, len(kinds)) if kinds[n] == "places")
    return not any(_parts(line) or _is_head(line) for line in lines[index + 1 : following])


def _is_head(line: Line) -> bool:
    has_bands = {63, 125, 250} <= set(line.numbers)
    return has_bands or (_HEAD_WORD.search(line.text) is not None and not any(w.decimals for w in line.words))


def _continues(earlier: Block, block: Block, lines: Sequence[Line]) -> bool:
    """After a page break, with or without its head again."""
    between = lines[earlier.end + 1 : block.start]
    if earlier.kind != block.kind or any(_parts(line, in_head=True) for line in between):
        return False
    known = {line.text for line in earlier.head_lines}
    new = [line for line in block.head_lines if line.text not in known]
    return not any(map(_is_head, new)) and (block.kind != "sound" or not new)


def _append(earlier: Block, block: Block) -> None:
    subheading = next((line.text for line in reversed(block.head_lines) if is_subheading(line)), "")
    for row in block.rows:
        row.subheading = row.subheading or subheading or earlier.rows[-1].subheading
    earlier.rows += block.rows
    earlier.end = block.end


def captions(lines: Sequence[Line]) -> list[tuple[int, Line]]:
    return [
        (index, line)
        for index, line in enumerate(lines)
        if CAPTION.match(line.text) and not _IN_A_LIST_OF_TABLES.search(line.text)
    ]


def _side(lines: Sequence[Line], caption: int) -> int:
    """1 for a caption between figures and text, -1 for one after text, and 0 between two tables."""

    def is_text(index: int) -> bool:
        return not 0 <= index < len(lines) or _parts(lines[index], in_head=True)

    if is_text(caption - 1):
        return -1 if not is_text(caption + 1) else 0
    return 1 if is_text(caption + 1) and len(lines[caption - 1].numbers) > 1 else 0


def _give_captions(blocks: Sequence[Block], lines: Sequence[Line]) -> None:
    """A report has its captions either above or below its tables. Its text and their words show which."""
    marks = dict(captions(lines))

    def neighbour(index: int, step: int) -> Line | None:
        for n in range(index, index + 4 * step, step):
            if n in marks:
                return marks[n]
            if not 0 <= n < len(lines) or (n != index and is_prose(lines[n])):
                break
        return None

    above = [neighbour(block.start - 1, -1) for block in blocks]
    below = [neighbour(block.end + 1, 1) for block in blocks]

    def votes(side: Sequence[Line | None]) -> int:
        pairs = [(block, caption) for block, caption in zip(blocks, side, strict=True) if caption]
        return sum(1 + bool(re.search(_SUBJECTS[block.kind], caption.text, re.I)) for block, caption in pairs)

    is_below = votes(below) - votes(above) + sum(_side(lines, n) for n in marks) > 0
    for block, caption in zip(blocks, below if is_below else above, strict=True):
        block.caption = caption
    # A table of several parts has one caption.
    for first, second in pairwise(blocks[::-1] if is_below else blocks):
        upper, lower = (second, first) if is_below else (first, second)
        if second.caption is None and lower.start - upper.end <= 1:
            second.caption = first.caption
