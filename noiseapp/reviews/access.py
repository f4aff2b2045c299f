"""A submission has two sides, each with its own pages: the reviewing organisation and the planner."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import Case, Q, QuerySet, When
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from noiseapp.accounts.access import require_role, signed_in
from noiseapp.accounts.models import Organisation, Role, User
from noiseapp.documents.models import Revision
from noiseapp.projects.access import get_project
from noiseapp.reviews.models import OPEN, Draft, LogEntry, Submission, Version

_BULKY = (
    "current__snapshot",
    "current__stated_result",
    "current__sources",
    "current__spots",
    "current__register_units",
    "current__check_run__snapshot",
    "current__check_run__outcome",
)


@dataclass(frozen=True)
class Party:
    """A user at one side of a submission."""

    submission: Submission
    user: User
    organisation: Organisation
    can_edit: bool

    @property
    def reviews(self) -> bool:
        return self.organisation.pk == self.submission.authority_id

    @property
    def url(self) -> str:
        return self.submission.get_absolute_url() if self.reviews else self.submission.planner_url

    def log(self) -> QuerySet[LogEntry]:
        return self.submission.log.all() if self.reviews else self.submission.log.filter(internal=False)

    def version(self, number: int) -> Version:
        return get_object_or_404(self.submission.versions, number=min(number, 2**31 - 1))


def get_party(request: HttpRequest, submission_id: UUID, *, reviews: bool, role: Role = Role.READ) -> Party:
    """404 for anyone who is not at that side, 403 for members below `role`."""
    submission = get_object_or_404(
        Submission.objects.select_related("authority", "planner"), pk=submission_id
    )
    organisation = submission.authority if reviews else submission.planner
    if organisation is None:
        raise Http404
    membership = require_role(request.user, organisation.pk, role)
    return Party(submission, signed_in(request), organisation, membership.role >= Role.EDIT)


def get_revision(request: HttpRequest, revision_id: UUID) -> Revision:
    """A revision that the user may submit."""
    revision = get_object_or_404(Revision, pk=revision_id)
    revision.project = get_project(request.user, revision.project_id, Role.EDIT)
    return revision


def get_draft(request: HttpRequest, draft_id: UUID) -> Draft:
    draft = get_object_or_404(Draft.objects.select_related("job"), pk=draft_id)
    require_role(request.user, draft.organisation_id, Role.EDIT)
    return draft


def authorities(planner: Organisation | None = None) -> QuerySet[Organisation]:
    """Where `planner` can submit."""
    found = Organisation.objects.filter(is_authority=True).order_by("name", "id")
    return found.exclude(pk=planner.pk) if planner else found


def reviewers_of(organisation: Organisation) -> QuerySet[User]:
    members = User.objects.filter(memberships__organisation=organisation, memberships__role__gte=Role.EDIT)
    return members.filter(is_active=True).order_by("last_name", "email")


def listed(submissions: QuerySet[Submission], *, search: str = "", status: str = "") -> QuerySet[Submission]:
    """`status` is one of the states, "open" or empty."""
    for word in search.replace("\x00", "").casefold().split()[:10]:
        submissions = submissions.filter(search_text__contains=word[:100])
    if status:
        submissions = submissions.filter(status__in=OPEN if status == "open" else [status])
    return submissions.select_related("authority", "assignee", "current__check_run").defer(*_BULKY)


def by_urgency(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    """The open ones by their deadline, then the closed ones, the newest first."""
    is_open = Q(status__in=OPEN)
    deadline = Case(When(is_open, then="deadline")).asc(nulls_last=True)
    return submissions.order_by(Case(When(is_open, then=0), default=1), deadline, "-created_at", "id")
