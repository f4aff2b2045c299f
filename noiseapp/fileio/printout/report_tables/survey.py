"""Every table of a report, sorted by what it is about. Each is read, set aside for a reason, or quoted."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from calc.basics.levels import OCTAVES_HZ
from noiseapp.fileio.printout.lines import CAPTION, Line
from noiseapp.fileio.printout.notes import Note, all_quoted, quoted, skipped_labels, some_of
from noiseapp.fileio.printout.report_tables.blocks import (
    Block,
    Kind,
    captions,
    find_blocks,
    without_furniture,
)
from noiseapp.fileio.printout.report_tables.cells import Token, tokens
from noiseapp.fileio.printout.report_tables.columns import columns_of
from noiseapp.fileio.printout.report_tables.places import (
    RECEIVER_LABEL,
    SAYS_LEVELS,
    Place,
    read_places,
    subject_of,
)
from noiseapp.fileio.printout.report_tables.results import Results, read_results
from noiseapp.fileio.printout.report_tables.rows import LABEL, Row, is_prose
from noiseapp.fileio.printout.report_tables.sound import (
    TURBINE_LABEL,
    Sound,
    modes_in,
    octaves_in,
    read_sounds,
    read_upright_spectra,
)
from noiseapp.fileio.printout.zoning import area_in, label_key

MAX_TABLE_ROWS = 5_000
_BESIDE_THE_POINT = re.compile(
    r"(?i)teil-?(immissions|beurteilungs)?pegel|vergleichswert|abstände|entfernungen|spitzen|maximalpegel|schatten|"
    r"verkehrsl|luftd|luftabs|referenzspektrum|terz|revision|änderungsverz|literatur|abkürzung|windgeschwindigkeit|"
    r"richtwerte (nach|gem|der TA|laut)|tieffrequ|infraschall"
)
_TO_THE_POINT = re.compile(
    r"(?i)immissions(ort|punkt|pegel)|koordinat|position|standort|schall+eistung|oktav|belastung|beurteilung|"
    r"ergebnis|unsicherheit|betriebs(mod|weise)|emission|anlagen|\bWEA\b|quellen"
)
_END_OF_PROSE = re.compile(
    r"\b(ist|sind|wird|werden|wurden?|beträgt|liegt)\b| [a-zäöüß]{5,}\.$|dB\(A\)[.,]( |$)"
)
_BAND = re.compile(r"(63|125|250|500|[1248]\.?000|[1248] ?k)(?: ?Hz)? \d{2,3}[.,]\d")


@dataclass
class Survey:
    receivers: dict[str, Place] = field(default_factory=dict)
    turbines: list[Place] = field(default_factory=list)
    sounds: list[Sound] = field(default_factory=list)
    results: list[Results] = field(default_factory=list)
    labels: dict[str, Row] = field(default_factory=dict)
    """The first row of each receiver in the results."""
    place_blocks: list[Block] = field(default_factory=list)
    prose: str = ""
    notes: list[Note] = field(default_factory=list)
    read: list[Block] = field(default_factory=list)


def survey(report: Sequence[Line], known: Sequence[str]) -> Survey:
    """`known` are the labels of the receivers that another reader has found."""
    lines = without_furniture(report)
    found = Survey(
        prose=" ".join(
            line.text for line in lines if is_prose(line) or ("σ" in line.text and "=" in line.text)
        )
    )
    keys = {label_key(label) for label in known}
    for block in find_blocks(lines, lambda line: "places" if _has_northing(line) else None):
        if subject_of(block) == "receivers":
            keys |= {label_key(row.label) for row in block.rows}
    blocks = find_blocks(lines, lambda line: _kind(line, keys))
    rows = 0
    for block in sorted(blocks, key=lambda own: own.kind != "places"):
        if (rows := rows + len(block.rows)) > MAX_TABLE_ROWS:
            _unread(found, block, f"Nach {MAX_TABLE_ROWS} Zeilen sind die Tabellen nicht weiter gelesen.")
            break
        _read(found, block, keys)
    found.notes += _unread_captions(lines, found.read)
    return found


def _has_northing(line: Line) -> bool:
    return any(word.is_northing for word in line.words)


def _kind(line: Line, receivers: set[str]) -> Kind | None:
    if _has_northing(line):
        return "places"
    if len(line.cells) == 1 and _END_OF_PROSE.search(line.text):
        return None
    label = LABEL.match(line.text)
    has_power = any(word.decimals and 80 <= (word.value or 0) <= 116 for word in line.words)
    if _BAND.match(line.text):
        return "bands"
    if (label and RECEIVER_LABEL.match(line.text)) or (not has_power and _receiver_in(line, receivers)):
        is_plain = label is not None and not label["prefix"] and not label["series"]
        return None if is_plain and not _ends_in_levels(line) else "levels"
    is_scheduled = TURBINE_LABEL.match(line.text) and modes_in(line.text) and len(line.words) > 2
    return "sound" if (has_power and "=" not in line.text) or is_scheduled else None


def _ends_in_levels(line: Line) -> bool:
    """A plain number or letter begins many a line that is no row."""
    figures = [word for word in line.words[1:] if word.value is not None and 15 <= word.value <= 75]
    return len(figures) > 1 or any(word.decimals for word in figures)


def _receiver_in(line: Line, receivers: set[str]) -> int:
    """How many of its first words are a known receiver's label."""
    words = line.text.split(maxsplit=6)[:6]
    return next(
        (
            n
            for n in range(len(words), 0, -1)
            if label_key(" ".join(words[:n])) in receivers
            and (n == 1 or not words[n - 2][-1].isdigit() or not words[n - 1][0].isdigit())
        ),
        0,
    )


def _read(found: Survey, block: Block, keys: set[str]) -> None:
    if block.kind == "places":
        _places(found, block)
    elif _BESIDE_THE_POINT.search(block.title) or (
        block.kind == "levels"
        and _BESIDE_THE_POINT.search(block.head)
        and not SAYS_LEVELS.search(block.title)
    ):
        return
    elif len(block.rows) == 1 and not block.head_lines and not octaves_in(tokens(block.rows[0].line)):
        return  # A short line of the text.
    elif block.kind == "levels":
        _levels(found, block, keys)
    else:
        sounds = list(read_upright_spectra(block) if block.kind == "bands" else read_sounds(block))
        found.sounds += sounds
        if sounds:
            found.read.append(block)
        if (
            block.kind == "sound"
            and set(OCTAVES_HZ[:4]) <= {n for line in block.head_lines for n in line.numbers}
            and (
                broken := [
                    row.line
                    for row in block.rows
                    if len(row.line.numbers) > 4 and not octaves_in(tokens(row.line))
                ]
            )
        ):
            found.notes.append(
                Note("unreadable", f"Oktavpegel sind nicht vollständig lesbar. {all_quoted(broken)}")
            )


def _unread(found: Survey, block: Block, why: str) -> None:
    found.notes.append(Note("unreadable", f"{why} {all_quoted([row.line for row in block.rows])}"))
    found.read.append(block)


def _places(found: Survey, block: Block) -> None:
    if (subject := subject_of(block)) is None:
        _unread(
            found,
            block,
            "Bei diesen Koordinaten ist nicht erkennbar, ob es Anlagen oder Immissionsorte sind.",
        )
        return
    places, others = read_places(block, subject, found.notes)
    found.read.append(block)
    found.place_blocks.append(block)
    for place in places:
        earlier = (
            found.receivers.get(place.key) if subject == "receivers" else _same_turbine(found.turbines, place)
        )
        if earlier is None and subject == "turbines":
            found.turbines.append(place)
        elif earlier is None:
            found.receivers[place.key] = place
        else:
            _merge(found, earlier, place, subject)
    if subject == "receivers" and others and SAYS_LEVELS.search(block.head):
        heights = [column for column in others if not column.within(0, 12)]
        results = read_results(
            block,
            [p.key for p in places],
            [p.line for p in places],
            [c for c in heights if c.prints_decimals and c.within(0, 75)][:6],
        )
        found.results += [results] if results.levels else []


def _same_turbine(turbines: Sequence[Place], place: Place) -> Place | None:
    """A new turbine may stand where an old one is dismantled."""
    for other in turbines:
        is_there = abs((other.x or 0) - (place.x or 0)) + abs(other.y - place.y) < 5
        if (is_there or (other.key == place.key and not place.label.isdigit())) and (
            None in (other.role, place.role) or other.role == place.role
        ):
            return other
    return None


def _merge(found: Survey, earlier: Place, place: Place, subject: str) -> None:
    """The same object in a second table, perhaps in another system."""
    is_same_system = (earlier.x or 0) // 1e6 == (place.x or 0) // 1e6
    if is_same_system and abs((earlier.x or 0) - (place.x or 0)) + abs(earlier.y - place.y) >= 5:
        message = (
            f"{place.label} hat zweierlei Koordinaten; verwendet sind die ersten. "
            f"{all_quoted([earlier.line, place.line])}"
        )
        found.notes.append(
            Note("contradiction", message, earlier.key if subject == "receivers" else None, ("levels",))
        )
    earlier.figures = place.figures | earlier.figures
    earlier.area, earlier.limits = earlier.area or place.area, earlier.limits or place.limits
    earlier.role, earlier.role_evidence = (own := earlier if earlier.role else place).role, own.role_evidence
    if not any(sound.figures or sound.octaves for sound in earlier.sounds) and not modes_in(earlier.text):
        earlier.sounds, earlier.text, earlier.head = place.sounds, f"{earlier.text} {place.text}", place.head


def _levels(found: Survey, block: Block, known: set[str]) -> None:
    keys, figures = [], []
    for row in block.rows:
        words = tokens(row.line)
        count = _receiver_in(row.line, known) or len(row.label.split())
        # IMMI puts its own number before the name.
        if row.label.startswith("IPkt") and (
            named := _receiver_in(replace(row.line, raw=row.line.text[len(row.label) :]), known)
        ):
            words, count = words[len(row.label.split()) :], named
        keys.append(label_key(" ".join(word.text for word in words[:count])))
        if keys[-1] not in known and (namesake := _namesake(row.line, found)):
            keys[-1] = namesake
        figures.append(_after_the_name(words[count:], found.receivers.get(keys[-1])))
    if not any(token.value is not None for row in figures for token in row):
        return
    results = read_results(block, keys, [row.line for row in block.rows], columns_of(figures))
    says_levels = SAYS_LEVELS.search(f"{block.head} {block.title}") is not None
    if results.levels and not says_levels and not any(column.prints_decimals for column in results.levels):
        results.levels = []
    for key, row, words in zip(keys, block.rows, figures, strict=True):
        found.labels.setdefault(key, row)
        if key in found.receivers and not found.receivers[key].area:
            found.receivers[key].area = area_in(" ".join(word.text for word in words))
    if results.levels or results.limits:
        found.results.append(results)
        found.read.append(block)
    elif says_levels and block.head_lines and len(block.rows) > 1:
        _unread(found, block, "In dieser Tabelle der Immissionsorte sind keine Pegel erkannt.")


def _namesake(line: Line, found: Survey) -> str | None:
    """For a row whose label is garbled."""
    named = [key for key, place in found.receivers.items() if len(place.name) > 5 and place.name in line.text]
    return named[0] if len(named) == 1 and not RECEIVER_LABEL.match(line.text) else None


def _after_the_name(words: list[Token], place: Place | None) -> list[Token]:
    """A name's house number must not pass for a level."""
    name = place.name.split() if place else []
    same = next(
        (n for n, (word, own) in enumerate(zip(words, name, strict=False)) if word.text != own),
        min(len(name), len(words)),
    )
    return [replace(word, value=None) for word in words[:same]] + words[same:]


def _unread_captions(lines: Sequence[Line], read: Sequence[Block]) -> Iterator[Note]:
    def number_of(line: Line) -> str:
        match = CAPTION.match(line.text)
        return match[1].strip() if match else ""

    done = {number_of(block.caption) for block in read if block.caption}
    every = {number_of(line): line for _, line in captions(lines)}
    left = [line for number, line in every.items() if number not in done]
    aside = [
        line for line in left if _BESIDE_THE_POINT.search(line.text) or not _TO_THE_POINT.search(line.text)
    ]
    for line in (line for line in left if line not in aside):
        about_results = re.search("(?i)ergebnis|beurteilung|immissions", line.text)
        message = f"Diese Tabelle ist nicht gelesen. Bitte gleichen Sie sie von Hand ab. {quoted(line)}"
        yield Note("unreadable", message, doubts=() if about_results else ("levels", "roles"))
    if aside:
        named = some_of(f"„{line.text[:70]}“ ({line.place})" for line in aside)
        yield Note(
            "assumption", f"Für die Nachrechnung nicht gebraucht und nicht geprüft: {named}.", topic="unused"
        )
    listed = {number_of(line) for line in lines if CAPTION.match(line.text)}
    if lacking := [*skipped_labels([n for n in every if n]), *sorted(listed - every.keys())]:
        yield Note(
            "unreadable",
            f"Nach der Zählung des Gutachtens fehlt Tabelle {some_of(lacking)}. Es kann eine Seite fehlen.",
        )
