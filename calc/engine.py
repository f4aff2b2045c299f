"""Project in, result out. Pages, jobs and the command line all call `calculate`."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calc import assessment
from calc.assessment.close_calls import settle
from calc.assessment.doubts.ground import terrain_findings
from calc.assessment.limits import rest_period_mask
from calc.assessment.repowering import compare_repowering
from calc.assessment.survey import site_reservations
from calc.basics.errors import InputError
from calc.basics.german import number
from calc.basics.levels import Progress, stage_of
from calc.basics.memory import Memory
from calc.emission.turbines import spectrum_mismatch
from calc.project import LOADS, PERIODS, ROLES_OF_LOAD, Load, Period, Project, Settings, Source, Turbine
from calc.project.settings import Rounding
from calc.project_file import checksum
from calc.propagation.loads import (
    Contributions,
    LoadLevels,
    Propagation,
    source_powers,
    sum_load,
    turbine_powers,
)
from calc.propagation.precision import is_fast
from calc.result import PathResult, Result
from calc.site import Points, Site
from calc.validation.commercial import commercial_notes
from calc.version import __version__

Row = dict[str, Any]
_WITHOUT_PEAKS, _WITHOUT_SURVEY = 0.7, 0.7
"""Shares of the work."""


def calculate(
    project: Project,
    base_dir: Path | None = None,
    *,
    paths: bool = True,
    progress: Progress | None = None,
    survey: bool = True,
    memory: Memory | None = None,
) -> Result:
    """Assess every receiver, or raise InputError.

    `base_dir` holds the terrain file. Without `paths` the receivers' lists of paths stay empty, which is
    several times faster for a wind farm. Without `survey` the site is not searched for reservations, and the
    result cannot be judged free of them. A `memory` that is passed again spares the unchanged paths.
    """
    site = Site(project, base_dir, memory)
    result = assess(
        site, paths=paths, progress=stage_of(progress, 0, _WITHOUT_SURVEY) if survey else progress
    )
    return surveyed(site, result, stage_of(progress, _WITHOUT_SURVEY, 1)) if survey else result


def surveyed(site: Site, result: Result, progress: Progress | None = None) -> Result:
    """The result of `assess` with the reservations that take a search of the site."""
    reservations = site_reservations(site, result, progress)
    if progress:
        progress(1.0)
    notes = [*result.notes, *(found.message for found in terrain_findings(site) if not found.reservation)]
    return result.model_copy(update={"site_reservations": reservations, "notes": notes})


def assess(site: Site, *, paths: bool = True, progress: Progress | None = None) -> Result:
    """`calculate` without the survey."""
    project = site.project
    has_rest_periods = rest_period_mask(project)
    receivers: list[Row] = [{"id": r.id, "periods": {}, "paths": []} for r in project.receivers]
    propagations = propagate_to_receivers(site, stage_of(progress, 0, _WITHOUT_PEAKS))
    for period, propagation in propagations.items():
        parts = propagation.contributions(period)
        for receiver, assessed in zip(receivers, _assess(propagation, parts, period), strict=True):
            receiver["periods"][period] = assessed
        for part in parts if paths else ():
            for receiver, rows in zip(receivers, _paths(part, period, has_rest_periods), strict=True):
                receiver["paths"] += rows
    points = {period: propagation.points for period, propagation in propagations.items()}
    _add_peaks_and_traffic(site, points, receivers, stage_of(progress, _WITHOUT_PEAKS, 1))
    if progress:
        progress(1.0)
    return Result.model_validate(
        {
            "program_version": __version__,
            "checksum": checksum(project),
            "scale_factor": site.frame.scale,
            "precision": "fast" if site.sources and is_fast(site) else "exact",
            "receivers": receivers,
            "sources": list(_sources(site)),
            "notes": [*_notes(site), *commercial_notes(site)],
        }
    )


def require_assessable(project: Project) -> None:
    """Refuse a project whose result would be empty, before a report calls that compliance."""
    if not project.receivers:
        raise InputError("Das Projekt hat keinen Immissionsort.")
    site = Site(project)
    if not site.turbines and not site.sources:
        raise InputError("Das Projekt hat keine Windenergieanlage und keine Schallquelle.")


def propagate_to_receivers(site: Site, progress: Progress | None = None) -> dict[Period, Propagation]:
    """For each period, the propagation to where the receivers are assessed in it."""
    if any(receiver.polygon for receiver in site.project.receivers):
        from calc.maps.loudest import loudest_points

        points = loudest_points(site)
    else:
        points = dict.fromkeys(PERIODS, site.receivers)
    distinct = list(dict.fromkeys(points.values()))

    def share_of(step: int) -> Progress | None:
        return progress and (lambda done: progress((step + done) / len(distinct)))

    propagations = {where: Propagation(site, where, share_of(step)) for step, where in enumerate(distinct)}
    for where, propagation in propagations.items():
        periods = [period for period in PERIODS if points[period] is where]
        settle(propagation, site.project.receivers, periods, share_of(len(distinct) - 1))
    return {period: propagations[points[period]] for period in PERIODS}


def _audible(level: float) -> float | None:
    return float(level) if math.isfinite(level) else None


def _assess(propagation: Propagation, parts: Sequence[Contributions], period: Period) -> Iterator[Row]:
    site, points = propagation.site, propagation.points
    has_rest_periods = rest_period_mask(site.project)
    loads = {load: sum_load(parts, ROLES_OF_LOAD[load], has_rest_periods) for load in LOADS}
    compared = compare_repowering(site, parts, period, has_rest_periods)
    positions = site.frame.to_grid(points.xy)
    for row, receiver in enumerate(site.project.receivers):
        limit = assessment.receiver_limit(receiver, period, site.settings)
        assessed = _verdicts(loads, row, limit, site.settings)
        x, y = positions[row] if receiver.polygon else (receiver.x, receiver.y)
        assessed["position"] = {"x": x, "y": y, "ground": points.ground[row]}
        assessed["repowering"] = compared[row]
        yield assessed


def _verdicts(loads: dict[Load, LoadLevels], row: int, limit: float, settings: Settings) -> Row:
    level = {load: _audible(levels.level[row]) for load, levels in loads.items()}
    uncertainty = {load: float(levels.uncertainty[row]) for load, levels in loads.items()}

    def rated(load: Load, rounding: Rounding = settings.rounding) -> int | None:
        value = level[load]
        return None if value is None else assessment.rate(value + uncertainty[load], rounding)

    additional = _audible(loads["additional"].level[row] + uncertainty["additional"])

    def verdict(rounding: Rounding) -> str:
        has_existing = level["existing"] is not None
        return assessment.verdict(
            rated("total", rounding), rated("additional", rounding), has_existing, limit
        )

    return {
        "limit": limit,
        **{str(load): value for load, value in level.items()},
        "uncertainty": uncertainty["total"],
        "rated": rated("total"),
        "verdict": verdict(settings.rounding),
        "in_impact_area": assessment.in_impact_area(additional, limit, settings.impact_threshold),
        "existing_uncertainty": uncertainty["existing"],
        "additional_uncertainty": uncertainty["additional"],
        "existing_rated": rated("existing"),
        "additional_rated": rated("additional"),
        "additional_irrelevant": assessment.is_irrelevant(rated("additional"), limit),
        "other_rounding_verdict": verdict("once" if settings.rounding == "twice" else "twice"),
    }


def _paths(
    part: Contributions, period: Period, has_rest_periods: NDArray[np.bool_]
) -> Iterator[list[PathResult]]:
    """For each receiver, the paths of the sources that run."""
    transfer = part.transfer
    unknown = np.full(transfer.distance.shape, None)
    columns = transfer.summed_terms(part.bands)
    columns |= {
        "dc": columns["dc"] + columns["reflection"],
        "distance": transfer.distance,
        "path_length": transfer.path_length,
        "level": part.levels,
        "bands": part.bands + transfer.gain,
        "rest_surcharge": part.rest_surcharges(has_rest_periods),
    }
    table: dict[str, NDArray[Any]] = {
        **columns,
        "mean_height": unknown if transfer.mean_height is None else transfer.mean_height,
        "visible": unknown if transfer.visible is None else transfer.visible,
    }
    running: dict[int, Row] = {
        column: {"source": emitter.id, "period": period, "role": emitter.role, "lwa": power.lwa}
        | {"k": power.k, "surcharge": power.surcharge}
        | ({} if power.has_spectrum else {"bands": None})
        for column, (emitter, power) in enumerate(zip(part.emitters, part.powers, strict=True))
        if power is not None
    }
    for row in range(len(has_rest_periods)):
        values = list(zip(*(array[row].tolist() for array in table.values()), strict=True))
        yield [PathResult(**dict(zip(table, values[n], strict=True)) | fixed) for n, fixed in running.items()]


def _add_peaks_and_traffic(
    site: Site, points: dict[Period, Points], receivers: list[Row], progress: Progress | None
) -> None:
    if any(source.lwa_max is not None for source in site.sources):
        from calc.assessment.peaks import loudest_peaks

        loudest = loudest_peaks(site, points, progress)
        for key, by_period in (("peak", loudest["total"]), ("planned_peak", loudest["additional"])):
            for period, peaks in by_period.items():
                for receiver, peak in zip(receivers, peaks, strict=True):
                    receiver["periods"][period][key] = peak
                    # TA Lärm 2.2 b: the impact area also holds where the plan's peak reaches its limit.
                    if key == "planned_peak" and peak and peak.rated >= peak.limit:
                        receiver["periods"][period]["in_impact_area"] = True
    if site.project.public_roads:
        from calc.assessment.traffic import assess_traffic

        for receiver, traffic in zip(receivers, assess_traffic(site, points), strict=True):
            receiver["traffic"] = traffic


def _sources(site: Site) -> Iterator[Row]:
    powers = {period: turbine_powers(site, period) + source_powers(site, period) for period in PERIODS}
    emitters: list[Turbine | Source] = [*site.turbines, *site.sources]
    for index, emitter in enumerate(emitters):
        is_turbine = isinstance(emitter, Turbine)
        yield {
            "id": emitter.id,
            "lwa": {period: power.lwa if (power := powers[period][index]) else None for period in PERIODS},
            "role": emitter.role,
            "kind": "turbine" if is_turbine else "source",
            "ground": site.hubs.ground[index] if is_turbine else None,
        }


def _notes(site: Site) -> Iterator[str]:
    used = {(turbine.type, turbine.mode_id(period)) for turbine in site.turbines for period in PERIODS}
    taken = "dem Summenpegel" if site.settings.turbine_method == "alternative" else "den Oktavpegeln"
    for turbine_type in site.project.turbine_types:
        for mode in turbine_type.modes:
            if (turbine_type.id, mode.id) in used and (total := spectrum_mismatch(mode)) is not None:
                yield (
                    f"Anlagentyp „{turbine_type.id}“, Modus „{mode.id}“: Die Oktavpegel ergeben "
                    f"{number(total)} dB(A), angegeben sind {number(mode.lwa)} dB(A). "
                    f"Gerechnet wird mit {taken}."
                )
