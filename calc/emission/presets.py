"""Published emission values. A source names the presets that it took; they hold while it keeps the values."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from calc.project import PERIODS, Project, Source
from calc.project.base import Model

Topic = Literal["power", "parking", "surface", "lorry", "moving", "diffusivity", "peak"]

_CAR_PARKS = "Parkplatzlärmstudie, 6. Auflage (Bayerisches Landesamt für Umwelt, 2007)"
_LORRIES = "Technischer Bericht zu Lkw- und Ladegeräuschen auf Betriebsgeländen (Hessen, 1995 und 2005)"
_FORKLIFTS = "Ansatz des Gutachtens 23.007-1 (Tecum, 2023)"
_EN_12354 = "DIN EN 12354-4"


@dataclass(frozen=True)
class Preset:
    id: str
    topic: Topic
    """Of one topic, a period takes one preset."""
    label: str
    origin: str
    values: Mapping[str, Any]
    """Keys of an emission; for a peak, of the source."""
    unverified: bool = False
    """Marked †: the values could not be checked against their source."""
    counts_events: bool = False
    """The level is that of one event an hour."""

    def holds_for(self, holder: Model) -> bool:
        return all(getattr(holder, key, None) == value for key, value in self.values.items())


def _car_park(name: str, label: str, k_pa: float, k_i: float, *, unverified: bool = False) -> Preset:
    values = {"kind": "parking", "k_pa": k_pa, "k_i": k_i}
    return Preset(f"parking-{name}", "parking", label, _CAR_PARKS, values, unverified)


def _surface(name: str, label: str, k_surface: float, *, unverified: bool = True) -> Preset:
    return Preset(f"surface-{name}", "surface", label, _CAR_PARKS, {"k_surface": k_surface}, unverified)


def _power(name: str, label: str, origin: str, lwa: float, *, counts_events: bool = False) -> Preset:
    values = {"kind": "power", "lwa": lwa, "octaves": None, "per": None}
    return Preset(name, "power", label, origin, values, counts_events=counts_events)


def _room(name: str, label: str, origin: str, diffusivity: float) -> Preset:
    return Preset(f"room-{name}", "diffusivity", label, origin, {"diffusivity": diffusivity})


_ALL = (
    _car_park("staff", "Mitarbeiter, Besucher, P+R", 0, 4),
    _car_park("lorries", "Lkw-Stellplätze, Autohof", 14, 3),
    _car_park("shop-asphalt", "Einkaufsmarkt, Einkaufswagen auf Asphalt", 3, 4),
    _car_park("shop-paving", "Einkaufsmarkt, Einkaufswagen auf Pflaster", 5, 4, unverified=True),
    _car_park("restaurant", "Gaststätte", 3, 4, unverified=True),
    _car_park("fast-food", "Schnellgaststätte", 4, 4, unverified=True),
    _car_park("disco", "Diskothek", 4, 4, unverified=True),
    _car_park("buses", "Omnibusse mit Dieselmotor", 10, 4, unverified=True),
    _car_park("motorcycles", "Motorräder", 3, 4, unverified=True),
    _surface("asphalt", "Asphalt", 0, unverified=False),
    _surface("blocks", "Betonsteinpflaster, enge Fugen", 0.5),
    _surface("blocks-wide", "Betonsteinpflaster, breite Fugen", 1.0),
    _surface("gravel", "Kies, wassergebundene Decke", 2.5),
    _surface("stone", "Natursteinpflaster", 3.0),
    _power("loading-floor", "Verladung: Rollgeräusch auf dem Wagenboden", _LORRIES, 75, counts_events=True),
    _power("loading-ramp", "Verladung: Fahrt über die Innenrampe", _LORRIES, 70, counts_events=True),
    _power("forklift-driving", "Elektrostapler, Fahren", _FORKLIFTS, 93),
    _power("forklift-loading", "Elektrostapler, Be- und Entladen", _FORKLIFTS, 96),
    Preset("lorry", "lorry", "Lkw auf dem Betriebsgelände", _LORRIES, {"lwa_per_metre": 63}),
    Preset(
        "forklift-route",
        "moving",
        "Elektrostapler auf einem Fahrweg",
        _FORKLIFTS,
        {"kind": "moving", "lwa": 93, "octaves": None},
    ),
    _room("vdi", "Rechnung mit A-Pegeln", "VDI 2571", -4),
    _room("small", "Kleiner Raum mit diffusem Schallfeld", _EN_12354, -6),
    _room("hall-many", "Große Halle mit vielen Quellen", _EN_12354, -5),
    _room("hall-few", "Halle mit wenigen Quellen", _EN_12354, -3),
    Preset("peak-car-door", "peak", "Türenschlagen am Pkw", _CAR_PARKS, {"lwa_max": 97.5}),
    Preset("peak-air-brake", "peak", "Druckluftbremse am Lkw", _LORRIES, {"lwa_max": 108}, unverified=True),
)
PRESETS = {preset.id: preset for preset in _ALL}


def presets_holding(ids: Iterable[str], holder: Model) -> Iterator[Preset]:
    """Of the presets `ids`, those whose values the emission or source still has."""
    return (PRESETS[name] for name in ids if PRESETS[name].holds_for(holder))


def presets_in_use(source: Source) -> Iterator[Preset]:
    for holder in (source, *(source.emission(period) for period in PERIODS)):
        if holder is not None:
            yield from presets_holding(source.presets, holder)


def unverified_presets(project: Project) -> list[Preset]:
    """The † values that a calculation of the project rests on."""
    counted = (source for source in project.sources if source.role != "ignored")
    used = {preset.id for source in counted for preset in presets_in_use(source)}
    return [preset for preset in _ALL if preset.unverified and preset.id in used]
