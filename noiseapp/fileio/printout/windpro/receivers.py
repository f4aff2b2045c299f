"""The project's receivers, with the path profiles that the calculations state for them."""

from collections.abc import Sequence

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.german import number
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.printout.reader import Entry
from noiseapp.fileio.printout.windpro.assumptions import Zoning
from noiseapp.fileio.printout.windpro.calculation import receiver_label
from noiseapp.fileio.printout.windpro.orphans import Orphan
from noiseapp.fileio.printout.windpro.places import Place
from noiseapp.fileio.printout.windpro.selection import Part
from noiseapp.fileio.printout.windpro.tables import NO, named
from noiseapp.fileio.printout.zoning import area_for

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
            notes.append(Note("contradiction", message, row, ("limits",)))
        entry = {"id": place.id, "name": row.text("name")[:200] or None, **place.position}
        entry["height"] = _USUAL_HEIGHT if row.get("height") is None else row["height"]
        if zoning and zoning.area:
            entry["area"] = zoning.area
            entry |= _own_limit(zoning, limit, part)
        elif limit := limit or (zoning.limit if zoning else None):
            entry |= area_for(limit, by_night=part.period == "night" or limit < 50)
            inferred.append(f"{place.id} ({entry['area']})")
        else:
            entry["area"] = "MI"
            message = (
                f"Immissionsort {named(row)}: Gebiet und Richtwert fehlen. Angenommen ist ein Mischgebiet."
            )
            notes.append(Note("unreadable", message, row, ("limits",), topic="area"))
        receivers.append(entry)
    if inferred:
        notes.append(
            Note("assumption", f"Die Gebietsart ist aus dem Richtwert erschlossen: {some_of(inferred)}.")
        )
    if lacking := [place.id for place in places if place.row.get("height") is None]:
        notes.append(
            Note(
                "assumption",
                f"Die Aufpunkthöhe fehlt; angenommen sind 5 m: {some_of(lacking)}.",
                doubts=("setup",),
            )
        )
    return receivers


def _own_limit(zoning: Zoning, limit: float | None, part: Part) -> Entry:
    """A stricter value that both sheets give. A laxer one stays a claim, checked against the area."""
    usual = TA_LAERM_LIMITS[zoning.area or "MI"][1]
    is_stricter = part.period == "night" and limit is not None and limit == zoning.limit and limit < usual
    return {"limit_night": limit} if is_stricter else {}


def read_profiles(
    turbines: Sequence[Place], receivers: Sequence[Place], orphans: Sequence[Orphan], notes: list[Note]
) -> list[Entry]:
    profiles = []
    missing: dict[Place, list[str]] = {}
    for receiver in receivers:
        for turbine in turbines:
            shared = [part for part in turbine.labels if part in receiver.labels]
            rows = [p.calculation.paths.get((turbine.labels[p], receiver.labels[p])) for p in shared]
            rows += [orphan.paths.get((turbine, receiver)) for orphan in orphans]
            for row in filter(None, rows):
                # A hidden hub gets no mean height: its ground attenuation is fixed.
                visible = row.text("visible").lower() not in NO
                if row.get("mean_height") is not None or not visible:
                    pair = {"source": turbine.id, "receiver": receiver.id}
                    profiles.append(pair | {"mean_height": row.get("mean_height") or 0.0, "visible": visible})
                    break
            else:
                missing.setdefault(receiver, []).append(turbine.id)
    for receiver, ids in missing.items():
        message = (
            f"Immissionsort {receiver.id}: Die mittlere Höhe fehlt für {some_of(ids)}; angenommen ist ebenes "
            "Gelände. Sie steht in den Detaillierten Ergebnissen; bitte fordern Sie diese an."
        )
        notes.append(Note("unreadable", message, receiver.row))
    return profiles
