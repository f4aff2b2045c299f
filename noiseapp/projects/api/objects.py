"""The same routes for each list of a project: turbines, receivers, sources and so on."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import Http404
from django.urls import URLPattern, path, reverse
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import object_in
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged
from noiseapp.projects.access import get_project
from noiseapp.projects.api.versions import IF_MATCH, SOME_KEYS, edit_if_current, tagged
from noiseapp.projects.changes import COLLECTIONS
from noiseapp.projects.services import edit_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.projects.storage import Data


def _dump(item: Any) -> Data:
    return item.model_dump(mode="json")


def _slug(collection: str) -> str:
    return collection.replace("_", "-")


class _ListView(APIView):
    collection: str

    def get(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        return tagged(paged(self, getattr(snapshot(project), self.collection), _dump), project)

    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        content = object_in(request)
        document = edit_project(
            project=project,
            user=signed_in(request),
            edit=lambda data: data.setdefault(self.collection, []).append(content),
        )
        added = getattr(document, self.collection)[-1]
        location = reverse(f"api:project-{_slug(self.collection)}-item", args=[project_id, added.id])
        return tagged(Response(_dump(added), status=201, headers={"Location": location}), project)


class _ItemView(APIView):
    collection: str

    def get(self, request: Request, project_id: UUID, id: str) -> Response:
        project = get_project(request.user, project_id)
        items = getattr(snapshot(project), self.collection)
        return tagged(Response(_dump(items[_position([item.id for item in items], id)])), project)

    def put(self, request: Request, project_id: UUID, id: str) -> Response:
        return self._write(request, project_id, id, lambda stored, sent: {"id": id} | sent)

    def patch(self, request: Request, project_id: UUID, id: str) -> Response:
        return self._write(request, project_id, id, lambda stored, sent: stored | sent)

    def delete(self, request: Request, project_id: UUID, id: str) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        edit_if_current(
            request, project, lambda data: data.get(self.collection, []).pop(self._find(data, id))
        )
        return tagged(Response(status=204), project)

    def _write(
        self, request: Request, project_id: UUID, id: str, merge: Callable[[Data, Data], Data]
    ) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        sent, position = object_in(request), 0

        def edit(data: Data) -> None:
            nonlocal position
            position = self._find(data, id)
            data[self.collection][position] = merge(data[self.collection][position], sent)

        document = edit_if_current(request, project, edit)
        return tagged(Response(_dump(getattr(document, self.collection)[position])), project)

    def _find(self, data: Data, id: str) -> int:
        return _position([item["id"] for item in data.get(self.collection, ())], id)


def _position(ids: list[str], id: str) -> int:
    if id not in ids:
        raise Http404
    return ids.index(id)


def _routes(collection: str) -> list[URLPattern]:
    model, slug = COLLECTIONS[collection], _slug(collection)

    def described(action: str, summary: str, **options: Any) -> Any:
        return extend_schema(
            operation_id=f"project_{collection}_{action}", summary=summary, tags=[slug], **options
        )

    guarded = {"parameters": [IF_MATCH], "responses": model}
    list_view: Any = extend_schema_view(
        get=described(
            "list", "List them in their order", parameters=PAGE_PARAMETERS, responses=page_of(model)
        ),
        post=described("create", "Add one at the end", request=model, responses={201: model}),
    )(type(f"{model.__name__}ListView", (_ListView,), {"collection": collection}))
    item_view: Any = extend_schema_view(
        get=described("retrieve", "Read one", responses=model),
        put=described("update", "Replace one", request=model, **guarded),
        patch=described("partial_update", "Replace some of its keys", request=SOME_KEYS, **guarded),
        delete=described("destroy", "Delete one", parameters=[IF_MATCH], responses={204: None}),
    )(type(f"{model.__name__}ItemView", (_ItemView,), {"collection": collection}))
    return [
        path(f"projects/<uuid:project_id>/{slug}/", list_view.as_view(), name=f"project-{slug}"),
        path(
            f"projects/<uuid:project_id>/{slug}/<path:id>/", item_view.as_view(), name=f"project-{slug}-item"
        ),
    ]


urlpatterns = [route for collection in COLLECTIONS for route in _routes(collection)]
