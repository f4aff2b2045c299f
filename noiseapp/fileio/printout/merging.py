"""A report's tables beside its printout or lists: what they add, and where they contradict them."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, ROLE_NAMES, plain
from calc.emission.turbines import emission_surcharge
from calc.geometry.transform import transform_points
from calc.project import Mode, Settings
from calc.project.review import Doubt
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import DAY_UNREAD, OPEN_ROLES, Note, all_quoted, some_of
from noiseapp.fileio.printout.reader import Entry, Found, unique
from noiseapp.fileio.printout.zoning import label_key

_SAME_OBJECT = 150.0
_SLACK = {"x": 3.0, "y": 3.0, "ground": 0.75, "hub_height": 0.55, "height": 0.55}
_NAMES = {
    "x": "Der Ostwert",
    "y": "Der Nordwert",
    "ground": "Die Geländehöhe",
    "hub_height": "Die Nabenhöhe",
    "height": "Die Höhe",
}
_SAME_LEVEL = 0.16
_LARGEST_SURCHARGE = 3


def receiver_labels(found: Found) -> list[str]:
    own = [*found.document.get("receivers", ()), *_listed(found)]
    return [label for entry in own for label in (entry["id"], _short_name(entry)) if label]


def _short_name(entry: Entry) -> str | None:
    match = re.match(r"(?:IO|IP)[ ._-]?\w{1,3}\b", entry.get("name") or entry["id"])
    return match and match[0]


def _listed(found: Found) -> list[Entry]:
    return found.document["review"].get("listing", {}).get("receivers", [])


def supplement(leader: Found, other: Found) -> None:
    """Where the two differ, `leader` holds."""
    if leader.document.get("turbines") and (listing := other.document["review"].get("listing", {})).get(
        "program"
    ):
        leader.document["review"]["listing"] = listing
        leader.sources = other.sources | leader.sources
        message = (
            f"Das Gutachten enthält auch Listen aus {listing['program']}. Deren Quellen sind nicht in die "
            "Nachrechnung eingegangen."
        )
        leader.notes += [*other.notes, Note("unreadable", message, doubts=("sources", "roles"))]
        return
    merger = _Merger(leader, other)
    merger.turbines()
    merger.receivers()
    # The tables' own gaps keep their reservation, but cast no doubt on what the printout has.
    leader.notes += (
        replace(
            note,
            about=merger.ids.get(str(note.about)),
            doubts=() if note.doubts != ("limits",) else note.doubts,
        )
        for note in other.notes
        if (note.kind != "assumption" and note != OPEN_ROLES and note.topic is None) or note.topic == "unused"
    )


class _Merger:
    def __init__(self, leader: Found, other: Found) -> None:
        self.leader, self.other = leader, other
        self.ids: dict[str, str] = {}
        ours, theirs = leader.document.get("crs", ""), other.document.get("crs", "")
        self._has_same_system = ours == theirs
        for entry in (
            (*other.document["turbines"], *other.document["receivers"]) if ours and ours != theirs else ()
        ):
            # Only the zone's number can be a guess, so UTM figures stay as they are.
            if not ours[:8] == theirs[:8] == "EPSG:258":
                entry["x"], entry["y"] = (
                    transform_points([(entry["x"], entry["y"])], theirs, ours).xy[0].tolist()
                )

    def _contradiction(self, text: str, keys: tuple[str, str], subject: str | None, *doubts: Doubt) -> None:
        lines = [
            own.sources[key][0]
            for own, key in zip((self.other, self.leader), keys, strict=True)
            if own.sources.get(key)
        ]
        self.leader.notes.append(Note("contradiction", f"{text} {all_quoted(lines)}", subject, doubts))

    def _twin(self, entry: Entry, candidates: Sequence[Entry]) -> Entry | None:
        if "x" in entry:
            near = [
                (math.dist((entry["x"], entry["y"]), (c["x"], c["y"])), n)
                for n, c in enumerate(candidates)
                if "x" in c
            ]
            if near and min(near)[0] <= _SLACK["x"]:
                there = [candidates[n] for distance, n in near if distance <= _SLACK["x"]]
                return min(
                    there,
                    key=lambda c: (
                        abs(c.get("height", 0) - entry.get("height", 0))
                        + abs(c.get("hub_height", 0) - entry.get("hub_height", 0))
                    ),
                )
        key = label_key(entry["id"])
        named = [
            c
            for c in candidates
            if key in (label_key(c["id"]), label_key(_short_name(c) or c.get("name") or "-"))
        ]
        if not named and "hub_height" in entry:
            named = [
                c
                for c in candidates
                if re.sub(r"\D", "", c["id"]) == re.sub(r"\D", "", key) and self._is_near(entry, c)
            ]
            named = named or [c for c in candidates if self._is_near(entry, c)]
        return max(
            named,
            key=lambda c: max((own.get("level") or 0 for own in c.get("levels", ())), default=0),
            default=None,
        )

    def _is_near(self, entry: Entry, other: Entry) -> bool:
        offsets = abs(entry["x"] - other["x"]), abs(entry["y"] - other["y"])
        return max(offsets) < _SAME_OBJECT or min(offsets) <= _SLACK["x"]

    def _compare(self, noun: str, theirs: Entry, ours: Entry, keys: tuple[str, str]) -> None:
        theirs = theirs | {"y": theirs.get("y", theirs.get("north"))}
        for key, slack in _SLACK.items():
            is_comparable = None not in (theirs.get(key), ours.get(key)) and (
                self._has_same_system or key not in "xy"
            )
            if (
                is_comparable
                and key not in self.other.assumed.get(keys[0], ())
                and abs(theirs[key] - ours[key]) > slack
            ):
                text = (
                    f"{noun} {ours['id']}: {_NAMES[key]} ist in der Tabelle {plain(theirs[key])} m, im "
                    f"Ausdruck {plain(ours[key])} m. Verwendet ist der Ausdruck."
                )
                self._contradiction(text, keys, ours["id"])

    def turbines(self) -> None:
        free = list(self.leader.document.get("turbines", []))
        count, strangers, roles = len(free), [], []
        for theirs in self.other.document["turbines"]:
            if (ours := self._twin(theirs, free)) is None:
                strangers += (
                    self.other.sources[f"turbines/{theirs['id']}"]
                    if theirs["role"] != "dismantled" or count
                    else []
                )
                continue
            free.remove(ours)
            keys = f"turbines/{theirs['id']}", f"turbines/{ours['id']}"
            self._compare("WEA", theirs, ours, keys)
            self._modes(theirs, ours, keys)
            self.leader.sources[keys[1]] += self.other.sources[keys[0]]
            if theirs["id"] in self.other.guessed_roles:
                continue
            if ours["id"] in self.leader.guessed_roles:
                self.leader.guessed_roles.remove(ours["id"])
                ours["role"] = theirs["role"]
                roles.append(f"{ours['id']} ({ROLE_NAMES[ours['role']]})")
            elif ours["role"] != theirs["role"]:
                text = (
                    f"WEA {ours['id']} gilt in der Tabelle als {ROLE_NAMES[theirs['role']]}, im Ausdruck "
                    f"als {ROLE_NAMES[ours['role']]}."
                )
                self._contradiction(text, keys, ours["id"], "roles")
        self._settle(strangers, free if len(free) < count else [], roles)

    def _settle(self, strangers: Sequence[Line], unlisted: Sequence[Entry], roles: Sequence[str]) -> None:
        notes = self.leader.notes
        if strangers:
            message = (
                "Diese Anlagen stehen in den Tabellen, aber in keiner gelesenen Berechnung. "
                f"{all_quoted(strangers)}"
            )
            notes.append(Note("unreadable", message, doubts=("sources", "roles")))
        if planned := [entry["id"] for entry in unlisted if entry["role"] == "planned"]:
            message = (
                "Diese Anlagen des Ausdrucks fehlen in den Tabellen und gelten als geplant: "
                f"{some_of(planned)}."
            )
            notes.append(Note("unreadable", message, doubts=("roles",)))
        if roles:
            notes[:] = [note for note in notes if note.topic != "roles"]
            notes.append(
                Note("assumption", f"Rollen der Anlagen nach den Tabellen des Gutachtens: {some_of(roles)}.")
            )
            if not self.leader.guessed_roles:
                notes[:] = [note for note in notes if note != OPEN_ROLES]
        if not self.leader.document["review"].get("day_unread"):
            notes[:] = [note for note in notes if note != DAY_UNREAD]

    def _modes(self, theirs: Entry, ours: Entry, keys: tuple[str, str]) -> None:
        review = self.leader.document["review"]
        for key in ("night_mode", "day_mode"):
            stated, printed = _mode(self.other, theirs, key), _mode(self.leader, ours, key)
            if key == "day_mode" and theirs["id"] in self.other.document["review"]["day_unread"]:
                continue
            is_open = f"modes/{theirs['type']}/{theirs[key]}" in self.other.assumed
            if key == "day_mode" and ours["id"] in review["day_unread"]:
                if is_open and theirs["day_mode"] != theirs["night_mode"]:
                    continue
                review["day_unread"].remove(ours["id"])
                if theirs["day_mode"] != theirs["night_mode"]:
                    ours[key] = stated and self._adopted(stated, theirs, ours)
            elif stated and printed and _is_same_power(stated, printed, is_open, self.other):
                self._take_uncertainty(stated, printed, ours)
            elif stated or printed:
                first, second = (
                    f"{plain(round(_power(m, f), 1))} dB(A)" if m else "abgeschaltet"
                    for m, f in ((stated, self.other), (printed, self.leader))
                )
                when = "nachts" if key == "night_mode" else "tags"
                self._contradiction(
                    f"WEA {ours['id']} hat {when} nach den Tabellen {first}, im Ausdruck {second}. "
                    "Verwendet ist der Ausdruck.",
                    keys,
                    ours["id"],
                )

    def _adopted(self, mode: Entry, theirs: Entry, ours: Entry) -> str:
        modes = _type(self.leader, ours)["modes"]
        same = [own for own in modes if abs(_power(own, self.leader) - _power(mode, self.other)) < 0.05]
        if not same:
            same = [mode | {"id": unique(mode["id"], [own["id"] for own in modes])}]
            modes += same
            where = {"type": ours["type"], "mode": same[0]["id"]}
            self.leader.document["review"]["printed_modes"] += [
                own | where
                for own in self.other.document["review"]["printed_modes"]
                if (own["type"], own["mode"]) == (theirs["type"], mode["id"])
            ]
            self.leader.sources[f"modes/{ours['type']}/{same[0]['id']}"] = self.other.sources[
                f"modes/{theirs['type']}/{mode['id']}"
            ]
        return str(same[0]["id"])

    def _take_uncertainty(self, stated: Entry, printed: Entry, ours: Entry) -> None:
        """The tables say what the printed sound power is made of."""
        included = round(printed["lwa"] - stated["lwa"], 2)
        for entry in self.leader.document["review"]["printed_modes"]:
            if (entry["type"], entry["mode"]) == (ours["type"], printed["id"]) and included > 0.05:
                entry["included_surcharge"] = included
                printed |= {key: stated[key] for key in ("sigma_r", "sigma_p") if key in stated}
        if printed.get("octaves") is None and stated.get("octaves"):
            printed["octaves"] = [round(band + included, 2) for band in stated["octaves"]]
            if all(
                mode.get("octaves")
                for kind in self.leader.document["turbine_types"]
                for mode in kind["modes"]
            ):
                self.leader.notes[:] = [n for n in self.leader.notes if n.topic != "spectra"]

    def receivers(self) -> None:
        candidates = [*self.leader.document.get("receivers", ()), *_listed(self.leader)]
        strangers = []
        for theirs in (*self.other.document["receivers"], *_listed(self.other)):
            levels = theirs.get("levels") or [
                c for c in self.other.document["claims"] if c["receiver"] == theirs["id"]
            ]
            ours = self._twin(theirs, candidates)
            if ours is None:
                strangers.append((theirs, levels))
                continue
            self.ids[theirs["id"]] = ours["id"]
            keys = f"receivers/{theirs['id']}", f"receivers/{ours['id']}"
            if "levels" in ours:
                self._into_listing(theirs, ours, levels)
            else:
                self._compare("Immissionsort", theirs, ours, keys)
                self._limit(theirs, ours, keys)
                self._claims(theirs, ours, levels)
            self.leader.sources[keys[1]] += self.other.sources[keys[0]]
        self.leader.notes += self._keep(strangers)

    def _keep(self, strangers: Sequence[tuple[Entry, Sequence[Entry]]]) -> Iterator[Note]:
        """Receivers that only the tables have stay in sight as listed ones."""
        if not strangers:
            return
        listing = self.leader.document["review"].setdefault("listing", {"receivers": []})
        taken = [entry["id"] for entry in (*self.leader.document.get("receivers", ()), *listing["receivers"])]
        lines = []
        for theirs, levels in strangers:
            name = self.ids[theirs["id"]] = unique(theirs["id"], taken)
            own = [{k: level.get(k) for k in ("period", "load", "level", "limit")} for level in levels]
            position = {
                "north": theirs.get("y", theirs.get("north")),
                "ground": theirs.get("ground"),
                "height": theirs.get("height"),
            }
            listing["receivers"].append({"id": name, "area": theirs.get("area"), "levels": own, **position})
            self.leader.sources[f"receivers/{name}"] = self.other.sources[f"receivers/{theirs['id']}"]
            lines += self.leader.sources[f"receivers/{name}"]
        message = (
            "Diese Immissionsorte stehen in den Tabellen, aber in keiner gelesenen Berechnung. "
            f"{all_quoted(lines)}"
        )
        yield Note("unreadable", message, doubts=())

    def _into_listing(self, theirs: Entry, ours: Entry, levels: Sequence[Entry]) -> None:
        """The table has a receiver's loudest floor, and its limits hold for all."""
        short = _short_name(ours)
        floors = [own for own in _listed(self.leader) if own is ours or (short and _short_name(own) == short)]
        for level in levels:
            listed = [own for floor in floors for own in floor["levels"] if own["period"] == level["period"]]
            for own in listed:
                if level.get("limit") and own.setdefault("limit", level["limit"]) != level["limit"]:
                    text = (
                        f"Immissionsort {ours['id']}: Der Richtwert ist in der Tabelle "
                        f"{plain(level['limit'])} dB(A), in der Liste {plain(own['limit'])} dB(A)."
                    )
                    self._contradiction(
                        text, (f"receivers/{theirs['id']}", f"receivers/{ours['id']}"), ours["id"], "limits"
                    )
            loads = {other["load"] for other in levels if other.get("level") is not None}
            same = [
                own
                for own in listed
                if own["load"] == level["load"] or (loads == {"total"} and own["load"] == "additional")
            ]
            if level.get("level") is None:
                continue
            if same:
                max(same, key=lambda own: own.get("level") or 0)["repeated"] = level["level"]
            else:
                ours["levels"].append(dict(level))
        for floor in floors:
            floor["area"] = floor.get("area") or theirs.get("area")

    def _limit(self, theirs: Entry, ours: Entry, keys: tuple[str, str]) -> None:
        def night_limit(entry: Entry) -> float | None:
            listed = [
                own["limit"]
                for own in entry.get("levels", ())
                if own["period"] == "night" and own.get("limit")
            ]
            usual = TA_LAERM_LIMITS[entry["area"]][1] if entry.get("area") else None
            return entry.get("limit_night") or next(iter(listed), usual)

        stated, printed = night_limit(theirs), night_limit(ours)
        if stated is None or "area" in self.other.assumed.get(keys[0], ()):
            return
        lacking = [n for n in self.leader.notes if n.about == ours["id"] and n.topic == "area"]
        if lacking and "levels" not in theirs:
            ours |= {key: theirs[key] for key in ("area", "limit_day", "limit_night") if key in theirs}
            self.leader.notes.remove(lacking[0])
        elif stated != printed:
            text = (
                f"Immissionsort {ours['id']}: Der Nachtrichtwert ist in der Tabelle {plain(stated)} dB(A), "
                f"im Ausdruck {plain(printed or 0)} dB(A)."
            )
            self._contradiction(text, keys, ours["id"], "limits")

    def _claims(self, theirs: Entry, ours: Entry, levels: Sequence[Entry]) -> None:
        claims = self.leader.document["claims"]
        has_existing = any(turbine["role"] == "existing" for turbine in self.leader.document["turbines"])
        for level in (own for own in levels if own.get("level") is not None):
            period, load = level["period"], level["load"]
            loads = (load,) if has_existing or load == "existing" else ("total", "additional")
            key = f"claims/{theirs['id']}/{period}/{load}"
            printed = next(
                (
                    c
                    for c in claims
                    if c["receiver"] == ours["id"] and c["period"] == period and c["load"] in loads
                ),
                None,
            )
            if printed is None:
                claims.append(
                    {"receiver": ours["id"], "period": period, "load": load, "level": level["level"]}
                )
                self.leader.sources[f"claims/{ours['id']}/{period}/{load}"] = self.other.sources[key]
                message = (
                    "Pegel, die nur in den Tabellen stehen, sind mit den Eingangsdaten des Ausdrucks "
                    "nachgerechnet."
                )
                self.leader.notes.append(Note("assumption", message, doubts=("setup",), period="weekday"))
            elif abs(printed["level"] - level["level"]) > (_SAME_LEVEL if level["level"] % 1 else 0.56):
                text = (
                    f"Immissionsort {ours['id']}: Die {LOAD_NAMES[load]} ({PERIOD_NAMES[period]}) ist in "
                    "der Tabelle "
                    f"{plain(level['level'])} dB(A), im Ausdruck {plain(printed['level'])} dB(A)."
                )
                self._contradiction(
                    text, (key, f"claims/{ours['id']}/{period}/{printed['load']}"), ours["id"], "levels"
                )


def _type(found: Found, turbine: Entry) -> Entry:
    return next(kind for kind in found.document["turbine_types"] if kind["id"] == turbine["type"])


def _mode(found: Found, turbine: Entry, key: str) -> Entry | None:
    return next((mode for mode in _type(found, turbine)["modes"] if mode["id"] == turbine[key]), None)


def _power(mode: Entry, found: Found) -> float:
    """With its surcharge."""
    settings = Settings.model_construct(
        sigma_prognosis=found.document["settings"].get("sigma_prognosis", 1.0)
    )
    return float(mode["lwa"] + emission_surcharge(Mode.model_construct(**mode), settings))


def _is_same_power(stated: Entry, printed: Entry, is_open: bool, found: Found) -> bool:
    """A report that adds its uncertainty at the receivers prints the bare level."""
    total = printed["lwa"] + (printed.get("surcharge") or 0)
    return min(abs(_power(stated, found) - total), abs(stated["lwa"] - total)) < _SAME_LEVEL or (
        is_open and 0 < total - stated["lwa"] <= _LARGEST_SURCHARGE
    )
