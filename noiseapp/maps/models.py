"""Noise maps with their exact input, terrain on its way in, and georeferenced plans."""

import uuid
import zlib

import numpy as np
from django.conf import settings
from django.db import models

from calc.basics.german import LOAD_NAMES, PERIOD_NAMES
from calc.maps import Grid, NoiseGrid
from calc.maps.impact import ImpactRule, impact_quantities, impact_rules
from calc.maps.interim import Floats
from calc.maps.quantity import Quantity
from noiseapp.projects.models import Project
from noiseapp.projects.records import SnapshotRecord


class MapKind(models.TextChoices):
    LEVELS = "levels", "Isophonen"
    IMPACT = "impact", "Einwirkungsbereich"


class NoiseMap(SnapshotRecord):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="noise_maps")
    job = models.OneToOneField("jobs.Job", null=True, on_delete=models.SET_NULL, related_name="+")
    kind = models.CharField(max_length=10, choices=MapKind.choices)
    period = models.CharField(max_length=10, choices=PERIOD_NAMES)
    load = models.CharField(max_length=10, choices=LOAD_NAMES)
    rest_periods = models.BooleanField()
    uncertainty = models.BooleanField()
    crs = models.CharField(max_length=100, blank=True)
    height = models.FloatField(default=5, db_default=5, help_text="Of the cells, as in its snapshot.")
    layout = models.JSONField(help_text="The fields of its calc.maps.Grid.")
    chosen_bounds = models.JSONField(null=True, help_text="As ordered; null for the default.")
    overlay = models.JSONField(null=True, help_text="The lines that the editor draws.")
    notes = models.JSONField(default=list, help_text="German remarks on the terrain under it.")
    is_done = models.BooleanField(default=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        subject = self.get_kind_display() if self.kind == MapKind.IMPACT else self.get_load_display()
        return f"{subject} {self.get_period_display()}"

    @property
    def followed_project(self) -> Project | None:
        return self.project

    @property
    def grid(self) -> Grid:
        return Grid(**self.layout)

    @property
    def rules(self) -> list[ImpactRule]:
        return impact_rules(self.document, self.quantity.period)

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.period, self.load, self.rest_periods, self.uncertainty)  # type: ignore[arg-type]

    @property
    def quantities(self) -> list[Quantity]:
        """What each tile holds."""
        return impact_quantities(self.rules) if self.kind == MapKind.IMPACT else [self.quantity]

    def assemble(self, last_tile: "MapTile | None" = None) -> list[NoiseGrid]:
        """The whole map of each quantity, from the stored tiles and one that is not stored yet."""
        grid, quantities = self.grid, self.quantities
        tiles = [*self.tiles.order_by("first_row"), *([last_tile] if last_tile else [])]
        layers = np.concatenate([tile.unpack(len(quantities), grid.columns) for tile in tiles], axis=1)
        layers = layers.reshape(len(quantities), grid.rows, grid.columns)
        return [
            NoiseGrid(grid, layer, q, self.crs or None) for q, layer in zip(quantities, layers, strict=True)
        ]


class MapTile(models.Model):
    """Whole rows of a map. In the database, a tile is stored in one transaction with the end of its job."""

    noise_map = models.ForeignKey(NoiseMap, on_delete=models.CASCADE, related_name="tiles")
    first_row = models.PositiveIntegerField()
    packed = models.BinaryField(
        help_text="Little-endian float32 (quantity, row, column), compressed with zlib."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["noise_map", "first_row"], name="map_rows_once")]

    def __str__(self) -> str:
        return f"ab Zeile {self.first_row}"

    @staticmethod
    def pack(layers: list[Floats]) -> bytes:
        return zlib.compress(np.array(layers, dtype="<f4").tobytes(), level=1)

    def unpack(self, quantities: int, columns: int) -> Floats:
        return np.frombuffer(zlib.decompress(self.packed), dtype="<f4").reshape(quantities, -1, columns)


class TerrainUpload(models.Model):
    """Files that a job reads and merges into the project's one terrain raster."""

    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="terrain_uploads")
    job = models.OneToOneField("jobs.Job", on_delete=models.CASCADE, related_name="+")
    files = models.JSONField(help_text="Pairs of the user's name and the path in the storage, until read.")
    extend = models.BooleanField(help_text="Keep the present raster where the new files have no data.")
    replaces = models.CharField(max_length=64, help_text="A checksum of the terrain that the user saw.")
    sha256 = models.CharField(max_length=64, blank=True, help_text="Of the merged raster.")
    notes = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"Gelände für {self.project_id}"


class Plan(models.Model):
    """A picture under the editor's map."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="plans")
    name = models.CharField(max_length=255)
    crs = models.TextField(blank=True, help_text="Of the corners: the project's at the upload.")
    corners = models.JSONField(help_text="The picture's top left, top right and bottom left.")
    sha256 = models.CharField(max_length=64, help_text="Of the WebP picture among the organisation's files.")
    is_placed = models.BooleanField(
        default=True, db_default=True, help_text="Else its corners are provisional."
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name
