"""Acceptance measurement: measured spectra against the permit's Le,max, by band and then by receiver."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from calc.basics.errors import InputError, Problem, raise_if_any
from calc.basics.levels import Array, at_500_hz, energy_sum
from calc.emission.turbines import UPPER_90_PERCENT, le_max_octaves
from calc.engine import propagate_to_receivers, require_assessable
from calc.project import Mode, Period, Project
from calc.project.base import OMITTED, Identifier, Model, Name, Number
from calc.project.wind import TurbineOctaves
from calc.result import ResultModel
from calc.site import Site

_EQUAL = 1e-9
# Rest periods raise both sides alike, so the weekday stands for the Sunday.
_PERIODS: tuple[Period, ...] = ("weekday", "night")


class Measurement(Model):
    turbines: Annotated[tuple[Identifier, ...], Field(min_length=1, max_length=2000)]
    """The turbines, of one type, that the measurement stands for."""
    mode: Identifier
    octaves: TurbineOctaves
    """As measured, without any surcharge."""
    uncertainty: Annotated[Number, Field(ge=0, le=10)] | None = OMITTED
    """U, dB; by default 1.28 σR."""
    reference: Name | None = OMITTED
    """The measurement report."""


class Measurements(Model):
    measurements: Annotated[tuple[Measurement, ...], Field(min_length=1, max_length=500)]


class BandComparison(ResultModel):
    measurement: Measurement
    turbine_type: str
    uncertainty: float
    assessed: list[float]
    """Measured plus U."""
    le_max: list[float]
    within: list[bool]

    @property
    def passes(self) -> bool:
        return all(self.within)


class ReceiverComparison(ResultModel):
    """The level of the measured turbines alone: the others would add the same to both sides."""

    receiver: str
    period: Period
    measured: float
    permitted: float
    passes: bool
    """No turbine is above its own comparison value, as the proposed permit condition has it."""
    louder: list[str] = []
    """The turbines that are."""


class Acceptance(ResultModel):
    bands: list[BandComparison]
    receivers: list[ReceiverComparison]
    """Only for the periods in which a spectrum exceeds Le,max in some band."""
    unmeasured: list[tuple[str, str]]
    """Planned turbines and their modes that no measurement stands for."""
    passes: bool

    @property
    def unmeasured_by_mode(self) -> list[tuple[str, list[str]]]:
        by_mode: dict[str, list[str]] = {}
        for turbine, mode in self.unmeasured:
            by_mode.setdefault(mode, []).append(turbine)
        return list(by_mode.items())


def assess_acceptance(
    project: Project, measurements: Sequence[Measurement], base_dir: Path | None = None
) -> Acceptance:
    require_assessable(project)
    if not measurements:
        raise InputError("Es ist keine Messung eingetragen.")
    raise_if_any(measurement_problems(project, measurements))
    bands = [_compare_bands(project, measurement) for measurement in measurements]
    covered = {(turbine, b.measurement.mode): b for b in bands for turbine in b.measurement.turbines}
    receivers = (
        [] if all(b.passes for b in bands) else list(_compare_receivers(Site(project, base_dir), covered))
    )
    running = [
        (t.id, mode)
        for t in project.turbines
        if t.role == "planned"
        for mode in (t.night_mode, t.day_mode)
        if mode
    ]
    return Acceptance(
        bands=bands,
        receivers=receivers,
        unmeasured=[pair for pair in dict.fromkeys(running) if pair not in covered],
        passes=all(receiver.passes for receiver in receivers),
    )


def measurement_problems(project: Project, measurements: Sequence[Measurement]) -> Iterator[Problem]:
    planned = {turbine.id: turbine for turbine in project.turbines if turbine.role == "planned"}
    seen = set()
    for position, measurement in enumerate(measurements, start=1):
        first = planned.get(measurement.turbines[0])
        for turbine_id in measurement.turbines:
            turbine = planned.get(turbine_id)
            if turbine is None:
                cause = "Sie ist keine geplante Anlage des Projekts."
            elif measurement.mode not in (turbine.day_mode, turbine.night_mode):
                cause = (
                    f"Der Modus „{measurement.mode}“ ist für sie weder am Tag noch in der Nacht vorgesehen."
                )
            elif first is not None and turbine.type != first.type:
                cause = f"Sie hat einen anderen Typ als „{first.id}“."
            elif (turbine_id, measurement.mode) in seen:
                cause = f"Für den Modus „{measurement.mode}“ ist schon eine Messung eingetragen."
            else:
                seen.add((turbine_id, measurement.mode))
                continue
            yield Problem(f"{cause} (Messung {position})", "turbines", turbine_id)


def _compare_bands(project: Project, measurement: Measurement) -> BandComparison:
    turbine = next(turbine for turbine in project.turbines if turbine.id == measurement.turbines[0])
    turbine_type = project.turbine_type(turbine.type)
    mode: Mode = turbine_type.mode(measurement.mode)
    uncertainty = (
        UPPER_90_PERCENT * mode.sigma_r if measurement.uncertainty is None else measurement.uncertainty
    )
    assessed, le_max = np.array(measurement.octaves) + uncertainty, le_max_octaves(mode, project.settings)
    return BandComparison(
        measurement=measurement,
        turbine_type=turbine_type.id,
        uncertainty=uncertainty,
        assessed=assessed.tolist(),
        le_max=le_max.tolist(),
        within=(assessed <= le_max + _EQUAL).tolist(),
    )


def _compare_receivers(
    site: Site, covered: dict[tuple[str, str], BandComparison]
) -> Iterator[ReceiverComparison]:
    def as_propagated(octaves: list[float]) -> Array:
        by_total = site.settings.turbine_method == "alternative"
        return at_500_hz(float(energy_sum(octaves))) if by_total else np.array(octaves)

    propagations = propagate_to_receivers(site)
    for period in _PERIODS:
        keys = [(turbine.id, turbine.mode_id(period) or "") for turbine in site.turbines]
        spectra = {column: covered[key] for column, key in enumerate(keys) if key in covered}
        if all(comparison.passes for comparison in spectra.values()):
            continue
        gain = propagations[period].turbines.gain[:, list(spectra)]
        names = [site.turbines[column].id for column in spectra]
        measured = energy_sum(gain + [as_propagated(c.assessed) for c in spectra.values()])
        permitted = energy_sum(gain + [as_propagated(c.le_max) for c in spectra.values()])
        for receiver, found, allowed in zip(site.project.receivers, measured, permitted, strict=True):
            louder = [name for name, above in zip(names, found > allowed + _EQUAL, strict=True) if above]
            yield ReceiverComparison(
                receiver=receiver.id,
                period=period,
                measured=float(energy_sum(found)),
                permitted=float(energy_sum(allowed)),
                passes=not louder,
                louder=louder,
            )
