"""What is checked of all imported rows together, whatever they were read from."""

from typing import Any

from calc.basics.errors import InputError, Problem
from calc.basics.limits import MAX_OBJECTS
from calc.project import Building, Project, Receiver, Turbine
from calc.project.plausibility import doubts_about
from calc.validation.commercial_outlines import outline_problems
from calc.validation.coordinates import coordinate_problems
from calc.validation.fields import validate
from noiseapp.fileio.limits import MAX_PROBLEMS
from noiseapp.fileio.reading import KIND_NAMES, Reading, listed

_MODELS: dict[str, type[Turbine | Receiver | Building]] = {
    "turbines": Turbine,
    "receivers": Receiver,
    "buildings": Building,
}
_GAPS = {
    "turbines": {
        "type": "Unvollständig, weil der Anlagentyp fehlt",
        "hub_height": "Unvollständig, weil die Nabenhöhe fehlt",
        "ground": "Ohne Geländehöhe",
    },
    "receivers": {
        "area": "Ohne Gebiet (--area)",
        "height": "Mit 5 m über Grund angesetzt, weil die Höhe fehlt",
        "ground": "Ohne Geländehöhe",
    },
}


def check_rows(reading: Reading, places: dict[str, str]) -> None:
    """Leave out each row that a project could not hold, and doubt odd values. `places` is by id."""
    kind = reading.kind
    if len(reading.rows) > MAX_OBJECTS[kind] and not reading.is_regional:
        raise InputError(
            f"Die Datei enthält {len(reading.rows)} {KIND_NAMES[kind]}; ein Projekt fasst höchstens "
            f"{MAX_OBJECTS[kind]}. Bitte grenzen Sie den Umkreis ein (--near --radius)."
        )
    objects = {}
    for row in reading.rows:
        try:
            # A receiver's area may still be chosen.
            objects[row["id"]] = validate(_MODELS[kind], {"area": "MI"} | row if kind == "receivers" else row)
        except InputError as error:
            reading.lose(places[row["id"]], " ".join(problem.message for problem in error.problems))
    while (
        objects
        and len(reading.lost) < MAX_PROBLEMS
        and (problems := _misfits(reading, list(objects.values())))
    ):
        for problem in problems:
            if problem.subject is None:
                raise InputError(problem)
            if objects.pop(problem.subject, None):
                reading.lose(places[problem.subject], problem.message)
    reading.rows = [row for row in reading.rows if row["id"] in objects]
    for row in reading.rows:
        for _, doubt in doubts_about(kind, row):
            reading.doubt(f"{places[row['id']]}: {doubt}", row["id"])


def _misfits(reading: Reading, objects: list[Any]) -> list[Problem]:
    content: dict[str, Any] = {"crs": reading.crs, reading.kind: tuple(objects)}
    project = Project.model_construct(**content)
    # A Land is wider than any site.
    return [*outline_problems(project), *(() if reading.is_regional else coordinate_problems(project))]


def refuse_if_mostly_bad(reading: Reading, damaged: list[str]) -> None:
    """One bad row is a slip. Where most are bad, the file is not what it was taken for."""
    sound = len(reading.rows) - len(damaged) + reading.left_out.get("außerhalb", 0)
    # An open column may be the cause of them all.
    if len(reading.lost) + len(damaged) > sound and not reading.asked_columns:
        reading.problems += map(Problem, [*reading.lost, *damaged][:MAX_PROBLEMS])


def note_gaps(reading: Reading) -> None:
    rows = reading.rows
    found = {
        text: [row["id"] for row in rows if row.get(key) is None] for key, text in _GAPS[reading.kind].items()
    }
    found["Unvollständig, bis ein Modus gewählt ist"] = [row["id"] for row in rows if row.get("needs_mode")]
    for text, ids in found.items():
        if ids:
            reading.note(f"{text}: {'alle' if len(ids) == len(rows) > 1 else listed(ids)}.")
    at: dict[tuple[float, float], list[str]] = {}
    for row in rows if reading.kind == "turbines" else ():
        if row["role"] in ("planned", "existing"):
            at.setdefault((row["x"], row["y"]), []).append(row["id"])
    if shared := [id for ids in at.values() if len(ids) > 1 for id in ids]:
        reading.doubt(f"Am selben Standort, also vielleicht doppelt gezählt: {listed(shared)}.", *shared)
