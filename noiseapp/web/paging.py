from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest


def page_of(request: HttpRequest, items: Any, per_page: int = 50) -> "Page[Any]":
    """The page that `?seite=` names, for the `pager` tag."""
    return Paginator(items, per_page).get_page(request.GET.get("seite"))
