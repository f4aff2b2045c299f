"""Ids are unique, references resolve, and turbines can stand where they are."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from calc.basics.errors import Problem
from calc.basics.german import plain
from calc.basics.limits import MAX_OBJECTS, MAX_SOURCE_RECEIVER_PAIRS
from calc.project import Project, Turbine, TurbineType

TOWER_RADIUS = 1.0
_LISTS_WITHOUT_IDS = ("path_profiles", "claims")


def reference_problems(project: Project) -> Iterator[Problem]:
    pairs = (len(project.turbines) + len(project.sources)) * len(project.receivers)
    if pairs > MAX_SOURCE_RECEIVER_PAIRS:
        yield Problem(
            f"Das Projekt hat {pairs} Paare aus Quelle und Immissionsort; "
            f"höchstens {MAX_SOURCE_RECEIVER_PAIRS} sind möglich."
        )
        return
    yield from _repeated_ids(project)
    types = {turbine_type.id: turbine_type for turbine_type in project.turbine_types}
    for turbine in project.turbines:
        yield from turbine_problems(turbine, types)
    yield from _receivers_at_turbines(project)
    yield from _dangling_references(project)


def _repeated(values: Iterable[str]) -> list[str]:
    return [value for value, count in Counter(values).items() if count > 1]


def _repeated_ids(project: Project) -> Iterator[Problem]:
    for collection in MAX_OBJECTS:
        if collection not in _LISTS_WITHOUT_IDS:
            for repeated in _repeated(item.id for item in getattr(project, collection)):
                yield Problem("Die Kennung (id) ist doppelt vergeben.", collection, repeated, "id")
    for shared in sorted({t.id for t in project.turbines} & {s.id for s in project.sources}):
        message = "Die Kennung (id) ist doppelt vergeben: Eine Windenergieanlage heißt ebenso."
        yield Problem(message, "sources", shared, "id")
    for turbine_type in project.turbine_types:
        for repeated in _repeated(mode.id for mode in turbine_type.modes):
            message = f"Der Modus „{repeated}“ ist doppelt vergeben."
            yield Problem(message, "turbine_types", turbine_type.id, "modes")
    for repeated in _repeated(f"{p.source} → {p.receiver}" for p in project.path_profiles):
        yield Problem("Der Pfad ist doppelt angegeben.", "path_profiles", repeated)


def turbine_problems(turbine: Turbine, types: dict[str, TurbineType]) -> Iterator[Problem]:
    def problem(message: str, field: str) -> Problem:
        return Problem(message, "turbines", turbine.id, field)

    if turbine.type is None:
        return
    if turbine.type not in types:
        yield problem(f"Den Anlagentyp (type) „{turbine.type}“ gibt es im Projekt nicht.", "type")
        return
    turbine_type = types[turbine.type]
    modes = [mode.id for mode in turbine_type.modes]
    for field in ("day_mode", "night_mode"):
        mode = getattr(turbine, field)
        if mode is not None and mode not in modes:
            known = f" Vorhanden: {', '.join(modes)}." if modes else ""
            yield problem(f"Der Typ „{turbine.type}“ hat keinen Modus „{mode}“ ({field}).{known}", field)
    rotor, hub = turbine_type.rotor_diameter, turbine.hub_height
    if rotor is not None and hub is not None and hub < rotor / 2:
        yield problem(
            f"Die Nabenhöhe (hub_height) von {plain(hub)} m ist kleiner als der Rotorradius "
            f"von {plain(rotor / 2)} m.",
            "hub_height",
        )


def _receivers_at_turbines(project: Project) -> Iterator[Problem]:
    turbines = [turbine for turbine in project.turbines if turbine.role != "ignored"]
    receivers = [receiver for receiver in project.receivers if receiver.polygon is None]
    towers = np.array([complex(turbine.x, turbine.y) for turbine in turbines])
    places = np.array([complex(receiver.x, receiver.y) for receiver in receivers])
    for row, column in np.argwhere(np.abs(places[:, None] - towers) < TOWER_RADIUS):
        message = f"Er liegt am Standort der Windenergieanlage „{turbines[column].id}“."
        yield Problem(message, "receivers", receivers[row].id, "x")


def _dangling_references(project: Project) -> Iterator[Problem]:
    receivers = {receiver.id for receiver in project.receivers}
    sources = {turbine.id for turbine in project.turbines} | {source.id for source in project.sources}
    named = [
        *(("path_profiles", f"{p.source} → {p.receiver}", p.receiver) for p in project.path_profiles),
        *(("claims", claim.receiver, claim.receiver) for claim in project.claims),
        *(("attachments", a.id, a.receiver) for a in project.attachments if a.receiver is not None),
    ]
    for collection, subject, receiver in named:
        if receiver not in receivers:
            message = f"Den Immissionsort (receiver) „{receiver}“ gibt es im Projekt nicht."
            yield Problem(message, collection, subject, "receiver")
    for profile in project.path_profiles:
        if profile.source not in sources:
            message = f"Die Quelle (source) „{profile.source}“ gibt es im Projekt nicht."
            yield Problem(message, "path_profiles", f"{profile.source} → {profile.receiver}", "source")
