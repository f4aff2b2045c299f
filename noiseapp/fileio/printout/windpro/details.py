"""The sheet "Detaillierte Ergebnisse": for each receiver and wind speed, a block of paths with their sum."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from calc.basics.levels import energy_sum
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.windpro import columns
from noiseapp.fileio.printout.windpro.assumptions import RECEIVER_HEADING
from noiseapp.fileio.printout.windpro.tables import Row

_SUM = re.compile(r"Summe?\b", re.I)
_WIND_SPEED = re.compile(r"(?:Windgeschwindigkeit|Wind speed) ?: ?\d", re.I)
_NEXT_ROW = re.compile(r"\s(?=\S+ [\d.]+ [\d.]+ (?:\S+ (?:Ja|Nein) )?-?\d+,\d\d \d{2,3},\d |Summe? \d)")
_LONGEST_ROW = 20


@dataclass
class Block:
    heading: str
    """Empty where the line that names the receiver is lost."""
    line: Line
    rows: list[Row] = field(default_factory=list)
    unread: list[Line] = field(default_factory=list)
    sum: Line | None = None
    other_speeds: int = 0

    @property
    def level(self) -> float:
        return float(energy_sum([row["level"] for row in self.rows])) if self.rows else -99.0


def read_blocks(lines: Sequence[Line]) -> list[Block]:
    """Of a receiver's blocks for several wind speeds, the loudest."""
    loudest: dict[object, Block] = {}
    for block in _blocks(lines):
        key = block.heading or block.line
        if (earlier := loudest.setdefault(key, block)) is not block:
            loudest[key] = max(earlier, block, key=lambda own: own.level)
            loudest[key].other_speeds = earlier.other_speeds + 1
    return list(loudest.values())


def _blocks(lines: Sequence[Line]) -> Iterator[Block]:
    table = columns.path_table()
    blocks: list[Block] = []
    is_open = False
    for line in _one_row_each(lines):
        if heading := RECEIVER_HEADING.search(line.text):
            if not (is_open and blocks[-1].heading == heading[1]):
                blocks.append(Block(heading[1], line))
            is_open = True
        elif _WIND_SPEED.match(line.text) and blocks:
            if blocks[-1].rows:
                blocks.append(Block(blocks[-1].heading, line))
            is_open = True
        elif table.take_head(line):
            continue
        elif _SUM.match(line.text) and line.numbers:
            if is_open:
                blocks[-1].sum, is_open = line, False
        elif len(line.numbers) >= 5:
            row = table.read(line)
            # The same turbine again opens another receiver's block, whose heading is lost.
            if row and (not is_open or any(own.label == row.label for own in blocks[-1].rows)):
                if is_open and any(own.line.text == line.text for own in blocks[-1].rows):
                    continue
                blocks.append(Block("", line))
                is_open = True
            if row:
                blocks[-1].rows.append(row)
            elif is_open:
                blocks[-1].unread.append(line)
    return iter(blocks)


def _one_row_each(lines: Sequence[Line]) -> Iterator[Line]:
    """Some converters take the dash that ends a row for a hyphen, and run the rows together."""
    for line in lines:
        if len(line.words) > _LONGEST_ROW or " Summe " in line.text:
            yield from (replace(line, raw=text, spans=()) for text in _NEXT_ROW.split(line.text))
        else:
            yield line
