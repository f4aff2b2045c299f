import logging
import re
from collections.abc import Callable, Iterator
from typing import Any
from uuid import UUID

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.urls import ResolverMatch

from noiseapp.accounts import audit
from noiseapp.accounts.models import Action, User
from noiseapp.documents.models import Revision
from noiseapp.errors import is_disk_full
from noiseapp.projects.holds import holding_stored_files
from noiseapp.projects.models import Project
from noiseapp.reviews.models import Draft, Submission

logger = logging.getLogger(__name__)

Respond = Callable[[HttpRequest], HttpResponse]
_SUFFIX = re.compile(r'\.(csv|docx|dxf|asc|geojson|jpe?g|json|pdf|png|tiff?|txt|xlsx|zip)"?$')
_CONTENTS = {
    "Gutachten": ("documents:export-file", "api:report-file", "documents:revision-pdf", "api:revision-pdf"),
    "Eingereichtes Gutachten": (
        *("reviews:review-report", "reviews:submission-report", "api:review-report", "api:submission-report"),
        "reviews:draft-file",
    ),
    "Prüfvermerk": ("reviews:review-note", "api:review-note"),
    "Projektarchiv": (
        *("documents:archive", "documents:revision-archive", "api:project-archive"),
        *("reviews:review-archive", "reviews:submission-archive"),
    ),
    "Projektdatei": (
        *("projects:export", "api:project-export", "calculations:snapshot-file", "api:calculation-snapshot"),
        *("api:review-snapshot", "api:submission-snapshot"),
    ),
    "Ergebnis": ("calculations:result-file", "api:calculation-result"),
    "Objektliste": ("imports:export", "api:exports"),
    "Anhang": ("documents:attachment-file", "api:project-file"),
    "Lärmkarte": ("maps:download", "api:map-file"),
    "Studie": ("planning:study-file", "api:acceptance-file", "api:headroom-map-file"),
}
"""What each route hands out. The file's name would say it too, but holds users' text."""


def hold_uploads(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        with holding_stored_files():
            return respond(request)

    return middleware


def record_exports(respond: Respond) -> Respond:
    """Every download from a project or case joins the audit trail, also that of a route added later."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        disposition = response.get("Content-Disposition", "")
        is_download = (
            disposition.startswith("attachment") or response.get("Content-Type") == "application/pdf"
        )
        if is_download and response.status_code == 200 and isinstance(request.user, User):
            try:
                _record(request, request.user, disposition)
            except DatabaseError as error:
                # Taking one's data out must remain possible on a full disk.
                if not is_disk_full(error):
                    raise
                logger.error("export not recorded", exc_info=error)
        return response

    return middleware


def _record(request: HttpRequest, user: User, disposition: str) -> None:
    if request.resolver_match and (found := _source(user, request.resolver_match.kwargs)):
        suffix = _SUFFIX.search(disposition.lower())
        kind = f"{suffix[1].upper()}-Datei" if suffix else "Datei"
        named = ", ".join([*_contents(request.resolver_match), kind])
        detail = f"{named} über die API" if "Authorization" in request.headers else named
        audit.record(Action.EXPORT, detail, by=user, subject=found[0], organisation=found[1])


def _contents(route: ResolverMatch) -> Iterator[str]:
    yield from (title for title, routes in _CONTENTS.items() if route.view_name in routes)
    if "revision_id" in route.kwargs:
        yield from map(str, Revision.objects.filter(pk=route.kwargs["revision_id"]).only("number"))
    elif "submission_id" in route.kwargs and "number" in route.kwargs:
        yield f"Fassung {route.kwargs['number']}"


def _source(user: User, path: dict[str, Any]) -> tuple[UUID, UUID] | None:
    """The project or case that the path names, and the organisation that the user reaches it through."""
    if "project_id" in path:
        return Project.objects.filter(pk=path["project_id"]).values_list("pk", "organisation").first()
    if "revision_id" in path:
        revisions = Revision.objects.filter(pk=path["revision_id"])
        return revisions.values_list("project", "project__organisation").first()
    if "draft_id" in path:
        return Draft.objects.filter(pk=path["draft_id"]).values_list("pk", "organisation").first()
    if "submission_id" in path:
        case = Submission.objects.filter(pk=path["submission_id"])
        reviewed = case.filter(authority__memberships__user=user).values_list("pk", "authority")
        return reviewed.first() or case.values_list("pk", "planner").first()
    return None
