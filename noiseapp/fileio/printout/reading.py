"""From a file's bytes to a project, with what there is to say about it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.project import FORMAT_NAME, FORMAT_VERSION, Project
from calc.project.review import MAX_READING_NOTES, READING_NOTE_NAMES
from calc.project_file import parse_project
from noiseapp.fileio.printout import particulars
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.lists import read_lists
from noiseapp.fileio.printout.merging import receiver_labels, supplement
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.printout.pages import MAX_LINES, MAX_PRINTOUT_BYTES, is_pdf, report_lines
from noiseapp.fileio.printout.reader import Found, FoundCalculation, Reader, Request
from noiseapp.fileio.printout.report_tables import read_tables
from noiseapp.fileio.printout.windpro import read_windpro

__all__ = [
    "MAX_LINES",
    "MAX_PRINTOUT_BYTES",
    "READERS",
    "FoundCalculation",
    "Reading",
    "is_pdf",
    "read_printout",
]

READERS: tuple[Reader, ...] = (read_windpro, read_lists, read_tables)
"""Each gets the lines that those before it have left. The first that finds a calculation leads."""
_NOTHING = (
    "Die Datei enthält keinen windPRO-Ausdruck, keine Listen aus IMMI, CadnaA oder SoundPLAN und keine "
    "lesbaren Tabellen der Immissionsorte mit ihren Pegeln."
)


@dataclass(frozen=True)
class Reading:
    document: dict[str, Any]
    """A project file's content. Misread values can make it invalid."""
    sources: dict[str, list[tuple[str, str]]]
    """Place and text of the lines behind "settings", "report", "turbines/ID", "receivers/ID", "modes/TYPE/ID"
    and "claims/RECEIVER/PERIOD/LOAD"."""
    calculations: list[FoundCalculation]
    spots: dict[str, dict[str, Any]] = field(default_factory=dict)
    """For the places in a PDF: the `page`, the line's `box` in shares of it, and if `recognised`."""

    def project(self) -> Project:
        return parse_project(self.document)

    @property
    def messages(self) -> list[str]:
        return [f"{READING_NOTE_NAMES[n['kind']]}: {n['message']}" for n in self.document["review"]["notes"]]


def read_printout(
    content: bytes,
    *,
    calculations: Collection[int] | None = None,
    progress: Progress | None = None,
    meanings: dict[int, tuple[str, str]] | None = None,
) -> Reading:
    """Read PDF or text. `calculations` picks some by their numbers, which count from 1; see `Request`."""
    notes: list[Note] = []
    lines = left = report_lines(content, progress or (lambda done: None), notes)
    leader: Found | None = None
    for reader in READERS:
        labels = receiver_labels(leader) if leader else None
        found = reader(left, Request(calculations, meanings or {}, labels))
        if found is None:
            continue
        left = [line for line in left if line not in found.used]
        if not found.document:
            notes += found.notes
        elif leader is None:
            leader = found
        else:
            supplement(leader, found)
    if leader is None:
        raise InputError(" ".join([_NOTHING, *(note.message for note in notes[:4])]))
    return _finished(leader, lines, [*notes, *leader.notes])


def _finished(found: Found, lines: Sequence[Line], notes: list[Note]) -> Reading:
    fields, found.sources["report"] = particulars.read_particulars(lines)
    name = found.document.get("name") or particulars.site_name(lines) or "Eingelesenes Gutachten"
    document = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "crs": None, "settings": {}}
    document |= found.document | {"name": name} | ({"report": fields} if fields else {})
    review = found.document["review"] | {"notes": _stored([*notes, *_recognition(found)])}
    document["review"] = review | ({"draft_mark": mark} if (mark := particulars.draft_mark(lines)) else {})
    shown = [line for own in found.sources.values() for line in own]
    return Reading(
        document,
        {key: [(line.place, line.text) for line in own] for key, own in found.sources.items()},
        found.calculations,
        {
            line.place: {
                "page": line.page,
                "box": [round(s, 4) for s in line.box],
                "recognised": line.recognised,
            }
            for line in shown
            if line.box
        },
    )


def _recognition(found: Found) -> Iterator[Note]:
    lines = [line for key, own in found.sources.items() if key != "report" for line in own if line.recognised]
    if lines:
        pages = some_of(str(page) for page in sorted({line.page or 0 for line in lines}))
        message = (
            f"Die Werte stammen aus einer Texterkennung (Seite {pages}). Bitte vergleichen Sie sie mit dem "
            "Bild, vor allem Richtwerte und Gebiete: Diese bestätigt keine Nachrechnung."
        )
        yield Note("assumption", message, doubts=("levels",))


def _stored(notes: Sequence[Note]) -> list[dict[str, Any]]:
    ordered = sorted(dict.fromkeys(notes), key=lambda note: list(READING_NOTE_NAMES).index(note.kind))
    if len(ordered) > MAX_READING_NOTES:
        message = f"{len(ordered) - MAX_READING_NOTES + 1} weitere Anmerkungen sind nicht aufgeführt."
        ordered[MAX_READING_NOTES - 1 :] = [Note("unreadable", message, doubts=("levels", "limits"))]
    return [
        {"kind": note.kind, "subject": note.about, "message": note.message}
        | ({} if note.doubts is None else {"doubts": list(note.doubts)})
        | {key: value for key, value in (("load", note.load), ("period", note.period)) if value}
        for note in ordered
    ]
