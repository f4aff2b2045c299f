"""Published emission values. A source names the presets that it took; they hold while it keeps the values."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from calc.project import PERIODS, Project, Source
from calc.project.base import Model

Topic = Literal[
    "power", "parking", "surface", "lorry", "moving", "diffusivity", "peak", "shop", "garage", "people"
]

_CAR_PARKS = "Parkplatzlärmstudie, 6. Auflage (Bayerisches Landesamt für Umwelt, 2007)"
_LORRIES = "Technischer Bericht zu Lkw- und Ladegeräuschen auf Betriebsgeländen (Hessen, 1995 und 2005)"
_FORKLIFTS = "Ansatz des Gutachtens 23.007-1 (Tecum, 2023)"
_TROLLEYS = "Technischer Bericht zu Geräuschen von Verbrauchermärkten (Hessen, 2005)"
_FORUM = "Emissionsdatenkatalog des Forums Schall"
_ASSUMED = "Annahme ohne veröffentlichte Quelle"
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


def _unchecked(name: str, label: str, origin: str, lwa: float, *, counts_events: bool = True) -> Preset:
    return replace(_power(name, label, origin, lwa, counts_events=counts_events), unverified=True)


def _shop(name: str, label: str, movements: float, spaces: float) -> Preset:
    values = {"kind": "parking", "movements": movements, "spaces_per_unit": spaces, "daily_mean": True}
    return Preset(f"shop-{name}", "shop", f"{label}, je m² Netto-Verkaufsfläche", _CAR_PARKS, values, True)


def _voice(name: str, label: str, voice: float) -> Preset:
    return Preset(f"people-{name}", "people", label, "VDI 3770", {"kind": "people", "voice": voice}, True)


def _peak(name: str, label: str, origin: str, lwa_max: float) -> Preset:
    return Preset(f"peak-{name}", "peak", label, origin, {"lwa_max": lwa_max}, unverified=True)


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
    _unchecked("loading-ramp", "Innenrampe: Kleinstapler", _LORRIES, 70),
    _unchecked("inner-pallet", "Innenrampe: Palettenhubwagen", _LORRIES, 80),
    _unchecked("inner-cage", "Innenrampe: Rollcontainer", _LORRIES, 64),
    _unchecked("outer-pallet-leveller", "Außenrampe: Palettenhubwagen über Überladebrücke", _LORRIES, 85),
    _unchecked("outer-pallet-lift", "Außenrampe: Palettenhubwagen über Ladebordwand", _LORRIES, 88),
    _unchecked("outer-cage", "Außenrampe: Rollcontainer über Ladebordwand", _LORRIES, 78),
    _unchecked("outer-forklift", "Außenrampe: Kleinstapler", _LORRIES, 75),
    _unchecked("trolleys-metal", "Einkaufswagenbox, Metallkörbe", _TROLLEYS, 72),
    _unchecked("trolleys-plastic", "Einkaufswagenbox, Kunststoffkörbe", _TROLLEYS, 66),
    _unchecked("lorry-idling", "Lkw im Leerlauf", _LORRIES, 94, counts_events=False),
    _unchecked("lorry-manoeuvring", "Lkw beim Rangieren", _LORRIES, 99, counts_events=False),
    _unchecked("lorry-cooling", "Kühlaggregat am Lkw", _CAR_PARKS, 97, counts_events=False),
    _shop("small", "Verbrauchermarkt bis 5000 m²", 0.10, 0.07),
    _shop("large", "Verbrauchermarkt über 5000 m²", 0.07, 0.07),
    _shop("discounter", "Discounter", 0.17, 0.11),
    _shop("diy", "Baumarkt", 0.04, 0.03),
    Preset("garage", "garage", "Öffnung einer Tiefgarage", _CAR_PARKS, {"kind": "garage", "base": 50}, True),
    _voice("speaking", "Personen, normales Sprechen", 65),
    _voice("raised", "Personen, gehobenes Sprechen", 70),
    _voice("loud", "Personen, sehr lautes Sprechen", 75),
    _voice("calling", "Personen, Rufen", 80),
    _power("forklift-driving", "Elektrostapler, Fahren", _FORKLIFTS, 93),
    _power("forklift-loading", "Elektrostapler, Be- und Entladen", _FORKLIFTS, 96),
    Preset("lorry", "lorry", "Lkw auf dem Betriebsgelände", _LORRIES, {"lwa_per_metre": 63}),
    Preset("reversing-alarm", "lorry", "Rückfahrwarner am Lkw", _FORUM, {"lwa_per_metre": 61}, True),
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
    _peak("lorry-door", "Anlassen und Türenschlagen am Lkw", _LORRIES, 100),
    _peak("reversing-alarm", "Rückfahrwarner", _FORUM, 104),
    _peak("boot-lid", "Schließen der Heckklappe am Pkw", _CAR_PARKS, 99.5),
    _peak("trolleys-metal", "Stapeln von Einkaufswagen, Metallkörbe", _TROLLEYS, 106),
    _peak("trolleys-plastic", "Stapeln von Einkaufswagen, Kunststoffkörbe", _TROLLEYS, 99),
    _peak("pallet", "Schlag eines Palettenhubwagens", _ASSUMED, 116),
    _peak("loading", "Schlag eines Rollcontainers oder Staplers", _ASSUMED, 112),
    _peak("garage", "Anfahren auf der Rampe einer Tiefgarage", _ASSUMED, 94),
    _peak("call", "Lauter Ruf", _ASSUMED, 90),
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
    used = {
        preset.id
        for source in counted
        for preset in presets_in_use(source)
        if preset.id not in source.confirmed
    }
    return [preset for preset in _ALL if preset.unverified and preset.id in used]
