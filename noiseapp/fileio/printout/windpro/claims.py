"""The levels that the calculations state, one for each receiver, period and load."""

from collections.abc import Iterator, Mapping, Sequence

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.german import LOAD_NAMES
from calc.basics.levels import energy_sum, round_half_up
from calc.project import ROLES_OF_LOAD, Load, Period, Role
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.printout.reader import Entry
from noiseapp.fileio.printout.windpro.orphans import Orphan
from noiseapp.fileio.printout.windpro.places import Place
from noiseapp.fileio.printout.windpro.selection import Part


def read_claims(
    receivers: Mapping[Place, Entry],
    roles: Mapping[Place, Role],
    orphans: Sequence[Orphan],
    notes: list[Note],
) -> Iterator[tuple[Entry, list[Line]]]:
    members = {part: {t for t in roles if part in t.rows} for place in receivers for part in place.rows}
    for place, receiver in receivers.items():
        groups: dict[tuple[Period, Load], list[Part]] = {}
        for part in place.rows:
            if part.load is not None:
                groups.setdefault((part.period, part.load), []).append(part)
        for (period, load), parts in groups.items():
            due = {turbine for turbine, role in roles.items() if role in ROLES_OF_LOAD[load]}
            chosen = _cover(parts, members, notes)
            if set().union(*(members[part] for part in chosen)) < due and chosen[0].is_partial:
                message = (
                    f"Die Berechnung „{chosen[0].calculation.title}“ ist nur ein Teil der "
                    f"{LOAD_NAMES[load]}. "
                    "Ihre Anlagen sind übernommen, ihre Pegel aber nicht mit der ganzen verglichen."
                )
                notes.append(Note("assumption", message))
                continue
            levels = [_level(place, part, notes) for part in chosen]
            level = levels[0] if len(levels) == 1 else round_half_up(float(energy_sum(levels)), 2)
            claim = {"receiver": place.id, "period": period, "load": load, "level": level}
            limit = _limit(place, receiver, chosen[0], notes)
            yield claim | {"limit": limit}, [place.rows[part].line for part in chosen]
        for orphan in orphans:
            if (
                orphan.load
                and (orphan.period, orphan.load) not in groups
                and (line := orphan.sums.get(place))
            ):
                groups[orphan.period, orphan.load] = []
                where = {"receiver": place.id, "period": orphan.period, "load": orphan.load}
                yield where | {"level": min(max(line.numbers[0], -50), 180)}, [line]


def _cover(parts: Sequence[Part], members: Mapping[Part, set[Place]], notes: list[Note]) -> list[Part]:
    """The largest calculation, and those that add other turbines to it."""
    chosen: list[Part] = []
    for part in sorted(parts, key=lambda own: -len(members[own])):
        if not any(members[part] & members[other] for other in chosen):
            chosen.append(part)
    if len(chosen) > 1:
        titles = some_of(f"„{part.calculation.title}“" for part in chosen)
        message = f"Als Angabe der {LOAD_NAMES[chosen[0].load or 'total']} gilt die Summe aus {titles}."
        notes.append(Note("assumption", message))
    return chosen


def _level(place: Place, part: Part, notes: list[Note]) -> float:
    row = place.rows[part]
    if any(path.get("uncertainty") for path in part.calculation.paths_to(place.labels[part])):
        return row.get("with_uncertainty") or row["level"]
    if row.get("uncertainty"):
        message = (
            f"Die Berechnung „{part.calculation.title}“ addiert am Immissionsort einen "
            "Unsicherheitszuschlag, "
            "der nicht übernommen ist. Verglichen und beurteilt wird der Pegel ohne ihn."
        )
        notes.append(Note("unreadable", message, doubts=()))
    return row["level"]


def _limit(place: Place, receiver: Entry, part: Part, notes: list[Note]) -> float | None:
    limit = place.rows[part].get("limit")
    day_limit, night_limit = TA_LAERM_LIMITS[receiver["area"]]
    if part.period != "night" and limit == receiver.get("limit_night", night_limit) != day_limit:
        message = (
            f"Die Tagberechnung „{part.calculation.title}“ druckt Nachtrichtwerte; sie sind nicht übernommen."
        )
        notes.append(Note("assumption", message))
        return None
    is_doubted = any("limits" in (note.doubts or ()) and note.about is place.row for note in notes)
    return None if is_doubted else limit
