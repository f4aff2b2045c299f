from collections.abc import Callable
from functools import cache
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema_field, inline_serializer
from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response
from rest_framework.views import APIView


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


PAGE_PARAMETERS = [
    OpenApiParameter("page", {"type": "integer", "minimum": 1}),
    OpenApiParameter(
        "page_size", int, description=f"{Paging.page_size} by default, at most {Paging.max_page_size}."
    ),
]


def paged(view: APIView, items: Any, represent: Callable[..., Any]) -> Response:
    """One page of a queryset or list, each item through a serializer class or a function."""
    paging = Paging()
    page: list[Any] = paging.paginate_queryset(items, view.request, view) or []
    if isinstance(represent, type):
        return paging.get_paginated_response(
            represent(page, many=True, context={"request": view.request}).data
        )
    return paging.get_paginated_response([represent(item) for item in page])


@cache
def page_of(item: type) -> serializers.Serializer[Any]:
    """What `paged` returns for a serializer or pydantic class, for the schema."""
    fields: dict[str, Any] = {
        "count": serializers.IntegerField(),
        "next": serializers.URLField(allow_null=True),
        "previous": serializers.URLField(allow_null=True),
        "results": serializers.ListField(child=field_of(item)),
    }
    return inline_serializer(f"{item.__name__.removesuffix('Serializer')}Page", fields)


def field_of(kind: Any, **options: Any) -> serializers.JSONField:
    """A field that passes JSON through, and that the schema describes as a serializer or pydantic class."""
    described = extend_schema_field(kind)(type("DescribedField", (serializers.JSONField,), {}))
    return described(**options)
