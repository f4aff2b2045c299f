"""The base map of one report, so that no revision is frozen without it unnoticed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calc.errors import InputError
from django.db import models

from noiseapp.jobs.execution import Run
from noiseapp.projects.models import Project

if TYPE_CHECKING:
    from noiseapp.maps.basemaps import BaseMapPicture

MISSING = "missing_base_map"
"""The key of the job's output that says why the base map is missing."""


class BaseMapUse(models.TextChoices):
    REQUIRED = "required"
    OPTIONAL = "optional"
    NONE = "none"


class ReportBaseMap:
    """A `BaseMapProvider` for the job `run`. Once the service has failed, the job asks it no more."""

    needs_no_crs = True

    def __init__(self, run: Run, project: Project | None = None) -> None:
        """The plans of `project` are laid over the service's map."""
        self._run, self._project = run, project
        self._use = run.params.get("base_map", BaseMapUse.OPTIONAL)
        self.output: dict[str, str] = {}

    def __call__(self, crs: str, bounds: Sequence[float], size: tuple[int, int]) -> "BaseMapPicture | None":
        from noiseapp.maps.plan_backdrop import with_plans

        below = self._from_the_service(crs, bounds, size) if crs else None
        return with_plans(below, self._project, crs, bounds, size) if self._project else below

    def _from_the_service(
        self, crs: str, bounds: Sequence[float], size: tuple[int, int]
    ) -> "BaseMapPicture | None":
        from noiseapp.maps import basemaps

        service = next(iter(basemaps.base_maps()), None)
        if service is None or self._use == BaseMapUse.NONE or self.output:
            return None
        try:
            return basemaps.fetch_picture(service, crs, bounds, size, basemaps.REPORT_TIMEOUT_SECONDS)
        except basemaps.NoPicture as failure:
            self.output[MISSING] = f"Die Hintergrundkarte „{service.name}“ fehlt: {failure}"
        if self._use == BaseMapUse.REQUIRED:
            self._run.held().update(output=self.output)
            raise InputError(f"{self.output[MISSING]} Es wurde keine Revision ausgestellt.")
        return None
