"""The project's receivers, with the levels and path profiles that the calculations state for them."""

from collections.abc import Iterator, Sequence
from typing import Any

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.german import number
from calc.project import Area
from noiseapp.fileio.printout.assumptions import Zoning
from noiseapp.fileio.printout.calculation import receiver_label
from noiseapp.fileio.printout.notes import Note, named, some_of
from noiseapp.fileio.printout.places import Place
from noiseapp.fileio.printout.selection import Part
from noiseapp.fileio.printout.tables import NO

Entry = dict[str, Any]
_AREAS_BY_RISING_LIMIT: tuple[Area, ...] = ("WR", "WA", "MI", "GE", "GI")
_USUAL_HEIGHT = 5.0


def zonings_of(places: Sequence[Place], parts: Sequence[Part]) -> dict[Place, Zoning]:
    found: dict[Place, Zoning] = {}
    for part in parts:
        by_label = {place.labels[part]: place for place in places if part in place.labels}
        for zoning in part.calculation.assumptions.zonings:
            place = by_label.get(receiver_label(part.calculation, zoning.heading) or "")
            if place is not None and (zoning.area or zoning.limit):
                found.setdefault(place, zoning)
    return found


def read_receivers(places: Sequence[Place], zonings: dict[Place, Zoning], notes: list[Note]) -> list[Entry]:
    receivers, inferred = [], []
    for place in places:
        (part, row), zoning = next(iter(place.rows.items())), zonings.get(place)
        limit = row.get("limit")
        if zoning and zoning.limit and limit and zoning.limit != limit and part.period == "night":
            message = (
                f"Immissionsort {named(row)}: Der Richtwert ist im Hauptergebnis {number(limit)} dB(A), in "
                f"den Annahmen {number(zoning.limit)} dB(A) ({zoning.lines[-1].place})."
            )
            notes.append(Note("contradiction", message, row))
        entry = {"id": place.id, "name": row.text("name")[:200] or None, **place.position}
        entry["height"] = _USUAL_HEIGHT if row.get("height") is None else row["height"]
        if zoning and zoning.area:
            entry["area"] = zoning.area
        elif limit := limit or (zoning.limit if zoning else None):
            entry |= _area_for(limit, by_night=part.period == "night" or limit < 50)
            inferred.append(f"{place.id} ({entry['area']})")
        else:
            entry["area"] = "MI"
            message = (
                f"Immissionsort {named(row)}: Gebiet und Richtwert fehlen. Angenommen ist ein Mischgebiet."
            )
            notes.append(Note("unreadable", message, row))
        receivers.append(entry)
    if inferred:
        notes.append(
            Note("assumption", f"Die Gebietsart ist aus dem Richtwert erschlossen: {some_of(inferred)}.")
        )
    if lacking := [place.id for place in places if place.row.get("height") is None]:
        notes.append(Note("assumption", f"Die Aufpunkthöhe fehlt; angenommen sind 5 m: {some_of(lacking)}."))
    return receivers


def _area_for(limit: float, by_night: bool) -> Entry:
    """The area of that limit; for a value in between, the stricter area with the value as its own."""
    values = {area: TA_LAERM_LIMITS[area][by_night] for area in _AREAS_BY_RISING_LIMIT}
    area: Area = next((a for a in reversed(values) if values[a] <= limit), "WR")
    return {"area": area} | (
        {} if values[area] == limit else {"limit_night" if by_night else "limit_day": limit}
    )


def read_claims(places: Sequence[Place], receivers: Sequence[Entry], notes: list[Note]) -> Iterator[Entry]:
    unused_uncertainty, night_limits_by_day = [], []
    for place, receiver in zip(places, receivers, strict=True):
        for part, row in place.rows.items():
            if part.load is None:
                continue
            level, limit = row["level"], row.get("limit")
            if any(path.get("uncertainty") for path in part.calculation.paths_to(place.labels[part])):
                level = row.get("with_uncertainty") or level
            elif row.get("uncertainty"):
                unused_uncertainty.append(place.id)
            day_limit, night_limit = TA_LAERM_LIMITS[receiver["area"]]
            if part.period != "night" and limit == receiver.get("limit_night", night_limit) != day_limit:
                night_limits_by_day.append(place.id)
                limit = None
            yield {
                "receiver": place.id,
                "period": part.period,
                "load": part.load,
                "level": level,
                "limit": limit,
            }
    if unused_uncertainty:
        message = (
            "Der Ausdruck addiert am Immissionsort einen Unsicherheitszuschlag, der nicht übernommen ist. "
            f"Verglichen und beurteilt wird der Pegel ohne ihn: {some_of(unused_uncertainty)}."
        )
        notes.append(Note("unreadable", message))
    if night_limits_by_day:
        message = (
            "Die Tagberechnung druckt Nachtrichtwerte; sie sind nicht übernommen: "
            f"{some_of(night_limits_by_day)}."
        )
        notes.append(Note("assumption", message))


def read_profiles(turbines: Sequence[Place], receivers: Sequence[Place], notes: list[Note]) -> list[Entry]:
    profiles, missing = [], []
    for receiver in receivers:
        for turbine in turbines:
            shared = [part for part in turbine.labels if part in receiver.labels]
            rows = (p.calculation.paths.get((turbine.labels[p], receiver.labels[p])) for p in shared)
            for row in filter(None, rows):
                # A hidden hub gets no mean height: its ground attenuation is fixed.
                visible = row.text("visible").lower() not in NO
                if row.get("mean_height") is not None or not visible:
                    pair = {"source": turbine.id, "receiver": receiver.id}
                    profiles.append(pair | {"mean_height": row.get("mean_height") or 0.0, "visible": visible})
                    break
            else:
                missing.append(f"{turbine.id} – {receiver.id}")
    if missing:
        message = f"Die mittlere Höhe fehlt; angenommen ist ebenes Gelände: {some_of(missing)}."
        notes.append(Note("unreadable", message))
    return profiles
