"""German error pages, or the API's error shape under /api/."""

import sys
from dataclasses import replace

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from noiseapp.web import failures


def failure_response(request: HttpRequest, failure: failures.Failure) -> HttpResponse:
    if request.path.startswith("/api/") or request.headers.get("Accept") == "application/json":
        return JsonResponse(failures.failure_body(failure), status=failure.status)
    # The menu needs the database, which may be what failed.
    with_menu = failure.status < 500 and hasattr(request, "user")
    page = render_to_string("error.html", {"failure": failure}, request if with_menu else None)
    return HttpResponse(page.encode(errors="replace"), status=failure.status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return failure_response(request, failures.failure_of(exception) or failures.BAD_REQUEST)


def permission_denied(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = str(exception) or failures.FORBIDDEN.message
    return failure_response(request, replace(failures.FORBIDDEN, message=message))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return failure_response(request, failures.EXPIRED_FORM)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return failure_response(request, failures.NOT_FOUND)


def server_error(request: HttpRequest) -> HttpResponse:
    """Also reached when a middleware meets a full disk or a lost database, before any view runs."""
    error = sys.exception()
    return failure_response(request, (error and failures.failure_of(error)) or failures.SERVER_ERROR)
