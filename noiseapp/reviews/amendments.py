"""What follows from a reviewer's corrections, beyond the corrected value itself.

The form edits a document in which each thing to correct is one key. `unfold` makes that of a project file's
content, and `fold` turns it back.
"""

from typing import Any

from noiseapp.fileio.printout.zoning import area_for

Data = dict[str, Any]
UNREAD = "(nicht angegeben)"
"""In place of a day mode."""


def unfold(document: Data) -> None:
    review = document["review"]
    document["report"] = document.get("report") or {}
    included = {
        (own["type"], own["mode"]): own.get("included_surcharge") for own in review.get("printed_modes", [])
    }
    for kind in document.get("turbine_types", []):
        for mode in kind["modes"]:
            mode["included"] = included.get((kind["id"], mode["id"]))
    for turbine in document.get("turbines", []):
        if turbine["id"] in review.get("day_unread", ()):
            turbine["day_mode"] = UNREAD


def fold(document: Data) -> list[str]:
    """Says in German what it changed."""
    review = document["review"]
    document["report"] = {key: value for key, value in document["report"].items() if value} or None
    printed = {(own["type"], own["mode"]): own for own in review.get("printed_modes", [])}
    for kind in document.get("turbine_types", []):
        for mode in kind["modes"]:
            key, included = (kind["id"], mode["id"]), mode.pop("included")
            if included is not None or key in printed:
                printed.setdefault(key, {"type": key[0], "mode": key[1]})["included_surcharge"] = included
            if mode.get("sigma_r") is None:
                mode.pop("sigma_r", None)
    review["printed_modes"], review["day_unread"] = list(printed.values()), []
    for turbine in document.get("turbines", []):
        if turbine["day_mode"] == UNREAD:
            turbine["day_mode"] = turbine["night_mode"]
            review["day_unread"].append(turbine["id"])
    return _place_receivers(document)


def settle(note: Data) -> str:
    message = note["message"]
    note |= {
        "kind": "assumption",
        "doubts": [],
        "message": f"Von der prüfenden Stelle am Original geklärt: {message}",
    }
    return f"Als geklärt vermerkt: „{message[:120]}“"


def _place_receivers(document: Data) -> list[str]:
    """A listed receiver that has got its position is recomputed like any other."""
    listed = (document["review"].get("listing") or {}).get("receivers", [])
    placed = []
    for receiver in list(listed):
        east, levels = receiver.pop("east", None), receiver.get("levels", [])
        if east is None or receiver.get("north") is None:
            continue
        limits = {own["period"] == "night": own["limit"] for own in levels if own.get("limit")}
        zoning = {"area": receiver.get("area") or "MI"}
        if limits and not receiver.get("area"):
            zoning = area_for(limits[max(limits)], by_night=max(limits))
        position = {
            "x": east,
            "y": receiver["north"],
            "ground": receiver.get("ground"),
            "height": receiver.get("height") or 5,
        }
        document.setdefault("receivers", []).append(
            {"id": receiver["id"], "name": receiver.get("name")} | position | zoning
        )
        document.setdefault("claims", []).extend(
            {"receiver": receiver["id"]} | {key: own.get(key) for key in ("period", "load", "level", "limit")}
            for own in levels
            if own.get("level") is not None
        )
        if not limits and not receiver.get("area"):
            message = (
                f"Immissionsort {receiver['id']}: Gebiet und Richtwert fehlen. Angenommen ist ein "
                "Mischgebiet."
            )
            note = {"kind": "unreadable", "subject": receiver["id"], "message": message, "doubts": ["limits"]}
            document["review"].setdefault("notes", []).append(note)
        listed.remove(receiver)
        placed.append(receiver["id"])
    return [f"Mit ihrer Lage in die Nachrechnung übernommen: {', '.join(placed)}"] if placed else []
