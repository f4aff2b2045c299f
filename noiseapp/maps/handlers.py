import math
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from calc.basics.errors import InputError
from calc.maps.cells import CellLevels, compute_layers
from calc.maps.coverage import terrain_notes
from calc.site import Site
from noiseapp.jobs.execution import Run
from noiseapp.jobs.registry import handler
from noiseapp.maps.models import MapTile, NoiseMap, TerrainUpload
from noiseapp.maps.noise_maps import overlay_of
from noiseapp.maps.terrain import adopt_upload, merge_upload
from noiseapp.projects.files import materialised

MAX_TILES = 64


@handler("map")
def run_map(run: Run) -> None:
    """A small map is one tile, computed here. A large one is split, and this runs again to join it."""
    noise_map, tile = _map_of(run), None
    grid = noise_map.grid
    if not run.part_outputs():
        with _site_of(noise_map) as site:
            cells = CellLevels(site, noise_map.quantities[0]).tile_size(grid, settings.TILE_SECONDS)
            bands = list(grid.bands(max(cells, math.ceil(grid.rows / MAX_TILES) * grid.columns)))
            if len(bands) > 1:
                run.split("map-tile", [{**run.params, "rows": [rows.start, rows.stop]} for rows in bands])
                return
            tile = _tile(run, noise_map, site, bands[0])
    layers = noise_map.assemble(tile)
    overlay = overlay_of(noise_map, layers)
    with _site_of(noise_map) as site:
        notes = terrain_notes(site, grid, layers[0].levels)
    with run.finishing():
        if tile is not None:
            tile.save()
        NoiseMap.objects.filter(pk=noise_map.pk).update(overlay=overlay, notes=notes, is_done=True)


@handler("map-tile")
def run_map_tile(run: Run) -> None:
    noise_map = _map_of(run)
    with _site_of(noise_map) as site:
        tile = _tile(run, noise_map, site, range(*run.params["rows"]))
    with run.finishing({"rows": run.params["rows"]}):
        tile.save()


@handler("terrain")
def run_terrain_upload(run: Run) -> None:
    upload = TerrainUpload.objects.select_related("project").get(job=run.job)
    merge_upload(upload, run.progress)
    with run.finishing():
        adopt_upload(upload, run.job.created_by)


def _map_of(run: Run) -> NoiseMap:
    noise_map = NoiseMap.objects.select_related("project").filter(pk=run.params["map"]).first()
    if noise_map is None:
        raise InputError("Die Karte wurde inzwischen gelöscht.")
    return noise_map


@contextmanager
def _site_of(noise_map: NoiseMap) -> Iterator[Site]:
    with materialised(noise_map.project.organisation_id, noise_map.document, attachments=False) as base_dir:
        yield Site(noise_map.document, base_dir)


def _tile(run: Run, noise_map: NoiseMap, site: Site, rows: range) -> MapTile:
    layers = compute_layers(site, noise_map.quantities, noise_map.grid, rows, run.progress)
    return MapTile(noise_map=noise_map, first_row=rows.start, packed=MapTile.pack(layers))
