"""The sound power of each kind of emission while it runs, or for one event an hour."""

import math
from typing import assert_never

from calc.emission import roads
from calc.emission.ledger import Ledger
from calc.geometry import shape
from calc.project import Geometry
from calc.project.emissions import (
    AnyEmission,
    GarageEmission,
    InteriorEmission,
    LorryEmission,
    MovingEmission,
    ParkingEmission,
    PeopleEmission,
    PowerEmission,
    RoadEmission,
)

PARKING_BASE = 63.0
REVERSING_SURCHARGE = 3.0


def is_idle(emission: AnyEmission) -> bool:
    """A car park or road without traffic, or a terrace without people."""
    if isinstance(emission, PeopleEmission):
        return emission.people == 0
    if isinstance(emission, RoadEmission):
        return not (emission.cars or emission.lorries or emission.articulated)
    return isinstance(emission, ParkingEmission | GarageEmission) and emission.movements == 0


def book_emission(ledger: Ledger, emission: AnyEmission, geometry: Geometry, scale: float) -> str:
    """Enter the emission's terms, and return the right side of its formula."""
    match emission:
        case PowerEmission():
            return _power(ledger, emission, geometry, scale)
        case InteriorEmission():
            return _interior(ledger, emission, emission.area or shape.area(geometry, scale))
        case ParkingEmission():
            return _parking(ledger, emission)
        case GarageEmission():
            return _garage(ledger, emission, emission.area or shape.area(geometry, scale))
        case PeopleEmission():
            return _people(ledger, emission)
        case MovingEmission():
            per_metre = _moving(ledger, emission)
        case LorryEmission():
            per_metre = _lorry(ledger, emission)
        case RoadEmission():
            per_metre = _road(ledger, emission)
        case _:
            assert_never(emission)
    return per_metre + _along(ledger, shape.length(geometry, scale))


def search_traffic_surcharge(spaces: float) -> float:
    """K_D of a car park with f·B `spaces`, dB."""
    return 2.5 * math.log10(spaces - 9) if spaces > 10 else 0.0


def _along(ledger: Ledger, length: float) -> str:
    ledger.note("Länge", "l", round(length, 2), "m")
    ledger.add("Längenmaß", "10 lg l", 10 * math.log10(length))
    return " + 10 lg l"


def _over(ledger: Ledger, area: float) -> str:
    ledger.note("Fläche", "S", round(area, 2), "m²")
    ledger.add("Flächenmaß", "10 lg S", 10 * math.log10(area))
    return " + 10 lg S"


def _power(ledger: Ledger, emission: PowerEmission, geometry: Geometry, scale: float) -> str:
    label, symbol = {
        None: ("Schallleistung der ganzen Quelle", "L_{WA,0}"),
        "metre": ("Schallleistung je Meter", "L′_{WA}"),
        "square_metre": ("Schallleistung je Quadratmeter", "L″_{WA}"),
    }[emission.per]
    ledger.start(label, symbol, emission.octaves or emission.lwa or 0, "lwa")
    if emission.per == "metre":
        return symbol + _along(ledger, shape.length(geometry, scale))
    return symbol + (_over(ledger, shape.area(geometry, scale)) if emission.per else "")


def _interior(ledger: Ledger, emission: InteriorEmission, area: float) -> str:
    insulation = emission.insulation
    ledger.start(emission.label("level"), "L_{I}", emission.octaves or emission.level or 0)
    ledger.add(emission.label("diffusivity"), "C_{d}", emission.diffusivity, "diffusivity")
    reduction = [-band for band in insulation] if isinstance(insulation, tuple) else -insulation
    ledger.add("Schalldämmung", "−R′", reduction)
    return "L_{I} + C_{d} − R′" + _over(ledger, area)


def _parking(ledger: Ledger, emission: ParkingEmission) -> str:
    ledger.note(emission.label("units"), "B", emission.units)
    ledger.note(emission.label("movements"), "N", emission.movements, "1/h")
    ledger.note(emission.label("spaces_per_unit"), "f", emission.spaces_per_unit)
    ledger.start("Eine Bewegung je Stunde", "L_{W0}", PARKING_BASE, origin="Parkplatzlärmstudie, 6. Auflage")
    ledger.add(emission.label("k_pa"), "K_{PA}", emission.k_pa, "k_pa", emission.origin)
    ledger.add(emission.label("k_i"), "K_{I}", emission.k_i, "k_i")
    spaces = emission.spaces_per_unit * emission.units
    ledger.add("Durchfahr- und Parksuchverkehr", "K_{D}", search_traffic_surcharge(spaces))
    ledger.add(emission.label("k_surface"), "K_{StrO}", emission.k_surface, "k_surface")
    traffic = 10 * (math.log10(emission.units) + math.log10(emission.movements))
    ledger.add("Bewegungen je Stunde", "10 lg(B · N)", traffic, "movements")
    return "L_{W0} + K_{PA} + K_{I} + K_{D} + K_{StrO} + 10 lg(B · N)"


def _garage(ledger: Ledger, emission: GarageEmission, area: float) -> str:
    ledger.note("Stellplätze", "B", emission.units)
    ledger.note(emission.label("movements"), "N", emission.movements, "1/h")
    ledger.start(emission.label("base"), "L″_{W0}", emission.base, "base")
    traffic = 10 * (math.log10(emission.units) + math.log10(emission.movements))
    ledger.add("Bewegungen je Stunde", "10 lg(B · N)", traffic)
    return "L″_{W0} + 10 lg(B · N)" + _over(ledger, area)


def _people(ledger: Ledger, emission: PeopleEmission) -> str:
    speakers = max(emission.people * emission.speaking / 100, 1)
    ledger.note(emission.label("people"), "P", emission.people)
    ledger.note("Gleichzeitig Sprechende", "n_{S}", speakers)
    ledger.start(emission.label("voice"), "L_{WA,1}", emission.voice, "voice")
    ledger.add("Zahl der Sprechenden", "10 lg n_{S}", 10 * math.log10(speakers))
    impulses = max(9.5 - 4.5 * math.log10(speakers), 0)
    ledger.add("Zuschlag für Impulshaltigkeit", "K_{I}", impulses, "voice", "VDI 3770")
    return "L_{WA,1} + 10 lg n_{S} + K_{I}"


def _moving(ledger: Ledger, emission: MovingEmission) -> str:
    ledger.start(emission.label("lwa"), "L_{WA,0}", emission.octaves or emission.lwa or 0, "lwa")
    ledger.note(emission.label("speed"), "v", emission.speed, "km/h")
    ledger.add("Verweildauer je Meter", "−10 lg(1000 v)", roads.one_pass_an_hour(emission.speed))
    ledger.total("Je Meter, eine Fahrt je Stunde", "L′_{WA,1h}")
    return "L_{WA,0} − 10 lg(1000 v)"


def _lorry(ledger: Ledger, emission: LorryEmission) -> str:
    ledger.start(emission.label("lwa_per_metre"), "L′_{WA,1h}", emission.lwa_per_metre, "lwa_per_metre")
    if not emission.reversing:
        return "L′_{WA,1h}"
    ledger.add("Zuschlag für Rangieren", "K_{Rang}", REVERSING_SURCHARGE)
    return "L′_{WA,1h} + K_{Rang}"


def _road(ledger: Ledger, emission: RoadEmission) -> str:
    for vehicle, symbol in zip(roads.VEHICLE_NAMES, ("M_{Pkw}", "M_{Lkw1}", "M_{Lkw2}"), strict=True):
        ledger.note(emission.label(vehicle), symbol, getattr(emission, vehicle), "1/h")
    ledger.note(emission.label("speed"), "v_{Pkw}", emission.speed, "km/h")
    ledger.note(emission.label("lorry_speed"), "v_{Lkw}", emission.lorry_speed or emission.speed, "km/h")
    per_metre = roads.road_power_per_metre(emission, emission.speed, emission.lorry_speed)
    origin = "; ".join(filter(None, ("RLS-19", emission.origin)))
    ledger.start("Schallleistung je Meter", "L′_{W}", per_metre, origin=origin)
    return "L′_{W}"
