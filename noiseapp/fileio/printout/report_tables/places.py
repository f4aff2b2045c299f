"""The tables with coordinates: of receivers, and of planned, existing and dismantled turbines."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.project import Area, Role
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, all_quoted, quoted, skipped_labels, some_of
from noiseapp.fileio.printout.report_tables.blocks import Block
from noiseapp.fileio.printout.report_tables.cells import Token
from noiseapp.fileio.printout.report_tables.columns import Column, Fit, assign, between, columns_of, mentions
from noiseapp.fileio.printout.report_tables.rows import Row
from noiseapp.fileio.printout.report_tables.sound import (
    SOUND_FITS,
    TURBINE_LABEL,
    Sound,
    figures_of,
    is_power,
    sound_keys,
    with_sigmas,
    without_octaves,
)
from noiseapp.fileio.printout.zoning import area_in, label_key

RECEIVER_LABEL = re.compile(r"(?:[Il|][O0P]|1O|IPkt|MP)[ ._-]?(?:\d|[A-Z]\b)")
SAYS_LEVELS = re.compile(r"(?i:pegel|belastung|ergebnis)|\bL[ _]{0,2}r\b|\bLr|\b[VZG]B\b")
LIMIT_HEADING = r"\bI?RW\b|\bOW\b|(?i:richt-? ?wert|orientierungswert)"
_SEA = r"(?i:ü(?:ber|b?\.)?) ?(?:N\.? ?H?\.? ?N\b|Meer|Normal)"
_POSITION = {
    "xy": r"\b(?:Ost|Nord|Rechts|Hoch)(?:wert)?\b|\b[XYEN]\b(?![.,/])|East|North",
    "ground": (
        rf"(?i:gelände|fußpunkt|boden|standort|geod\w*\.? )\w*(?: ?[Hh]öhe)?|(?:[Hh]öhe ?\(?)?{_SEA}"
        rf"|\bNH?N\b|\b[Zz]\b|\bGOK\b|\bGH\b"
    ),
}
_ABOVE_GROUND = r"(?:[Hh]öhe )?(?i:ü(?:ber|b?\.)? ?(?:grund|gr\b|gelände|boden|GOK|G\.))"
_RECEIVER_HEADINGS = {
    "height": (
        rf"(?i:aufpunkt\w*|immissions(?:ort|punkt)?höhe|IO-? ?höhe|rel\w*\.? ?höhe)(?: ?[Hh]öhe)?"
        rf"|{_ABOVE_GROUND}"
    ),
    **_POSITION,
    "limit": LIMIT_HEADING,
    "distance": r"(?i:abstand|entfernung)",
    "bare_height": r"\b[Hh]öhe\b",
}
_TURBINE_HEADINGS = {
    "hub": rf"(?i:nabe\w*)(?: ?[Hh]öhe)?|\bNH\b|{_ABOVE_GROUND}",
    "rotor": r"(?i:rotor\w*|durchmesser)|\bRD\b",
    "tip": r"(?i:gesamt ?höhe|bauhöhe|blattspitze)",
    **_POSITION,
    "bare_height": r"\b[Hh]öhe\b",
}
_ROLES: dict[Role, str] = {
    "dismantled": r"(?i:rückbau|zurückzubauen|rückzubauen|zurückgebaut|abzubauen|abbau\b)",
    "planned": r"(?i:geplant|\b(?:neu)?planung\b|zusatzbelastung|beantragt|\bneue?n?\b|neuanlage)|\bZB\b",
    "existing": (
        r"(?i:bestand|bestehend|vorhanden|vorbelastung|genehmigte?n?\b(?! (?:Sch|L|Peg))|fremd"
        r"|in Betrieb\b)|\bVB\b"
    ),
}
_FARTHEST = 40_000.0


def _varies(column: Column) -> float:
    return 1.0 if len(set(column.values)) > max(1, len(column.values) / 2) else 0.0


def _is_limit(column: Column) -> float | None:
    usual = column.share(lambda value: value % 5 == 0 or value == 63)
    return 2 * usual if column.within(35, 70) and usual > 0.3 and not column.has_decimals else None


_FITS: dict[str, Fit] = {
    "xy": lambda column: 1.0 if column.is_coordinate else None,
    "ground": between(-10, 1900, lambda column: _varies(column) - 0.6 * column.follows_text),
    "height": between(1, 30, lambda column: 1.5 - _varies(column) - 0.6 * column.follows_text),
    "limit": _is_limit,
    "distance": between(100, 20_000),
    "hub": between(18, 220, lambda column: 1 - _varies(column) / 2),
    "rotor": between(10, 260, lambda column: 1 - _varies(column) / 2),
    "tip": between(30, 350),
    **SOUND_FITS,
}


@dataclass
class Place:
    label: str
    line: Line
    text: str
    """Its words, without the figures that are read."""
    x: float | None
    y: float
    figures: dict[str, float] = field(default_factory=dict)
    name: str = ""
    area: Area | None = None
    limits: list[float] = field(default_factory=list)
    role: Role | None = None
    role_evidence: str = ""
    head: str = ""
    sounds: list[Sound] = field(default_factory=list)
    """Those of its own row, in the order of their columns."""

    @property
    def key(self) -> str:
        return label_key(self.label)


def subject_of(block: Block) -> str | None:
    """Whether a table with coordinates is of "receivers" or of "turbines"."""
    labels = [row.label for row in block.rows]
    for subject, pattern in (("receivers", RECEIVER_LABEL), ("turbines", TURBINE_LABEL)):
        if sum(pattern.match(label) is not None for label in labels) > len(labels) / 2:
            return subject
    for text in (block.head, block.title, block.intro):
        is_turbines = re.search(r"(?i:nabe|rotor|anlagen|\btyp\b)|\bNH\b|\bW[EK]A\b", text)
        is_receivers = re.search(r"(?i:immissions(ort|punkt)|aufpunkt|richtwert|gebiet)|\bI(O|P|RW)\b", text)
        if re.search("(?i)nabe", text) or (is_turbines and not is_receivers):
            return "turbines"
        if is_receivers:
            return "receivers"
    return None


def read_places(block: Block, subject: str, notes: list[Note]) -> tuple[list[Place], list[Column]]:
    """The places, and the columns that no heading of such a table explains, with a cell for each place."""
    are_turbines = subject == "turbines"
    what = "Anlagen" if are_turbines else "Immissionsorte"
    doubts = None if are_turbines else ()
    positions = _positions(block.rows)
    rows = [row for row, position in zip(block.rows, positions, strict=True) if position]
    if lost := [row.line for row, position in zip(block.rows, positions, strict=True) if not position]:
        message = f"In der Tabelle der {what} sind Zeilen nicht lesbar und fehlen. {all_quoted(lost)}"
        notes.append(Note("unreadable", message, doubts=doubts))
    if not rows:
        return [], []
    parts = [without_octaves(row.tokens) if are_turbines else (row.tokens, None) for row in rows]
    columns = [column for column in columns_of([rest for rest, _ in parts]) if not _is_zone(column)]
    named, is_in_order = assign(_keys(block.head, are_turbines), columns, _FITS)
    named = with_sigmas(named, columns) if are_turbines else named
    # A height whose heading is garbled is the one column that can be it.
    for key in ("hub", "ground") if are_turbines else ("ground",):
        free = [c for c in columns if _FITS[key](c) is not None and not any(c is own for _, own in named)]
        free = [c for c in free if (not c.follows_text or c.prints_decimals) and not _is_limit(c)]
        if (
            len(free) == 1
            and block.head
            and key not in dict(named)
            and not (are_turbines and is_power(free[0]))
            and not SAYS_LEVELS.search(block.head)
        ):
            named, is_in_order = [*named, (key, free[0])], False
    if not is_in_order:
        listed = ", ".join(
            f"{_NAMES[key]} {column.cells[0].text}"
            for key, column in named
            if key in _NAMES and column.cells[0]
        )
        message = (
            f"Die Spalten der {what} sind nach ihren Werten zugeordnet: {listed}. {quoted(rows[0].line)}"
        )
        notes.append(Note("assumption", message, doubts=("setup",)))
    places = []
    for index, (row, (x, y)) in enumerate(zip(rows, filter(None, positions), strict=True)):
        read = {
            id(column.cells[index])
            for column in columns
            if column.prints_decimals or any(column is c for _, c in named)
        }
        words = [token for token in parts[index][0] if id(token) not in read and not token.is_coordinate]
        place = Place(
            row.label or f"{what[0]}{index + 1}",
            row.line,
            " ".join(t.text for t in words),
            x,
            y,
            head=block.head,
        )
        place.figures = {key: value for key, column in named if (value := column.at(index)) is not None}
        place.name = _name(parts[index][0], read)
        if are_turbines:
            sets = figures_of(block.head, named, columns, index)
            place.sounds = [Sound(row.line, "", block.head, own, parts[index][1]) for own in sets]
            place.role, place.role_evidence = _role(place, row, block)
        else:
            place.area = area_in(place.text)
            place.limits = [value for key, column in named if key == "limit" and (value := column.at(index))]
        places.append(place)
    if not lost and (lacking := list(skipped_labels([label_key(place.label) for place in places]))):
        message = f"In der Zählung der {what} fehlt {some_of(lacking)}. {quoted(block.line)}"
        notes.append(Note("assumption", message, about=tuple(lacking), doubts=doubts))
    return places, [c for c in columns if not c.is_coordinate and not any(c is own for _, own in named)]


_NAMES = {
    "ground": "Gelände",
    "height": "Höhe über Grund",
    "hub": "Nabenhöhe",
    "rotor": "Rotor",
    "lwa": "LWA",
}


def _keys(head: str, are_turbines: bool) -> list[str]:
    if are_turbines:
        keys = sound_keys(head, _TURBINE_HEADINGS)
    else:
        keys = list(dict.fromkeys(mentions(head, _RECEIVER_HEADINGS)))
    if "bare_height" in keys:
        # The word alone is the one height that the other headings leave.
        lacking = [
            key for key in (("hub", "ground") if are_turbines else ("height", "ground")) if key not in keys
        ]
        at = keys.index("bare_height")
        keys[at : at + 1] = lacking[:1]
    if "limit" in keys:
        periods = len(re.findall(r"(?i)werktag|sonn|\btag|nacht", head))
        at = keys.index("limit")
        keys[at : at + 1] = ["limit"] * min(max(periods, 1), 3)
    return keys


def _positions(rows: Sequence[Row]) -> list[tuple[float | None, float] | None]:
    """None for a row whose coordinates are unreadable, or far from all the others."""
    found = [_position(row.tokens) for row in rows]
    whole = [own for own in found if own and own[0] is not None]
    if not whole:
        return found
    east = statistics.median(x or 0 for x, _ in whole)
    north = statistics.median(y for _, y in whole)
    is_clear = len(whole) > 2
    return [
        own
        if own
        and own[0] is not None
        and (not is_clear or max(abs(own[0] - east), abs(own[1] - north)) < _FARTHEST)
        else None
        for own in found
    ]


def _position(row: Sequence[Token]) -> tuple[float | None, float] | None:
    """Of two systems in one row, UTM. A Gauß-Krüger easting of zone 5 looks like a northing, but is first."""
    values = [token.value or 0.0 for token in row if token.is_coordinate]
    pairs = [
        (a, b) if 5.1e6 <= b <= 6.2e6 else (b, a) for a, b in zip(values[::2], values[1::2], strict=False)
    ]
    pairs = [(x % 1e6 if 31e6 < x < 34e6 else x, y) for x, y in pairs if 5.1e6 <= y <= 6.2e6]
    pairs = [(x, y) for x, y in pairs if x < 1e6 or 2.3e6 < x < 5.7e6]
    if pairs and len(values) <= 4:
        return min(pairs, key=lambda pair: pair[0] > 1e6)
    return (None, values[0]) if len(values) == 1 and 5.1e6 <= values[0] <= 6.2e6 else None


def _is_zone(column: Column) -> bool:
    return len(column.values) > 2 and set(column.values) in ({32}, {33}) and not column.prints_decimals


def _name(row: Sequence[Token], read: set[int]) -> str:
    """The first run of words."""
    words: list[Token] = []
    for token in row:
        is_figure = id(token) in read or token.is_coordinate
        if words and (is_figure or token.cell != words[0].cell):
            break
        if not is_figure:
            words.append(token)
    return " ".join(token.text for token in words)[:200]


def _role(place: Place, row: Row, block: Block) -> tuple[Role | None, str]:
    last_head = block.head_lines[-1].text if block.head_lines else ""
    for text, evidence in (
        (f"{place.label} {place.text}", "nach ihrer Zeile"),
        (row.subheading, f"unter „{row.subheading}“"),
        (block.title, f"nach „{block.title[:80]}“"),
        (last_head if len(last_head) < 60 else "", "nach dem Tabellenkopf"),
        (block.head, "nach dem Tabellenkopf"),
        (block.intro, f"im Abschnitt „{block.intro}“"),
    ):
        roles = [role for role, pattern in _ROLES.items() if re.search(pattern, text)]
        if len(roles) == 1 or roles == ["dismantled", "existing"]:
            return roles[0], evidence
        if roles and text == block.title:
            break
    if re.search("(?i)genehmigte", block.head) and not re.search(_ROLES["planned"], block.title):
        return "existing", "nach ihrem genehmigten Pegel"
    return None, ""
