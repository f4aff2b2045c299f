"""Downloading what is stored about a person."""

from django.http import FileResponse, HttpRequest
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from noiseapp.accounts.access import signed_in
from noiseapp.accounts.views.people import administered_account
from noiseapp.privacy.personal_data import personal_data_response


@never_cache
@require_safe
def own_data(request: HttpRequest) -> FileResponse:
    return personal_data_response(user=signed_in(request), by=signed_in(request))


@never_cache
@require_safe
def data_of_account(request: HttpRequest, user_id: int) -> FileResponse:
    """For a request from somebody who can no longer sign in."""
    return personal_data_response(user=administered_account(request, user_id), by=signed_in(request))
