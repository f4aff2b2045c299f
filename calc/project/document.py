"""The project file as a whole."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from calc.project.base import OMITTED, OMITTED_EMPTY, Identifier, Name, Period, Text
from calc.project.clock import SharedTimes
from calc.project.obstacles import Barrier, Building, Canopy, Foliage, GroundZone
from calc.project.placed import XY, Move, Placed, PlacedObject
from calc.project.receivers import Claim, PathProfile, Receiver
from calc.project.report import Attachment, ReportFields
from calc.project.review import ReviewInput
from calc.project.settings import Settings
from calc.project.sources import Source
from calc.project.terrain import TerrainInput
from calc.project.traffic import PublicRoad
from calc.project.wind import Mode, Turbine, TurbineType, WindDistribution

FORMAT_NAME = "noiseapp-project"
FORMAT_VERSION = 1


class Project(Placed):
    """A noiseapp project. Lengths are metres, levels dB(A), power kW."""

    format: Literal["noiseapp-project"]
    version: Literal[1]
    name: Name
    source: Text | None = OMITTED
    """Where the project's data comes from."""
    kind: Literal["wind", "commercial"] | None = OMITTED
    """Which tools the editor shows first. It changes no level."""
    crs: Identifier | None = None
    """A projected EPSG code such as "EPSG:25832", or null for local metres."""
    settings: Settings = Field(default_factory=Settings)
    turbine_types: tuple[TurbineType, ...] = OMITTED_EMPTY
    turbines: tuple[Turbine, ...] = OMITTED_EMPTY
    receivers: tuple[Receiver, ...] = OMITTED_EMPTY
    sources: tuple[Source, ...] = OMITTED_EMPTY
    operating_times: Annotated[tuple[SharedTimes, ...], Field(max_length=500)] = OMITTED_EMPTY
    """For groups of sources, and for the whole plant."""
    buildings: tuple[Building, ...] = OMITTED_EMPTY
    barriers: tuple[Barrier, ...] = OMITTED_EMPTY
    canopies: tuple[Canopy, ...] = OMITTED_EMPTY
    ground_zones: tuple[GroundZone, ...] = OMITTED_EMPTY
    foliage: tuple[Foliage, ...] = OMITTED_EMPTY
    public_roads: tuple[PublicRoad, ...] = OMITTED_EMPTY
    terrain: TerrainInput | None = OMITTED
    wind: WindDistribution | None = OMITTED
    path_profiles: tuple[PathProfile, ...] = OMITTED_EMPTY
    claims: tuple[Claim, ...] = OMITTED_EMPTY
    review: ReviewInput | None = OMITTED
    report: ReportFields | None = OMITTED
    attachments: tuple[Attachment, ...] = OMITTED_EMPTY

    def turbine_type(self, type_id: str | None) -> TurbineType:
        for turbine_type in self.turbine_types:
            if turbine_type.id == type_id:
                return turbine_type
        raise KeyError(type_id)

    def mode_of(self, turbine: Turbine, period: Period) -> Mode | None:
        """The mode that `turbine` runs in, or None while it is switched off."""
        mode_id = turbine.mode_id(period)
        return None if mode_id is None else self.turbine_type(turbine.type).mode(mode_id)

    def placed_objects(self) -> Iterator[tuple[str, PlacedObject]]:
        """The objects on the site, each with the key of its list."""
        for key, value in self:
            if _is_placed_list(value):
                for item in value:
                    yield key, item

    def plan_points(self) -> Sequence[XY]:
        parts: list[Placed] = [item for _, item in self.placed_objects()]
        parts += [value for _, value in self if isinstance(value, Placed)]
        return [point for part in parts for point in part.plan_points()]

    def moved(self, move: Move) -> Self:
        update: dict[str, object] = {}
        for key, value in self:
            if isinstance(value, Placed):
                update[key] = value.moved(move)
            elif _is_placed_list(value):
                update[key] = tuple(item.moved(move) for item in value)
        return self.model_copy(update=update)


def _is_placed_list(value: object) -> bool:
    return isinstance(value, tuple | list) and bool(value) and isinstance(value[0], PlacedObject)
