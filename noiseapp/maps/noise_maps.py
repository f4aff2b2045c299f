"""Starting noise maps, and what becomes of finished ones."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import IO, Any

import shapely
from django.db import transaction
from django.db.models import Q, QuerySet

from calc.basics.errors import InputError
from calc.basics.levels import Array
from calc.maps import NoiseGrid, formats, isophones
from calc.maps.bands import bands
from calc.maps.colours import IMPACT_COLOUR, colour_of
from calc.maps.extent import map_grid
from calc.maps.impact import impact_areas, impact_grid, impact_rules
from calc.maps.quantity import Emitters, Quantity
from calc.project import Load, Period
from calc.site import Site
from noiseapp.accounts.models import User
from noiseapp.errors import Conflict
from noiseapp.jobs.models import OPEN, Queue
from noiseapp.jobs.services import cancel, enqueue
from noiseapp.maps.models import MapKind, NoiseMap
from noiseapp.projects.files import materialised
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot

KEPT_MAPS = 20
"""For each project. An older one can be computed again."""


def maps_of(project: Project) -> QuerySet[NoiseMap]:
    """For lists: without the snapshots and lines."""
    return project.noise_maps.select_related("job").defer("snapshot", "overlay")


def start_map(
    *,
    project: Project,
    user: User | None,
    kind: str = MapKind.LEVELS,
    period: Period = "night",
    load: Load = "total",
    rest_periods: bool = False,
    uncertainty: bool = False,
    spacing: float | None = None,
    bounds: Sequence[float] | None = None,
) -> NoiseMap:
    """What cannot become a map is refused here, and not later by the job."""
    document = snapshot(project)
    with materialised(project.organisation_id, document, attachments=False) as base_dir:
        site = Site(document, base_dir)
        if kind == MapKind.IMPACT:
            quantity = Quantity(period, "additional")
            grid = impact_grid(site, impact_rules(document, period), spacing, bounds)
        else:
            propagated = document.settings.uncertainty == "propagated"
            quantity = Quantity(period, load, rest_periods and period != "night", uncertainty and propagated)
            grid = map_grid(site, Emitters(site, quantity), spacing, bounds)
    noise_map = NoiseMap(
        project=project,
        kind=kind,
        **asdict(quantity),
        crs=document.crs or "",
        layout=asdict(grid),
        chosen_bounds=bounds,
        height=document.settings.map_height,
        created_by=user,
    )
    noise_map.keep(document)
    with transaction.atomic():
        _drop_old_maps(project)
        params = {"map": str(noise_map.pk)}
        noise_map.job = enqueue(
            kind="map", organisation=project.organisation, user=user, params=params, queue=Queue.LONG
        )
        noise_map.save()
    return noise_map


def _drop_old_maps(project: Project) -> None:
    ended = project.noise_maps.exclude(job__status__in=OPEN).only("pk", "project")
    kept = list(ended.filter(is_done=True).values_list("pk", flat=True)[: KEPT_MAPS - 1])
    ended.filter(~Q(pk__in=kept)).delete()


@transaction.atomic
def delete_map(*, noise_map: NoiseMap) -> None:
    if noise_map.job is not None:
        cancel(noise_map.job)
    noise_map.delete()


def require_done(noise_map: NoiseMap) -> None:
    if not noise_map.is_done:
        raise Conflict("Die Karte ist nicht fertig berechnet.")


def overlay_of(noise_map: NoiseMap, layers: Sequence[NoiseGrid]) -> list[dict[str, Any]]:
    """The isophones, or the outlines of the impact areas, thinned out for the screen."""

    def entry(level: float, lines: Sequence[Array], **more: Any) -> dict[str, Any]:
        thinned = shapely.simplify([shapely.linestrings(line) for line in lines], noise_map.grid.spacing / 20)
        points = [shapely.get_coordinates(line).round(2).tolist() for line in thinned]
        return {"level": level, "lines": points, **more}

    if noise_map.kind == MapKind.LEVELS:
        return [
            entry(
                line.level, line.lines, colour=colour_of(line.level), limit=None, areas=[], is_cut_off=False
            )
            for line in isophones(layers[0])
        ]
    return [
        entry(
            area.rule.level,
            area.lines,
            colour=IMPACT_COLOUR,
            limit=area.rule.limit,
            areas=area.rule.areas,
            is_cut_off=not area.is_complete,
        )
        for area in impact_areas(noise_map.rules, layers)
    ]


def bands_of(noise_map: NoiseMap) -> list[dict[str, Any]]:
    require_done(noise_map)

    def thinned(ring: Array) -> Any:
        line = shapely.simplify(shapely.linestrings(ring), noise_map.grid.spacing / 20)
        return shapely.get_coordinates(line).round(2).tolist()

    filled = bands(noise_map.assemble()[0]) if noise_map.kind == MapKind.LEVELS else []
    return [{"level": b.level, "colour": b.colour, "rings": list(map(thinned, b.rings))} for b in filled]


def write_map(noise_map: NoiseMap, file_format: str, file: IO[bytes]) -> None:
    require_done(noise_map)
    is_impact = noise_map.kind == MapKind.IMPACT
    if is_impact and file_format != "geojson":
        raise InputError("Den Einwirkungsbereich gibt es nur als GeoJSON.")
    layers = noise_map.assemble()
    if file_format != "geojson":
        formats.RASTER_WRITERS[file_format](layers[0], file)
        return
    features = (
        formats.impact_features(impact_areas(noise_map.rules, layers))
        if is_impact
        else formats.isophone_features(layers[0])
    )
    file.write(formats.geojson(features, noise_map.crs or None).encode())
