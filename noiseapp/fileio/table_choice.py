"""Which of a file's sheets, folders and tables hold the objects that are asked for."""

import re

from calc.basics.errors import InputError
from noiseapp.fileio.headings import LEVEL_KEYS, meanings, recognised
from noiseapp.fileio.layout import Block, blocks_of, has_numbers
from noiseapp.fileio.reading import KIND_NAMES, Kind, Options, Reading, listed
from noiseapp.fileio.table import Table
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.vocabulary import role_of

OTHER_KIND: dict[Kind, Kind] = {"turbines": "receivers", "receivers": "turbines"}
_TELLING: dict[Kind, set[str]] = {
    "turbines": {"hub_height", "mode", "day_mode", "night_mode", *LEVEL_KEYS},
    "receivers": {"area", "limits", "limit_day", "limit_night"},
}
_NAMES: dict[Kind, str] = {
    "turbines": r"\b(wea|wka|wtg|turbine|\w*anlagen)",
    "receivers": r"\b(i[op]s?\b|immissions(ort|punkt)|aufpunkt|receiver)",
}
_OFFICIAL = (
    r"^(land)?kreis",
    r"^gemeinde|^ags\b",
    r"^genehmig\w* (am|datum|vom)|genehmigungsdatum|^gen dat",
    r"^inbetriebn",
    r"^aktenz|^az$|^(bst|betriebsstatten?) ?(nr|nummer)",
    r"^daten(qulle|datum|stand)",
)


def is_official(block: Block) -> bool:
    """Whether the headings are those of an authority's list."""
    headings = [simplified(heading[:100]) for heading in block.headings]
    return sum(any(re.search(words, heading) for heading in headings) for words in _OFFICIAL) > 2


def suitable_blocks(tables: list[Table], options: Options, reading: Reading, together: bool) -> list[Block]:
    """`together` takes every suitable table, where otherwise the user must choose one."""
    kind, other = reading.kind, OTHER_KIND[reading.kind]
    blocks = [block for table in tables for block in blocks_of(table)]
    if not blocks:
        raise InputError("Die Datei ist leer.")
    blocks = [block for block in blocks if block.sample] or blocks[:1]
    placed = {b.table.name for b in blocks if any("x" in recognised(heading, kind) for heading in b.headings)}
    blocks = [block for block in blocks if block.table.name in placed] or blocks
    weighed = [(block, _evidence(block, kind), _evidence(block, other)) for block in blocks]
    suitable = [block for block, own, foreign in weighed if own >= min(foreign, 2)]
    if not suitable and not options.columns and weighed[0][2] >= 2:
        raise InputError(f"Die Tabelle enthält {KIND_NAMES[other]}, keine {KIND_NAMES[kind]}.")
    suitable = suitable or blocks
    if not (together and kind == "turbines"):
        named = {block.table.name for block, own, foreign in weighed if own > foreign}
        suitable = [block for block in suitable if block.table.name in named] or suitable
    names = list(dict.fromkeys(block.table.name for block in suitable))
    roles = {role_of(name) for name in names} - {None}
    if len(names) > 1 and not together and not (kind == "turbines" and len(roles) == len(names)):
        text = f"Mehrere Blätter kommen in Frage: {listed(map(quoted, names))}. Welches soll gelesen werden?"
        reading.ask(text, "--sheet NAME")
        return []
    reading.sheet = names[0] if len(names) == 1 else None
    undecided = {block.table.name for block, own, foreign in weighed if own >= foreign} - set(names)
    for table in tables:
        if table.name not in names and table.rows:
            reading.skipped.append(f"{quoted(table.name)}: enthält wohl keine {KIND_NAMES[kind]} (--sheet)")
        if table.name in undecided:
            reading.doubt(
                f"Auch {quoted(table.name)} enthält Koordinaten, wurde aber nicht gelesen (--sheet)."
            )
    for block in blocks:
        if block.table.name in names and not any(block is each for each in suitable):
            text = f"Tabelle ab Zeile {block.rows[0].number}: enthält {KIND_NAMES[other]}"
            reading.skip(text, KIND_NAMES[other], sum(map(has_numbers, block.rows)))
    return suitable


def telling_columns(block: Block, kind: Kind) -> list[int]:
    """The columns that only objects of `kind` have."""
    return [
        column
        for column, heading in enumerate(block.headings)
        if any(
            each.is_sure and each.rank == 0 and each.key in _TELLING[kind] for each in meanings(heading, kind)
        )
    ]


def _evidence(block: Block, kind: Kind) -> int:
    """How strongly headings, title and sheet name say that the block holds `kind`."""
    labels = [
        block.table.name,
        *block.headings[:3],
        *(row.text for row in block.titles[-1:] if len(row.text) < 40),
    ]
    is_named = any(re.search(_NAMES[kind], simplified(label[:200])) for label in labels)
    has_role = kind == "turbines" and any(map(role_of, block.table.folders))
    return 2 * len(telling_columns(block, kind)) + (is_named or has_role)
