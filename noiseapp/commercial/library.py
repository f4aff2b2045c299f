"""The sources that one can start from: the built-in ones, and the office's own."""

from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.basics.errors import InputError, Problem
from calc.emission.library import LIBRARY, Entry
from calc.emission.presets import presets_in_use
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import validated
from noiseapp.commercial.models import LibraryEntry
from noiseapp.projects.access import get_project
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot

MAX_ENTRIES = 1000
_OF_ONE_SITE: Any = {"id": True, "on": True, "role": True, "d_omega": True, "geometry": {"points", "ground"}}


class LibraryEntrySerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    name = serializers.CharField()
    origin = serializers.CharField()
    unverified = serializers.BooleanField(help_text="Marked †: not checked against its source")
    is_own = serializers.BooleanField(help_text="It belongs to the office")
    template = serializers.DictField(help_text="A source without its id, its role and its points")


class KeepSourceSerializer(serializers.Serializer[Any]):
    source_id = serializers.CharField(max_length=100)
    name = serializers.CharField(max_length=300, help_text="An entry of that name is replaced.")
    origin = serializers.CharField(max_length=300)


def _built_in(entry: Entry) -> dict[str, Any]:
    geometry = {"kind": entry.shape, "height": entry.height} | ({"top": entry.top} if entry.top else {})
    template: dict[str, Any] = {
        "name": entry.name,
        "group": entry.group,
        "geometry": geometry,
        "lwa_max": entry.lwa_max,
    }
    template |= {"day": entry.emission, "night": None, "presets": entry.presets}
    about = {"id": entry.id, "name": entry.name, "origin": entry.origin, "unverified": entry.unverified}
    return about | {"is_own": False, "template": template}


def _own(entry: LibraryEntry) -> dict[str, Any]:
    template = dict(entry.source)
    about = {"id": entry.pk, "name": entry.name, "origin": template["note"], "is_own": True}
    return about | {"unverified": template.pop("unverified"), "template": template}


def keep_source(*, project: Project, source_id: str, name: str, origin: str) -> LibraryEntry:
    source = next((source for source in snapshot(project).sources if source.id == source_id), None)
    if source is None:
        raise InputError(Problem("Sie gibt es im Projekt nicht.", "sources", source_id))
    entries = project.organisation.library_entries
    if entries.exclude(name=name).count() >= MAX_ENTRIES:
        raise InputError(f"Die Bibliothek hat schon {MAX_ENTRIES} eigene Einträge. Löschen Sie zuerst einen.")
    kept = source.model_dump(mode="json", exclude=_OF_ONE_SITE) | {"name": name, "note": origin}
    kept["unverified"] = any(p.unverified and p.id not in source.confirmed for p in presets_in_use(source))
    return entries.update_or_create(name=name, defaults={"source": kept})[0]


class LibraryView(APIView):
    @extend_schema(summary="The library of sources", responses=LibraryEntrySerializer(many=True))
    def get(self, request: Request, project_id: UUID) -> Response:
        own = get_project(request.user, project_id).organisation.library_entries.all()
        return Response([*map(_own, own), *map(_built_in, LIBRARY)])

    @extend_schema(
        summary="Keep a source in the office's library",
        request=KeepSourceSerializer,
        responses={201: LibraryEntrySerializer},
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        entry = keep_source(project=project, **validated(KeepSourceSerializer, request))
        return Response(_own(entry), status.HTTP_201_CREATED)


class LibraryEntryView(APIView):
    @extend_schema(summary="Remove an entry from the office's library", responses={204: None})
    def delete(self, request: Request, project_id: UUID, entry_id: UUID) -> Response:
        office = get_project(request.user, project_id, Role.EDIT).organisation
        get_object_or_404(office.library_entries, pk=entry_id).delete()
        return Response(status=status.HTTP_204_NO_CONTENT)
