"""A page of the report under review, as a picture."""

import io
from uuid import UUID

from django.http import Http404, HttpResponse

from noiseapp.projects.files import open_file
from noiseapp.reviews.models import Draft, Version

_LONG_SIDE = 2200


def page_picture(organisation: UUID, read: Draft | Version, page: str) -> HttpResponse:
    """The caller checks the permission."""
    from pypdfium2 import PdfiumError

    from reports.rasters import pdf_page_picture

    if not (read.sha256 and page.isascii() and page.isdigit() and len(page) <= 4 and int(page)):
        raise Http404
    with open_file(organisation, read.sha256) as file:
        content = file.read()
    try:
        picture = pdf_page_picture(content, int(page) - 1, _LONG_SIDE)
    except (PdfiumError, ValueError, ZeroDivisionError):
        raise Http404 from None
    picture.save(encoded := io.BytesIO(), "JPEG", quality=80)
    return HttpResponse(encoded.getvalue(), "image/jpeg", headers={"Cache-Control": "private, max-age=600"})
