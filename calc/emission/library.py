"""Whole sources to start from: presets together with a shape, a height, a peak and an activity."""

from dataclasses import dataclass
from typing import Any, Literal

from calc.emission.presets import PRESETS

Shape = Literal["point", "line", "area", "wall"]
_DELIVERIES, _PARKING, _PEOPLE = "Anlieferung", "Parken", "Außengastronomie"


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    group: str
    shape: Shape
    height: float
    emission: dict[str, Any]
    """By day. Its counts and hours are values to start with."""
    lwa_max: float | None
    origin: str
    presets: tuple[str, ...] = ()
    unverified: bool = False
    top: float | None = None


def _entry(
    presets: tuple[str, ...], peak: str, group: str, shape: Shape, height: float, name: str = "", **usage: Any
) -> Entry:
    taken = [PRESETS[key] for key in (*presets, f"peak-{peak}")]
    values = {
        key: value for preset in taken[:-1] for key, value in preset.values.items() if value is not None
    }
    return Entry(
        id=f"{presets[0]}-{height:g}",
        name=name or taken[0].label,
        group=group,
        shape=shape,
        height=height,
        top=2.5 if shape == "wall" else None,
        emission=values | usage,
        lwa_max=taken[-1].values["lwa_max"],
        origin=taken[0].origin,
        presets=tuple(preset.id for preset in taken),
        unverified=any(preset.unverified for preset in taken),
    )


def _shop(kind: str, sales_area: float) -> Entry:
    name = f"Kundenparkplatz, {PRESETS[f'shop-{kind}'].label.partition(',')[0]}"
    presets = (f"shop-{kind}", "parking-shop-asphalt", "surface-asphalt")
    return _entry(presets, "boot-lid", _PARKING, "area", 0.5, name, units=sales_area)


def _loading(preset: str) -> Entry:
    return _entry(
        (preset,), "pallet" if "pallet" in preset else "loading", _DELIVERIES, "point", 1, events=20
    )


def _people(voice: str, posture: str, height: float) -> Entry:
    name = f"{PRESETS[f'people-{voice}'].label}, {posture}"
    return _entry((f"people-{voice}",), "call", _PEOPLE, "area", height, name, people=20, speaking=50)


LIBRARY: tuple[Entry, ...] = (
    _shop("small", 1200),
    _shop("large", 6000),
    _shop("discounter", 1000),
    _shop("diy", 5000),
    _entry(
        ("parking-staff", "surface-asphalt"),
        "boot-lid",
        _PARKING,
        "area",
        0.5,
        "Parkplatz für Mitarbeiter und Besucher",
        units=20,
        movements=0.3,
    ),
    _entry(("garage",), "garage", _PARKING, "wall", 0, units=40, movements=0.15),
    _entry(("trolleys-metal",), "trolleys-metal", _PARKING, "point", 1, events=1000),
    _entry(("trolleys-plastic",), "trolleys-plastic", _PARKING, "point", 1, events=1000),
    _entry(("lorry",), "air-brake", _DELIVERIES, "line", 1, "Lkw-Fahrweg", kind="lorry", events=4),
    _entry(("reversing-alarm",), "reversing-alarm", _DELIVERIES, "line", 1, kind="lorry", events=2),
    _entry(("lorry-manoeuvring",), "air-brake", _DELIVERIES, "area", 1, hours=0.1),
    _entry(("lorry-idling",), "lorry-door", _DELIVERIES, "point", 1, hours=0.25),
    _entry(("lorry-cooling",), "lorry-door", _DELIVERIES, "point", 3, hours=0.25),
    *map(_loading, ("outer-pallet-leveller", "outer-pallet-lift", "outer-cage", "outer-forklift")),
    *map(_loading, ("inner-pallet", "inner-cage", "loading-ramp", "loading-floor")),
    _entry(("forklift-loading",), "loading", _DELIVERIES, "area", 1, hours=1),
    *(
        _people(voice, posture, height)
        for voice in ("speaking", "raised", "loud", "calling")
        for posture, height in (("sitzend", 1.2), ("stehend", 1.6))
    ),
)
