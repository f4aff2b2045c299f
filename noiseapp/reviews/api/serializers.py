from typing import Any

from rest_framework import serializers

from calc.checks import CheckReport
from noiseapp.api.fields import OutOfDateField, OutOfDateReasonField
from noiseapp.api.paging import field_of
from noiseapp.jobs.api import JobSerializer
from noiseapp.reviews.forms import without_control_characters
from noiseapp.reviews.models import CheckRun, LogEntry, ReviewNote, Status, Submission, Version
from noiseapp.reviews.targets import finding_target
from noiseapp.reviews.workflow import MAX_TEXT, NOTE_FORMATS


class _Text(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return without_control_characters(super().to_internal_value(data))


def _message() -> _Text:
    return _Text(max_length=MAX_TEXT, allow_blank=True, default="")


class CheckRunSerializer(serializers.Serializer[CheckRun]):
    id = serializers.UUIDField()
    job = JobSerializer(allow_null=True)
    is_done = serializers.BooleanField()
    out_of_date = OutOfDateField()
    out_of_date_reason = OutOfDateReasonField()
    program_version = serializers.CharField()
    created_at = serializers.DateTimeField()
    outcome = field_of(CheckReport, allow_null=True, help_text="Null until done.")


class ReviewCheckSerializer(CheckRunSerializer):
    targets = serializers.SerializerMethodField(
        help_text="For each finding, the `target` of a comment on it."
    )

    def get_targets(self, run: CheckRun) -> list[str]:
        return [finding_target(finding) for finding in run.report.findings] if run.report else []


class AuthoritySerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    name = serializers.CharField()


class SubmittedVersionSerializer(serializers.Serializer[Version]):
    number = serializers.IntegerField()
    revision_number = serializers.IntegerField(allow_null=True)
    filename = serializers.CharField(allow_blank=True)
    input_changes = serializers.ListField(child=serializers.CharField())
    result_changes = serializers.ListField(child=serializers.CharField())
    created_at = serializers.DateTimeField()


class _CommonSerializer(serializers.Serializer[Submission]):
    id = serializers.UUIDField()
    title = serializers.CharField(allow_blank=True)
    file_number = serializers.CharField()
    status = serializers.ChoiceField(Status.choices)
    version = SubmittedVersionSerializer(help_text="The newest.")
    created_at = serializers.DateTimeField()


class SubmissionSerializer(_CommonSerializer):
    """As the planner sees it."""

    authority = AuthoritySerializer()
    project = serializers.UUIDField(source="project_id", allow_null=True)


class ReviewSerializer(_CommonSerializer):
    """As the reviewing organisation sees it."""

    applicant = serializers.CharField(allow_blank=True)
    assignee = serializers.EmailField(source="assignee.email", allow_null=True)
    deadline = serializers.DateField(allow_null=True)
    outcome = serializers.CharField(
        source="version.check_run.judged",
        allow_null=True,
        allow_blank=True,
        help_text="Of the recomputation: objection, reserved or no_objection.",
    )
    error_count = serializers.IntegerField(source="version.check_run.errors", allow_null=True)
    warning_count = serializers.IntegerField(source="version.check_run.warnings", allow_null=True)
    check_out_of_date = OutOfDateField("version.check_run.is_current", allow_null=True)


class LogEntrySerializer(serializers.Serializer[LogEntry]):
    kind = serializers.ChoiceField(LogEntry.Kind.values)
    version_number = serializers.IntegerField()
    internal = serializers.BooleanField()
    author = serializers.CharField()
    organisation = serializers.CharField()
    title = serializers.CharField()
    text = serializers.CharField(allow_blank=True)
    target = serializers.CharField(allow_blank=True)
    created_at = serializers.DateTimeField()


class ReviewNoteSerializer(serializers.Serializer[ReviewNote]):
    id = serializers.UUIDField()
    job = JobSerializer(allow_null=True)
    filename = serializers.CharField()


class ResubmitSerializer(serializers.Serializer[Any]):
    revision = serializers.UUIDField()
    message = _message()


class SubmitSerializer(ResubmitSerializer):
    authority = serializers.UUIDField()
    file_number = _Text(max_length=100)


class StatusChangeSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(Status.choices)
    version_number = serializers.IntegerField(help_text="Of the version that the step is meant for.")
    message = _message()


class CommentSerializer(serializers.Serializer[Any]):
    text = _Text(max_length=MAX_TEXT)
    target = serializers.CharField(
        allow_blank=True, default="", help_text="turbines:ID, sources:ID, receivers:ID or a finding's target."
    )
    internal = serializers.BooleanField(default=False)


class AssignmentSerializer(serializers.Serializer[Any]):
    assignee = serializers.EmailField(allow_null=True)
    deadline = serializers.DateField(allow_null=True)


class NoteOrderSerializer(serializers.Serializer[Any]):
    format = serializers.ChoiceField(NOTE_FORMATS)
