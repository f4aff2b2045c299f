"""A table's lines as cells and figures, whether tabs, positions on a page or single spaces part them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from noiseapp.fileio.printout.lines import Line, word_of

Span = tuple[float, float]
_SPACED_NORTHING = re.compile(r"(?<![\d.,])([56]) (\d{3}) (\d{3})(?=[.,]\d{1,2}\b|\s|$)")
_HALF_SPACED_NORTHING = re.compile(r"(?<=\d{3} \d{3}\s)([56]) ?(\d{3}) ?(\d{3})(?=\s|$)")
_SPACED_EASTING = re.compile(
    r"(?<![\d.,])(?:(3[23]|[2-5]) )?(\d{3}) (\d{3}(?:[.,]\d\d?)?)(?=\s+[56]\.\d{3}\.)"
)
_UNIT = re.compile(r"(?<=\d) ?(?:m|dB ?\(A\)|dBA?)(?=\s|$)")
_FOOTNOTE = re.compile(r"(?<=\d)[¹²³⁴*]+\)?|(?<=[.,]\d)\d?\)(?=\s|$)|(?<=\d) [1-4]\)")
_PAIR = re.compile(r"(?<![\w./-])([3-7]\d) ?/ ?([3-7]\d)(?![\w.,/])")
_NAMES_A_NUMBER = re.compile(
    r"(?i:mode|modus|betriebsmodus|level|nr\.?|typ|zone|nh)$|(BM|OM|NRO?|SO|PO|AM|/)$"
)
_UNIT_OF_A_NAME = re.compile(r"(?i:[km]w)\b|s$|m/s|Hz|kHz|%")
_BARE_SERIES = re.compile(r"I[OP]|WEA|WKA|VB|[WB]")
_SUPERSCRIPT = re.compile(r"(?<!m)[¹²³⁴]+\)?")
_ALIGNED = re.compile(r"\S  +\S")
_MOST_DECIMALS = 3


@dataclass(frozen=True)
class Token:
    text: str
    value: float | None
    """None for text, which includes the numbers inside a name."""
    decimals: int
    cell: int
    span: Span | None

    @property
    def is_northing(self) -> bool:
        return self.value is not None and 5.1e6 <= self.value <= 6.2e6

    @property
    def is_coordinate(self) -> bool:
        return self.value is not None and self.value >= 1e5


def prepared(lines: Sequence[Line]) -> list[Line]:
    """With whole coordinates and labels. Columns aligned by spaces (`pdftotext -layout`) become cells."""
    raws = [_SPACED_NORTHING.sub(r"\1.\2.\3", re.sub("[\xa0\u202f\u2009]", " ", line.raw)) for line in lines]
    raws = [_HALF_SPACED_NORTHING.sub(r"\1.\2.\3", raw) for raw in raws]
    # The 3 of "3 465 431" is a zone only if every easting has one. Else it is a row's or a house's number.
    zones = [match[1] for raw in raws for match in _SPACED_EASTING.finditer(raw)]
    has_zones = len(set(zones)) == 1 and None not in zones

    def easting(match: re.Match[str]) -> str:
        zone = (
            f"{match[1]}{'.' if has_zones or (len(match[1]) == 2 and len(set(zones)) <= 2) else ' '}"
            if match[1]
            else ""
        )
        return f"{zone}{match[2]}.{match[3]}"

    raws = [_SUPERSCRIPT.sub("", _SPACED_EASTING.sub(easting, raw)) for raw in raws]
    figured = [raw for raw, line in zip(raws, lines, strict=True) if len(line.numbers) > 2]
    is_aligned = sum(_ALIGNED.search(raw) is not None for raw in figured) > len(figured) / 2
    found = []
    for line, raw in zip(lines, raws, strict=True):
        if is_aligned and line.band is None and not re.search(r"[\t|]", raw):
            cells = list(re.finditer(r"\S+(?: \S+)*", raw))
            spans = tuple((float(cell.start()), float(cell.end())) for cell in cells)
            band = 2.0 * line.number, 2.0 * line.number + 2
            found.append(replace(line, raw="\t".join(cell[0] for cell in cells), spans=spans, band=band))
        else:
            found.append(line if raw == line.raw else replace(line, raw=raw))
    for index in range(len(found)):
        if _BARE_SERIES.fullmatch(found[index].cells[0]):
            _mend_label(found, index)
    return [line for line in found if line.text]


def _mend_label(lines: list[Line], index: int) -> None:
    """A narrow first column breaks "IO 3" over two lines. The label goes to the line with the figures."""
    line = lines[index]
    for below, other in enumerate(lines[index + 1 : index + 5], index + 1):
        if (
            other.cells[0] == line.cells[0]
            or sum(len(own.numbers) > 3 for own in lines[index : below + 1]) > 1
        ):
            return  # That is the next row.
        label = f"{line.cells[0]} {other.cells[0]}"
        is_number = re.fullmatch(r"\d{1,3}[a-z]?", other.cells[0]) and len(other.numbers) < 4
        if (
            is_number
            and has_spans(line)
            and has_spans(other)
            and abs(sum(line.spans[0]) - sum(other.spans[0])) <= 2 * (line.spans[0][1] - line.spans[0][0])
        ):
            lines[index], lines[below] = _without_first_cell(line), _without_first_cell(other)
            at = max(range(index, below + 1), key=lambda n: len(lines[n].numbers))
            raw = "\t".join(filter(None, [label, lines[at].raw]))
            lines[at] = replace(lines[at], raw=raw, spans=(line.spans[0], *lines[at].spans))
            return
        is_rest = is_number or (re.match(r"\d{1,2} \D", other.text) and line.text != "WEA")
        if is_rest and below == index + 1 and not line.spans and len(line.cells) == len(other.cells) == 1:
            lines[index], lines[below] = line.joined(other), replace(other, raw="")
            return


def _without_first_cell(line: Line) -> Line:
    return replace(line, raw=line.raw.partition("\t")[2], spans=line.spans[1:])


def has_spans(line: Line) -> bool:
    return len(line.spans) == len(line.cells)


def tokens(line: Line) -> list[Token]:
    found: list[Token] = []
    has_cells = sum(map(bool, line.cells)) > 2
    for index, cell in enumerate(line.cells):
        texts = _PAIR.sub(r"\1 \2", _UNIT.sub("", _FOOTNOTE.sub("", cell))).replace("+ ", "+").split()
        words = [
            word_of(text.strip("()") if text[:1] + text[-1:] == "()" else text, index, False)
            for text in texts
        ]
        is_text = has_cells and any(word.value is None and word.text.strip("-/") for word in words)
        span = line.spans[index] if has_spans(line) else None
        for at, word in enumerate(words):
            before, after = texts[at - 1] if at else "", texts[at + 1] if at + 1 < len(texts) else ""
            is_named = _NAMES_A_NUMBER.fullmatch(before) or _UNIT_OF_A_NAME.match(after)
            is_figure = (word.value or 0) >= 1e5 or (word.decimals <= _MOST_DECIMALS and not is_named)
            is_figure &= not is_text or word.decimals > 0 or (word.value or 0) >= 1e5
            found.append(Token(word.text, word.value if is_figure else None, word.decimals, index, span))
    return found


def stacked(lines: Sequence[Line]) -> Line:
    """Several lines as one, in which each cell has the text that stands above and below it."""
    if len(lines) == 1:
        return lines[0]
    main = max(lines, key=lambda line: len(line.numbers))
    if not all(map(has_spans, lines)):
        return replace(main, raw=" ".join(line.raw.strip(" ") for line in lines), spans=())
    stacks: list[tuple[list[str], Span, Span]] = []
    for line in lines:
        cells = list(zip(line.cells, line.spans, strict=True))
        earlier = list(enumerate(stacks))
        for text, span in cells:
            # A heading above several columns stays a cell of its own.
            above = [n for n, (_, last, _) in earlier if _overlap(last, span) and _covers_one(last, cells)]
            if above:
                texts, _, whole = stacks[above[-1]]
                stacks[above[-1]] = [*texts, text], span, (min(whole[0], span[0]), max(whole[1], span[1]))
            else:
                stacks.append(([text], span, span))
    stacks.sort(key=lambda stack: stack[2][0] + stack[2][1])
    raw = "\t".join(unbroken(texts) for texts, _, _ in stacks)
    return replace(main, raw=raw, spans=tuple(whole for _, _, whole in stacks))


def _overlap(first: Span, second: Span) -> bool:
    return min(first[1], second[1]) > max(first[0], second[0])


def _covers_one(span: Span, cells: Sequence[tuple[str, Span]]) -> bool:
    return sum(_overlap(span, other) for _, other in cells) == 1


def unbroken(parts: Sequence[str]) -> str:
    """Joined, without the breaks of "Naben-", "höhe" and of "E-", "138"."""
    text = re.sub(r"(?<=[a-zäöüß])- ?(?=(?!und|bzw|oder)[a-zäöü])", "", " ".join(parts))
    return re.sub(r"(?<=\b[A-Z])- (?=\d)", "-", text)


def head_text(lines: Sequence[Line]) -> str:
    """A table's headings in the order of their columns, as far as the lines show it."""
    if not lines:
        return ""
    if sum(len(line.cells) > 2 for line in lines) > 1 and not all(map(has_spans, lines)):
        width = max(len(line.cells) for line in lines)
        return unbroken([line.cells[n] for n in range(width) for line in lines if n < len(line.cells)])
    return unbroken([stacked(lines).text])
