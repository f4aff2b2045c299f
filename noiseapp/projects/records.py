"""Rows that keep the snapshot they were made from, and the one rule for when such a row is out of date."""

from functools import cached_property
from typing import ClassVar

from django.db import models

import calc.project
from calc.project_file import checksum, dump_project
from calc.version import __version__
from noiseapp.projects.models import Project


class SnapshotRecord(models.Model):
    """It is current while this program version made it and its project still holds what it read."""

    snapshot = models.JSONField()
    checksum = models.CharField(max_length=64)
    annex_checksum = models.CharField(max_length=64, blank=True, help_text="The project's, if it is read.")
    program_version = models.CharField(max_length=50)

    reads_annex: ClassVar[bool] = False
    """Whether it also depends on `report`, `review` and `attachments`, which change no level."""

    class Meta:
        abstract = True

    @property
    def followed_project(self) -> Project | None:
        """The project whose changes outdate it. None where it is about a fixed state, such as a revision."""
        raise NotImplementedError

    @property
    def is_issued(self) -> bool:
        """An issued document stays what it is under a later program version."""
        return False

    def keep(self, document: calc.project.Project) -> None:
        """Take `document`, which must be the latest `snapshot()` of the followed project if there is one."""
        self.snapshot, self.checksum = dump_project(document), checksum(document)
        self.program_version = __version__
        if self.reads_annex and (project := self.followed_project):
            self.annex_checksum = project.annex_checksum

    @cached_property
    def document(self) -> calc.project.Project:
        return calc.project.Project.model_validate(self.snapshot)

    @property
    def out_of_date_reason(self) -> str:
        """In German sentences; empty while it is current."""
        reasons = []
        if self.program_version != __version__ and not self.is_issued:
            reasons.append(
                f"Berechnet wurde mit noiseapp {self.program_version}; die jetzige Version {__version__} "
                "kann anders rechnen oder bewerten."
            )
        if (project := self.followed_project) and not self._matches(project):
            reasons.append("Das Projekt wurde seither geändert.")
        return " ".join(reasons)

    @property
    def is_current(self) -> bool:
        return not self.out_of_date_reason

    def _matches(self, project: Project) -> bool:
        if self.reads_annex and self.annex_checksum != project.annex_checksum:
            return False
        return self.checksum == project.checksum
