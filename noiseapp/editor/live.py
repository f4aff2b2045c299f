"""What the workbench shows of a calculation. The browser only formats these figures."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from calc.assessment.doubts.finding import reservation
from calc.assessment.judgement import judge
from calc.basics.errors import InputError, Problem
from calc.basics.levels import energy_sum, to_energy
from calc.basics.memory import Memory
from calc.emission.elements import all_sources
from calc.engine import calculate, require_assessable
from calc.project import LOADS, PERIODS, ROLES_OF_LOAD, Project
from calc.result import PathResult, Result

Json = dict[str, Any]
MEMORY = Memory()
"""Shared by the projects that are being edited. One with 40 sources and 30 receivers takes a tenth."""
_TURBINE_GROUP = "Windenergieanlagen"


def levels(document: Project, base_dir: Path | None) -> Json:
    """The result without paths, and its `judgement`. Each period gains its `ruling` and `margin`."""
    return judged(document, calculate(document, base_dir, paths=False, memory=MEMORY))


def provisional(document: Project, result: Result, close_calls: Iterable[str]) -> Json:
    """As `levels`, while louder houses are looked for and some receivers await the exact calculation."""
    message = "Die übrigen Wohngebäude werden noch geprüft."
    waiting = [reservation("result-incomplete", message, ("settings", None, None), result.checksum)]
    for receiver in sorted(close_calls):
        message = f"Immissionsort {receiver} liegt so nah an einer Grenze, dass er exakt nachgerechnet wird."
        waiting.append(
            reservation("result-incomplete", message, ("receivers", receiver, None), result.checksum)
        )
    return judged(document, result.model_copy(update={"site_reservations": waiting}))


def judged(document: Project, result: Result) -> Json:
    if not (result.receivers and result.sources):
        require_assessable(document)
    judgement = judge(document, result).model_dump(mode="json")
    content = result.model_dump(mode="json")
    for receiver in content["receivers"]:
        for period, ruling in judgement["rulings"][receiver["id"]].items():
            receiver["periods"][period] |= {"ruling": ruling, "margin": ruling["margin"]}
    return content | {"judgement": judgement}


def ranking(document: Project, base_dir: Path | None, receiver_id: str) -> Json:
    """One receiver's paths, and for each period and load its sources and their groups, loudest first."""
    receivers = tuple(receiver for receiver in document.receivers if receiver.id == receiver_id)
    if not receivers:
        raise InputError(Problem("Ihn gibt es im Projekt nicht.", "receivers", receiver_id[:100]))
    profiles = tuple(profile for profile in document.path_profiles if profile.receiver == receiver_id)
    alone = document.model_copy(update={"receivers": receivers, "path_profiles": profiles})
    (receiver,) = calculate(alone, base_dir, survey=False, memory=MEMORY).receivers
    owners = _owners(document)
    return {
        "receiver": receiver.model_dump(mode="json"),
        "rankings": {
            period: {
                load: _ranked(
                    (p for p in receiver.paths if p.period == period and p.role in ROLES_OF_LOAD[load]),
                    owners,
                )
                for load in LOADS
            }
            for period in PERIODS
        },
    }


def _owners(document: Project) -> dict[str, Json]:
    """For each source of a result: its group, and the object to which it belongs."""
    owners = {t.id: {"group": _TURBINE_GROUP, "owner": ["turbines", t.id]} for t in document.turbines}
    for source in all_sources(document):
        building = getattr(source, "building", None)
        owner = ["buildings", building] if building else ["sources", source.id]
        owners[source.id] = {"group": source.group or "ohne Gruppe", "owner": owner}
    return owners


def _ranked(paths: Iterable[PathResult], owners: dict[str, Json]) -> Json:
    sources = [
        {
            "id": path.source,
            "role": path.role,
            "level": path.level + path.rest_surcharge,
            **owners[path.source],
        }
        for path in paths
    ]
    by_group = defaultdict(list)
    for source in sources:
        by_group[source["group"]].append(source["level"])
    groups = [{"id": name, "level": float(energy_sum(members))} for name, members in by_group.items()]
    return {"sources": _with_shares(sources), "groups": _with_shares(groups)}


def _with_shares(rows: list[Json]) -> list[Json]:
    energies = to_energy([row["level"] for row in rows])
    shares = (energies / (energies.sum() or 1)).tolist()
    shared = [row | {"share": share} for row, share in zip(rows, shares, strict=True)]
    return sorted(shared, key=lambda row: -row["level"])
