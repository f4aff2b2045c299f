"""The project's turbines and their types, from all calculations."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from calc.basics.german import ROLE_NAMES, number
from calc.project import Role
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import DAY_UNREAD, OPEN_ROLES, Note, some_of
from noiseapp.fileio.printout.reader import Entry, unique
from noiseapp.fileio.printout.windpro.emission import Emission, read_emission
from noiseapp.fileio.printout.windpro.places import Place
from noiseapp.fileio.printout.windpro.selection import Part
from noiseapp.fileio.printout.windpro.sheets import loads_in
from noiseapp.fileio.printout.windpro.tables import Row, named

_EXISTING = re.compile(r"(?i:bestand|vorbel|exist|vorhanden|genehmigt|fremd)|(?<![A-Z])VB(?![A-Z])")
_LEGEND = re.compile(r"Existierende WEA|Existing WTG")
_THIRD_PARTY = re.compile("fremd|teil", re.I)
_LONGEST_NAME = 80


@dataclass
class Fleet:
    turbines: list[Entry] = field(default_factory=list)
    types: dict[tuple[object, ...], Entry] = field(default_factory=dict)
    modes: dict[tuple[str, Emission], str] = field(default_factory=dict)
    """The id of the mode that an emission has in a type."""
    day_unread: list[str] = field(default_factory=list)
    guessed_roles: set[str] = field(default_factory=set)

    def type_of(self, row: Row) -> Entry:
        maker, name = row.text("manufacturer")[:_LONGEST_NAME], row.text("type")[:_LONGEST_NAME]
        key = maker, name, row.get("rotor")
        if key not in self.types:
            self.types[key] = {
                "id": unique(name or maker or "WEA", [entry["id"] for entry in self.types.values()]),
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
            self.modes[key] = unique(name, [mode["id"] for mode in turbine_type["modes"]])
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
    roles = _roles(places, parts, fleet.guessed_roles, notes)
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
            fleet.day_unread.append(place.id)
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
        notes.append(DAY_UNREAD)
    if not by_night:
        notes.append(
            Note(
                "unreadable",
                "Der Ausdruck gilt nur für den Tag. Die Nacht ist nicht geprüft.",
                period="night",
            )
        )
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
            notes.append(Note("contradiction", message, place.row, ("levels",)))
        elif used.octaves is None and other.octaves:
            used = other
    return used


def _roles(
    places: Sequence[Place], parts: Sequence[Part], guessed: set[str], notes: list[Note]
) -> list[Role]:
    """windPRO marks new and existing turbines by symbols alone, so the role follows from the calculations."""
    printed = {part.load for part in parts}
    has_whole_existing = any(part.load == "existing" and not part.is_partial for part in parts)
    roles: list[Role] = []
    by_evidence: dict[tuple[Role, str], list[str]] = {}
    for place in places:
        titles = {part.load: f"„{part.calculation.title}“" for part in place.rows}
        if titles.keys() >= {"existing", "additional"}:
            message = (
                f"WEA {named(place.row)} steht in der Vor- und in der Zusatzbelastung. Sie gilt als geplant."
            )
            notes.append(Note("contradiction", message, place.row, ("roles",)))
        role: Role
        if None in titles:
            role, evidence = "dismantled", f"sie stehen in {titles[None]}"
        elif "additional" in titles:
            role, evidence = "planned", f"sie stehen in {titles['additional']}"
        elif "existing" in titles:
            role, evidence = "existing", f"sie stehen in {titles['existing']}"
        elif "additional" in printed:
            role, evidence = "existing", "sie fehlen in der Zusatzbelastung"
        elif has_whole_existing:
            role, evidence = "planned", "sie fehlen in der Vorbelastung"
        elif _EXISTING.search(f"{place.row.label} {place.row.text('name')}"):
            role, evidence = "existing", "nach ihrer Beschreibung"
        else:
            role, evidence = "planned", "nichts weist sie als Bestand aus"
            guessed.add(place.id)
        roles.append(role)
        by_evidence.setdefault((role, evidence), []).append(place.id)
    listed = "; ".join(f"{ROLE_NAMES[r]}: {some_of(ids)} ({why})" for (r, why), ids in by_evidence.items())
    notes.append(Note("assumption", f"Rollen der Anlagen – {listed}.", topic="roles"))
    notes += _role_doubts(roles, parts, guessed)
    return roles


def _role_doubts(roles: Sequence[Role], parts: Sequence[Part], guessed: set[str]) -> Iterator[Note]:
    if "planned" not in roles:
        message = (
            "Gelesen ist nur die Vorbelastung; keine Anlage gilt als geplant. Bitte ergänzen Sie die "
            "Zusatzbelastung oder ordnen Sie die Rollen zu."
        )
        yield Note("unreadable", message, doubts=("roles",))
    elif guessed and "existing" not in roles:
        hints = [line for part in parts for line in part.calculation.lines if _LEGEND.search(line.text)]
        titles = [part.calculation.title for part in parts]
        if hints or any("existing" in loads_in(title) for title in titles):
            yield OPEN_ROLES
    elif guessed and any(
        part.load == "existing" and _THIRD_PARTY.search(part.calculation.title) for part in parts
    ):
        yield OPEN_ROLES


def _spectrum_notes(fleet: Fleet, method: str, parts: Sequence[Part]) -> list[Note]:
    without = [mode_id for (_, emission), mode_id in fleet.modes.items() if emission.octaves is None]
    if method != "alternative" and without:
        message = (
            f"Für diese Modi stehen keine Oktavpegel im Ausdruck: {some_of(without)}. Angenommen ist das "
            "Referenzspektrum der LAI. Bitte ergänzen Sie die Oktavpegel aus dem Blatt „Annahmen“."
        )
        return [Note("unreadable", message, topic="spectra")]
    by_octave = any(re.match("Oktavbanddaten verwendet", line.text) for line in parts[0].calculation.lines)
    if method == "alternative" and by_octave:
        message = "Der Ausdruck rechnet das alternative Verfahren in Oktaven, die Nachrechnung bei 500 Hz."
        return [Note("unreadable", message)]
    return []
