"""An office's name and logo, carried over from the report on which it last worked."""

from dataclasses import dataclass
from uuid import UUID

from calc.basics.errors import InputError
from calc.project import Attachment
from noiseapp.accounts.models import User
from noiseapp.documents.attachments import with_attachments
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.projects.storage import Data


@dataclass(frozen=True)
class Letterhead:
    source: Project
    office: str
    logo: Attachment | None


def last_letterhead(project: Project, source_id: UUID | None = None) -> Letterhead | None:
    """That of the organisation's latest project which names an office, or of the one with `source_id`."""
    others = Project.objects.filter(
        organisation=project.organisation_id,
        deleted_at=None,
        sections__key="report",
        sections__content__has_key="office",
    ).exclude(pk=project.pk)
    source = (others.filter(pk=source_id) if source_id else others).first()
    if source is None:
        return None
    document = snapshot(source)
    logo = next((entry for entry in document.attachments if entry.kind == "logo"), None)
    return Letterhead(source, (document.report and document.report.office) or "", logo)


def adopt_letterhead(*, project: Project, user: User, source_id: UUID) -> None:
    """Fills in what the project lacks, and replaces nothing."""
    letterhead = last_letterhead(project, source_id)
    if letterhead is None:
        raise InputError("Das Projekt, aus dem die Angaben stammen, nennt kein Büro mehr oder ist gelöscht.")

    def fill(data: Data) -> None:
        data.setdefault("report", {}).setdefault("office", letterhead.office)
        entries, logo = data.get("attachments", []), letterhead.logo
        if logo and logo.sha256 and all(entry["kind"] != "logo" for entry in entries):
            files = [(logo.file.rpartition("/")[2], logo.sha256)]
            data["attachments"] = with_attachments(entries, files, {"kind": "logo"})

    edit_project(project=project, user=user, edit=fill)
