"""One project from all the DECIBEL calculations of a report."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from calc.basics.errors import InputError
from calc.basics.limits import MAX_SOURCE_RECEIVER_PAIRS
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, quoted
from noiseapp.fileio.printout.reader import Found, FoundCalculation, Request
from noiseapp.fileio.printout.windpro import receivers
from noiseapp.fileio.printout.windpro.calculation import Calculation, read_calculation
from noiseapp.fileio.printout.windpro.claims import read_claims
from noiseapp.fileio.printout.windpro.completeness import omissions
from noiseapp.fileio.printout.windpro.crosschecks import crosscheck
from noiseapp.fileio.printout.windpro.orphans import adopt
from noiseapp.fileio.printout.windpro.places import receiver_places, turbine_places
from noiseapp.fileio.printout.windpro.repairs import repair
from noiseapp.fileio.printout.windpro.selection import Part, classify, select
from noiseapp.fileio.printout.windpro.sheets import find_calculations
from noiseapp.fileio.printout.windpro.turbines import read_fleet


def read_windpro(lines: Sequence[Line], request: Request) -> Found | None:
    sheets, used = find_calculations(lines)
    if not sheets:
        return Found(used=used) if used else None
    calculations = [read_calculation(own) for own in sheets]
    whole = [c for c in calculations if c.turbines and c.receivers]
    others = [c for c in calculations if not (c.turbines and c.receivers)]
    if not whole:
        return Found(notes=[note for c in others for note in _without_main(c)], used=used)
    notes: list[Note] = []
    for calculation in whole:
        repair(calculation)
    found = [classify(n, own, request.meanings.get(n)) for n, own in enumerate(whole, 1)]
    parts = select(found, request.calculations, notes)
    if not parts:
        raise InputError("Bitte wählen Sie mindestens eine der Berechnungen.")
    result = _project(parts, others, notes)
    result.document |= {"name": _project_name(lines) or parts[0].calculation.title, "source": _origin(parts)}
    result.used = used
    result.calculations = [
        FoundCalculation(
            p.number, p.calculation.title, p.meaning, p in parts, p.load or "dismantled", p.period, p.evidence
        )
        for p in found
    ]
    return result


def _project(parts: Sequence[Part], others: Sequence[Calculation], notes: list[Note]) -> Found:
    settings = parts[0].settings
    method = settings.values["turbine_method"]
    turbines, homes = turbine_places(parts, notes), receiver_places(parts, notes)
    if len(turbines) * len(homes) > MAX_SOURCE_RECEIVER_PAIRS:
        raise InputError(f"Der Ausdruck hat mehr als {MAX_SOURCE_RECEIVER_PAIRS} Ausbreitungswege.")
    for part in parts:
        own = part.calculation
        notes += [*part.settings.notes, *own.notes, *omissions(own), *crosscheck(own, method)]
    orphans = [adopt(other, turbines, homes, notes) for other in others if other.blocks]
    notes += (note for other in others if not other.blocks for note in _without_main(other))
    fleet = read_fleet(turbines, parts, notes)
    zonings = receivers.zonings_of(homes, parts)
    entries = receivers.read_receivers(homes, zonings, notes)
    sources = {"settings": settings.lines}
    sources |= {f"modes/{key}": list(own) for key, own in fleet.mode_lines().items()}
    sources |= {f"turbines/{place.id}": [row.line for row in place.rows.values()] for place in turbines}
    for place in homes:
        zoning = zonings[place].lines[1:] if place in zonings else []
        sources[f"receivers/{place.id}"] = [place.row.line, *zoning]
    roles = {place: entry["role"] for place, entry in zip(turbines, fleet.turbines, strict=True)}
    claims = list(read_claims(dict(zip(homes, entries, strict=True)), roles, orphans, notes))
    sources |= {f"claims/{c['receiver']}/{c['period']}/{c['load']}": own for c, own in claims}
    profiles = receivers.read_profiles(turbines, homes, orphans, notes) if method == "alternative" else []
    document = {
        "crs": settings.crs,
        "settings": {**settings.values, "uncertainty": "emission"},
        "turbine_types": list(fleet.types.values()),
        "turbines": fleet.turbines,
        "receivers": entries,
        "path_profiles": profiles,
        "claims": [claim for claim, _ in claims],
        "review": {"printed_modes": fleet.printed_modes(), "day_unread": fleet.day_unread},
    }
    ids = {id(row): place.id for place in (*turbines, *homes) for row in place.rows.values()}
    named = [replace(note, about=ids.get(id(note.about))) for note in notes]
    return Found(document, named, sources, guessed_roles=fleet.guessed_roles)


def _without_main(calculation: Calculation) -> Iterator[Note]:
    lacking = "Immissionsorte" if calculation.turbines else "Anlagen"
    message = (
        f"Zur Berechnung „{calculation.title}“ fehlt ein Hauptergebnis mit lesbarer Tabelle der {lacking}. "
        f"Sie ist nicht gelesen. {quoted(calculation.lines[0])}"
    )
    yield Note("unreadable", message, doubts=("levels", "roles"))
    yield from (replace(note, about=None) for note in calculation.notes[:3])


def _project_name(lines: Sequence[Line]) -> str:
    for line, following in pairwise(lines):
        if match := re.fullmatch(r"(?:Projekt|Project) ?:(.*)", line.cells[0]):
            name = re.sub("Lizenzierte.*", "", match[1]).strip() or following.cells[0]
            return "" if name.endswith(":") else name[:200]
    return ""


def _origin(parts: Sequence[Part]) -> str:
    stamp = r"(\d\d\.\d\d\.\d{4}) [\d:]+ ?/ ?(\d\.\d[\d.]*)"
    lines = (line for part in parts for line in part.calculation.lines)
    match = next((found for line in lines if (found := re.search(stamp, line.text))), None)
    titles = ", ".join(f"„{part.calculation.title}“" for part in parts)
    return f"DECIBEL-Ausdruck {titles}" + (
        f", berechnet am {match[1]} mit windPRO {match[2]}" if match else ""
    )
