"""One project from the tables of a report."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from calc.basics.errors import InputError
from calc.basics.german import plain
from calc.engine import calculate
from calc.project import FORMAT_NAME, FORMAT_VERSION, LOADS, PERIODS, Load
from calc.project_file import parse_project
from noiseapp.fileio.printout.lines import Line, number_in
from noiseapp.fileio.printout.notes import Note, all_quoted, some_of
from noiseapp.fileio.printout.reader import Entry, Found, Request, unique
from noiseapp.fileio.printout.report_tables import sites
from noiseapp.fileio.printout.report_tables.claims import Claims, read_claims
from noiseapp.fileio.printout.report_tables.fleet import Fleet, FleetReader
from noiseapp.fileio.printout.report_tables.results import Recomputed
from noiseapp.fileio.printout.report_tables.survey import Survey, survey
from noiseapp.fileio.printout.zoning import area_in

_SURCHARGES: dict[bool, Sequence[tuple[Entry, str]]] = {
    True: (
        ({"surcharge": None}, "mit dem Zuschlag nach den LAI-Hinweisen"),
        ({"surcharge": 0.0}, "ohne weiteren Zuschlag"),
    ),
    False: (
        ({"surcharge": None}, "mit dem Zuschlag nach den LAI-Hinweisen"),
        ({"surcharge": 0.0}, "ohne weiteren Zuschlag"),
        ({"surcharge": 0.44}, "als Le,max, mit 0,44 dB Zuschlag"),
    ),
}
"""For planned and for other turbines: what a level may be that does not say so. The first is the louder."""
_MOST = 0.7


def read_tables(lines: Sequence[Line], request: Request) -> Found | None:
    found = survey(lines, request.receivers or ())
    if not (found.receivers or found.turbines or found.results):
        return Found(notes=found.notes) if found.notes else None
    crs = sites.settle_system(found)
    fleet = FleetReader(found.sounds, found.prose).read(found.turbines)
    text = " ".join(line.text for line in lines)
    result = Found(sources=fleet.sources, guessed_roles=fleet.guessed_roles)
    ids = _ids(found)
    receivers = _receivers(found, ids, result) if fleet.turbines else {}
    result.assumed |= {f"turbines/{t['id']}": {"ground"} for t in fleet.turbines if t["ground"] is None}
    for modes in fleet.open_surcharges.values():
        result.assumed |= {f"modes/{kind}/{mode['id']}": {"surcharge"} for kind, mode in modes}
    sites.level_grounds([*fleet.turbines, *receivers.values()], found.notes)
    result.document = {
        "source": "Tabellen des Gutachtens",
        "crs": crs,
        "settings": _settings(text, fleet, found.notes if request.receivers is None else [])
        if fleet.turbines
        else {},
        "turbine_types": list(fleet.types.values()),
        "turbines": fleet.turbines,
        "receivers": list(receivers.values()),
    }
    claims, notes = _fitted_claims(result.document, found, fleet, ids)
    result.document["claims"] = [
        {"receiver": ids[key], "period": period, "load": load, "level": stated.level}
        for (period, load), own in claims.items()
        for key, stated in own.items()
        if key in receivers
    ]
    for (period, load), own in claims.items():
        result.sources |= {f"claims/{ids[key]}/{period}/{load}": [stated.line] for key, stated in own.items()}
    listed = [_listed(key, found, ids, claims, result) for key in ids if key not in receivers]
    review = {"printed_modes": fleet.printed, "day_unread": fleet.day_unread}
    result.document["review"] = review | ({"listing": {"receivers": listed}} if listed else {})
    notes += [*found.notes, *fleet.notes]
    if request.receivers is None:
        if not ids:
            return Found(
                notes=[Note("unreadable", "Gelesen sind Anlagen, aber keine Immissionsorte."), *notes]
            )
        notes += _gaps(found, fleet, claims, ids, receivers)
    result.notes = list(_with_ids(notes, ids, found))
    return result


def _ids(found: Survey) -> dict[str, str]:
    ids: dict[str, str] = {}
    stated = [key for results in found.results for key in results.keys]
    for key in dict.fromkeys([*found.receivers, *stated]):
        label = found.receivers[key].label if key in found.receivers else found.labels[key].label
        ids[key] = unique(
            sites.receiver_id(label if not label.startswith("IPkt") else key).strip() or "IO", ids.values()
        )
    return ids


def _with_ids(notes: Sequence[Note], ids: dict[str, str], found: Survey) -> Iterator[Note]:
    turbines = {place.key for place in found.turbines}
    for note in notes:
        if not isinstance(note.about, tuple):
            yield replace(note, about=ids.get(str(note.about)))
        # A number that one table skips may stand in another.
        elif not set(note.about) <= turbines | found.receivers.keys():
            yield replace(note, about=None, doubts=("levels",) if note.doubts is None else note.doubts)


def _receivers(found: Survey, ids: dict[str, str], result: Found) -> dict[str, Entry]:
    receivers = {}
    for key, place in found.receivers.items():
        if place.x is not None:
            name = place.name if re.search(r"[a-zäöü]{2}", place.name) else None
            receivers[key] = {"id": ids[key], "name": name, "x": place.x, "y": place.y}
            receivers[key] |= {
                "ground": place.figures.get("ground"),
                "height": place.figures.get("height", 5.0),
            }
            receivers[key] |= sites.zoning(place, sites.limits_of(key, found), found.notes)
            result.sources[f"receivers/{ids[key]}"] = [place.line]
            has_area = place.area or any(sites.limits_of(key, found).values())
            lacks = ({"ground", "height"} - place.figures.keys()) | (set() if has_area else {"area"})
            result.assumed[f"receivers/{ids[key]}"] = lacks
    if lacking := [ids[key] for key in receivers if "height" not in found.receivers[key].figures]:
        message = f"Die Aufpunkthöhe fehlt; angenommen sind 5 m: {some_of(lacking)}."
        found.notes.append(Note("assumption", message))
    return receivers


def _listed(key: str, found: Survey, ids: dict[str, str], claims: Claims, result: Found) -> Entry:
    """A receiver that cannot be recomputed."""
    limits, place = sites.limits_of(key, found), found.receivers.get(key)
    line = place.line if place else found.labels[key].line
    result.sources[f"receivers/{ids[key]}"] = [line]
    levels: list[Entry] = [
        {"period": period, "load": load, "level": own[key].level}
        for (period, load), own in claims.items()
        if key in own
    ]
    levels += [
        {"period": period, "load": "total"}
        for period in ("weekday", "night")
        if limits[period == "night"] and not any(own["period"] == period for own in levels)
    ]
    for level in levels:
        level["limit"] = min(limits[level["period"] == "night"], default=None)
    entry: Entry = {"id": ids[key], "area": place.area if place else area_in(line.text), "levels": levels}
    if place:
        entry |= {"name": place.name or None, "north": place.y}
        entry |= {own: place.figures.get(own) for own in ("ground", "height")}
    return entry


def _settings(text: str, fleet: Fleet, notes: list[Note]) -> Entry:
    settings: Entry = {"turbine_method": "interim", "uncertainty": "emission"}
    if fleet.sigma_prognosis is not None:
        settings["sigma_prognosis"] = fleet.sigma_prognosis
    has_octaves = any("octaves" in mode for kind in fleet.types.values() for mode in kind["modes"])
    if re.search(r"(?i)interim", text):
        return settings
    if re.search(r"(?i)alternative[ns]? (berechnungs)?verfahren", text) or (
        not has_octaves and "9613" in text
    ):
        c0 = re.search(r"\bC ?[0o] ?(?:=|von) ?(\d(?:[.,]\d)?) ?dB", text)
        settings |= {"turbine_method": "alternative", "c0": (c0 and number_in(c0[1])) or 0.0}
        message = (
            f"Angenommen sind das alternative Verfahren mit C0 = {plain(settings['c0'])} dB und ebenes "
            "Gelände "
            "zwischen Anlage und Immissionsort. Die mittleren Höhen stehen nur im Ausdruck des Programms; "
            "bitte "
            "fordern Sie ihn an."
        )
        notes.append(Note("unreadable", message))
    else:
        message = "Das Verfahren ist nicht genannt. Angenommen ist das Interimsverfahren."
        notes.append(Note("assumption", message, doubts=() if has_octaves else ("setup",)))
    return settings


def _recomputed(document: Entry, ids: dict[str, str]) -> Recomputed:
    """Empty where misread values leave no valid project."""
    try:
        envelope = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "name": ""}
        receivers = calculate(parse_project(document | envelope), paths=False, survey=False).receivers
    except InputError:
        return {}
    keys = {name: key for key, name in ids.items()}
    return {
        (period, load): {
            keys[r.id]: level for r in receivers if (level := r.periods[period].load(load)) is not None
        }
        for period, load in product(PERIODS, LOADS)
    }


def _fitted_claims(
    document: Entry, found: Survey, fleet: Fleet, ids: dict[str, str]
) -> tuple[Claims, list[Note]]:
    """Where a sound power does not say whether it holds its surcharge, the stated levels tell."""
    has_existing = any(turbine["role"] == "existing" for turbine in fleet.turbines)
    groups = list(fleet.open_surcharges)

    def tried(choice: Sequence[tuple[Entry, str]]) -> tuple[float, Claims, list[Note]]:
        for is_planned, (values, _) in zip(groups, choice, strict=True):
            for _, mode in fleet.open_surcharges[is_planned]:
                mode |= values
        levels = _recomputed(document, ids) if document["receivers"] else {}
        claims, notes = read_claims(found.results, levels, has_existing)
        agreeing = [
            abs(stated.level - levels.get(meaning, {}).get(key, -99)) <= (0.55 if stated.is_whole else 0.15)
            for meaning, own in claims.items()
            for key, stated in own.items()
        ]
        return sum(agreeing) / max(len(agreeing), 1), claims, notes

    choices = list(product(*(_SURCHARGES[is_planned] for is_planned in groups)))
    shares = [tried(choice)[0] for choice in choices] if groups else [0.0]
    is_borne_out = max(shares) >= _MOST
    choice = choices[shares.index(max(shares)) if is_borne_out else 0]
    _, claims, notes = tried(choice)
    for is_planned, (values, words) in zip(groups, choice, strict=True):
        modes = fleet.open_surcharges[is_planned]
        why = "so folgen die angegebenen Pegel daraus" if is_borne_out else "bitte prüfen Sie das im Text"
        message = (
            f"Ob die Pegel von {some_of(f'{kind}, ' + mode['id'] for kind, mode in modes)} die Unsicherheit "
            f"enthalten, steht nicht dabei. Gerechnet sind sie {words}; {why}."
        )
        load: Load | None = None if is_planned else "existing"
        notes.append(Note("assumption", message, doubts=() if is_borne_out else ("setup",), load=load))
        if values["surcharge"] == 0:
            fleet.printed += [{"type": kind, "mode": mode["id"]} for kind, mode in modes]
    return claims, notes


def _gaps(
    found: Survey, fleet: Fleet, claims: Claims, ids: dict[str, str], placed: dict[str, Entry]
) -> Iterator[Note]:
    """What tables alone must have, and a printout would otherwise supply."""
    if not fleet.turbines:
        yield Note(
            "unreadable",
            "Eine Tabelle der Anlagen mit Lage, Nabenhöhe und Schallleistung ist nicht gelesen.",
            doubts=(),
        )
    else:
        message = "Die Quellen stammen aus den Tabellen. Weitere, die nur der Text nennt, sind nicht erfasst."
        yield Note("assumption", message, doubts=("sources",))
        if lines := [place.line for place in found.receivers.values() if place.x is None]:
            message = (
                "In der Tabelle der Immissionsorte fehlt der Ostwert. Bitte ergänzen Sie ihn, damit "
                "nachgerechnet wird."
            )
            yield Note("unreadable", f"{message} {all_quoted(lines)}", doubts=())
        if lines := [found.labels[key].line for key in ids if key not in found.receivers]:
            message = "Diese Immissionsorte stehen nur in den Ergebnissen. Bitte ergänzen Sie ihre Lage."
            yield Note("unreadable", f"{message} {all_quoted(lines)}", doubts=())
    if not claims:
        yield Note(
            "unreadable",
            "Eine Tabelle mit den Pegeln an den Immissionsorten ist nicht gelesen. Die Nachrechnung "
            "ist deshalb mit nichts verglichen.",
        )
    elif lacking := [key for key in placed if not any(key in own for own in claims.values())]:
        for key in lacking:
            yield Note("unreadable", f"Für Immissionsort {ids[key]} ist kein Pegel gelesen.", key)
    has_existing = any(turbine["role"] == "existing" for turbine in fleet.turbines)
    if placed and not has_existing and any(load == "existing" for _, load in claims):
        message = (
            "Die Ergebnisse nennen eine Vorbelastung, doch ihre Quellen sind nicht gelesen. Bitte "
            "ergänzen Sie sie."
        )
        yield Note("unreadable", message, doubts=("levels", "roles"))
