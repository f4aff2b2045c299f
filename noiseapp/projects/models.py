"""A project and its objects. `storage` turns these rows into a project file and back."""

import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from calc.basics.german import AREA_NAMES, ROLE_NAMES


class Project(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(
        "accounts.Organisation", on_delete=models.CASCADE, related_name="projects"
    )
    name = models.CharField(max_length=300)
    search_name = models.TextField(help_text="Case-folded, since SQLite ignores case in ASCII only.")
    crs = models.CharField(max_length=100, blank=True, help_text="Empty for local metres.")
    revision = models.PositiveIntegerField(default=0, help_text="Counts the writes.")
    checksum = models.CharField(max_length=64, help_text="Of the calculation's input.")
    annex_checksum = models.CharField(
        max_length=64, blank=True, help_text="Of the rest of the file; empty if last written by release 1.0."
    )
    variant_of = models.ForeignKey("self", null=True, on_delete=models.SET_NULL, related_name="variants")
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)
    updated_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )
    deleted_at = models.DateTimeField(null=True)

    can_edit = False
    """Whether the user that `access.get_project` fetched it for may change it."""

    class Meta:
        ordering = ["-updated_at", "id"]
        indexes = [models.Index(fields=["organisation", "-updated_at"])]

    def __str__(self) -> str:
        return self.name.strip() or "Projekt ohne Namen"

    def get_absolute_url(self) -> str:
        return reverse("editor:workbench", args=[self.pk])


class Section(models.Model):
    """A top-level key of the project file that has no table, such as `settings` or `terrain`."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="sections")
    key = models.CharField(max_length=100)
    content = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="section_once")]

    def __str__(self) -> str:
        return self.key


class Entry(models.Model):
    """An object in one of the project file's lists."""

    key = models.CharField(max_length=100, help_text="Its id in the project file.")
    position = models.PositiveIntegerField(help_text="Orders the list; there may be gaps.")
    details = models.JSONField(default=dict, help_text="The keys that have no column.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.key


class ProjectEntry(Entry):
    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="+")

    class Meta:
        abstract = True


def _constraints(**conditions: Q) -> list[models.BaseConstraint]:
    checks = [models.CheckConstraint(condition=q, name=f"%(class)s_{name}") for name, q in conditions.items()]
    return [models.UniqueConstraint(fields=["project", "key"], name="%(class)s_key_once"), *checks]


class TurbineType(ProjectEntry):
    rotor_diameter = models.FloatField(null=True)
    rated_power = models.FloatField(null=True)

    class Meta:
        constraints = _constraints(rotor=Q(rotor_diameter__gt=0), power=Q(rated_power__gte=0))


class OperatingMode(Entry):
    turbine_type = models.ForeignKey(TurbineType, on_delete=models.CASCADE, related_name="modes")
    lwa = models.FloatField()
    octaves = models.JSONField(null=True)
    power = models.FloatField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["turbine_type", "key"], name="operatingmode_key_once"),
            models.CheckConstraint(condition=Q(lwa__gt=0), name="operatingmode_lwa"),
        ]


class Turbine(ProjectEntry):
    type = models.ForeignKey(TurbineType, null=True, on_delete=models.RESTRICT, related_name="+")
    day_mode = models.ForeignKey(OperatingMode, null=True, on_delete=models.RESTRICT, related_name="+")
    night_mode = models.ForeignKey(OperatingMode, null=True, on_delete=models.RESTRICT, related_name="+")
    role = models.CharField(max_length=20)
    x = models.FloatField()
    y = models.FloatField()
    ground = models.FloatField(null=True)
    hub_height = models.FloatField(null=True)

    class Meta:
        constraints = _constraints(role=Q(role__in=list(ROLE_NAMES)), hub_height=Q(hub_height__gt=0))


class Receiver(ProjectEntry):
    x = models.FloatField()
    y = models.FloatField()
    ground = models.FloatField(null=True)
    height = models.FloatField()
    area = models.CharField(max_length=20)
    limit_day = models.FloatField(null=True)
    limit_night = models.FloatField(null=True)

    class Meta:
        constraints = _constraints(area=Q(area__in=list(AREA_NAMES)), height=Q(height__gte=0))


class Source(ProjectEntry):
    role = models.CharField(max_length=20)
    geometry = models.JSONField()
    lwa_max = models.FloatField(null=True)

    class Meta:
        constraints = _constraints(role=Q(role__in=list(ROLE_NAMES)))


class Building(ProjectEntry):
    footprint = models.JSONField()
    ground = models.FloatField(null=True)
    height = models.FloatField()

    class Meta:
        constraints = _constraints(height=Q(height__gt=0))


class Barrier(ProjectEntry):
    line = models.JSONField()
    ground = models.FloatField(null=True)
    height = models.FloatField(null=True)
    tops = models.JSONField(null=True)

    class Meta:
        constraints = _constraints(height=Q(height__gt=0))


class GroundZone(ProjectEntry):
    polygon = models.JSONField()
    ground_factor = models.FloatField()

    class Meta:
        constraints = _constraints(ground_factor=Q(ground_factor__range=(0, 1)))


class StoredFile(models.Model):
    """An immutable file of an organisation. The row is written only once the file is whole."""

    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.CASCADE, related_name="+")
    sha256 = models.CharField(max_length=64)
    path = models.CharField(max_length=200, help_text="In the default storage.")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "sha256"], name="file_once")]

    def __str__(self) -> str:
        return self.path


class FileHold(models.Model):
    """A request or job has stored this content, and may not have saved the row that refers to it yet."""

    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.CASCADE, related_name="+")
    sha256 = models.CharField(max_length=64)
    work = models.UUIDField(db_index=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.sha256
