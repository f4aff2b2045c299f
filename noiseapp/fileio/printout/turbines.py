"""The project's turbines and their types, from all calculations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from calc.basics.german import number
from calc.project import Role
from noiseapp.fileio.printout.emission import Emission, read_emission
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, named, some_of
from noiseapp.fileio.printout.places import Place, unique
from noiseapp.fileio.printout.selection import Part
from noiseapp.fileio.printout.tables import Row

Entry = dict[str, Any]
_EXISTING = re.compile(r"(?i:bestand|vorbel|exist|vorhanden|genehmigt|fremd)|(?<![A-Z])VB(?![A-Z])")
_LEGEND = re.compile(r"Existierende WEA|Existing WTG")
_LONGEST_NAME = 80


@dataclass
class Fleet:
    turbines: list[Entry] = field(default_factory=list)
    types: dict[tuple[object, ...], Entry] = field(default_factory=dict)
    modes: dict[tuple[str, Emission], str] = field(default_factory=dict)
    """The id of the mode that an emission has in a type."""

    def type_of(self, row: Row) -> Entry:
        maker, name = row.text("manufacturer")[:_LONGEST_NAME], row.text("type")[:_LONGEST_NAME]
        key = maker, name, row.get("rotor")
        if key not in self.types:
            self.types[key] = {
                "id": unique(name or maker or "WEA", (entry["id"] for entry in self.types.values())),
                "manufacturer": maker or None,
                "name": name or None,
                "rotor_diameter": row.get("rotor"),
                "rated_power": row.get("power"),
                "modes": [],
            }
        return self.types[key]

    def mode_id(self, turbine_type: Entry, emission: Emission) -> str:
        key = turbine_type["id"], emission
        if key not in self.modes:
            name = emission.name[:_LONGEST_NAME].strip() or f"{number(emission.lwa)} dB(A)"
            self.modes[key] = unique(name, (mode["id"] for mode in turbine_type["modes"]))
            turbine_type["modes"].append(
                {
                    "id": self.modes[key],
                    "lwa": emission.lwa,
                    "octaves": emission.octaves and list(emission.octaves),
                    "surcharge": emission.surcharge,
                    "k_t": emission.k_t,
                }
            )
        return self.modes[key]

    def printed_modes(self) -> list[Entry]:
        return [
            {"type": type_id, "mode": mode_id, "included_surcharge": emission.included_surcharge}
            for (type_id, emission), mode_id in self.modes.items()
        ]

    def mode_lines(self) -> dict[str, Sequence[Line]]:
        return {
            f"{type_id}/{mode_id}": emission.lines[1:] or emission.lines
            for (type_id, emission), mode_id in self.modes.items()
        }


def read_fleet(places: Sequence[Place], parts: Sequence[Part], notes: list[Note]) -> Fleet:
    fleet = Fleet()
    roles = _roles(places, parts, notes)
    by_night = [part for part in parts if part.period == "night"]
    by_day = [part for part in parts if part.period != "night"]
    stopped = []
    for place, role in zip(places, roles, strict=True):
        turbine_type = fleet.type_of(place.row)
        night, day = (_emission(place, group, notes) for group in (by_night, by_day))
        if night is None and by_night:
            if _would_be_listed(role, by_night):
                stopped.append(place.id)
            else:
                night = day
        if day is None and not _would_be_listed(role, by_day):
            day = night
        fleet.turbines.append(
            {
                "id": place.id,
                "name": name if (name := place.row.text("name")[:200]) not in ("", place.id) else None,
                "type": turbine_type["id"],
                "role": role,
                **place.position,
                "hub_height": place.row["hub"],
                "day_mode": day and fleet.mode_id(turbine_type, day),
                "night_mode": night and fleet.mode_id(turbine_type, night),
            }
        )
    if stopped:
        message = (
            "Diese Anlagen fehlen in der Nachtberechnung und gelten nachts als abgeschaltet: "
            f"{some_of(stopped)}."
        )
        notes.append(Note("assumption", message))
    if not by_day:
        notes.append(
            Note("assumption", "Der Ausdruck gilt für die Nacht. Am Tag sind dieselben Modi angenommen.")
        )
    if not by_night:
        notes.append(Note("unreadable", "Der Ausdruck gilt nur für den Tag. Die Nacht ist nicht geprüft."))
    notes += _spectrum_notes(fleet, parts[0].settings.values["turbine_method"], parts)
    return fleet


def _would_be_listed(role: Role, parts: Sequence[Part]) -> bool:
    loads = {"planned": ("total", "additional"), "existing": ("total", "existing")}.get(role, (None,))
    return any(part.load in loads for part in parts)


def _emission(place: Place, parts: Sequence[Part], notes: list[Note]) -> Emission | None:
    found = [(p, read_emission(p.calculation, place.labels[p], notes)) for p in parts if p in place.rows]
    if not found:
        return None
    (leader, used), *others = found
    for part, other in others:
        if other.lwa + other.surcharge != used.lwa + used.surcharge:
            message = (
                f"WEA {named(place.row)}: „{leader.calculation.title}“ rechnet mit "
                f"{number(used.lwa + used.surcharge)} dB(A), „{part.calculation.title}“ mit "
                f"{number(other.lwa + other.surcharge)} dB(A) ({other.lines[0].place}). "
                "Verwendet ist der erste Wert."
            )
            notes.append(Note("contradiction", message, place.row))
        elif used.octaves is None and other.octaves:
            used = other
    return used


def _roles(places: Sequence[Place], parts: Sequence[Part], notes: list[Note]) -> list[Role]:
    """windPRO marks new and existing turbines by symbols alone, so the role follows from the calculations."""
    printed = {part.load for part in parts}
    roles: list[Role] = []
    guessed = False
    for place in places:
        loads = {part.load for part in place.rows}
        if loads >= {"existing", "additional"}:
            message = (
                f"WEA {named(place.row)} steht in der Vor- und in der Zusatzbelastung. Sie gilt als geplant."
            )
            notes.append(Note("contradiction", message, place.row))
        if None in loads:
            roles.append("dismantled")
        elif "additional" in loads or ("existing" in printed and "existing" not in loads):
            roles.append("planned")
        elif "existing" in loads or "additional" in printed:
            roles.append("existing")
        else:
            guessed = True
            roles.append(
                "existing" if _EXISTING.search(f"{place.row.label} {place.row.text('name')}") else "planned"
            )
    existing = [place.id for place, role in zip(places, roles, strict=True) if role == "existing"]
    if guessed and existing:
        notes.append(Note("assumption", f"Nach ihrer Beschreibung gelten als Bestand: {some_of(existing)}."))
    elif guessed and any(_LEGEND.search(line.text) for part in parts for line in part.calculation.lines):
        message = (
            "Die Legende nennt existierende Anlagen, der Text aber nicht, welche es sind. Alle gelten als "
            "geplant. Bitte ordnen Sie den Bestand zu: Davon hängt die Beurteilung nach Nr. 3.2.1 TA Lärm ab."
        )
        notes.append(Note("unreadable", message))
    return roles


def _spectrum_notes(fleet: Fleet, method: str, parts: Sequence[Part]) -> list[Note]:
    without = [mode_id for (_, emission), mode_id in fleet.modes.items() if emission.octaves is None]
    if method != "alternative" and without:
        message = (
            f"Für diese Modi stehen keine Oktavpegel im Ausdruck: {some_of(without)}. Angenommen ist das "
            "Referenzspektrum der LAI; die Nachrechnung kann deshalb abweichen."
        )
        return [Note("unreadable", message)]
    by_octave = any(re.match("Oktavbanddaten verwendet", line.text) for line in parts[0].calculation.lines)
    if method == "alternative" and by_octave:
        message = "Der Ausdruck rechnet das alternative Verfahren in Oktaven, die Nachrechnung bei 500 Hz."
        return [Note("unreadable", message)]
    return []
