"""The coordinate system of a report's tables, and its receivers as the project has them."""

import re
import statistics
from collections.abc import Sequence

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.german import plain
from calc.geometry.crs import crs_name, likely_systems
from calc.geometry.transform import transform_points
from noiseapp.fileio.printout.notes import Note, quoted, some_of
from noiseapp.fileio.printout.reader import Entry
from noiseapp.fileio.printout.report_tables.places import Place
from noiseapp.fileio.printout.report_tables.survey import Survey
from noiseapp.fileio.printout.zoning import area_for, label_key

_GAUSS_KRUEGER = re.compile(r"Gau(ß|ss|b)|\bGK\b|DHDN")
_UTM = re.compile(r"UTM|ETRS")
_ZONE = re.compile(r"(?:Zone|UTM|EPSG:? ?258)[ :-]{0,2}(3[123])(?!\d)")


def settle_system(found: Survey) -> str | None:
    """The figures decide, whatever a heading calls them. Places in a second system are converted."""
    places = [place for place in (*found.turbines, *found.receivers.values()) if place.x is not None]
    if not places:
        return None
    heads = " ".join(f"{block.head} {block.title}" for block in found.place_blocks)
    zone = _ZONE.search(heads) or _ZONE.search(found.prose)
    systems = [_system(place, int(zone[1]) if zone else None) for place in places]
    crs = statistics.mode(systems)
    for place, own in zip(places, systems, strict=True):
        if (own[:8] == "EPSG:258") != (crs[:8] == "EPSG:258") or (own != crs and own[:8] != "EPSG:258"):
            place.x, place.y = transform_points([(place.x or 0.0, place.y)], own, crs).xy[0].round(1).tolist()
            found.notes.append(
                Note("assumption", f"Koordinaten in {crs_name(own)} sind umgerechnet.", doubts=("setup",))
            )
    is_utm = {own[:8] == "EPSG:258" for own in systems}
    for block in found.place_blocks if len(is_utm) == 1 else ():
        named, fitting = (_GAUSS_KRUEGER, _UTM) if True in is_utm else (_UTM, _GAUSS_KRUEGER)
        text = f"{block.head} {block.title}"
        wrong_zone = True in is_utm and (own_zone := _ZONE.search(text)) and own_zone[1] != crs[-2:]
        if (named.search(text) and not fitting.search(text)) or wrong_zone:
            message = f"Die Koordinaten passen nicht zum genannten System. Verwendet ist {crs_name(crs)}."
            found.notes.append(Note("contradiction", f"{message} {quoted(block.line)}"))
            break
    if True in is_utm and zone is None:
        found.notes.append(Note("assumption", f"Die Zone ist nicht genannt. Angenommen ist {crs_name(crs)}."))
    return crs


def _system(place: Place, zone: int | None) -> str:
    x = place.x or 0.0
    if x > 1e6:
        return f"EPSG:{31464 + int(x // 1e6)}"
    fitting = [code for code in likely_systems(x, place.y) if "258" in code]
    named = f"EPSG:258{zone}"
    return named if zone and (named in fitting or not fitting) else next(iter(fitting), "EPSG:25832")


def receiver_id(label: str) -> str:
    """As printed, unless text recognition has made "I01" of it."""
    return label_key(label) if re.match(r"[Il|]0|[l1|]O", label) else label


def limits_of(key: str, found: Survey) -> dict[bool, list[float]]:
    """By whether they are for the night: every limit that a table gives this receiver."""
    limits: dict[bool, list[float]] = {True: [], False: []}
    own = sorted(found.receivers[key].limits) if key in found.receivers else []
    for limit in own:
        is_day_only = (
            len(own) == 1
            and re.search(r"(?i)\btag", found.receivers[key].head)
            and "acht" not in found.receivers[key].head
        )
        limits[limit == own[0] and (limit <= 50 or limit == 70) and not is_day_only].append(limit)
    for results in found.results:
        for by_night, values in results.limits.items():
            limits[by_night] += [v for k, v in zip(results.keys, values, strict=True) if k == key and v]
    return {by_night: [limit for limit in values if 20 <= limit <= 90] for by_night, values in limits.items()}


def zoning(place: Place, limits: dict[bool, list[float]], notes: list[Note]) -> Entry:
    """Its area, with a limit of its own where the report's differs. Of two limits the stricter holds."""
    name = receiver_id(place.label)
    for values in limits.values():
        if len(set(values)) > 1:
            listed = " und ".join(map(plain, sorted(set(values))))
            message = f"Immissionsort {name}: Als Richtwert stehen {listed} dB(A). {quoted(place.line)}"
            notes.append(Note("contradiction", message, place.key, ("limits",)))
    night, day = (min(limits[by_night], default=None) for by_night in (True, False))
    if place.area:
        usual = TA_LAERM_LIMITS[place.area]
        own = {
            key: v
            for key, v, due in (("limit_day", day, usual[0]), ("limit_night", night, usual[1]))
            if v and v != due
        }
        if any(value < usual[key == "limit_night"] for key, value in own.items()):
            message = (
                f"Immissionsort {name}: Der Richtwert ist strenger als der des Gebiets. {quoted(place.line)}"
            )
            notes.append(Note("assumption", message, place.key, ("limits",)))
        is_mixed = re.search("(?i)gemenge|zwischenwert|randlage", place.text)
        return {"area": place.area, **own} | ({"limit_reason": place.text[:300]} if own and is_mixed else {})
    pair = next((area for area in ("KUR", "MU") if TA_LAERM_LIMITS[area] == (day, night)), None)
    if pair or night or day:
        entry: Entry = {"area": pair} if pair else area_for(night or day or 0, by_night=night is not None)
        if night and day and day != TA_LAERM_LIMITS[entry["area"]][0]:
            message = (
                f"Immissionsort {name}: Die Richtwerte für Tag und Nacht gehören zu keinem Gebiet. "
                f"{quoted(place.line)}"
            )
            notes.append(Note("assumption", message, place.key, ("limits", "levels")))
            entry["limit_day"] = day
        return entry
    message = (
        f"Immissionsort {name}: Gebiet und Richtwert fehlen. Angenommen ist ein Mischgebiet. "
        f"{quoted(place.line)}"
    )
    notes.append(Note("unreadable", message, place.key, ("limits",), topic="area"))
    return {"area": "MI"}


def level_grounds(entries: Sequence[Entry], notes: list[Note]) -> None:
    """Flat where no table has a ground height; otherwise the missing ones are those of the others."""
    known = [entry["ground"] for entry in entries if entry["ground"] is not None]
    lacking = [entry for entry in entries if entry["ground"] is None]
    if lacking and not known:
        notes.append(
            Note(
                "assumption", "Geländehöhen sind nicht genannt; das Gelände gilt als eben.", doubts=("setup",)
            )
        )
    elif lacking:
        usual = round(statistics.median(known), 1)
        names = some_of(entry["id"] for entry in lacking)
        notes.append(
            Note(
                "unreadable",
                f"Die Geländehöhe fehlt für {names}. Angenommen sind {plain(usual)} m; bitte ergänzen "
                "Sie sie.",
            )
        )
        for entry in lacking:
            entry["ground"] = usual
