"""A table's rows from its lines. A row may wrap, and subheadings may stand between rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.report_tables.cells import Token, stacked, tokens

LABEL = re.compile(
    r"(?:(?P<prefix>[A-Za-z|]{1,5}|Bestand|Anlage"
    r"|1O)[ ._-]{0,2})?(?P<number>\d{1,3})(?:[._-]\d(?!\d))?[a-z]?(?=[ :]|$)(?! [kM]W)"
    r"|(?P<series>IO|IP|WEA)[ -]?[A-Z]{1,2}\b|(?P<letter>[A-Z]{1,2})(?= |$)"
)
_SUBHEADING = re.compile(
    r"(?i)(?:\w+ ){0,2}(?:\w*belastung|geplante?|planung|bestand\w*|bestehende|vorhandene|genehmigte|neue|"
    r"beantragte|rückbau|zurückzubauende|fremd\w+|altanlagen)\b[^,]{0,50}"
)
_A_HEADING = re.compile(r"\[|genehmigter|dB|LWA|pegel")
_TURBINE_SERIES = ("WEA", "WKA", "W", "B", "VB")
_LOWER_CASE = re.compile(r"[a-zäöüß]{2,}[.,;:]?")
_FUNCTION_WORDS = frozenset(
    "der die das den dem des ein eine einer einem ist sind wird werden wurde wurden mit für von auf an am zu "  # noqa: SIM905
    "bei nach als sich nicht dass beträgt liegt ergibt zeigt und im in".split()
)
_WORDS_OF_PROSE = 3


@dataclass
class Row:
    line: Line
    """All its lines as one."""
    subheading: str = ""

    @cached_property
    def label(self) -> str:
        match = LABEL.match(self.line.text)
        first = next(filter(None, self.line.cells), "")
        if match and not (len(self.line.cells) > 2 and match.end() < len(first) <= match.end() + 4):
            return match[0]
        if len(self.line.cells) > 2 and not re.fullmatch(r"[\d.,]+", first):
            return first[:60]
        return re.split(r"(?:^| )[\d.,]+(?: |$)", self.line.text)[0][:60]

    @cached_property
    def tokens(self) -> list[Token]:
        """Without the label."""
        return tokens(self.line)[len(self.label.split()) :]


def is_prose(line: Line) -> bool:
    words = line.text.split()
    if len(words) < 6 or (sum(map(bool, line.cells)) > 3 and len(line.numbers) > 1):
        return False
    small = sum(word in _FUNCTION_WORDS for word in words)
    has_verb = re.search(r"\b(ist|sind|wird|werden|wurden?|beträgt|liegt|ergibt|zeigt)\b", line.text)
    is_wordy = sum(_LOWER_CASE.fullmatch(word) is not None for word in words) >= 0.35 * len(words)
    has_units = line.text.count("[") > 1 or len(line.numbers) > 0.35 * len(words)
    return bool(has_verb and small > 1) or (small >= _WORDS_OF_PROSE and is_wordy and not has_units)


def series_of(line: Line) -> str | None:
    """What the labels of one table share, such as "IO"."""
    if (match := LABEL.match(line.text)) is None:
        return None
    return "A" if match["letter"] else (match["prefix"] or match["series"] or "#").upper()


def rows_in(
    lines: Sequence[Line], anchors: Sequence[int], has_labels: bool, has_roles: bool
) -> tuple[list[Row], int, int]:
    """The rows, and the indexes of their first and last line. Each of the `anchors` marks one row."""
    subheadings = {
        n for n in range(max(anchors[0] - 3, 0), anchors[-1]) if n not in anchors and is_subheading(lines[n])
    }
    subheadings = subheadings if len(subheadings) <= len(anchors) / 2 + 1 and has_roles else set()
    if all(lines[n].band and not lines[n].recognised for n in anchors):
        groups = _by_position(lines, anchors, has_labels, subheadings)
    elif has_labels:
        groups = _by_label(lines, anchors, subheadings)
    else:
        groups = [
            list(range(before + 1, n + 1))
            for before, n in zip([anchors[0] - 1, *anchors], anchors, strict=False)
        ]
    rows = []
    for group in groups:
        heading = max((n for n in subheadings if n < group[0]), default=None)
        rows.append(Row(stacked([lines[n] for n in group]), "" if heading is None else lines[heading].text))
    if has_labels and rows[0].line.recognised:
        _mend_labels(rows)
    return rows, min([groups[0][0], *subheadings]), groups[-1][-1]


def _mend_labels(rows: list[Row]) -> None:
    """Text recognition often garbles "IO". Where the others count through, a row's place gives its label."""
    matches = [
        (n, match) for n, row in enumerate(rows) if (match := re.fullmatch(r"([A-Z]{2,3} ?)(\d+)", row.label))
    ]
    counts = Counter((match[1].strip(), int(match[2]) - n) for n, match in matches)
    if not counts or (usual := counts.most_common(1)[0])[1] < max(2, len(rows) / 2):
        return
    series, offset = usual[0]
    for n, row in enumerate(rows):
        if not re.fullmatch(rf"{series} ?\d+[a-z]?", row.label):
            first, _, rest = row.line.raw.partition("\t")
            raw = f"{series} {n + offset}\t{rest if len(first) <= len(series) + 4 else row.line.raw}"
            rows[n] = Row(replace(row.line, raw=raw), row.subheading)


def is_subheading(line: Line) -> bool:
    return (
        _SUBHEADING.fullmatch(line.text) is not None
        and len(line.numbers) <= 1
        and not _A_HEADING.search(line.text)
    )


def _openers(lines: Sequence[Line], anchors: Sequence[int]) -> list[int]:
    """The lines that begin with a label of the table's series, from its first row to its last."""
    labels: dict[str, set[str]] = {}
    near = range(max(anchors[0] - 6, 0), anchors[-1] + 1)
    for n in near:
        if (series := series_of(lines[n])) and (match := LABEL.match(lines[n].text)):
            labels.setdefault(series, set()).add(match[0])
    best = max(labels, key=lambda own: (min(len(labels[own]), len(anchors)), own not in "#A"), default=None)
    openers: list[int] = []
    last = 0
    for n in range(near.start, len(lines)):
        match = LABEL.match(lines[n].text)
        # Planned and existing turbines may share a table, each with their own series.
        if not match or series_of(lines[n]) not in (
            best,
            *(_TURBINE_SERIES if best in _TURBINE_SERIES else ()),
        ):
            continue
        is_outside = n > anchors[-1] or (
            n < anchors[0]
            and series_of(lines[anchors[0]]) == series_of(lines[n])
            and not _opens_with_a_figure(lines[anchors[0]])
        )
        has_figures = len(lines[n].numbers) > 2 or any(word.decimals for word in lines[n].words)
        if (
            n not in anchors
            and is_outside
            and not (has_figures and len(lines[n].numbers) > 1 + (best == "#"))
        ):
            continue
        # A wrapped line may begin with any number.
        if (
            best != "#"
            or not last
            or 0 < int(match["number"]) - last <= 3
            or (len(lines[n].numbers) > 3 and n - 1 in anchors)
        ):
            if best == "#" and not last and int(match["number"]) > 60 and n not in anchors:
                continue
            openers.append(n)
            last = int(match["number"] or 0)
    return openers


def _opens_with_a_figure(line: Line) -> bool:
    """As the second line of a wrapped row may. A row's own number is small."""
    return (line.words[0].value or 0) > 30


def _by_label(lines: Sequence[Line], anchors: Sequence[int], subheadings: set[int]) -> list[list[int]]:
    openers, marks = set(_openers(lines, anchors)), set(anchors)
    last = max(marks | openers)
    groups: list[list[int]] = []
    for n in range(min(marks | openers), last + 1):
        if n in openers or not groups or (n in marks and marks & set(groups[-1])):
            groups.append([n])
        elif n not in subheadings:
            groups[-1].append(n)
    # The last row is wrapped no further than the others, unless its figures are still to come.
    tail = max(
        (len(g) - 1 - next((i for i, n in enumerate(g) if n in marks), len(g)) for g in groups[:-1]),
        default=0,
    )
    for n in range(last + 1, len(lines)):
        has_figures = any(
            word.decimals or word.is_northing for own in groups[-1] for word in lines[own].words
        )
        is_coming = (
            not has_figures
            and len(lines[last].numbers) < 3
            and any(word.decimals for line in lines[n : n + 4] for word in line.words)
        )
        if n - last > tail and not is_coming:
            break
        groups[-1].append(n)
    return groups


def _by_position(
    lines: Sequence[Line], anchors: Sequence[int], has_labels: bool, subheadings: set[int]
) -> list[list[int]]:
    """Between two rows, the widest gap parts their lines."""
    left = min(lines[n].spans[0][0] for n in anchors if lines[n].spans) if lines[anchors[0]].spans else 0.0
    lost = [n for n in _openers(lines, anchors) if len(lines[n].numbers) > 1] if has_labels else []
    lost = [n for n in lost if lines[n].spans and lines[n].spans[0][0] < left + 2 * _height(lines[n])]
    marks = sorted({*anchors, *lost})

    def gap(n: int) -> float:
        """Between the middles of line n and the one before it, in heights."""
        upper, lower = lines[n - 1].band, lines[n].band
        if upper is None or lower is None or lines[n - 1].page != lines[n].page or {n - 1, n} & subheadings:
            return 99.0
        return round((sum(lower) - sum(upper)) / 2 / _height(lines[marks[0]]), 1)

    start, end = marks[0], marks[-1]
    # Aligned text has no gaps to go by. There a row whose first cell is not its first line is centred.
    between = min((lower - upper - 1 for upper, lower in pairwise(marks)), default=0)
    is_centred = between // 2 if lines[start].box is None and marks[-1] + 1 + between > len(lines) else 0
    while start > 0 and (
        gap(start) < 0.8
        or (
            is_centred
            and marks[0] - start < is_centred
            and gap(start) < 1.2
            and len(lines[start - 1].cells) < 3
        )
    ):
        start -= 1
    pitch = min((gap(n) for n in marks if n - 1 in marks), default=1.45)
    wraps = len(marks) < marks[-1] - marks[0] + 1 - len(subheadings)
    while end + 1 < len(lines) and (
        gap(end + 1) < min(pitch, 1.45) - 0.05
        or (wraps and _is_indented(lines[end + 1], left) and gap(end + 1) <= 1.3)
    ):
        end += 1
    cuts = [
        max(range(upper + 1, lower + 1), key=lambda n: (gap(n), n == lower - is_centred, n))
        for upper, lower in pairwise(marks)
    ]
    return [
        [n for n in range(first, after) if n not in subheadings]
        for first, after in zip([start, *cuts], [*cuts, end + 1], strict=True)
    ]


def _height(line: Line) -> float:
    return max(line.band[1] - line.band[0], 1.0) if line.band else 1.0


def _is_indented(line: Line, left: float) -> bool:
    return bool(line.spans) and line.spans[0][0] > left + _height(line)
