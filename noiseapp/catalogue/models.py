"""An organisation's own turbine types. Projects copy a type and never refer to these rows."""

import uuid

from django.db import models
from django.db.models import Q


class TurbineType(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.CASCADE, related_name="+")
    key = models.CharField(max_length=100, help_text="Its id in a project file.")
    manufacturer = models.CharField(max_length=300, blank=True)
    name = models.CharField(max_length=300, blank=True)
    rotor_diameter = models.FloatField(null=True)
    rated_power = models.FloatField(null=True)
    reference = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0, help_text="Counts the writes.")
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "key"], name="catalogue_type_once"),
            models.CheckConstraint(condition=Q(rotor_diameter__gt=0), name="catalogue_type_rotor"),
            models.CheckConstraint(condition=Q(rated_power__gte=0), name="catalogue_type_power"),
        ]

    def __str__(self) -> str:
        return self.key


class OperatingMode(models.Model):
    turbine_type = models.ForeignKey(TurbineType, on_delete=models.CASCADE, related_name="modes")
    key = models.CharField(max_length=100, help_text="Its id in a project file.")
    position = models.PositiveIntegerField()
    lwa = models.FloatField()
    details = models.JSONField(default=dict, help_text="The project file's keys that have no column.")
    origins = models.JSONField(default=dict, help_text="By key, how its value came about, in German.")

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["turbine_type", "key"], name="catalogue_mode_once"),
            models.CheckConstraint(condition=Q(lwa__gt=0), name="catalogue_mode_lwa"),
        ]

    def __str__(self) -> str:
        return self.key


class DataSheet(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    turbine_type = models.ForeignKey(TurbineType, on_delete=models.CASCADE, related_name="data_sheets")
    filename = models.CharField(max_length=120)
    sha256 = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["created_at", "id"]
        constraints = [models.UniqueConstraint(fields=["turbine_type", "sha256"], name="data_sheet_once")]

    def __str__(self) -> str:
        return self.filename
