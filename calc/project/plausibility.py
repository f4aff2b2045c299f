"""Heights, limits and powers that a project may hold, but that are probably a slip.

Import, editor and checks all ask here, so they doubt the same values in the same words.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from calc.basics.german import plain
from calc.project.document import Project

_ABOVE_SEA = "Ist die Höhe über NHN gemeint?"
_GROUPED = "Fehlen Stellen, oder sind Megawatt gemeint?"
SMALL_ROTOR = 20.0
"""Below this diameter a turbine is a small one, which may be as low, weak and quiet as it says."""


class Usual(NamedTuple):
    low: float
    high: float
    name: str
    unit: str
    if_lower: str = ""
    if_higher: str = ""

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


_GROUND = Usual(-50, 2000, "Geländehöhe", "m über NHN", "Steht der Wert für eine Lücke in den Daten?")
USUAL: dict[str, dict[str, Usual]] = {
    "turbines": {
        "ground": _GROUND,
        "hub_height": Usual(
            15, 200, "Nabenhöhe", "m", "", "Ist die Gesamthöhe oder die Höhe über NHN gemeint?"
        ),
    },
    "receivers": {
        "ground": _GROUND,
        "height": Usual(1, 40, "Höhe über Grund", "m", "Gemeint ist die Mitte des Fensters.", _ABOVE_SEA),
        "limit_day": Usual(35, 70, "Richtwert am Tag", "dB(A)", "", "Ist der Wert für Spitzen gemeint?"),
        "limit_night": Usual(
            25, 70, "Richtwert in der Nacht", "dB(A)", "", "Ist der Wert für Spitzen gemeint?"
        ),
    },
    "buildings": {"ground": _GROUND, "height": Usual(0, 50, "Höhe über Grund", "m", "", _ABOVE_SEA)},
    "barriers": {"ground": _GROUND, "height": Usual(0, 20, "Höhe über Grund", "m", "", _ABOVE_SEA)},
    "canopies": {"ground": _GROUND, "height": Usual(2, 20, "Höhe über Grund", "m", "", _ABOVE_SEA)},
    "foliage": {"ground": _GROUND, "height": Usual(0, 50, "Höhe über Grund", "m", "", _ABOVE_SEA)},
    "sources": {"ground": _GROUND, "height": Usual(0, 60, "Höhe über Grund", "m", "", _ABOVE_SEA)},
    "emissions": {
        "lwa": Usual(30, 150, "Schallleistung", "dB(A)", "Fehlt eine Stelle?"),
        "units": Usual(1, 1e6, "Bezugsgröße B", "", "Ist die Bewegungshäufigkeit gemeint?"),
    },
    "turbine_types": {"rated_power": Usual(30, 25_000, "Nennleistung", "kW", _GROUPED)},
    "modes": {
        "power": Usual(30, 25_000, "Leistung", "kW", _GROUPED),
        "lwa": Usual(85, 118, "Schallleistungspegel", "dB(A)", "Ist ein Pegel am Immissionsort gemeint?"),
    },
}
"""By the project's list, "modes" or "emissions", and key. A source's keys are those of its geometry."""
_SIZED_BY_THE_ROTOR = ("hub_height", "rated_power", "power", "lwa")


class Implausible(NamedTuple):
    collection: str
    id: str
    field: str
    value: float
    message: str
    mode: str | None = None
    """For a key of a mode. Then `id` is its turbine type's."""


def doubt(collection: str, key: str, value: float | None) -> str | None:
    """Why the value is probably wrong, or None."""
    usual = USUAL.get(collection, {}).get(key)
    if usual is None or value is None or usual.holds(value):
        return None
    is_low = value < usual.low
    bound = f"mindestens {plain(usual.low)}" if is_low else f"höchstens {plain(usual.high)}"
    question = usual.if_lower if is_low else usual.if_higher
    return " ".join(
        f"{usual.name} {plain(value)} {usual.unit} ist ungewöhnlich; üblich sind {bound}. {question}".split()
    )


def doubts_about(
    collection: str, values: Mapping[str, Any], rotor_diameter: float | None = None
) -> Iterator[tuple[str, str]]:
    """The key and the doubt for each unusual value of one object."""
    is_small = rotor_diameter is not None and rotor_diameter < SMALL_ROTOR
    for key, usual in USUAL.get(collection, {}).items():
        message = doubt(collection, key, values.get(key))
        if message and not (is_small and key in _SIZED_BY_THE_ROTOR and values[key] < usual.low):
            yield key, message
    day, night = values.get("limit_day"), values.get("limit_night")
    if day and night and night > day:
        yield (
            "limit_night",
            f"Der Richtwert in der Nacht ({plain(night)} dB(A)) liegt über dem am Tag ({plain(day)} dB(A)). "
            "Sind beide vertauscht?",
        )


def implausible_values(project: Project) -> Iterator[Implausible]:
    rotors = {each.id: each.rotor_diameter for each in project.turbine_types}
    for collection, item in project.placed_objects():
        values = vars(getattr(item, "geometry", item))
        if not item.is_ignored:
            for key, message in doubts_about(collection, values, rotors.get(values.get("type", ""))):
                yield Implausible(collection, item.id, key, values[key], message)
    for turbine_type in project.turbine_types:
        owners = [
            ("turbine_types", None, vars(turbine_type)),
            *(("modes", m.id, vars(m)) for m in turbine_type.modes),
        ]
        for name, mode, values in owners:
            for key, message in doubts_about(name, values, turbine_type.rotor_diameter):
                yield Implausible("turbine_types", turbine_type.id, key, values[key], message, mode)
