"""From a file's bytes to a project, with what there is to say about it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.basics.limits import MAX_SOURCE_RECEIVER_PAIRS
from calc.project import FORMAT_NAME, FORMAT_VERSION, Project
from calc.project.review import MAX_READING_NOTES, READING_NOTE_NAMES
from calc.project_file import parse_project
from noiseapp.fileio.printout import receivers
from noiseapp.fileio.printout.calculation import read_calculation
from noiseapp.fileio.printout.crosschecks import crosscheck
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.printout.places import Place, receiver_places, turbine_places
from noiseapp.fileio.printout.selection import Part, classify, select
from noiseapp.fileio.printout.sheets import find_calculations
from noiseapp.fileio.printout.turbines import read_fleet
from noiseapp.fileio.text import decode_text

MAX_PRINTOUT_BYTES = 200 * 2**20
MAX_TEXT_BYTES = 20 * 2**20
MAX_LINES = 100_000
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class FoundCalculation:
    number: int
    title: str
    meaning: str
    used: bool


@dataclass(frozen=True)
class Reading:
    document: dict[str, Any]
    """A project file's content. Misread values can make it invalid."""
    sources: dict[str, list[tuple[str, str]]]
    """Place and text of the lines behind "settings", "turbines/ID", "receivers/ID", "modes/TYPE/ID" and
    "claims/RECEIVER/PERIOD/LOAD"."""
    calculations: list[FoundCalculation]

    def project(self) -> Project:
        return parse_project(self.document)

    @property
    def messages(self) -> list[str]:
        return [f"{READING_NOTE_NAMES[n['kind']]}: {n['message']}" for n in self.document["review"]["notes"]]


def read_printout(
    content: bytes, *, calculations: Collection[int] | None = None, progress: Progress | None = None
) -> Reading:
    """Read PDF or text. `calculations` picks some by their numbers, which count from 1."""
    notes: list[Note] = []
    lines = _lines(content, progress or (lambda done: None), notes)
    found = _parts(lines, notes)
    parts = select(found, calculations, notes)
    if not parts:
        raise InputError("Bitte wählen Sie mindestens eine der Berechnungen.")
    settings = parts[0].settings
    method = settings.values["turbine_method"]
    turbines, homes = turbine_places(parts, notes), receiver_places(parts, notes)
    if len(turbines) * len(homes) > MAX_SOURCE_RECEIVER_PAIRS:
        raise InputError(f"Der Ausdruck hat mehr als {MAX_SOURCE_RECEIVER_PAIRS} Ausbreitungswege.")
    for part in parts:
        notes += [*part.settings.notes, *part.calculation.notes, *crosscheck(part.calculation, method)]
    fleet = read_fleet(turbines, parts, notes)
    zonings = receivers.zonings_of(homes, parts)
    entries = receivers.read_receivers(homes, zonings, notes)
    document = {
        "format": FORMAT_NAME,
        "version": FORMAT_VERSION,
        "name": _project_name(lines) or parts[0].calculation.title or "DECIBEL-Ausdruck",
        "source": _origin(parts, lines),
        "crs": settings.crs,
        "settings": {**settings.values, "uncertainty": "emission"},
        "turbine_types": list(fleet.types.values()),
        "turbines": fleet.turbines,
        "receivers": entries,
        "path_profiles": receivers.read_profiles(turbines, homes, notes) if method == "alternative" else [],
        "claims": list(receivers.read_claims(homes, entries, notes)),
        "review": {"notes": _stored(notes, [*turbines, *homes]), "printed_modes": fleet.printed_modes()},
    }
    sources: dict[str, Sequence[Line]] = {"settings": settings.lines}
    sources |= {f"modes/{key}": own for key, own in fleet.mode_lines().items()}
    sources |= {f"turbines/{place.id}": [row.line for row in place.rows.values()] for place in turbines}
    for place in homes:
        zoning = zonings[place].lines[1:] if place in zonings else []
        sources[f"receivers/{place.id}"] = [place.row.line, *zoning]
        sources |= {f"claims/{place.id}/{p.period}/{p.load}": [row.line] for p, row in place.rows.items()}
    return Reading(
        document,
        {key: [(line.place, line.text) for line in own] for key, own in sources.items()},
        [FoundCalculation(p.number, p.calculation.title, p.meaning, p in parts) for p in found],
    )


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def _lines(content: bytes, progress: Progress, notes: list[Note]) -> list[Line]:
    if len(content) > MAX_PRINTOUT_BYTES:
        raise InputError(f"Die Datei ist größer als {MAX_PRINTOUT_BYTES // 2**20} MB.")
    if is_pdf(content):
        from noiseapp.fileio.printout.pdf import pdf_lines

        lines, blank = pdf_lines(content, progress)
        if lines and (scans := [str(page) for page in blank if page > (lines[0].page or 0)]):
            message = f"Diese Seiten sind ohne Text und wurden nicht gelesen: {some_of(scans)}."
            notes.append(Note("assumption", message))
    elif len(content) > MAX_TEXT_BYTES:
        raise InputError(f"Die Textdatei ist größer als {MAX_TEXT_BYTES // 2**20} MB.")
    else:
        texts = re.split(r"\r*\n|\r", decode_text(content).replace("\f", "").replace("\v", " "))
        lines = [Line(text, number) for number, text in enumerate(texts[: 4 * MAX_LINES + 1], 1)]
        if len(texts) > 4 * MAX_LINES:
            raise InputError(f"Die Datei hat mehr als {MAX_LINES} Zeilen.")
    lines = [Line(_CONTROL.sub("", line.raw), line.number, line.page) for line in lines if line.raw.strip()]
    if len(lines) > MAX_LINES:
        raise InputError(f"Die Datei hat mehr als {MAX_LINES} Zeilen.")
    return [line for line in lines if line.text.strip("-:= ")]


def _parts(lines: Sequence[Line], notes: list[Note]) -> list[Part]:
    found = [read_calculation(sheets) for sheets in find_calculations(lines)]
    if not found:
        raise InputError(
            "Die Datei enthält keinen windPRO-Ausdruck: Die Überschrift „DECIBEL - Hauptergebnis“ kommt "
            "nicht vor."
        )
    parts: list[Part] = []
    failures: list[str] = []
    for calculation in found:
        if calculation.turbines and calculation.receivers:
            parts.append(classify(len(parts) + 1, calculation))
            continue
        lacking = "Immissionsorte" if calculation.turbines else "Anlagen"
        failures += [
            f"Zur Berechnung „{calculation.title}“ fehlt ein Hauptergebnis mit lesbarer Tabelle der "
            f"{lacking}.",
            *(note.message for note in calculation.notes[:3]),
        ]
    if not parts:
        raise InputError(" ".join(failures[:4]))
    notes += [Note("unreadable", message) for message in failures]
    return parts


def _project_name(lines: Sequence[Line]) -> str:
    for line, following in pairwise(lines):
        if match := re.fullmatch(r"(?:Projekt|Project) ?:(.*)", line.cells[0]):
            name = match[1].strip() or following.cells[0]
            return "" if name.endswith(":") else name[:200]
    return ""


def _origin(parts: Sequence[Part], lines: Sequence[Line]) -> str:
    stamp = r"(\d\d\.\d\d\.\d{4}) [\d:]+ ?/ ?(\d\.\d[\d.]*)"
    match = next((found for line in lines if (found := re.search(stamp, line.text))), None)
    titles = ", ".join(f"„{part.calculation.title}“" for part in parts)
    return f"DECIBEL-Ausdruck {titles}" + (
        f", berechnet am {match[1]} mit windPRO {match[2]}" if match else ""
    )


def _stored(notes: Sequence[Note], places: Sequence[Place]) -> list[dict[str, Any]]:
    ids = {id(row): place.id for place in places for row in place.rows.values()}
    distinct = dict.fromkeys((note.kind, ids.get(id(note.about)), note.message) for note in notes)
    ordered = sorted(distinct, key=lambda note: list(READING_NOTE_NAMES).index(note[0]))
    return [dict(zip(("kind", "subject", "message"), n, strict=True)) for n in ordered[:MAX_READING_NOTES]]
