from django.urls import URLPattern, path

from noiseapp.reviews.api import checks as checks_api
from noiseapp.reviews.api import reviews as reviews_api
from noiseapp.reviews.api import sides
from noiseapp.reviews.api import submissions as submissions_api
from noiseapp.reviews.views import answers, checks, external, inbox, letterhead, planner, reviewer, shared

_CHECKS = "projekte/<uuid:project_id>/pruefung"
_REVIEW = "pruefungen/<uuid:submission_id>"
_SUBMISSION = "einreichungen/<uuid:submission_id>"
_DRAFT = "pruefungen/entwuerfe/<uuid:draft_id>"
_API_REVIEW = "reviews/<uuid:submission_id>"
_API_SUBMISSION = "submissions/<uuid:submission_id>"


def _pages_of_side(base: str, name: str) -> list[URLPattern]:
    side, version = {"reviews": name == "review"}, f"{base}/fassungen/<int:number>"
    return [
        path(f"{base}/status/", shared.status, side, name=f"{name}-status"),
        path(f"{version}/gutachten/", shared.report_file, side, name=f"{name}-report"),
        path(f"{version}/projektarchiv/", shared.archive_file, side, name=f"{name}-archive"),
    ]


def _api_of_side(base: str, name: str) -> list[URLPattern]:
    views = {
        "log": ("log", sides.LogView),
        "comments": ("comments", sides.CommentsView),
        "status": ("status", sides.StatusView),
        "report": ("versions/<int:number>/report", sides.ReportView),
        "snapshot": ("versions/<int:number>/snapshot", sides.SnapshotView),
    }
    return [
        path(f"{base}/{route}/", view.as_view(reviews=name == "review"), name=f"{name}-{key}")
        for key, (route, view) in views.items()
    ]


app_name = "reviews"
urlpatterns = [
    path(f"{_CHECKS}/", checks.checks, name="checks"),
    path(f"{_CHECKS}/starten/", checks.start, name="start-checks"),
    path(f"{_CHECKS}/register/", checks.register, name="checks-register"),
    path("revisionen/<uuid:revision_id>/einreichen/", planner.submit, name="submit"),
    path(f"{_SUBMISSION}/", shared.log, {"reviews": False}, name="submission"),
    path(f"{_SUBMISSION}/nachreichen/", planner.resubmit, name="resubmit"),
    *_pages_of_side(_SUBMISSION, "submission"),
    path("pruefungen/", inbox.inbox, name="inbox"),
    path("pruefungen/hochladen/", external.upload, name="external"),
    path("pruefungen/eingeben/", external.manual, name="manual"),
    path("pruefungen/briefkopf/", letterhead.letterhead, name="letterhead"),
    path(f"{_DRAFT}/", external.draft_page, name="draft"),
    path(f"{_DRAFT}/datei/", external.draft_file, name="draft-file"),
    path(f"{_DRAFT}/neu-lesen/", external.reread, name="draft-reread"),
    path(f"{_DRAFT}/verwerfen/", external.discard, name="draft-discard"),
    path(f"{_REVIEW}/", reviewer.overview, name="review"),
    path(f"{_REVIEW}/eingaben/", reviewer.inputs, name="review-inputs"),
    path(f"{_REVIEW}/checkliste/", reviewer.checklist, name="review-checklist"),
    path(f"{_REVIEW}/verlauf/", shared.log, {"reviews": True}, name="review-log"),
    path(f"{_REVIEW}/zuweisen/", reviewer.assign, name="review-assign"),
    path(f"{_REVIEW}/nachrechnen/", reviewer.recheck, name="review-recheck"),
    path(f"{_REVIEW}/register/", reviewer.register, name="review-register"),
    path(f"{_REVIEW}/antworten/", answers.answer, name="review-answer"),
    path(f"{_REVIEW}/verwerfen/", answers.dismiss, name="review-dismiss"),
    path(f"{_REVIEW}/berichtigen/", external.correct, name="review-correct"),
    path(f"{_REVIEW}/kopie/", reviewer.copy, name="review-copy"),
    path(f"{_REVIEW}/vermerke/<uuid:note_id>/", reviewer.note_file, name="review-note"),
    path(f"{_REVIEW}/hochladen/", external.upload, name="review-upload"),
    path(f"{_REVIEW}/eingeben/", external.manual, name="review-manual"),
    *_pages_of_side(_REVIEW, "review"),
]
api_urlpatterns = [
    path("projects/<uuid:project_id>/checks/", checks_api.ChecksView.as_view(), name="checks"),
    path("projects/<uuid:project_id>/checks/<uuid:check_id>/", checks_api.CheckView.as_view(), name="check"),
    path("authorities/", submissions_api.AuthoritiesView.as_view(), name="authorities"),
    path("submissions/", submissions_api.SubmissionsView.as_view(), name="submissions"),
    path(f"{_API_SUBMISSION}/", submissions_api.SubmissionView.as_view(), name="submission"),
    path(f"{_API_SUBMISSION}/versions/", submissions_api.VersionsView.as_view(), name="submission-versions"),
    *_api_of_side(_API_SUBMISSION, "submission"),
    path("reviews/", reviews_api.ReviewsView.as_view(), name="reviews"),
    path(f"{_API_REVIEW}/", reviews_api.ReviewView.as_view(), name="review"),
    path(f"{_API_REVIEW}/assignment/", reviews_api.AssignmentView.as_view(), name="review-assignment"),
    path(f"{_API_REVIEW}/checks/", reviews_api.ReviewCheckView.as_view(), name="review-checks"),
    path(f"{_API_REVIEW}/notes/", reviews_api.NotesView.as_view(), name="review-notes"),
    path(f"{_API_REVIEW}/notes/<uuid:note_id>/", reviews_api.NoteView.as_view(), name="review-note"),
    *_api_of_side(_API_REVIEW, "review"),
]
