from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from noiseapp.fileio.export import FORMATS, export
from noiseapp.fileio.reading import KIND_NAMES
from noiseapp.projects.files import download_name
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot

CONTENT_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
}
_EXPORTS = {
    (str(kind), str(format)): (kind, format) for kind, formats in FORMATS.items() for format in formats
}


def export_response(project: Project, kind: str, format: str) -> HttpResponse:
    if (kind, format) not in _EXPORTS:
        raise Http404
    wanted = _EXPORTS[kind, format]
    name = download_name(f"{project.name[:70]} {KIND_NAMES[wanted[0]]}", f".{format}")
    response = HttpResponse(export(snapshot(project), *wanted), content_type=CONTENT_TYPES[format])
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response
