from typing import Any

from rest_framework import serializers

import calc.project
from calc.project_file import dump_project
from noiseapp.api.paging import field_of
from noiseapp.projects.models import Project


class ProjectSummarySerializer(serializers.Serializer[Project]):
    id = serializers.UUIDField()
    organisation = serializers.UUIDField(source="organisation_id")
    name = serializers.CharField(allow_blank=True)
    revision = serializers.IntegerField(help_text="Grows with every write.")
    checksum = serializers.CharField(help_text="SHA-256 of the calculation's input.")
    variant_of = serializers.UUIDField(source="variant_of_id", allow_null=True)
    created_at = serializers.DateTimeField()
    updated_at = serializers.DateTimeField()
    deleted_at = serializers.DateTimeField(allow_null=True)


class ProjectDetailSerializer(ProjectSummarySerializer):
    document = field_of(calc.project.Project, help_text="The project file.")


class VariantSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=300)


class ChangeSerializer(serializers.Serializer[Any]):
    collection = serializers.CharField(help_text="A top-level key of the project file.")
    id = serializers.CharField(allow_null=True, required=False, help_text="Null for the key as a whole.")
    before = serializers.JSONField(allow_null=True, required=False, help_text="Null adds the object.")
    after = serializers.JSONField(allow_null=True, required=False, help_text="Null deletes the object.")
    index = serializers.IntegerField(min_value=0, required=False, help_text="Where an added object goes.")


class ChangesSerializer(serializers.Serializer[Any]):
    changes = ChangeSerializer(many=True)


def project_detail(project: Project, document: calc.project.Project) -> dict[str, Any]:
    return {**ProjectSummarySerializer(project).data, "document": dump_project(document)}
