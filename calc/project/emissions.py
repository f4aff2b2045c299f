"""What a commercial source emits in one period."""

from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import Discriminator, Field, Tag, model_validator

from calc.project.base import (
    EIGHT_ITEMS,
    OMITTED,
    OMITTED_FALSE,
    EightBands,
    Flag,
    Level,
    Model,
    Number,
    Octaves,
    Surcharge,
    Text,
)
from calc.project.declarations import EmissionKind, Input

NUMBER_OR_BANDS = Discriminator(lambda value: "<bands>" if isinstance(value, list | tuple) else "<number>")

Hours = Annotated[Number, Field(ge=0, le=16)]
Count = Annotated[Number, Field(ge=0, le=1e6)]
Correction = Annotated[Number, Field(ge=-60, le=60)]
Diffusivity = Annotated[Number, Field(ge=-6, le=0)]
RoadSpeed = Annotated[Number, Field(ge=30, le=130)]
_Reduction = Annotated[Number, Field(ge=0, le=100)]
Insulation = Annotated[
    Annotated[_Reduction, Tag("<number>")]
    | Annotated[tuple[_Reduction, ...], EightBands, EIGHT_ITEMS, Tag("<bands>")],
    NUMBER_OR_BANDS,
]


class OperatingHours(Model):
    hours: Hours | None = OMITTED
    """Operating time; by default the whole period. The night is its loudest hour."""
    rest_hours: Hours | None = OMITTED
    """Of `hours`, those in rest periods; by default those that do not fit outside them."""


class TimedEmission(OperatingHours):
    correction: Correction = 0
    """Added to the sound power, dB."""
    events: Count | None = OMITTED
    """Events in the period, where the level is that of one event an hour."""
    rest_events: Count | None = OMITTED
    """Of `events`, those in rest periods; by default none."""
    origin: Text | None = OMITTED
    """Where the values come from."""

    about: ClassVar[EmissionKind]

    def label(self, key: str) -> str:
        return self.about.inputs[key].label


class SoundPower(Model):
    lwa: Level | None = OMITTED
    octaves: Octaves | None = OMITTED
    """Used in place of `lwa` where both are given."""

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.lwa is None and self.octaves is None:
            raise ValueError("braucht einen Schallleistungspegel (lwa) oder Oktavpegel (octaves)")
        return self


class InteriorLevel(Model):
    level: Level | None = OMITTED
    """Interior level, dB(A)."""
    octaves: Octaves | None = OMITTED
    """The interior level by octave. Used in place of `level` where both are given."""

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.level is None and self.octaves is None:
            raise ValueError("braucht einen Innenpegel (level) oder Oktavpegel (octaves)")
        return self


class TrafficFlow(Model):
    """Vehicles an hour, both directions together, in the groups of the RLS-19."""

    cars: Count = 0
    lorries: Count = 0
    """Lkw1: lorries over 3.5 t without a trailer, and buses."""
    articulated: Count = 0
    """Lkw2: lorries with a trailer, and articulated lorries."""


VEHICLES = {
    "cars": Input("Pkw", caption="Pkw je h", is_usage=True),
    "lorries": Input("Lkw ohne Anhänger, Busse", caption="Lkw, Busse je h", is_usage=True),
    "articulated": Input("Last- und Sattelzüge", caption="Lastzüge je h", is_usage=True),
}


class PowerEmission(TimedEmission, SoundPower):
    kind: Literal["power"]
    per: Literal["metre", "square_metre"] | None = OMITTED
    """Without it, the power is that of the whole source."""

    about = EmissionKind(
        "Schallleistung",
        start={"lwa": 90},
        inputs={"lwa": Input("Schallleistung", "dB(A)")},
    )


class InteriorEmission(TimedEmission, InteriorLevel):
    kind: Literal["interior"]
    insulation: Insulation
    """Sound reduction index, dB; 0 for an opening. Eight values need `octaves`."""
    diffusivity: Diffusivity
    area: Annotated[Number, Field(gt=0, le=1e6)] | None = OMITTED
    """Radiating area, m²; by default the geometry's."""

    about = EmissionKind(
        "Abstrahlung eines Bauteils",
        start={"level": 80, "insulation": 25, "diffusivity": -4},
        inputs={
            "level": Input("Innenpegel", "dB(A)"),
            "insulation": Input("Schalldämm-Maß", "dB"),
            "diffusivity": Input("Diffusitätsterm", "dB"),
            "area": Input("Fläche", "m²"),
        },
    )


class ParkingEmission(TimedEmission):
    kind: Literal["parking"]
    units: Annotated[Number, Field(gt=0, le=1e6)]
    """Reference quantity B, such as the number of spaces."""
    movements: Annotated[Number, Field(ge=0, le=1000)]
    """Movements N for each unit and hour."""
    k_pa: Annotated[Number, Field(ge=0, le=30)]
    k_i: Surcharge
    spaces_per_unit: Annotated[Number, Field(gt=0, le=100)] = 1
    k_surface: Surcharge = 0
    daily_mean: Flag = OMITTED_FALSE
    """`movements` is a mean over the day's 16 hours: shorter hours crowd the movements, and lose none."""

    about = EmissionKind(
        "Parkplatz nach Parkplatzlärmstudie",
        start={"units": 20, "movements": 0.5, "k_pa": 0, "k_i": 4},
        inputs={
            "units": Input("Bezugsgröße", caption="Bezugsgröße B"),
            "movements": Input("Bewegungshäufigkeit", caption="Bewegungen N je B und h", is_usage=True),
            "spaces_per_unit": Input("Stellplätze je Einheit", caption="Stellplätze f je B"),
            "k_pa": Input("Zuschlag für die Parkplatzart", "dB", caption="Zuschlag Parkplatzart"),
            "k_i": Input("Zuschlag für Impulshaltigkeit", "dB", caption="Zuschlag Impulse"),
            "k_surface": Input("Zuschlag für die Fahrbahn", "dB", caption="Zuschlag Fahrbahn"),
        },
    )


class MovingEmission(TimedEmission, SoundPower):
    """A vehicle or machine that passes along a line; `events` counts the passes."""

    kind: Literal["moving"]
    speed: Annotated[Number, Field(ge=0.1, le=130)]
    """km/h."""

    about = EmissionKind(
        "Bewegte Quelle",
        start={"lwa": 93, "speed": 10, "events": 1},
        inputs={
            "lwa": Input("Schallleistung des Fahrzeugs", "dB(A)"),
            "speed": Input("Geschwindigkeit", "km/h"),
        },
        needs_line=True,
        counts_trips=True,
    )


class LorryEmission(TimedEmission):
    """Lorries on a route on the premises; `events` counts the trips."""

    kind: Literal["lorry"]
    lwa_per_metre: Level = 63
    """For one lorry an hour."""
    reversing: Flag = OMITTED_FALSE
    """Adds 3 dB."""

    about = EmissionKind(
        "Lkw-Fahrweg",
        start={"lwa_per_metre": 63, "events": 1},
        inputs={
            "lwa_per_metre": Input("Je Meter, ein Lkw je Stunde", "dB(A) je m", caption="Ein Lkw je Stunde"),
            "reversing": Input("Rangieren"),
        },
        needs_line=True,
        counts_trips=True,
    )


class RoadEmission(TimedEmission, TrafficFlow):
    """A road on the premises, by the RLS-19."""

    kind: Literal["road"]
    speed: RoadSpeed
    """km/h. Slower traffic counts as 30."""
    lorry_speed: RoadSpeed | None = OMITTED
    """By default `speed`."""

    about = EmissionKind(
        "Straße nach RLS-19",
        start={"cars": 10, "speed": 30},
        inputs={
            **VEHICLES,
            "speed": Input("Geschwindigkeit der Pkw", "km/h", caption="Tempo Pkw"),
            "lorry_speed": Input("Geschwindigkeit der Lkw", "km/h", caption="Tempo Lkw"),
        },
        needs_line=True,
    )


class GarageEmission(TimedEmission):
    """The opening of an underground car park with a closed ramp."""

    kind: Literal["garage"]
    units: Annotated[Number, Field(gt=0, le=1e6)]
    """Spaces B."""
    movements: Annotated[Number, Field(ge=0, le=1000)]
    """Movements N for each space and hour."""
    base: Level = 50
    """For a square metre and one movement an hour."""
    area: Annotated[Number, Field(gt=0, le=1e6)] | None = OMITTED
    """Of the opening, m²; by default the geometry's."""

    about = EmissionKind(
        "Öffnung einer Tiefgarage",
        start={"units": 40, "movements": 0.15, "base": 50},
        inputs={
            "units": Input("Bezugsgröße", caption="Stellplätze B"),
            "movements": Input("Bewegungshäufigkeit", caption="Bewegungen N je B und h", is_usage=True),
            "base": Input("Je Quadratmeter, eine Bewegung je Stunde", "dB(A)", caption="Grundwert je m²"),
            "area": Input("Fläche", "m²"),
        },
    )


class PeopleEmission(TimedEmission):
    """People outdoors, by VDI 3770. The impulse surcharge follows from their number."""

    kind: Literal["people"]
    people: Count
    voice: Level = 70
    """Sound power of one who speaks."""
    speaking: Annotated[Number, Field(gt=0, le=100)] = 50
    """Per cent of them who speak at once."""

    about = EmissionKind(
        "Personen im Freien nach VDI 3770",
        start={"people": 20, "voice": 70, "speaking": 50},
        inputs={
            "people": Input("Personen", is_usage=True),
            "voice": Input("Eine sprechende Person", "dB(A)"),
            "speaking": Input("Anteil der Sprechenden", "%"),
        },
    )


class AsByDay(Model):
    """Stands for an omitted `sunday`, which differs from null."""

    kind: Literal["as_day"] = "as_day"


AnyEmission = (
    PowerEmission
    | InteriorEmission
    | ParkingEmission
    | MovingEmission
    | LorryEmission
    | RoadEmission
    | GarageEmission
    | PeopleEmission
)
Emission = Annotated[AnyEmission, Field(discriminator="kind")]
SundayEmission = Annotated[AnyEmission | AsByDay, Field(discriminator="kind")]
EMISSION_KINDS: dict[str, EmissionKind] = {
    get_args(model.model_fields["kind"].annotation)[0]: model.about for model in get_args(AnyEmission)
}
