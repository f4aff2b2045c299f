"""What the forms show of a source or building that is being typed. Nothing here is stored."""

from typing import Any, Literal, Self

from pydantic import BaseModel

from calc.basics.levels import energy_sum
from calc.emission.derivation import Derivation, Step
from calc.emission.elements import Element, building_elements, timed
from calc.emission.sources import derive, peak_step
from calc.geometry.crs import scale_factor
from calc.geometry.walls import walls_of
from calc.project import FORMAT_NAME, FORMAT_VERSION, PERIODS, Geometry, Period, Project, Source
from calc.project_file import parse_project


class _Preview(BaseModel, use_attribute_docstrings=True):
    pass


class DerivationStep(_Preview):
    kind: Literal["input", "term", "total"]
    """A total is the total before it plus the terms since."""
    label: str
    symbol: str
    """Subscripts are written `L_{WA}`."""
    value: float
    text: str
    """`value` as it is printed."""
    unit: str
    origin: str | None
    unverified: bool
    octaves: tuple[float, ...] | None

    @classmethod
    def of(cls, step: Step) -> Self:
        return cls.model_validate(step, from_attributes=True)


class PeriodDerivation(_Preview):
    title: str
    formula: str
    steps: list[DerivationStep]
    lwa: float
    """The rated sound power, without the rest-period surcharge."""
    warnings: list[str]

    @classmethod
    def of(cls, derivation: Derivation) -> Self:
        return cls(
            title=derivation.title,
            formula=derivation.formula,
            steps=[DerivationStep.of(step) for step in derivation.steps],
            lwa=derivation.power.lwa,
            warnings=list(derivation.warnings),
        )


class SourcePreview(_Preview):
    id: str
    name: str | None
    geometry: Geometry
    periods: dict[Period, PeriodDerivation | None]
    """Null while the source is silent."""
    peak: DerivationStep | None
    opening: str | None
    """For a building's element: the opening that it stands for."""

    @classmethod
    def of(cls, source: Source, crs: str | None) -> Self:
        scale = scale_factor(crs, *source.geometry.points[0])
        derivations = {period: derive(source, period, scale) for period in PERIODS}
        peak = peak_step(source)
        return cls(
            id=source.id,
            name=source.name,
            geometry=source.geometry,
            periods={period: PeriodDerivation.of(d) if d else None for period, d in derivations.items()},
            peak=DerivationStep.of(peak) if peak else None,
            opening=source.opening if isinstance(source, Element) else None,
        )


class WallPreview(_Preview):
    number: int
    facing: str
    length: float
    middle: tuple[float, float]


class BuildingPreview(_Preview):
    walls: list[WallPreview]
    elements: list[SourcePreview]
    lwa: dict[Period, float | None]
    """The rated sound power of all elements together."""


def preview_source(data: Any, crs: str | None, document: Project | None = None) -> SourcePreview:
    """With the operating times of `document`. Whether it stands on its roof is checked when it is saved."""
    alone = _alone("sources", data | {"on": None} if isinstance(data, dict) else data, crs)
    return SourcePreview.of(timed(document or alone, alone.sources[0]), crs)


def preview_building(data: Any, document: Project) -> BuildingPreview:
    """The building among the others of `document`, in place of the one with its id."""
    building = _alone("buildings", data, document.crs).buildings[0]
    others = [b.model_copy(update={"radiation": None}) if b.radiation else b for b in document.buildings]
    buildings = (building, *(other for other in others if other.id != building.id))
    derived = building_elements(document.model_copy(update={"buildings": buildings}))
    elements = [SourcePreview.of(element, document.crs) for element in derived]
    powers = {period: [d.lwa for e in elements if (d := e.periods[period])] for period in PERIODS}
    return BuildingPreview(
        walls=[
            WallPreview(number=w.number, facing=w.facing, length=w.length, middle=w.point(w.length / 2))
            for w in walls_of(building)
        ],
        elements=elements,
        lwa={period: float(energy_sum(levels)) if levels else None for period, levels in powers.items()},
    )


def _alone(collection: str, data: Any, crs: str | None) -> Project:
    """A project of that one object, so that it meets the same rules as when it is saved."""
    envelope = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "name": "", "crs": crs}
    return parse_project({**envelope, collection: [data]})
