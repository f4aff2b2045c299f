from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from noiseapp.web.errors import failure_response
from noiseapp.web.failures import failure_of
from noiseapp.web.lost_body import LostBody


class ErrorPagesMiddleware(MiddlewareMixin):
    """Turns bad input, a conflict, a full disk or a lost database into a message."""

    def process_request(self, request: HttpRequest) -> None:
        if isinstance(body := request.META.get("wsgi.input"), LostBody):
            raise body.error

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        failure = failure_of(exception)
        return failure_response(request, failure) if failure else None
